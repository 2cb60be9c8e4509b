"""Group the values of a factor by their experience: CHAID, a pruned tree, and Wald's test."""

from dataclasses import dataclass
from itertools import pairwise
from math import lgamma, log

import numpy as np

from actuarial_site.maths.arrays import Floats, Integers

from .totals import sums_by

FINE_SHARES = np.array([0.01, 0.025, *np.linspace(0.05, 0.95, 19), 0.975, 0.99])
MIN_GROUP_CLAIMS = 10
LIKE_AGES = (40, 120)
"""Whole numbers whose middle 90% span this much are cut every five, but for their tails."""


def fine_bounds(values: Floats, weights: Floats) -> list[float]:
    """Upper bounds of about twenty slices of equal weight, finer in the tails, at round numbers."""
    distinct, place = np.unique(values, return_inverse=True)
    if len(distinct) <= len(FINE_SHARES) + 1:
        return [
            float(value) if float(f"{value:.6g}") == value else _roundest(middle, value, middle)
            for value, middle in zip(distinct, (distinct[1:] + distinct[:-1]) / 2, strict=False)
        ]
    shares = sums_by(place, weights).cumsum() / weights.sum()
    cuts = np.unique(distinct[np.searchsorted(shares, FINE_SHARES)])
    cuts = cuts[cuts < distinct[-1]]
    low, high = distinct[np.searchsorted(shares, [0.05, 0.95])]
    if LIKE_AGES[0] <= high - low <= LIKE_AGES[1] and not (distinct % 1).any():
        fives = np.arange(np.ceil(low / 5) * 5, min(high + 3, distinct[-1]), 5)
        tails = cuts[(cuts < fives[0] - 1) | (cuts > fives[-1] + 1)]
        return sorted(float(each) for each in (*fives, *tails))
    edges = np.concatenate([cuts[:1], (cuts[1:] + cuts[:-1]) / 2, cuts[-1:]])
    rounded = {_roundest(cut, *room) for cut, room in zip(cuts, pairwise(edges), strict=False)}
    return sorted(rounded)


def _roundest(value: float, low: float, high: float) -> float:
    top = int(np.log10(max(abs(low), abs(high), 1e-300))) + 1
    for step in (lead * 10.0**power for power in range(top, top - 12, -1) for lead in (5, 1)):
        if low <= (rounded := float(f"{round(value / step) * step:.12g}")) <= high:
            return rounded
    return float(value)


def chi2_tail(statistic: float, freedom: int) -> float:
    from scipy.special import chdtrc

    return float(chdtrc(freedom, max(statistic, 0)))


@dataclass(frozen=True, eq=False)
class Strata:
    """The experience of each value, in order: counts over exposure, or amounts over counts."""

    weight: Floats
    total: Floats
    is_count: bool
    dispersion: float

    @property
    def claims(self) -> Floats:
        return self.total if self.is_count else self.weight

    def fit(self, weight: Floats, total: Floats) -> Floats:
        """Twice the Poisson or gamma quasi-likelihood of groups at their own mean."""
        known = (weight > 0) & (total > 0)
        logs = np.log(np.where(known, total, 1) / np.where(known, weight, 1))
        return 2 * (total if self.is_count else -weight) * logs / self.dispersion

    def gain(self, groups: Integers) -> float:
        """The likelihood-ratio statistic of these groups against a single one."""
        weight, total = sums_by(groups, self.weight), sums_by(groups, self.total)
        return float(self.fit(weight, total).sum() - self.fit(weight.sum(), total.sum()))

    def ordered(self, order: Integers) -> "Strata":
        return Strata(self.weight[order], self.total[order], self.is_count, self.dispersion)


