"""Fit given terms under a given law, or compare the laws."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from actuarial_site.maths.arrays import Floats, Integers
from pricing.methods.glm.count_likelihood import CountLikelihood, Counts
from pricing.methods.glm.frequency import (
    COUNT_FAMILIES,
    PLAIN,
    VUONG_LIMIT,
    CountFamily,
    CountFit,
    CountFits,
    climb,
    vuong,
)
from pricing.methods.glm.multinomial import fit_multinomial
from pricing.methods.glm.newton import NotConvergedError, covariance_of
from pricing.methods.glm.severity import COST_FAMILIES, CostFamily, CostFit, Costs, fit_costs
from pricing.methods.glm.sums import fit_sums

from .sample import Sample
from .terms import Offsets, Predictor, Term, coarsened, design_of, fixed_at


def _without(terms: Sequence[Term], index: int) -> list[Term]:
    return [*terms[:index], *terms[index + 1 :]]


def _present(
    cell: Integers, cells: np.ndarray, terms: Sequence[Term], offsets: Offsets
) -> tuple[Integers, np.ndarray]:
    """The model's own cell for each row, and the levels of these cells."""
    present = np.bincount(cell, minlength=len(cells)) > 0
    place, coarse = coarsened(terms, offsets, cells[present])
    return place[(present.cumsum() - 1)[cell]], coarse


class CountModel:
    def __init__(
        self,
        sample: Sample,
        cells: np.ndarray,
        terms: Sequence[Term],
        inflation: Sequence[Term],
        offsets: Offsets,
    ) -> None:
        self.terms, self.inflation, self.offsets = terms, inflation, offsets
        exposed = sample.exposed
        cell, self.cells = _present(sample.cell[exposed], cells, [*terms, *inflation], offsets)
        exposure = sample.exposure[exposed] * fixed_at(offsets, self.cells)[cell]
        self.rows = Counts(cell, sample.count[exposed], exposure, np.ones(len(cell)))
        designs = design_of(terms, self.cells), design_of(inflation, self.cells)
        self.fits = CountFits(self.rows.tallied(), *designs)

    def compare(self) -> tuple[CountFit, dict[CountFamily, CountFit | None]]:
        """The lowest BIC wins, but an inflated law must also beat its plain one by Vuong's test.

        A law that did not converge is None.
        """
        fits: dict[CountFamily, CountFit | None] = dict.fromkeys(COUNT_FAMILIES)
        for family in COUNT_FAMILIES:
            with suppress(NotConvergedError):
                fits[family] = self.fits.fit(family)
        eligible = [
            fit
            for family, fit in fits.items()
            if fit and fit.family == family and (self.vuong(fit) or np.inf) > VUONG_LIMIT
        ]
        if not eligible:
            raise NotConvergedError
        return min(eligible, key=lambda fit: fit.bic), fits

    def vuong(self, fit: CountFit) -> float | None:
        return vuong(fit, self.fits.fit(PLAIN[fit.family])) if fit.family in PLAIN else None

    def predictors(self, fit: CountFit) -> tuple[Predictor, Predictor | None]:
        """The frequency of those who may claim, and the odds of never claiming."""
        covariance, width = fit.covariance, len(fit.coefficients)
        rate = Predictor(self.terms, fit.coefficients, covariance[:width, :width], self.offsets)
        if not len(fit.inflation):
            return rate, None
        own = slice(width, width + len(fit.inflation))
        return rate, Predictor(self.inflation, fit.inflation, covariance[own, own])

    def likelihood_ratio(self, fit: CountFit, index: int) -> float:
        """Against the same law without this term."""
        whole, design = fit.likelihood, design_of(_without(self.terms, index), self.cells)
        reduced = CountLikelihood(whole.counts, design, whole.inflation, whole.overdispersed)
        # It starts from the smaller model whose means are nearest to the fitted ones.
        counts = whole.counts
        exposure = np.bincount(counts.cell, counts.exposure * counts.rows, design.cells)
        means = exposure * np.exp(whole.design.times(fit.coefficients))
        start = np.append(
            fit_sums(design, exposure, means, 1).point, fit.point[whole.design.width :]
        )
        return max(2 * (fit.log_likelihood - climb(reduced, start).value), 0)


@dataclass(frozen=True, eq=False)
class FlatFit:
    odds: Sequence[Predictor]
    """Of each amount but the first, against the first."""
    log_likelihood: float


class CostModel:
    def __init__(
        self, sample: Sample, cells: np.ndarray, terms: Sequence[Term], offsets: Offsets
    ) -> None:
        self.terms, self.offsets = terms, offsets
        rows = sample.where(sample.costed)
        cell, self.cells = _present(rows.cell, cells, terms, offsets)
        self.costs = Costs(cell, rows.capped / rows.count, rows.count)
        self.outcomes: Floats = np.array([np.bincount(cell, each) for each in rows.outcomes.T])

    def fit(self, family: CostFamily, terms: Sequence[Term] | None = None) -> CostFit:
        design = design_of(self.terms if terms is None else terms, self.cells)
        return fit_costs(family, self.costs, design, np.log(fixed_at(self.offsets, self.cells)))

    def compare(self) -> tuple[CostFit, dict[CostFamily, CostFit | None]]:
        """The laws have as many parameters, so the highest likelihood wins. Else the gamma."""
        gamma = self.fit("gamma")
        fits: dict[CostFamily, CostFit | None] = {"gamma": gamma}
        if gamma.log_likelihood is None:
            return gamma, fits
        for family in COST_FAMILIES[1:]:
            fits[family] = None
            with suppress(NotConvergedError):
                fits[family] = self.fit(family)
        known = [fit for fit in fits.values() if fit]
        return max(known, key=lambda fit: fit.log_likelihood or -np.inf), fits

    def predictor(self, fit: CostFit) -> Predictor:
        return Predictor(self.terms, fit.coefficients, fit.covariance, self.offsets)

    def flat(self, terms: Sequence[Term] | None = None) -> FlatFit:
        terms = self.terms if terms is None else terms
        if len(self.outcomes) == 1:
            return FlatFit([], 0)
        design = design_of(terms, self.cells)
        found = fit_multinomial(design, self.outcomes)
        covariance = covariance_of(found.information)
        parts = [slice(n, n + design.width) for n in range(0, len(found.point), design.width)]
        odds = [Predictor(terms, found.point[own], covariance[own, own]) for own in parts]
        return FlatFit(odds, found.value)

    def likelihood_ratio(self, fit: CostFit | FlatFit, index: int) -> float | None:
        others = _without(self.terms, index)
        if isinstance(fit, FlatFit):
            return max(2 * (fit.log_likelihood - self.flat(others).log_likelihood), 0)
        if fit.dispersion is None:
            return None
        return max((self.fit(fit.family, others).deviance - fit.deviance) / fit.dispersion, 0)
