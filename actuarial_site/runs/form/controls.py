"""Entries as the controls that the template draws, each with its options and its problems."""

from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

from django.utils.translation import gettext as _

from actuarial_site.core.errors import Problem
from actuarial_site.core.messages import Message, phrase
from actuarial_site.core.names import find_name
from actuarial_site.core.params import Params
from actuarial_site.core.results import Unit
from actuarial_site.dashboards.formats import say, unit_label
from actuarial_site.dashboards.typed_numbers import write_number
from actuarial_site.runs.offers import Chosen, factor_labels, levels_in, offered_names
from actuarial_site.runs.sets import known_sets

from .entries import KEY, ON, ROW_CONTROLS, Entries, from_params, row_name
from .shapes import Control, Shape, asked_shapes


@dataclass
class Fields:
    """A parameter set, a group or a row."""

    path: str
    fields: list["Field"]
    key: str = ""

    @property
    def main(self) -> list["Field"]:
        return [each for each in self.fields if not each.advanced]

    @property
    def folded(self) -> list["Field"]:
        return [each for each in self.fields if each.advanced]

    @property
    def unfolded(self) -> bool:
        """Nothing that is wrong, or that was changed from its default, stays hidden."""
        return any(each.noteworthy for each in self.folded)


@dataclass
class Field:
    path: str
    control: str
    label: str
    help: str
    advanced: bool
    entry: Any
    unit: str = ""
    optional: bool = False
    options: list[tuple[str, str]] = field(default_factory=list)
    parts: list[Fields] = field(default_factory=list)
    errors: list[str] = field(default_factory=list)
    noteworthy: bool = False
    leads: bool = False
    """Another control's suggestions follow it."""
    pairs: bool = False
    for_all: bool = False
    suggestions: list[str] = field(default_factory=list)
    matrix: list[tuple[str, str, list[tuple[str, str, str]]]] = field(default_factory=list)
    """Each name and label, with the path, entry and label of the boxes on its row."""


@dataclass
class Builder:
    datasets: Chosen
    money: str
    problems: list[Problem]
    """Those that no control has taken yet."""
    shown: list[str] = field(default_factory=list)

    def fields(
        self, model: type[Params], entries: Entries, defaults: Entries, path: str, where: str
    ) -> Fields:
        """`path` counts rows, as the form does; `where` names them, as problems do."""
        fields = [
            self._field(shape, entries[shape.name], defaults[shape.name], path, where)
            for shape in asked_shapes(model)
        ]
        followed = {each.ask.suggests[1] for each in asked_shapes(model) if each.ask.suggests}
        for shape, drawn in zip(asked_shapes(model), fields, strict=True):
            drawn.leads = shape.name in followed or (shape.pairs and bool(shape.ask.suggests))
            self._suggest(shape, drawn, entries)
        return Fields(path, fields, entries.get(KEY, ""))

    def _suggest(self, shape: Shape, drawn: Field, siblings: Entries) -> None:
        if not shape.ask.suggests:
            return
        slots, column = shape.ask.suggests
        if shape.pairs:
            for part in drawn.parts:
                part.fields[0].suggestions = levels_in(self.datasets, slots, part.key) or []
        else:
            named = siblings.get(column, column) if column != shape.name else column
            drawn.suggestions = levels_in(self.datasets, slots, str(named)) or []

    def _field(
        self, shape: Shape, entry: Any, default: Any, parent: str, parent_where: str
    ) -> Field:
        ask, path, where = shape.ask, f"{parent}.{shape.name}", f"{parent_where}.{shape.name}"
        unit = "%" if ask.unit is Unit.RATE else unit_label(ask.unit, self.money)
        drawn = Field(path, shape.control, say(ask.label), say(ask.help), ask.advanced, entry, unit)
        drawn.optional, drawn.pairs, drawn.for_all = shape.nullable, shape.pairs, shape.for_all
        if shape.control is Control.CORRELATIONS:
            drawn.matrix = _matrix(shape, entry, path)
        elif shape.control is Control.GROUP:
            drawn.entry = entry[ON]
            drawn.parts = [self.fields(shape.item, entry, default, path, where)]
        elif shape.control in ROW_CONTROLS:
            blank = from_params(shape.item, {})
            drawn.parts = [
                self.fields(
                    shape.item, row, blank, f"{path}.{n}", f"{where}.{row_name(shape, row, n)}"
                )
                for n, row in enumerate(entry)
            ]
        self._offer(shape, drawn)
        own = [each for each in self.problems if f"{each.where}.".startswith(f"{where}.")]
        self.problems = [each for each in self.problems if each not in own]
        drawn.errors = [_in_page_words(each.message, shape) for each in own]
        self.shown += drawn.errors
        inner = any(each.noteworthy for part in drawn.parts for each in part.fields)
        drawn.noteworthy = bool(own) or inner or entry != default
        return drawn

    def _offer(self, shape: Shape, drawn: Field) -> None:
        if shape.literals:
            labels = shape.ask.choices
            drawn.options = [
                (str(each), say(labels.get(each, str(each)))) for each in shape.literals
            ]
        elif shape.ask.set_of:
            sets = known_sets(shape.ask.set_of)
            drawn.options = [(key, say(each.title)) for key, each in sets.items()]
            if drawn.entry and drawn.entry not in sets:
                drawn.options.append((drawn.entry, drawn.entry))
        elif shape.ask.columns_of or shape.ask.levels_of:
            offered = offered_names(shape.ask, self.datasets) or []

            def spelt(name: str) -> str:
                return find_name(name, offered) or name

            if shape.control is Control.KEYED_ROWS:
                for part in drawn.parts:
                    part.key = spelt(part.key)
                held = [part.key for part in drawn.parts]
            elif shape.control is Control.CHECKS:
                held = drawn.entry = [spelt(name) for name in drawn.entry]
                offered = [*held, *offered]  # The order of the factors is that of the grid.
            else:
                drawn.entry = spelt(drawn.entry)
                held = [drawn.entry]
            # A name that the dataset lacks stays on offer, to be refused by name and not dropped.
            names, known = dict.fromkeys([*offered, *held]), factor_labels(shape.ask, self.datasets)
            drawn.options = [(n, say(known[n]) if n in known else n) for n in names if n]


def _matrix(shape: Shape, entry: Entries, path: str) -> list[Any]:
    labels = [say(shape.ask.choices.get(name, name)) for name in entry["names"]]
    return [
        (name, label, [(f"{path}.{n}.{m}", typed, labels[m]) for m, typed in enumerate(row)])
        for n, (name, label, row) in enumerate(
            zip(entry["names"], labels, entry["below"], strict=True)
        )
    ]


def _in_page_words(message: Message, shape: Shape) -> str:
    """The page knows a parameter by its label, and a rate as a percentage."""
    arguments = dict(message.arguments)
    if "limit" not in arguments and message.code != "unknown_name":
        return say(message)
    arguments["name"] = phrase(shape.ask.label)
    if shape.ask.unit is Unit.RATE and message.code.startswith(("greater_than", "less_than")):
        for name in ("limit", "given"):
            with suppress(ValueError):
                arguments[name] = write_number(float(str(arguments[name])), Unit.RATE) + "%"
    return Message(message.code, message.template, **arguments).render(_)
