from typing import Any

from django.contrib import messages
from django.db.models import Count
from django.http import HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from actuarial_site import intake
from actuarial_site.accounts.views import user_of
from actuarial_site.core import registry
from actuarial_site.core.errors import InputError
from actuarial_site.dashboards.csv_export import FRENCH, dialect_of
from actuarial_site.dashboards.formats import say
from actuarial_site.jobs.models import State
from actuarial_site.jobs.views import listing

from . import downloads, previews
from .filters import DatasetFilter
from .forms import StudyForm, UploadForm
from .mapping_form import MappingForm, mapping_from
from .models import Dataset, Study
from .uploads import chosen_mapping, clean_mapping, read_again

DATASETS = Dataset.objects.select_related("study", "author")
ACCEPT = "accept_rejected_rows"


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
            return redirect(form.upload(user_of(request)))
    else:
        last = Dataset.objects.filter(author=user_of(request)).first()
        initial = {"kind": "triangle", "study": last.study_id if last else None}
        form = UploadForm(initial=initial | request.GET.dict())
    kind = registry.kinds().get(form["kind"].value(), next(iter(registry.kinds().values())))
    types = previews.type_labels()
    columns = [(column, types[column.type]) for column in kind.columns]
    return render(request, "datasets/upload.html", {"form": form, "kind": kind, "columns": columns})


def dataset(request: HttpRequest, pk: int) -> HttpResponse:
    dataset = get_object_or_404(DATASETS, pk=pk)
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
        "can_accept": dataset.state == State.NEEDS_MAPPING
        and f"mapping.{ACCEPT}" in {p.where for p in dataset.problem_list},
    }
    if report:
        context["profiles"] = list(previews.profile_rows(kind, report))
        context["totals"] = [(previews.label_of(kind, each.column), each) for each in report.totals]
    if report and dataset.state == State.READY:
        context["rows"] = previews.first_rows(dataset, report)
        context["analyses"] = [
            analysis
            for analysis in registry.analyses().values()
            if any(slot.kind == kind.key for slot in analysis.slots)
        ]
    return render(request, "datasets/dataset.html", context)


def mapping(request: HttpRequest, pk: int) -> HttpResponse:
    dataset = get_object_or_404(DATASETS, pk=pk)
    reading = dataset.outcome_of_reading
    if dataset.is_active or reading is None or not dataset.sample_file:
        return redirect(dataset)
    stored = {key: value for key, value in chosen_mapping(dataset).items() if key != ACCEPT}
    chosen, errors = stored, []
    if request.method == "POST":
        try:
            chosen = clean_mapping(mapping_from(request.POST))
            if not getattr(request, "htmx", False):
                return redirect(read_again(dataset, chosen, user_of(request)))
        except InputError as error:
            errors = [problem.message for problem in error.problems]
    settings, kind = intake.Mapping(**chosen), dataset.declared_kind
    with dataset.sample_file.open("rb") as sample:
        preview = intake.preview(sample.read(), kind, settings)
    # The whole file may have raised questions, and shown spellings, that its first rows do not.
    questions = reading.questions if chosen == stored else preview.questions
    questions = [question for question in questions if question.setting != ACCEPT]
    survey = reading.survey if chosen == stored else preview.survey
    if survey.headers == reading.survey.headers:
        survey = survey.model_copy(
            update={
                "spellings": survey.spellings
                | {
                    name: values
                    for name, values in reading.survey.spellings.items()
                    if survey.mapping.columns.get(name) == reading.survey.mapping.columns.get(name)
                }
            }
        )
    typed = [(row.line, row.cells, say(row.reason or "")) for row in preview.typed]
    context = {
        "dataset": dataset,
        "form": MappingForm(kind, settings, survey, (each.setting for each in questions)),
        "questions": errors + [question.message for question in questions],
        "raw": previews.raw_grid(preview),
        "typed": previews.typed_grid(kind, preview.columns, typed),
    }
    return render(request, "datasets/mapping.html", context)


@require_POST
def retry(request: HttpRequest, pk: int) -> HttpResponse:
    """Read again with the same settings, and without the rejected rows if the user accepts that."""
    dataset = get_object_or_404(DATASETS, pk=pk)
    if dataset.is_active or dataset.state == State.READY:
        messages.info(request, _("This file has been read again already."))
        return redirect(dataset)
    settings = chosen_mapping(dataset) | {ACCEPT: ACCEPT in request.POST}
    return redirect(read_again(dataset, settings, user_of(request)))


def template(request: HttpRequest, key: str) -> HttpResponseBase:
    return downloads.template_file(key, dialect_of(request.GET, FRENCH))


def original(request: HttpRequest, pk: int) -> HttpResponseBase:
    return downloads.original_file(get_object_or_404(Dataset, pk=pk))


def rejected(request: HttpRequest, pk: int) -> HttpResponseBase:
    return downloads.rejected_rows(get_object_or_404(Dataset, pk=pk))
