import io
from dataclasses import dataclass, replace
from itertools import count
from pathlib import Path

import openpyxl
import pytest

from actuarial_site import intake
from actuarial_site.core import registry
from actuarial_site.core.kinds import Column, ColumnType, Kind
from actuarial_site.intake.sources import text


@dataclass
class Outcome:
    reading: intake.Reading
    kind: Kind
    folder: Path

    @property
    def frame(self):
        assert self.reading.state == "ready", self.messages
        return intake.load_frame(self.folder / intake.TYPED_FILE)

    def __getitem__(self, name):
        """A column as a list, with dates as ISO text and None for what is empty."""
        column = self.frame[name]
        if column.dtype.kind == "M":
            column = column.dt.strftime("%Y-%m-%d")
        return column.astype(object).where(column.notna(), None).tolist()

    @property
    def messages(self):
        return "\n".join(str(question.message) for question in self.reading.questions)

    @property
    def asked(self):
        """The state, then the code and the setting of the first question."""
        first = self.reading.questions[0]
        return self.reading.state, first.message.code, first.setting

    @property
    def rejected(self):
        return {row.line: row.reason.code for row in self.reading.report.first_rejected}

    @property
    def notes(self):
        return [message.code for message in self.reading.report.notes]

    @property
    def warnings(self):
        return [message.code for message in self.reading.report.warnings]

    def preview(self, **settings):
        sample = (self.folder / intake.SAMPLE_FILE).read_bytes()
        return intake.preview(sample, self.kind, intake.Mapping(**settings))


@pytest.fixture(scope="session")
def read(tmp_path_factory):
    """Reads text, bytes or a path. A kind named by its key goes without its field's own check."""
    root, numbers = tmp_path_factory.mktemp("intake"), count()

    def read(content, kind, *, remembered=None, **settings):
        folder = root / str(next(numbers))
        folder.mkdir()
        if not isinstance(content, Path):
            (folder / "upload").write_bytes(
                content.encode() if isinstance(content, str) else content
            )
            content = folder / "upload"
        if isinstance(kind, str):
            kind = replace(registry.kind(kind), check=None)
        mapping = intake.Mapping(**settings) if settings else None
        reading = intake.read(content, kind, folder, mapping, remembered=remembered)
        assert intake.Reading.model_validate_json(reading.model_dump_json()) == reading
        return Outcome(reading, kind, folder)

    return read


@pytest.fixture(scope="session")
def read_cells(read):
    """Reads cells as the column x, of the given type, in a file that offers no other hint."""

    def read_cells(type, *cells, separator="\t", name="x", **settings):
        columns = (
            Column("key", "Key", ColumnType.IDENTIFIER),
            Column(name, "X", ColumnType(type), allow_empty=True),
        )
        lines = [f"key{separator}{name}", *(f'k{separator}"{cell}"' for cell in cells)]
        return read("\n".join(lines), Kind("cells", "Cells", "", columns, ()), **settings)

    return read_cells


@pytest.fixture(scope="session")
def xlsx():
    def xlsx(**sheets):
        book = openpyxl.Workbook()
        book.remove(book.active)
        for name, rows in sheets.items():
            sheet = book.create_sheet(name)
            for row in rows:
                sheet.append(row)
        book.save(stream := io.BytesIO())
        return stream.getvalue()

    return xlsx


@pytest.fixture
def small_blocks(monkeypatch):
    """Makes a file of a few hundred rows stream in many blocks."""
    monkeypatch.setattr(text, "CHUNK_BYTES", 512)
