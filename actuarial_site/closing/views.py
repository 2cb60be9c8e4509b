from collections.abc import Callable
from typing import Any, cast

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from actuarial_site.accounts.access import requires, user_of
from actuarial_site.accounts.models import Role
from actuarial_site.core import registry
from actuarial_site.core.analysis import Topic
from actuarial_site.core.differences import View
from actuarial_site.core.errors import InputError
from actuarial_site.dashboards.formats import say
from actuarial_site.dashboards.grids import Address, Choice, rows_grid
from actuarial_site.dashboards.selection import select
from actuarial_site.datasets.models import Study
from actuarial_site.jobs.models import State
from actuarial_site.runs.form.inputs import as_id
from actuarial_site.runs.models import Run
from actuarial_site.runs.previews import chart_of

from . import approval
from .comparing import compare_all_tables, compare_figures, compare_settings
from .models import Verification
from .retained import retained_runs


def report(request: HttpRequest, pk: int) -> HttpResponse:
    """The study as its finance director reads it."""
    study = get_object_or_404(Study.visible_to(request.user), pk=pk)
    order = list(registry.analyses())
    runs = retained_runs(study)
    runs.sort(key=lambda run: (not hasattr(run, "sign_off"), order.index(run.analysis)))
    sections = []
    for topic in Topic:
        own = [run for run in runs if run.declared_analysis.topic is topic]
        cards = [
            {"run": run, "chart": run is own[0] and chart_of(run, request.user)} for run in own
        ]
        sections += [(topic.value, cards)] if cards else []
    shown = [card["run"] for _topic, cards in sections for card in cards]
    context = {
        "study": study,
        "sections": sections,
        "shown": len(shown),
        "signed": sum(hasattr(run, "sign_off") for run in shown),
        "others": study.runs.filter(state=State.SUCCEEDED).count() - len(shown),
        "now": timezone.now(),
    }
    return render(request, "closing/report.html", context)


def compare(request: HttpRequest, pk: int) -> HttpResponse:
    succeeded = Run.visible_to(request.user).filter(state=State.SUCCEEDED)
    run = get_object_or_404(succeeded, pk=pk)
    others = succeeded.filter(analysis=run.analysis).exclude(pk=pk)
    wanted = as_id(request.GET.get("with")) or run.copied_from_id or 0
    other = others.filter(pk=wanted).first() or others.first()
    context: dict[str, Any] = {"run": run, "other": other}
    if other:
        tables = list(compare_all_tables(other, run, user_of(request)))
        offered = dict.fromkeys([*others.only("name", "is_example")[:200], other])
        context |= {
            "others": offered,
            "figures": list(compare_figures(other, run)),
            "settings": list(compare_settings(other, run)),
            "tables": tables,
            **_table_change(request, run, other, [each for each in tables if any(each.counts)]),
        }
    return render(request, "closing/compare.html", context)


def _table_change(request: HttpRequest, run: Run, other: Run, changed: list[Any]) -> dict[str, Any]:
    if not changed:
        return {}
    table = next((each for each in changed if each.name == request.GET.get("table")), changed[0])
    views = {"change": _("The change"), "after": f"#{run.pk}", "before": f"#{other.pk}"}
    view = request.GET["show"] if request.GET.get("show") in views else "change"
    rows = select(table.differences.as_table(cast(View, view)), {})
    names = [(each.name, say(each.label)) for each in changed]
    return {
        "grid": rows_grid(rows, (), None, Address(request.GET), run.money),
        "choices": [
            Choice("table", _("Table"), names, table.name),
            Choice("show", _("Show"), list(views.items()), view),
        ],
    }


def _on_run(request: HttpRequest, pk: int, act: Callable[..., Any], done: str) -> HttpResponse:
    run = get_object_or_404(Run.visible_to(request.user), pk=pk)
    try:
        act(run, user_of(request), request.POST.get("comment", ""))
        messages.success(request, done)
    except InputError as error:
        messages.error(request, say(error.problems[0].message))
    return redirect(run)


@require_POST
def sign_off(request: HttpRequest, pk: int) -> HttpResponse:
    done = _("The run is signed off. It is now locked, with all that it rests on.")
    return _on_run(request, pk, approval.sign_off, done)


@require_POST
def withdraw(request: HttpRequest, pk: int) -> HttpResponse:
    return _on_run(request, pk, approval.withdraw, _("The sign-off is withdrawn."))


@require_POST
@requires(Role.ANALYST)
def verify(request: HttpRequest, pk: int) -> HttpResponse:
    run = get_object_or_404(Run.visible_to(request.user), pk=pk)
    return redirect(approval.verify(run, user_of(request)))


def verification(request: HttpRequest, pk: int) -> HttpResponse:
    job = get_object_or_404(Verification.visible_to(request.user), pk=pk)
    context = {"job": job, "run": job.run, "manages": job.can_be_managed_by(request.user)}
    return render(request, "closing/verification.html", context)
