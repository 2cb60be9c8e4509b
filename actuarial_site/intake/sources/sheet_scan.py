"""What calamine does not tell about a sheet, read from the file before calamine opens it.

calamine returns an error cell, or a formula without its result, as an empty cell, which a
triangle would take for an unknown value. It also allocates the whole rectangle of a sheet at
once, so one stray cell far away would exhaust the memory.
"""

from dataclasses import dataclass, field

from actuarial_site.core.errors import InputError
from actuarial_site.core.messages import _

from .. import limits
from ..questions import excerpt


@dataclass
class SheetScan:
    name: str
    rows: int = 0
    columns: int = 0
    errors: dict[int, dict[int, str]] = field(default_factory=dict)
    """The text of each error by row, then column, both from 0."""
    digits: dict[int, dict[int, int]] = field(default_factory=dict)
    """Likewise, the width of each number whose format pads it with zeros, as in 00123."""

    def reach(self, rows: int, columns: int) -> None:
        self.rows, self.columns = max(self.rows, rows), max(self.columns, columns)
        if self.columns > limits.MAX_COLUMNS or self.rows * self.columns > limits.MAX_SHEET_CELLS:
            raise InputError(
                "sheet_too_large",
                _(
                    'The sheet "{sheet}" reaches row {rows} and column {columns}. The limits are '
                    "{most_columns} columns and {most_cells} cells. Delete the stray cells, or "
                    "save the table as CSV."
                ),
                sheet=excerpt(self.name),
                rows=self.rows,
                columns=self.columns,
                most_columns=limits.MAX_COLUMNS,
                most_cells=limits.MAX_SHEET_CELLS,
            )

    def add_error(self, row: int, column: int, text: str) -> None:
        self.reach(row + 1, column + 1)
        self.errors.setdefault(row, {})[column] = text
