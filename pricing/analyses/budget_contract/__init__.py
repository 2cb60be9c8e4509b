"""Pricing in reverse: from a premium to the health guarantees that members value most."""

from actuarial_site.core.analysis import Analysis, Slot, Topic
from actuarial_site.core.messages import _
from pricing.census.preparation import CENSUS_SLOTS

from .compute import compute
from .dashboard import dashboard
from .params import BudgetParams, amend

ANALYSIS = Analysis(
    key="pricing.budget_contract",
    label=_("Contract for a budget"),
    description=_(
        "From a premium, such as one euro a day, to the grid of health guarantees that members "
        "value most."
    ),
    slots=(
        Slot(
            "benefits",
            "benefits",
            _("Benefits"),
            help=_("Their yearly cost per head. Without it, give the insured and their claims."),
            required=False,
        ),
        Slot(
            "survey",
            "survey",
            _("Survey"),
            help=_("Members' marks for each benefit. They replace the table's weights."),
            required=False,
            money=False,
        ),
        Slot(
            "market",
            "market_contracts",
            _("Market contracts"),
            help=_("Priced on your members, for comparison."),
            required=False,
        ),
        *CENSUS_SLOTS,
    ),
    either=(("benefits",), ("insured", "claims")),
    params=BudgetParams,
    compute=compute,
    dashboard=dashboard,
    topic=Topic.TARIFFS,
    amend=amend,
)
