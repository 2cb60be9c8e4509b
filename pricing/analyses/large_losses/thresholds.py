"""Fit the tail above each threshold, and suggest one."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from actuarial_site.maths.arrays import Floats
from pricing.methods.extremes import Pareto, fit_pareto, hill, p_values

LEVELS = (0.5, 0.7, 0.8, 0.85, 0.9, 0.93, 0.95, 0.97, 0.98, 0.99, 0.995, 0.998, 0.999)
MAX_CANDIDATES = 8
MIN_EXCEEDANCES = 10
FEW_EXCEEDANCES = 30
DRAWS = 99
ACCEPTED = 0.10


@dataclass(frozen=True, eq=False)
class Tail:
    threshold: float
    share: float
    """Of the losses, at or below the threshold."""
    excess: Floats
    hill: float
    law: Pareto | None = None
    statistics: tuple[float, float] = (np.nan, np.nan)
    p_values: tuple[float, float] = (np.nan, np.nan)


def candidates(losses: Floats) -> list[float]:
    """The highest quantiles that leave enough losses above them, to two significant digits."""
    rounded = sorted({float(f"{each:.2g}") for each in np.quantile(losses, LEVELS)})
    enough = [each for each in rounded if (losses > each).sum() >= FEW_EXCEEDANCES]
    return enough[-MAX_CANDIDATES:] or rounded[:1]


def tail_above(losses: Floats, threshold: float, seed: int) -> Tail:
    """The losses are sorted, and one at least is above the threshold."""
    above = losses[losses > threshold]
    excess = above - threshold
    described = threshold, 1 - len(above) / len(losses), excess, hill(above, threshold)
    if len(above) < MIN_EXCEEDANCES or not (law := fit_pareto(excess)):
        return Tail(*described)
    tests = p_values(law, excess, DRAWS, np.random.default_rng(seed))
    return Tail(*described, law, law.statistics(excess), tests)


def suggest(tails: Sequence[Tail]) -> Tail | None:
    """The lowest threshold that neither test rejects, which keeps the most losses.

    If they reject them all, the one with the least Anderson-Darling statistic.
    """
    fitted = [tail for tail in tails if tail.law]
    accepted = (tail for tail in fitted if min(tail.p_values) >= ACCEPTED)
    return next(accepted, None) or min(fitted, key=lambda tail: tail.statistics[0], default=None)
