"""A kind is the shape of a dataset: what intake looks for in a file and hands to analyses."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from enum import StrEnum

import pandas as pd

from .messages import Message


class ColumnType(StrEnum):
    """What a column holds. The comment gives its dtype in the frame that an analysis gets."""

    TEXT = "text"  # str: a level such as a product
    IDENTIFIER = "identifier"  # str, leading zeros kept
    CODE = "code"  # str: one of the keys of `Column.codes`
    PERIOD = "period"  # str: dates as ISO, whole numbers without decimals, the rest as written
    INTEGER = "integer"  # Int64
    NUMBER = "number"  # float64
    AMOUNT = "amount"  # float64, in the study's currency
    RATE = "rate"  # float64, as a decimal
    DATE = "date"  # datetime64


@dataclass(frozen=True)
class Column:
    name: str
    label: str
    type: ColumnType
    help: str = ""
    aliases: tuple[str, ...] = ()
    """Other English and French headers. They are compared through `names.fold`."""
    required: bool = True
    """The file must have this column. An optional column that it lacks is not in the frame."""
    allow_empty: bool = False
    """Without this, a row whose cell is empty is rejected."""
    minimum: float | None = None
    maximum: float | None = None
    codes: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    """Each stored value with its other spellings."""
    control_total: bool = False
    """Its sum is a figure that an analyst can tie to the ledger."""
    in_years: bool = False
    """Its cells may carry a unit, as in "10 ans", "10Y" or "6M", and are converted to years."""
    factor: bool = False
    """Forms offer it as a rating factor, beside the columns that the kind does not know."""


def code_label(code: str) -> str:
    """How pages show a stored code. The catalogue of translations holds each."""
    return code.replace("_", " ").capitalize()


@dataclass(frozen=True)
class Wide:
    """The kind may also come as a grid: `row` down the side, `across` in the header."""

    row: str
    across: str
    value: str


@dataclass(frozen=True)
class Kind:
    key: str
    label: str
    description: str
    columns: tuple[Column, ...]
    template: tuple[tuple[str | float | None, ...], ...]
    """A few made-up rows, in the order of `columns`, for the file that users download."""
    one_of: tuple[tuple[str, ...], ...] = ()
    """Groups of optional columns. Every row needs a value in one column of each group."""
    empty_together: tuple[str, ...] = ()
    """Numbers that a join leaves empty together. Where none has more than 0, empty means 0."""
    keeps_other_columns: bool = False
    """Unknown columns are kept under their own header, as numbers or as text."""
    derived_factors: Mapping[str, str] = field(default_factory=dict)
    """The label of each factor that analyses work out from its columns, such as an age."""
    wide: Wide | None = None
    max_rows: int | None = None
    check: Callable[[pd.DataFrame], Iterable[Message]] | None = None
    """Looks at the whole frame, so it needs `max_rows`. Yields notes, or raises `InputError`."""

    def column(self, name: str) -> Column:
        return next(column for column in self.columns if column.name == name)
