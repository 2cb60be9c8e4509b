"""Sorts the rows of a block: data, broken rows, totals, and what is not part of the table."""

import re
from collections import Counter
from dataclasses import dataclass, field

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from actuarial_site.core.kinds import ColumnType, Kind
from actuarial_site.core.messages import Message, _
from actuarial_site.core.names import fold

from . import limits
from .cells import EMPTY_MARKS, Mask, clean, flat_bytes, to_mask
from .plan import Field, Plan
from .questions import excerpt
from .sources.splitting import cell_too_long
from .sources.table import Block, Row
from .totals import PLAIN_TOTAL, TOTAL_LABEL, TOTAL_PATTERN
from .values.periods import looks_like_period
from .values.readers import code_key, known_codes

MOST_DOUBTFUL = 20_000
"""A label on this many rows that could all be data is a level, and is no longer looked at."""

_ARABIC_BYTE = 0xD8
"""With the ASCII letters, it tells a column of words from one of numbers or dates."""
_FREE_TEXT = (ColumnType.TEXT, ColumnType.IDENTIFIER)
_BLANK = r"^[\s\p{Z}\x00.\-–—]*$"
_MAY_BE_BLANK = np.isin(np.arange(256), [*range(33), *b".-\xc2\xe2"])
"""By first byte. A row of dashes or dots is as empty as a row of spaces."""
_REMARK = re.compile(r"^\W|:|\S+ \S+ \S+")

_SKIPPED = {
    "empty_rows": _("Empty rows were skipped: {count}, from row {line}."),
    "total_rows": _("Total rows were left out of the data: {count}, from row {line}."),
    "footer_rows": _('Notes below the table were skipped: {count}, from "{text}" on row {line}.'),
    "summed_rows": _(
        "Rows that could be data were left out as totals of other rows: {count}, from row {line}."
    ),
    "repeated_headers": _(
        "The headers are repeated on row {line}. The rows below were read as the same table."
    ),
    "heading_rows": _(
        'Row {line} holds only "{text}" and was skipped. If it starts another segment, give the '
        "segments a column of their own."
    ),
}


@dataclass
class Screened:
    wanted: Mask
    """Data, broken rows and totals."""
    broken: dict[int, Message] = field(default_factory=dict)
    """By line, the rows whose cells cannot be trusted to be under their headers."""
    totals: dict[int, tuple[str, bool]] = field(default_factory=dict)
    """By line, a label and whether the row is certainly a total."""


