from typing import Any

from django.db.models import QuerySet
from django.http import Http404, HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.dateparse import parse_datetime
from django.utils.http import urlencode
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from actuarial_site.accounts.access import (
    Anyone,
    has_role,
    requires,
    sees_rows,
    user_of,
)
from actuarial_site.accounts.models import Role
from actuarial_site.core import registry
from actuarial_site.core.messages import load_text
from actuarial_site.dashboards.csv_export import FOR_EXCEL, dialect_of
from actuarial_site.dashboards.formats import say
from actuarial_site.dashboards.page import SELECTOR_PREFIX, draw_tab, drawable_tabs
from actuarial_site.datasets.models import Dataset
from actuarial_site.jobs.models import State
from actuarial_site.jobs.views import listing

from . import downloads
from .describing import describe_params, headline_with_changes
from .filters import RunFilter
from .form.entries import edit_rows
from .form.inputs import as_id
from .form.launch_form import ROOT, LaunchForm
from .lineage import lineage_of
from .models import NOT_IN_LISTS, Run
from .previews import chart_of
from .quotes import quote_form
from .reuse import dataset_from_table, next_analyses

DETAILS_TAB, QUOTE_TAB = "details", "quote"


def _visible(request: HttpRequest) -> QuerySet[Run]:
    return Run.visible_to(request.user).select_related("study", "author", "sign_off__reviewer")


def _fields() -> list[dict[str, Any]]:
    analyses = registry.analyses().values()
    return [
        {"key": key, "label": label, "analyses": [each for each in analyses if each.field == key]}
        for key, label in registry.fields().items()
    ]


def home(request: HttpRequest) -> HttpResponse:
    fields = _fields()
    for field in fields:
        run = (
            _visible(request)
            .filter(state=State.SUCCEEDED, analysis__startswith=f"{field['key']}.")
            .first()
        )
        if run:
            field |= {"run": run, "card": chart_of(run, request.user)}
    context = {
        "fields": fields,
        "jobs": _visible(request).defer(*NOT_IN_LISTS)[:6],
        "waiting": Dataset.visible_to(request.user).filter(
            state=State.NEEDS_MAPPING, author=user_of(request)
        )[:3],
    }
    return render(request, "home.html", context)


def catalogue(request: HttpRequest) -> HttpResponse:
    return render(
        request,
        "runs/catalogue.html",
        {"fields": _fields(), "study": as_id(request.GET.get("study"))},
    )


@requires(Role.ANALYST)
def launch(request: HttpRequest, key: str) -> HttpResponse:
    analysis, user = registry.analyses().get(key), user_of(request)
    if analysis is None:
        raise Http404
    if request.method == "POST":
        form = LaunchForm.posted(analysis, user, request.POST)
        action = request.POST.get("action", "launch")
        if action == "inputs":
            form.follow_datasets()
        elif action != "launch":
            edit_rows(analysis.params, form.entries, ROOT, action)
        elif run := form.submit():
            return redirect(run)
    elif "from" in request.GET:
        copied = get_object_or_404(_visible(request), pk=as_id(request.GET["from"]), analysis=key)
        form = LaunchForm.copying(copied, user)
    elif "after" in request.GET:
        source = get_object_or_404(
            _visible(request), pk=as_id(request.GET["after"]), state=State.SUCCEEDED
        )
        form = LaunchForm.following(analysis, user, source)
    else:
        form = LaunchForm.blank(analysis, user, request.GET)
    return render(request, "runs/launch.html", form.context())


def runs(request: HttpRequest) -> HttpResponse:
    return listing(
        request,
        "runs/list.html",
        RunFilter(request.GET, _visible(request).defer(*NOT_IN_LISTS), request=request),
    )


def run(request: HttpRequest, pk: int) -> HttpResponse:
    run = get_object_or_404(_visible(request), pk=pk)
    context: dict[str, Any] = {
        "run": run,
        "job": run,
        "manages": run.can_be_managed_by(request.user),
    }
    if run.state == State.SUCCEEDED:
        dashboard = run.declared_analysis.dashboard(run.result)
        result = run.result_for(request.user)
        tabs = {tab.key: tab for tab in drawable_tabs(dashboard, result)}
        titles = {key: say(tab.title) for key, tab in tabs.items()}
        if run.declared_analysis.quoting:
            titles[QUOTE_TAB] = _("Quote")
        titles[DETAILS_TAB] = _("Inputs and parameters")
        wanted = request.GET.get("tab", "")
        current = wanted if wanted in titles else next(iter(titles))
        doubts = [each for _slot, dataset in run.used() for each in dataset.doubts_on_scale()]
        context["warnings"] = [*run.result.warnings, *doubts]
        context |= {"basis": run.basis, "tabs": titles, "tab": current}
        context |= {"headline": list(headline_with_changes(run)), "next": next_analyses(run)}
        kept = {name: request.GET[name] for name in request.GET if name.startswith(SELECTOR_PREFIX)}
        context["kept_choices"] = f"&{urlencode(kept)}" if kept else ""
        if current in tabs:
            editable = bool(run.declared_analysis.amend) and has_role(request.user, Role.ANALYST)
            context["panel"] = draw_tab(tabs[current], result, request.GET, run.money, editable)
        elif current == QUOTE_TAB:
            context["quote"] = quote_form(run, request.GET)
    if not context.keys() & {"panel", "quote"}:
        context |= _details(run, request.user)
    return render(request, "runs/run.html", context)


def _details(run: Run, user: Anyone) -> dict[str, Any]:
    parameters = describe_params(run)
    described = run.summary["tables"] if run.summary else []
    tables = [each for each in described if sees_rows(user) or not each["row_level"]]
    return {
        "lineage": lineage_of(run),
        "parameters": [each for each in parameters if not each.of_set],
        "set_values": [each for each in parameters if each.of_set],
        "tables": [table | {"label": load_text(table["label"])} for table in tables],
        "log": [(parse_datetime(entry["at"]), load_text(entry["message"])) for entry in run.log],
    }


def workbook(request: HttpRequest, pk: int) -> HttpResponseBase:
    return downloads.workbook_file(get_object_or_404(_visible(request), pk=pk), request.user)


def table(request: HttpRequest, pk: int, name: str) -> HttpResponseBase:
    return downloads.table_file(
        get_object_or_404(_visible(request), pk=pk),
        name,
        dialect_of(request.GET, FOR_EXCEL),
        request.user,
    )


@require_POST
@requires(Role.ANALYST)
def reuse(request: HttpRequest, pk: int, name: str) -> HttpResponse:
    return redirect(
        dataset_from_table(get_object_or_404(_visible(request), pk=pk), name, user_of(request))
    )
