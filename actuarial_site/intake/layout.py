"""Finds the header row of a table, and what stands above and just below it."""

import re
from collections import Counter
from collections.abc import Collection

from actuarial_site.core.messages import Message, _

from . import wide
from .assignment import assign_columns
from .cells import EMPTY_MARKS, clean
from .headers import Matcher, signature_of, unique_headers
from .mapping import Mapping
from .plan import Layout, Plan
from .questions import UnsettledError, ask, excerpt
from .sources.table import Row, Table
from .values.dates import unaccented

ROWS_SEARCHED = 50

_UNIT = re.compile(
    r"\(\D*\)|\[\D*\]|(?:en |in )?(?:%|[km]?(?:€|\$|eur|euros?|dhs?|mad|usd)|dirhams?|milliers.*|"
    r"millions.*|thousands.*|ans?|annees?|years?|mois|months?|jours?|days?|nombre|count|unites?|"
    r"units?|[jdmay]{2,4}[-/][jdm]{2}[-/][jdmay]{2,4})"
)


def make_plan(table: Table, matcher: Matcher, mapping: Mapping, header: Row) -> Plan:
    body = [row for row in table.head if row.line > header.line]
    units = body.pop(0) if body and _is_units(body[0]) else None
    named = {position: clean(cell)[:200] for position, cell in enumerate(header.cells)}
    filled = {position for row in body for position, cell in enumerate(row.cells) if cell.strip()}
    written = {position: text for position, text in named.items() if text or position in filled}
    last = units or header
    spanned = "".join(last.cells).count("\n") if table.separator and not last.unclosed else 0
    plan = Plan(header, written, unique_headers(written), body, last.line + spanned)
    plan.layout = _layout(header, body, matcher, mapping)
    plan.width = _width(plan) if table.separator else len(header.cells)
    if titles := [row for row in table.head if row.line < header.line]:
        like_data = any(_looks_like_data(row, len(written)) for row in titles)
        (plan.warnings if like_data else plan.notes).append(
            Message(
                "title_rows",
                _('The headers are on row {line}. The rows above were skipped, from "{text}".'),
                line=header.line,
                text=excerpt(" ".join(titles[0].cells), 100),
            )
        )
    if units:
        plan.notes.append(
            Message("units_row", _("Row {line} gives units and is not data."), line=units.line)
        )
    assign_columns(plan, matcher, mapping, units.cells if units else [])
    return plan


def find_header(table: Table, matcher: Matcher, mapping: Mapping, known: Collection[str]) -> Row:
    """`known` holds the signatures of headers that a user has confirmed before."""
    if mapping.header_row:
        for row in table.head:
            if row.line == mapping.header_row:
                return row
        raise UnsettledError(
            ask(
                "header_row",
                "no_header_row",
                _("Row {line} is empty or too far down. Choose the row that holds the headers."),
                line=mapping.header_row,
            )
        )
    rows = table.head[:ROWS_SEARCHED]
    matches = []
    for index, row in enumerate(rows):
        names = _names_in(row, matcher, mapping)
        if not matcher.lacking(names) or (known and signature_of(row.cells) in known):
            return row
        # A row below one as full as itself is data under unknown headers, however it looks.
        widens = not index or len(_texts(rows[index - 1])) < len(_texts(row))
        may_be_grid = matcher.kind.wide and mapping.layout != "long" and widens
        if may_be_grid and wide.is_grid_header(row, table.head[index + 1 : index + 6]):
            return row
        matches.append(len(names))
    # A title or a line of export details may name one column; it does not span the table.
    counts = [sum(bool(cell.strip()) for cell in row.cells) for row in rows]
    usual = sorted(counts)[len(counts) // 2]
    first = next(index for index, count in enumerate(counts) if count >= usual)
    likely = [index for index in range(len(rows)) if matches[index] > 1 or index == first]
    return rows[max(likely, key=matches.__getitem__)]


def _texts(row: Row) -> set[str]:
    return {cell.strip() for cell in row.cells} - {""}


def _looks_like_data(row: Row, width: int) -> bool:
    filled = [cell for cell in row.cells if cell.strip()]
    return len(filled) >= width and sum(cell.strip()[0].isdigit() for cell in filled) > 1


def _names_in(row: Row, matcher: Matcher, mapping: Mapping) -> set[str]:
    cells = [clean(cell[:200]) for cell in row.cells if cell]
    chosen = {name for name, header in mapping.columns.items() if header in cells}
    return chosen | {name for cell in cells if (name := matcher.column_of(cell))}


def _layout(header: Row, body: list[Row], matcher: Matcher, mapping: Mapping) -> Layout:
    if not matcher.kind.wide:
        return "long"
    if mapping.layout:
        return mapping.layout
    named = {matcher.kind.wide.across, matcher.kind.wide.value} <= _names_in(
        header, matcher, mapping
    )
    return "wide" if not named and wide.is_grid_header(header, body) else "long"


def _is_units(row: Row) -> bool:
    cells = [text for cell in row.cells if (text := unaccented(clean(cell))) not in EMPTY_MARKS]
    units = sum(bool(_UNIT.fullmatch(cell)) for cell in cells)
    return 2 * units >= len(cells) > 0 and not re.search(r"\d", "".join(cells))


def _width(plan: Plan) -> int:
    """The rows' usual number of fields, when it differs from the header's only by empty ones."""
    needed = max(plan.written, default=0) + 1
    for usual, _count in Counter(len(row.cells) for row in plan.body).most_common(1):
        spilt = any("".join(row.cells[needed:]).strip() for row in plan.body)
        if usual >= needed and not spilt:
            return usual
    return len(plan.header.cells)
