"""Splits delimited text into rows that know their true line.

pyarrow parses each chunk in which every line is one regular row. Any other chunk goes through
Python's csv module, which can say where a row starts and recover from a stray quote.
"""

import csv
import io
from collections.abc import Iterable, Iterator

import numpy as np
import pyarrow as pa
import pyarrow.csv as arrow_csv

from actuarial_site.core.errors import InputError
from actuarial_site.core.messages import _

from .. import limits
from .table import Block, Row, block_of

MOST_LINES_IN_A_ROW = 100


def split_lines(text: str) -> list[str]:
    return io.StringIO(text, newline=None).readlines()


def split_rows(
    lines: list[str], first_line: int, separator: str, *, final: bool = True
) -> Iterator[Row]:
    """Unless `final`, it ends with an unclosed row without cells where more text may close it."""
    position = 0
    while position < len(lines):
        line, number = lines[position], first_line + position
        taken = 1
        if '"' not in line:
            text = line.rstrip("\n")
            plain = [cell for cell in text.split(" ") if cell] if separator == " " else None
            yield Row(number, text.split(separator) if plain is None else plain)
        elif not _is_open(cells := _parse(line, separator, number)):
            yield Row(number, cells)
        elif not final and len(lines) - position < MOST_LINES_IN_A_ROW:
            yield Row(number, [], unclosed=True)
            return
        else:
            row, taken = _spanning_row(
                lines[position : position + MOST_LINES_IN_A_ROW], number, separator
            )
            yield row
        position += taken


def _parse(line: str, separator: str, number: int) -> list[str]:
    line = line.rstrip("\n ") + "\n"
    try:
        return next(csv.reader([line], delimiter=separator, skipinitialspace=True))
    except csv.Error:
        raise cell_too_long(number) from None


def _is_open(cells: list[str]) -> bool:
    return bool(cells) and cells[-1].endswith("\n")


def _spanning_row(lines: list[str], number: int, separator: str) -> tuple[Row, int]:
    """A row whose first line ends inside quotes, and the number of lines that it takes."""
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=True)
    try:
        cells = next(reader)
    except csv.Error:
        cells = []
    spanned = lines[: reader.line_num]
    # When two of its lines have a whole row's separators, two stray quotes have joined rows.
    whole = sum(line.count(separator) >= len(cells) - 1 for line in spanned)
    if cells and (whole < 2 or len(cells) == 1):
        return Row(number, cells), len(spanned)
    return Row(number, lines[0].rstrip("\n").split(separator), unclosed=True), 1


def stream_blocks(
    chunks: Iterable[tuple[bytes, float]], separator: str, after: int, width: int
) -> Iterator[Block]:
    """The rows after line `after`, from chunks of whole UTF-8 lines with the share read."""
    line = 1
    held: list[str] = []
    for chunk, share in chunks:
        if line <= after and not held:
            chunk, line = _skip_lines(chunk, line, after)
        if not chunk:
            continue
        block = None if held else _regular_block(chunk, separator, width, line, share)
        if block:
            line += len(block.lines)
            yield block
            continue
        lines = held + split_lines(chunk.decode())
        rows = list(split_rows(lines, line, separator, final=False))
        held = lines[rows.pop().line - line :] if rows[-1].unclosed and not rows[-1].cells else []
        line += len(lines) - len(held)
        if rows:
            yield block_of(rows, width, share, delimited=True)
    if held:
        yield block_of(list(split_rows(held, line, separator)), width, 1, delimited=True)


def _skip_lines(chunk: bytes, line: int, last: int) -> tuple[bytes, int]:
    start = 0
    while line <= last and start < len(chunk):
        feed = chunk.find(b"\n", start)
        feed = len(chunk) if feed < 0 else feed
        lone_return = chunk.find(b"\r", start, max(start, feed - 1))
        start = (feed if lone_return < 0 else lone_return) + 1
        line += 1
    return chunk[start:], line


def _regular_block(
    chunk: bytes, separator: str, width: int, line: int, share: float
) -> Block | None:
    quoted = b'"' in chunk
    if separator == " " or (quoted and f'{separator} "'.encode() in chunk):
        return None
    names = [str(position) for position in range(width)]
    try:
        table = arrow_csv.read_csv(
            pa.BufferReader(chunk),
            arrow_csv.ReadOptions(use_threads=False, block_size=len(chunk) + 1, column_names=names),
            arrow_csv.ParseOptions(
                delimiter=separator, quote_char='"' if quoted else False, ignore_empty_lines=False
            ),
            arrow_csv.ConvertOptions(
                column_types=dict.fromkeys(names, pa.string()), check_utf8=False
            ),
        )
    except (pa.ArrowInvalid, UnicodeDecodeError):
        return None
    columns = [
        column.chunk(0) if column.num_chunks == 1 else column.combine_chunks()
        for column in table.columns
    ]
    if quoted and any(_holds_line_break(column) for column in columns):
        return None
    return Block(np.arange(line, line + table.num_rows), columns, share)


def _holds_line_break(column: pa.Array) -> bool:
    content = column.buffers()[2].to_pybytes()
    return b"\n" in content or b"\r" in content


def cell_too_long(line: int) -> InputError:
    return InputError(
        "cell_too_long",
        _("Row {line} has a cell longer than the limit of {limit} bytes. Shorten or remove it."),
        line=line,
        limit=limits.MAX_CELL_BYTES,
    )
