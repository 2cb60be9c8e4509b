"""The tables of a reserving run."""

from actuarial_site.core.results import Table

from ..closing import Closing
from .checks import check_tables
from .development import development_tables
from .reserves import reserve_tables
from .risk import risk_tables
from .value import value_tables


def tabulate(closing: Closing) -> dict[str, Table]:
    """A table with no row is left out, unless it is part of the public interface."""
    tables = reserve_tables(closing)
    for more in (development_tables, risk_tables, check_tables, value_tables):
        tables |= more(closing)
    always = ("reserves", "totals", "summary", "link_ratios", "future_payments")
    return {name: table for name, table in tables.items() if len(table.frame) or name in always}
