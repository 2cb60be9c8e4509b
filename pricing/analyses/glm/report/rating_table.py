"""The rating table, from which an underwriter and the quote both price a risk."""

from collections.abc import Iterator, Sequence
from itertools import product
from typing import Any

import numpy as np
import pandas as pd

from actuarial_site.core.messages import Text, _, phrase, verbatim
from actuarial_site.core.results import Table, TableColumn, Unit
from pricing.rating.columns import CATEGORIES, factor_names, free_names, level_column

from ..choices import MAX_FLAT_AMOUNTS
from ..model.portfolio import Portfolio
from ..model.tariff import Tariff
from ..model.terms import Predictor
from .axes import Axis
from .payroll import Market

KEYS = ["part", "factor", "level", "second_factor", "second_level"]
BASE = "(base)"
RANKS = range(1, MAX_FLAT_AMOUNTS + 1)
PARTS: dict[str, Text] = {
    "frequency": _("Frequency"),
    "zero_odds": _("Zero odds"),
    "severity": _("Average cost"),
    **{f"amount_{n}": phrase(_("Amount {rank}"), rank=n) for n in RANKS},
    **{f"odds_{n}": phrase(_("Odds of amount {rank}"), rank=n) for n in RANKS},
    "balance": _("Rebalancing"),
    "excess_factor": _("Large claims factor"),
    "excess_amount": _("Large claims amount"),
    "loading": _("Commercial loading"),
}
STEPS = {
    "parts": _(
        "In the column of a category, work out each part: its base × the row of each of the "
        "risk's levels. Skip empty cells."
    ),
    "zero_odds": _("Where there are zero odds, divide the frequency by 1 + these odds."),
    "odds_1": _(
        "Where there are amounts, multiply the average cost by the sum of amount × odds over the "
        "sum of the odds."
    ),
    "pure": _("Pure premium = frequency × average cost × rebalancing × large claims factor."),
    "excess_amount": _("Add the large claims amount, unless the frequency is zero."),
    "total": _("Add up the categories, and multiply by the commercial loading."),
}


def _parts(tariff: Tariff, multiplier: float) -> Iterator[tuple[str, Predictor | float]]:
    yield "frequency", tariff.rate
    if tariff.zero_odds:
        yield "zero_odds", tariff.zero_odds
    yield "severity", tariff.cost
    for rank, amount in enumerate(tariff.amounts, 1):
        yield f"amount_{rank}", amount
        yield f"odds_{rank}", tariff.amount_odds[rank - 2] if rank > 1 else 1
    yield "balance", tariff.balance
    yield "excess_factor", tariff.excess_factor
    if tariff.excess_amount:
        yield "excess_amount", tariff.excess_amount
    yield "loading", multiplier


def rating_tables(
    portfolio: Portfolio,
    axes: Sequence[Axis],
    tariffs: Sequence[Tariff],
    multiplier: float,
    market: Market | None,
) -> dict[str, Table]:
    categories, by_place = portfolio.book.categories, {axis.place: axis for axis in axes}
    names, levels = free_names(categories, KEYS, "category"), {a.place: a.levels for a in axes}
    rows: dict[tuple[Any, ...], dict[str, Any]] = {}

    def row(part: str, places: tuple[int, ...] = (), at: tuple[int, ...] = ()) -> dict[str, Any]:
        labels = [part] if places else [part, BASE]
        for place, level in zip(places, at, strict=True):
            labels += [by_place[place].variable.name, levels[place][level]]
        key = (list(PARTS).index(part), len(places), places, at)
        return rows.setdefault(key, dict(zip(KEYS, labels, strict=False)))

    for name, tariff in zip(names, tariffs, strict=True):
        for part, value in _parts(tariff, multiplier):
            row(part)[name] = value.base if isinstance(value, Predictor) else value
            effects = value.relativities() if isinstance(value, Predictor) else {}
            for places, relativities in effects.items():
                shown = relativities[np.ix_(*(by_place[place].examples for place in places))]
                for at in product(*map(range, shown.shape)):
                    row(part, places, at)[name] = shown[at]
    frame = pd.DataFrame([rows[key] for key in sorted(rows)]).reindex(columns=[*KEYS, *names])

    factors = [axis.variable.name for axis in axes]
    labels = {BASE: _("(base)"), **factor_names(factors).levels}
    columns = [
        TableColumn("part", _("Part"), Unit.TEXT, levels=PARTS),
        TableColumn("factor", _("Factor"), Unit.TEXT, levels=labels),
        level_column(frame["level"]),
    ]
    if frame["second_factor"].notna().any():
        columns += [
            factor_names(factors, "second_factor"),
            level_column(frame["second_level"], "second_level"),
        ]
    for name, category in zip(names, categories, strict=True):
        columns.append(
            TableColumn(name, CATEGORIES.get(category) or verbatim(category), Unit.FACTOR)
        )
    steps = [step for step in STEPS if step not in PARTS or step in set(frame["part"])]
    step_columns = (
        TableColumn("step", _("Step"), Unit.INDEX),
        TableColumn("instruction", _("What to do"), Unit.TEXT, levels=STEPS),
    )
    step_rows = pd.DataFrame({"step": range(1, len(steps) + 1), "instruction": steps})
    return {
        "rating_table": Table(_("Rating table"), columns, frame),
        "rating_steps": Table(_("How to price by hand"), step_columns, step_rows),
        "levels": _levels(portfolio, by_place, market),
    }


def _levels(portfolio: Portfolio, axes: dict[int, Axis], market: Market | None) -> Table:
    """Which level each value of the file, or each range of numbers, belongs to."""
    rows: list[dict[str, Any]] = []
    for place, variable in enumerate(portfolio.variables):
        if (axis := axes.get(place)) is None:
            rows.append({"factor": variable.name})
            continue
        levels, edges = axis.levels, [np.nan, *variable.bounds, np.nan]
        seen = dict(zip(("lowest_seen", "highest_seen"), variable.span, strict=True))
        ranked = axis.level_of[: variable.ranked]
        for level in np.unique(ranked):
            within = np.flatnonzero(ranked == level)
            limits = {"above": edges[within[0]], "up_to": edges[within[-1] + 1]}
            rows.append({"factor": variable.name, "level": levels[level]} | limits | seen)
        for value, own in variable.members.items():
            rate = market.rates[own] if market and market.place == place else None
            level = levels[axis.level_of[own]]
            rows.append(
                {"factor": variable.name, "level": level, "value": value, "market_rate": rate}
            )
    names = ["factor", "level", "value", "above", "up_to", "lowest_seen", "highest_seen"]
    frame = pd.DataFrame(rows, columns=[*names, "market_rate"])
    columns = [
        factor_names([variable.name for variable in portfolio.variables]),
        level_column(frame["level"]),
        TableColumn("value", _("Value in the file"), Unit.TEXT),
        TableColumn("above", _("Above"), Unit.NUMBER),
        TableColumn("up_to", _("Up to"), Unit.NUMBER),
        TableColumn("lowest_seen", _("Lowest in the data"), Unit.NUMBER),
        TableColumn("highest_seen", _("Highest in the data"), Unit.NUMBER),
    ]
    if market and market.place is not None:
        columns.append(TableColumn("market_rate", _("Market rate"), Unit.RATE))
    return Table(_("Level of each value"), columns, frame)
