"""The one way to start a run. What can be refused without computing is refused here."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from django.contrib.auth.models import User
from django.db import transaction
from django.utils.translation import gettext

from actuarial_site import __version__
from actuarial_site.accounts import audit
from actuarial_site.accounts.access import require
from actuarial_site.accounts.models import Action, Role
from actuarial_site.core import registry
from actuarial_site.core.analysis import Analysis, Slot
from actuarial_site.core.errors import InputError, Problem
from actuarial_site.core.messages import Message, _
from actuarial_site.core.params import ask_of
from actuarial_site.core.set_values import with_set_values
from actuarial_site.core.validation import check_slots, validate
from actuarial_site.datasets.models import Dataset, Scale, Study
from actuarial_site.datasets.uploads import general_study
from actuarial_site.jobs import life_cycle
from actuarial_site.jobs.models import State

from .models import Run, RunInput
from .offers import unknown_names
from .sets import known_sets

MAX_IN_A_SLOT = 100


def launch(
    key: str,
    inputs: Mapping[str, int | Sequence[int]],
    params: Any,
    author: User,
    study: Study | None = None,
    name: str = "",
    fed_by: Run | None = None,
    **fields: Any,
) -> Run:
    analysis = registry.analysis(key)
    ids = {slot: [each] if isinstance(each, int) else sorted(each) for slot, each in inputs.items()}
    ids = {slot: each for slot, each in ids.items() if each}
    check_slots(analysis, ids)
    complete = with_set_values(validate(analysis.params, params), known_sets)
    with transaction.atomic():
        datasets = _datasets(analysis, ids, author)
        if problems := list(unknown_names(complete, datasets, "params")):
            raise InputError.of(problems)
        used = [(slot, each) for slot in analysis.slots for each in datasets.get(slot.name, ())]
        priced = [each for slot, each in used if slot.money and each.has_amounts]
        first = next(iter(priced or [each for _slot, each in used]), None)
        sources: list[Dataset | Run] = [*priced, *filter(None, [fed_by])]
        study = study or next((each.study for each in [*sources, first] if each), None)
        study = study or general_study()
        _check_access(study, [*(each for _slot, each in used), *filter(None, [fed_by])], author)
        label = gettext(analysis.label)
        run = Run.objects.create(
            name=name or (f"{label}: {first}" if first else label)[:200],
            study=study,
            analysis=key,
            params=complete.model_dump(mode="json"),
            author=author,
            currency=study.currency,
            scale=_common_scale(analysis, sources, study),
            version=__version__,
            fed_by=fed_by,
            **fields,
        )
        RunInput.objects.bulk_create(
            RunInput(run=run, slot=slot.name, dataset=dataset) for slot, dataset in used
        )
        audit.record(author, Action.LAUNCH, run, key)
        life_cycle.enqueue(run)
    return run


def own_params(run: Run) -> dict[str, Any]:
    """For a new run, which takes the values that its parameter sets have by then."""
    fields = run.declared_analysis.params.model_fields
    filled = {name for name, info in fields.items() if ask_of(info).values_of}
    return {name: value for name, value in run.params.items() if name not in filled}


def _datasets(
    analysis: Analysis[Any], ids: Mapping[str, Sequence[int]], author: User
) -> dict[str, list[Dataset]]:
    slots = [slot for slot in analysis.slots if slot.name in ids]
    for slot in slots:
        given, most = ids[slot.name], MAX_IN_A_SLOT if slot.many else 1
        if len(given) > most or len(set(given)) < len(given):
            template = _('The input "{name}" takes at most {most} dataset(s), each once.')
            raise InputError("too_many_inputs", template, name=slot.name, most=most).at(
                f"inputs.{slot.name}"
            )
    # Locked, so that none is deleted between this check and the run's creation.
    rows = Dataset.visible_to(author).select_for_update(of=["self"]).order_by("pk")
    found = rows.in_bulk([pk for given in ids.values() for pk in given])
    problems = [
        Problem(message, f"inputs.{slot.name}")
        for slot in slots
        for pk in ids[slot.name]
        for message in _objections(slot, pk, found.get(pk))
    ]
    if problems:
        raise InputError.of(problems)
    return {slot.name: [found[pk] for pk in ids[slot.name]] for slot in slots}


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


def _check_access(study: Study, sources: list[Dataset | Run], author: User) -> None:
    """A result tells about its inputs, so it stays where they are."""
    require(author, Role.ANALYST)
    if not Study.visible_to(author).filter(pk=study.pk).exists():
        raise InputError("unknown_study", _("You are not a member of this study.")).at("study")
    for each in sources:
        if each.study.restricted and each.study != study:
            template = _('"{name}" is in the restricted study "{study}". Launch the run there.')
            raise InputError(
                "restricted_input", template, name=each.name, study=each.study.name
            ).at("inputs")


def _common_scale(analysis: Analysis[Any], priced: list[Dataset | Run], study: Study) -> int:
    """Amounts in two units must never meet. Only an analysis that gathers datasets converts."""
    gathers = any(slot.many for slot in analysis.slots)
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
        if dataset.scale != priced[0].scale and not gathers:
            template = _('"{one}" is in {this} and "{other}" in {that}. Give both in one unit.')
            raise InputError(
                "mixed_scales",
                template,
                one=priced[0].name,
                this=priced[0].money,
                other=dataset.name,
                that=dataset.money,
            ).at("inputs")
    return priced[0].scale if priced and not gathers else Scale.UNITS
