"""Tables and triangles as HTML. Rows are built here, as templates are slow on cells."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from html import escape
from typing import Any

import pandas as pd
from django.core.paginator import Page, Paginator
from django.http import QueryDict
from django.utils.safestring import SafeString, mark_safe
from django.utils.translation import gettext as _

from actuarial_site.core import dashboard as spec

from .formats import formatter, is_number, say, unit_label
from .selection import Slice, spread

ROWS_BY_PAGE = 50
CELLS_BY_PAGE = 6_000


@dataclass(frozen=True)
class Address:
    """A block's share of the page's query string, so that any view of it can be sent on."""

    query: QueryDict
    prefix: str = ""

    def get(self, name: str) -> str | None:
        return self.query.get(self.prefix + name)

    def link(self, **changes: Any) -> str:
        query = self.query.copy()
        for name, value in changes.items():
            query[self.prefix + name] = str(value)
        return f"?{query.urlencode()}"


@dataclass(frozen=True)
class Header:
    label: str
    unit: str = ""
    numeric: bool = True
    link: str = ""
    sorted: str = ""


@dataclass(frozen=True)
class Pager:
    page: Page
    previous: str
    next: str


@dataclass(frozen=True)
class Choice:
    name: str
    label: str
    options: Sequence[tuple[str, str]]
    value: str


@dataclass
class Grid:
    headers: Sequence[Header]
    rows: Sequence[SafeString]
    pager: Pager | None = None
    footer: SafeString | None = None
    caption: str = ""
    has_projection: bool = False
    choices: list[Choice] = field(default_factory=list)


def cell(text: str, style: str = "", tag: str = "td", span: int = 1) -> str:
    extent = ' scope="row"' if tag == "th" else f' colspan="{span}"' if span > 1 else ""
    return f'<{tag}{extent} class="{style}">{escape(text)}</{tag}>'


def row_of(cells: Iterable[str]) -> SafeString:
    """Takes the output of `cell`, which is escaped."""
    return mark_safe("".join(cells))


def pager_of(page: Page, address: Address) -> Pager:
    previous = address.link(page=page.number - 1) if page.has_previous() else ""
    return Pager(page, previous, address.link(page=page.number + 1) if page.has_next() else "")


def paged(frame: pd.DataFrame, size: int, address: Address) -> tuple[pd.DataFrame, Pager]:
    page = Paginator(range(len(frame)), size).get_page(address.get("page"))
    return frame.iloc[(page.number - 1) * size : page.number * size], pager_of(page, address)


def rows_grid(
    rows: Slice, names: Sequence[str], totals: Slice | None, address: Address, money: str
) -> Grid:
    present = [name for name in names or list(rows.frame.columns) if name in rows.frame]
    columns = [rows.column(name) for name in present if name not in rows.fixed]
    order = address.get("sort") or ""
    frame, key, descending = rows.frame, order.removeprefix("-"), order.startswith("-")
    if key in frame:
        frame = frame.sort_values(key, ascending=not descending, kind="stable", key=rows.sort_key)
    shown, pager = paged(frame, ROWS_BY_PAGE, address)
    shows = [formatter(column, frame[column.name]) for column in columns]
    styles = ["number" if is_number(column.unit) else "" for column in columns]
    headers = [
        Header(
            say(column.label),
            unit_label(column.unit, money),
            is_number(column.unit),
            address.link(sort=f"-{column.name}" if order == column.name else column.name, page=1),
            ("descending" if descending else "ascending") if key == column.name else "",
        )
        for column in columns
    ]
    body = [
        row_of(
            cell(show(value), style)
            for show, value, style in zip(shows, values, styles, strict=True)
        )
        for values in shown[[column.name for column in columns]].itertuples(index=False)
    ]
    sums = total_row(rows, totals)
    texts = [
        show(sums[column.name]) if column.name in sums else ""
        for column, show in zip(columns, shows, strict=True)
    ]
    footer = None
    if any(texts) and len(frame) > 1:
        texts[0] = texts[0] or _("Total")
        footer = row_of(map(cell, texts, styles))
    return Grid(headers, body, pager, footer)


def total_row(rows: Slice, totals: Slice | None) -> dict[str, float]:
    """A sum with an unknown term is unknown, never short."""
    sums = {
        column.name: rows.frame[column.name].sum(skipna=False)
        for column in rows.table.columns
        if column.summed
    }
    if totals is not None and len(totals.frame) == 1:
        numbers = [column.name for column in totals.table.columns if is_number(column.unit)]
        sums |= {name: totals.frame[name].iloc[0] for name in numbers}
    return sums


def matrix_grid(block: spec.Matrix, rows: Slice, address: Address, money: str) -> Grid:
    frame = rows.frame
    row, across, value = (rows.column(name) for name in (block.row, block.across, block.value))
    grid = spread(frame, block.row, block.across, block.value)
    shown, pager = paged(grid, max(1, CELLS_BY_PAGE // max(1, grid.shape[1])), address)
    marks = frame.assign(_mark="number")
    if block.projected:
        marks.loc[frame[block.projected].fillna(False), "_mark"] = "number projected"
    styles = spread(marks, block.row, block.across, "_mark").loc[shown.index]
    show_row, show_across, show = (formatter(c, frame[c.name]) for c in (row, across, value))
    body = [
        row_of(
            [cell(show_row(level), tag="th")]
            + [
                cell(show(number), style) if isinstance(style, str) else cell("", "void")
                for number, style in zip(numbers, row_styles, strict=True)
            ]
        )
        for level, numbers, row_styles in zip(
            shown.index, shown.to_numpy(object), styles.to_numpy(object), strict=True
        )
    ]
    corner = Header(f"{say(row.label)} \\ {say(across.label)}", numeric=False)
    return Grid(
        [corner, *(Header(show_across(level)) for level in grid.columns)],
        body,
        pager,
        caption=unit_label(value.unit, money),
        has_projection=bool(block.projected and frame[block.projected].any()),
    )
