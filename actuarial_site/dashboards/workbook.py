"""A result as one formatted workbook. Numbers are stored unrounded, and text only as text."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import IO, Any

import pandas as pd
import xlsxwriter
from django.utils.translation import gettext as _

from actuarial_site.core import dashboard as spec
from actuarial_site.core.documents import cells_of
from actuarial_site.core.results import Result, Table, TableColumn, Unit

from .formats import decimals_for, formatter, is_number, labelled_rows, say, titled, unit_label
from .selection import Slice, can_draw, select

MAX_ROWS = 1_048_000
MAX_NAME = 31
HEADER_ROW = 2
TITLE = {"bold": True, "font_size": 14, "font_color": "#12304A"}
HEADER = {
    "bold": True,
    "font_color": "#FFFFFF",
    "bg_color": "#12304A",
    "text_wrap": True,
    "valign": "vcenter",
}
PROJECTED = {"italic": True, "font_color": "#7A4E00", "bg_color": "#FDF5E3"}


@dataclass(frozen=True)
class Sheet:
    title: str
    headers: Sequence[str]
    rows: Sequence[Sequence[Any]]


def write_workbook(
    file: IO[bytes],
    title: str,
    facts: Sequence[tuple[str, str]],
    sheets: Sequence[Sheet],
    result: Result,
    dashboard: spec.Dashboard,
    money: str,
) -> None:
    with xlsxwriter.Workbook(file, {"constant_memory": True}) as book:
        writer = _Writer(book, money)
        writer.summary(title, facts, result, say(dashboard.basis))
        for sheet in sheets:
            writer.plain(sheet)
        for tab in dashboard.tabs:
            for block in tab.blocks:
                if isinstance(block, spec.Matrix) and can_draw(block, result):
                    rows = select(result.tables[block.table], block.where)
                    writer.matrices(block, rows, [each.column for each in tab.selectors])
        for table in result.tables.values():
            writer.table(table)


def _number_format(unit: Unit, values: pd.Series) -> dict[str, Any]:
    if not is_number(unit):
        return {}
    decimals = decimals_for(unit, values)
    whole = "0" if unit in (Unit.INDEX, Unit.RATE) else "#,##0"
    fraction = "." + "0" * decimals if decimals else ""
    return {"num_format": whole + fraction + ("%" if unit is Unit.RATE else "")}


class _Writer:
    def __init__(self, book: Any, money: str) -> None:
        self.book, self.money = book, money
        self.names = {"history"}  # Excel reserves it.
        self.title, self.bold = book.add_format(TITLE), book.add_format({"bold": True})
        self.left, self.right = (book.add_format(HEADER | {"align": a}) for a in ("left", "right"))

    def sheet(self, title: str, name: str = "") -> Any:
        base = re.sub(r"[\[\]:*?/\\']", " ", name or title)
        name, count = base[:MAX_NAME].strip(), 1
        while not name or name.lower() in self.names:
            count += 1
            name = f"{base[: MAX_NAME - 4].strip()} {count}"
        self.names.add(name.lower())
        sheet = self.book.add_worksheet(name)
        sheet.hide_gridlines(2)
        sheet.set_landscape()
        sheet.fit_to_pages(1, 0)
        sheet.write_string(0, 0, title, self.title)
        return sheet

    def row(
        self, sheet: Any, line: int, values: Iterable[Any], formats: Sequence[Any] = ()
    ) -> None:
        for place, value in enumerate(values):
            style = formats[place] if place < len(formats) else None
            if isinstance(value, str):
                sheet.write_string(line, place, value, style)
            elif isinstance(value, bool):
                sheet.write_boolean(line, place, value, style)
            elif value is not None:
                sheet.write_number(line, place, value, style)

    def summary(
        self, title: str, facts: Sequence[tuple[str, str]], result: Result, basis: str
    ) -> None:
        sheet = self.sheet(title, _("Summary"))
        for place, width in enumerate((48, 22, 16, 34)):
            sheet.set_column(place, place, width)
        for line, fact in enumerate(facts, HEADER_ROW):
            self.row(sheet, line, fact, [self.bold])
        line = HEADER_ROW + len(facts) + 1
        headers = [_("Figure"), _("Value"), _("Unit"), _("Name in the API")]
        self.row(sheet, line, headers, [self.left, self.right, self.left, self.left])
        for key, figure in result.figures.items():
            line += 1
            style = self.book.add_format(_number_format(figure.unit, pd.Series([figure.value])))
            cells = [say(figure.label), figure.value, unit_label(figure.unit, self.money), key]
            self.row(sheet, line, cells, [None, style])
        wrapped = self.book.add_format({"text_wrap": True, "valign": "top"})
        sections = {_("Method"): [basis], _("Warnings"): [say(each) for each in result.warnings]}
        for heading, texts in sections.items():
            if any(texts):
                line += 2
                self.row(sheet, line, [heading, "", "", ""], [self.left] * 4)
            for text in filter(None, texts):
                line += 1
                sheet.set_row(line, 15 * (1 + len(text) // 120))
                sheet.merge_range(line, 0, line, 3, "", wrapped)
                sheet.write_string(line, 0, text, wrapped)

    def plain(self, content: Sheet) -> None:
        sheet = self.sheet(content.title)
        for place, cells in enumerate(zip(content.headers, *content.rows, strict=True)):
            sheet.set_column(place, place, min(70, 3 + max(len(str(each)) for each in cells)))
        self.row(sheet, HEADER_ROW, content.headers, [self.left] * len(content.headers))
        left = [self.book.add_format({"align": "left"})] * len(content.headers)
        for line, values in enumerate(content.rows, HEADER_ROW + 1):
            self.row(sheet, line, values, left)

    def table(self, table: Table) -> None:
        columns, frame = table.columns, table.frame
        formats = [self.book.add_format(_number_format(c.unit, frame[c.name])) for c in columns]
        rows = labelled_rows(table)
        for start in range(0, max(1, len(frame)), MAX_ROWS):
            sheet = self.sheet(say(table.label))
            for place, column in enumerate(columns):
                sheet.set_column(place, place, _width(column, frame[column.name]))
            sheet.set_row(HEADER_ROW, 45)
            self.row(
                sheet,
                HEADER_ROW,
                [titled(column.label, column.unit, self.money) for column in columns],
                [self.right if is_number(column.unit) else self.left for column in columns],
            )
            sheet.freeze_panes(HEADER_ROW + 1, 0)
            sheet.autofilter(
                HEADER_ROW, 0, HEADER_ROW + min(MAX_ROWS, len(frame) - start), len(columns) - 1
            )
            for line, values in enumerate(islice(rows, MAX_ROWS), HEADER_ROW + 1):
                self.row(sheet, line, values, formats)

    def matrices(self, block: spec.Matrix, rows: Slice, selectors: Sequence[str]) -> None:
        """One grid under another, for each level of the tab's selectors."""
        frame, value = rows.frame, rows.column(block.value)
        sheet = self.sheet(titled(block.title, value.unit, self.money), say(block.title))
        sheet.set_column(0, frame[block.across].nunique(), _width(value, frame[block.value]))
        plain = _number_format(value.unit, frame[block.value])
        observed, projected = (self.book.add_format(plain | each) for each in ({}, PROJECTED))
        keys = [name for name in selectors if name in frame and frame[name].nunique() > 1]
        shows = {n: formatter(rows.column(n), frame[n]) for n in (block.row, block.across, *keys)}
        grids: dict[tuple[Any, ...], dict[Any, dict[Any, tuple[Any, Any]]]] = {}
        cells = cells_of(frame)
        flags = cells.get(block.projected) or [False] * len(frame)
        named = [cells[name] for name in (block.row, block.across, block.value, *keys)]
        for flag, row, across, number, *chosen in zip(flags, *named, strict=True):
            style = projected if flag else observed
            grids.setdefault(tuple(chosen), {}).setdefault(row, {})[across] = number, style
        order = rows.levels(block.across)
        line = HEADER_ROW
        for levels, grid in grids.items():
            if keys:
                names = [shows[key](level) for key, level in zip(keys, levels, strict=True)]
                self.row(sheet, line, names, [self.bold])
                line += 1
            used = set().union(*grid.values())
            tops = [top for top in order if top in used]
            headers = [say(rows.column(block.row).label), *map(shows[block.across], tops)]
            self.row(sheet, line, headers, [self.left] + [self.right] * len(tops))
            for row, given in grid.items():
                line += 1
                numbers, styles = zip(*(given.get(top, (None, None)) for top in tops), strict=True)
                self.row(sheet, line, [shows[block.row](row), *numbers], [self.bold, *styles])
            line += 2


def _width(column: TableColumn, cells: pd.Series) -> int:
    show = formatter(column, cells)
    longest = [cells.abs().max()] if is_number(column.unit) else cells.head(2000).unique()
    return min(60, max([14, *(len(show(value)) + 4 for value in longest)]))
