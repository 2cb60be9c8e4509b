"""A tariff read straight from the claims experience of each rating cell."""

from actuarial_site.core.analysis import Analysis, Topic
from actuarial_site.core.messages import _
from pricing.rating.choices import EITHER, SLOTS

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
    slots=SLOTS,
    either=EITHER,
    params=EmpiricalParams,
    compute=compute,
    dashboard=dashboard,
    topic=Topic.TARIFFS,
)
