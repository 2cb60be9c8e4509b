"""Build the triangles of a dataset."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from itertools import islice

import numpy as np
import pandas as pd

from actuarial_site.core.errors import InputError, Problem
from actuarial_site.core.messages import Message, _
from actuarial_site.maths.arrays import Floats
from reserving.methods.triangle import Triangle

from .cautions import odd_cells, odd_shape, wrong_basis
from .grid import Cells, Grid, accumulate, drop_padding
from .layout import DevelopmentAxis, Layout, lay_out
from .periods import grain_of, period_name
from .repeats import about, merge_repeats

MAX_NAMED = 5


@dataclass(frozen=True, eq=False)
class Portfolio:
    triangles: Mapping[str, Triangle]
    segmented: bool
    dated: bool
    origin_grain: int
    step: int
    """Months in an origin period, and from one development to the next."""
    notes: tuple[Message, ...]
    """About the whole file."""
    segment_notes: Mapping[str, list[Message]]
    unreadable: Mapping[str, Message] = field(default_factory=dict)
    """The segments that have no triangle, and why."""

    @cached_property
    def calendar_grain(self) -> int:
        """Months from one diagonal to the next."""
        return grain_of(min(self.origin_grain, self.step))

    def calendar_name(self, valuation: int, diagonal: int) -> str:
        """The period that ends at a valuation: "2025", or "+1" when origins are not dated."""
        if self.dated:
            return period_name(valuation - self.calendar_grain, self.calendar_grain)
        return f"{(valuation - diagonal) // self.calendar_grain:+}"


def read_portfolio(
    frame: pd.DataFrame,
    cumulative: bool = True,
    axis: DevelopmentAxis = "auto",
    blank_is_zero: bool = False,
) -> Portfolio:
    layout = lay_out(frame, axis)
    cells, repeats = merge_repeats(layout, cumulative)
    columns = [cells[name].to_numpy() for name in Cells._fields]
    triangles, notes, problems = {}, {}, {}
    for key, rows in sorted(cells.groupby("segment").indices.items()):
        segment, own = str(key), Cells(*(column[rows] for column in columns))
        try:
            triangles[segment], notes[segment] = _segment(own, layout, cumulative, blank_is_zero)
        except InputError as error:
            problems[segment] = error.problems[0].message
    if not triangles:
        raise refusal_of_all(problems, layout.segmented)
    return Portfolio(
        triangles=triangles,
        segmented=layout.segmented,
        dated=layout.dated,
        origin_grain=layout.origin_grain,
        step=layout.step,
        notes=(*layout.notes, *repeats, *_uneven_diagonals(triangles)),
        segment_notes=notes,
        unreadable=problems,
    )


def refusal_of_all(reasons: Mapping[str, Message], segmented: bool) -> InputError:
    """A bad segment is only left out, unless no other is left."""
    return InputError.of(
        Problem(about(segment, reason, segmented))
        for segment, reason in islice(reasons.items(), MAX_NAMED)
    )


def _segment(
    cells: Cells, layout: Layout, cumulative: bool, blank_is_zero: bool
) -> tuple[Triangle, list[Message]]:
    if np.isnan(cells.value).all():
        raise InputError("empty_segment", _("Every value is empty. Fill in or remove its rows."))
    grid, notes = drop_padding(Grid.of(cells, layout), cumulative)
    values = grid.values
    notes += wrong_basis(values, cumulative)
    if not cumulative:
        values, filled = accumulate(grid, blank_is_zero)
        _refuse_unknown_increments(grid, values)
        notes += filled
    triangle = grid.triangle(values)
    _refuse_unlinked(triangle)
    notes += _empty_origins(cells, grid)
    notes += odd_shape(triangle, layout.origin_grain, layout.step)
    return triangle, [*notes, *odd_cells(triangle)]


def _refuse_unknown_increments(grid: Grid, cumulative: Floats) -> None:
    blocking = grid.blank & (grid.known & np.isnan(cumulative)).any(axis=1, keepdims=True)
    if blocking.any():
        raise InputError(
            "unknown_increment",
            _(
                "The increment of origin {origin}, development {development} is empty, so the "
                "later ones cannot be added up. Fill it in or, if nothing was paid, turn on "
                '"Empty increments are zero" (empty_increments_are_zero).'
            ),
            **grid.first_of(blocking),
        )


def _refuse_unlinked(triangle: Triangle) -> None:
    """A factor of 1 can stand in for an isolated step, but not for much of the pattern."""
    unlinked = np.flatnonzero(~triangle.pairs.any(axis=0))
    if len(unlinked) >= max(2, triangle.pairs.shape[1] / 3):
        raise InputError(
            "unlinked_developments",
            _(
                "No origin has a value at both development {before} and development {after}, and "
                "{count} steps are like this. Give all origins at the same ages, with their "
                "history, and without a part-period diagonal."
            ),
            before=triangle.developments[unlinked[0]],
            after=triangle.developments[unlinked[0] + 1],
            count=len(unlinked),
        )


def _empty_origins(cells: Cells, grid: Grid) -> Iterator[Message]:
    """Empty origins at either end of the axis leave no gap to notice."""
    outer = cells.start[(cells.start < grid.starts[0]) | (cells.start > grid.starts[-1])]
    if len(outer):
        outer = np.unique(outer)
        yield Message(
            "empty_origins",
            _("{count} origin(s) have only empty cells, such as {origin}: none is reserved."),
            count=len(outer),
            origin=grid.layout.origin_names[outer[-1]],
        )


def _uneven_diagonals(triangles: Mapping[str, Triangle]) -> Iterator[Message]:
    latest = max(triangle.diagonal for triangle in triangles.values())
    earlier = [name for name, triangle in triangles.items() if triangle.diagonal < latest]
    if earlier:
        yield Message(
            "segments_valued_apart",
            _(
                "{count} segment(s) end on an earlier diagonal than the others, such as "
                "{segments}. Each is projected from its own. If it has had no movement since, add "
                "its cells on the latest diagonal."
            ),
            count=len(earlier),
            segments=", ".join(islice(earlier, MAX_NAMED)),
        )
