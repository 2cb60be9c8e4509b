"""A result table as the input of another run."""

from django.contrib.auth.models import User
from django.core.files.base import ContentFile
from django.utils.translation import gettext

from actuarial_site.core.errors import InputError
from actuarial_site.core.messages import _, render_text
from actuarial_site.datasets.models import Dataset
from actuarial_site.datasets.uploads import upload

from .downloads import table_of
from .models import Run


def dataset_from_table(run: Run, name: str, author: User) -> Dataset:
    """It goes through intake as any file does, and keeps the link to its run."""
    table = table_of(run, name)
    if not table.kind:
        template = _('The table "{table}" does not have the columns of a dataset kind.')
        raise InputError("not_a_kind", template, table=name)
    return run.derived_datasets.filter(source_table=name).first() or upload(
        ContentFile(table.frame.to_parquet(index=False), f"run-{run.pk}-{name}.parquet"),
        table.kind,
        author,
        run.study,
        name=f"{render_text(table.label, gettext)}: {run.name}"[:200],
        scale=run.scale,
        source_run=run,
        source_table=name,
    )
