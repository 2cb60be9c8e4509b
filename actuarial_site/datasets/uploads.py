"""The one way in for a file: the pages, the admin, the API and the example study all use it."""

import hashlib
from pathlib import PurePath
from typing import Any

from django.contrib.auth.models import User
from django.core.files import File
from django.core.files.storage import default_storage
from django.db import transaction

from actuarial_site import intake
from actuarial_site.accounts import audit
from actuarial_site.accounts.models import Action
from actuarial_site.core import registry
from actuarial_site.core.errors import InputError
from actuarial_site.core.messages import Message, _
from actuarial_site.core.validation import validate
from actuarial_site.intake.limits import MAX_BYTES
from actuarial_site.jobs import files, life_cycle
from actuarial_site.jobs.models import State

from .models import GENERAL, Dataset, RememberedMapping, Study

SHARED_BY_READINGS = (
    "name",
    "study",
    "kind",
    "filename",
    "size",
    "sha256",
    "file",
    "source_run",
    "source_table",
    "is_example",
)
UNSETTLED = (State.NEEDS_MAPPING, State.REFUSED, State.FAILED, State.CANCELLED)


def general_study() -> Study:
    """Where a dataset or a run goes when no study is named."""
    return Study.objects.get_or_create(name=GENERAL)[0]


def check_size(size: int) -> None:
    if size > MAX_BYTES:
        template = _("The file is larger than the limit of {limit:,} MB. Compress it, or split it.")
        raise InputError("file_too_large", template, limit=MAX_BYTES // 2**20).at("file")


def clean_mapping(mapping: Any) -> dict[str, Any]:
    settings = validate(intake.Mapping, mapping, "mapping")
    return settings.model_dump(mode="json", exclude_defaults=True)


def upload(
    file: File,
    kind: str,
    author: User,
    study: Study | None = None,
    name: str = "",
    mapping: Any = None,
    **fields: Any,
) -> Dataset:
    """Store the bytes and queue their reading."""
    registry.kind(kind)
    check_size(file.size)
    mapping = clean_mapping({} if mapping is None else mapping)
    digest = hashlib.sha256()
    for chunk in file.chunks():
        digest.update(chunk)
    filename, size = PurePath(file.name or "file").name[-255:], file.size
    stored = files.store("uploads", file)
    try:
        return _queue(
            Action.UPLOAD,
            study=study or general_study(),
            kind=kind,
            name=name or filename[:200],
            author=author,
            filename=filename,
            size=size,
            sha256=digest.hexdigest(),
            file=stored,
            mapping=mapping,
            **fields,
        )
    except Exception:
        default_storage.delete(stored)
        raise


def _queue(action: Action, **fields: Any) -> Dataset:
    with transaction.atomic():
        dataset = Dataset.objects.create(**fields)
        audit.record(dataset.author, action, dataset, f"{dataset.filename} {dataset.sha256}")
        life_cycle.enqueue(dataset)
    return dataset


def chosen_mapping(dataset: Dataset) -> dict[str, Any]:
    """What a user chose, for this file or for the earlier one whose mapping it took."""
    reading = dataset.outcome_of_reading
    if reading is None or not reading.survey.remembered:
        return dict(dataset.mapping)
    earlier = RememberedMapping.objects.filter(
        kind=dataset.kind, signature=reading.survey.signature
    )
    applied = clean_mapping(reading.survey.mapping.model_dump(mode="json"))
    # The values come from this reading, since the file's own evidence may have overruled a choice.
    keys = {key for each in earlier for key in each.mapping}
    return {key: each for key, each in applied.items() if key in keys} | dataset.mapping


def read_again(dataset: Dataset, mapping: Any, author: User, scale: int = 0) -> Dataset:
    """A ready dataset is immutable, so it is read again as a new one over the same bytes."""
    choices = {"mapping": clean_mapping(mapping), "scale": scale or dataset.scale}
    if dataset.state == State.READY:
        shared = {field: getattr(dataset, field) for field in SHARED_BY_READINGS}
        return _queue(Action.READ_AGAIN, **shared, **choices, author=author)
    reason = Message("read_again", _("Queued again by {user}."), user=author.username)
    unsettled = Dataset.objects.filter(state__in=UNSETTLED)
    if not life_cycle.requeue(dataset, unsettled, reason, recoveries=0, **choices):
        raise InputError("still_reading", _("This file is being read. Wait until that ends."))
    audit.record(author, Action.READ_AGAIN, dataset)
    return Dataset.objects.get(pk=dataset.pk)
