"""The chart that stands for a run on the home page and in a study's report."""

from typing import cast

from django.core.cache import cache
from django.utils.translation import get_language

from actuarial_site.accounts.access import Anyone, sees_rows
from actuarial_site.dashboards.page import Card, first_chart

from .models import Run

KEPT_SECONDS = 3600


def chart_of(run: Run, user: Anyone) -> Card | None:
    """Cached, since everyone asks for the same few, and a finished run never changes."""

    def draw() -> Card | None:
        dashboard = run.declared_analysis.dashboard(run.result)
        return first_chart(dashboard, run.result_for(user), run.money)

    key = f"chart:{run.pk}:{run.created_at.timestamp()}:{get_language()}:{sees_rows(user)}"
    return cast(Card | None, cache.get_or_set(key, draw, KEPT_SECONDS))
