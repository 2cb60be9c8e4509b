"""Every source hands over its cells as text, so that one set of rules reads all formats."""

import datetime as dt
import re
import unicodedata
from collections.abc import Callable
from typing import TypeAlias

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

Mask: TypeAlias = NDArray[np.bool_]
Integers: TypeAlias = NDArray[np.int64]
Floats: TypeAlias = NDArray[np.float64]

NATIVE = "\ue000"
"""Ends a fraction that the file stored as a number: its point is decimal in any locale."""
UNCOMPUTED = "#FORMULA!"
"""Stands for a formula that was saved without its result."""
EMPTY_MARKS = frozenset({"", ".", "-", "--", "–", "—"})
EMPTY_WORDS = frozenset({"na", "n/a", "n.a.", "nd", "n/d", "n.d.", "null"})
"""Empty among numbers and dates only: as text, "NA" is a level."""
ERROR_PATTERN = (
    r"^(#(N/A|REF!|DIV/0!|VALUE!|VALEUR!|NAME\?|NOM\?|NUM!|NOMBRE!|NULL!|NUL!|SPILL!|CALC!"
    r"|PROPAGATION!|FORMULA!|ERROR!|###+)|Err ?:\d{3})$"
)
ERROR = re.compile(ERROR_PATTERN)

_INVISIBLE = re.compile(
    r"\x1b\[[0-9;]*m|[\x00-\x08\x0e-\x1b\x7f\xad\u200b\u200e\u200f\u202a-\u202e\ufeff\ue000]"
)
_TEXT_FORMULA = re.compile(r'="(.*)"')


def cell_text(value: object) -> str:
    """The text of a workbook's cell."""
    if isinstance(value, str):
        return value
    if isinstance(value, float):
        return str(int(value)) if value.is_integer() and abs(value) < 1e15 else f"{value}{NATIVE}"
    if isinstance(value, dt.datetime) and value.time() == dt.time():
        return value.date().isoformat()
    if isinstance(value, bool):
        return str(value).upper()
    return str(value)


def shown(text: str) -> str:
    return text.replace(NATIVE, "")


def clean(text: str) -> str:
    """NFC, single plain spaces, nothing invisible, and 007 for Excel's ="007"."""
    text = " ".join(unicodedata.normalize("NFC", _INVISIBLE.sub("", text)).split())
    formula = _TEXT_FORMULA.fullmatch(text)
    return formula[1] if formula else text


def flat_bytes(cells: pa.Array) -> tuple[NDArray[np.uint8], NDArray[np.int32]]:
    """The cells' UTF-8 end to end, and the offset of each cell in it, the end included."""
    _validity, offsets, data = cells.buffers()
    if not len(cells) or data is None:
        return np.empty(0, np.uint8), np.zeros(len(cells) + 1, np.int32)
    bounds = np.frombuffer(offsets, np.int32, len(cells) + 1, 4 * cells.offset)
    content = np.frombuffer(data, np.uint8)[bounds[0] : bounds[-1]]
    return content, bounds - bounds[0] if bounds[0] else bounds


def from_flat_bytes(content: bytes | NDArray[np.uint8], bounds: NDArray[np.int32]) -> pa.Array:
    return pa.StringArray.from_buffers(len(bounds) - 1, pa.py_buffer(bounds), pa.py_buffer(content))


def to_mask(flags: pa.Array) -> Mask:
    return flags.fill_null(False).to_numpy(zero_copy_only=False)


def rewrite(cells: pa.Array, pattern: str, change: Callable[[str], str]) -> pa.Array:
    """Apply a Python function to the cells that match, once for each distinct value."""
    chosen = pc.match_substring_regex(cells, pattern)
    if not chosen.true_count:
        return cells
    distinct = cells.filter(chosen).dictionary_encode()
    changed = pa.array([change(text) for text in distinct.dictionary.to_pylist()], pa.string())
    return pc.replace_with_mask(cells, chosen, changed.take(distinct.indices))
