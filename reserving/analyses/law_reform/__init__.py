"""The cost of a work-injury portfolio under two laws."""

from actuarial_site.core.analysis import Analysis, Slot, Topic
from actuarial_site.core.messages import _
from reserving.annuity_basis import MORTALITY_SLOT

from .compute import ReformParams, compute
from .dashboard import dashboard

ANALYSIS = Analysis(
    key="reserving.law_reform",
    label=_("Work-injury law reform"),
    description=_(
        "Value each work-injury claim under two laws, such as Morocco's before and after law "
        "18-12: the impact by origin and by benefit."
    ),
    slots=(
        Slot("claims", "injury_claims", _("Claims")),
        Slot(
            "dependants",
            "dependants",
            _("Dependants"),
            _("Those of the victims who died."),
            required=False,
        ),
        MORTALITY_SLOT,
    ),
    params=ReformParams,
    compute=compute,
    dashboard=dashboard,
    topic=Topic.RESERVES,
)
