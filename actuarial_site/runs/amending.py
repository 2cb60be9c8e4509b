"""Judgement made on a run's page becomes a new run."""

from django.http import Http404, HttpRequest, HttpResponse, QueryDict
from django.shortcuts import get_object_or_404, render
from django.utils.translation import gettext
from django.views.decorators.http import require_POST
from django_htmx.http import HttpResponseClientRedirect
from pydantic import ValidationError

from actuarial_site.accounts.access import (
    requires,
    user_of,
)
from actuarial_site.accounts.models import Role
from actuarial_site.core.errors import InputError
from actuarial_site.core.messages import _
from actuarial_site.core.validation import refusal_of, validate
from actuarial_site.dashboards.edits import changes_of
from actuarial_site.jobs.models import State

from .launching import launch
from .models import Run

MAX_REASON = 500


@require_POST
@requires(Role.ANALYST)
def amend(request: HttpRequest, pk: int) -> HttpResponse:
    """A refusal comes back as a fragment, so that the reader's changes stay on the page."""
    run = get_object_or_404(Run.visible_to(request.user), pk=pk, state=State.SUCCEEDED)
    try:
        amended = _launch(request, run)
    except InputError as error:
        messages = [problem.message for problem in error.problems]
        context = {
            "level": "error",
            "heading": gettext("Mend this before launching"),
            "items": messages,
        }
        return render(request, "parts/notices.html", context)
    view = QueryDict(request.POST.get("choices", ""), mutable=True)
    view["tab"] = request.POST["tab"]
    return HttpResponseClientRedirect(f"{amended.get_absolute_url()}?{view.urlencode()}")


def _launch(request: HttpRequest, run: Run) -> Run:
    analysis = run.declared_analysis
    tabs = {tab.key: tab for tab in analysis.dashboard(run.result).tabs}
    if analysis.amend is None or request.POST.get("tab") not in tabs:
        raise Http404
    changes = list(changes_of(tabs[request.POST["tab"]], run.result, request.POST))
    if not changes:
        raise InputError("no_change", _("Nothing is changed yet. Change a cell above first."))
    reason = request.POST.get("reason", "").strip()[:MAX_REASON]
    if not reason:
        raise InputError("no_reason", _("Give the reason for your changes."))
    try:
        params = analysis.amend(validate(analysis.params, run.params), changes, reason)
    except ValidationError as error:
        raise refusal_of(error, "params") from None
    return launch(
        run.analysis,
        {slot: [each.pk for each in given] for slot, given in run.datasets().items()},
        params.model_dump(mode="json"),
        user_of(request),
        run.study,
        str(run),
        run.fed_by,
        copied_from=run,
    )
