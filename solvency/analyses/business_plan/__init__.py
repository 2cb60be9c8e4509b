"""Is a health tariff profitable under the capital that it needs?"""

from actuarial_site.core.analysis import Analysis, Inputs, Progress, Topic
from actuarial_site.core.messages import _
from actuarial_site.core.results import Result

from . import central_tables
from .dashboard import dashboard
from .figures import figures, warnings
from .params import PlanParams
from .study import run_study
from .variant_tables import variant_tables


def compute(inputs: Inputs, params: PlanParams, progress: Progress) -> Result:
    progress(0, _("Projecting the plan"))
    study = run_study(params, progress)
    tables = {
        "income_statement": central_tables.income_statement(study),
        "generations": central_tables.generations(study),
        "claim_lines": central_tables.claim_lines(study),
        "return_by_premium": central_tables.return_by_premium(study),
        "volumes": central_tables.volumes(study),
    }
    return Result(figures(study), tables | dict(variant_tables(study)), list(warnings(study)))


ANALYSIS = Analysis(
    key="solvency.business_plan",
    label=_("Business plan"),
    description=_(
        "The projected accounts of a health tariff, the return on its SCR and the premium that "
        "meets a target, with simulations and stress tests."
    ),
    slots=(),
    params=PlanParams,
    compute=compute,
    dashboard=dashboard,
    topic=Topic.PLANS,
)
