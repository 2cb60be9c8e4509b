"""The list of studies, and a study's working pages."""

from django.contrib import messages
from django.db import transaction
from django.db.models import Count
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _

from actuarial_site.accounts.access import require, user_of
from actuarial_site.accounts.models import Role

from .forms import StudyForm
from .models import Study
from .studies import check_manages, note_saved


def studies(request: HttpRequest) -> HttpResponse:
    form = StudyForm(request.POST or None, instance=Study(owner=user_of(request)))
    if request.method == "POST":
        require(request.user, Role.ANALYST)
        if form.is_valid():
            return redirect("study_work", _save(request, form).pk)
    visible = Study.visible_to(request.user).order_by("-pk")
    # Counted apart: joined together, every dataset would be paired with every run.
    datasets = dict(visible.annotate(count=Count("datasets")).values_list("pk", "count"))
    rows = [(each, datasets.get(each.pk, 0)) for each in visible.annotate(run_count=Count("runs"))]
    return render(request, "datasets/studies.html", {"studies": rows, "form": form})


def work(request: HttpRequest, pk: int) -> HttpResponse:
    study = get_object_or_404(Study.visible_to(request.user), pk=pk)
    context = {
        "study": study,
        "datasets": study.datasets.select_related("author").defer("reading")[:10],
        "runs": study.runs.select_related("author", "sign_off").defer("summary")[:10],
    }
    return render(request, "datasets/study.html", context)


def settings(request: HttpRequest, pk: int) -> HttpResponse:
    study = get_object_or_404(Study.visible_to(request.user), pk=pk)
    check_manages(study, user_of(request))
    form = StudyForm(request.POST or None, instance=Study.objects.get(pk=pk))
    if form.is_valid():
        messages.success(request, _("The settings are saved."))
        return redirect(_save(request, form))
    return render(request, "datasets/study_settings.html", {"study": study, "form": form})


@transaction.atomic
def _save(request: HttpRequest, form: StudyForm) -> Study:
    is_new = form.instance.pk is None
    study: Study = form.save()
    note_saved(study, user_of(request), is_new)
    return study
