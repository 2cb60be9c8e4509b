"""What intake tells its callers. Everything here is stored as JSON."""

from typing import Annotated, Literal

from pydantic import BaseModel, PlainSerializer, PlainValidator

from actuarial_site.core.kinds import ColumnType
from actuarial_site.core.messages import Message, dump_text, load_text

from .mapping import ColumnFormat, Mapping

StoredMessage = Annotated[Message, PlainValidator(load_text), PlainSerializer(dump_text)]


class Question(BaseModel):
    """Something that only the user can settle."""

    message: StoredMessage
    setting: str = ""
    """The path in `Mapping` that answers it, such as `columns.origin`, `formats.rate.percent`."""


class Survey(BaseModel):
    """What was found in the file: enough to fill in the mapping page."""

    format: str = ""
    """text, xlsx, xls, ods, sas7bdat or parquet."""
    sheets: list[str] = []
    headers: list[str] = []
    """Made unique, and never empty."""
    signature: str = ""
    """The same for files with the same headers: the key of a remembered mapping."""
    mapping: Mapping = Mapping()
    """The settings in effect, given or detected. One that is still in question is None."""
    remembered: bool = False
    """A remembered mapping was applied."""
    spellings: dict[str, list[str]] = {}
    """The distinct values seen in each coded column, whether or not they are understood."""


class ColumnProfile(BaseModel):
    name: str
    header: str
    type: ColumnType
    format: ColumnFormat = ColumnFormat()
    filled: int
    empty: int
    minimum: float | str | None = None
    maximum: float | str | None = None
    mean: float | None = None
    levels: dict[str, int] | None = None
    """Rows by level for text, codes, periods and integers. None when there are too many."""


class ControlTotal(BaseModel):
    column: str
    kept: float
    rejected: float = 0
    """Over the rejected rows where this column could be read."""
    stated: float | None = None
    """What the file's own total row says."""


class RejectedRow(BaseModel):
    line: int
    reason: StoredMessage


class Report(BaseModel):
    """rows_read = rows_kept + rows_rejected. A wide file counts its cells as rows."""

    rows_read: int
    rows_kept: int
    rows_rejected: int
    first_rejected: list[RejectedRow] = []
    totals: list[ControlTotal] = []
    columns: list[ColumnProfile] = []
    notes: list[StoredMessage] = []
    """What was done in the normal course: title, empty and total rows skipped, and the like."""
    warnings: list[StoredMessage] = []
    """What could change a result. Every run on the dataset repeats them."""


class Reading(BaseModel):
    state: Literal["ready", "needs_mapping", "refused"]
    questions: list[Question] = []
    """Why it is not ready. Rejected rows that are not accepted yet ask a question too."""
    survey: Survey = Survey()
    report: Report | None = None


class PreviewRow(BaseModel):
    line: int
    cells: list[str | float | int | None]
    reason: StoredMessage | None = None
    """Why the row would be rejected."""


class Preview(BaseModel):
    """The top of a file, before and after a mapping."""

    questions: list[Question] = []
    survey: Survey = Survey()
    raw: list[PreviewRow] = []
    """The first lines as they stand in the file, titles and headers included."""
    columns: dict[str, ColumnType] = {}
    typed: list[PreviewRow] = []
    """The first rows under `columns`, with dates as ISO text."""
