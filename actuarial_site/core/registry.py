"""Finds the fields, and in each its kinds, analyses and examples.

A field is a package with a `LABEL`, `kinds.KINDS`, `examples.EXAMPLES`, and an `ANALYSIS` in each
module of `analyses`; it may have `parameter_sets.SET_FAMILIES`.
`MIZAN_EXTRA_FIELDS` names further packages, separated by commas.
"""

import os
import pkgutil
from functools import cache
from importlib import import_module
from importlib.util import find_spec
from typing import Any

from .analysis import Analysis, Example
from .errors import InputError
from .kinds import Kind
from .messages import _
from .parameter_sets import SetFamily

BUILT_IN_FIELDS = ("pricing", "reserving", "solvency")


@cache
def fields() -> dict[str, str]:
    """The label of each field, by the name of its package."""
    extra = os.environ.get("MIZAN_EXTRA_FIELDS", "").replace(",", " ").split()
    return {name: import_module(name).LABEL for name in (*BUILT_IN_FIELDS, *extra)}


@cache
def kinds() -> dict[str, Kind]:
    return {kind.key: kind for name in fields() for kind in import_module(f"{name}.kinds").KINDS}


@cache
def analyses() -> dict[str, Analysis[Any]]:
    found = {}
    for name in fields():
        package = import_module(f"{name}.analyses")
        present = [module.name for module in pkgutil.iter_modules(package.__path__)]
        for module in dict.fromkeys([*getattr(package, "FIRST", ()), *present]):
            declared = import_module(f"{package.__name__}.{module}").ANALYSIS
            found[declared.key] = declared
    return found


@cache
def set_families() -> dict[str, SetFamily]:
    modules = filter(find_spec, (f"{name}.parameter_sets" for name in fields()))
    return {each.key: each for module in modules for each in import_module(module).SET_FAMILIES}


def examples() -> list[Example]:
    return [each for name in fields() for each in import_module(f"{name}.examples").EXAMPLES]


def kind(key: str) -> Kind:
    if key not in kinds():
        raise InputError(
            "unknown_kind",
            _('There is no dataset kind "{key}". The kinds are: {known}.'),
            key=key,
            known=", ".join(kinds()),
        ).at("kind")
    return kinds()[key]


def analysis(key: str) -> Analysis[Any]:
    if key not in analyses():
        raise InputError(
            "unknown_analysis",
            _('There is no analysis "{key}". The analyses are: {known}.'),
            key=key,
            known=", ".join(analyses()),
        ).at("analysis")
    return analyses()[key]
