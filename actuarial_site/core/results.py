"""What an analysis returns: named figures, named tables and warnings."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from enum import StrEnum
from typing import Any

import numpy as np
import pandas as pd

from .messages import Message, Text


class Unit(StrEnum):
    """How a value is shown. Stored values are never rounded."""

    TEXT = "text"
    FLAG = "flag"  # true or false
    INDEX = "index"  # a year, an age, a seniority: whole, with no thousands separator
    COUNT = "count"  # grouped thousands; decimals only where the counts have some
    AMOUNT = "amount"  # in the study's currency, to the unit unless all are small
    PRICE = "price"  # in the study's currency, to the cent
    RATE = "rate"  # a decimal, shown as a percentage
    FACTOR = "factor"  # four decimals
    YEARS = "years"  # a duration
    NUMBER = "number"


DTYPES: dict[Unit, Any] = {Unit.TEXT: "str", Unit.FLAG: "boolean", Unit.INDEX: "Int64"}


@dataclass(frozen=True)
class Figure:
    """One number. None means that it cannot be computed, and a warning must say why."""

    value: float | None
    label: Text
    unit: Unit = Unit.AMOUNT

    def __post_init__(self) -> None:
        if self.value is not None:
            if not math.isfinite(self.value):
                raise ValueError(f"The figure {self.label} is {self.value}: use None and warn.")
            object.__setattr__(self, "value", float(self.value))


@dataclass(frozen=True)
class TableColumn:
    name: str
    label: Text
    unit: Unit = Unit.AMOUNT
    summed: bool = False
    """The page shows its sum in a total row."""
    levels: Mapping[str, Text] = field(default_factory=dict)
    """Labels of the coded values in a text column, such as method keys."""


@dataclass(frozen=True, eq=False)
class Table:
    """A flat table, in reading order. A missing cell (NaN or None) is stored as null."""

    label: Text
    columns: Sequence[TableColumn]
    frame: pd.DataFrame
    kind: str = ""
    """The dataset kind whose columns it has, if it can be the input of another run."""
    row_level: bool = False
    """Its rows are persons, policies or claims, which a viewer may not see."""

    def __post_init__(self) -> None:
        cells = {
            c.name: self.frame[c.name].astype(DTYPES.get(c.unit, "float64")) for c in self.columns
        }
        for name, each in cells.items():
            if each.dtype == "float64" and np.isinf(each.to_numpy()).any():
                raise ValueError(f"The column {name} holds an infinite value.")
        arrays = {name: each.array for name, each in cells.items()}
        object.__setattr__(self, "frame", pd.DataFrame(arrays, pd.RangeIndex(len(self.frame))))

    def column(self, name: str) -> TableColumn:
        return next(column for column in self.columns if column.name == name)


@dataclass(frozen=True)
class Result:
    figures: Mapping[str, Figure]
    tables: Mapping[str, Table]
    warnings: Sequence[Message] = ()

    def column_names(self, table: str) -> list[str]:
        """Stored tables can tell this without being loaded."""
        if hasattr(self.tables, "column_names"):
            return list(self.tables.column_names(table))
        return [column.name for column in self.tables[table].columns]
