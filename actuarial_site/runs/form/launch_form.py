"""The whole form: the inputs, the parameters, and what its buttons do."""

from dataclasses import dataclass, field
from typing import Any, Self

from django.contrib.auth.models import User
from django.http import QueryDict
from django.utils.translation import gettext as _

from actuarial_site.core.analysis import Analysis
from actuarial_site.core.errors import InputError, Problem
from actuarial_site.core.names import find_name
from actuarial_site.dashboards.formats import say
from actuarial_site.datasets.models import GENERAL, Dataset, Study, default_currency
from actuarial_site.jobs.models import State
from actuarial_site.runs.launching import launch
from actuarial_site.runs.models import Run
from actuarial_site.runs.offers import offered_names
from actuarial_site.runs.reuse import dataset_from_table, handovers_of

from . import inputs
from .controls import Builder
from .entries import KEY, MAX_ROWS, Entries, from_params, from_post, to_params
from .inputs import as_id
from .shapes import Control, asked_shapes

ROOT = "params"
MAX_UNFOLDED_SLOTS = 3


@dataclass
class LaunchForm:
    analysis: Analysis[Any]
    user: User
    datasets: dict[str, list[Dataset]]
    entries: Entries
    name: str = ""
    study: Study | None = None
    origin: Run | None = None
    fed_by: Run | None = None
    problems: list[Problem] = field(default_factory=list)

    @classmethod
    def blank(cls, analysis: Analysis[Any], user: User, query: QueryDict) -> Self:
        wanted = list(inputs.ready(user).filter(pk=as_id(query.get("dataset"))))
        study = Study.visible_to(user).filter(pk=as_id(query.get("study"))).first()
        home = wanted[0].study if wanted else study
        datasets = inputs.first_choices(analysis, user, wanted, home)
        form = cls(analysis, user, datasets, from_params(analysis.params, {}), study=study)
        form.follow_datasets()
        return form

    @classmethod
    def following(cls, analysis: Analysis[Any], user: User, source: Run) -> Self:
        """Filled in from a result: its tables, the figures that it hands over, its own inputs."""
        tables = source.tables.filter(kind__in=[slot.kind for slot in analysis.slots])
        names = tables.order_by("pk").values_list("name", flat=True)
        wanted = [dataset_from_table(source, name, user) for name in names]
        own = [dataset for _slot, dataset in source.used()]
        handover = handovers_of(source).get(analysis.key)
        form = cls(
            analysis,
            user,
            inputs.first_choices(analysis, user, wanted, source.study, own),
            from_params(analysis.params, handover.params if handover else {}),
            study=source.study,
            fed_by=source if handover else None,
        )
        form.follow_datasets()
        return form

    @classmethod
    def copying(cls, run: Run, user: User) -> Self:
        analysis = run.declared_analysis
        entries = from_params(analysis.params, run.params)
        form = cls(analysis, user, run.datasets(), entries, str(run), run.study, run, run.fed_by)
        form.problems = run.problem_list if run.state == State.REFUSED else []
        return form

    @classmethod
    def posted(cls, analysis: Analysis[Any], user: User, data: QueryDict) -> Self:
        datasets = {
            slot.name: given
            for slot in analysis.slots
            if (given := inputs.picked(user, slot, data.getlist(f"inputs.{slot.name}")))
        }
        runs = Run.visible_to(user)
        return cls(
            analysis,
            user,
            datasets,
            from_post(analysis.params, data, ROOT),
            data.get("name", "").strip()[:200],
            Study.visible_to(user).filter(pk=as_id(data.get("study"))).first(),
            runs.filter(pk=as_id(data.get("origin")), analysis=analysis.key).first(),
            runs.filter(pk=as_id(data.get("fed_by")), state=State.SUCCEEDED).first(),
        )

    def follow_datasets(self) -> None:
        """One row for each level of the chosen dataset, keeping what was typed for it."""
        if self.origin and self.name == str(self.origin):
            self.name = ""  # It described other data.
        homes = {each.study for given in self.datasets.values() for each in given}
        if self.origin and self.study == self.origin.study and homes and self.study not in homes:
            self.study = None  # The copy follows its new inputs.
        for shape in asked_shapes(self.analysis.params):
            offered = offered_names(shape.ask, self.datasets) if shape.ask.levels_of else None
            if shape.control is Control.KEYED_ROWS and not shape.pairs and offered is not None:
                typed = {find_name(row[KEY], offered): row for row in self.entries[shape.name]}
                self.entries[shape.name] = [
                    typed.get(level, from_params(shape.item, {})) | {KEY: level}
                    for level in offered[:MAX_ROWS]
                ]

    def submit(self) -> Run | None:
        self.problems = []
        params = to_params(self.analysis.params, self.entries, ROOT, self.problems)
        if self.problems:
            return None
        try:
            return launch(
                self.analysis.key,
                {slot: [each.pk for each in given] for slot, given in self.datasets.items()},
                params,
                self.user,
                self.study,
                self.name,
                self.fed_by,
                copied_from=self.origin,
            )
        except InputError as error:
            self.problems = error.problems
            return None

    def context(self) -> dict[str, Any]:
        builder = Builder(self.datasets, self._money(), self.problems)
        model = self.analysis.params
        fields = builder.fields(model, self.entries, from_params(model, {}), ROOT, ROOT)
        slots = self._slots()
        labels = {slot.name: say(slot.label) for slot in self.analysis.slots}
        errors = [say(problem.message) for problem in builder.problems] + builder.shown
        return {
            "form": self,
            "analysis": self.analysis,
            "slots": slots,
            "folded_slots": ", ".join(
                labels[each["slot"].name] for each in slots if each["folded"]
            ),
            "either": " / ".join(" + ".join(labels[n] for n in g) for g in self.analysis.either),
            "params": fields,
            "errors": errors,
            "studies": Study.visible_to(self.user),
            "usual_study": _("That of the inputs") if self.datasets else _(GENERAL),
        }

    def _money(self) -> str:
        slots = self.analysis.slots
        used = [each for slot in slots if slot.money for each in self.datasets.get(slot.name, ())]
        source: Dataset | Run | None = next((d for d in used if d.has_amounts), self.fed_by)
        if source and not any(slot.many for slot in slots):
            return source.money
        study = self.study or (source.study if source else None)
        return study.currency if study else default_currency()

    def _slots(self) -> list[dict[str, Any]]:
        main = {name for group in self.analysis.either for name in group} | self.datasets.keys()
        is_crowded = len(self.analysis.slots) > MAX_UNFOLDED_SLOTS
        drawn = []
        for slot in self.analysis.slots:
            chosen = self.datasets.get(slot.name, [])
            errors = [say(p.message) for p in self.problems if p.where == f"inputs.{slot.name}"]
            drawn.append(
                {
                    "slot": slot,
                    "groups": inputs.options(self.user, slot, chosen),
                    "chosen": [str(each.pk) for each in chosen],
                    "errors": errors,
                    "folded": is_crowded and not (slot.required or slot.name in main or errors),
                }
            )
        return drawn
