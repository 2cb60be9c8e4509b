"""From a guarantee to its pure premium, and back.

Y is a claimant's yearly cost left after the public scheme. A yearly lump sum L costs
p·E[min(L, Y)] a head. Since p·E[Y] is the cost left per head, that is the cost left times the
limited share E[min(L, Y)] / E[Y].
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal, TypeAlias

import numpy as np

from actuarial_site.maths.arrays import Floats

from .allocation import TOLERANCE

Distribution: TypeAlias = Literal["gamma", "lognormal"]
LimitedShare: TypeAlias = Callable[[float], float]

ACTUAL_COST = math.inf
"""The lump sum that never limits."""
NO_SPREAD = 1e-4


def modelled_share(
    cost_left: float, frequency: float, cv: float, distribution: Distribution
) -> LimitedShare:
    """A member claims with probability p = 1 − exp(−frequency), and E[Y] = cost_left / p."""
    from scipy.special import gammainc, gammaincc, ndtr

    mean = cost_left / -math.expm1(-frequency)

    def gamma(limit: float) -> float:
        shape, ratio = cv**-2, limit / mean
        return float(gammainc(shape + 1, shape * ratio) + ratio * gammaincc(shape, shape * ratio))

    def lognormal(limit: float) -> float:
        sigma, ratio = math.sqrt(math.log1p(cv**2)), limit / mean
        z = math.log(ratio) / sigma
        return float(ndtr(z - sigma / 2) + ratio * ndtr(-z - sigma / 2))

    if cv < NO_SPREAD:
        return lambda limit: min(1, limit / mean)
    return gamma if distribution == "gamma" else lognormal


def observed_share(yearly_costs: Floats) -> LimitedShare:
    """Σ min(L, Y) / Σ Y over the claimants' own years."""
    costs = np.sort(yearly_costs)
    sums = np.concatenate([[0], costs.cumsum()])

    def share(limit: float) -> float:
        below = int(costs.searchsorted(limit))
        return float((sums[below] + limit * (len(costs) - below)) / sums[-1])

    return share


@dataclass(frozen=True)
class Percent:
    """A share of the whole cost, paid on top of the public scheme."""

    annual_cost: float
    cost_left: float
    step: float

    def premium(self, guarantee: float) -> float:
        return min(guarantee * self.annual_cost, self.cost_left)

    def guarantee(self, premium: float) -> float:
        return premium / self.annual_cost if premium > 0 else 0.0


@dataclass(frozen=True)
class LumpSum:
    """The cost left, up to a limit for each member and year."""

    cost_left: float
    share: LimitedShare
    step: float

    def premium(self, guarantee: float) -> float:
        if guarantee <= 0:
            return 0.0
        return self.cost_left * (1 if guarantee == ACTUAL_COST else min(1, self.share(guarantee)))

    def guarantee(self, premium: float) -> float:
        from scipy.optimize import brentq

        def excess(limit: float) -> float:
            return self.premium(limit) - premium

        if premium >= self.cost_left * (1 - TOLERANCE):
            return ACTUAL_COST
        if premium <= 0:
            return 0.0
        low, high = 0.0, premium
        while excess(high) < 0:
            low, high = high, 4 * high
        return float(brentq(excess, low, high, xtol=1e-300, rtol=1e-14, maxiter=500, disp=False))


Cover: TypeAlias = Percent | LumpSum
