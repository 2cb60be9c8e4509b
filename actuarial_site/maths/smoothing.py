"""Weighted Whittaker-Henderson smoothing, in one dimension or two.

The smoothed values s minimise Σ w·(y − s)² + Σ_axes λ·Σ (Δ^order s)². Polynomials of a degree below
`order` cost nothing, so the weighted total Σ w·y is kept.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from .arrays import Floats


def roughness(size: int, order: int) -> Floats:
    """D′D, where D takes the differences of that order of `size` values."""
    differences = np.diff(np.eye(size), n=order, axis=0)
    return differences.T @ differences


@dataclass(frozen=True, eq=False)
class Penalty:
    """P = down ⊗ I + I ⊗ across, on a grid read row by row. It is a band matrix."""

    down: Floats
    across: Floats

    @classmethod
    def of(cls, shape: Sequence[int], smoothing: Sequence[float], orders: Sequence[int]) -> Self:
        axes = zip(shape, smoothing, orders, strict=True)
        return cls(*(strength * roughness(size, order) for size, strength, order in axes))

    def times(self, grid: Floats) -> Floats:
        return self.down @ grid + grid @ self.across

    def eigenvalues(self) -> Floats:
        """In increasing order."""
        down, across = np.linalg.eigvalsh(self.down), np.linalg.eigvalsh(self.across)
        return np.sort(np.add.outer(down, across), axis=None)

    def factor(self, weights: Floats) -> Floats:
        """The lower Cholesky factor of W + P, as bands. Its first row is its diagonal."""
        from scipy.linalg import cholesky_banded

        bands = self._bands.copy(order="F")
        bands[0] += weights.ravel()
        return cholesky_banded(bands, overwrite_ab=True, lower=True, check_finite=False)

    @cached_property
    def _bands(self) -> Floats:
        rows, columns = len(self.down), len(self.across)
        reach_down, reach_across = (
            int(np.flatnonzero(matrix[0]).max(initial=0)) for matrix in (self.down, self.across)
        )
        bands = np.zeros((max(reach_down * columns, reach_across) + 1, rows, columns))
        for step in range(reach_down + 1):
            bands[step * columns, : rows - step] += np.diagonal(self.down, step)[:, None]
        for step in range(reach_across + 1):
            bands[step, :, : columns - step] += np.diagonal(self.across, step)
        return np.asfortranarray(bands.reshape(len(bands), -1))


def solve(factor: Floats, right: Floats) -> Floats:
    """(W + P)⁻¹·right, from `Penalty.factor`."""
    from scipy.linalg import cho_solve_banded

    return cho_solve_banded((factor, True), right, check_finite=False)


def whittaker_henderson(
    values: ArrayLike, weights: ArrayLike, smoothing: float, order: int = 2
) -> Floats:
    """Equally spaced values. `smoothing` is λ, in the unit of the weights.

    A value of weight 0 may be NaN, and is filled in. With fewer weighted values than `order`, the
    order is lowered to their number, so one value gives a constant.
    """
    column, weight = (np.asarray(each, dtype=float)[:, None] for each in (values, weights))
    return whittaker_henderson_2d(column, weight, (smoothing, smoothing), (order, order))[:, 0]


def whittaker_henderson_2d(
    values: ArrayLike,
    weights: ArrayLike,
    smoothing: tuple[float, float],
    orders: tuple[int, int] = (2, 2),
) -> Floats:
    """The same on a grid, with a λ and an order down the rows and across the columns."""
    weight = np.asarray(weights, dtype=float)
    known = np.where(weight > 0, np.asarray(values, dtype=float), 0)
    if not np.isfinite([known, weight]).all() or weight.min() < 0 or not weight.any():
        raise ValueError("Smoothing needs finite values, and weights that are positive or 0.")
    if min(smoothing) < 0 or (min(smoothing) == 0 and not weight.all()):
        raise ValueError("Smoothing must be positive to fill in values without weight.")
    penalty = Penalty.of(weight.shape, smoothing, _supported(orders, weight))
    # Constants cost nothing; taking the mean out keeps the total exact under a very large λ.
    mean = np.average(known, weights=weight)
    smooth = solve(penalty.factor(weight), (weight * (known - mean)).ravel()).reshape(weight.shape)
    return mean + smooth - np.average(smooth, weights=weight)


def _supported(orders: tuple[int, int], weight: Floats) -> tuple[int, int]:
    """The highest orders whose free polynomials the weighted cells determine."""
    rows, columns = np.nonzero(weight)
    down, across = min(orders[0], len(set(rows))), min(orders[1], len(set(columns)))
    while True:
        degrees = [down - 1, across - 1]
        free = np.polynomial.polynomial.polyvander2d(
            rows / weight.shape[0], columns / weight.shape[1], degrees
        )
        if np.linalg.matrix_rank(free) == down * across:
            return down, across
        down, across = (down - 1, across) if down > across else (down, across - 1)
