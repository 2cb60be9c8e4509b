"""When a reserve is paid, and what it is worth today."""

from dataclasses import dataclass

import numpy as np

from actuarial_site.maths.arrays import Floats, Integers
from actuarial_site.maths.curve import Curve

from .chain_ladder import ChainLadder, future_increments
from .triangle import ratio


@dataclass(frozen=True, eq=False)
class Payments:
    ends: Integers
    """Months from the valuation to the end of each future period."""
    amounts: Floats
    grain: int

    @property
    def times(self) -> Floats:
        """Mid-period, in years."""
        return (self.ends - self.grain / 2) / 12


def future_payments(pattern: ChainLadder, reserve: Floats, step: int, grain: int) -> Payments:
    """The pattern's own payments, and the rest of each reserve where the pattern rises.

    What is overdue, or is owed by an origin with no development left, falls in the first period.
    """
    triangle, tail = pattern.triangle, np.append(1, pattern.tail_factors.cumprod())
    beyond = tail[1:] - tail[:-1]
    own = np.hstack(
        [future_increments(triangle, pattern.completed), pattern.completed[:, -1:] * beyond]
    )
    shares = np.append(0, pattern.developed[1:] - pattern.developed[:-1])
    rises = np.append(shares, beyond / pattern.tail)
    ahead = np.hstack([triangle.future, np.ones((len(reserve), len(beyond)), dtype=bool)])
    weights = np.where(ahead & (rises > 0), rises, 0)
    rest, room = reserve - pattern.reserve, weights.sum(axis=1)
    flows = own + weights * ratio(rest, room, 0)[:, None]

    ages = np.append(triangle.ages, triangle.ages[-1] + step * np.arange(1, len(tail)))
    due = np.maximum(triangle.starts[:, None] + ages - triangle.diagonal, grain)[ahead]
    amounts = flows[ahead]
    if (at_once := rest[room == 0].sum()) != 0:
        due, amounts = np.append(due, grain), np.append(amounts, at_once)
    ends, period = np.unique(due, return_inverse=True)
    return Payments(ends, np.bincount(period, amounts, len(ends)).astype(float), grain)


@dataclass(frozen=True, eq=False)
class EconomicValue:
    discount_factors: Floats
    best_estimate: float
    timed: float
    """Σ time × present value: over the best estimate, it is the Macaulay duration."""
    capital: float
    risk_margin: float
    """Both are NaN if the one-year risk is unknown."""


def economic_value(
    payments: Payments, curve: Curve, capital_ratio: float, cost_of_capital: float
) -> EconomicValue:
    """Risk margin = cost of capital × Σ capital(t)·v(t + 1), with capital(t) = ratio × BE(t).

    BE(t) is the value at year t of the payments after it, at the curve's forward rates.
    """
    factors = curve.discount_factors(payments.times)
    present = payments.amounts * factors
    by_year = np.bincount(payments.times.astype(int), present, 1)
    years = np.arange(len(by_year))
    outstanding = by_year[::-1].cumsum()[::-1] / curve.discount_factors(years)
    capital = np.where(outstanding > 0, capital_ratio * outstanding, 0)
    margin = cost_of_capital * capital @ curve.discount_factors(years + 1)
    timed = float(payments.times @ present)
    return EconomicValue(factors, float(present.sum()), timed, float(capital[0]), float(margin))
