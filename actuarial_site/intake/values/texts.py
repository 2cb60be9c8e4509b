"""Readers of levels and identifiers."""

from dataclasses import replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from actuarial_site.core.kinds import Column, ColumnType
from actuarial_site.core.messages import _

from .. import limits
from ..cells import EMPTY_MARKS, ERROR_PATTERN, Integers, clean, flat_bytes, rewrite, to_mask
from ..mapping import ColumnFormat
from .dates import unaccented
from .evidence import Converted, Evidence, Fault

ERROR_CELL = _('Row {line}, column "{header}": {value} is a spreadsheet error.')
ROUNDED_IDENTIFIER = _(
    'Row {line}, column "{header}": {value} is an identifier that a spreadsheet has rounded. '
    "Export the column as text."
)

_UNCLEAN = r'^ | $|  |^="|[^ -~\x{c0}-\x{17f}\x{621}-\x{64a}]'


def level_key(level: str) -> str:
    """The same for levels that a person would take for one. "A+" and "A-" stay apart."""
    return unaccented(level).replace(" ", "").rstrip(".")


class TextReader:
    """Levels and identifiers, cleaned in bulk because they may all be distinct."""

    def __init__(self, column: Column) -> None:
        self.identifier = column.type == ColumnType.IDENTIFIER
        self.evidence = Evidence()

    def observe(self, cells: pa.Array, lines: Integers) -> None:
        self.cells = cells

    def convert(self, format: ColumnFormat) -> Converted:
        if self.identifier:
            return self._convert(self.cells)
        encoded = self.cells.dictionary_encode()
        return spread(self._convert(encoded.dictionary), encoded.indices)

    def _convert(self, cells: pa.Array) -> Converted:
        content, bounds = flat_bytes(cells)
        # Plain letters and digits need no cleaning and can be neither an error nor an empty mark.
        if ((content < 48) | (content > 126) | (content == 58) | (content == 61)).any():
            cells = rewrite(pc.ascii_trim_whitespace(cells), _UNCLEAN, clean)
            empty = to_mask(pc.is_in(cells, pa.array(sorted(EMPTY_MARKS))))
            faults = self._faults(cells)
        else:
            empty, faults = bounds[1:] == bounds[:-1], []
        return Converted(pc.if_else(empty, None, cells) if empty.any() else cells, empty, faults)

    def _faults(self, cells: pa.Array) -> list[Fault]:
        content, faults = flat_bytes(cells)[0].tobytes(), []
        if b"#" in content or b"Err" in content:
            errors = to_mask(pc.match_substring_regex(cells, ERROR_PATTERN))
            faults.append(Fault(errors, "error_cell", ERROR_CELL))
        if self.identifier and b"+" in content:
            rounded = to_mask(pc.match_substring_regex(cells, r"^\d([.,]\d+)?[eE]\+\d+$"))
            faults.append(Fault(rounded, "rounded_identifier", ROUNDED_IDENTIFIER))
        return faults


class LevelReader(TextReader):
    """A kind's own levels, such as products. Each takes the first of its spellings.

    Left apart, "Optique" and "OPTIQUE" would each be priced in full, and then added up.
    """

    def __init__(self, column: Column) -> None:
        super().__init__(column)
        self.first: dict[str, str] = {}

    def _convert(self, cells: pa.Array) -> Converted:
        converted = super()._convert(cells)
        if len(cells) > limits.MAX_LEVELS:
            return converted
        levels = [level and self._spelling(level) for level in converted.values.to_pylist()]
        return replace(converted, values=pa.array(levels, pa.string()))

    def _spelling(self, level: str) -> str:
        key = level_key(level)
        if len(self.first) < limits.MAX_LEVELS:
            self.first.setdefault(key, level)
        first = self.first.get(key, level)
        if first != level and len(self.evidence.respelt) < limits.MAX_LEVELS:
            self.evidence.respelt[level] = first
        return first


def spread(distinct: Converted, indices: pa.Array) -> Converted:
    """From the conversion of a column's distinct values to that of its cells."""
    places = indices.to_numpy()
    faults = [
        fault._replace(cells=fault.cells[places]) for fault in distinct.faults if fault.cells.any()
    ]
    levels = distinct.values.dictionary_encode()
    values = pa.DictionaryArray.from_arrays(
        levels.indices.take(indices), levels.dictionary, safe=False
    )
    empty = distinct.empty[places] if distinct.empty.any() else np.zeros(len(places), bool)
    return Converted(values, empty, faults)
