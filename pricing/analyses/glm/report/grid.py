"""The tariff grid: the models' own predictions for every combination of levels."""

from collections.abc import Sequence
from math import prod

import numpy as np
import pandas as pd

from actuarial_site.core.messages import _
from actuarial_site.core.results import Table, Unit
from actuarial_site.maths.arrays import Floats, Integers
from pricing.methods.totals import sums_by
from pricing.rating.columns import (
    AVERAGE_COST,
    CATEGORY,
    COMMERCIAL,
    EXPOSURE,
    FREQUENCY,
    PURE,
    factor_column,
    free_names,
)

from ..model.portfolio import Portfolio
from ..model.tariff import Tariff
from ..params import GlmParams
from .axes import Axis
from .comparison import Rival
from .payroll import RATES, Market, on_payroll
from .rows import number, quotient

MAX_CELLS = 20_000
MAX_CELL_CATEGORIES = 200_000
TOTALS = (
    *(EXPOSURE, FREQUENCY, PURE, COMMERCIAL, *RATES),
    number("empirical_premium", _("Empirical pure premium"), Unit.PRICE),
    number("empirical_gap", _("Gap to the empirical"), Unit.RATE),
    number("current_premium", _("Current premium"), Unit.PRICE),
    number("current_gap", _("Gap to the current"), Unit.RATE),
)
DETAILS = (CATEGORY, EXPOSURE, FREQUENCY, AVERAGE_COST, PURE, COMMERCIAL)


def grid_size(axes: Sequence[Axis]) -> int:
    return prod(len(axis.examples) for axis in axes)


class Grid:
    def __init__(
        self,
        portfolio: Portfolio,
        axes: Sequence[Axis],
        tariffs: Sequence[Tariff],
        costs: Sequence[tuple[Integers, Floats]],
    ) -> None:
        """`costs` has, for each category, the cell and the cost of the rows that have one."""
        self.portfolio, self.size = portfolio, grid_size(axes)
        self.cells = np.zeros((self.size, len(portfolio.variables)), dtype=np.int16)
        self.place = np.zeros(len(portfolio.cells), dtype=np.int64)
        """Of each cell of the portfolio."""
        taken = [column.name for column in (*TOTALS, *DETAILS)]
        names = free_names([axis.variable.name for axis in axes], taken, "factor")
        self.columns, levels = [], pd.DataFrame(index=range(self.size))
        indices = np.indices([len(axis.examples) for axis in axes]).reshape(len(axes), self.size)
        for name, axis, level in zip(names, axes, indices, strict=True):
            self.cells[:, axis.place] = axis.examples[level]
            self.place = (
                self.place * len(axis.examples) + axis.level_of[portfolio.cells[:, axis.place]]
            )
            self.columns.append(factor_column(name, axis.variable.name, axis.levels))
            levels[name] = np.array(axis.levels)[level]
        self.levels = levels

        book, parts = portfolio.book, []
        for category, (tariff, (cell, cost)) in enumerate(zip(tariffs, costs, strict=True)):
            rows = book.rows_of(category)
            exposure = self.sums(portfolio.cell[rows], book.exposure[rows])
            frequency, pure = tariff.frequency(self.cells), tariff.premium(self.cells)
            part = levels.assign(category=book.categories[category], exposure=exposure)
            parts.append(
                part.assign(
                    frequency=frequency,
                    average_cost=quotient(pure, frequency),
                    pure_premium=pure,
                    empirical_premium=quotient(self.sums(cell, cost), exposure),
                )
            )
        self.details = pd.concat(parts)
        added = self.details[["frequency", "pure_premium", "empirical_premium"]].groupby(level=0)
        self.totals = added.sum(skipna=False)

    def sums(self, cell: Integers, values: Floats) -> Floats:
        return sums_by(self.place[cell], values, self.size)

    def empirical_rival(self, multiplier: float) -> Rival:
        old, new = (
            self.totals[name].to_numpy()[self.place]
            for name in ("empirical_premium", "pure_premium")
        )
        cell = np.flatnonzero(~np.isnan(old))
        return Rival(
            cell, self.portfolio.exposure[cell], old[cell] * multiplier, new[cell] * multiplier
        )

    def tables(
        self, params: GlmParams, market: Market | None, current: Rival | None
    ) -> dict[str, Table]:
        multiplier, pure = params.loadings.multiplier, self.totals["pure_premium"]
        frame = self.levels.join(self.totals).assign(
            exposure=sums_by(self.place, self.portfolio.exposure, self.size),
            commercial_premium=pure * multiplier,
            empirical_gap=quotient(pure, self.totals["empirical_premium"]) - 1,
        )
        if current:
            exposure, old, new = (
                self.sums(current.cell, current.exposure * each)
                for each in (1, current.old, current.new)
            )
            frame = frame.assign(
                current_premium=quotient(old, exposure), current_gap=quotient(new, old) - 1
            )
        if payroll := params.payroll:
            rates = market.at(self.cells) if market else None
            frame = on_payroll(frame, payroll.mean_wage, payroll.own_weight, rates)
        columns = [*self.columns, *(column for column in TOTALS if column.name in frame)]
        tables = {"tariff": Table(_("Tariff grid"), columns, frame)}
        if len(self.portfolio.book.categories) > 1 and self.columns:
            details = self.details.assign(
                commercial_premium=self.details["pure_premium"] * multiplier
            )
            tables["tariff_by_category"] = Table(
                _("Tariff by category"), [*self.columns, *DETAILS], details
            )
        return tables
