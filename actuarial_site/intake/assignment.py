"""Gives each column of the kind its header, or asks for it."""

import re

from actuarial_site.core.kinds import Column, ColumnType, Kind
from actuarial_site.core.messages import Message, _
from actuarial_site.core.names import find_name

from . import wide
from .cells import clean
from .headers import Matcher, resembles
from .mapping import Mapping
from .plan import LINE_COLUMN, Field, Plan
from .questions import ask, excerpt, listing
from .values.dates import unaccented

_QUANTITIES = (ColumnType.INTEGER, ColumnType.NUMBER, ColumnType.AMOUNT, ColumnType.RATE)
_SCALING_UNIT = re.compile(
    r"(?<![a-z])(?:[km] ?(?:€|eur|dh|mad)|milliers|millions|thousands|'?000s?|mois|months?|jours|"
    r"days|bps?|pb|‰|pour mille|centimes)(?![a-z])"
)


def assign_columns(plan: Plan, matcher: Matcher, mapping: Mapping, units: list[str]) -> None:
    kind = matcher.kind
    grid = kind.wide if plan.layout == "wide" else None
    _check_names(plan, kind, mapping)
    chosen = _chosen_positions(plan, kind, mapping)
    if grid:
        # Left over from the long layout: a grid spreads these over all its columns.
        spread_out = {grid.value, grid.across} if grid.row in chosen else {grid.value}
        chosen = {name: position for name, position in chosen.items() if name not in spread_out}
    free = {key: text for key, text in plan.written.items() if key not in chosen.values()}
    if grid:
        periods = wide.across_positions(free)
        named = {position for position, text in free.items() if matcher.column_of(text)} - {
            *periods
        }
        unnamed = {position: text for position, text in free.items() if position not in named}
        plan.across = wide.with_odd_ones(periods, unnamed)
    found = matcher.candidates({key: text for key, text in free.items() if key not in plan.across})
    found = {name: positions for name, positions in found.items() if name not in mapping.columns}
    found |= {name: [position] for name, position in chosen.items()}
    spread: set[str] = set()
    if grid:
        if grid.across not in chosen:
            wide.side_columns(plan, grid, matcher, found)
        found.pop(grid.value, None)
        spread = {grid.value, grid.row if grid.across in found else grid.across}
        _check_across(plan)
    left_out = {name for name, header in mapping.columns.items() if header is None}
    for column in kind.columns:
        positions = [] if column.name in left_out else found.get(column.name, [])
        plan.columns[column.name] = plan.headers[positions[0]] if len(positions) == 1 else None
        if column.name in spread:
            plan.fields.append(Field(column, column.name, None))
        elif len(positions) == 1:
            unit = clean("".join(units[positions[0] : positions[0] + 1]))
            plan.fields.append(Field(column, plan.headers[positions[0]], positions[0], unit))
        elif positions:
            _ask_between(plan, column, positions)
    asked = {question.setting.removeprefix("columns.") for question in plan.questions}
    for group in matcher.lacking({field.name for field in plan.fields} | asked):
        _ask_for(plan, group)
    _place_the_rest(plan, kind, left_out)
    _warn_of_units(plan)
    if unknown := mapping.formats.keys() - {*plan.columns, *(each.name for each in plan.fields)}:
        unused = _("The mapping gives formats for columns that the dataset lacks: {names}.")
        plan.warnings.append(Message("unused_formats", unused, names=listing(sorted(unknown))))


def _check_names(plan: Plan, kind: Kind, mapping: Mapping) -> None:
    columns = {column.name: column for column in kind.columns}
    for setting, names in (("columns", mapping.columns), ("codes", mapping.codes)):
        plan.questions += [
            ask(
                setting,
                "unknown_column",
                _('The mapping names a column "{name}". The columns of this kind are: {known}.'),
                name=excerpt(name),
                known=", ".join(columns),
            )
            for name in names
            if name not in columns
        ]
    for name in mapping.codes.keys() & columns.keys():
        if unknown := set(mapping.codes[name].values()) - set(columns[name].codes):
            plan.questions.append(
                ask(
                    f"codes.{name}",
                    "unknown_stored_code",
                    _('The mapping gives {values} to "{name}", whose values are: {known}.'),
                    values=listing(sorted(unknown)),
                    name=name,
                    known=", ".join(columns[name].codes),
                )
            )


