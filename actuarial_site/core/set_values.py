"""Write the values of the chosen parameter sets into a run's own parameters."""

from collections.abc import Callable, Mapping
from typing import TypeAlias, TypeVar

from . import registry
from .errors import InputError
from .messages import _
from .parameter_sets import ParameterSet
from .params import Params, ask_of

P = TypeVar("P", bound=Params)
Sets: TypeAlias = Callable[[str], Mapping[str, ParameterSet]]


def built_in_sets(family: str) -> Mapping[str, ParameterSet]:
    return registry.set_families()[family].built_in()


def with_set_values(params: P, sets: Sets = built_in_sets) -> P:
    """Values that are given keep a key of their own, so that none passes for a known set."""
    fields, filled = type(params).model_fields, {}
    for name, info in fields.items():
        if not (chooser := ask_of(info).values_of):
            continue
        key, given = getattr(params, chooser), getattr(params, name)
        known = sets(ask_of(fields[chooser]).set_of)
        if given is None and key not in known:
            template = _('"{name}" must be one of {known}, not "{given}".')
            raise InputError(
                "unknown_set", template, name=chooser, known=", ".join(known), given=key[:60]
            ).at(f"params.{chooser}")
        if given is not None and given != known.get(key, given):
            template = _(
                '"{name}" differs from the set "{key}". Leave it out, or change "{chooser}".'
            )
            raise InputError("set_differs", template, name=name, key=key, chooser=chooser).at(
                f"params.{name}"
            )
        filled[name] = given or known[key]
    return params.model_copy(update=filled)
