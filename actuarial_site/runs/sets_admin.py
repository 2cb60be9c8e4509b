"""The admin's pages of regimes and laws: list, copy and edit, with the launch form's controls."""

from typing import Any

from django.contrib import admin, messages
from django.core.exceptions import PermissionDenied, ValidationError
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _

from actuarial_site.accounts.audit import AuditedAdmin
from actuarial_site.core import registry
from actuarial_site.core.errors import InputError, Problem
from actuarial_site.core.validation import validate
from actuarial_site.dashboards.formats import say

from .form.controls import Builder
from .form.entries import edit_rows, from_params, from_post, to_params
from .form.inputs import as_id
from .models import StoredSet
from .sets import known_sets

ROOT = "params"


@admin.register(StoredSet)
class StoredSetAdmin(AuditedAdmin):
    def _check(self, request: HttpRequest) -> None:
        if not self.has_change_permission(request):
            raise PermissionDenied

    def changelist_view(self, request: HttpRequest, extra_context: Any = None) -> HttpResponse:
        self._check(request)
        copies = {(each.family, each.key): each for each in StoredSet.objects.all()}
        families = [
            (
                family,
                [(key, each, copies.get((name, key))) for key, each in known_sets(name).items()],
            )
            for name, family in registry.set_families().items()
        ]
        context = {"families": families, "title": _("Regimes and laws"), "opts": self.opts}
        return render(request, "admin/sets.html", self.admin_site.each_context(request) | context)

    def add_view(self, request: HttpRequest, form_url: str = "", extra_context: Any = None) -> Any:
        """Always from a copy: nobody types a whole regime."""
        self._check(request)
        family, key = request.GET.get("family", ""), request.GET.get("copy", "")
        if not family:
            return redirect("admin:runs_storedset_changelist")
        if family not in registry.set_families() or key not in known_sets(family):
            raise Http404
        values = known_sets(family)[key].model_dump(mode="json")
        values["title"] = (_("Copy of %s") % say(values["title"]))[:200]
        return self._edit(request, StoredSet(family=family, key=f"{key[:45]}_copy", values=values))

    def change_view(
        self, request: HttpRequest, object_id: str, form_url: str = "", extra_context: Any = None
    ) -> HttpResponse:
        self._check(request)
        return self._edit(request, get_object_or_404(StoredSet, pk=as_id(object_id)))

    def _edit(self, request: HttpRequest, stored: StoredSet) -> HttpResponse:
        family = registry.set_families()[stored.family]
        model, problems, errors = family.model, list[Problem](), list[str]()
        entries = before = from_params(model, stored.values)
        if request.method == "POST":
            entries = from_post(model, request.POST, ROOT)
            stored.key = stored.key if stored.pk else request.POST.get("key", "").strip()
            if action := request.POST.get("action"):
                edit_rows(model, entries, ROOT, action)
            else:
                values = to_params(model, entries, ROOT, problems)
                errors = _key_errors(stored)
                try:
                    if not problems:
                        stored.values = validate(model, values).model_dump(mode="json")
                except InputError as error:
                    problems = error.problems
                if not problems and not errors:
                    return self._save(request, stored)
        builder = Builder({}, "", problems)
        fields = builder.fields(model, entries, before, ROOT, ROOT)
        errors += [say(problem.message) for problem in builder.problems] + builder.shown
        context = {"stored": stored, "family": family, "params": fields, "errors": errors}
        return render(request, "runs/set.html", context)

    def _save(self, request: HttpRequest, stored: StoredSet) -> HttpResponse:
        log = self.log_change if stored.pk else self.log_addition
        stored.save()
        log(request, stored, "")
        messages.success(request, _('"%s" is saved. Runs already stored do not change.') % stored)
        return redirect("admin:runs_storedset_changelist")


def _key_errors(stored: StoredSet) -> list[str]:
    try:
        stored.clean_fields(exclude=["values"])
    except ValidationError:
        return [_("The key takes up to 50 letters, digits, hyphens and underscores.")]
    if stored.pk is None and stored.key in known_sets(stored.family):
        return [_('The key "%s" is taken. Choose another.') % stored.key]
    return []
