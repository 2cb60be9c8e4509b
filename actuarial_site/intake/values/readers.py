"""One reader for each type of column.

A reader first observes a block of cells, adding to the column's evidence. Once the formats are
settled from the evidence of all the columns, it converts that same block.
"""

import datetime as dt
import re
from collections.abc import Callable
from typing import Protocol

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from actuarial_site.core.kinds import Column, ColumnType
from actuarial_site.core.messages import _
from actuarial_site.core.names import fold

from ..cells import (
    EMPTY_MARKS,
    EMPTY_WORDS,
    Integers,
    cell_text,
    clean,
    flat_bytes,
    rewrite,
    to_mask,
)
from ..mapping import ColumnFormat
from . import dates, periods
from .evidence import Clue, Converted, Evidence, Fault, Witness
from .numbers import Numbers, hundredths
from .texts import ERROR_CELL, LevelReader, TextReader, spread

NOT_A_NUMBER = _('Row {line}, column "{header}": {value} is not a number.')
NOT_WHOLE = _('Row {line}, column "{header}": {value} is not a whole number.')
NOT_A_DATE = _('Row {line}, column "{header}": {value} is not a date.')
TOO_LOW = _('Row {line}, column "{header}": {value} is below the minimum of {limit}.')
TOO_HIGH = _('Row {line}, column "{header}": {value} is above the maximum of {limit}.')
UNKNOWN_CODE = _('Row {line}, column "{header}": {value} is none of {limit}.')

MOST_REMEMBERED = 200_000
MOST_SPELLINGS = 200
_UNIX_EPOCH = dt.date(1970, 1, 1).toordinal()
_MICROSECONDS_A_DAY = 86_400 * 10**6
_EMPTY, _UNREADABLE = -(10**7), -(10**7) - 1
_DURATION = re.compile(
    r"(\d{1,4}(?:[.,]\d{1,2})?) ?(?:y|yrs?|years?|a|ans?|années?|(?P<months>m|mois|months?))"
)


class Reader(Protocol):
    evidence: Evidence

    def observe(self, cells: pa.Array, lines: Integers) -> None: ...

    def convert(self, format: ColumnFormat) -> Converted: ...


class NumberReader:
    def __init__(self, column: Column, *, any_percent: bool = False) -> None:
        self.column = column
        self.takes_percent = any_percent or column.type == ColumnType.RATE
        self.evidence = Evidence()

    def observe(self, cells: pa.Array, lines: Integers) -> None:
        if self.column.in_years and (flat_bytes(cells)[0] >= ord("A")).any():
            cells = rewrite(cells, "[a-zA-Z]", _in_years)
        self.numbers = Numbers(cells)
        self.numbers.testify(self.evidence, lines)

    def convert(self, format: ColumnFormat) -> Converted:
        numbers, column = self.numbers, self.column
        values = numbers.values(format.decimal or ".")
        empty = numbers.where([shape.empty for shape in numbers.shapes])
        signed = numbers.where([shape.percent for shape in numbers.shapes])
        if column.type == ColumnType.RATE:
            bare = values[~signed & np.isfinite(values)]
            self.evidence.largest_bare = abs(bare).max(initial=self.evidence.largest_bare)
            self.evidence.lowest_bare = bare.min(initial=self.evidence.lowest_bare)
        if format.percent:
            values = hundredths(values)
        elif signed.any():
            values[signed] = hundredths(values[signed]) if self.takes_percent else np.nan
        # Anything larger is a corrupt cell, and would overflow the control totals.
        missing = ~(abs(values) < 1e100)
        values[missing] = np.nan
        faults = [Fault(missing & ~empty, "not_a_number", NOT_A_NUMBER)]
        stored: np.ndarray = values
        if column.type == ColumnType.INTEGER:
            broken = ~missing & ((values != np.rint(values)) | (abs(values) > 2**53))
            faults.append(Fault(broken, "not_whole", NOT_WHOLE))
            missing |= broken
            stored = (np.where(missing, 0, values) if missing.any() else values).astype(np.int64)
        if column.minimum is not None:
            faults.append(Fault(values < column.minimum, "too_low", TOO_LOW, f"{column.minimum:g}"))
        if column.maximum is not None:
            high = values > column.maximum
            faults.append(Fault(high, "too_high", TOO_HIGH, f"{column.maximum:g}"))
        array = pa.array(stored, mask=missing if missing.any() else None)
        return Converted(array, empty, faults, values)


