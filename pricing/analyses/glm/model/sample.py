"""The rows of one category, with their claims capped."""

from dataclasses import dataclass, fields
from decimal import ROUND_CEILING, Context
from typing import Self

import numpy as np

from actuarial_site.core.errors import InputError
from actuarial_site.core.messages import _
from actuarial_site.maths.arrays import Flags, Floats, Integers
from pricing.methods.totals import sums_by
from pricing.methods.trend import trended

from ..choices import MAX_FLAT_AMOUNTS
from ..params import GlmParams
from .brief import Brief
from .portfolio import Portfolio
from .terms import fixed_at

CAP_DIGITS = 3
USUAL_FLAT_AMOUNTS = 6
ROWS_FOR_EACH_AMOUNT = 10


@dataclass(frozen=True, eq=False)
class Sample:
    cell: Integers
    person: Integers
    held: Flags
    covered: Flags
    exposure: Floats
    count: Floats
    cost: Floats
    """The whole cost, at the level of the year priced."""
    capped: Floats
    outcomes: Floats
    """Rows × the amounts of a flat benefit: how many claims had each."""

    def where(self, kept: Flags) -> Self:
        if kept.all():
            return self
        return type(self)(*(getattr(self, each.name)[kept] for each in fields(self)))

    @property
    def exposed(self) -> Flags:
        """The rows that tell of frequency."""
        return self.covered & (self.exposure > 0)

    @property
    def costed(self) -> Flags:
        """The rows that tell of average cost."""
        return self.covered & (self.count > 0) & (self.capped > 0)


@dataclass(frozen=True, eq=False)
class Capped:
    sample: Sample
    cap: float | None
    claims_above: float
    flat_amounts: Floats
    """Commonest first. Empty unless the category pays a few fixed amounts."""


def target_year(portfolio: Portfolio, params: GlmParams) -> int | None:
    if not params.cost_trend:
        return None
    if "year" not in portfolio.book.rows:
        raise InputError(
            "year_required", _('A cost trend needs a "year" column, which the file lacks.')
        ).at("params.cost_trend")
    return params.target_year or int(portfolio.book.rows["year"].max()) + 1


def sample_of(category: int, portfolio: Portfolio, brief: Brief, params: GlmParams) -> Capped:
    """The cap applies to each claim, or to the average of a row that holds several."""
    book = portfolio.book
    rows, claims = book.rows_of(category), book.claims[book.claims["category"] == category]
    row, count, cost = (claims[name].to_numpy() for name in ("row", "count", "paid"))
    costed = (count > 0) & (cost > 0)
    training = costed & ~portfolio.held[row]

    amounts = _flat_amounts(cost[training] / count[training], brief)
    if (year := target_year(portfolio, params)) and not len(amounts):
        years = book.rows["year"].iloc[row].astype("float64")
        cost = cost * trended(years * 0 + 1, years, params.cost_trend, year).to_numpy()
    average = cost / np.where(costed, count, 1)
    cap = None if len(amounts) else _cap(average[training], count[training], brief, params)
    above = costed & (average > (cap or np.inf))

    place = np.searchsorted(rows, row)

    def by_row(values: np.ndarray) -> Floats:
        return sums_by(place, values, len(rows))

    outcomes = np.zeros((len(rows), len(amounts)))
    if len(amounts):
        nearest = np.abs(average[:, None] - amounts).argmin(axis=1)
        np.add.at(outcomes, (place, nearest), count * costed)
    cell = portfolio.cell[rows]
    sample = Sample(
        cell,
        book.person[rows],
        portfolio.held[rows],
        (fixed_at(brief.sides["frequency"].offsets, portfolio.cells) > 0)[cell],
        book.exposure[rows],
        by_row(count),
        by_row(cost),
        by_row(np.where(above, count * (cap or 0), cost)),
        outcomes,
    )
    return Capped(sample, cap, float(count[above].sum()), amounts)


def _cap(averages: Floats, counts: Floats, brief: Brief, params: GlmParams) -> float | None:
    if brief.own.cap or brief.own.uncapped or params.cap is None:
        return None if brief.own.uncapped else brief.own.cap
    if params.cap.amount or not len(averages):
        return params.cap.amount
    quantile = np.quantile(averages, params.cap.quantile, weights=counts, method="inverted_cdf")
    return float(Context(CAP_DIGITS, ROUND_CEILING).create_decimal(str(quantile)))


def _flat_amounts(averages: Floats, brief: Brief) -> Floats:
    if brief.severity not in ("auto", "flat") or not len(averages):
        return np.empty(0)
    if given := np.unique(brief.own.flat_amounts).tolist():
        averages = np.array(given)[np.abs(averages[:, None] - given).argmin(axis=1)]
    amounts, rows = np.unique(averages.round(6), return_counts=True)
    if brief.severity == "auto":
        few = len(amounts) <= min(USUAL_FLAT_AMOUNTS, len(averages) / ROWS_FOR_EACH_AMOUNT)
        if not (few and amounts.all()):
            return np.empty(0)
    elif len(amounts) > MAX_FLAT_AMOUNTS or not amounts.all():
        raise InputError(
            "not_flat",
            _(
                '"{category}" has {count:,} different amounts, too many for a flat benefit. Give '
                'its amounts under "Choices for one category", or pick another law.'
            ),
            category=brief.name,
            count=len(amounts),
        ).at("params.by_category")
    return amounts[np.argsort(-rows, kind="stable")]
