"""The extent, the error cells and the zero-padded numbers of each sheet of an xlsx workbook."""

import re
from collections.abc import Iterator
from functools import cache
from typing import IO
from xml.etree import ElementTree
from zipfile import ZipFile

from ..cells import ERROR, UNCOMPUTED
from .sheet_scan import SheetScan

_PREFIX = re.compile(rb"(</?)\w+:")
_ROW_OR_CELL = re.compile(
    rb"<(row|c)\b([^>]*?)(/>|>)(?:(?<!/>)(?=((?:(?!</?c\b|</?row\b).)*)))?", re.S
)
_FILLED_CELL = re.compile(rb'<c r="([A-Z]+)(\d+)"[^>/]*>\s*<(?!/)')
_REFERENCE = re.compile(rb"""\br=["']([A-Za-z]*)(\d+)""")
_TYPE = re.compile(rb"""\bt=["'](\w+)""")
_STYLE = re.compile(rb"""\bs=["'](\d+)""")
_VALUE = re.compile(rb"<v\b[^>/]*>([^<]*)")
_FORMULA = re.compile(rb"<f[ >/]")


def scan_xlsx(archive: ZipFile) -> dict[str, SheetScan]:
    members = {name.lower(): name for name in archive.namelist()}
    workbook = archive.read(members["xl/workbook.xml"])
    relations = ElementTree.fromstring(archive.read(members["xl/_rels/workbook.xml.rels"]))
    targets = {each.get("Id"): each.get("Target", "").lower() for each in relations}
    styles = members.get("xl/styles.xml")
    padding = _padded_styles(archive.read(styles)) if styles else {}
    scans = {}
    for sheet in ElementTree.fromstring(workbook).iterfind(".//{*}sheet"):
        relation = next(value for key, value in sheet.items() if key.endswith("}id"))
        target = "xl/" + targets[relation].lstrip("/").removeprefix("xl/")
        scanner = _Scanner(SheetScan(sheet.attrib["name"]), padding)
        with archive.open(members[target]) as stream:
            for piece in _whole_rows(stream):
                scanner.feed(piece)
        # Libraries that cannot compute write 0 for every formula and ask Excel to recompute.
        if b"fullCalcOnLoad" in workbook and not scanner.computed:
            for row, column in scanner.zero_formulas:
                scanner.scan.add_error(row, column, UNCOMPUTED)
        scans[scanner.scan.name] = scanner.scan
    return scans


def _padded_styles(content: bytes) -> dict[bytes, int]:
    """The width of each cell style whose number format is only zeros, such as 00000."""
    styles = ElementTree.fromstring(content)
    widths = {
        each.get("numFmtId"): len(code)
        for each in styles.iterfind("{*}numFmts/{*}numFmt")
        if re.fullmatch("0{2,40}", code := each.get("formatCode", ""))
    }
    used = (style.get("numFmtId") for style in styles.iterfind("{*}cellXfs/{*}xf"))
    return {b"%d" % place: widths[key] for place, key in enumerate(used) if key in widths}


def _whole_rows(stream: IO[bytes]) -> Iterator[bytes]:
    rest = b""
    while content := stream.read(1024**2):
        content = rest + content
        end = content.rfind(b"row>") + 4 if b"row>" in content else 0
        if len(rest := content[end:]) > 64 * 1024**2:
            raise ValueError("a row without an end")
        yield content[:end]


class _Scanner:
    def __init__(self, scan: SheetScan, padding: dict[bytes, int]) -> None:
        self.scan, self.padding = scan, padding
        self.row = self.column = 0
        self.computed = False
        self.zero_formulas: list[tuple[int, int]] = []

    def feed(self, piece: bytes) -> None:
        if b":row" in piece:
            piece = _PREFIX.sub(rb"\1", piece)
        plain = piece.count(b'<c r="') == piece.count(b"<c ") + piece.count(b"<c>")
        plain = plain and not any(b' s="%s"' % style in piece for style in self.padding)
        if plain and not (b'"e"' in piece or b"'e'" in piece or _FORMULA.search(piece)):
            if cells := _FILLED_CELL.findall(piece):
                letters, rows = map(set, zip(*cells, strict=True))
                self.scan.reach(max(map(int, rows)), max(map(_column_number, letters)))
            return
        for tag, attributes, _end, content in _ROW_OR_CELL.findall(piece):
            reference = _REFERENCE.search(attributes)
            if tag == b"row":
                self.row, self.column = int(reference[2]) if reference else self.row + 1, 0
                continue
            self.column += 1
            if reference:
                self.row, self.column = int(reference[2]), _column_number(reference[1])
            if content:
                self._cell(attributes, content)

    def _cell(self, attributes: bytes, content: bytes) -> None:
        self.scan.reach(self.row, self.column)
        place = self.row - 1, self.column - 1
        typed, stored = _TYPE.search(attributes), _VALUE.search(content)
        cell_type, value = typed[1] if typed else b"n", stored[1] if stored else b""
        if self.padding and (style := _STYLE.search(attributes)) and style[1] in self.padding:
            self.scan.digits.setdefault(place[0], {})[place[1]] = self.padding[style[1]]
        if cell_type == b"e":
            text = value.decode(errors="replace")
            self.scan.add_error(*place, text if ERROR.match(text) else "#ERROR!")
        elif _FORMULA.search(content):
            if not value and cell_type not in (b"str", b"inlineStr"):
                self.scan.add_error(*place, UNCOMPUTED)
            elif value != b"0":
                self.computed = True
            elif not self.computed:
                self.zero_formulas.append(place)


@cache
def _column_number(letters: bytes) -> int:
    number = 0
    for letter in letters.upper():
        number = 26 * number + letter - ord("A") + 1
    return number