def _in_years(text: str) -> str:
    duration = _DURATION.fullmatch(clean(text).lower())
    if not duration:
        return text
    return cell_text(float(duration[1].replace(",", ".")) / (12 if duration["months"] else 1))


class DateReader:
    """Each distinct text is read once for the whole file."""

    def __init__(self, column: Column) -> None:
        self.latest = dates.latest_short_date(column.name)
        self.evidence = Evidence()
        self._forget()

    def _forget(self) -> None:
        self.known = pa.array([], pa.string())
        self.days = np.empty((2, 0), np.int64)

    def observe(self, cells: pa.Array, lines: Integers) -> None:
        # With their times of day, all the cells could be distinct.
        if (flat_bytes(cells)[0] == ord(":")).any():
            cells = pc.replace_substring_regex(cells, r"(\d)" + dates.TIME_PATTERN, r"\1")
        if len(self.known) > MOST_REMEMBERED:
            self._forget()
        indices = pc.index_in(cells, value_set=self.known)
        if indices.null_count:
            unknown = indices.is_null()
            new = cells.filter(unknown).dictionary_encode()
            witness = _witness_finder(cells, lines)
            days = [self._read(text, witness) for text in new.dictionary.to_pylist()]
            places = pc.add(new.indices, pa.scalar(len(self.known), pa.int32()))
            indices = pc.replace_with_mask(indices, unknown, places)
            self.known = pa.concat_arrays([self.known, new.dictionary])
            self.days = np.hstack([self.days, np.array(days, np.int64).T])
        self.indices = indices.to_numpy()

    def _read(self, raw: str, witness: Callable[[str], Witness]) -> tuple[int, int]:
        text = raw if raw.isascii() and raw.replace("/", "").isdigit() else clean(raw)
        reading = dates.read_date(text, self.latest) or dates.read_serial(text, lowest=367)
        if reading:
            _note(self.evidence, reading.clues, raw, witness)
            return _days(reading.day_first), _days(reading.month_first)
        if text.lower() in EMPTY_WORDS:
            _note(self.evidence, (Clue.EMPTY_WORD,), raw, witness)
        elif text not in EMPTY_MARKS:
            return _UNREADABLE, _UNREADABLE
        return _EMPTY, _EMPTY

    def convert(self, format: ColumnFormat) -> Converted:
        days = self.days[int(format.date_order == "month_first")].take(self.indices)
        missing = days <= _EMPTY
        values = pa.array(
            days * _MICROSECONDS_A_DAY, pa.timestamp("us"), mask=missing if missing.any() else None
        )
        return Converted(
            values, days == _EMPTY, [Fault(days == _UNREADABLE, "not_a_date", NOT_A_DATE)]
        )


def _days(date: dt.date | None) -> int:
    return date.toordinal() - _UNIX_EPOCH if date else _UNREADABLE


def _witness_finder(cells: pa.Array, lines: Integers) -> Callable[[str], Witness]:
    return lambda text: Witness(int(lines[pc.index(cells, text).as_py()]), text)


def _note(
    evidence: Evidence, clues: tuple[Clue, ...], text: str, witness: Callable[[str], Witness]
) -> None:
    for clue in clues:
        if clue not in evidence.clues:
            evidence.clues[clue] = witness(text)


def code_key(text: str) -> str:
    """`fold`, except that signs alone, and 1.0 against 10, stay apart."""
    return periods.whole_number(text) or (text if re.search(r"\d", text) else fold(text) or text)


def known_codes(column: Column, chosen: dict[str, str]) -> dict[str, str]:
    known = {
        code_key(spelling): code
        for code, spellings in column.codes.items()
        for spelling in (code, *spellings)
    }
    return known | {code_key(clean(spelling)): code for spelling, code in chosen.items()}


