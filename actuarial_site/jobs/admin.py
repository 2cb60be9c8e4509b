from typing import Any

from django.contrib import admin
from django.http import HttpRequest
from django.utils.translation import gettext, gettext_lazy

from .models import Job


class JobAdmin(admin.ModelAdmin):
    """Jobs are read here, never edited. They are deleted from their own page."""

    search_fields = ("name",)
    list_select_related = ("study", "author")

    def has_change_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False

    has_delete_permission = has_change_permission

    @admin.display(description=gettext_lazy("problems"))
    def problem_messages(self, job: Job) -> str:
        return "\n".join(message.render(gettext) for message in job.problem_messages)
