"""Parquet and SAS files. Their column names count as line 1, as in a CSV export."""

from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from ..cells import NATIVE
from .table import BLOCK_CELLS, HEAD_ROWS, Block, GridPart, Row, check_width, damaged

# Each call to the SAS reader walks the file from its start, so calls must be few.
SAS_CELLS_PER_CALL = 4_000_000

_ACCIDENTS = (ValueError, TypeError, AttributeError, LookupError, OverflowError)

Batches = Callable[[int], Iterator[list[pa.Array]]]


def open_parquet(path: Path, name: str) -> GridPart:
    def batches(rows: int) -> Iterator[list[pa.Array]]:
        try:
            with pq.ParquetFile(path, pre_buffer=False, buffer_size=1024**2) as file:
                for batch in file.iter_batches(rows, use_threads=False):
                    batch.validate(full=True)
                    yield [_as_text(column) for column in batch.columns]
        except (pa.ArrowException, OSError, ValueError):
            raise damaged("Parquet") from None

    try:
        with pq.ParquetFile(path) as file:
            names, count = file.schema_arrow.names, file.metadata.num_rows
    except (pa.ArrowException, OSError, ValueError):
        raise damaged("Parquet") from None
    return _part(name, "parquet", names, count, batches, BLOCK_CELLS)


def open_sas(path: Path, name: str) -> GridPart:
    import pyreadstat

    # On a damaged file, pyreadstat also trips over its own missing names and impossible dates.
    errors = (pyreadstat.ReadstatError, pyreadstat.PyreadstatError, *_ACCIDENTS)
    try:
        _nothing, about = pyreadstat.read_sas7bdat(path, metadataonly=True)
    except errors:
        raise damaged("sas7bdat") from None
    count = about.number_rows or 0

    def batches(rows: int) -> Iterator[list[pa.Array]]:
        for start in range(0, count, rows):
            try:
                values, _about = pyreadstat.read_sas7bdat(
                    path, row_offset=start, row_limit=rows, output_format="dict"
                )
                columns = [_as_text(pa.array(each, from_pandas=True)) for each in values.values()]
            except (*errors, pa.ArrowException):
                raise damaged("sas7bdat") from None
            if len(columns) != len(about.column_names) or len(columns[0]) < min(
                rows, count - start
            ):
                raise damaged("sas7bdat")
            yield columns

    names = [str(column) for column in about.column_names]
    return _part(name, "sas7bdat", names, count, batches, SAS_CELLS_PER_CALL)


def _part(
    name: str, format: str, names: list[str], count: int, batches: Batches, cells: int
) -> GridPart:
    check_width(len(names))
    if not names:
        raise damaged(format)
    first = [column.to_pylist() for column in next(batches(HEAD_ROWS), [])]
    rows = [Row(line, list(row)) for line, row in enumerate(zip(*first, strict=True), 2)]
    blocks = partial(_blocks, partial(batches, cells // len(names)), count)
    return GridPart(name, format, [Row(1, names), *rows], blocks)


def _blocks(
    batches: Callable[[], Iterator[list[pa.Array]]], count: int, after: int, width: int
) -> Iterator[Block]:
    line = 2
    for columns in batches():
        end = line + len(columns[0])
        if (start := max(line, after + 1)) < end:
            wanted = [column[start - line :] for column in columns[:width]]
            yield Block(np.arange(start, end), wanted, min(1, (end - 2) / max(count, 1)))
        line = end


def _as_text(column: pa.Array) -> pa.Array:
    if pa.types.is_dictionary(column.type):
        column = column.dictionary_decode()
    if pa.types.is_nested(column.type):
        return pa.repeat("", len(column))
    if pa.types.is_timestamp(column.type):
        column = pc.local_timestamp(column).cast(pa.date32(), safe=False)
    try:
        text = column.cast(pa.string())
    except (pa.ArrowInvalid, pa.ArrowNotImplementedError):
        text = pa.array([str(value) for value in column.to_pylist()], mask=column.is_null())
    if pa.types.is_floating(column.type) or pa.types.is_decimal(column.type):
        number = column.cast(pa.float64())
        whole = pc.and_(pc.equal(pc.floor(number), number), pc.less(pc.abs(number), 1e15))
        digits = pc.if_else(whole, number, 0).cast(pa.int64()).cast(pa.string())
        text = pc.if_else(whole, digits, pc.binary_join_element_wise(text, NATIVE, ""))
    return text.fill_null("")
