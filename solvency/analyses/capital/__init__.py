"""The company's SCR and its cover."""

from actuarial_site.core.analysis import Analysis, Inputs, Progress, Slot, Topic
from actuarial_site.core.errors import InputError
from actuarial_site.core.messages import _
from actuarial_site.core.results import Result
from solvency.regimes import draft_warnings

from .charges import foreign_warnings, overlap_warnings, read_charges
from .dashboard import dashboard
from .figures import cover_warnings, figures, omission_warnings
from .params import CapitalParams
from .position import position_under
from .tables import tables
from .volumes import read_volumes, volume_warnings


def compute(inputs: Inputs, params: CapitalParams, progress: Progress) -> Result:
    progress(0, _("Adding up the charges"))
    charges = read_charges(inputs.get("charges"), params)
    volumes = read_volumes(inputs.get("volumes"), params)
    if charges.empty and volumes.empty:
        template = _("There is nothing to add up. Choose charges or volumes, or type some.")
        raise InputError("no_charges", template).at("params.charges")

    own = position_under(params.chosen, charges, volumes, params)
    compared = position_under(params.compared, charges, volumes, params)

    return Result(
        figures=figures(own, compared),
        tables=dict(tables(own, compared, volumes)),
        warnings=[
            *cover_warnings(own),
            *cover_warnings(compared),
            *foreign_warnings(own.regime, own.charges),
            *foreign_warnings(compared.regime, compared.charges),
            *draft_warnings(own.regime.rules, compared.regime.rules),
            *omission_warnings(own, params),
            *overlap_warnings(own.charges, set(own.segments["module"])),
            *volume_warnings(volumes),
        ],
    )


ANALYSIS = Analysis(
    key="solvency.capital",
    label=_("Capital requirement"),
    description=_(
        "The company's SCR, MCR and coverage ratio from its charges and volumes, under the SBR "
        "draft and Solvency II side by side."
    ),
    slots=(
        Slot(
            "charges",
            "charges",
            _("Charges"),
            _("Files, or the results of life valuations. They are added to those typed below."),
            required=False,
            many=True,
        ),
        Slot(
            "volumes",
            "volumes",
            _("Volumes"),
            _("Files, or the results of reserving runs and business plans."),
            required=False,
            many=True,
        ),
    ),
    params=CapitalParams,
    compute=compute,
    dashboard=dashboard,
    topic=Topic.CAPITAL,
)
