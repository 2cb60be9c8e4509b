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
from actuarial_site.core.results import TableColumn

from .edits import Controls
from .formats import formatter, is_number, say, unit_label
from .selection import Slice, spread

ROWS_BY_PAGE = 50
CELLS_BY_PAGE = 6_000
WARM, COLD, DEEPEST_SHADE = "230 130 0", "0 114 178", 0.38
MAX_DEPTH = 4
LONG_TEXT = 40


@dataclass(frozen=True)
class Address:
    """A block's share of the page's query string, so that any view of it can be sent on."""

    query: QueryDict
    prefix: str = ""
    rows_by_page: int = ROWS_BY_PAGE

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


def cell(text: str, style: str = "", tag: str = "td", span: int = 1, heat: Any = None) -> str:
    """`heat` runs from −1, blue, to 1, orange. Text is escaped unless it is marked safe."""
    extent = ' scope="row"' if tag == "th" else f' colspan="{span}"' if span > 1 else ""
    if pd.notna(heat):
        colour = f"{WARM if heat > 0 else COLD} / {min(1, abs(heat)) * DEEPEST_SHADE:.2f}"
        extent += f' style="background: rgb({colour})"'
    content = text if isinstance(text, SafeString) else escape(text)
    return f'<{tag}{extent} class="{style}">{content}</{tag}>'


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
    rows: Slice,
    names: Sequence[str],
    totals: Slice | None,
    address: Address,
    money: str,
    strong: str = "",
    depth: str = "",
    controls: Controls | None = None,
) -> Grid:
    hidden = [*rows.fixed, *(() if names else (strong, depth))]
    present = [name for name in names or list(rows.frame.columns) if name in rows.frame]
    edited = controls.columns if controls else []
    columns = [rows.column(name) for name in dict.fromkeys(present + edited) if name not in hidden]
    order = address.get("sort") or ""
    frame, key, descending = rows.frame, order.removeprefix("-"), order.startswith("-")
    if key in frame:
        frame = frame.sort_values(key, ascending=not descending, kind="stable", key=rows.sort_key)
    shown, pager = paged(frame, address.rows_by_page, address)
    shows = [formatter(column, frame[column.name]) for column in columns]
    styles = [
        _style(column, map(show, shown[column.name]))
        for column, show in zip(columns, shows, strict=True)
    ]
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
    body = []
    for line, values in shown.to_dict("index").items():
        texts = [
            controls.draw(column.name, line, values)
            if controls and column.name in edited
            else show(values[column.name])
            for column, show in zip(columns, shows, strict=True)
        ]
        marks = [f"{style} strong" if strong and values[strong] else style for style in styles]
        if depth and values[depth]:
            marks[0] += f" depth-{min(MAX_DEPTH, int(values[depth]))}"
        body.append(row_of(map(cell, texts, marks)))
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


def _style(column: TableColumn, texts: Iterable[str]) -> str:
    if is_number(column.unit):
        return "number"
    return "prose" if any(len(text) > LONG_TEXT for text in texts) else ""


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


def matrix_grid(
    block: spec.Matrix, rows: Slice, address: Address, money: str, controls: Controls | None = None
) -> Grid:
    frame = rows.frame
    row, across, value = (rows.column(name) for name in (block.row, block.across, block.value))
    grid = spread(frame.assign(_line=frame.index), block.row, block.across, "_line")
    shown, pager = paged(grid, max(1, CELLS_BY_PAGE // max(1, grid.shape[1])), address)
    records = frame[frame[block.row].isin(shown.index)].to_dict("index")
    show_row, show_across, show = (formatter(c, frame[c.name]) for c in (row, across, value))
    edit = block.edit
    flags = {"projected": block.projected, "strong": block.strong}
    flags["struck"] = edit.column if edit and not controls else ""

    def drawn(line: float) -> str:
        if pd.isna(line):
            return cell("", "void")
        values = records[int(line)]
        text = show(values[block.value])
        if controls and edit:
            text = controls.draw(edit.column, int(line), values, text)
        styles = ["number", *(style for style, name in flags.items() if name and values[name])]
        return cell(text, " ".join(styles), heat=values[block.heat] if block.heat else None)

    body = [
        row_of([cell(show_row(level), tag="th"), *map(drawn, lines)])
        for level, lines in zip(shown.index, shown.to_numpy(float), strict=True)
    ]
    corner = Header(f"{say(row.label)} \\ {say(across.label)}", numeric=False)
    return Grid(
        [corner, *(Header(show_across(level)) for level in grid.columns)],
        body,
        pager,
        caption=unit_label(value.unit, money),
        has_projection=bool(block.projected and frame[block.projected].any()),
    )
