"""Fit the four laws of claim counts, and choose between them."""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal, TypeAlias

import numpy as np

from actuarial_site.maths.arrays import Floats
from pricing.methods.totals import sums_by

from .count_likelihood import CountLikelihood, Counts, poisson_log_likelihood, saturated
from .design import Design
from .newton import Maximum, covariance_of, maximise
from .sums import fit_sums

CountFamily: TypeAlias = Literal["poisson", "negative_binomial", "zip", "zinb"]
COUNT_FAMILIES: tuple[CountFamily, ...] = ("poisson", "negative_binomial", "zip", "zinb")
PLAIN: dict[CountFamily, CountFamily] = {"zip": "poisson", "zinb": "negative_binomial"}

SMALL_GAIN = 1e-10
NO_GAIN = 1e-4
"""A law that adds less than this to the log-likelihood of a simpler one has turned into it."""
VANISHED = 1e-5
NO_SPREAD = 1e-3
"""What α adds to the variance of the largest count, as a share, once it no longer matters."""
VUONG_LIMIT = 1.645


@dataclass(frozen=True, eq=False)
class CountFit:
    likelihood: CountLikelihood
    point: Floats
    log_likelihood: float
    information: Floats

    @property
    def family(self) -> CountFamily:
        return COUNT_FAMILIES[self.likelihood.overdispersed + 2 * bool(self.likelihood.inflation)]

    @property
    def coefficients(self) -> Floats:
        return self.likelihood.split(self.point)[0]

    @property
    def inflation(self) -> Floats:
        return self.likelihood.split(self.point)[1]

    @property
    def alpha(self) -> float:
        return self.likelihood.split(self.point)[2]

    @property
    def structural(self) -> Floats:
        """π in each cell."""
        if self.likelihood.inflation is None:
            return np.zeros(self.likelihood.design.cells)
        return 1 / (1 + np.exp(-self.likelihood.inflation.times(self.inflation)))

    @property
    def zero_probability(self) -> float:
        counts = self.likelihood.counts
        return float(np.average(self.structural[counts.cell], weights=counts.rows))

    @property
    def covariance(self) -> Floats:
        """Of β, γ and ln α together."""
        return covariance_of(self.information)

    @property
    def deviance(self) -> float:
        return 2 * (saturated(self.likelihood.counts, self.alpha) - self.log_likelihood)

    @property
    def aic(self) -> float:
        return 2 * len(self.point) - 2 * self.log_likelihood

    @property
    def bic(self) -> float:
        rows = self.likelihood.counts.rows.sum()
        return float(np.log(rows) * len(self.point) - 2 * self.log_likelihood)


def climb(likelihood: CountLikelihood, start: Floats) -> Maximum:
    """Stops early where α or π vanishes, as their logarithms would fall for ever."""
    largest = max(1, likelihood.counts.count.max())

    def on_edge(point: Floats) -> bool:
        _coefficients, inflation, alpha = likelihood.split(point)
        if likelihood.inflation and likelihood.inflation.times(inflation).max() < np.log(VANISHED):
            return True
        return likelihood.overdispersed and alpha * largest < NO_SPREAD

    return maximise(likelihood, start, SMALL_GAIN, on_edge)


