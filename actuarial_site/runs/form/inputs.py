"""The datasets and result tables that the form offers for each slot, and its first choices."""

from collections import Counter
from collections.abc import Iterable, Sequence
from typing import Any

from django.contrib.auth.models import User
from django.db.models import Exists, OuterRef, QuerySet
from django.utils.translation import gettext as _

from actuarial_site.accounts.access import open_to
from actuarial_site.core import registry
from actuarial_site.core.analysis import Analysis, Slot
from actuarial_site.datasets.models import Dataset, Study
from actuarial_site.jobs.models import State
from actuarial_site.runs.models import RunTable
from actuarial_site.runs.reuse import dataset_from_table

TABLE = "table-"
"""Starts the value of a result table that is not a dataset yet."""
MAX_DATASETS, MAX_TABLES = 300, 30


def as_id(text: str | None) -> int:
    """0, which no row has, for anything that is not an id."""
    return int(text) if text and text.isdecimal() and len(text) < 19 else 0


def ready(user: User) -> QuerySet[Dataset]:
    return Dataset.visible_to(user).filter(state=State.READY).select_related("study")


def _tables(user: User, kind: str) -> QuerySet[RunTable]:
    return (
        RunTable.objects.filter(open_to(user, "run__study__"), kind=kind)
        .select_related("run__study")
        .defer("cells")
    )


def picked(user: User, slot: Slot, values: Iterable[str]) -> list[Dataset]:
    datasets = []
    for value in dict.fromkeys(values):
        if table := value.startswith(TABLE) and (
            _tables(user, slot.kind).filter(pk=as_id(value.removeprefix(TABLE))).first()
        ):
            datasets.append(dataset_from_table(table.run, table.name, user))
        else:
            datasets += ready(user).filter(kind=slot.kind, pk=as_id(value))
    return datasets


def options(user: User, slot: Slot, chosen: Sequence[Dataset]) -> list[tuple[str, list[Any]]]:
    """By study, the newest first."""
    datasets = ready(user).filter(kind=slot.kind).defer("reading", "log")[:MAX_DATASETS]
    made = Dataset.objects.filter(source_run=OuterRef("run"), source_table=OuterRef("name"))
    tables = (
        _tables(user, slot.kind)
        .filter(~Exists(made))
        .defer("run__summary", "run__params", "run__opening")
    )
    groups: dict[Study, list[tuple[str, str]]] = {}
    for each in dict.fromkeys([*datasets, *chosen]):
        label = (
            _result(each.source_run_id, str(each)) if each.source_run_id else f"{each} (#{each.pk})"
        )
        groups.setdefault(each.study, []).append((str(each.pk), label))
    for table in tables.order_by("-pk")[:MAX_TABLES]:
        option = (f"{TABLE}{table.pk}", _result(table.run.pk, str(table.run)))
        groups.setdefault(table.run.study, []).append(option)
    return [(str(study), groups[study]) for study in sorted(groups, key=lambda each: -each.pk)]


def _result(run: int, name: str) -> str:
    return _("%(name)s (result of run #%(id)s)") % {"name": name, "id": run}


def first_choices(
    analysis: Analysis[Any],
    user: User,
    wanted: Sequence[Dataset],
    study: Study | None,
    preferred: Sequence[Dataset] = (),
) -> dict[str, list[Dataset]]:
    """The wanted datasets; then, for what else is needed, a preferred one or the study's newest."""
    chosen: dict[str, list[Dataset]] = {}
    for dataset in wanted:
        slot = next((each for each in analysis.slots if each.kind == dataset.kind), None)
        if slot and (slot.many or slot.name not in chosen):
            chosen.setdefault(slot.name, []).append(dataset)
    candidates = ready(user).filter(study=study) if study else ready(user)
    needed = _needed(analysis, chosen, candidates)
    kinds = Counter(slot.kind for slot in needed)
    for slot in needed:
        # Of two slots of one kind, such as payments and counts, only the user can choose.
        if slot.name in chosen or slot.many or kinds[slot.kind] > 1:
            continue
        fitting = [each for each in preferred if each.kind == slot.kind]
        if found := next(iter(fitting), None) or _newest(candidates, slot):
            chosen[slot.name] = [found]
            candidates = candidates if study else candidates.filter(study=found.study)
    return chosen


def _newest(candidates: QuerySet[Dataset], slot: Slot) -> Dataset | None:
    """What a run took as counts is not proposed as amounts, though both are triangles."""
    others = [each for analysis in registry.analyses().values() for each in analysis.slots]
    unlike = [each.name for each in others if each.kind == slot.kind and each.money != slot.money]
    return candidates.filter(kind=slot.kind).exclude(uses__slot__in=unlike).first()


def _needed(
    analysis: Analysis[Any], chosen: Iterable[str], candidates: QuerySet[Dataset]
) -> list[Slot]:
    """The required slots, and the group that is started, or else the first that can be filled."""
    kinds = set(candidates.order_by().values_list("kind", flat=True).distinct())
    fillable = {slot.name for slot in analysis.slots if slot.kind in kinds}
    groups = [group for group in analysis.either if set(group) & set(chosen)]
    groups += [group for group in analysis.either if set(group) <= fillable]
    group = next(iter(groups), ())
    return [slot for slot in analysis.slots if slot.required or slot.name in group]
