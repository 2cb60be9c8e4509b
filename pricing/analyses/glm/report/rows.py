"""The rows of the result's tables, gathered one category at a time."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from actuarial_site.core.messages import Message, Text
from actuarial_site.core.results import Table, TableColumn, Unit


class Sheets:
    """A category's fits are as large as the data, so they are summed up here and let go."""

    def __init__(self) -> None:
        self.rows: dict[str, list[dict[str, Any]]] = defaultdict(list)
        self.sentences: dict[str, dict[str, Text]] = defaultdict(dict)

    def add(self, table: str, /, **cells: Any) -> None:
        """A `Message` is stored as its English text, and shown in the reader's language."""
        for name, cell in cells.items():
            if isinstance(cell, Message):
                cells[name] = str(cell)
                self.sentences[f"{table}.{name}"][str(cell)] = cell
        self.rows[table].append(cells)

    def extend(self, table: str, frame: pd.DataFrame, /, **cells: Any) -> None:
        names = [str(name) for name in frame.columns]
        rows = frame.itertuples(index=False, name=None)
        self.rows[table] += [cells | dict(zip(names, row, strict=True)) for row in rows]

    def frame(self, table: str) -> pd.DataFrame:
        return pd.DataFrame(self.rows[table])

    def table(
        self, name: str, label: Text, columns: Sequence[TableColumn], row_level: bool = False
    ) -> dict[str, Table]:
        """Nothing if it has no row."""
        if not self.rows[name]:
            return {}
        worded = [
            replace(each, levels={**each.levels, **self.sentences[f"{name}.{each.name}"]})
            for each in columns
        ]
        frame = self.frame(name).reindex(columns=[each.name for each in columns])
        return {name: Table(label, worded, frame, row_level=row_level)}


def number(name: str, label: Text, unit: Unit = Unit.NUMBER) -> TableColumn:
    return TableColumn(name, label, unit)


def quotient(top: Any, bottom: Any) -> Any:
    """NaN where the divisor is not positive."""
    return top / np.where(bottom > 0, bottom, np.nan)
