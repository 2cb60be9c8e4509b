"""One segment's cells as an array, where zero, missing and future are told apart."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np

from actuarial_site.core.messages import Argument, Message, _
from actuarial_site.maths.arrays import Flags, Floats, Integers
from reserving.methods.triangle import Triangle, without_residue

from .layout import Layout


class Cells(NamedTuple):
    start: Integers
    age: Integers
    value: Floats


@dataclass(frozen=True, eq=False)
class Grid:
    layout: Layout
    starts: Integers
    ages: Integers
    values: Floats
    """As the file gives them, cumulative or not. NaN where it gives none."""
    blank: Flags
    """The file has a row for the cell, with an empty value."""

    @classmethod
    def of(cls, cells: Cells, layout: Layout) -> Self:
        """`cells` has a value somewhere. Origins and outer ages that have none are left out."""
        start, age, value = cells
        known = ~np.isnan(value)
        starts = np.array(sorted(set(start[known].tolist())))
        ages = np.arange(age.min(), age[known].max() + 1, layout.step)
        if not known.all():
            inside = np.isin(start, starts) & (age <= ages[-1])
            start, age, value, known = start[inside], age[inside], value[inside], known[inside]
        place = starts.searchsorted(start), ages.searchsorted(age)
        values = np.full((len(starts), len(ages)), np.nan)
        blank = np.zeros(values.shape, dtype=bool)
        values[place], blank[place] = value, ~known
        return cls(layout, starts, ages, values, blank)

    @cached_property
    def known(self) -> Flags:
        return ~np.isnan(self.values)

    @cached_property
    def valuations(self) -> Integers:
        return self.starts[:, None] + self.ages

    @cached_property
    def diagonal(self) -> int:
        return int(self.valuations[self.known].max())

    def first_of(self, cells: Flags) -> dict[str, Argument]:
        """The arguments of a message about some cells: their number, and the first one."""
        row, column = divmod(int(cells.argmax()), cells.shape[1])
        return {
            "count": int(cells.sum()),
            "origin": self.layout.origin_names[self.starts[row]],
            "development": self.layout.age_names[self.ages[column]],
        }

    def triangle(self, cumulative: Floats) -> Triangle:
        """Origins and ages with no cumulative value are left out."""
        origins = tuple(map(self.layout.origin_names.__getitem__, self.starts.tolist()))
        developments = tuple(map(self.layout.age_names.__getitem__, self.ages.tolist()))
        whole = Triangle(cumulative, origins, developments, self.starts, self.ages)
        filled = whole.known.any(axis=0).all() and whole.known.any(axis=1).all()
        return whole if filled else whole.restricted(whole.known)


def drop_padding(grid: Grid, cumulative: bool) -> tuple[Grid, list[Message]]:
    """Future cells that were filled with zeros, or with the latest cumulative value, are emptied.

    They lie past the last movement. Cumulative values that all fall to zero there are never real.
    Other idle cells may be, in a portfolio in run-off: they are future only if they run out to the
    grid's corner, and only past the newest origin's first cell.
    """
    values, known, valuations = grid.values, grid.known, grid.valuations
    fills_corner = bool(known[-1, -1]) and len(grid.starts) > 1
    idle = values == 0
    if cumulative and fills_corner:
        idle[:, 1:] |= values[:, 1:] == values[:, :-1]
    moved = valuations[known & ~idle]
    if not len(moved) or not (still := known & (valuations > moved.max())).any():
        return grid, []
    collapses = (still & (values == 0))[:, 1:] & (np.abs(values[:, :-1]) > 0)
    if cumulative and collapses.any():
        future = still
    else:
        newest = valuations[-1, known.any(axis=0).argmax()]
        future = still & (valuations > newest) & fills_corner

    notes = []
    if future.any():
        template = _(
            "{count} cell(s) past the latest diagonal hold a zero or repeat the value before, such "
            "as origin {origin}, development {development}. They are read as future cells."
        )
        notes.append(Message("future_cells_emptied", template, **grid.first_of(future)))
    if (still & ~future).any():
        template = _(
            "Nothing moves on the latest diagonal, in {count} cell(s) such as origin {origin}, "
            "development {development}. They are read as observed: if they are still to come, "
            "empty them, or the reserve is too low."
        )
        notes.append(Message("idle_diagonal", template, **grid.first_of(still & ~future)))
    return replace(grid, values=np.where(future, np.nan, values)), notes


def accumulate(grid: Grid, blank_is_zero: bool) -> tuple[Floats, list[Message]]:
    """Sum increments along each origin. Up to the diagonal, a cell with no row is zero."""
    due = grid.valuations <= grid.diagonal
    absent = due & ~grid.known & (blank_is_zero | ~grid.blank)
    increments = np.where(absent, 0, grid.values)
    cumulative = without_residue(increments.cumsum(axis=1), np.abs(increments).cumsum(axis=1))
    notes = []
    if absent.any():
        template = _(
            "{count} increment(s) up to the latest diagonal are not given, such as origin "
            "{origin}, development {development}. They are read as zero: nothing was paid."
        )
        notes.append(Message("absent_increments", template, **grid.first_of(absent)))
    latest = grid.valuations == grid.diagonal
    if (absent & latest).sum() > max(1, 2 * (grid.known & latest).sum()):
        template = _(
            "Most of the latest diagonal is not given: it is set by origin {origin}, development "
            "{development}. If that period is incomplete or mistyped, remove it, or the reserve "
            "is too low."
        )
        notes.append(Message("sparse_diagonal", template, **grid.first_of(grid.known & latest)))
    unrecorded = absent & (grid.valuations < grid.valuations[grid.known].min())
    if unrecorded.any(axis=1).sum() > 1:
        template = _(
            "The payments start well after origin {origin} does. If the earlier ones were cut "
            "from the extract, the factors and the reserve are too high: add them, or remove the "
            "origins that they belong to."
        )
        notes.append(Message("truncated_history", template, **grid.first_of(unrecorded)))
    return cumulative, notes
