"""The drivers of a plan under shocks, and at random."""

from dataclasses import dataclass

import numpy as np

from actuarial_site.maths.arrays import Floats

from .plan import Drivers

SHOCKED = ("frequency", "cost", "volume", "growth", "lapse", "outstanding")
RANDOM = ("growth", "lapse", "outstanding", "frequency")
"""The order of a covariance matrix. The last is repeated for each line of claims."""
FIRST_FREQUENCY = len(RANDOM) - 1


@dataclass(frozen=True, eq=False)
class Central:
    growth: float
    lapse: float
    outstanding_share: float
    frequencies: Floats
    average_costs: Floats

    @property
    def pure_premium(self) -> float:
        return float(self.frequencies @ self.average_costs)

    @property
    def random_values(self) -> Floats:
        return np.array([self.growth, self.lapse, self.outstanding_share, *self.frequencies])

    def shocked(self, shocks: Floats, years: int) -> Drivers:
        """One plan for each row of relative shocks, in the order of `SHOCKED`, in every year."""
        frequency, cost, volume, growth, lapse, outstanding = (1 + shocks).T[..., None]
        every_year = np.ones(years)
        return Drivers(
            growth=np.maximum(self.growth * growth, -1) * every_year,
            lapse=np.minimum(self.lapse * lapse, 1) * every_year,
            outstanding_share=self.outstanding_share * outstanding * every_year,
            pure_premium=self.pure_premium * frequency * cost * every_year,
            volume=volume,
        )

    def simulated(
        self, covariance: Floats, plans: int, years: int, random: np.random.Generator
    ) -> tuple[Drivers, float]:
        """Each year, central × (1 + e). Also the share of plan-years with a value out of range.

        Those are brought back to it: growth to −100%, lapses to 0 or 100%, the others to 0.
        """
        root = square_root(covariance)
        lowest, highest = np.zeros(len(root)), np.full(len(root), np.inf)
        lowest[0], highest[1] = -1, 1
        paths, outside = np.empty((len(RANDOM), plans, years)), 0
        for year in range(years):
            drawn = self.random_values * (1 + random.standard_normal((plans, len(root))) @ root)
            values = drawn.clip(lowest, highest)
            outside += int((values != drawn).any(axis=1).sum())
            paths[:FIRST_FREQUENCY, :, year] = values[:, :FIRST_FREQUENCY].T
            paths[FIRST_FREQUENCY, :, year] = values[:, FIRST_FREQUENCY:] @ self.average_costs
        return Drivers(*paths), outside / (plans * years)


def square_root(covariance: Floats) -> Floats:
    """The symmetric root, by eigenvalues. Unlike Cholesky's, it exists for a singular matrix."""
    values, vectors = np.linalg.eigh(covariance)
    values[values < 1e-12 * values.max()] = 0
    return vectors * np.sqrt(values) @ vectors.T


def scenario_covariance(scenarios: Floats, central: Floats) -> Floats:
    """The sample covariance of e = scenario / central − 1. A central value of 0 does not move."""
    ratios = np.divide(scenarios, central, out=np.ones_like(scenarios), where=central != 0)
    return np.cov(ratios - 1, rowvar=False)
