from typing import Any

from django.contrib import messages
from django.db.models import Count
from django.http import HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from actuarial_site.accounts.views import user_of
from actuarial_site.core import registry
from actuarial_site.core.analysis import Analysis
from actuarial_site.dashboards.csv_export import FRENCH, dialect_of
from actuarial_site.jobs.models import State
from actuarial_site.jobs.views import listing

from . import downloads, previews
from .filters import DatasetFilter
from .forms import StudyForm, UploadForm
from .models import ACCEPT, ARRIVING, EXAMPLE, Dataset, Study
from .uploads import read_again

DATASETS = Dataset.objects.select_related("study", "author")


def studies(request: HttpRequest) -> HttpResponse:
    form = StudyForm(request.POST or None)
    if form.is_valid():
        return redirect(form.save())
    counted = Study.objects.annotate(
        dataset_count=Count("datasets", distinct=True), run_count=Count("runs", distinct=True)
    )
    return render(
        request, "datasets/studies.html", {"studies": counted.order_by("-pk"), "form": form}
    )


def study(request: HttpRequest, pk: int) -> HttpResponse:
    study = get_object_or_404(Study, pk=pk)
    context = {
        "study": study,
        "datasets": study.datasets.select_related("study", "author")[:10],
        "runs": study.runs.select_related("study", "author")[:10],
    }
    return render(request, "datasets/study.html", context)


def datasets(request: HttpRequest) -> HttpResponse:
    return listing(
        request, "datasets/list.html", DatasetFilter(request.GET, DATASETS.defer("reading"))
    )


def upload(request: HttpRequest) -> HttpResponse:
    if request.method == "POST":
        form = UploadForm(request.POST, request.FILES)
        if form.is_valid():
            return redirect(form.upload(user_of(request)).get_arrival_url())
    else:
        last = Dataset.objects.filter(author=user_of(request)).exclude(study__name=EXAMPLE).first()
        initial = {"kind": "triangle", "study": last.study_id if last else None}
        form = UploadForm(initial=initial | request.GET.dict())
    kind = registry.kinds().get(form["kind"].value(), next(iter(registry.kinds().values())))
    types = previews.type_labels()
    columns = [(column, types[column.type]) for column in kind.columns]
    return render(request, "datasets/upload.html", {"form": form, "kind": kind, "columns": columns})


def dataset(request: HttpRequest, pk: int) -> HttpResponse:
    dataset = get_object_or_404(DATASETS, pk=pk)
    if ARRIVING in request.GET and not dataset.is_active:
        unmapped = dataset.state == State.NEEDS_MAPPING and not _can_accept(dataset)
        return redirect("mapping" if unmapped else "dataset", pk)
    kind, report = dataset.declared_kind, None if dataset.is_active else dataset.report
    context: dict[str, Any] = {
        "dataset": dataset,
        "job": dataset,
        "manages": dataset.can_be_managed_by(request.user),
        "report": report,
        "runs": [
            use.run
            for use in dataset.uses.select_related("run__study", "run__author").order_by("-pk")[:10]
        ],
        "can_accept": _can_accept(dataset),
    }
    if report:
        context["warnings"] = [*report.warnings, *dataset.doubts_on_scale()]
        context["profiles"] = list(previews.profile_rows(kind, report))
        context["totals"] = [(previews.label_of(kind, each.column), each) for each in report.totals]
    if report and dataset.state == State.READY:
        context["triangle"] = previews.as_grid(dataset, report)
        context["rows"] = context["triangle"] or previews.first_rows(dataset, report)
        context["analyses"] = _analyses_of(kind.key)
    return render(request, "datasets/dataset.html", context)


def _analyses_of(kind: str) -> list[Analysis[Any]]:
    """First those whose main input it is, and that need the fewest others."""

    def rank(analysis: Analysis[Any]) -> tuple[int, int]:
        position, slot = next((n, s) for n, s in enumerate(analysis.slots) if s.kind == kind)
        needed = {each.name for each in analysis.slots if each.required}
        needed.update(next((group for group in analysis.either if slot.name in group), ()))
        return position, len(needed)

    takers = [a for a in registry.analyses().values() if any(s.kind == kind for s in a.slots)]
    return sorted(takers, key=rank)


def _can_accept(dataset: Dataset) -> bool:
    asked = {problem.where for problem in dataset.problem_list}
    return dataset.state == State.NEEDS_MAPPING and f"mapping.{ACCEPT}" in asked


@require_POST
def retry(request: HttpRequest, pk: int) -> HttpResponse:
    """Read again with the same settings, and without the rejected rows if the user accepts that."""
    dataset = get_object_or_404(DATASETS, pk=pk)
    if dataset.is_active or dataset.state == State.READY:
        messages.info(request, _("This file has been read again already."))
        return redirect(dataset)
    settings = dataset.mapping | {ACCEPT: ACCEPT in request.POST}
    return redirect(read_again(dataset, settings, user_of(request)))


def template(request: HttpRequest, key: str) -> HttpResponseBase:
    return downloads.template_file(key, dialect_of(request.GET, FRENCH))


def original(request: HttpRequest, pk: int) -> HttpResponseBase:
    return downloads.original_file(get_object_or_404(Dataset, pk=pk))


def rejected(request: HttpRequest, pk: int) -> HttpResponseBase:
    return downloads.rejected_rows(get_object_or_404(Dataset, pk=pk))
