"""The whole form: the inputs, the parameters, and what its buttons do."""

from dataclasses import dataclass, field
from typing import Any, Self

from django.contrib.auth.models import User
from django.http import QueryDict

from actuarial_site.core.analysis import Analysis
from actuarial_site.core.errors import InputError, Problem
from actuarial_site.core.names import find_name
from actuarial_site.core.params import Params
from actuarial_site.dashboards.formats import say
from actuarial_site.datasets.models import Dataset
from actuarial_site.jobs.models import State
from actuarial_site.runs.launching import launch, offered_names
from actuarial_site.runs.models import Run

from .controls import Builder
from .entries import KEY, MAX_ROWS, ROW_CONTROLS, Entries, from_params, from_post, to_params
from .shapes import Control, shapes_of

ROOT = "params"


def as_id(text: str | None) -> int:
    """0, which no row has, for anything that is not an id."""
    return int(text) if text and text.isdecimal() and len(text) < 19 else 0


def _ready(kind: str) -> Any:
    return Dataset.objects.filter(kind=kind, state=State.READY).select_related("study")


@dataclass
class LaunchForm:
    analysis: Analysis[Any]
    datasets: dict[str, Dataset]
    entries: Entries
    name: str = ""
    origin: Run | None = None
    problems: list[Problem] = field(default_factory=list)

    @classmethod
    def blank(cls, analysis: Analysis[Any], wanted: int) -> Self:
        """Starts from the wanted dataset, or the newest, then the newest in the same study."""
        datasets = {
            s.name: d for s in analysis.slots if (d := _ready(s.kind).filter(pk=wanted).first())
        }
        for slot in analysis.slots:
            candidates = _ready(slot.kind)
            if datasets:
                candidates = candidates.filter(study=next(iter(datasets.values())).study)
            if slot.required and slot.name not in datasets and (newest := candidates.first()):
                datasets[slot.name] = newest
        form = cls(analysis, datasets, from_params(analysis.params, {}))
        form.follow_datasets()
        return form

    @classmethod
    def copying(cls, run: Run) -> Self:
        analysis = run.declared_analysis
        entries = from_params(analysis.params, run.params)
        return cls(
            analysis,
            run.datasets(),
            entries,
            run.name,
            run,
            run.problem_list if run.state == State.REFUSED else [],
        )

    @classmethod
    def posted(cls, analysis: Analysis[Any], data: QueryDict) -> Self:
        datasets = {
            slot.name: dataset
            for slot in analysis.slots
            if (
                dataset := _ready(slot.kind)
                .filter(pk=as_id(data.get(f"inputs.{slot.name}")))
                .first()
            )
        }
        origin = Run.objects.filter(pk=as_id(data.get("origin"))).first()
        name = data.get("name", "").replace("\0", "").strip()[:200]
        return cls(analysis, datasets, from_post(analysis.params, data, ROOT), name, origin)

    def follow_datasets(self) -> None:
        """One row for each level of the chosen dataset, keeping what was typed for it."""
        if self.origin and self.name == self.origin.name:
            self.name = ""  # It described other data.
        for shape in shapes_of(self.analysis.params):
            offered = offered_names(shape.ask, self.datasets)
            if shape.control is Control.KEYED_ROWS and offered is not None:
                typed = {find_name(row[KEY], offered): row for row in self.entries[shape.name]}
                self.entries[shape.name] = [
                    typed.get(level, from_params(shape.item, {})) | {KEY: level}
                    for level in offered[:MAX_ROWS]
                ]

    def edit_rows(self, action: str) -> None:
        """`add:PATH` appends a row to the list at that path, and `remove:PATH.N` takes one away."""
        _edit(self.analysis.params, self.entries, ROOT, action)

    def submit(self, author: User) -> Run | None:
        self.problems = []
        params = to_params(self.analysis.params, self.entries, ROOT, self.problems)
        if self.problems:
            return None
        inputs = {slot: dataset.pk for slot, dataset in self.datasets.items()}
        try:
            return launch(
                self.analysis.key, inputs, params, author, name=self.name, copied_from=self.origin
            )
        except InputError as error:
            self.problems = error.problems
            return None

    def context(self) -> dict[str, Any]:
        money = next((each.money for each in self.datasets.values() if each.has_amounts), "")
        builder = Builder(self.datasets, money, self.problems)
        model = self.analysis.params
        fields = builder.fields(model, self.entries, from_params(model, {}), ROOT, ROOT)
        slots = [
            {
                "slot": slot,
                "datasets": _ready(slot.kind).defer("reading", "log").order_by("-study", "-pk"),
                "chosen": self.datasets.get(slot.name),
                "errors": [
                    say(p.message) for p in self.problems if p.where == f"inputs.{slot.name}"
                ],
            }
            for slot in self.analysis.slots
        ]
        errors = [say(problem.message) for problem in builder.problems] + builder.shown
        return {
            "form": self,
            "analysis": self.analysis,
            "slots": slots,
            "params": fields,
            "errors": errors,
        }


def _edit(model: type[Params], entries: Entries, parent: str, action: str) -> None:
    for shape in shapes_of(model):
        path, entry = f"{parent}.{shape.name}", entries[shape.name]
        if shape.control is Control.GROUP:
            _edit(shape.item, entry, path, action)
        elif shape.control in ROW_CONTROLS:
            for position, row in enumerate(entry):
                _edit(shape.item, row, f"{path}.{position}", action)
            entry[:] = [row for n, row in enumerate(entry) if action != f"remove:{path}.{n}"]
            if action == f"add:{path}":
                entry.append({KEY: ""} | from_params(shape.item, {}))
