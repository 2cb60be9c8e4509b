"""The datasets that reserving reads."""

from .claims import TRANSACTIONS, TRIANGLE
from .ledgers import CASE_RESERVES, CLOSED_CLAIMS, PREMIUMS
from .work_injury import DEPENDANTS, INJURY_CLAIMS, MORTALITY

KINDS = (
    TRIANGLE,
    TRANSACTIONS,
    PREMIUMS,
    CASE_RESERVES,
    CLOSED_CLAIMS,
    MORTALITY,
    INJURY_CLAIMS,
    DEPENDANTS,
)
