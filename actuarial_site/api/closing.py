"""Sign-off, verification, comparison and roll forward."""

from typing import Any

from django.db.models import QuerySet
from django.utils.translation import gettext
from drf_spectacular.utils import extend_schema_field
from rest_framework import mixins, serializers, viewsets

from actuarial_site.accounts.access import user_of
from actuarial_site.accounts.models import Role
from actuarial_site.closing.approval import MAX_COMMENT
from actuarial_site.closing.comparing import compare_all_tables, compare_figures, compare_settings
from actuarial_site.closing.models import RollForward, SignOff, Step, Verification
from actuarial_site.closing.roll_pages import visible_rolls
from actuarial_site.closing.rolling import MAX_STEPS
from actuarial_site.core.documents import records_of
from actuarial_site.runs.models import Run

from .conventions import Strict
from .errors import details_of
from .jobs import MAX_ID, JobSerializer, ProblemSerializer, StudyField

MAX_CHANGED_ROWS = 1000


class CommentSerializer(Strict):
    comment = serializers.CharField(max_length=MAX_COMMENT)


class SignOffSerializer(serializers.ModelSerializer):
    reviewer = serializers.CharField(source="reviewer.username")

    class Meta:
        model = SignOff
        fields = ["reviewer", "comment", "at"]


class VerificationSerializer(JobSerializer):
    differences = serializers.SerializerMethodField(help_text="Null until it has succeeded.")

    class Meta:
        model = Verification
        fields = [
            *(f for f in JobSerializer.Meta.fields if f != "study"),
            "run",
            "version",
            "differences",
        ]

    def get_differences(self, job: Verification) -> list[dict[str, str]] | None:
        found = [{"code": m.code, "message": m.render(gettext)} for m in job.difference_messages]
        return None if job.differences is None else found


class VerificationViewSet(mixins.RetrieveModelMixin, viewsets.GenericViewSet):
    """A stored run computed again. No differences means that it gave the same result."""

    queryset = Verification.objects.none()
    serializer_class = VerificationSerializer
    lookup_value_regex = r"\d{1,18}"

    def get_queryset(self) -> QuerySet[Verification]:
        return Verification.visible_to(self.request.user)


class ComparisonSerializer(serializers.Serializer):
    settings = serializers.ListField(child=serializers.DictField())
    figures = serializers.DictField(child=serializers.DictField())
    tables = serializers.DictField(child=serializers.DictField(allow_null=True))


def comparison(before: Run, after: Run, request: Any) -> dict[str, Any]:
    tables: dict[str, Any] = {}
    for each in compare_all_tables(before, after, user_of(request)):
        tables[each.name] = each.differences and {
            **dict(zip(("changed", "added", "removed"), each.counts, strict=True)),
            "rows": records_of(each.differences.as_table("change"))[:MAX_CHANGED_ROWS],
        }
    return {
        "settings": [
            {"name": path, "before": old, "after": new}
            for path, _label, old, new in compare_settings(before, after)
        ],
        "figures": {
            each.key: {"before": each.before, "after": each.after, "change": each.change}
            for each in compare_figures(before, after)
        },
        "tables": tables,
    }


class RollRequestSerializer(Strict):
    target = StudyField(help_text="The study of the next period.")
    runs = serializers.ListField(
        child=serializers.IntegerField(min_value=0, max_value=MAX_ID),
        max_length=MAX_STEPS,
        required=False,
        help_text="By default, the signed-off runs and the latest drafts. Their feeders follow.",
    )
    names = serializers.DictField(
        child=serializers.CharField(max_length=200),
        default=dict,
        help_text="For the id of a run, the name of its copy.",
    )
    datasets = serializers.DictField(
        child=serializers.IntegerField(min_value=0, max_value=MAX_ID),
        default=dict,
        help_text="For the id of each uploaded dataset, that of its successor, or the same.",
    )


class StepSerializer(serializers.ModelSerializer):
    state = serializers.CharField(help_text="`waiting`, `skipped`, or that of the new run.")
    problems = serializers.SerializerMethodField()

    class Meta:
        model = Step
        fields = ["source", "run", "state", "problems"]

    @extend_schema_field(ProblemSerializer(many=True))
    def get_problems(self, step: Step) -> list[dict[str, str]]:
        return details_of(step.problem_list)


class RollSerializer(serializers.ModelSerializer):
    steps = StepSerializer(many=True)

    class Meta:
        model = RollForward
        fields = ["id", "source", "target", "datasets", "steps"]


class RollViewSet(mixins.RetrieveModelMixin, viewsets.GenericViewSet):
    """A roll forward, with the state of each of its steps."""

    queryset = RollForward.objects.none()
    serializer_class = RollSerializer
    lookup_value_regex = r"\d{1,18}"
    roles = {"retrieve": Role.ANALYST}

    def get_queryset(self) -> QuerySet[RollForward]:
        return visible_rolls(user_of(self.request)).prefetch_related("steps__run")
