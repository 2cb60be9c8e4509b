"""Simulated reserves: a summary for each segment, and one sum over all of them."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from actuarial_site.maths.arrays import Floats
from reserving.methods.distribution import Distribution
from reserving.methods.estimate import Estimate

LEVELS = (0.025, 0.25, 0.5, 0.75, 0.9, 0.95, 0.975, 0.995)


@dataclass(frozen=True, eq=False)
class Simulated:
    own: Distribution
    scaled: Distribution
    """To the selected reserve."""


class Totals:
    """Segments are simulated independently, and added up simulation by simulation."""

    def __init__(self, confidence: float) -> None:
        self.levels = np.unique([*LEVELS, confidence])
        self.own: dict[str, Floats] = {}
        self.scaled: dict[str, Floats] = {}

    def add(self, estimates: Mapping[str, Estimate], selected: Floats) -> dict[str, Simulated]:
        summaries = {}
        for method, estimate in estimates.items():
            if (own := estimate.simulated) is None:
                continue
            scaled = estimate.scaled_to(selected).simulated
            assert scaled is not None
            summaries[method] = self._summary(own, scaled)
            for sums, values in ((self.own, own), (self.scaled, scaled)):
                sums[method] = sums[method] + values if method in sums else values
        return summaries

    def overall(self, method: str) -> Simulated:
        return self._summary(self.own[method], self.scaled[method])

    def covered_by(self, method: str, booked: float) -> float:
        """The share of the scaled simulations that a reserve is enough for."""
        return float((self.scaled[method] <= booked + 1e-12 * abs(booked)).mean())

    def _summary(self, own: Floats, scaled: Floats) -> Simulated:
        return Simulated(Distribution.of(own, self.levels), Distribution.of(scaled, self.levels))
