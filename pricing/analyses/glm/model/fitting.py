"""Fit given terms under a given law, or compare the laws."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal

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
from pricing.methods.totals import sums_by

from ..choices import Frequency
from .sample import Sample
from .terms import Offsets, Predictor, Term, coarsened, design_of, fixed_at


@dataclass(frozen=True)
class Score:
    """How a law fared in a comparison."""

    law: str
    outcome: str | None
    """The law that its fit came to, which may be a simpler one. None if it did not converge."""
    log_likelihood: float | None = None
    aic: float | None = None
    bic: float | None = None
    vuong: float | None = None
    retained: bool = False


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

    def choose(self, asked: Frequency) -> tuple[CountFit, list[Score]]:
        """The lowest BIC wins, but an inflated law must also beat its plain one by Vuong's test."""
        if asked != "auto":
            fit = self.fits.fit(asked)
            return fit, [replace(self._score(asked), retained=fit.family == asked)]
        scores = [self._score(family) for family in COUNT_FAMILIES]
        eligible = {
            family: score.bic
            for family, score in zip(COUNT_FAMILIES, scores, strict=True)
            if score.bic is not None and (score.vuong is None or score.vuong > VUONG_LIMIT)
        }
        best = min(eligible, key=eligible.__getitem__, default=COUNT_FAMILIES[0])
        return self.fits.fit(best), [replace(each, retained=each.law == best) for each in scores]

    def _score(self, family: CountFamily) -> Score:
        try:
            fit = self.fits.fit(family)
        except NotConvergedError:
            return Score(family, None)
        if fit.family != family:
            return Score(family, fit.family)
        against = vuong(fit, self.fits.fit(PLAIN[family])) if family in PLAIN else None
        return Score(family, family, fit.log_likelihood, fit.aic, fit.bic, against)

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
        exposure = sums_by(counts.cell, counts.exposure * counts.rows, design.cells)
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
        self.outcomes: Floats = np.array([sums_by(cell, each) for each in rows.outcomes.T])

    def fit(self, family: CostFamily, terms: Sequence[Term] | None = None) -> CostFit:
        design = design_of(self.terms if terms is None else terms, self.cells)
        return fit_costs(family, self.costs, design, np.log(fixed_at(self.offsets, self.cells)))

    def choose(self, asked: CostFamily | Literal["auto"]) -> tuple[CostFit, list[Score]]:
        """The laws have as many parameters, so the highest likelihood wins. Else the gamma."""
        first, *others = COST_FAMILIES if asked == "auto" else [asked]
        fits, failed = [self.fit(first)], []
        for family in others if fits[0].log_likelihood is not None else []:
            try:
                fits.append(self.fit(family))
            except NotConvergedError:
                failed.append(Score(family, None))
        best = max(fits, key=lambda fit: fit.log_likelihood or -np.inf)
        scores = [
            Score(fit.family, fit.family, fit.log_likelihood, *fit.criteria, retained=fit is best)
            for fit in fits
        ]
        return best, scores + failed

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
