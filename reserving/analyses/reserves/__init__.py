"""Claims reserves, from triangles or transactions to the booked figure."""

from actuarial_site.core.analysis import Analysis, Slot, Topic
from actuarial_site.core.messages import _

from .amending import amend
from .compute import compute
from .dashboard import dashboard
from .params import ReservesParams

ANALYSIS = Analysis(
    key="reserving.reserves",
    label=_("Claims reserves"),
    description=_(
        "From a triangle or from claim payments to the booked reserve: fifteen methods side by "
        "side, your own judgement, the risk and the discounted value."
    ),
    slots=(
        Slot(
            "triangle",
            "triangle",
            _("Triangle"),
            _("Paid or incurred. Each segment is projected on its own."),
            required=False,
        ),
        Slot(
            "transactions",
            "transactions",
            _("Transactions"),
            _("In place of a triangle: it is built from them."),
            required=False,
        ),
        Slot(
            "paid",
            "triangle",
            _("Paid triangle"),
            _("Only if the first triangle is incurred: the reserve is then ultimate less paid."),
            required=False,
        ),
        Slot(
            "premiums",
            "premiums",
            _("Premiums"),
            _("For loss ratios, Bornhuetter-Ferguson, Benktander and Cape Cod."),
            required=False,
        ),
        Slot(
            "curve",
            "curve",
            _("Yield curve"),
            _("For the discounted best estimate and the risk margin."),
            required=False,
        ),
    ),
    either=(("triangle",), ("transactions",)),
    params=ReservesParams,
    compute=compute,
    dashboard=dashboard,
    amend=amend,
    topic=Topic.RESERVES,
)
