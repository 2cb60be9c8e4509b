"""A tariff from models of frequency and average cost."""

from actuarial_site.core.analysis import Analysis, Slot, Topic
from actuarial_site.core.messages import _
from pricing.rating.choices import EITHER, SLOTS

from .amend import amend
from .compute import compute
from .dashboard import dashboard
from .params import GlmParams
from .quote import QUOTING

ANALYSIS = Analysis(
    key="pricing.glm",
    label=_("Tariff by GLM"),
    description=_(
        "Caps, bands, selects and fits frequency and average cost in every category: a tested "
        "tariff grid, its rating table and quotes."
    ),
    slots=(
        *SLOTS,
        Slot(
            "level_variables",
            "level_variables",
            _("Outside variables"),
            help=_("Numbers that describe each region, for zones by k-means."),
            required=False,
            money=False,
        ),
    ),
    params=GlmParams,
    compute=compute,
    dashboard=dashboard,
    either=EITHER,
    amend=amend,
    quoting=QUOTING,
    topic=Topic.TARIFFS,
)
