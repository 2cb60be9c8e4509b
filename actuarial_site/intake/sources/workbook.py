"""xlsx, xls and ods workbooks, read through calamine."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import lru_cache, partial
from pathlib import Path
from typing import Any
from zipfile import ZipFile

from actuarial_site.core.errors import InputError
from actuarial_site.core.messages import _

from .. import limits
from ..cells import cell_text
from .ods_scan import scan_ods
from .sheet_scan import SheetScan
from .table import Block, GridPart, Row, blocks_of, damaged, head_of
from .xls_scan import scan_xls
from .xlsx_scan import scan_xlsx


@contextmanager
def _refusing_damage(format: str) -> Iterator[None]:
    try:
        yield
    except (InputError, MemoryError, KeyboardInterrupt, SystemExit, GeneratorExit):
        raise
    # A panic in calamine's Rust code is not an `Exception`, and its class cannot be imported.
    except BaseException as error:
        raise damaged(format) from error


def check_sheet_count(count: int) -> None:
    if count > limits.MAX_SHEETS:
        raise InputError(
            "too_many_sheets",
            _("The file holds {count} sheets or files and the limit is {limit}. Send only one."),
            count=count,
            limit=limits.MAX_SHEETS,
        )


def open_workbook(path: Path, format: str) -> list[GridPart]:
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    with _refusing_damage(format):
        if format == "xls":
            scans = scan_xls(path.read_bytes())
        else:
            with ZipFile(path) as archive:
                scans = list((scan_xlsx if format == "xlsx" else scan_ods)(archive).values())
        check_sheet_count(len(scans))
        with path.open("rb") as stream:
            book = CalamineWorkbook.from_filelike(stream)
        # One sheet at a time is in memory, and the chosen one is often the last one loaded.
        load = lru_cache(maxsize=1)(book.get_sheet_by_name)
        return [
            GridPart(
                sheet.name,
                format,
                head_of(_rows(load(sheet.name), scan)),
                partial(_blocks, partial(load, sheet.name), scan, format),
                hidden=sheet.visible != SheetVisibleEnum.Visible,
            )
            for sheet, scan in zip(book.sheets_metadata, scans, strict=True)
            if sheet.typ == SheetTypeEnum.WorkSheet
        ]


def _blocks(load: Any, scan: SheetScan, format: str, after: int, width: int) -> Iterator[Block]:
    with _refusing_damage(format):
        yield from blocks_of(_rows(load(), scan), max(scan.rows, 1), after, width)


def _rows(sheet: Any, scan: SheetScan) -> Iterator[Row]:
    """Rows from A1, with their errors, and with a label merged downwards on each of its rows."""
    # calamine's rows start at row 1 but at the first used column.
    margin = [""] * sheet.start[1] if sheet.start else []
    width = max(scan.columns, sheet.end[1] + 1 if sheet.end else 0)
    values = sheet.iter_rows() if sheet.start else iter(())
    merges: dict[int, list[tuple[int, int]]] = {}
    for (top, left), (bottom, _right) in sheet.merged_cell_ranges or []:
        if bottom > top and left < width:
            merges.setdefault(top, []).append((left, bottom))
    carried: dict[int, tuple[str, int]] = {}
    for index in range(max(scan.rows, sheet.end[0] + 1 if sheet.end else 0)):
        native = margin + next(values, [])
        native += [""] * (width - len(native))
        cells = [cell_text(value) for value in native]
        for column, (label, bottom) in carried.items():
            if index <= bottom and not cells[column]:
                cells[column] = label
        for column, bottom in merges.get(index, ()):
            # A merged amount must not be counted once for each row.
            if cells[column][:1].isalpha():
                carried[column] = cells[column], bottom
        for column, digits in scan.digits.get(index, {}).items():
            if isinstance(native[column], int | float) and cells[column].isdigit():
                cells[column] = cells[column].zfill(digits)
        for column, error in scan.errors.get(index, {}).items():
            cells[column] = error
        yield Row(index + 1, cells)
