"""How far underwriters strayed from the work-injury tariff, and how far they may."""

from actuarial_site.core.analysis import Analysis, Slot
from actuarial_site.core.messages import _

from .compute import compute, handovers
from .dashboard import dashboard
from .params import DeviationParams

ANALYSIS = Analysis(
    key="pricing.deviation",
    label=_("Underwriting discounts"),
    description=_(
        "The premiums charged for work injury against the tariff, the discount that each activity "
        "can bear, and the policies that go beyond it."
    ),
    slots=(
        Slot(
            "endorsements",
            "endorsements",
            _("Endorsements"),
            help=_("Each policy's periods, with their payroll, tariff rate and premium."),
        ),
        Slot("claims", "policy_claims", _("Claims"), help=_("The claims of these policies.")),
    ),
    params=DeviationParams,
    compute=compute,
    dashboard=dashboard,
    handovers=handovers,
)
