"""A result as the input of another run."""

import hashlib
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from django.contrib.auth.models import User
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext

from actuarial_site import intake
from actuarial_site.core import registry
from actuarial_site.core.analysis import Analysis, Handover
from actuarial_site.core.errors import InputError
from actuarial_site.core.messages import _, render_text
from actuarial_site.datasets.models import Dataset
from actuarial_site.jobs.files import JobFiles

from .downloads import table_of
from .models import Run


def dataset_from_table(run: Run, name: str, author: User) -> Dataset:
    """It goes through intake as any file does, but at once: it is our own typed Parquet."""
    table = table_of(run, name, author)
    if not table.kind:
        template = _('The table "{table}" does not have the columns of a dataset kind.')
        raise InputError("not_a_kind", template, table=name)
    made = run.derived_datasets.filter(source_table=name, mapping={}, scale=run.scale)
    if existing := made.last():
        return existing
    dataset = Dataset(
        name=f"{render_text(table.label, _ if run.is_example else gettext)}: {run.name}"[:200],
        study=run.study,
        kind=table.kind,
        scale=run.scale,
        author=author,
        filename=f"run-{run.pk}-{name}.parquet",
        is_example=run.is_example,
        source_run=run,
        source_table=name,
        progress=1,
        finished_at=timezone.now(),
    )
    files = JobFiles()
    try:
        _read(dataset, table.frame.to_parquet(index=False), files)
        with transaction.atomic():
            Run.objects.select_for_update().get(pk=run.pk)
            if existing := made.last():  # The same table was asked for twice at once.
                return existing
            dataset.save()
            return dataset
    finally:
        if dataset.pk is None:
            files.discard()


def _read(dataset: Dataset, content: bytes, files: JobFiles) -> None:
    with TemporaryDirectory() as scratch:
        folder, path = Path(scratch), Path(scratch, dataset.filename)
        path.write_bytes(content)
        reading = intake.read(path, dataset.declared_kind, folder)
        fields = dataset.outcome(reading.model_dump(mode="json"), folder, files)
        fields["file"] = files.keep("uploads", path)
    fields |= {"size": len(content), "sha256": hashlib.sha256(content).hexdigest()}
    for field, value in fields.items():
        setattr(dataset, field, value)


def handovers_of(run: Run) -> dict[str, Handover]:
    declared = run.declared_analysis.handovers
    return {each.analysis: each for each in declared(run.result)} if declared else {}


def next_analyses(run: Run) -> list[Analysis[Any]]:
    """Those that one of its tables, or its figures, can feed."""
    tables = run.summary["tables"] if run.summary else []
    kinds, handed = {each["kind"] for each in tables if each["rows"]}, handovers_of(run)
    return [
        analysis
        for analysis in registry.analyses().values()
        if analysis.key in handed
        or (analysis.key != run.analysis and any(slot.kind in kinds for slot in analysis.slots))
    ]
