"""Where a table is and what each of its columns feeds."""

from dataclasses import dataclass, field
from typing import Literal

from actuarial_site.core.kinds import Column
from actuarial_site.core.messages import Message

from .outcome import Question
from .sources.table import Row

LINE_COLUMN = "__line__"

Layout = Literal["long", "wide"]


@dataclass(frozen=True)
class Field:
    """A column of the dataset."""

    column: Column
    header: str
    position: int | None
    """None for the two columns that a wide grid spreads across its header and its cells."""
    unit: str = ""
    """From a row of units below the headers."""
    other: bool = False
    """Not a column of the kind."""

    @property
    def name(self) -> str:
        return self.column.name


@dataclass
class Plan:
    header: Row
    written: dict[int, str]
    """The cleaned header of each position that has a header or some values."""
    headers: dict[int, str]
    """The same, unique and never empty."""
    body: list[Row]
    """The first rows of data."""
    data_after: int
    width: int = 0
    layout: Layout = "long"
    fields: list[Field] = field(default_factory=list)
    across: list[int] = field(default_factory=list)
    """The positions that hold the cells of a wide grid."""
    columns: dict[str, str | None] = field(default_factory=dict)
    """As in `Mapping.columns`."""
    questions: list[Question] = field(default_factory=list)
    notes: list[Message] = field(default_factory=list)
    warnings: list[Message] = field(default_factory=list)

    def values_at(self, position: int) -> list[str]:
        cells = (row.cells[position].strip() for row in self.body if position < len(row.cells))
        return [cell for cell in cells if cell]
