"""A run's parameters in the words of its form, and what differs between two runs."""

import json
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any

import pandas as pd
from django.utils.translation import gettext as _

from actuarial_site.core.params import Params
from actuarial_site.dashboards.formats import (
    MISSING,
    ShownFigure,
    decimals_for,
    number_formatter,
    say,
    show_figure,
    unit_label,
)

from .form.shapes import Control, Shape, shapes_of
from .models import Run


@dataclass(frozen=True)
class Parameter:
    path: str
    label: str
    shown: str
    value: str
    """As JSON."""
    is_default: bool
    of_set: bool = False
    """It comes from a parameter set, such as a regime."""


def describe_params(run: Run) -> list[Parameter]:
    return list(_describe(run.declared_analysis.params, run.params, "", "", run.money))


def _describe(
    model: type[Params], params: Mapping[str, Any], prefix: str, words: str, money: str
) -> Iterator[Parameter]:
    for shape in shapes_of(model):
        if shape.name not in params:
            continue
        value, path, label = params[shape.name], prefix + shape.name, words + say(shape.ask.label)
        if value and shape.control is Control.CORRELATIONS:
            labels = [say(shape.ask.choices.get(name, name)) for name in value["names"]]
            for n, (name, row) in enumerate(zip(value["names"], value["rows"], strict=True)):
                shown = "; ".join(_show(shape, each, money) for each in row)
                yield Parameter(
                    f"{path}.{name}",
                    f"{label} › {labels[n]}",
                    shown,
                    json.dumps(row),
                    value == shape.default,
                )
        elif value and shape.pairs and isinstance(value, dict):
            for key, each in value.items():
                shown, as_json = _show(shape, each, money), json.dumps(each, ensure_ascii=False)
                yield Parameter(f"{path}.{key}", f"{label} › {key}", shown, as_json, False)
        elif value and shape.control is Control.GROUP:
            inner = _describe(shape.item, value, f"{path}.", f"{label} › ", money)
            yield from map(_of_a_set, inner) if shape.ask.values_of else inner
        elif value and shape.control is Control.KEYED_ROWS and not shape.pairs:
            for key, row in value.items():
                yield from _describe(shape.item, row, f"{path}.{key}.", f"{words}{key} › ", money)
        elif value and shape.control is Control.ROWS:
            for n, row in enumerate(value):
                yield from _describe(shape.item, row, f"{path}.{n}.", f"{label} {n + 1} › ", money)
        else:
            items = value if isinstance(value, list | dict) else [value]
            shown = "; ".join(_show(shape, item, money) for item in items) or MISSING
            as_json = json.dumps(value, ensure_ascii=False)
            yield Parameter(path, label, shown, as_json, value == shape.default)


def _of_a_set(parameter: Parameter) -> Parameter:
    """The titles and sources of the built-in sets are in the catalogue."""
    return replace(parameter, shown=parameter.shown and _(parameter.shown), of_set=True)


def _show(shape: Shape, value: Any, money: str) -> str:
    if value is None:
        return MISSING
    if isinstance(value, bool):
        return _("Yes") if value else _("No")
    if value in shape.ask.choices:
        return say(shape.ask.choices[value])
    if isinstance(value, str):
        return value
    unit = shape.ask.unit
    return f"{number_formatter(unit, None)(value)} {unit_label(unit, money)}".strip()


def headline_with_changes(run: Run) -> Iterator[tuple[ShownFigure, str]]:
    """Each headline figure, with its signed change since the run that this one was copied from."""
    before = run.copied_from
    comparable = (
        before and before.summary and (before.study_id, before.money) == (run.study_id, run.money)
    )
    old = before.result.figures if before and comparable else {}
    for key, figure in run.headline_figures.items():
        change, earlier = "", old[key].value if key in old else None
        if earlier is not None and figure.value is not None:
            values = pd.Series([figure.value, earlier])
            show = number_formatter(figure.unit, decimals_for(figure.unit, values))
            gap = figure.value - earlier
            change = ("+" if gap > 0 else "") + show(gap) if gap else "="
        yield show_figure(figure, run.money), change