def chaid(strata: Strata, significance: float, ordered: bool, forced: bool = False) -> Integers:
    """Kass (1980): merge the two most alike adjacent groups, until all differ and none is thin.

    Unordered values are first sorted by their mean. Each cut is the best of many, so Bonferroni's
    correction applies to it. Sorting makes differences out of noise, so such a grouping is given
    up unless it holds against all possible groupings, or the values differ one by one.
    """
    size = len(strata.weight)
    means = strata.total / np.maximum(strata.weight, 1e-300)
    order = np.arange(size) if ordered else np.argsort(means, kind="stable")
    sorted_strata = strata.ordered(order)
    starts = np.arange(size)
    while len(starts) > 1:
        weight, total, claims = (
            np.add.reduceat(each, starts)
            for each in (sorted_strata.weight, sorted_strata.total, sorted_strata.claims)
        )
        apart = strata.fit(weight, total)
        together = strata.fit(weight[1:] + weight[:-1], total[1:] + total[:-1])
        differences = apart[1:] + apart[:-1] - together
        pair = int(differences.argmin())
        if chi2_tail(differences[pair], 1) < significance / (size - 1) or (
            forced and len(starts) == 2
        ):
            thin = np.minimum(claims[1:], claims[:-1]) < MIN_GROUP_CLAIMS
            if not thin.any():
                break
            pair = int(np.where(thin, differences, np.inf).argmin())
        starts = np.delete(starts, pair + 1)
    groups = np.empty(size, dtype=np.int64)
    groups[order] = np.searchsorted(starts, np.arange(size), side="right") - 1
    count = len(starts)
    if count == 1 or forced or ordered:
        return groups
    log_ways = size * log(count) - lgamma(count + 1)
    grouped = log(max(chi2_tail(strata.gain(groups), count - 1), 1e-300)) + log_ways
    one_by_one = chi2_tail(strata.gain(np.arange(size)), size - 1)
    return groups if grouped < log(significance) or one_by_one < significance else groups * 0


def pruned_tree(strata: Strata, forced: bool = False) -> Integers:
    """Breiman's tree on ordered values: grown in full by deviance, then pruned at ln(claims) a
    leaf, which is the price that BIC puts on a parameter."""
    weight, total, claims = (
        np.append(0, each.cumsum()) for each in (strata.weight, strata.total, strata.claims)
    )
    price = log(max(claims[-1], 8))

    def grow(low: int, high: int, must_split: bool = False) -> tuple[float, list[int]]:
        leaf = float(strata.fit(weight[high] - weight[low], total[high] - total[low])) - price
        cuts = np.arange(low + 1, high)
        smaller = np.minimum(claims[cuts] - claims[low], claims[high] - claims[cuts])
        cuts = cuts[smaller >= MIN_GROUP_CLAIMS]
        if not len(cuts):
            return leaf, []
        left = strata.fit(weight[cuts] - weight[low], total[cuts] - total[low])
        right = strata.fit(weight[high] - weight[cuts], total[high] - total[cuts])
        cut = int(cuts[(left + right).argmax()])
        (first, before), (second, after) = grow(low, cut), grow(cut, high)
        return (
            (first + second, [*before, cut, *after])
            if must_split or first + second > leaf
            else (leaf, [])
        )

    size = len(strata.weight)
    return np.searchsorted(grow(0, size, forced)[1], np.arange(size), side="right")


def merge_alike(
    estimates: Floats,
    covariance: Floats,
    neighbours: np.ndarray,
    significance: float,
) -> Integers:
    """Tie the two coefficients that differ least by Wald's test, until all that may be tied differ.

    `neighbours` flags the pairs that may be tied. A tie updates every estimate as a linear
    constraint does, which spares a new fit.
    """
    groups = np.arange(len(estimates))
    while (allowed := neighbours & (groups[:, None] != groups)).any():
        variances = np.diag(covariance)
        spread = np.maximum(variances[:, None] + variances - 2 * covariance, 1e-300)
        wald = np.where(allowed, (estimates[:, None] - estimates) ** 2 / spread, np.inf)
        first, second = np.unravel_index(wald.argmin(), wald.shape)
        if chi2_tail(wald[first, second], 1) < significance:
            break
        pull = (covariance[first] - covariance[second]) / spread[first, second]
        estimates = estimates - pull * (estimates[first] - estimates[second])
        covariance = covariance - np.outer(pull, pull) * spread[first, second]
        groups[groups == groups[second]] = groups[first]
    return groups
