"""What the cells of a column reveal about the way it is written."""

from dataclasses import dataclass, field
from enum import IntEnum, auto
from typing import NamedTuple

import pyarrow as pa

from ..cells import Floats, Mask


class Clue(IntEnum):
    POINT_DECIMAL = auto()
    COMMA_DECIMAL = auto()
    POINT_GROUPS = auto()  # 1.234,5 or 1.234.567
    COMMA_GROUPS = auto()
    POINT_UNSURE = auto()  # 1.234
    COMMA_UNSURE = auto()
    SPACE_GROUPS = auto()
    PERCENT_SIGN = auto()
    NOT_A_QUANTITY = auto()  # text, 007, or more digits than a float holds
    EMPTY_WORD = auto()
    DAY_FIRST = auto()
    MONTH_FIRST = auto()
    ORDER_UNSURE = auto()  # 01/02/2020
    SLASHED = auto()  # unsure, and without the dots that only day-first countries use
    NOT_FIRST_OF_MONTH = auto()  # unsure, and not a first of the month if read month first
    ISO_SWAPPABLE = auto()  # 2020-02-01
    ISO_CERTAIN = auto()  # 2020-02-13
    SHORT_YEAR = auto()
    SERIAL = auto()
    EMPTY_AS_ZERO = auto()


class Witness(NamedTuple):
    line: int
    text: str


@dataclass
class Evidence:
    """It only grows, and is kept from one pass over the file to the next."""

    clues: dict[Clue, Witness] = field(default_factory=dict)
    currencies: dict[str, Witness] = field(default_factory=dict)
    respelt: dict[str, str] = field(default_factory=dict)
    """Levels that were read as an earlier spelling, with that spelling."""
    largest_bare: float = 0
    """The largest magnitude among rates written without a percent sign."""
    lowest_bare: float = 0


class Fault(NamedTuple):
    """Cells that cannot be read. The template takes line, header, value and `limit`."""

    cells: Mask
    code: str
    template: str
    limit: str = ""


@dataclass
class Converted:
    values: pa.Array
    """Null where the cell is empty or cannot be read."""
    empty: Mask
    faults: list[Fault]
    numbers: Floats | None = None
    """The same values with NaN for null, when the column is numeric."""
