"""The audit log: who did what, to what, and when."""

from typing import Any

from django.contrib import admin
from django.db.models import Model
from django.http import HttpRequest

from .access import Anyone
from .models import Action, AuditEntry


def record(user: Anyone, action: Action, subject: Model, detail: str = "") -> None:
    """In words rather than links, so that the entry outlives its user and its subject."""
    study = subject if subject._meta.model_name == "study" else getattr(subject, "study", None)
    AuditEntry.objects.create(
        username=user.get_username(),
        action=action,
        subject=f"{subject._meta.model_name} {subject.pk}",
        name=str(subject)[:200],
        study=str(getattr(study, "name", "")),
        detail=detail,
    )


class AuditedAdmin(admin.ModelAdmin):
    def log_addition(self, request: HttpRequest, obj: Any, message: Any) -> Any:
        record(request.user, Action.CREATE, obj, self.audit_detail(obj))
        return super().log_addition(request, obj, message)

    def log_change(self, request: HttpRequest, obj: Any, message: Any) -> Any:
        entry = super().log_change(request, obj, message)
        detail = f"{entry.get_change_message()} {self.audit_detail(obj)}".strip()
        record(request.user, Action.CHANGE, obj, detail)
        return entry

    def log_deletions(self, request: HttpRequest, queryset: Any) -> Any:
        for each in queryset:
            record(request.user, Action.DELETE, each)
        return super().log_deletions(request, queryset)

    def audit_detail(self, obj: Any) -> str:
        return ""
