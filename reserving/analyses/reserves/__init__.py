"""Claims reserves and their standard errors, from a run-off triangle."""

from actuarial_site.core.analysis import Analysis, Slot, Topic
from actuarial_site.core.messages import _

from .compute import compute
from .dashboard import dashboard
from .params import ReservesParams

ANALYSIS = Analysis(
    key="reserving.reserves",
    label=_("Claims reserves"),
    description=_(
        "Complete a run-off triangle by chain ladder: reserves by origin, Mack's standard error "
        "and future payments."
    ),
    slots=(
        Slot(
            "triangle",
            "triangle",
            _("Triangle"),
            help=_("Payments by origin and development. Each segment is projected on its own."),
        ),
    ),
    params=ReservesParams,
    compute=compute,
    dashboard=dashboard,
    topic=Topic.RESERVES,
)
