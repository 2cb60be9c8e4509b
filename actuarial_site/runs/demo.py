"""The example study, loaded through the same uploads and launches as a user's."""

from collections.abc import Callable
from pathlib import Path

from django.conf import settings
from django.contrib.auth.models import User
from django.core.files.base import ContentFile
from django.utils.translation import gettext

from actuarial_site.core import registry
from actuarial_site.core.analysis import ExampleFile
from actuarial_site.datasets.models import EXAMPLE, Dataset, Study
from actuarial_site.datasets.uploads import upload
from actuarial_site.jobs.models import ACTIVE

from .launching import launch


def _marker() -> Path:
    """A file rather than the study itself, so that a deleted example does not come back."""
    return Path(settings.MIZAN_HOME, "example_loaded")


def is_loaded() -> bool:
    return _marker().exists()


def load(author: User, pause: Callable[[], None]) -> None:
    """Resumes where an interrupted start stopped. `pause` is called while the workers work."""
    description = gettext("Published figures and synthetic portfolios, to try Mizan on.")
    study = Study.objects.get_or_create(
        name=EXAMPLE, defaults={"currency": "MAD", "description": description}
    )[0]

    def dataset(file: ExampleFile, kind: str) -> Dataset:
        name = gettext(file.name)
        return study.datasets.filter(name=name, kind=kind).first() or upload(
            ContentFile(file.content(), file.filename), kind, author, study, name, scale=file.scale
        )

    for example in registry.examples():
        name = gettext(example.name)
        if study.runs.filter(name=name).exists():
            continue
        kinds = {slot.name: slot.kind for slot in registry.analysis(example.analysis).slots}
        inputs = {slot: dataset(file, kinds[slot]).pk for slot, file in example.inputs.items()}
        while study.datasets.filter(state__in=ACTIVE).exists():
            pause()
        launch(example.analysis, inputs, example.params, author, name=name)
    while study.runs.filter(state__in=ACTIVE).exists():
        pause()
    _marker().touch()