class CodeReader:
    def __init__(self, column: Column, chosen: dict[str, str]) -> None:
        self.column = column
        self.known = known_codes(column, chosen)
        self.evidence = Evidence()
        self.spellings: dict[str, str | None] = {}
        """The code of each spelling met, None when it is not understood."""

    def observe(self, cells: pa.Array, lines: Integers) -> None:
        self.cells = cells

    def convert(self, format: ColumnFormat) -> Converted:
        encoded = self.cells.dictionary_encode()
        texts = [clean(text) for text in encoded.dictionary.to_pylist()]
        codes = [self.known.get(code_key(text)) for text in texts]
        missing = np.array([code is None for code in codes], bool)
        empty = missing & np.array([text in EMPTY_MARKS for text in texts], bool)
        for text, code in zip(texts, codes, strict=True):
            if text not in EMPTY_MARKS and len(self.spellings) < MOST_SPELLINGS:
                self.spellings[text[:200]] = code
        fault = Fault(missing & ~empty, "unknown_code", UNKNOWN_CODE, ", ".join(self.column.codes))
        return spread(Converted(pa.array(codes, pa.string()), empty, [fault]), encoded.indices)


class PeriodReader:
    def __init__(self, column: Column, chosen: dict[str, str]) -> None:
        self.known = known_codes(column, chosen)
        self.pools = "prior" in column.codes
        self.latest = dates.latest_short_date(column.name)
        self.evidence = Evidence()

    def observe(self, cells: pa.Array, lines: Integers) -> None:
        self.encoded = cells.dictionary_encode()
        self.labels = []
        witness = _witness_finder(cells, lines)
        for raw in self.encoded.dictionary.to_pylist():
            label = self._read(clean(raw))
            if not isinstance(label, str):
                _note(self.evidence, label.clues, raw, witness)
            self.labels.append(label)

    def _read(self, text: str) -> str | dates.DateReading:
        if code := self.known.get(code_key(text)):
            return code
        if self.pools and periods.is_prior(text):
            return "prior"
        date = dates.read_date(text, self.latest) or dates.read_serial(text, lowest=20_000)
        return date or periods.whole_number(text) or text

    def convert(self, format: ColumnFormat) -> Converted:
        texts: list[str | None] = []
        for label in self.labels:
            if isinstance(label, str):
                texts.append(label)
            else:
                date = label.month_first if format.date_order == "month_first" else label.day_first
                texts.append(date.isoformat() if date else None)
        values = pa.array(texts, pa.string())
        empty = np.array([text in EMPTY_MARKS for text in texts], bool)
        errors = pc.match_substring_regex(values, periods.NOT_A_PERIOD.pattern)
        faults = [
            Fault(to_mask(values.is_null()), "not_a_date", NOT_A_DATE),
            Fault(to_mask(errors), "error_cell", ERROR_CELL),
        ]
        distinct = Converted(pc.if_else(empty, None, values), empty, faults)
        return spread(distinct, self.encoded.indices)


class OtherReader:
    """A column that the kind does not know: numbers until one cell says otherwise."""

    def __init__(self, column: Column) -> None:
        self.numbers = NumberReader(column, any_percent=True)
        self.text = TextReader(column)
        self.evidence = self.numbers.evidence

    @property
    def numeric(self) -> bool:
        clues = self.evidence.clues
        mixed = Clue.POINT_DECIMAL in clues and Clue.COMMA_DECIMAL in clues
        return not mixed and Clue.NOT_A_QUANTITY not in clues

    def observe(self, cells: pa.Array, lines: Integers) -> None:
        self.text.observe(cells, lines)
        # A glance at the top spares examining every shape in a column of names.
        for part in (slice(50), slice(None)):
            if self.numeric:
                self.numbers.observe(cells[part], lines[part])

    def convert(self, format: ColumnFormat) -> Converted:
        return (self.numbers if self.numeric else self.text).convert(format)


def reader_for(column: Column, chosen_codes: dict[str, str]) -> Reader:
    match column.type:
        case ColumnType.TEXT:
            return LevelReader(column)
        case ColumnType.IDENTIFIER:
            return TextReader(column)
        case ColumnType.CODE:
            return CodeReader(column, chosen_codes)
        case ColumnType.PERIOD:
            return PeriodReader(column, chosen_codes)
        case ColumnType.DATE:
            return DateReader(column)
        case _:
            return NumberReader(column)
