"""The files that a reading leaves in its folder."""

import csv
import math
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import ExitStack
from pathlib import Path
from types import TracebackType
from typing import Any, Self

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from actuarial_site.core.messages import Message, Translate, _
from actuarial_site.core.spreadsheets import as_text

from .cells import NATIVE, shown
from .plan import LINE_COLUMN, Plan

TYPED_FILE = "typed.parquet"
REJECTED_FILE = "rejected.csv"
SAMPLE_FILE = "sample.json"

# Unless it is named, text reaches the same dtype by way of one Python object for each cell.
_DTYPES = {pa.int64(): pd.Int64Dtype(), pa.string(): pd.StringDtype(na_value=math.nan)}


class Outputs:
    """Writes one pass over a file, replacing what an earlier pass wrote."""

    def __init__(self, folder: Path, plan: Plan, translate: Translate) -> None:
        self.folder, self.plan, self.translate = folder, plan, translate
        self.files = ExitStack()
        self.typed: pq.ParquetWriter | None = None
        self.rejected: Any = None
        self.writer_thread = self.files.enter_context(ThreadPoolExecutor(1))
        self.writing: Future[None] | None = None

    def __enter__(self) -> Self:
        for name in (TYPED_FILE, REJECTED_FILE):
            (self.folder / name).unlink(missing_ok=True)
        return self

    def __exit__(
        self,
        kind: type[BaseException] | None,
        error: BaseException | None,
        trace: TracebackType | None,
    ) -> None:
        with self.files:
            self._finish_writing()

    def _finish_writing(self) -> None:
        if self.writing:
            self.writing.result()

    def keep(self, batch: pa.RecordBatch) -> None:
        if not self.typed:
            levels = [each.name for each in batch.schema if pa.types.is_dictionary(each.type)]
            writer = pq.ParquetWriter(
                self.folder / TYPED_FILE,
                batch.schema,
                # The low bits of amounts are noise: compressing them costs more than it saves.
                compression={
                    each.name: "none" if pa.types.is_floating(each.type) else "lz4"
                    for each in batch.schema
                },
                use_dictionary=levels,
                column_encoding={LINE_COLUMN: "DELTA_BINARY_PACKED"},
                write_statistics=False,
                # Levels are to come back as plain strings, not as categories.
                store_schema=False,
            )
            self.typed = self.files.enter_context(writer)
        # One batch is compressed on another core while the next is converted.
        self._finish_writing()
        self.writing = self.writer_thread.submit(self.typed.write_batch, batch)

    def reject(self, line: int, reason: Message, cells: list[str]) -> None:
        if not self.rejected:
            path = self.folder / REJECTED_FILE
            stream = self.files.enter_context(path.open("w", encoding="utf-8-sig", newline=""))
            self.rejected = csv.writer(stream, delimiter=";")
            headers = [self.plan.headers.get(position, "") for position in range(self.plan.width)]
            own = map(self.translate, (_("line"), _("reason")))
            self.rejected.writerow([*own, *map(_for_excel, headers)])
        self.rejected.writerow(
            [line, _for_excel(reason.render(self.translate)), *map(_for_excel, cells)]
        )


def _for_excel(cell: str) -> str:
    """A cell that French Excel shows as written, and never runs as a formula."""
    text = shown(cell).replace("\0", "")
    if cell.endswith(NATIVE):
        text = text.replace(".", ",")
    return as_text(text)


def load_frame(parquet: Path) -> pd.DataFrame:
    """The typed copy of a dataset. Its index is each row's line in the uploaded file."""
    columns = {}
    with pq.ParquetFile(parquet) as file:
        # One column at a time: the whole table beside its conversion would double the memory.
        for place, name in enumerate(file.schema_arrow.names):
            columns[name] = file.reader.read_column(place).to_pandas(types_mapper=_DTYPES.get).array
            pa.default_memory_pool().release_unused()
    lines = pd.Index(columns.pop(LINE_COLUMN).to_numpy("int64"), name="line")
    return pd.DataFrame(columns, index=lines, copy=False)
