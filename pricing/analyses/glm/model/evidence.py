"""Quick quasi-likelihood fits, on which bands and factors are chosen whatever the final law."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from actuarial_site.maths.arrays import Floats, Integers
from pricing.methods.glm.newton import covariance_of
from pricing.methods.glm.sums import fit_sums
from pricing.methods.totals import sums_by

from ..choices import Side
from .sample import Sample
from .terms import Offsets, Predictor, Term, coarsened, design_of, fixed_at

MIN_DISPERSION = 1e-6


@dataclass(frozen=True, eq=False)
class Evidence:
    """Counts over exposure, or amounts over counts, net of the fixed relativities."""

    is_count: bool
    cells: np.ndarray
    weight: Floats
    total: Floats
    row_cell: Integers
    row_weight: Floats
    row_total: Floats
    row_person: Integers

    @property
    def claims(self) -> Floats:
        return self.total if self.is_count else self.weight

    def fit(self, terms: Sequence[Term]) -> tuple[Predictor, float]:
        """With its deviance, up to a constant. Both it and the covariance are at dispersion 1."""
        place, cells = coarsened(terms, {}, self.cells)
        weight, total = sums_by(place, self.weight), sums_by(place, self.total)
        found = fit_sums(design_of(terms, cells), weight, total, 1 if self.is_count else 2)
        return Predictor(terms, found.point, covariance_of(found.information)), -2 * found.value

    def dispersion(self, fitted: Predictor) -> float:
        """Pearson's for costs. For counts, Σ(actual − expected)² / Σ expected over persons, which
        allows for those who claim year after year, and which tiny exposures do not upset."""
        expected = fitted.at(self.cells)[self.row_cell] * self.row_weight
        rows, width = len(expected), len(fitted.estimates)
        if rows <= width:
            return 1.0
        if not self.is_count:
            pearson = self.row_weight @ (self.row_total / expected - 1) ** 2
            return max(float(pearson / (rows - width)), MIN_DISPERSION)
        gaps = self.row_total - expected
        squares = max((sums_by(self.row_person, gaps) ** 2).sum(), gaps @ gaps)
        return max(float(squares / expected.sum() * rows / (rows - width)), 1.0)


def evidence_of(side: Side, sample: Sample, cells: np.ndarray, offsets: Offsets) -> Evidence:
    is_count = side == "frequency"
    rows = sample.where(sample.exposed if is_count else sample.costed)
    fixed = fixed_at(offsets, cells)[rows.cell]
    weight, total = (
        (rows.exposure * fixed, rows.count) if is_count else (rows.count, rows.capped / fixed)
    )
    present = np.bincount(rows.cell, minlength=len(cells)) > 0
    cell = (present.cumsum() - 1)[rows.cell]
    sums = sums_by(cell, weight), sums_by(cell, total)
    return Evidence(
        is_count, np.asfortranarray(cells[present]), *sums, cell, weight, total, rows.person
    )
