"""Copy a study's runs onto the next period's datasets, each after those that feed it."""

from collections.abc import Iterable, Mapping
from typing import Any

from django.contrib.auth.models import User
from django.db import transaction

from actuarial_site.accounts import audit
from actuarial_site.accounts.models import Action
from actuarial_site.core.errors import InputError, Problem
from actuarial_site.core.messages import Message, _
from actuarial_site.core.validation import validate
from actuarial_site.datasets.models import Dataset, Study
from actuarial_site.jobs.models import ACTIVE, State
from actuarial_site.runs.launching import launch, own_params
from actuarial_site.runs.models import Run
from actuarial_site.runs.reuse import dataset_from_table, handovers_of

from .models import RollForward, Step

MAX_STEPS = 200


def feeders(run: Run) -> list[Run]:
    """Those of its own study. What comes from another is an input like any file."""
    sources = [dataset.source_run for _slot, dataset in run.used()] + [run.fed_by]
    return [each for each in sources if each and each.study_id == run.study_id]


def chain_of(runs: Iterable[Run]) -> list[Run]:
    """With all that feed them, in order: a run is always newer than those that it rests on."""
    chain, pending = set(), list(runs)
    while pending:
        if (run := pending.pop()) not in chain:
            chain.add(run)
            pending += feeders(run)
    return sorted(chain, key=lambda run: run.pk)


def outside_datasets(chain: list[Run]) -> list[Dataset]:
    ids = {run.pk for run in chain}
    used = (dataset for run in chain for _slot, dataset in run.used())
    return list(dict.fromkeys(each for each in used if each.source_run_id not in ids))


def start(
    source: Study,
    target: Study,
    ids: Iterable[int],
    datasets: Mapping[int, int],
    names: Mapping[int, str],
    author: User,
) -> RollForward:
    """Every dataset is replaced or kept by the user's own choice: none is carried over unseen."""
    if target == source or target.currency != source.currency:
        template = _("Choose another study, in {currency}, for the next period.")
        raise InputError("invalid_target", template, currency=source.currency).at("target")
    wanted = set(ids)
    chosen = list(source.runs.filter(pk__in=wanted, state=State.SUCCEEDED)[:MAX_STEPS])
    if not chosen or len(chosen) < len(wanted):
        template = _("Choose from 1 to {most} runs of this study that have a result.")
        raise InputError("invalid_runs", template, most=MAX_STEPS).at("runs")
    chain = chain_of(chosen)
    needed = outside_datasets(chain)
    offered = Dataset.visible_to(author).filter(state=State.READY).in_bulk(datasets.values())
    problems = [
        Problem(message, f"datasets.{each.pk}")
        for each in needed
        if (message := _objection(each, offered.get(datasets.get(each.pk, 0))))
    ]
    if problems:
        raise InputError.of(problems)
    with transaction.atomic():
        replaced = {str(each.pk): datasets[each.pk] for each in needed}
        roll = RollForward.objects.create(
            source=source, target=target, author=author, datasets=replaced
        )
        Step.objects.bulk_create(
            Step(roll=roll, source=run, name=names.get(run.pk, next_name(run))) for run in chain
        )
        audit.record(author, Action.ROLL_FORWARD, target, source.name)
    advance()
    return roll


def _objection(old: Dataset, new: Dataset | None) -> Message | None:
    if new is None or new.kind != old.kind:
        template = _(
            'Choose a ready dataset of the kind "{kind}" for "{name}" (#{id}), or keep it.'
        )
        return Message("unmapped_dataset", template, kind=old.kind, name=old.name, id=old.pk)
    if old.has_amounts and new.scale != old.scale:
        # The amounts among the parameters would be a thousand times off.
        template = _('"{one}" is in {this} and "{other}" in {that}. Give both in one unit.')
        names = {"one": old.name, "this": old.money, "other": new.name, "that": new.money}
        return Message("mixed_scales", template, **names)
    return None


def next_name(run: Run) -> str:
    """None if it was named after its dataset, so that the copy is named after its own."""
    return "" if any(run.name.endswith(f": {each}") for _slot, each in run.used()) else str(run)


def advance(**signal: Any) -> None:
    """Launch each step whose turn has come. Any process may call it, at any time."""
    for pk in Step.objects.filter(waiting=True).values_list("pk", flat=True):
        with transaction.atomic():
            step = Step.objects.select_for_update().filter(pk=pk, waiting=True).first()
            if step is None:
                continue
            sources = feeders(step.source)
            before = {each.source_id: each for each in step.roll.steps.filter(source__in=sources)}
            if any(each.state in ("waiting", *ACTIVE) for each in before.values()):
                continue
            try:
                step.run = _launch(step, before)
            except InputError as error:
                step.problems = [problem.dump() for problem in error.problems]
            step.waiting = False
            step.save()


def _launch(step: Step, before: Mapping[int, Step]) -> Run:
    old, roll, renewed = step.source, step.roll, dict[int | None, Run]()
    for pk, each in before.items():
        if each.run is None or each.state != State.SUCCEEDED:
            template = _('It rests on "{name}", which gave no result.')
            raise InputError("feeder_stopped", template, name=each.source.name)
        renewed[pk] = each.run

    def replacement(dataset: Dataset) -> int:
        if str(dataset.pk) in roll.datasets:
            return int(roll.datasets[str(dataset.pk)])
        feeder = renewed[dataset.source_run_id]
        if dataset.source_table not in feeder.result.tables:
            template = _('The new run of "{name}" has no table "{table}".')
            raise InputError("table_gone", template, name=feeder.name, table=dataset.source_table)
        return dataset_from_table(feeder, dataset.source_table, roll.author).pk

    inputs = {slot: [replacement(each) for each in given] for slot, given in old.datasets().items()}
    params, fed_by = own_params(old), renewed.get(old.fed_by_id, old.fed_by)
    if old.fed_by and fed_by and fed_by != old.fed_by:
        params |= _renewed_figures(old, old.fed_by, fed_by)
    return launch(
        old.analysis, inputs, params, roll.author, roll.target, step.name, fed_by, copied_from=old
    )


def _renewed_figures(run: Run, old_feeder: Run, new_feeder: Run) -> dict[str, Any]:
    """Those that were handed over and left as they came. What the author typed instead stays."""
    old, new = (handovers_of(each).get(run.analysis) for each in (old_feeder, new_feeder))
    if old is None or new is None:
        template = _('The new run of "{name}" hands no figures over.')
        raise InputError("handover_gone", template, name=new_feeder.name)
    model = run.declared_analysis.params
    handed = validate(model, run.params | dict(old.params)).model_dump(mode="json")
    return {name: each for name, each in new.params.items() if handed[name] == run.params[name]}
