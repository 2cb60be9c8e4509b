"""The extent and the error cells of each sheet of an Excel 97-2003 workbook.

An xls file is a compound file (MS-CFB) whose "Workbook" stream is a list of records (MS-XLS).
"""

import struct
from collections.abc import Iterator

from actuarial_site.core.errors import InputError
from actuarial_site.core.messages import _

from ..cells import UNCOMPUTED
from .sheet_scan import SheetScan

_END_OF_CHAIN = 0xFFFFFFFA
_MINI_STREAM_BELOW = 4096

_FORMULA, _END, _PASSWORD, _SHEET, _MANY_NUMBERS = 0x06, 0x0A, 0x2F, 0x85, 0xBD
_DIMENSIONS, _BOOLEAN_OR_ERROR, _BEGIN = 0x200, 0x205, 0x809
_CELLS = {_FORMULA, _MANY_NUMBERS, _BOOLEAN_OR_ERROR, 0xD6, 0xFD, 0x203, 0x204, 0x27E}
_ERRORS = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 42: "#N/A"}


def protected() -> InputError:
    return InputError(
        "protected_file", _("The file is protected by a password. Save a copy without one.")
    )


def scan_xls(content: bytes) -> list[SheetScan]:
    """One scan for each sheet, in the workbook's order."""
    stream = _workbook_stream(content)
    starts = []
    for code, body in _records(stream, 0):
        if code == _PASSWORD:
            raise protected()
        if code == _SHEET:
            starts.append(struct.unpack_from("<I", body)[0])
    return [_scan_sheet(stream, start, str(number)) for number, start in enumerate(starts, 1)]


def _scan_sheet(stream: bytes, start: int, name: str) -> SheetScan:
    scan = SheetScan(name)
    blank_formulas, computed = [], False
    for code, body in _records(stream, start):
        if code == _DIMENSIONS and len(body) == 14:
            first_row, rows, first_column, columns = struct.unpack_from("<IIHH", body)
            if rows > 65_536 or columns > 256 or first_row > rows or first_column > columns:
                raise ValueError("dimensions that the format cannot hold")
        if code not in _CELLS:
            continue
        row, column = struct.unpack_from("<HH", body)
        scan.reach(row + 1, column + (len(body) // 6 - 1 if code == _MANY_NUMBERS else 1))
        special = body[6] if code == _FORMULA and body[12:14] == b"\xff\xff" else None
        if code == _BOOLEAN_OR_ERROR and body[7]:
            scan.add_error(row, column, _ERRORS.get(body[6], "#ERROR!"))
        elif special == 2:
            scan.add_error(row, column, _ERRORS.get(body[8], "#ERROR!"))
        elif special == 3:
            blank_formulas.append((row, column))
        elif code == _FORMULA:
            computed = True
    # Libraries that cannot compute write an empty result for every formula.
    for row, column in [] if computed else blank_formulas:
        scan.add_error(row, column, UNCOMPUTED)
    return scan


def _records(stream: bytes, position: int) -> Iterator[tuple[int, bytes]]:
    """The records of one substream, without those of the charts embedded in it."""
    depth = 0
    while True:
        code, size = struct.unpack_from("<HH", stream, position)
        depth += (code == _BEGIN) - (code == _END)
        if depth <= 0:
            return
        if depth == 1:
            yield code, stream[position + 4 : position + 4 + size]
        position += 4 + size


def _workbook_stream(content: bytes) -> bytes:
    size = 1 << struct.unpack_from("<H", content, 30)[0]
    table_count, directory_start = struct.unpack_from("<II", content, 44)
    mini_start, mini_count, more, more_count = struct.unpack_from("<IIII", content, 60)
    if size not in (512, 4096) or max(table_count, mini_count, more_count) * size > len(content):
        raise ValueError("a header that the file is too short for")
    sectors = content[size:]
    places = _numbers(content[76:512])
    for _step in range(more_count):
        *listed, more = _numbers(sectors[more * size : (more + 1) * size])
        places += listed
    if more < _END_OF_CHAIN:
        raise ValueError("a list of sectors without an end")
    table = _numbers(b"".join(sectors[each * size : (each + 1) * size] for each in places))
    directory = _chain(sectors, size, table, directory_start)
    entries = {
        directory[at : at + 64].decode("utf-16-le", "replace").partition("\0")[0].lower(): (
            struct.unpack_from("<II", directory, at + 116)
        )
        for at in range(0, len(directory), 128)
    }
    if "encryptedpackage" in entries:
        raise protected()
    start, length = entries.get("workbook") or entries["book"]
    mini_table = _numbers(_chain(sectors, size, table, mini_start))
    mini_sectors = _chain(sectors, size, table, struct.unpack_from("<I", directory, 116)[0])
    if length < _MINI_STREAM_BELOW:
        return _chain(mini_sectors, 64, mini_table, start)[:length]
    if length > len(content):
        raise ValueError("a stream longer than its file")
    return _chain(sectors, size, table, start)[:length]


def _numbers(content: bytes) -> list[int]:
    return list(struct.unpack_from(f"<{len(content) // 4}I", content))


def _chain(sectors: bytes, size: int, table: list[int], place: int) -> bytes:
    pieces: list[bytes] = []
    while place < _END_OF_CHAIN:
        if len(pieces) > len(table):
            raise ValueError("a chain of sectors that loops")
        pieces.append(sectors[place * size : (place + 1) * size])
        place = table[place]
    return b"".join(pieces)
