"""A dataset's rows and quality report, as grids."""

import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from datetime import date
from typing import Any

import pandas as pd
import pyarrow.parquet as pq
from django.utils.formats import date_format
from django.utils.text import Truncator
from django.utils.translation import gettext as _

from actuarial_site import intake
from actuarial_site.core.kinds import ColumnType, Kind, code_label
from actuarial_site.core.results import Unit
from actuarial_site.dashboards.formats import MISSING, number_formatter, say
from actuarial_site.dashboards.grids import Grid, Header, cell, row_of
from actuarial_site.intake.plan import LINE_COLUMN

from .models import Dataset

PREVIEW_ROWS = 100
MAX_GRID_CELLS = 2_000
MAX_SHOWN_CHARACTERS = 60
UNITS = {
    ColumnType.INTEGER: Unit.INDEX,
    ColumnType.NUMBER: Unit.NUMBER,
    ColumnType.AMOUNT: Unit.AMOUNT,
    ColumnType.RATE: Unit.RATE,
}


def type_labels() -> dict[ColumnType, str]:
    return {
        ColumnType.TEXT: _("Text"),
        ColumnType.IDENTIFIER: _("Identifier"),
        ColumnType.CODE: _("Code"),
        ColumnType.PERIOD: _("Period"),
        ColumnType.INTEGER: _("Whole number"),
        ColumnType.NUMBER: _("Number"),
        ColumnType.AMOUNT: _("Amount"),
        ColumnType.RATE: _("Rate"),
        ColumnType.DATE: _("Date"),
    }


def _shower(type: ColumnType) -> Callable[[Any], str]:
    """Nothing is rounded here: the reader is checking what was read."""
    number, cents = (number_formatter(UNITS.get(type, Unit.NUMBER), each) for each in (None, 2))

    def show(value: Any) -> str:
        if pd.isna(value):
            return ""
        if (
            type is ColumnType.AMOUNT
            and isinstance(value, float)
            and value % 1
            and value == round(value, 2)
        ):
            return cents(value)
        if type is ColumnType.CODE:
            return say(code_label(value))
        if type is ColumnType.DATE and isinstance(value, str):
            with suppress(ValueError):  # A column whose format is still to settle stays as text.
                value = date.fromisoformat(value[:10])
        if isinstance(value, date):
            # Translators: a date format of Django's.
            return date_format(value, _("Y-m-d"))
        return (
            Truncator(value).chars(MAX_SHOWN_CHARACTERS)
            if isinstance(value, str)
            else number(value)
        )

    return show


def label_of(kind: Kind, name: str) -> str:
    return next((say(column.label) for column in kind.columns if column.name == name), name)


def typed_grid(
    kind: Kind, columns: dict[str, ColumnType], rows: Sequence[tuple[int, Sequence[Any], str]]
) -> Grid:
    """Each row is its line, its cells, and the reason why it is rejected, if it is."""
    shows = [_shower(type) for type in columns.values()]
    styles = ["number" if type in UNITS else "" for type in columns.values()]
    body = []
    for line, values, reason in rows:
        if reason:  # Its cells are then as the file has them, and of no type.
            cells = [cell(reason, "rejected wrap", span=len(columns))]
        else:
            shown = zip(shows, values, styles, strict=False)
            cells = [cell(show(value), style) for show, value, style in shown]
        body.append(row_of([cell(str(line), "line"), *cells]))
    headers = [
        Header(label_of(kind, name), numeric=type in UNITS) for name, type in columns.items()
    ]
    return Grid([Header(_("Line"), numeric=False), *headers], body)


def first_rows(dataset: Dataset, report: intake.Report) -> Grid:
    columns = {column.name: column.type for column in report.columns}
    with dataset.typed_file.open("rb") as file:
        first = next(pq.ParquetFile(file).iter_batches(PREVIEW_ROWS)).to_pylist()
    rows = [(row[LINE_COLUMN], [row.get(name) for name in columns], "") for row in first]
    return typed_grid(dataset.declared_kind, columns, rows)


def as_grid(dataset: Dataset, report: intake.Report) -> Grid | None:
    """A triangle in its shape, if it is small and has one value for each cell."""
    wide = dataset.declared_kind.wide
    if wide is None or report.rows_kept > MAX_GRID_CELLS:
        return None
    with dataset.typed_file.open("rb") as file:
        frame = pd.read_parquet(file, columns=[wide.row, wide.across, wide.value])
    if frame.duplicated([wide.row, wide.across]).any():
        return None
    grid = frame.pivot(index=wide.row, columns=wide.across, values=wide.value)
    if grid.size > 4 * MAX_GRID_CELLS:
        return None
    grid = grid.loc[_in_order(list(grid.index)), _in_order(list(grid.columns))]
    show = _shower(ColumnType.AMOUNT)
    body = [
        row_of([cell(level, tag="th"), *(cell(show(value), "number") for value in values)])
        for level, values in zip(grid.index, grid.to_numpy(), strict=True)
    ]
    corner = " \\ ".join(label_of(dataset.declared_kind, name) for name in (wide.row, wide.across))
    return Grid([Header(corner, numeric=False), *map(Header, grid.columns)], body)


def _in_order(labels: list[str]) -> list[str]:
    """By their numbers, the year first: "prior", then "T2 2020", then "T1 2021"."""

    def numbers(label: str) -> list[int]:
        return sorted(map(int, re.findall(r"\d{1,9}", label)), key=lambda number: number < 1000)

    return sorted(labels, key=numbers)


def raw_grid(preview: intake.Preview) -> Grid:
    width = max((len(row.cells) for row in preview.raw), default=0)
    show = _shower(ColumnType.TEXT)
    body = []
    for row in preview.raw:
        style = "heading" if row.line == preview.survey.mapping.header_row else ""
        texts = [show(value) for value in row.cells] + [""] * (width - len(row.cells))
        body.append(row_of([cell(str(row.line), "line"), *(cell(text, style) for text in texts)]))
    labels = [_("Line"), *map(str, range(1, width + 1))]
    return Grid([Header(label, numeric=False) for label in labels], body)


def profile_rows(kind: Kind, report: intake.Report) -> Iterator[dict[str, Any]]:
    types = type_labels()
    for column in report.columns:
        show = _shower(column.type)
        mean = None if column.mean is None else float(f"{column.mean:.6g}")
        levels = sorted((column.levels or {}).items(), key=lambda level: -level[1])
        yield {
            "profile": column,
            "label": label_of(kind, column.name),
            "type": types[column.type],
            "range": [show(value) or MISSING for value in (column.minimum, column.maximum, mean)],
            "levels": [] if column.type in UNITS else [(show(each), n) for each, n in levels],
        }
