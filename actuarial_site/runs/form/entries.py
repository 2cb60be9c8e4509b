"""What the form holds, as typed: a tree of strings shaped like the parameters.

Parameters and posted data both become entries, and only entries are drawn, so that a value that
is refused comes back exactly as it was typed.
"""

from collections.abc import Mapping
from typing import Any, TypeAlias

from django.http import QueryDict

from actuarial_site.core.correlations import MAX_NAMES, Correlations
from actuarial_site.core.errors import InputError, Problem
from actuarial_site.core.messages import Message, _, phrase
from actuarial_site.core.params import Params
from actuarial_site.core.results import Unit
from actuarial_site.core.validation import validate
from actuarial_site.dashboards.typed_numbers import read_number, write_number

from .shapes import Control, Shape, asked_shapes

Entries: TypeAlias = dict[str, Any]

KEY = "_key"
"""The entry that names a keyed row."""
ON = "_on"
"""The entry that says whether an optional group is in use."""
MAX_ROWS = 500
ROW_CONTROLS = (Control.ROWS, Control.KEYED_ROWS)


def from_params(model: type[Params], params: Mapping[str, Any]) -> Entries:
    return {
        shape.name: _entry(shape, params.get(shape.name, shape.default))
        for shape in asked_shapes(model)
    }


def _entry(shape: Shape, value: Any) -> Any:
    match shape.control:
        case Control.GROUP:
            return from_params(shape.item, value or {}) | {ON: bool(value) or not shape.nullable}
        case Control.CORRELATIONS:
            names, rows = (value["names"], value["rows"]) if value else ([], [])
            below = [[write_number(x, Unit.NUMBER) for x in row[:n]] for n, row in enumerate(rows)]
            return {"names": list(names), "below": below}
        case Control.KEYED_ROWS if shape.pairs:
            if not isinstance(value, dict):
                value = {"": value} if shape.for_all else {}
            return [{KEY: key} | from_params(shape.item, {"value": x}) for key, x in value.items()]
        case Control.ROWS:
            return [from_params(shape.item, row) for row in value or ()]
        case Control.KEYED_ROWS:
            return [{KEY: key} | from_params(shape.item, row) for key, row in (value or {}).items()]
        case Control.NUMBER:
            return write_number(value, shape.ask.unit)
        case Control.NUMBERS:
            return [write_number(each, shape.ask.unit) for each in value or ()]
        case Control.CHECKS:
            return [str(each) for each in value or ()]
        case Control.SWITCH:
            return bool(value)
    return "" if value is None else str(value)


def from_post(model: type[Params], data: QueryDict, path: str) -> Entries:
    return {
        shape.name: _posted(shape, data, f"{path}.{shape.name}") for shape in asked_shapes(model)
    }


def _posted(shape: Shape, data: QueryDict, path: str) -> Any:
    if shape.control is Control.GROUP:
        return from_post(shape.item, data, path) | {ON: path in data or not shape.nullable}
    if shape.control is Control.CORRELATIONS:
        names = data.getlist(path)[:MAX_NAMES]
        below = [[data.get(f"{path}.{n}.{m}", "") for m in range(n)] for n in range(len(names))]
        return {"names": names, "below": below}
    if shape.control in ROW_CONTROLS:
        paths = [f"{path}.{row}" for row in range(min(MAX_ROWS, len(data.getlist(path))))]
        return [
            {KEY: data.get(f"{row}.{KEY}", "")} | from_post(shape.item, data, row) for row in paths
        ]
    if shape.control in (Control.NUMBERS, Control.CHECKS):
        return [each for each in data.getlist(path) if each.strip()]
    return path in data if shape.control is Control.SWITCH else data.get(path, "")


def to_params(
    model: type[Params], entries: Entries, path: str, problems: list[Problem]
) -> dict[str, Any]:
    """An empty box means "none" where that is allowed, and is refused elsewhere."""
    params = {}
    for shape in asked_shapes(model):
        where = f"{path}.{shape.name}"
        try:
            params[shape.name] = _value(shape, entries[shape.name], where, problems)
        except InputError as error:
            problems += error.at(where).problems
    return params


def row_name(shape: Shape, row: Entries, position: int) -> str:
    """The row's part in the path of a problem."""
    return str(row[KEY] if shape.control is Control.KEYED_ROWS else position)


def _value(shape: Shape, entry: Any, path: str, problems: list[Problem]) -> Any:
    label = phrase(shape.ask.label)
    literals = {str(each): each for each in shape.literals}
    if shape.control is Control.GROUP:
        return to_params(shape.item, entry, path, problems) if entry[ON] else None
    if shape.control is Control.CORRELATIONS:
        return _correlations(entry, label) if entry["names"] else None
    if shape.control in ROW_CONTROLS:
        names = [row_name(shape, row, position) for position, row in enumerate(entry)]
        if shape.nullable and (not entry or (shape.for_all and entry == _entry(shape, None))):
            return None
        if shape.for_all and names == [""]:
            return to_params(shape.item, entry[0], path, problems).get("value")
        _check_names(names, label)
        rows = [
            to_params(shape.item, row, f"{path}.{name}", problems)
            for name, row in zip(names, entry, strict=True)
        ]
        if shape.pairs:
            return {name: row.get("value") for name, row in zip(names, rows, strict=True)}
        return rows if shape.control is Control.ROWS else dict(zip(names, rows, strict=True))
    if shape.control is Control.SWITCH:
        return entry
    if shape.nullable and not (entry.strip() if isinstance(entry, str) else entry):
        return None
    if shape.control is Control.NUMBERS:
        return [read_number(each, shape.ask.unit, label) for each in entry]
    if shape.control is Control.CHECKS:
        return [literals.get(each, each) for each in entry]
    if shape.control is Control.TEXT:
        return entry
    if not entry.strip():
        raise InputError("missing", _('"{name}" is required.'), name=label)
    if shape.control is Control.NUMBER:
        return read_number(entry, shape.ask.unit, label)
    return literals.get(entry, entry)


def _correlations(entry: Entries, label: Message) -> dict[str, Any]:
    below = [[read_number(each, Unit.NUMBER, label) for each in row] for row in entry["below"]]
    places = range(len(below))
    rows = [[1 if n == m else below[max(n, m)][min(n, m)] for m in places] for n in places]
    # Checked here, so that a fault is shown beside its own matrix.
    return validate(Correlations, {"names": entry["names"], "rows": rows}).model_dump(mode="json")


def _check_names(names: list[str], label: Message) -> None:
    if "" in names:
        raise InputError("unnamed_row", _('Each row of "{name}" needs a name.'), name=label)
    if repeated := next((name for name in names if names.count(name) > 1), None):
        template = _('"{name}" has two rows for "{row}". Remove one.')
        raise InputError("repeated_row", template, name=label, row=repeated)


def edit_rows(model: type[Params], entries: Entries, parent: str, action: str) -> None:
    """`add:PATH` appends a row to the list at that path, and `remove:PATH.N` takes one away."""
    for shape in asked_shapes(model):
        path, entry = f"{parent}.{shape.name}", entries[shape.name]
        if shape.control is Control.GROUP:
            edit_rows(shape.item, entry, path, action)
        elif shape.control in ROW_CONTROLS:
            for position, row in enumerate(entry):
                edit_rows(shape.item, row, f"{path}.{position}", action)
            entry[:] = [row for n, row in enumerate(entry) if action != f"remove:{path}.{n}"]
            if action == f"add:{path}":
                entry.append({KEY: ""} | from_params(shape.item, {}))
