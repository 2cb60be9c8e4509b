"""A cumulative run-off triangle, of any shape."""

from dataclasses import dataclass
from functools import cached_property
from itertools import compress
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from actuarial_site.maths.arrays import Flags, Floats, Integers


def without_residue(sums: Floats, magnitudes: Floats) -> Floats:
    """0.1 + 0.2 − 0.3 must be zero: as a denominator, its residue would give a vast factor."""
    return np.where(np.abs(sums) <= 1e-13 * magnitudes, 0.0, sums)


def ratio(above: ArrayLike, below: ArrayLike, otherwise: float = np.nan) -> Floats:
    """The quotient where the denominator is positive."""
    quotient = np.empty(np.broadcast(above, below).shape)
    quotient.fill(otherwise)
    return np.divide(above, below, out=quotient, where=np.greater(below, 0))


@dataclass(frozen=True, eq=False)
class Triangle:
    """Origins down, developments across. Every row and every column has a known cell."""

    cumulative: Floats
    """NaN is missing before an origin's last known cell, and future after it. Zero is a value."""
    origins: tuple[str, ...]
    developments: tuple[str, ...]
    starts: Integers
    """The first month of each origin."""
    ages: Integers
    """Months from the start of an origin to each of its valuations."""

    @cached_property
    def known(self) -> Flags:
        return ~np.isnan(self.cumulative)

    @cached_property
    def latest_index(self) -> Integers:
        return len(self.ages) - 1 - self.known[:, ::-1].argmax(axis=1)

    @cached_property
    def latest(self) -> Floats:
        return self.cumulative[np.arange(len(self.origins)), self.latest_index]

    @cached_property
    def future(self) -> Flags:
        return np.arange(len(self.ages)) > self.latest_index[:, None]

    @cached_property
    def pairs(self) -> Flags:
        """For each origin and step, whether the cells at both ends are known."""
        return self.known[:, :-1] & self.known[:, 1:]

    @cached_property
    def link_ratios(self) -> Floats:
        """C(i, j+1) / C(i, j), and NaN where a cell is unknown or the first is zero."""
        before = self.cumulative[:, :-1]
        return self.cumulative[:, 1:] / np.where(before == 0, np.nan, before)

    @cached_property
    def increments(self) -> Floats:
        """NaN where the cell, or the one before it, is unknown."""
        increments = self.cumulative.copy()
        increments[:, 1:] -= self.cumulative[:, :-1]
        return without_residue(increments, np.abs(self.cumulative))

    @cached_property
    def valuations(self) -> Integers:
        return self.starts[:, None] + self.ages

    @cached_property
    def diagonal(self) -> int:
        """The latest valuation."""
        return int(self.valuations[self.known].max())

    def restricted(self, cells: Flags) -> Self:
        """Only these cells, without the origins and developments that they leave empty."""
        cells = cells & self.known
        rows, columns = cells.any(axis=1), cells.any(axis=0)
        return type(self)(
            np.where(cells, self.cumulative, np.nan)[rows][:, columns],
            tuple(compress(self.origins, rows.flat)),
            tuple(compress(self.developments, columns.flat)),
            self.starts[rows],
            self.ages[columns],
        )

    def first_cell(self, cells: Flags) -> dict[str, str]:
        """The `origin` and `development` of the first of some cells, for a message."""
        row, column = divmod(int(cells.argmax()), cells.shape[1])
        return {"origin": self.origins[row], "development": self.developments[column]}
