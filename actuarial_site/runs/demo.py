"""The example study, loaded through the same uploads and launches as a user's."""

import logging
from collections.abc import Callable, Iterator
from graphlib import TopologicalSorter
from pathlib import Path

from django.conf import settings
from django.contrib.auth.models import User
from django.core.files.base import ContentFile

from actuarial_site.core import registry
from actuarial_site.core.analysis import Example, ExampleInput, ExampleTable
from actuarial_site.core.errors import InputError
from actuarial_site.datasets.models import EXAMPLE_DESCRIPTION, EXAMPLES, Study
from actuarial_site.datasets.uploads import upload
from actuarial_site.jobs.models import ACTIVE, State

from .launching import launch
from .reuse import dataset_from_table

logger = logging.getLogger(__name__)


def _marker() -> Path:
    """A file rather than the study itself, so that a deleted example does not come back."""
    return Path(settings.MIZAN_HOME, "example_loaded")


def is_loaded() -> bool:
    return _marker().exists()


def load(author: User, pause: Callable[[], None]) -> None:
    """Resumes where an interrupted start stopped. `pause` is called while the workers work."""
    studies = [
        Study.objects.get_or_create(
            name=name, defaults={"currency": currency, "description": EXAMPLE_DESCRIPTION}
        )[0]
        for currency, name in EXAMPLES.items()
    ]
    # Backwards, as the home page shows each field's latest run: that of its main analysis.
    order = list(registry.analyses())
    examples = sorted(registry.examples(), key=lambda each: -order.index(each.analysis))
    for study in reversed(studies):
        _fill(study, [each for each in examples if each.currency == study.currency], author, pause)
    _marker().touch()


def _fill(study: Study, examples: list[Example], author: User, pause: Callable[[], None]) -> None:
    def finish() -> None:
        while any(jobs.filter(state__in=ACTIVE).exists() for jobs in (study.datasets, study.runs)):
            pause()

    def dataset(source: ExampleInput, kind: str) -> int:
        """0, which the launch refuses, for the table of a run that gave no result."""
        if isinstance(source, ExampleTable):
            run = study.runs.filter(name=source.example, state=State.SUCCEEDED).last()
            return dataset_from_table(run, source.table, author).pk if run else 0
        if loaded := study.datasets.filter(name=source.name, kind=kind).first():
            return loaded.pk
        file = ContentFile(source.content(), source.filename)
        return upload(
            file, kind, author, study, source.name, scale=source.scale, is_example=True
        ).pk

    for wave in _waves(examples):
        inputs = {
            example.name: {
                slot.name: [dataset(each, slot.kind) for each in _sources(example, slot.name)]
                for slot in registry.analysis(example.analysis).slots
            }
            for example in wave
        }
        finish()
        for each in (each for each in wave if not study.runs.filter(name=each.name).exists()):
            try:
                given = inputs[each.name], each.params
                launch(each.analysis, *given, author, study, each.name, is_example=True)
            except InputError as error:  # Such as after a tight limit: the site must still start.
                logger.warning('The example "%s" is left out: %s', each.name, error)
        finish()


def _sources(example: Example, slot: str) -> tuple[ExampleInput, ...]:
    given = example.inputs.get(slot, ())
    return given if isinstance(given, tuple) else (given,)


def _waves(examples: list[Example]) -> Iterator[list[Example]]:
    """Each example comes after those whose tables it takes."""
    order: TopologicalSorter[str] = TopologicalSorter()
    for example in examples:
        sources = [each for slot in example.inputs for each in _sources(example, slot)]
        order.add(example.name, *(s.example for s in sources if isinstance(s, ExampleTable)))
    order.prepare()
    while ready := order.get_ready():
        yield [example for example in examples if example.name in ready]
        order.done(*ready)
