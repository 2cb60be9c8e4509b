"""The likelihood of Poisson and negative binomial counts, with or without inflated zeros.

With μ = exposure·exp(Xβ), α = exp(a) and π = 1 / (1 + exp(−Zγ)), the parameters are (β, γ, a).
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import TypeAlias

import numpy as np
import pandas as pd

from actuarial_site.maths.arrays import Floats, Integers
from pricing.methods.totals import sums_by

from .design import Design, distinct_rows
from .newton import Slopes

MEAN, ZERO, ALPHA = range(3)
Derivatives: TypeAlias = dict[tuple[int, ...], Floats]
"""Of each row's log-likelihood: the first by one predictor, and minus the second by a pair."""


@dataclass(frozen=True, eq=False)
class Counts:
    cell: Integers
    count: Floats
    exposure: Floats
    rows: Floats
    """How many rows of the data each one stands for."""

    def tallied(self) -> "Counts":
        """Identical rows once."""
        columns = [self.cell, pd.factorize(self.count)[0], pd.factorize(self.exposure)[0]]
        place, example = distinct_rows(columns, len(self.cell))
        rows = sums_by(place, self.rows)
        return Counts(self.cell[example], self.count[example], self.exposure[example], rows)

    def where(self, kept: np.ndarray) -> "Counts":
        return Counts(self.cell[kept], self.count[kept], self.exposure[kept], self.rows[kept])

    @cached_property
    def halves(self) -> tuple["Counts", "Counts"]:
        """Those without a claim, whose likelihood is much simpler, and the others.

        They are sorted by cell, so that every pass reads memory in order.
        """
        order = np.argsort(self.cell)
        claimed = self.count[order] > 0
        return self.where(order[~claimed]), self.where(order[claimed])

    @cached_property
    def distinct(self) -> tuple[Integers, Floats]:
        """Gamma functions are slow, and counts take few values."""
        return pd.factorize(self.count)


def _zero(mean: Floats, alpha: float) -> tuple[Floats, Callable[[], Derivatives]]:
    """ln P(0) = −μ, or −ln(1 + αμ) / α."""
    if not alpha:
        return -mean, lambda: {(MEAN,): -mean, (MEAN, MEAN): mean}
    value = np.log1p(alpha * mean) / -alpha

    def derivatives() -> Derivatives:
        shrink = 1 / (1 + alpha * mean)
        slope = -mean * shrink
        bend = -slope * shrink
        mixed = slope + bend
        by_alpha = slope - value
        return {
            (MEAN,): slope,
            (ALPHA,): by_alpha,
            (MEAN, MEAN): bend,
            (MEAN, ALPHA): mixed,
            (ALPHA, ALPHA): by_alpha + mixed,
        }

    return value, derivatives


def _positive(
    counts: Counts, mean: Floats, alpha: float
) -> tuple[Floats, Callable[[], Derivatives]]:
    """ln P(y) = y·ln μ − μ − ln y!, or with r = 1 / α,
    ln Γ(y + r) − ln Γ(r) − ln y! + y·ln(αμ) − (y + r)·ln(1 + αμ).
    """
    from scipy.special import betaln, digamma, gammaln, zeta

    count, (place, values) = counts.count, counts.distinct
    if not alpha:
        value = count * np.log(mean) - mean - gammaln(values + 1)[place]
        return value, lambda: {(MEAN,): count - mean, (MEAN, MEAN): mean}
    size, spread = 1 / alpha, alpha * mean
    logged = np.log1p(spread)
    ways = -betaln(values, size) - np.log(values)
    value = ways[place] + count * np.log(spread) - (count + size) * logged

    def derivatives() -> Derivatives:
        first = size * (digamma(values + size) - digamma(size))
        second = size**2 * (zeta(2, values + size) - zeta(2, size))
        shrink = 1 / (1 + spread)
        slope = (count - mean) * shrink
        mixed = slope * spread * shrink
        return {
            (MEAN,): slope,
            (ALPHA,): size * logged - first[place] + slope,
            (MEAN, MEAN): mean * (1 + alpha * count) * shrink**2,
            (MEAN, ALPHA): mixed,
            (ALPHA, ALPHA): size * logged - (first + second)[place] - mean * shrink + mixed,
        }

    return value, derivatives


