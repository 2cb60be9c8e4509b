from typing import Any

import django_filters as filters
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from django_filters.widgets import BooleanWidget

from actuarial_site.core import registry
from actuarial_site.datasets.filters import StudyItemFilter
from actuarial_site.jobs.models import State

from .models import Run

RUN_STATES = [each for each in State.choices if each[0] not in (State.READY, State.NEEDS_MAPPING)]


def analysis_choices() -> list[tuple[str, str]]:
    return [(each.key, gettext(each.label)) for each in registry.analyses().values()]


class Either(BooleanWidget):
    def __init__(self, attrs: Any = None) -> None:
        super().__init__(attrs)
        self.choices = [("", _("All")), ("true", _("Yes")), ("false", _("No"))]


class RunFilter(StudyItemFilter):
    analysis = filters.ChoiceFilter(
        choices=analysis_choices, label=_("Analysis"), empty_label=_("All")
    )
    state = filters.ChoiceFilter(choices=RUN_STATES, label=_("State"), empty_label=_("All"))
    signed_off = filters.BooleanFilter(
        "sign_off", "isnull", exclude=True, label=_("Signed off"), widget=Either
    )

    class Meta:
        model = Run
        fields = ("search", "study", "analysis", "state", "signed_off")
