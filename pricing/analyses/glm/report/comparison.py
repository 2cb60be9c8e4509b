"""Who pays more, and who less, than under another tariff."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import pandas as pd

from actuarial_site.core.errors import InputError
from actuarial_site.core.messages import Message, _
from actuarial_site.core.results import Table, TableColumn, Unit
from actuarial_site.maths.arrays import Floats, Integers
from pricing.methods.totals import sums_by
from pricing.rating.cautions import refuse_absurd
from pricing.rating.columns import EXPOSURE, factor_names, level_column
from pricing.rating.factors import find_column, is_numeric

from ..choices import CurrentPremium
from ..model.portfolio import Portfolio
from ..model.tariff import Tariff
from .axes import Axis
from .rows import number, quotient

CHANGES = (-0.5, -0.25, -0.1, -0.02, 0.02, 0.1, 0.25, 0.5)
UNCHANGED = 0.02
RIVALS = {
    "current": _("The current tariff"),
    "empirical": _("The empirical tariff of the same cells"),
    "flat": _("One premium for all"),
}


@dataclass(frozen=True, eq=False)
class Rival:
    """Commercial premiums under both tariffs, for rows or for cells."""

    cell: Integers
    exposure: Floats
    old: Floats
    new: Floats


def current_premiums(portfolio: Portfolio, choice: CurrentPremium) -> Floats:
    """Of each row, for a full year. NaN where it is unknown."""
    rows, where = portfolio.book.rows, "params.current_premium.column"
    name = find_column(rows, choice.column, where)
    if not is_numeric(rows[name]) or not ((rows[name] > 0) & (rows["exposure"] > 0)).any():
        template = _('"{name}" does not hold premiums above zero. Pick another column.')
        raise InputError("bad_current_premium", template, name=name).at(where)
    refuse_absurd(rows, [name])
    if choice.basis == "earned" and portfolio.book.census:
        template = _(
            "A row of insured persons may span years, so its premium must be a yearly one."
        )
        raise InputError("earned_by_person", template).at("params.current_premium.basis")
    premiums = rows[name].to_numpy("float64", na_value=np.nan)
    yearly: Floats = (
        quotient(premiums, portfolio.book.exposure) if choice.basis == "earned" else premiums
    )
    return np.where((yearly > 0) & (portfolio.book.exposure > 0), yearly, np.nan)


def unknown_premiums(portfolio: Portfolio, premiums: Floats) -> Iterator[Message]:
    lines = portfolio.book.rows.index[np.isnan(premiums) & (portfolio.book.exposure > 0)]
    if len(lines):
        template = _(
            "{count:,} row(s) have no current premium above zero, the first being row {line}. "
            "They are left out of the comparison."
        )
        yield Message("no_current_premium", template, count=lines.nunique(), line=lines[0])


def current_rival(
    portfolio: Portfolio, premiums: Floats, tariffs: Sequence[Tariff], multiplier: float
) -> Rival:
    """Row by row. Where each category has its own rows, and premiums, cell by cell."""
    book, cells, known = portfolio.book, portfolio.cells, ~np.isnan(premiums)
    old, new = np.zeros((2, len(cells)))
    if book.row_category is None:
        new = multiplier * sum((tariff.premium(cells) for tariff in tariffs), new)
        cell = portfolio.cell[known]
        return Rival(cell, book.exposure[known], premiums[known], new[cell])
    for category, tariff in enumerate(tariffs):
        rows = known & (book.row_category == category)
        cell, exposure = portfolio.cell[rows], book.exposure[rows]
        volume = sums_by(cell, exposure, len(cells))
        old += np.nan_to_num(quotient(sums_by(cell, exposure * premiums[rows], len(cells)), volume))
        new += multiplier * tariff.premium(cells) * (volume > 0)
    cell = np.flatnonzero(old)
    return Rival(cell, portfolio.exposure[cell], old[cell], new[cell])


def comparison_tables(
    rivals: dict[str, Rival], portfolio: Portfolio, axes: Sequence[Axis]
) -> dict[str, Table]:
    ranges = [f"{low:+.0%} … {high:+.0%}" for low, high in pairwise(CHANGES)]
    ranges = [f"< {CHANGES[0]:+.0%}", *ranges, f"> {CHANGES[-1]:+.0%}"]
    ranges = [each.replace("-", "−") for each in ranges]
    spreads, levels = [], []
    for name, rival in rivals.items():
        change = np.nan_to_num(quotient(rival.new, rival.old), nan=np.inf) - 1
        change[rival.new == rival.old] = 0
        exposure = sums_by(np.searchsorted(CHANGES, change), rival.exposure, len(ranges))
        spread = {"range": ranges, "exposure": exposure, "share": exposure / exposure.sum()}
        spreads.append(pd.DataFrame(spread).assign(against=name))
        parts = {
            "old": rival.old,
            "new": rival.new,
            "more": change > UNCHANGED,
            "less": change < -UNCHANGED,
        }
        for axis in axes:
            level, names = axis.level_of[portfolio.cells[rival.cell, axis.place]], axis.levels
            exposure = sums_by(level, rival.exposure, len(names))
            means = {
                part: quotient(sums_by(level, rival.exposure * each, len(names)), exposure)
                for part, each in parts.items()
            }
            keys = {"against": name, "factor": axis.variable.name, "level": names}
            levels.append(pd.DataFrame(means | keys | {"exposure": exposure})[exposure > 0])
    against = TableColumn("against", _("Compared with"), Unit.TEXT, levels=RIVALS)
    spread_columns = (
        *(against, TableColumn("range", _("Change in premium"), Unit.TEXT), EXPOSURE),
        number("share", _("Share of exposure"), Unit.RATE),
    )
    tables = {"changes": Table(_("Changes in premium"), spread_columns, pd.concat(spreads))}
    if levels:
        frame = pd.concat(levels)
        columns = (
            *(against, factor_names([axis.variable.name for axis in axes])),
            *(level_column(frame["level"]), EXPOSURE),
            number("old", _("Mean premium before"), Unit.PRICE),
            number("new", _("Mean premium by GLM"), Unit.PRICE),
            number("change", _("Difference"), Unit.RATE),
            number("more", _("Pay more"), Unit.RATE),
            number("less", _("Pay less"), Unit.RATE),
        )
        frame["change"] = quotient(frame["new"], frame["old"]) - 1
        tables["changes_by_level"] = Table(_("Changes in premium by level"), columns, frame)
    return tables
