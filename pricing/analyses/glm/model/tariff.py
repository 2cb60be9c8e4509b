"""The premium of one category, from its fitted predictors."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from actuarial_site.maths.arrays import Floats
from pricing.methods.totals import sums_by

from .sample import Sample
from .terms import Predictor


@dataclass(frozen=True, eq=False)
class Tariff:
    """premium = frequency × average cost × balance × excess factor + excess amount."""

    rate: Predictor
    """Claims a year, among those who may claim."""
    zero_odds: Predictor | None
    cost: Predictor
    amounts: Sequence[float] = ()
    amount_odds: Sequence[Predictor] = ()
    """A flat benefit multiplies `cost` by the mean of its amounts, weighted by 1 and these odds."""
    balance: float = 1
    excess_factor: float = 1
    excess_amount: float = 0

    @property
    def predictors(self) -> list[Predictor]:
        return [self.rate, self.cost, *self.amount_odds, *filter(None, [self.zero_odds])]

    def frequency(self, cells: np.ndarray) -> Floats:
        return self.rate.at(cells) / (1 + (self.zero_odds.at(cells) if self.zero_odds else 0))

    def average_cost(self, cells: np.ndarray) -> Floats:
        """Of capped claims, once balanced."""
        cost = self.cost.at(cells) * self.balance
        if not self.amounts:
            return cost
        odds = np.array([np.ones(len(cells)), *(each.at(cells) for each in self.amount_odds)])
        return cost * (self.amounts @ odds) / odds.sum(axis=0)

    def premium(self, cells: np.ndarray) -> Floats:
        frequency = self.frequency(cells)
        capped = frequency * self.average_cost(cells)
        return capped * self.excess_factor + self.excess_amount * (frequency > 0)

    def balanced(self, sample: Sample, cells: np.ndarray, flat_excess: bool) -> Self:
        """So that premiums add up to the capped cost, and with the excess to the whole cost."""
        exposure = sums_by(sample.cell, sample.exposure * sample.covered, len(cells))
        modelled, capped, cost = (
            exposure @ self.premium(cells),
            sample.capped.sum(),
            sample.cost.sum(),
        )
        if modelled == 0 or cost <= 0:
            return replace(self, balance=0)
        if capped <= 0:
            return replace(self, balance=cost / modelled)
        if flat_excess:
            excess = (cost - capped) / exposure.sum()
            return replace(self, balance=capped / modelled, excess_amount=excess)
        return replace(self, balance=capped / modelled, excess_factor=cost / capped)
