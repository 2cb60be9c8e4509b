"""What the pages of datasets and of runs have in common."""

from typing import Any

from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.core.paginator import Paginator
from django.db.models import ProtectedError
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST
from django_htmx.http import HttpResponseClientRefresh

from actuarial_site.dashboards.grids import Address, pager_of

from . import life_cycle
from .models import Job

ROWS_BY_PAGE = 25
LONG_WAIT_SECONDS = 15


def listing(request: HttpRequest, template: str, filters: Any) -> HttpResponse:
    page = Paginator(filters.qs, ROWS_BY_PAGE).get_page(request.GET.get("page"))
    context = {
        "filters": filters.form,
        "jobs": page,
        "pager": pager_of(page, Address(request.GET)),
        "live": any(job.is_active for job in page),
    }
    return render(request, template, context)


def progress(request: HttpRequest, model: type[Job], pk: int) -> HttpResponse:
    """Polled by a job's page, which reloads once the job has ended."""
    job = model.rows().filter(pk=pk).first()
    if job is None or not job.is_active:
        return HttpResponseClientRefresh()
    waited = (timezone.now() - job.created_at).total_seconds()
    context = {"job": job, "long_wait": waited > LONG_WAIT_SECONDS}
    return render(request, "jobs/progress.html", context)


def _managed(request: HttpRequest, model: type[Job], pk: int) -> Any:
    job = get_object_or_404(model, pk=pk)
    if not job.can_be_managed_by(request.user):
        raise PermissionDenied
    return job


@require_POST
def cancel(request: HttpRequest, model: type[Job], pk: int) -> HttpResponse:
    job = _managed(request, model, pk)
    if not life_cycle.cancel(job, request.user.get_username()):
        messages.info(request, _("It had already ended."))
    return redirect(job)


@require_POST
def delete(request: HttpRequest, model: type[Job], pk: int, then: str) -> HttpResponse:
    job = _managed(request, model, pk)
    try:
        job.delete()
    except ProtectedError:
        messages.error(request, _("It cannot be deleted while a run or a dataset depends on it."))
        return redirect(job)
    messages.success(request, _('"%s" is deleted.') % job.name)
    return redirect(then)
