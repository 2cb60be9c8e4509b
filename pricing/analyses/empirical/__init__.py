"""A tariff read straight from the claims experience of each rating cell."""

from actuarial_site.core.analysis import Analysis, Slot
from actuarial_site.core.messages import _

from .compute import compute
from .dashboard import dashboard
from .params import EmpiricalParams

ANALYSIS = Analysis(
    key="pricing.empirical",
    label=_("Empirical tariff"),
    description=_(
        "Frequency × average cost by category, for each cell of your rating factors: "
        "the tariff grid, pure and commercial."
    ),
    slots=(
        Slot(
            "experience",
            "experience",
            _("Claims experience"),
            help=_("Exposure, claim counts and amounts, with any rating factors."),
        ),
    ),
    params=EmpiricalParams,
    compute=compute,
    dashboard=dashboard,
)
