"""Exits and the stock exposed to them, by year, age and seniority."""

from dataclasses import dataclass
from statistics import NormalDist

import numpy as np

from actuarial_site.maths.arrays import Floats

Z_95 = NormalDist().inv_cdf(0.975)


def ratio(numerator: Floats, denominator: Floats) -> Floats:
    """NaN where the denominator is not positive."""
    return numerator / np.where(denominator > 0, denominator, np.nan)


@dataclass(frozen=True, eq=False)
class Experience:
    """Of one product, cause and basis. Every array has the shape (year, age, seniority)."""

    exits: Floats
    exposure: Floats
    exit_squares: Floats
    exposure_squares: Floats
    """Sums of squares over payments, and over policies. In count, they are the counts."""

    def in_years(self, years: slice) -> "Experience":
        return Experience(*(values[years] for values in vars(self).values()))

    def rates(self, yearly_mean: bool, over: tuple[int, ...] = ()) -> Floats:
        """Σ exits / Σ exposure, or the mean of yearly rates, once the axes `over` are summed."""
        exits, exposure = self.exits.sum(axis=over), self.exposure.sum(axis=over)
        if not yearly_mean:
            return ratio(exits.sum(axis=0), exposure.sum(axis=0))
        return ratio(np.nansum(ratio(exits, exposure), axis=0), (exposure > 0).sum(axis=0) * 1.0)

    def effective_size(self, yearly_mean: bool, over: tuple[int, ...]) -> Floats:
        """Kish's (Σ r)² / Σ r²: the number of equal policies that would be as informative."""
        exposure, squares = self.exposure.sum(axis=over), self.exposure_squares.sum(axis=over)
        if not yearly_mean:
            return ratio(exposure.sum(axis=0) ** 2, squares.sum(axis=0))
        years = (exposure > 0).sum(axis=0)
        return ratio(years**2.0, np.nansum(ratio(squares, exposure**2), axis=0))

    @property
    def unit(self) -> float:
        """Σ x² / Σ x over payments. In this unit, amounts vary as much as counts do."""
        total = self.exits.sum()
        return float(self.exit_squares.sum() / total) if total > 0 else 1


def wilson_interval(rates: Floats, sizes: Floats) -> tuple[Floats, Floats]:
    """At 95%. Unlike the normal interval, it has a width where no exit was seen."""
    p, k = rates.clip(0, 1), Z_95**2 / np.where(sizes > 0, sizes, np.nan)
    spread = np.sqrt(k * p * (1 - p) + k**2 / 4)
    return ((p + k / 2 - spread) / (1 + k)).clip(0, p), ((p + k / 2 + spread) / (1 + k)).clip(p, 1)