class Screen:
    def __init__(self, plan: Plan, kind: Kind, separator: str | None, proven: set[int]) -> None:
        self.plan, self.kind, self.separator, self.proven = plan, kind, separator, proven
        self.by_position = {each.position: each for each in plan.fields if not each.other}
        self.named_width = max((key + 1 for key, text in plan.written.items() if text), default=0)
        self.counts: Counter[str] = Counter()
        self.doubtful: Counter[str] = Counter()
        self.firsts: dict[str, tuple[int, str]] = {}

    def sort(self, block: Block, *, last: bool) -> Screened:
        _check_lengths(block)
        empty = _empty_rows(block)
        screened = Screened(~empty)
        self._skip("empty_rows", block, np.flatnonzero(empty), screened)
        self._skip("repeated_headers", block, self._repeated_headers(block), screened)
        self._find_totals(block, screened)
        if last:
            self._look_at_the_end(block, screened)
        if self.plan.layout == "wide":
            self._skip("heading_rows", block, self._headings(block, screened), screened)
        for position, row in self._suspects(block).items():
            certain_total = screened.totals.get(row.line, ("", False))[1]
            if screened.wanted[position] and not certain_total and (flaw := self._flaw(row)):
                screened.broken[row.line] = flaw
                screened.totals.pop(row.line, None)
        for line, (label, certain) in sorted(screened.totals.items()):
            if certain:
                code = "summed_rows" if line in self.proven else "total_rows"
                self.counts[code] += 1
                self.firsts.setdefault(code, (line, label))
            else:
                self.doubtful[label] += 1
        return screened

    def remarks(self) -> tuple[list[Message], list[Message]]:
        """Notes, then warnings."""
        notes: list[Message] = []
        warnings: list[Message] = []
        for code, (line, text) in self.firsts.items():
            # In a grid, a second header usually starts a second triangle.
            serious = self.plan.layout == "wide" and code in ("repeated_headers", "heading_rows")
            # Without a column to add up, nothing confirms that a total is one.
            summed = any(each.column.control_total for each in self.plan.fields)
            serious |= code == "summed_rows" or (code == "total_rows" and not summed)
            message = Message(
                code, _SKIPPED[code], count=self.counts[code], line=line, text=excerpt(text)
            )
            (warnings if serious else notes).append(message)
        return notes, warnings

    def _skip(
        self, code: str, block: Block, positions: "list[int] | np.ndarray", screened: Screened
    ) -> None:
        if len(positions):
            screened.wanted[positions] = False
            self.counts[code] += len(positions)
            text = " ".join(block.rows(positions[:1])[0])
            self.firsts.setdefault(code, (int(block.lines[positions[0]]), text))

    def _repeated_headers(self, block: Block) -> list[int]:
        header = self.plan.header.cells
        # The last one, as a second export may start with a byte-order mark.
        probe = max(0, self.named_width - 1)
        if header[probe].strip().encode() not in flat_bytes(block.columns[probe])[0].tobytes():
            return []
        same = pc.equal(pc.utf8_trim_whitespace(block.columns[probe]), header[probe].strip())
        positions = np.flatnonzero(to_mask(same))
        wanted = [fold(cell) for cell in header[: self.named_width]]
        return [
            int(position)
            for position, cells in zip(positions, block.rows(positions), strict=True)
            if [fold(cell) for cell in cells[: self.named_width]] == wanted
        ]

    def _find_totals(self, block: Block, screened: Screened) -> None:
        suspects = np.zeros(len(block.lines), bool)
        for position, cells in enumerate(block.columns):
            if labels := self._labels_in(cells, self.by_position.get(position)):
                suspects |= to_mask(pc.is_in(cells, pa.array(labels)))
        for each in self.plan.fields if suspects.any() else ():
            # A row with an identifier of its own is data, whatever its product is called.
            if each.column.type == ColumnType.IDENTIFIER and each.column.required:
                cells = block.columns[each.position or 0]
                suspects &= to_mask(pc.match_substring_regex(cells, f"{TOTAL_PATTERN}|{_BLANK}"))
        positions = np.flatnonzero(suspects & screened.wanted)
        for line, row in zip(block.lines[positions].tolist(), block.rows(positions), strict=True):
            label = next(clean(cell) for cell in row if TOTAL_LABEL.search(cell))
            screened.totals[line] = label, line in self.proven or self._cannot_be_data(row)

    def _labels_in(self, cells: pa.Array, field: Field | None) -> list[str]:
        content = flat_bytes(cells)[0]
        if not (((content - np.uint8(ord("A"))) < 58) | (content == _ARABIC_BYTE)).any():
            return []
        distinct = cells.unique()
        found = distinct.filter(pc.match_substring_regex(distinct, TOTAL_PATTERN)).to_pylist()
        codes = known_codes(field.column, {}) if field else {}
        return [
            label
            for label in found
            if TOTAL_LABEL.search(label)
            and code_key(clean(label)) not in codes
            and self.doubtful[clean(label)] < MOST_DOUBTFUL
        ]

    def _cannot_be_data(self, row: list[str]) -> bool:
        """Its label stands where a number or a period should, or it describes nothing else."""
        cells = [clean(cell) for cell in row] + [""] * self.plan.width
        described = lacking = False
        for position, each in self.by_position.items():
            if position is None:
                continue
            column, text = each.column, cells[position]
            if TOTAL_LABEL.search(text):
                if column.type not in (*_FREE_TEXT, ColumnType.CODE):
                    return True
            elif not column.control_total:
                described |= text not in EMPTY_MARKS
                lacking |= text in EMPTY_MARKS and not column.allow_empty
        labelled_plainly = any(PLAIN_TOTAL.match(cell) for cell in cells)
        return lacking and (labelled_plainly or not described)

    def _look_at_the_end(self, block: Block, screened: Screened) -> None:
        """Skip the notes below the table, and have a last row of bare sums checked."""
        positions = np.flatnonzero(screened.wanted)[-30:].tolist()
        rows = block.rows(positions)
        notes: list[int] = []
        while positions and (line := int(block.lines[positions[-1]])) not in screened.totals:
            if not self._is_note(rows[-1]):
                self._check_bare_sums(line, rows[-1], screened)
                break
            notes.insert(0, positions.pop())
            rows.pop()
        self._skip("footer_rows", block, notes, screened)

    def _is_note(self, row: list[str]) -> bool:
        filled = [text for cell in row if (text := clean(cell))]
        if len(filled) != 1 or re.fullmatch(r"[-\d ,.()/]*\d[-\d ,.()/]*", filled[0]):
            return False
        # A row of data inside one pair of quotes is a single cell too.
        is_whole_row = filled[0].count(self.separator or "\t") >= max(2, self.named_width - 1)
        return bool(_REMARK.search(filled[0])) and not is_whole_row

    def _check_bare_sums(self, line: int, row: list[str], screened: Screened) -> None:
        cells = row + [""] * self.plan.width
        if all(
            each.column.control_total or clean(cells[each.position]) in EMPTY_MARKS
            for each in self.plan.fields
            if each.position is not None
        ):
            screened.totals[line] = "", line in self.proven

    def _headings(self, block: Block, screened: Screened) -> list[int]:
        """Rows of a grid with text down the side and no cell."""
        bare = screened.wanted.copy()
        for position in self.plan.across:
            bare &= np.diff(flat_bytes(block.columns[position])[1]) == 0
        positions = np.flatnonzero(bare).tolist()
        return [
            position
            for position, cells in zip(positions, block.rows(positions), strict=True)
            if not (position in block.irregular and block.irregular[position].unclosed)
            and not any(looks_like_period(clean(cell)) for cell in cells)
        ]

    def _suspects(self, block: Block) -> dict[int, Row]:
        """Irregular rows, and in a comma-separated file those that spill past the last header."""
        spilt = np.zeros(len(block.lines), bool)
        if self.separator == "," and max(self.plan.written) < self.plan.width:
            for cells in block.columns[self._last_trusted() :]:
                spilt |= np.diff(flat_bytes(cells)[1]) > 0
        positions = np.flatnonzero(spilt).tolist()
        rows = zip(positions, block.rows(positions), strict=True)
        return {each: Row(int(block.lines[each]), cells) for each, cells in rows} | block.irregular

    def _last_trusted(self) -> int:
        """A decimal comma without quotes pushes a row's last cell under a blank header."""
        if self.separator != ",":
            return self.plan.width
        used = [position + 1 for position in self.by_position if position is not None]
        return max(self.named_width, *used)

    def _flaw(self, row: Row) -> Message | None:
        if row.unclosed:
            return Message(
                "unclosed_quote",
                _('Row {line} opens a quotation mark (") and does not close it.'),
                line=row.line,
            )
        plan, count = self.plan, len(row.cells)
        spilt = bool("".join(row.cells[self._last_trusted() :]).strip())
        if plan.layout == "long":
            needed = max(
                self.named_width, *(each + 1 for each in self.by_position if each is not None)
            )
            fits = not spilt and needed <= count <= max(plan.width, len(plan.header.cells))
        else:
            fits = not spilt
        if fits:
            return None
        return Message(
            "field_count",
            _("Row {line} has {count} fields where the headers have {expected}: {text}"),
            line=row.line,
            count=count,
            expected=self.named_width,
            text=excerpt((self.separator or " ").join(row.cells), 80),
        )


def _check_lengths(block: Block) -> None:
    for cells in block.columns:
        lengths = np.diff(flat_bytes(cells)[1])
        if lengths.max(initial=0) > limits.MAX_CELL_BYTES:
            raise cell_too_long(int(block.lines[lengths.argmax()]))


def _empty_rows(block: Block) -> Mask:
    empty = np.ones(len(block.lines), bool)
    for cells in block.columns:
        content, bounds = flat_bytes(cells)
        if content.size:
            first = content.take(bounds[:-1], mode="clip")
            empty &= (bounds[1:] == bounds[:-1]) | _MAY_BE_BLANK[first]
        if not empty.any():
            return empty
    for cells in block.columns:
        positions = np.flatnonzero(empty)
        empty[positions] = to_mask(pc.match_substring_regex(cells.take(positions), _BLANK))
    for position, row in block.irregular.items():
        empty[position] &= not "".join(row.cells[len(block.columns) :]).strip()
    return empty
