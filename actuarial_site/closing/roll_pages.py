"""The page that sets a roll forward up, and the one that follows it."""

from collections.abc import Sequence
from typing import Any

from django.contrib.auth.models import User
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _

from actuarial_site.accounts.access import open_to, requires, user_of
from actuarial_site.accounts.models import Role
from actuarial_site.core.errors import InputError
from actuarial_site.core.names import fold
from actuarial_site.datasets.models import Dataset, Study
from actuarial_site.jobs.models import ACTIVE, State
from actuarial_site.runs.describing import describe_params
from actuarial_site.runs.form.inputs import as_id
from actuarial_site.runs.models import Run

from . import rolling
from .models import RollForward
from .retained import retained_runs


def visible_rolls(user: User) -> QuerySet[RollForward]:
    return RollForward.objects.filter(open_to(user, "source__"), open_to(user, "target__"))


@requires(Role.ANALYST)
def set_up(request: HttpRequest, pk: int) -> HttpResponse:
    user, data = user_of(request), request.POST or request.GET
    study = get_object_or_404(Study.visible_to(user), pk=pk)
    targets = Study.visible_to(user).filter(currency=study.currency).exclude(pk=pk)
    target = targets.filter(pk=as_id(data.get("target"))).first()
    offered = sorted(retained_runs(study), key=lambda run: run.pk)
    is_first = target is None or data.get("shown") != str(target.pk)
    ticked = [run for run in offered if is_first or str(run.pk) in data.getlist("runs")]
    chain = rolling.chain_of(ticked) if target else []
    needed = rolling.outside_datasets(chain)
    chosen = {each.pk: as_id(data.get(f"datasets.{each.pk}")) for each in needed}
    names = {
        run.pk: data.get(f"names.{run.pk}", rolling.next_name(run)).strip()[:200] for run in chain
    }
    context: dict[str, Any] = {"study": study, "targets": targets, "target": target}
    if target and request.method == "POST" and not getattr(request, "htmx", False):
        try:
            return redirect(
                rolling.start(study, target, [r.pk for r in ticked], chosen, names, user)
            )
        except InputError as error:
            context["errors"] = [problem.message for problem in error.problems]
    if target:
        fresh = list(target.datasets.filter(state=State.READY, source_run=None).defer("reading"))
        context["datasets"] = [
            (each, _options(each, fresh), str(chosen[each.pk] or _likely(each, needed, fresh)))
            for each in needed
        ]
        context["runs"] = [
            {
                "run": run,
                "name": names.get(run.pk, ""),
                "ticked": run in chain,
                "implied": run in chain and run not in ticked,
                "settings": _own_settings(run),
            }
            for run in sorted({*offered, *chain}, key=lambda run: run.pk)
        ]
    context["rolls"] = visible_rolls(user).filter(source=study).select_related("target")[:5]
    return render(request, "closing/roll_set_up.html", context)


def _options(dataset: Dataset, fresh: Sequence[Dataset]) -> list[tuple[str, str]]:
    options = [
        (str(each.pk), f"{each} (#{each.pk})") for each in fresh if each.kind == dataset.kind
    ]
    return (
        options if dataset.study.restricted else [*options, (str(dataset.pk), _("Keep the same"))]
    )


def _likely(dataset: Dataset, needed: Sequence[Dataset], fresh: Sequence[Dataset]) -> int | str:
    """The one of the same name, years aside; else the only one of its kind on both sides."""

    def stem(each: Dataset) -> str:
        return "".join(filter(str.isalpha, fold(each.name)))

    rivals = [each for each in needed if each.kind == dataset.kind]
    fitting = [each for each in fresh if each.kind == dataset.kind]
    if len(rivals) > 1 or len(fitting) > 1:
        rivals, fitting = (
            [d for d in side if stem(d) == stem(dataset)] for side in (rivals, fitting)
        )
    return fitting[0].pk if len(rivals) == len(fitting) == 1 else ""


def _own_settings(run: Run) -> list[Any]:
    return [each for each in describe_params(run) if not (each.is_default or each.of_set)]


@requires(Role.ANALYST)
def follow(request: HttpRequest, pk: int) -> HttpResponse:
    roll = get_object_or_404(visible_rolls(user_of(request)), pk=pk)
    steps = list(roll.steps.select_related("source", "run"))
    live = any(step.state in ("waiting", *ACTIVE) for step in steps)
    return render(request, "closing/roll.html", {"roll": roll, "steps": steps, "live": live})
