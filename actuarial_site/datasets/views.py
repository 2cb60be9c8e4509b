from typing import Any

from django.contrib import messages
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from actuarial_site.accounts.access import (
    open_to,
    requires,
    sees_rows,
    user_of,
)
from actuarial_site.accounts.models import Role
from actuarial_site.core import registry
from actuarial_site.core.analysis import Analysis
from actuarial_site.dashboards.csv_export import FOR_EXCEL, dialect_of
from actuarial_site.jobs.models import State
from actuarial_site.jobs.views import listing

from . import downloads, previews
from .filters import DatasetFilter
from .forms import UploadForm
from .models import ACCEPT, ARRIVING, Dataset
from .uploads import read_again


def _visible(request: HttpRequest) -> QuerySet[Dataset]:
    return Dataset.visible_to(request.user).select_related("study", "author")


def datasets(request: HttpRequest) -> HttpResponse:
    rows = _visible(request).defer("reading")
    return listing(request, "datasets/list.html", DatasetFilter(request.GET, rows, request=request))


@requires(Role.ANALYST)
def upload(request: HttpRequest) -> HttpResponse:
    if request.method == "POST":
        form = UploadForm(request.POST, request.FILES, user=user_of(request))
        if form.is_valid():
            return redirect(form.upload(user_of(request)).get_arrival_url())
    else:
        last = _visible(request).filter(author=user_of(request)).exclude(is_example=True).first()
        initial = {"kind": "triangle", "study": last.study_id if last else None}
        form = UploadForm(initial=initial | request.GET.dict(), user=user_of(request))
    kind = registry.kinds().get(form["kind"].value(), next(iter(registry.kinds().values())))
    types = previews.type_labels()
    columns = [(column, types[column.type]) for column in kind.columns]
    return render(request, "datasets/upload.html", {"form": form, "kind": kind, "columns": columns})


def dataset(request: HttpRequest, pk: int) -> HttpResponse:
    dataset = get_object_or_404(_visible(request), pk=pk)
    if ARRIVING in request.GET and sees_rows(request.user) and not dataset.is_active:
        unmapped = dataset.state == State.NEEDS_MAPPING and not _can_accept(dataset)
        return redirect("mapping" if unmapped else "dataset", pk)
    kind, report = dataset.declared_kind, None if dataset.is_active else dataset.report
    uses = dataset.uses.filter(open_to(request.user, "run__study__"))
    uses = uses.select_related("run__study", "run__author", "run__sign_off").defer("run__summary")
    context: dict[str, Any] = {
        "dataset": dataset,
        "job": dataset,
        "manages": dataset.can_be_managed_by(request.user),
        "report": report,
        "runs": [use.run for use in uses.order_by("-pk")[:10]],
        "can_accept": _can_accept(dataset),
    }
    if report:
        context["totals"] = [(previews.label_of(kind, each.column), each) for each in report.totals]
    if report and sees_rows(request.user):
        context["warnings"] = [*report.warnings, *dataset.doubts_on_scale()]
        context["profiles"] = list(previews.profile_rows(kind, report))
    if report and sees_rows(request.user) and dataset.state == State.READY:
        context["triangle"] = previews.as_grid(dataset, report)
        context["rows"] = context["triangle"] or previews.first_rows(dataset, report)
        context["analyses"] = _analyses_of(kind.key)
    return render(request, "datasets/dataset.html", context)


def _analyses_of(kind: str) -> list[Analysis[Any]]:
    """First those whose main input it is, and that need the fewest others."""

    def rank(analysis: Analysis[Any]) -> tuple[bool, int, int]:
        position, slot = next((n, s) for n, s in enumerate(analysis.slots) if s.kind == kind)
        return slot not in analysis.main_slots, position, len(analysis.main_slots)

    takers = [a for a in registry.analyses().values() if any(s.kind == kind for s in a.slots)]
    return sorted(takers, key=rank)


def _can_accept(dataset: Dataset) -> bool:
    asked = {problem.where for problem in dataset.problem_list}
    return dataset.state == State.NEEDS_MAPPING and f"mapping.{ACCEPT}" in asked


@require_POST
@requires(Role.ANALYST)
def retry(request: HttpRequest, pk: int) -> HttpResponse:
    """Read again with the same settings, and without the rejected rows if the user accepts that."""
    dataset = get_object_or_404(_visible(request), pk=pk)
    if dataset.is_active or dataset.state == State.READY:
        messages.info(request, _("This file has been read again already."))
        return redirect(dataset)
    settings = dataset.mapping | {ACCEPT: ACCEPT in request.POST}
    return redirect(read_again(dataset, settings, user_of(request)))


def template(request: HttpRequest, key: str) -> HttpResponseBase:
    return downloads.template_file(key, dialect_of(request.GET, FOR_EXCEL))


def original(request: HttpRequest, pk: int) -> HttpResponseBase:
    return downloads.original_file(get_object_or_404(_visible(request), pk=pk), request.user)


def rejected(request: HttpRequest, pk: int) -> HttpResponseBase:
    return downloads.rejected_rows(get_object_or_404(_visible(request), pk=pk), request.user)
