from typing import Any

from django.http import Http404, HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.dateparse import parse_datetime
from django.utils.http import urlencode
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from actuarial_site.accounts.views import user_of
from actuarial_site.core import registry
from actuarial_site.core.messages import load_text
from actuarial_site.dashboards.csv_export import FRENCH, dialect_of
from actuarial_site.dashboards.formats import say
from actuarial_site.dashboards.page import SELECTOR_PREFIX, draw_tab, drawable_tabs, first_chart
from actuarial_site.datasets.models import Dataset
from actuarial_site.jobs.models import State
from actuarial_site.jobs.views import listing

from . import downloads
from .describing import compare_figures, compare_settings, describe_params
from .filters import RunFilter
from .form.launch_form import LaunchForm, as_id
from .models import Run
from .reuse import dataset_from_table

DETAILS_TAB = "details"
RUNS = Run.objects.select_related("study", "author")


def _fields() -> list[dict[str, Any]]:
    analyses = registry.analyses().values()
    return [
        {"key": key, "label": label, "analyses": [each for each in analyses if each.field == key]}
        for key, label in registry.fields().items()
    ]


def home(request: HttpRequest) -> HttpResponse:
    fields = _fields()
    for field in fields:
        run = RUNS.filter(state=State.SUCCEEDED, analysis__startswith=f"{field['key']}.").first()
        if run:
            dashboard = run.declared_analysis.dashboard(run.result)
            field |= {"run": run, "card": first_chart(dashboard, run.result, run.money)}
    context = {
        "fields": fields,
        "jobs": RUNS.all()[:6],
        "waiting": Dataset.objects.filter(state=State.NEEDS_MAPPING, author=user_of(request))[:3],
    }
    return render(request, "home.html", context)


def catalogue(request: HttpRequest) -> HttpResponse:
    return render(request, "runs/catalogue.html", {"fields": _fields()})


def launch(request: HttpRequest, key: str) -> HttpResponse:
    analysis = registry.analyses().get(key)
    if analysis is None:
        raise Http404
    if request.method == "POST":
        form, action = (
            LaunchForm.posted(analysis, request.POST),
            request.POST.get("action", "launch"),
        )
        if action == "inputs":
            form.follow_datasets()
        elif action != "launch":
            form.edit_rows(action)
        elif run := form.submit(user_of(request)):
            return redirect(run)
    elif "from" in request.GET:
        form = LaunchForm.copying(
            get_object_or_404(RUNS, pk=as_id(request.GET["from"]), analysis=key)
        )
    else:
        form = LaunchForm.blank(analysis, as_id(request.GET.get("dataset")))
    return render(request, "runs/launch.html", form.context())


def runs(request: HttpRequest) -> HttpResponse:
    return listing(request, "runs/list.html", RunFilter(request.GET, RUNS.all()))


def run(request: HttpRequest, pk: int) -> HttpResponse:
    run = get_object_or_404(RUNS, pk=pk)
    context: dict[str, Any] = {
        "run": run,
        "job": run,
        "manages": run.can_be_managed_by(request.user),
    }
    if run.state == State.SUCCEEDED:
        dashboard = run.declared_analysis.dashboard(run.result)
        tabs = {tab.key: tab for tab in drawable_tabs(dashboard, run.result)}
        titles = {key: say(tab.title) for key, tab in tabs.items()}
        titles[DETAILS_TAB] = _("Inputs and parameters")
        wanted = request.GET.get("tab", "")
        current = wanted if wanted in titles else next(iter(titles))
        doubts = [each for dataset in run.datasets().values() for each in dataset.doubts_on_scale()]
        context["warnings"] = [*run.result.warnings, *doubts]
        context |= {"basis": dashboard.basis, "tabs": titles, "tab": current}
        kept = {name: request.GET[name] for name in request.GET if name.startswith(SELECTOR_PREFIX)}
        context["kept_choices"] = f"&{urlencode(kept)}" if kept else ""
        if current in tabs:
            context["panel"] = draw_tab(tabs[current], run.result, request.GET, run.money)
    if "panel" not in context:
        context |= _details(run)
    return render(request, "runs/run.html", context)


def _details(run: Run) -> dict[str, Any]:
    labels = {slot.name: slot.label for slot in run.declared_analysis.slots}
    tables = run.summary["tables"] if run.summary else []
    return {
        "inputs": [(labels[slot], dataset) for slot, dataset in run.datasets().items()],
        "parameters": describe_params(run),
        "tables": [table | {"label": load_text(table["label"])} for table in tables],
        "log": [(parse_datetime(entry["at"]), load_text(entry["message"])) for entry in run.log],
    }


def compare(request: HttpRequest, pk: int) -> HttpResponse:
    succeeded = RUNS.filter(state=State.SUCCEEDED)
    run = get_object_or_404(succeeded, pk=pk)
    others = succeeded.filter(analysis=run.analysis).exclude(pk=pk)
    wanted = as_id(request.GET.get("with")) or run.copied_from_id or 0
    other = others.filter(pk=wanted).first() or others.first()
    context: dict[str, Any] = {"run": run, "other": other, "others": others.defer("summary")[:200]}
    if other:
        context["figures"] = list(compare_figures(other, run))
        context["settings"] = list(compare_settings(other, run))
    return render(request, "runs/compare.html", context)


def workbook(request: HttpRequest, pk: int) -> HttpResponseBase:
    return downloads.workbook_file(get_object_or_404(RUNS, pk=pk))


def table(request: HttpRequest, pk: int, name: str) -> HttpResponseBase:
    return downloads.table_file(
        get_object_or_404(RUNS, pk=pk), name, dialect_of(request.GET, FRENCH)
    )


@require_POST
def reuse(request: HttpRequest, pk: int, name: str) -> HttpResponse:
    return redirect(dataset_from_table(get_object_or_404(RUNS, pk=pk), name, user_of(request)))
