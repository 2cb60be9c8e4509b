"""Morocco's three prescribed evaluations of claims outstanding, and the reserve retained."""

from actuarial_site.core.analysis import Analysis, Slot, Topic
from actuarial_site.core.messages import _

from .compute import compute
from .dashboard import dashboard
from .params import RegulatoryParams

ANALYSIS = Analysis(
    key="reserving.regulatory",
    label=_("Regulatory reserves (Morocco)"),
    description=_(
        "Case by case, average cost and payment pattern, and the reserve to retain, step by step."
    ),
    slots=(
        Slot("paid", "triangle", _("Paid triangle"), _("By accident year."), required=False),
        Slot(
            "counts",
            "triangle",
            _("Triangle of claims reported"),
            _("Numbers of claims, for the same years."),
            required=False,
            money=False,
        ),
        Slot("case_reserves", "case_reserves", _("Case reserves"), required=False),
        Slot("closed_claims", "closed_claims", _("Closed claims"), required=False),
        Slot(
            "transactions",
            "transactions",
            _("Transactions"),
            _("In place of the four files above. They need case reserves and closing dates."),
            required=False,
        ),
    ),
    either=(("paid", "counts", "case_reserves", "closed_claims"), ("transactions",)),
    params=RegulatoryParams,
    compute=compute,
    dashboard=dashboard,
    topic=Topic.RESERVES,
)
