"""The extent and the error cells of each sheet of an OpenDocument workbook."""

from xml.parsers import expat
from zipfile import ZipFile

from ..cells import ERROR, UNCOMPUTED
from .sheet_scan import SheetScan

_CELLS = ("table:table-cell", "table:covered-table-cell")


def scan_ods(archive: ZipFile) -> dict[str, SheetScan]:
    scanner = _Scanner()
    parser = expat.ParserCreate()
    parser.StartElementHandler = scanner.start
    parser.EndElementHandler = scanner.end
    parser.CharacterDataHandler = scanner.characters
    with archive.open("content.xml") as stream:
        parser.ParseFile(stream)
    return scanner.scans


class _Scanner:
    def __init__(self) -> None:
        self.scans: dict[str, SheetScan] = {}
        self.scan = SheetScan("")
        self.rows = self.columns = range(0)
        self.cell: dict[str, str] = {}
        self.text = ""
        self.has_paragraph = False

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        if tag == "table:table":
            name = attributes.get("table:name", "")
            self.scan = self.scans[name] = SheetScan(name)
            self.rows = range(0)
        elif tag == "table:table-row":
            repeated = int(attributes.get("table:number-rows-repeated", 1))
            self.rows, self.columns = range(self.rows.stop, self.rows.stop + repeated), range(0)
        elif tag in _CELLS:
            repeated = int(attributes.get("table:number-columns-repeated", 1))
            self.columns = range(self.columns.stop, self.columns.stop + repeated)
            self.cell, self.text, self.has_paragraph = attributes, "", False
        elif tag == "text:p":
            self.has_paragraph = True

    def characters(self, text: str) -> None:
        self.text = (self.text + text.strip())[:40]

    def end(self, tag: str) -> None:
        if tag not in _CELLS:
            return
        typed, formula = "office:value-type" in self.cell, "table:formula" in self.cell
        if typed or self.text:
            self.scan.reach(self.rows.stop, self.columns.stop)
        if formula and ERROR.match(self.text):
            self._mark(self.text)
        elif self.cell.get("calcext:value-type") == "error":
            self._mark("#ERROR!")
        # LibreOffice saves a formula that gives "" with an empty paragraph and no type.
        elif formula and not typed and not self.has_paragraph:
            self._mark(UNCOMPUTED)

    def _mark(self, text: str) -> None:
        for row in self.rows:
            for column in self.columns:
                self.scan.add_error(row, column, text)