def _chosen_positions(plan: Plan, kind: Kind, mapping: Mapping) -> dict[str, int]:
    positions = {header: position for position, header in plan.headers.items()}
    chosen: dict[str, int] = {}
    for column in kind.columns:
        if (wanted := mapping.columns.get(column.name)) is None:
            continue
        header = find_name(wanted, positions)
        if header is not None and positions[header] not in chosen.values():
            chosen[column.name] = positions[header]
            continue
        stale = _(
            'The column "{name}" is to be read from "{header}", which row {line} does not have. '
            "Its headers are: {headers}."
        )
        twice = _('"{header}" already feeds another column. Choose another header for "{name}".')
        plan.questions.append(
            ask(
                f"columns.{column.name}",
                "header_not_found" if header is None else "header_used_twice",
                stale if header is None else twice,
                name=column.name,
                header=excerpt(wanted),
                line=plan.header.line,
                headers=listing(positions),
            )
        )
    return chosen


def _check_across(plan: Plan) -> None:
    if not plan.across:
        plan.questions.append(
            ask(
                "layout",
                "no_periods_across",
                _(
                    "Row {line} has no periods among its headers: {headers}. Choose another header "
                    "row, or the long layout."
                ),
                line=plan.header.line,
                headers=listing(plan.headers.values()),
            )
        )


def _ask_between(plan: Plan, column: Column, positions: list[int]) -> None:
    plan.questions.append(
        ask(
            f"columns.{column.name}",
            "several_headers",
            _('Several headers could be the column "{name}": {headers}. Choose one.'),
            name=column.name,
            headers=listing(plan.headers[position] for position in positions),
        )
    )


def _ask_for(plan: Plan, group: tuple[str, ...]) -> None:
    alone = _(
        "The column {names} is missing. The headers on row {line} are: {headers}. Rename one, or "
        "choose it in the mapping."
    )
    among = _(
        "One of the columns {names} is needed. The headers on row {line} are: {headers}. Rename "
        "one, or choose it in the mapping."
    )
    plan.questions.append(
        ask(
            f"columns.{group[0]}",
            "missing_column",
            among if len(group) > 1 else alone,
            names=listing(group),
            line=plan.header.line,
            headers=listing(plan.headers.values()),
        )
    )


def _place_the_rest(plan: Plan, kind: Kind, left_out: set[str]) -> None:
    used = {field.position for field in plan.fields}.union(plan.across)
    rest = [position for position in plan.headers if position not in used]
    if plan.layout == "wide":
        wide.remark_on_unused(plan, rest)
        return
    for column in kind.columns:
        alike = (
            [plan.headers[each] for each in rest if resembles(plan.written[each], column)]
            if not (plan.columns[column.name] or column.name in left_out)
            else []
        )
        if alike:
            plan.warnings.append(
                Message(
                    "near_miss",
                    _('{headers} was not read as the column "{name}". If it is, map it.'),
                    headers=listing(alike),
                    name=column.name,
                )
            )
    reserved = {LINE_COLUMN, *(column.name for column in kind.columns)}
    ignored = []
    for position in rest:
        header = plan.headers[position]
        if kind.keeps_other_columns and plan.written[position] and header not in reserved:
            column = Column(header, header, ColumnType.NUMBER, required=False, allow_empty=True)
            plan.fields.append(Field(column, header, position, other=True))
        else:
            ignored.append(header)
    if ignored:
        plan.notes.append(
            Message(
                "ignored_columns",
                _("These columns were ignored: {headers}."),
                headers=listing(ignored),
            )
        )


def _warn_of_units(plan: Plan) -> None:
    for field in plan.fields:
        unit = _SCALING_UNIT.search(unaccented(f"{field.header} {field.unit}"))
        is_wanted = (
            unit and "days" in field.column.name and unit[0].lower().startswith(("day", "jour"))
        )
        if unit and not is_wanted and not field.other and field.column.type in _QUANTITIES:
            plan.warnings.append(
                Message(
                    "unit_not_converted",
                    _('Column "{header}" seems to be in "{unit}". It was not converted.'),
                    header=excerpt(field.header),
                    unit=unit[0],
                )
            )
