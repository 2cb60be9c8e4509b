"""What is kept of a simulated reserve."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from actuarial_site.maths.arrays import Floats

BINS = 40
DRAWN = (0.0005, 0.9995)


@dataclass(frozen=True, eq=False)
class Distribution:
    levels: Floats
    value_at_risk: Floats
    """The quantile of the reserve itself at each level."""
    tail_value_at_risk: Floats
    """The mean of the worst simulations, 1 − level of them."""
    centres: Floats
    shares: Floats
    """Of the simulations, in each bar of a histogram that leaves out the extremes."""

    @classmethod
    def of(cls, simulated: Floats, levels: Floats) -> Self:
        ordered, count = np.sort(simulated), len(simulated)

        def ranks(shares: Floats) -> np.ndarray:
            return np.ceil(np.round(shares * count, 6)).astype(int).clip(1, count)

        tails = [ordered[min(rank, count - 1) :].mean() for rank in ranks(levels)]
        low, high = ordered[ranks(np.array(DRAWN)) - 1]
        edges = np.linspace(low, high, BINS + 1 if high > low else 2)
        below = np.searchsorted(ordered, edges)
        below[-1] = np.searchsorted(ordered, high, side="right")
        centres, shares = (edges[:-1] + edges[1:]) / 2, np.diff(below) / count
        return cls(levels, ordered[ranks(levels) - 1], np.array(tails), centres, shares)
