"""Where large losses start, and how heavy their tail is."""

from actuarial_site.core.analysis import Analysis, Handover, Slot
from actuarial_site.core.messages import _
from actuarial_site.core.results import Result

from .compute import LargeLossParams, compute
from .dashboard import dashboard


def handovers(result: Result) -> list[Handover]:
    return [Handover("pricing.glm", {"cap": {"amount": result.figures["threshold"].value}})]


ANALYSIS = Analysis(
    key="pricing.large_losses",
    label=_("Large losses"),
    description=_(
        "Finds where large losses start, and fits a generalised Pareto law to their tail."
    ),
    slots=(
        Slot("losses", "losses", _("Individual losses"), required=False),
        Slot(
            "claims",
            "claims",
            _("Claims"),
            help=_("In place of the losses: each amount paid is one."),
            required=False,
        ),
    ),
    params=LargeLossParams,
    compute=compute,
    dashboard=dashboard,
    either=(("losses",), ("claims",)),
    handovers=handovers,
)
