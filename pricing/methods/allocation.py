"""Share a budget between benefits: maximise Σ weight·ln(x) with Σx = budget, floor ≤ x ≤ cap."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from actuarial_site.maths.arrays import Floats

from .ordered_cover import Pairs, Ranked, best_levels, ranked_above

TOLERANCE = 1e-11
"""Relative: amounts that differ by less are the same."""


@dataclass(frozen=True, eq=False)
class Choice:
    """One value for each benefit. `order` compares their levels, offset + x / annual_cost."""

    weight: Floats
    floor: Floats
    cap: Floats
    annual_cost: Floats
    offset: Floats
    order: Pairs = ()

    def level(self, benefit: int, premium: float) -> float:
        return float(self.offset[benefit] + premium / self.annual_cost[benefit])

    def premium(self, benefit: int, level: float) -> float:
        return float((level - self.offset[benefit]) * self.annual_cost[benefit])

    @cached_property
    def ranked(self) -> dict[int, Ranked]:
        """A benefit is held up by the floors below it, and down by the caps above it."""
        above, ranked = ranked_above(self.order), {}
        for i, better in above.items():
            worse = [j for j in above if i in above[j]]
            lowest = max(self.level(j, self.floor[j]) for j in (i, *worse))
            highest = min(self.level(j, self.cap[j]) for j in (i, *better))
            sizes = (float(each[i]) for each in (self.weight, self.annual_cost, self.offset))
            weight, cost, offset = sizes
            ranked[i] = Ranked(
                weight, cost, offset, min(lowest, highest), highest, frozenset(better)
            )
        return ranked

    @cached_property
    def least(self) -> Floats:
        """The cheapest contract that meets the floors and the order."""
        return self.at(0)

    def conflict(self) -> tuple[int, int] | None:
        """A benefit that cannot reach the floor of one that is ranked below it, and that one."""
        for worse, above in ranked_above(self.order).items():
            for better in sorted(above):
                reach = self.level(better, self.cap[better])
                if reach < self.level(worse, self.floor[worse]) - TOLERANCE:
                    return better, worse
        return None

    def unordered(self, k: float) -> Floats:
        return np.clip(k * self.weight, self.floor, self.cap)

    def at(self, k: float) -> Floats:
        """The best contract when one more unit of budget is worth 1 / k."""
        x = self.unordered(k)
        if self.order:
            for i, level in best_levels(self.ranked, k).items():
                x[i] = min(max(self.premium(i, level), self.floor[i]), self.cap[i])
        return x


@dataclass(frozen=True, eq=False)
class Optimum:
    premiums: Floats
    k: float
    """A benefit that no constraint holds gets k × its weight."""


def allocate(choice: Choice, budget: float) -> Optimum:
    """The budget must pay for `choice.least`. Some is left if all valued benefits are capped."""
    from scipy.optimize import brentq

    def excess(k: float) -> float:
        return float(choice.at(k).sum() - budget)

    valued = (choice.weight > 0) & (choice.cap > 0)
    if not valued.any() or choice.least.sum() >= budget:
        return Optimum(choice.least, 0.0)
    # From here on, any valued benefit gains enough to lift all the others to its own cap.
    ample = 2 * choice.annual_cost.sum() / choice.weight[valued].min()
    low, high = 0.0, budget / choice.weight.sum()
    while excess(high) < 0:
        if high > ample:
            return Optimum(choice.at(high), high)
        low, high = high, 4 * high
    k = float(brentq(excess, low, high, xtol=1e-300, rtol=1e-14, maxiter=500, disp=False))
    return Optimum(choice.at(k), k)


def members_value(weight: Floats, premiums: Floats, cost_left: Floats) -> float:
    """exp of the objective, scaled so that paying all the cost left is worth 1.

    It is the weighted geometric mean of the shares paid, and 0 if a valued benefit gets nothing.
    """
    valued = (weight > 0) & (cost_left > 0)
    if not valued.any():
        return 1.0
    shares = premiums[valued] / cost_left[valued]
    return float(np.prod(shares ** (weight[valued] / weight[valued].sum())))
