"""The runs that stand for a study: those that are signed off, and the latest drafts."""

from django.db.models import F, Max, Window
from django.db.models.functions import RowNumber

from actuarial_site.datasets.models import Study
from actuarial_site.jobs.models import State
from actuarial_site.runs.models import Run

MAX_DRAFTS = 5
"""For each analysis."""


def retained_runs(study: Study) -> list[Run]:
    """A draft gives way to a later run of the same analysis and name. A signed-off run stays."""
    results = study.runs.filter(state=State.SUCCEEDED).order_by()
    latest = results.values("analysis", "name").annotate(last=Max("pk")).values("last")
    rank = Window(RowNumber(), partition_by=F("analysis"), order_by="-pk")
    drafts = results.filter(pk__in=latest, sign_off=None).annotate(rank=rank)
    ids = [
        *results.filter(sign_off__isnull=False).values_list("pk", flat=True),
        *drafts.filter(rank__lte=MAX_DRAFTS).values_list("pk", flat=True),
    ]
    return list(study.runs.filter(pk__in=ids).select_related("author", "sign_off__reviewer"))
