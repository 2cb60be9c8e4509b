"""What the form holds, as typed: a tree of strings shaped like the parameters.

Parameters and posted data both become entries, and only entries are drawn, so that a value that
is refused comes back exactly as it was typed.
"""

from collections.abc import Mapping
from typing import Any, TypeAlias

from django.http import QueryDict

from actuarial_site.core.errors import InputError, Problem
from actuarial_site.core.messages import Message, _, phrase
from actuarial_site.core.params import Params

from .numbers import read_number, write_number
from .shapes import Control, Shape, shapes_of

Entries: TypeAlias = dict[str, Any]

KEY = "_key"
"""The entry that names a keyed row."""
MAX_ROWS = 500
ROW_CONTROLS = (Control.ROWS, Control.KEYED_ROWS)


def from_params(model: type[Params], params: Mapping[str, Any]) -> Entries:
    return {
        shape.name: _entry(shape, params.get(shape.name, shape.default))
        for shape in shapes_of(model)
    }


def _entry(shape: Shape, value: Any) -> Any:
    match shape.control:
        case Control.GROUP:
            return from_params(shape.item, value or {})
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
    return {shape.name: _posted(shape, data, f"{path}.{shape.name}") for shape in shapes_of(model)}


def _posted(shape: Shape, data: QueryDict, path: str) -> Any:
    if shape.control is Control.GROUP:
        return from_post(shape.item, data, path)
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
    for shape in shapes_of(model):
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
        return to_params(shape.item, entry, path, problems)
    if shape.control in ROW_CONTROLS:
        names = [row_name(shape, row, position) for position, row in enumerate(entry)]
        _check_names(names, label)
        rows = [
            to_params(shape.item, row, f"{path}.{name}", problems)
            for name, row in zip(names, entry, strict=True)
        ]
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


def _check_names(names: list[str], label: Message) -> None:
    if "" in names:
        raise InputError("unnamed_row", _('Each row of "{name}" needs a name.'), name=label)
    if repeated := next((name for name in names if names.count(name) > 1), None):
        template = _('"{name}" has two rows for "{row}". Remove one.')
        raise InputError("repeated_row", template, name=label, row=repeated)
