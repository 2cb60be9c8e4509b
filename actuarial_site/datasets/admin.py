from typing import Any

from django.contrib import admin
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect

from actuarial_site.accounts.access import user_of
from actuarial_site.accounts.audit import AuditedAdmin
from actuarial_site.jobs.admin import JobAdmin

from .forms import StudyForm, UploadForm
from .models import Dataset, RememberedMapping, Study
from .studies import access_of


@admin.register(Study)
class StudyAdmin(AuditedAdmin):
    form = StudyForm
    list_display = ("name", "currency", "restricted", "created_at")

    def audit_detail(self, obj: Any) -> str:
        return access_of(obj)


@admin.register(Dataset)
class DatasetAdmin(JobAdmin):
    list_display = ("name", "kind", "study", "state")
    list_filter = ("state", "kind", "study")

    def get_fields(self, request: HttpRequest, obj: Any = None) -> Any:
        if obj is None:
            return UploadForm.Meta.fields
        return (*self.list_display, "author", "filename", "sha256", "problem_messages", "trace")

    def get_form(
        self, request: HttpRequest, obj: Any = None, change: bool = False, **kw: Any
    ) -> Any:
        return UploadForm if obj is None else super().get_form(request, obj, change, **kw)

    def save_form(self, request: HttpRequest, form: Any, change: bool) -> Dataset:
        return form.upload(user_of(request))

    def save_model(self, request: HttpRequest, obj: Any, form: Any, change: bool) -> None:
        """The upload has stored it already."""

    def save_related(self, request: HttpRequest, form: Any, formsets: Any, change: bool) -> None:
        """A dataset has nothing related to save."""

    def response_add(
        self, request: HttpRequest, obj: Any, post_url_continue: Any = None
    ) -> HttpResponse:
        """The dataset's own page shows its reading, and asks what the file leaves open."""
        if "_addanother" in request.POST:
            return super().response_add(request, obj, post_url_continue)
        return redirect(obj.get_arrival_url())


@admin.register(RememberedMapping)
class RememberedMappingAdmin(admin.ModelAdmin):
    list_display = ("__str__", "updated_at")
    fields = readonly_fields = ("kind", "headers", "mapping", "updated_at")

    def has_add_permission(self, request: HttpRequest) -> bool:
        return False
