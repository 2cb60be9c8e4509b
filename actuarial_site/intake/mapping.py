"""How a file is to be read. Whatever a mapping leaves out is detected from the file."""

from typing import Literal

from pydantic import BaseModel, ConfigDict, Field

Decimal = Literal[".", ","]
DateOrder = Literal["day_first", "month_first"]


class ColumnFormat(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid")

    decimal: Decimal | None = None
    date_order: DateOrder | None = None
    percent: bool | None = None
    """True when a bare 2.5 means 2.5%."""


class Mapping(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid")

    sheet: str | None = None
    """The sheet of a workbook, or the member of a zip archive."""
    encoding: Literal["utf-8", "utf-16", "cp1252", "cp1256", "cp850", "mac_roman"] | None = None
    separator: Literal[",", ";", "\t", "|", " "] | None = None
    header_row: int | None = Field(default=None, ge=1)
    """The line, or the sheet's row, that holds the headers."""
    layout: Literal["long", "wide"] | None = None
    decimal: Decimal | None = None
    date_order: DateOrder | None = None
    columns: dict[str, str | None] = {}
    """The header that feeds each column of the kind. None leaves an optional column out."""
    formats: dict[str, ColumnFormat] = {}
    """Overrides of the file-wide formats, by the column's name in the dataset."""
    codes: dict[str, dict[str, str]] = {}
    """For each coded column, the stored value of each spelling found in the file."""
    accept_rejected_rows: bool = False
    """Go on without the rows that cannot be read. It is never remembered for another file."""
