import django_filters as filters
from django.contrib.auth.models import AnonymousUser
from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _

from actuarial_site.jobs.models import ACTIVE

from .forms import kind_choices
from .models import PUBLIC_STATES, READING, Dataset, Study


class StudyItemFilter(filters.FilterSet):
    search = filters.CharFilter("name", lookup_expr="icontains", label=_("Name"))
    study = filters.ModelChoiceFilter(
        queryset=lambda request: Study.visible_to(request.user if request else AnonymousUser()),
        label=_("Study"),
        empty_label=_("All"),
    )


class DatasetFilter(StudyItemFilter):
    kind = filters.ChoiceFilter(choices=kind_choices, label=_("Kind"), empty_label=_("All"))
    state = filters.ChoiceFilter(
        choices=list(PUBLIC_STATES.items()),
        method="in_state",
        label=_("State"),
        empty_label=_("All"),
    )

    class Meta:
        model = Dataset
        fields = ("search", "study", "kind", "state")

    def in_state(self, rows: QuerySet[Dataset], name: str, state: str) -> QuerySet[Dataset]:
        return rows.filter(state__in=ACTIVE if state == READING else [state])
