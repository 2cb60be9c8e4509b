"""What an analysis returns: named figures, named tables and warnings."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from enum import StrEnum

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
        frame = self.frame[[column.name for column in self.columns]].reset_index(drop=True)
        for column in self.columns:
            cells = frame[column.name]
            if column.unit is Unit.TEXT:
                frame[column.name] = cells.astype("str")
            elif column.unit is Unit.FLAG:
                frame[column.name] = cells.astype("boolean")
            elif column.unit is Unit.INDEX:
                frame[column.name] = cells.astype("Int64")
            else:
                frame[column.name] = cells.astype("float64")
                if frame[column.name].abs().eq(math.inf).any():
                    raise ValueError(f"The column {column.name} holds an infinite value.")
        object.__setattr__(self, "frame", frame)

    def column(self, name: str) -> TableColumn:
        return next(column for column in self.columns if column.name == name)


@dataclass(frozen=True)
class Result:
    figures: Mapping[str, Figure]
    tables: Mapping[str, Table]
    warnings: Sequence[Message] = ()
