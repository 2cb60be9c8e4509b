"""What every format provides: parts to choose from, and in each a table to stream."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from itertools import islice
from typing import Any, NamedTuple, Protocol

import numpy as np
import pyarrow as pa

from actuarial_site.core.errors import InputError
from actuarial_site.core.messages import Message, _

from .. import limits
from ..cells import Integers
from ..mapping import Mapping
from ..outcome import Question

HEAD_ROWS = 200
BLOCK_CELLS = 500_000
SAMPLE_CHARACTERS = 65_536


class Row(NamedTuple):
    line: int
    cells: list[str]
    unclosed: bool = False
    """A quote opens on this line and does not close where it should."""


@dataclass
class Block:
    lines: Integers
    columns: list[pa.Array]
    """Strings without nulls, cut or padded to the table's width."""
    share: float
    """How much of the file has been read, this block included."""
    irregular: dict[int, Row] = field(default_factory=dict)
    """By position, the rows of a text file that had to be cut or padded, or are unclosed."""

    def rows(self, positions: Iterable[int]) -> list[list[str]]:
        """Cells as they stand in the file."""
        chosen = [int(position) for position in positions]
        indices = pa.array(chosen, pa.int64())
        regular = zip(*(column.take(indices).to_pylist() for column in self.columns), strict=True)
        return [
            self.irregular[position].cells if position in self.irregular else list(cells)
            for position, cells in zip(chosen, regular, strict=True)
        ]


@dataclass
class Table:
    head: list[Row]
    """The first rows that hold something."""
    blocks: Callable[[int, int], Iterator[Block]]
    """Given a line and a width, streams the rows after that line."""
    encoding: Any = None
    separator: Any = None
    questions: list[Question] = field(default_factory=list)
    warnings: list[Message] = field(default_factory=list)


class Part(Protocol):
    """A sheet, a member of an archive, or the whole of a simple file."""

    name: str
    format: str
    hidden: bool

    def tables(self, mapping: Mapping) -> Iterator[Table]:
        """The ways to split it into cells that the mapping leaves open, likeliest first."""

    def extract(self) -> dict[str, Any]:
        """Its beginning, as JSON for the stored sample."""


@dataclass
class GridPart:
    """A part whose format already tells the cells apart."""

    name: str
    format: str
    head: list[Row]
    blocks: Callable[[int, int], Iterator[Block]]
    hidden: bool = False

    def tables(self, mapping: Mapping) -> Iterator[Table]:
        yield Table(self.head, self.blocks)

    def extract(self) -> dict[str, Any]:
        rows, size = [], 0
        for row in self.head:
            cells = [cell[:300] for cell in row.cells]
            rows.append([row.line, cells])
            size += sum(map(len, cells)) + len(cells)
            if size > SAMPLE_CHARACTERS:
                break
        return {"rows": rows}


def head_of(rows: Iterable[Row]) -> list[Row]:
    head = list(islice((row for row in rows if "".join(row.cells).strip()), HEAD_ROWS))
    check_width(max((len(row.cells) for row in head), default=0))
    return head


def check_width(width: int) -> None:
    if width > limits.MAX_COLUMNS:
        raise InputError(
            "too_many_columns",
            _("The table has {count} columns and the limit is {limit}. Remove the unused ones."),
            count=width,
            limit=limits.MAX_COLUMNS,
        )


def block_of(rows: list[Row], width: int, share: float, *, delimited: bool = False) -> Block:
    irregular = {
        position: row
        for position, row in enumerate(rows)
        if len(row.cells) != width or row.unclosed
    }
    cells = [row.cells for row in rows]
    for position, row in irregular.items():
        cells[position] = (row.cells + [""] * width)[:width]
    columns = [pa.array(column, pa.string()) for column in zip(*cells, strict=True)]
    lines = np.array([row.line for row in rows], np.int64)
    return Block(lines, columns, share, irregular if delimited else {})


def blocks_of(rows: Iterable[Row], last_line: int, after: int, width: int) -> Iterator[Block]:
    wanted = (row for row in rows if row.line > after)
    while batch := list(islice(wanted, max(1, BLOCK_CELLS // width))):
        yield block_of(batch, width, batch[-1].line / last_line)


def damaged(format: str) -> InputError:
    return InputError(
        "damaged_file",
        _("This {format} file is damaged or cut short. Export it again."),
        format=format,
    )
