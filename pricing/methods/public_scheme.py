"""The share of a claim that the public scheme pays, as a function of the claim's cost."""

from dataclasses import dataclass

import numpy as np

from actuarial_site.maths.arrays import Floats

MIN_CLAIMS = 30
SIGNIFICANT = 1.96
FLAT = 1e-9
MATERIAL = 0.001
"""The least move in the rate, over a standard deviation of the cost, that is worth a line."""


@dataclass(frozen=True)
class PublicRate:
    intercept: float
    slope: float = 0.0

    def of(self, cost: Floats) -> Floats:
        return np.clip(self.intercept + self.slope * cost, 0, 1)


def mean_rate(cost: Floats, public_paid: Floats) -> PublicRate:
    return PublicRate(float(public_paid.sum() / cost.sum()))


def fitted_rate(cost: Floats, public_paid: Floats) -> PublicRate:
    """The line of public_paid / cost in cost, or the mean where the data do not slope at 5%.

    Least squares are weighted by cost, so that before clipping the line gives back what the scheme
    paid. The slope's standard error is White's, as rates scatter more on small claims.
    """
    mean = mean_rate(cost, public_paid)
    centre = cost @ cost / cost.sum()
    spread = cost @ (cost - centre) ** 2
    if len(cost) < MIN_CLAIMS or spread <= FLAT * centre**2 * cost.sum():
        return mean
    slope = public_paid @ (cost - centre) / spread
    residuals = public_paid - cost * (mean.intercept + slope * (cost - centre))
    error = np.linalg.norm((cost - centre) * residuals) / spread
    if abs(slope) <= SIGNIFICANT * error or abs(slope) * np.sqrt(spread / cost.sum()) < MATERIAL:
        return mean
    return PublicRate(float(mean.intercept - slope * centre), float(slope))
