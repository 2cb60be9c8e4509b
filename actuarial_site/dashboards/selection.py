"""The rows of a result that a block draws, and their arrangement as a grid."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import chain
from typing import Any

import pandas as pd

from actuarial_site.core import dashboard as spec
from actuarial_site.core.names import fold
from actuarial_site.core.results import Result, Table, TableColumn, Unit

COLUMN_FIELDS = [
    "x",
    "y",
    "by",
    "row",
    "across",
    "value",
    "values",
    "factors",
    "weight",
    "step",
    "total",
    "projected",
    "error",
    "points",
    "behind",
    "lines",
    "label",
    "heat",
    "strong",
    "depth",
]


@dataclass(frozen=True)
class Slice:
    table: Table
    frame: pd.DataFrame
    fixed: Sequence[str]
    """The columns on which the rows were filtered."""

    def column(self, name: str) -> TableColumn:
        return self.table.column(name)

    def sort_key(self, cells: pd.Series) -> pd.Series:
        """Labels sort as their reader expects: 2 before 10, bands in order, "É" beside "E"."""
        column = self.column(str(cells.name))
        if column.unit is not Unit.TEXT:
            return cells
        if (numbers := pd.to_numeric(cells, errors="coerce")).notna().all():
            return numbers
        levels = self.levels(column.name)
        ranked = levels if column.levels else sorted(levels, key=fold)
        return cells.map({level: rank for rank, level in enumerate(ranked)})

    def levels(self, name: str) -> list[Any]:
        return ordered_levels(self.frame[name], self.column(name).levels)


def edits_of(block: spec.Block) -> Sequence[spec.Edit]:
    if isinstance(block, spec.Matrix) and block.edit:
        return [block.edit]
    return block.edits if isinstance(block, spec.Rows) else []


def _named_columns(block: spec.TableBlock) -> Iterator[str]:
    yield from block.where
    yield from chain.from_iterable(getattr(block, "bands", ()))
    for edit in edits_of(block):
        yield from (edit.column, *edit.keys)
    for field in COLUMN_FIELDS:
        named = getattr(block, field, "")
        yield from filter(None, [named] if isinstance(named, str) else named)


def can_draw(block: spec.Block, result: Result) -> bool:
    """False for a block that was added after this run was computed."""
    if isinstance(block, spec.Figures):
        return any(key in result.figures for key in block.keys)
    if not isinstance(block, spec.TableBlock) or block.table not in result.tables:
        return False
    return set(_named_columns(block)) <= set(result.column_names(block.table))


def select(table: Table, conditions: Mapping[str, Any]) -> Slice:
    frame = table.frame
    fixed = [name for name in conditions if name in frame]
    for name in fixed:
        frame = frame[frame[name].eq(conditions[name]).fillna(False)]
    return Slice(table, frame, fixed)


def levels_of(selector: spec.Selector, result: Result) -> list[Any]:
    if selector.table not in result.tables:
        return []
    frame = result.tables[selector.table].frame
    return frame[selector.column].dropna().unique().tolist() if selector.column in frame else []


def ordered_levels(cells: pd.Series, declared: Iterable[str] = ()) -> list[Any]:
    """Numbers in their order; text in the declared order, then in order of first appearance."""
    levels = cells.dropna().unique().tolist()
    if pd.api.types.is_numeric_dtype(cells):
        return sorted(levels)
    places = {level: place for place, level in enumerate(declared)}
    return sorted(levels, key=lambda level: places.get(level, len(places)))


def spread(frame: pd.DataFrame, row: str, across: str, value: str) -> pd.DataFrame:
    """Raises if a cell has two values: a grid that kept one of them would mislead."""
    grid = frame.pivot(index=row, columns=across, values=value)
    return grid.reindex(index=ordered_levels(frame[row]), columns=ordered_levels(frame[across]))
