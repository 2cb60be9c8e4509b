"""What the pages of datasets and of runs have in common."""

from typing import Any

from django.contrib import messages
from django.core.paginator import Paginator
from django.db.models import ProtectedError
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST
from django_htmx.http import HttpResponseClientRefresh

from actuarial_site.dashboards.grids import Address, pager_of

from . import removal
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
    job = model.visible_to(request.user).filter(pk=pk).first()
    if job is None or not job.is_active:
        return HttpResponseClientRefresh()
    waited = (timezone.now() - job.created_at).total_seconds()
    context = {"job": job, "long_wait": waited > LONG_WAIT_SECONDS}
    return render(request, "jobs/progress.html", context)


@require_POST
def cancel(request: HttpRequest, model: type[Job], pk: int) -> HttpResponse:
    job: Any = get_object_or_404(model.visible_to(request.user), pk=pk)
    if not removal.cancel(job, request.user):
        messages.info(request, _("It had already ended."))
    return redirect(job)


@require_POST
def delete(request: HttpRequest, model: type[Job], pk: int, then: str) -> HttpResponse:
    job: Any = get_object_or_404(model.visible_to(request.user), pk=pk)
    try:
        removal.delete(job, request.user)
    except ProtectedError:
        messages.error(request, removal.still_needed())
        return redirect(job)
    messages.success(request, _('"%s" is deleted.') % job)
    return redirect(then)
