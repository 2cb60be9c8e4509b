"""The columns that the tables of several analyses share."""

from collections.abc import Collection, Sequence

import pandas as pd

from actuarial_site.core.messages import Message, _, verbatim
from actuarial_site.core.results import Table, TableColumn, Unit
from pricing.census.claims import NO_CATEGORY
from pricing.methods.loadings import Loadings

from .cells import ALL
from .factors import EMPTY

TOTAL = "(total)"
CODED_NAMES = {
    "age": _("Age"),
    "year": _("Year"),
    "sex": _("Sex"),
    "relation": _("Relation"),
    "product": _("Product"),
}
CODED_LEVELS = {
    "female": _("Female"),
    "male": _("Male"),
    "member": _("Member"),
    "spouse": _("Spouse"),
    "child": _("Child"),
    EMPTY: EMPTY,
}
CATEGORIES = {TOTAL: _("All categories"), ALL: _("All"), NO_CATEGORY: NO_CATEGORY}
STEPS = {
    "pure_premium": _("Pure premium"),
    "expenses": _("Management expenses"),
    "acquisition": _("Acquisition costs"),
    "tax": _("Premium tax"),
    "commercial_premium": _("Commercial premium"),
}

CATEGORY = TableColumn("category", _("Category"), Unit.TEXT, levels=CATEGORIES)
EXPOSURE = TableColumn("exposure", _("Exposure"), Unit.COUNT)
CLAIM_COUNT = TableColumn("claim_count", _("Claims"), Unit.COUNT)
CLAIM_AMOUNT = TableColumn("claim_amount", _("Claim amount"))
FREQUENCY = TableColumn("frequency", _("Frequency"), Unit.FACTOR)
AVERAGE_COST = TableColumn("average_cost", _("Average cost"), Unit.PRICE)
PURE = TableColumn("pure_premium", _("Pure premium"), Unit.PRICE)
COMMERCIAL = TableColumn("commercial_premium", _("Commercial premium"), Unit.PRICE)
SHARE = TableColumn("share", _("Share of premium"), Unit.RATE)


def factor_label(name: str) -> str | Message:
    return CODED_NAMES.get(name) or verbatim(name[:1].upper() + name[1:])


def factor_names(names: Sequence[str], column: str = "factor") -> TableColumn:
    """A column whose cells name factors."""
    labels = {name: factor_label(name) for name in names}
    return TableColumn(column, _("Factor"), Unit.TEXT, levels=labels)


def level_column(levels: pd.Series, name: str = "level") -> TableColumn:
    """A column whose cells are levels of several factors, kept in their order of appearance."""
    coded = levels.isin(CODED_LEVELS).any()
    labels = {each: CODED_LEVELS.get(each) or verbatim(each) for each in levels.dropna().unique()}
    return TableColumn(name, _("Level"), Unit.TEXT, levels=labels if coded else {})


def free_names(names: Sequence[str], taken: Collection[str], prefix: str) -> list[str]:
    """A factor named like a result, such as "frequency" of payment, becomes `factor_frequency`."""
    free: list[str] = []
    for own in names:
        name = own
        while name in taken or name in free or (name != own and name in names):
            name = f"{prefix}_{name}"
        free.append(name)
    return free


def factor_column(name: str, factor: str, levels: Sequence[str]) -> TableColumn:
    """A column whose cells are the levels of one factor."""
    labels = {level: CODED_LEVELS.get(level) or verbatim(level) for level in levels}
    return TableColumn(name, factor_label(factor), Unit.TEXT, levels=labels)


def bridge(pure: float, loadings: Loadings) -> Table:
    added = loadings.amounts(pure)
    amounts = {"pure_premium": pure, **added, "commercial_premium": pure * loadings.multiplier}
    return Table(
        _("From pure to commercial premium"),
        (
            TableColumn("step", _("Component"), Unit.TEXT, levels=STEPS),
            TableColumn("amount", _("Per year of cover"), Unit.PRICE),
            TableColumn("total", _("Total"), Unit.FLAG),
        ),
        pd.DataFrame(
            [(step, amount, step not in added) for step, amount in amounts.items()],
            columns=["step", "amount", "total"],
        ),
    )
