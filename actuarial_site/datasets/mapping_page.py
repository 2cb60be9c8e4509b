"""The mapping page: the user's choices, tried at once on the file's stored sample."""

from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _

from actuarial_site import intake
from actuarial_site.accounts.access import (
    requires,
    user_of,
)
from actuarial_site.accounts.models import Role
from actuarial_site.core.errors import InputError
from actuarial_site.dashboards.formats import say
from actuarial_site.intake.outcome import Question

from . import previews
from .mapping_form import MappingForm, Setting, mapping_from
from .models import ACCEPT, Dataset, Scale
from .uploads import chosen_mapping, clean_mapping, read_again


@requires(Role.ANALYST)
def mapping_page(request: HttpRequest, pk: int) -> HttpResponse:
    dataset = get_object_or_404(Dataset.visible_to(request.user), pk=pk)
    reading = dataset.outcome_of_reading
    if dataset.is_active or reading is None or not dataset.sample_file:
        return redirect(dataset)
    stored = {key: value for key, value in chosen_mapping(dataset).items() if key != ACCEPT}
    chosen, errors = stored, []
    scales = {str(each.value): str(each.label) for each in Scale}
    scale = int(request.POST["scale"]) if request.POST.get("scale") in scales else dataset.scale
    if request.method == "POST":
        try:
            chosen = clean_mapping(mapping_from(request.POST))
            if not getattr(request, "htmx", False):
                return redirect(read_again(dataset, chosen, user_of(request), scale))
        except InputError as error:
            errors = [problem.message for problem in error.problems]
    settings, kind = intake.Mapping(**chosen), dataset.declared_kind
    with dataset.sample_file.open("rb") as sample:
        preview = intake.preview(sample.read(), kind, settings)
    if chosen == stored:
        survey, questions = reading.survey, reading.questions
    else:
        survey, questions = _with_whole_file(preview, reading, chosen)
    questions = [question for question in questions if question.setting != ACCEPT]
    typed = [(row.line, row.cells, say(row.reason or "")) for row in preview.typed]
    context = {
        "dataset": dataset,
        "form": MappingForm(kind, settings, survey, (each.setting for each in questions)),
        "scale": Setting("scale", _("Amounts in"), list(scales.items()), str(scale)),
        "questions": errors + [question.message for question in questions],
        "raw": previews.raw_grid(preview),
        "typed": previews.typed_grid(kind, preview.columns, typed),
    }
    return render(request, "datasets/mapping.html", context)


def _with_whole_file(
    preview: intake.Preview, reading: intake.Reading, chosen: dict[str, Any]
) -> tuple[intake.Survey, list[Question]]:
    """Add what only the whole file showed, about the columns that are unchanged."""
    now, before = preview.survey.model_copy(deep=True), reading.survey
    if now.headers != before.headers:
        return now, preview.questions

    def is_same(name: str) -> bool:
        return now.mapping.columns.get(name) == before.mapping.columns.get(name)

    for name in filter(is_same, before.spellings):
        now.spellings[name] = before.spellings[name]
        understood = before.mapping.codes.get(name, {}) | now.mapping.codes.get(name, {})
        now.mapping.codes[name] = understood

    def is_open(setting: str) -> bool:
        group, _dot, name = setting.partition(".")
        if group == "codes":
            return not set(now.spellings.get(name, [])) <= set(now.mapping.codes.get(name, {}))
        name, _dot, aspect = name.rpartition(".")
        answered = aspect in chosen or aspect in chosen.get("formats", {}).get(name, {})
        return group == "formats" and is_same(name) and not answered

    asked = {question.setting for question in preview.questions}
    kept = [
        each for each in reading.questions if each.setting not in asked and is_open(each.setting)
    ]
    return now, preview.questions + kept
