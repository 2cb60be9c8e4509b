"""London Chain and London Pivot: each step is a straight line that need not go through zero."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from actuarial_site.core.messages import _, phrase
from actuarial_site.maths.arrays import Floats

from .chain_ladder import ChainLadder, future_increments
from .estimate import Estimate, NotApplicable
from .triangle import Triangle, ratio, without_residue

FEWEST_POINTS = 3
DIRECTIONS = np.tan(np.linspace(-np.pi / 2, np.pi / 2, 103)[1:-1])
ZOOM = np.linspace(0, 1, 41)
ZOOMS = 7
MINIMA_REFINED = 8
FURTHEST = 1e4


@dataclass(frozen=True, eq=False)
class Moments:
    """For each step, of the starting value x and of the increment d, about their means."""

    count: Floats
    mean_x: Floats
    mean_d: Floats
    xx: Floats
    xd: Floats

    @classmethod
    def of(cls, ladder: ChainLadder) -> Self:
        used, triangle = ladder.used, ladder.triangle
        x = np.where(used, triangle.cumulative[:, :-1], 0)
        d = np.where(used, triangle.increments[:, 1:], 0)
        count = used.sum(axis=0)
        mean_x, mean_d = ratio(x.sum(axis=0), count, 0), ratio(d.sum(axis=0), count, 0)
        spread = without_residue(np.where(used, x - mean_x, 0), np.abs(x))
        return cls(count, mean_x, mean_d, (spread**2).sum(axis=0), (spread * d).sum(axis=0))

    def about_pivot(self, pivot: Floats | float) -> tuple[Floats, Floats]:
        """Σd·(x + p) and Σ(x + p)²."""
        centre = self.mean_x + pivot
        return self.xd + self.count * self.mean_d * centre, self.xx + self.count * centre**2

    def explained(self, pivots: Floats) -> Floats:
        """What each pivot takes off the sum of squares. A lone point is always fitted exactly."""
        products, squares = self.about_pivot(pivots[:, None])
        return ratio(products**2, squares, 0) @ (self.count > 1)


def london_chain(ladder: ChainLadder) -> Estimate:
    """C(j+1) = a(j)·C(j) + b(j); the chain ladder's factor under three points, or if all align."""
    moments = Moments.of(ladder)
    fitted = (moments.count >= FEWEST_POINTS) & (moments.xx > 0)
    growth = ratio(moments.xd, moments.xx, 0)
    return _projected(
        ladder.triangle,
        np.where(fitted, growth, ladder.factors - 1),
        np.where(fitted, moments.mean_d - growth * moments.mean_x, 0),
    )


def london_pivot(ladder: ChainLadder) -> Estimate:
    """C(j+1) + p = a(j)·(C(j) + p), by unweighted least squares over all pairs."""
    moments = Moments.of(ladder)
    pivot = best_pivot(moments)
    products, squares = moments.about_pivot(pivot)
    triangle = ladder.triangle
    # A line through two points that nearly coincide says nothing far away from them.
    away = np.where(triangle.future[:, 1:], ladder.completed[:, :-1] + pivot, 0)
    if (wild := (away**2 > FURTHEST**2 * squares) & (products != 0)).any():
        template = _(
            "The pivot falls on the known values of development {development}, so no line can be "
            "drawn from it to origin {origin}."
        )
        raise NotApplicable(phrase(template, **triangle.first_cell(wild)))
    growth = ratio(products, squares, 0)
    return _projected(triangle, growth, growth * pivot)


def best_pivot(moments: Moments) -> float:
    """The global minimum, or 0 if no pivot does better.

    A step's sum of squares is a sine wave in arctan((mean + p) / deviation), so a grid that is
    even in that angle, for every step, passes near each local minimum.
    """
    steps = np.flatnonzero(moments.count > 1)
    if not len(steps):
        return 0.0
    centres = -moments.mean_x[steps, None]
    deviations = np.sqrt(moments.xx[steps] / moments.count[steps])[:, None]
    far = (np.abs(centres) + deviations).max() * np.logspace(-3, 6, 91)
    thinned = DIRECTIONS[:: 1 + len(steps) // 100]
    grid = np.unique(np.concatenate([(centres + deviations * thinned).ravel(), far, -far]))
    scores = moments.explained(grid)
    padded = np.pad(scores, 1, constant_values=-np.inf)
    peaks = np.flatnonzero((scores >= padded[:-2]) & (scores >= padded[2:]))
    highest = peaks[np.argsort(-scores[peaks])[:MINIMA_REFINED]]
    pivots = np.array([0.0, *(_refined(moments, grid, peak) for peak in highest)])
    scores = moments.explained(pivots)
    return float(pivots[scores.argmax()]) if scores.max() > scores[0] * (1 + 1e-12) else 0.0


def _refined(moments: Moments, grid: Floats, best: int) -> float:
    for _zoom in range(ZOOMS):
        low, high = grid[max(best - 1, 0)], grid[min(best + 1, len(grid) - 1)]
        grid = low + (high - low) * ZOOM
        best = int(moments.explained(grid).argmax())
    return float(grid[best])


def _projected(triangle: Triangle, growth: Floats, intercepts: Floats) -> Estimate:
    completed = triangle.cumulative.copy()
    for step, ahead in enumerate(triangle.future.T[1:]):
        before = completed[ahead, step]
        completed[ahead, step + 1] = before + growth[step] * before + intercepts[step]
    increments = future_increments(triangle, completed)
    return Estimate(increments.sum(axis=1), increments=increments)
