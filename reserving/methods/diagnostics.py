"""Checks of the chain ladder's assumptions, with the two tests of Mack (1994)."""

import math
from dataclasses import dataclass
from functools import cache
from statistics import NormalDist

import numpy as np

from actuarial_site.maths.arrays import Floats

from .chain_ladder import ChainLadder
from .triangle import ratio


@dataclass(frozen=True)
class Test:
    """A statistic that is about normal if the assumption holds."""

    statistic: float
    expected: float
    variance: float
    confidence: float

    @property
    def margin(self) -> float:
        return NormalDist().inv_cdf((1 + self.confidence) / 2) * math.sqrt(self.variance)

    @property
    def rejected(self) -> bool:
        return abs(self.statistic - self.expected) > self.margin

    @property
    def p_value(self) -> float:
        return math.erfc(abs(self.statistic - self.expected) / math.sqrt(2 * self.variance))


def ratios_in_use(ladder: ChainLadder) -> Floats:
    return np.where(ladder.ratios_used, ladder.triangle.link_ratios, np.nan)


def mean_and_deviation(ladder: ChainLadder) -> tuple[Floats, Floats]:
    """Of the link ratios in use at each step, unweighted."""
    used, ratios = ladder.ratios_used, ladder.triangle.link_ratios
    count = used.sum(axis=0)
    mean = ratio(np.where(used, ratios, 0).sum(axis=0), count)
    return mean, np.sqrt(ratio(np.where(used, (ratios - mean) ** 2, 0).sum(axis=0), count - 1))


def calendar_test(ladder: ChainLadder) -> Test | None:
    """Z = Σ over diagonals of min(ratios above their step's median, ratios below it), at 95%."""
    sides = np.sign(_centred_ranks(ratios_in_use(ladder)))
    if not (counted := sides != 0).any():
        return None
    valuations = ladder.triangle.valuations[:, 1:][counted]
    diagonals = valuations - valuations.min()
    sizes, large = np.bincount(diagonals), np.bincount(diagonals, sides[counted] > 0)
    means, variances = zip(*map(_smaller_side, sizes[sizes > 0].tolist()), strict=True)
    statistic = float(np.minimum(large, sizes - large).sum())
    return Test(statistic, sum(means), sum(variances), 0.95) if sum(variances) > 0 else None


@cache
def _smaller_side(n: int) -> tuple[float, float]:
    """The mean and variance of min(heads, tails) in n tosses."""
    term = math.comb(n - 1, (n - 1) // 2) * n / 2**n
    mean = n / 2 - term
    return mean, n * (n - 1) / 4 - term * (n - 1) + mean - mean**2


def correlation_test(ladder: ChainLadder) -> Test | None:
    """Spearman's correlation of consecutive steps, weighted by their pairs less one, at 50%."""
    ratios = ratios_in_use(ladder)
    both = ladder.ratios_used[:, :-1] & ladder.ratios_used[:, 1:]
    earlier = _centred_ranks(np.where(both, ratios[:, :-1], np.nan))
    later = _centred_ranks(np.where(both, ratios[:, 1:], np.nan))
    norms = np.sqrt((earlier**2).sum(axis=0) * (later**2).sum(axis=0))
    weights = np.where(norms > 0, both.sum(axis=0) - 1, 0)
    if not weights.any():
        return None
    correlations = ratio((earlier * later).sum(axis=0), norms, 0)
    return Test(float(correlations @ weights / weights.sum()), 0, 1 / weights.sum(), 0.5)


def _centred_ranks(values: Floats) -> Floats:
    """In each column, how many values are below each one less how many are above. 0 for NaN."""
    values = values.round(12)
    if len(values) <= 40:
        return (values[:, None] > values).sum(axis=1) - (values[:, None] < values).sum(axis=1)
    ranks = np.zeros(values.shape)
    for column, cells in enumerate(values.T):
        known = ~np.isnan(cells)
        ordered = np.sort(cells[known])
        below, up_to = (np.searchsorted(ordered, cells[known], side) for side in ("left", "right"))
        ranks[known, column] = below - (len(ordered) - up_to)
    return ranks
