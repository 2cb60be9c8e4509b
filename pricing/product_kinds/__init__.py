"""The datasets of the analyses that design or audit one product."""

from .health_contract import BENEFITS, MARKET_CONTRACTS, SURVEY
from .international import AGE_BANDS, ZONE_COSTS
from .work_injury import ENDORSEMENTS, POLICY_CLAIMS

PRODUCT_KINDS = (
    AGE_BANDS,
    ZONE_COSTS,
    ENDORSEMENTS,
    POLICY_CLAIMS,
    BENEFITS,
    SURVEY,
    MARKET_CONTRACTS,
)
