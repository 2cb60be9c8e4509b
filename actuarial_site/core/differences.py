"""What differs between two versions of a table."""

from dataclasses import dataclass, replace
from typing import Literal, TypeAlias

import numpy as np
import pandas as pd

from .messages import _
from .results import Table, TableColumn, Unit

View: TypeAlias = Literal["change", "after", "before"]

TOLERANCE = 1e-9
"""Relative. Two machines may round the last digits of a sum differently."""
LABELS = (Unit.TEXT, Unit.INDEX)
STATUS, RANK, SIDE = "_status", "_rank", "_side"
STATUSES = {"changed": _("Changed"), "added": _("Added"), "removed": _("Removed")}


@dataclass(frozen=True)
class Differences:
    table: Table
    keys: list[str]
    """The first columns that tell the rows apart. Rows that they cannot are paired in order."""
    before: pd.DataFrame
    after: pd.DataFrame
    status: pd.Series
    """Of each row that differs: one of `STATUSES`. The frames hold those rows alone."""

    def count(self, status: str) -> int:
        return int(self.status.eq(status).sum())

    def as_table(self, view: View) -> Table:
        """In the view of the change, a row that is added or removed counts in full in the sums."""
        frame = (self.before if view == "before" else self.after).copy()
        columns = [each for each in self.table.columns if each.name in frame]
        for column in columns if view == "change" else ():
            old, new = self.before[column.name], self.after[column.name]
            if column.name in self.keys or column.unit in (*LABELS, Unit.FLAG):
                continue
            if column.summed:
                old = old.mask(self.status == "added", 0)
                new = new.mask(self.status == "removed", 0)
            frame[column.name] = new - old
        shown = [replace(each, summed=each.summed and view == "change") for each in columns]
        status = TableColumn(STATUS, _("Row"), Unit.TEXT, levels=STATUSES)
        return Table(self.table.label, [status, *shown], frame.assign(**{STATUS: self.status}))


def are_close(before: float | None, after: float | None) -> bool:
    if before is None or after is None:
        return before is after
    return bool(np.isclose(before, after, TOLERANCE, TOLERANCE))


def compare_tables(before: Table, after: Table) -> Differences:
    """On the columns that both have."""
    units = {each.name: each.unit for each in before.columns}
    shared = [each for each in after.columns if units.get(each.name) == each.unit]
    frames = [table.frame[[each.name for each in shared]] for table in (after, before)]
    keys = _keys(shared, frames)
    ranked = [
        frame.assign(
            **{RANK: frame.groupby(keys, dropna=False).cumcount() if keys else frame.index}
        )
        for frame in frames
    ]
    on = [*keys, RANK]
    rows = pd.concat([frame[on] for frame in ranked]).drop_duplicates()
    new, old = (rows.merge(frame, "left", on, indicator=SIDE) for frame in ranked)
    status = pd.Series(None, new.index, dtype="str")
    for column in shared:
        status[~_same(old[column.name], new[column.name])] = "changed"
    status[old[SIDE] != "both"] = "added"
    status[new[SIDE] != "both"] = "removed"
    kept = status.notna()
    return Differences(after, keys, old[kept], new[kept], status[kept])


def _keys(columns: list[TableColumn], frames: list[pd.DataFrame]) -> list[str]:
    keys: list[str] = []
    for position, column in enumerate(columns):
        if column.unit in LABELS or (position == 0 and column.unit is Unit.YEARS):
            keys.append(column.name)
            if not any(frame.duplicated(keys).any() for frame in frames):
                break
    return keys


def _same(before: pd.Series, after: pd.Series) -> pd.Series:
    if before.dtype == after.dtype == "float64":
        return pd.Series(np.isclose(before, after, TOLERANCE, TOLERANCE, True), before.index)
    return before.eq(after).fillna(False).astype(bool) | (before.isna() & after.isna())