class CountFits:
    """Each law starts from the simpler ones, and gives way to one of them if it adds nothing."""

    def __init__(self, counts: Counts, design: Design, inflation: Design | None = None) -> None:
        self.counts, self.design = counts, design
        self.inflation = inflation or Design(design.cells)

    def fit(self, family: CountFamily) -> CountFit:
        fit: CountFit = getattr(self, family)
        return fit

    @cached_property
    def poisson(self) -> CountFit:
        counts = self.counts
        exposure, count = (
            sums_by(counts.cell, each * counts.rows, self.design.cells)
            for each in (counts.exposure, counts.count)
        )
        found = fit_sums(self.design, exposure, count, 1)
        likelihood = CountLikelihood(counts, self.design, None, False)
        mean = np.exp(self.design.times(found.point))[counts.cell] * counts.exposure
        value = poisson_log_likelihood(counts, mean)
        return CountFit(likelihood, found.point, value, found.information)

    @cached_property
    def negative_binomial(self) -> CountFit:
        counts, mean = self.counts, self._means(self.poisson, self.counts)
        excess = ((counts.count - mean) ** 2 - counts.count) @ counts.rows
        if excess <= 0:  # Twice the slope of the likelihood in α, at 0.
            return self.poisson
        alpha = min(float(excess / (mean**2 @ counts.rows)), 20.0)
        start = np.append(self.poisson.point, np.log(alpha))
        return self._best(start, None, True, self.poisson)

    @cached_property
    def zip(self) -> CountFit:
        if not self._lacks_zeros(self.poisson):
            return self.poisson
        counts, mean = self.counts, self._means(self.poisson, self.counts)
        claimed = counts.rows[counts.count > 0].sum() / (-np.expm1(-mean) @ counts.rows)
        start = self._inflate(self.poisson, float(np.clip(1.5 * (1 - claimed), 0.05, 0.9)))
        return self._best(start, self.inflation, False, self.poisson)

    @cached_property
    def zinb(self) -> CountFit:
        plain, inflated = self.negative_binomial, self.zip
        if plain.family == "poisson" or inflated.family == "poisson":
            return max(plain, inflated, key=lambda fit: fit.log_likelihood)
        if not self._lacks_zeros(plain) and plain.log_likelihood >= inflated.log_likelihood:
            return plain
        # Half-way between the two, with the same variance: 1 + α' = (1 + α)(1 − π).
        share = min(inflated.zero_probability, plain.alpha / (1 + plain.alpha)) / 2
        alpha = (1 + plain.alpha) * (1 - share) - 1
        start = np.append(self._inflate(plain, share), np.log(alpha))
        return self._best(start, self.inflation, True, plain, inflated)

    def _means(self, fit: CountFit, counts: Counts) -> Floats:
        return np.exp(self.design.times(fit.coefficients))[counts.cell] * counts.exposure

    def _lacks_zeros(self, fit: CountFit) -> bool:
        """Whether the likelihood rises as π leaves 0, over all rows or in a level of its terms."""
        zeros, counts = self.counts.halves[0], self.counts
        surprise = np.exp(np.minimum(-fit.likelihood.by_row(fit.point)[: len(zeros.cell)], 500))
        slope = sums_by(zeros.cell, surprise * zeros.rows, self.design.cells)
        slope -= sums_by(counts.cell, counts.rows, self.design.cells)
        return any((sums_by(code, slope) > 0).any() for code, _ in self.inflation.bundles)

    def _inflate(self, fit: CountFit, share: float) -> Floats:
        """β and γ that give the same means as `fit`, with this share of structural zeros."""
        start = np.append(fit.coefficients, np.zeros(self.inflation.width))
        start[0] -= np.log1p(-share)
        start[self.design.width] = np.log(share / (1 - share))
        return start

    def _best(
        self, start: Floats, inflation: Design | None, overdispersed: bool, *simpler: CountFit
    ) -> CountFit:
        likelihood = CountLikelihood(self.counts, self.design, inflation, overdispersed)
        found = climb(likelihood, start)
        rival = max(simpler, key=lambda fit: fit.log_likelihood)
        if found.value < rival.log_likelihood + NO_GAIN:
            return rival
        covariance_of(found.information)
        return CountFit(likelihood, found.point, found.value, found.information)


def vuong(first: CountFit, second: CountFit) -> float:
    """√n · mean / deviation of the rows' log-likelihood ratios. Positive favours `first`."""
    ratios = first.likelihood.by_row(first.point) - second.likelihood.by_row(second.point)
    rows = np.concatenate([half.rows for half in first.likelihood.counts.halves])
    mean = np.average(ratios, weights=rows)
    variance = np.average((ratios - mean) ** 2, weights=rows)
    return float(mean * np.sqrt(rows.sum() / variance)) if variance > 0 else 0.0


def quantile_residuals(fit: CountFit, counts: Counts, uniform: Floats) -> Floats:
    """Dunn and Smyth's: standard normal if the law is right. `uniform` spreads each jump."""
    from scipy.special import betainc, gammaincc, ndtri

    mean = np.exp(fit.likelihood.design.times(fit.coefficients))[counts.cell] * counts.exposure
    structural = fit.structural[counts.cell]

    def below(count: Floats) -> Floats:
        """P(N < count)."""
        bound = np.maximum(count, 1e-9)
        if fit.alpha:
            plain = betainc(1 / fit.alpha, bound, 1 / (1 + fit.alpha * mean))
        else:
            plain = gammaincc(bound, mean)
        return np.where(count > 0, structural + (1 - structural) * plain, 0)

    low, high = below(counts.count), below(counts.count + 1)
    return ndtri(np.clip(low + uniform * (high - low), 1e-12, 1 - 1e-12))
