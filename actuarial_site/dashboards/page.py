"""One tab of a dashboard, ready for its template."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import groupby
from typing import Any

import pandas as pd
from django.http import QueryDict

from actuarial_site.core import dashboard as spec
from actuarial_site.core.results import Result

from . import charts
from .axes import Plot
from .edits import Controls
from .formats import ShownFigure, formatter, say, show_figure
from .grids import ROWS_BY_PAGE, Address, Choice, Grid, matrix_grid, rows_grid
from .pivot import pivot_grid
from .selection import can_draw, edits_of, levels_of, select

SELECTOR_PREFIX = "by_"
HANDOUT_ROWS = 1000


@dataclass
class Card:
    key: str
    title: str
    note: str
    half: bool
    table: str = ""
    figures: Sequence[ShownFigure] = ()
    grid: Grid | None = None
    chart: Plot | None = None


@dataclass(frozen=True)
class Panel:
    choices: list[Choice] = field(default_factory=list)
    cards: list[Card] = field(default_factory=list)
    editable: bool = False
    handout: bool = False


def drawable_tabs(dashboard: spec.Dashboard, result: Result) -> list[spec.Tab]:
    return [tab for tab in dashboard.tabs if any(can_draw(each, result) for each in tab.blocks)]


def draw_tab(
    tab: spec.Tab, result: Result, query: QueryDict, money: str, editable: bool = False
) -> Panel:
    choices, chosen = _selectors(tab, result, query)
    blocks = {position: each for position, each in enumerate(tab.blocks) if can_draw(each, result)}
    rows_by_page = HANDOUT_ROWS if tab.handout else ROWS_BY_PAGE
    cards = [
        _card(block, result, chosen, Address(query, f"b{position}_", rows_by_page), money, editable)
        for position, block in blocks.items()
    ]
    for half, group in groupby(cards, lambda card: card.half):
        beside = list(group)
        if half and len(beside) % 2:
            beside[-1].half = False
    return Panel(choices, cards, editable and any(map(edits_of, blocks.values())), tab.handout)


def first_chart(dashboard: spec.Dashboard, result: Result, money: str) -> Card | None:
    """Titled with the level that it shows, as there is no selector beside it to tell."""
    for tab in dashboard.tabs:
        for block in tab.blocks:
            if isinstance(block, spec.SeriesChart) and can_draw(block, result):
                choices, chosen = _selectors(tab, result, QueryDict())
                card = _card(block, result, chosen, Address(QueryDict()), money)
                card.title = " · ".join([card.title, *(each.options[0][1] for each in choices)])
                return card
    return None


def _selectors(
    tab: spec.Tab, result: Result, query: QueryDict
) -> tuple[list[Choice], dict[str, Any]]:
    choices, chosen = [], {}
    for selector in tab.selectors:
        levels = {str(level): level for level in levels_of(selector, result)}
        if not levels:
            continue
        name, column = (
            SELECTOR_PREFIX + selector.column,
            result.tables[selector.table].column(selector.column),
        )
        given = query.get(name, "")
        value = given if given in levels else next(iter(levels))
        chosen[selector.column] = levels[value]
        if len(levels) > 1:
            show = formatter(column, pd.Series(list(levels.values())))
            options = [(key, show(level)) for key, level in levels.items()]
            choices.append(Choice(name, say(column.label), options, value))
    return choices, chosen


def _card(
    block: spec.Block,
    result: Result,
    chosen: dict[str, Any],
    address: Address,
    money: str,
    editable: bool = False,
) -> Card:
    card = Card(address.prefix, say(block.title), say(block.note), block.half)
    if isinstance(block, spec.Figures):
        figures = (result.figures[key] for key in block.keys if key in result.figures)
        card.figures = [show_figure(figure, money) for figure in figures]
    elif isinstance(block, spec.TableBlock):
        conditions = chosen | dict(block.where)
        rows = select(result.tables[block.table], conditions)
        card.table = block.table
        controls = Controls(rows.table, edits_of(block), address.prefix) if editable else None
        if rows.frame.empty:
            card.grid = Grid([], [])
        elif isinstance(block, spec.Rows):
            has_totals = block.totals in result.tables
            totals = select(result.tables[block.totals], conditions) if has_totals else None
            card.grid = rows_grid(
                rows, block.columns, totals, address, money, block.strong, block.depth, controls
            )
        elif isinstance(block, spec.Matrix):
            card.grid = matrix_grid(block, rows, address, money, controls)
        elif isinstance(block, spec.Pivot):
            card.grid = pivot_grid(block, rows, address, money)
        else:
            marks = getattr(block, "marks", None)
            marked = None
            if marks and marks.table in result.tables:
                marked = select(result.tables[marks.table], conditions)
            card.chart = charts.figure(block, rows, money, marked)
    return card