def _inflated(plain: Derivatives, genuine: Floats) -> Derivatives:
    """Of ln(odds + P(0)), where `genuine` is the chance that a zero is not a structural one."""
    doubt = genuine * (1 - genuine)
    mixed: Derivatives = {(ZERO,): 1 - genuine, (ZERO, ZERO): -doubt}
    for key, values in plain.items():
        mixed[key] = genuine * values
        if len(key) == 2:
            mixed[key] -= doubt * plain[key[:1]] * plain[key[1:]]
        else:
            mixed[min(key[0], ZERO), max(key[0], ZERO)] = doubt * values
    return mixed


@dataclass(frozen=True, eq=False)
class CountLikelihood:
    counts: Counts
    design: Design
    inflation: Design | None
    overdispersed: bool

    def split(self, point: Floats) -> tuple[Floats, Floats, float]:
        """β, γ (empty without inflation) and α (0 without overdispersion)."""
        width = self.design.width
        if self.overdispersed:
            return point[:width], point[width:-1], float(np.exp(point[-1]))
        return point[:width], point[width:], 0.0

    def by_row(self, point: Floats) -> Floats:
        """The log-likelihood of each row: those without a claim, then the others."""
        return np.concatenate(self._evaluate(point)[0])

    def __call__(self, point: Floats) -> tuple[float, Slopes]:
        values, slopes = self._evaluate(point)
        pairs = zip(values, self.counts.halves, strict=True)
        return float(sum(value @ half.rows for value, half in pairs)), slopes

    def _evaluate(self, point: Floats) -> tuple[list[Floats], Slopes]:
        coefficients, inflation, alpha = self.split(point)
        zeros, others = self.counts.halves
        rate = np.exp(self.design.times(coefficients))
        of_zeros, zero_slopes = _zero(rate[zeros.cell] * zeros.exposure, alpha)
        of_others, other_slopes = _positive(others, rate[others.cell] * others.exposure, alpha)
        if self.inflation is None:
            return [of_zeros, of_others], lambda: self._slopes(zero_slopes(), other_slopes(), None)
        odds = np.exp(self.inflation.times(inflation))
        scale, plain = np.log1p(odds), np.exp(of_zeros)
        either = odds[zeros.cell] + plain
        values = [np.log(either) - scale[zeros.cell], of_others - scale[others.cell]]
        return values, lambda: self._slopes(
            _inflated(zero_slopes(), plain / either), other_slopes(), odds / (1 + odds)
        )

    @cached_property
    def _designs(self) -> dict[int, Design]:
        alpha = Design(self.design.cells) if self.overdispersed else None
        designs = {MEAN: self.design, ZERO: self.inflation, ALPHA: alpha}
        return {key: design for key, design in designs.items() if design}

    @cached_property
    def _rows(self) -> Floats:
        return sums_by(self.counts.cell, self.counts.rows, self.design.cells)

    def _slopes(
        self, of_zeros: Derivatives, of_others: Derivatives, structural: Floats | None
    ) -> tuple[Floats, Floats]:
        def by_cell(*key: int) -> Floats:
            total = np.zeros(self.design.cells)
            for half, found in zip(self.counts.halves, (of_zeros, of_others), strict=True):
                if key in found:
                    total += sums_by(half.cell, found[key] * half.rows, len(total))
            if structural is not None and set(key) == {ZERO}:
                total += self._rows * structural * (-1 if len(key) == 1 else 1 - structural)
            return total

        designs = self._designs
        gradient = np.concatenate([design.sums(by_cell(key)) for key, design in designs.items()])
        upper = {
            (a, b): designs[a].cross(designs[b], by_cell(a, b))
            for a in designs
            for b in designs
            if a <= b
        }
        blocks = [[upper[a, b] if a <= b else upper[b, a].T for b in designs] for a in designs]
        return gradient, np.block(blocks)


def poisson_log_likelihood(counts: Counts, mean: Floats) -> float:
    return float(_positive(counts, mean, 0)[0] @ counts.rows)


def saturated(counts: Counts, alpha: float) -> float:
    """The log-likelihood where each row's mean is its own count."""
    others = counts.halves[1]
    return float(_positive(others, others.count, alpha)[0] @ others.rows)
