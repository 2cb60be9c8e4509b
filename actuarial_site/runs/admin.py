from typing import Any

from django.contrib import admin
from django.http import HttpRequest

from actuarial_site.jobs.admin import JobAdmin

from . import sets_admin  # noqa: F401 - registers its pages
from .models import Run


@admin.register(Run)
class RunAdmin(JobAdmin):
    list_display = ("name", "analysis", "study", "state")
    list_filter = ("state", "analysis", "study")
    fields = (*list_display, "author", "params", "version", "worker", "problem_messages", "trace")

    def has_add_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False
