"""The one way to start a run. What can be refused without computing is refused here."""

from collections.abc import Iterator, Mapping
from typing import Any

from django.contrib.auth.models import User
from django.db import transaction
from django.utils.translation import gettext

from actuarial_site import __version__
from actuarial_site.core import registry
from actuarial_site.core.analysis import Analysis, Slot
from actuarial_site.core.errors import InputError, Problem
from actuarial_site.core.messages import Message, _
from actuarial_site.core.names import find_name
from actuarial_site.core.params import Ask, Params, ask_of
from actuarial_site.core.set_values import with_set_values
from actuarial_site.core.validation import check_slots, validate
from actuarial_site.datasets.models import Dataset, Scale, Study
from actuarial_site.datasets.uploads import general_study
from actuarial_site.jobs import life_cycle
from actuarial_site.jobs.models import State

from .models import Run, RunInput


def launch(
    key: str,
    inputs: Mapping[str, int],
    params: Any,
    author: User,
    study: Study | None = None,
    name: str = "",
    **fields: Any,
) -> Run:
    analysis = registry.analysis(key)
    check_slots(analysis, inputs)
    complete = with_set_values(validate(analysis.params, params))
    with transaction.atomic():
        datasets = _datasets(analysis, inputs)
        if problems := list(_unknown_names(complete, datasets, "params")):
            raise InputError.of(problems)
        priced = [dataset for dataset in datasets.values() if dataset.has_amounts]
        first = next(iter(priced or datasets.values()), None)
        study = study or (first.study if first else general_study())
        _check_money(priced, study)
        label = gettext(analysis.label)
        run = Run.objects.create(
            name=name or (f"{label}: {first.name}" if first else label)[:200],
            study=study,
            analysis=key,
            params=complete.model_dump(mode="json"),
            author=author,
            currency=study.currency,
            scale=priced[0].scale if priced else Scale.UNITS,
            version=__version__,
            **fields,
        )
        RunInput.objects.bulk_create(
            RunInput(run=run, slot=slot, dataset=dataset) for slot, dataset in datasets.items()
        )
        life_cycle.enqueue(run)
    return run


def _datasets(analysis: Analysis[Any], inputs: Mapping[str, int]) -> dict[str, Dataset]:
    # Locked, so that none is deleted between this check and the run's creation.
    found = Dataset.objects.select_for_update().order_by("pk").in_bulk(inputs.values())
    slots = [slot for slot in analysis.slots if slot.name in inputs]
    problems = [
        Problem(message, f"inputs.{slot.name}")
        for slot in slots
        for message in _objections(slot, inputs[slot.name], found.get(inputs[slot.name]))
    ]
    if problems:
        raise InputError.of(problems)
    return {slot.name: found[inputs[slot.name]] for slot in slots}


def _objections(slot: Slot, pk: int, dataset: Dataset | None) -> Iterator[Message]:
    if dataset is None:
        template = _('The input "{name}" names dataset {id}, which does not exist.')
        yield Message("unknown_dataset", template, name=slot.name, id=pk)
    elif dataset.kind != slot.kind:
        template = _('The input "{name}" takes the kind "{wanted}", but dataset {id} is "{kind}".')
        yield Message(
            "wrong_kind", template, name=slot.name, wanted=slot.kind, id=pk, kind=dataset.kind
        )
    elif dataset.state != State.READY:
        template = _('The input "{name}" names dataset {id}, which is not ready: it is {state}.')
        yield Message("not_ready", template, name=slot.name, id=pk, state=dataset.public_state)
        yield from dataset.problem_messages


def _check_money(priced: list[Dataset], study: Study) -> None:
    """Nothing is converted, so amounts in two units must never meet."""
    for dataset in priced:
        if dataset.study.currency != study.currency:
            template = _('"{dataset}" is in {found}, but the study "{study}" is in {wanted}.')
            raise InputError(
                "mixed_currencies",
                template,
                dataset=dataset.name,
                found=dataset.study.currency,
                study=study.name,
                wanted=study.currency,
            ).at("inputs")
        if dataset.scale != priced[0].scale:
            template = _('"{one}" is in {this} and "{other}" in {that}. Give both in one unit.')
            raise InputError(
                "mixed_scales",
                template,
                one=priced[0].name,
                this=priced[0].money,
                other=dataset.name,
                that=dataset.money,
            ).at("inputs")


def offered_names(ask: Ask, datasets: Mapping[str, Dataset]) -> list[str] | None:
    """The columns or levels that a parameter may name, when its dataset can tell."""
    if ask.columns_of in datasets:
        return datasets[ask.columns_of].factor_names()
    if ask.levels_of and ask.levels_of[0] in datasets:
        return datasets[ask.levels_of[0]].levels(ask.levels_of[1])
    return None


def _unknown_names(params: Params, datasets: Mapping[str, Dataset], path: str) -> Iterator[Problem]:
    template = _('"{name}" names "{given}", which the dataset does not offer. It offers: {known}.')
    for name, info in type(params).model_fields.items():
        value, where = getattr(params, name), f"{path}.{name}"
        offered = offered_names(ask_of(info), datasets)
        if offered is not None and value:
            for given in [value] if isinstance(value, str) else value:
                if find_name(given, offered) is None:
                    known = ", ".join(offered[:30]) or "—"
                    message = Message("unknown_name", template, name=name, given=given, known=known)
                    yield Problem(message, where)
        if isinstance(value, Params):
            yield from _unknown_names(value, datasets, where)
        elif isinstance(value, dict | tuple):
            for key, row in value.items() if isinstance(value, dict) else enumerate(value):
                if isinstance(row, Params):
                    yield from _unknown_names(row, datasets, f"{where}.{key}")
