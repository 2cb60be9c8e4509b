"""The columns and levels that the chosen datasets offer to a parameter."""

from collections.abc import Iterator, Mapping, Sequence
from typing import TypeAlias

from actuarial_site.core.errors import Problem
from actuarial_site.core.messages import Message, _
from actuarial_site.core.names import find_name
from actuarial_site.core.params import Ask, Params, Slots, ask_of
from actuarial_site.datasets.models import Dataset

Chosen: TypeAlias = Mapping[str, Sequence[Dataset]]


def _first_filled(datasets: Chosen, slots: Slots) -> Sequence[Dataset]:
    names = [slots] if isinstance(slots, str) else slots
    return next((datasets[name] for name in names if datasets.get(name)), ())


def levels_in(datasets: Chosen, slots: Slots, column: str) -> list[str] | None:
    found = [each.levels(column) for each in _first_filled(datasets, slots)]
    if not found or None in found:
        return None
    return sorted({level for levels in found for level in levels or ()})


def offered_names(ask: Ask, datasets: Chosen) -> list[str] | None:
    """None when the datasets cannot tell."""
    if given := _first_filled(datasets, ask.columns_of):
        return given[0].factor_names()
    return levels_in(datasets, *ask.levels_of) if ask.levels_of else None


def unknown_names(params: Params, datasets: Chosen, path: str) -> Iterator[Problem]:
    template = _('"{name}" names "{given}", which the dataset does not offer. It offers: {known}.')
    for name, info in type(params).model_fields.items():
        value, where = getattr(params, name), f"{path}.{name}"
        offered = offered_names(ask_of(info), datasets)
        if offered is not None and value and isinstance(value, str | tuple | dict):
            for given in [value] if isinstance(value, str) else value:
                if find_name(given, offered) is None:
                    known = ", ".join(offered[:30]) or "—"
                    message = Message("unknown_name", template, name=name, given=given, known=known)
                    yield Problem(message, where)
        if isinstance(value, Params):
            yield from unknown_names(value, datasets, where)
        elif isinstance(value, dict | tuple):
            for key, row in value.items() if isinstance(value, dict) else enumerate(value):
                if isinstance(row, Params):
                    yield from unknown_names(row, datasets, f"{where}.{key}")


def factor_labels(ask: Ask, datasets: Chosen) -> dict[str, str]:
    """Of the factors that the kind knows. The others go by their header."""
    kinds = [each.declared_kind for each in _first_filled(datasets, ask.columns_of)[:1]]
    known = {column.name: column.label for kind in kinds for column in kind.columns}
    return known | {name: label for kind in kinds for name, label in kind.derived_factors.items()}
