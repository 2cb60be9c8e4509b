"""What the routes of datasets and of runs have in common."""

from typing import Any

from django.db.models import QuerySet
from django.utils.translation import gettext as _
from drf_spectacular.utils import OpenApiParameter, extend_schema, extend_schema_field
from rest_framework import mixins, serializers, viewsets
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from actuarial_site.accounts.access import open_to, sees_rows
from actuarial_site.dashboards.csv_export import DIALECTS
from actuarial_site.datasets.models import Study
from actuarial_site.jobs import removal
from actuarial_site.jobs.models import Job, State

from .errors import Conflict, details_of

MAX_ID = 2**63 - 1
DIALECT = OpenApiParameter(
    "dialect", enum=list(DIALECTS), description="`french`: semicolons and decimal commas."
)
CSV = {(200, "text/csv"): str}


@extend_schema_field(int)
class StudyField(serializers.PrimaryKeyRelatedField):
    def get_queryset(self) -> QuerySet[Study]:
        return Study.visible_to(self.context["request"].user)

    def to_internal_value(self, data: Any) -> Any:
        return super().to_internal_value(
            serializers.IntegerField(min_value=0, max_value=MAX_ID).run_validation(data)
        )


class ProblemSerializer(serializers.Serializer):
    code = serializers.CharField()
    message = serializers.CharField()
    where = serializers.CharField(help_text="The field, input or parameter at fault.")


class JobSerializer(serializers.ModelSerializer):
    author = serializers.CharField(source="author.username")
    state = serializers.CharField(source="public_state")
    problems = serializers.SerializerMethodField()

    class Meta:
        fields = [
            *("id", "name", "study", "author", "state", "progress", "step", "problems", "attempt"),
            *("created_at", "started_at", "finished_at"),
        ]

    @extend_schema_field(ProblemSerializer(many=True))
    def get_problems(self, job: Job) -> list[dict[str, str]]:
        # They quote cells.
        return details_of(job.problem_list) if sees_rows(self.context["request"].user) else []


class JobViewSet(mixins.DestroyModelMixin, viewsets.ReadOnlyModelViewSet):
    lookup_value_regex = r"\d{1,18}"

    def get_queryset(self) -> Any:
        rows = super().get_queryset()
        return rows.filter(open_to(self.request.user, rows.model.STUDY))

    def perform_destroy(self, instance: Any) -> None:
        removal.delete(instance, self.request.user)

    @extend_schema(request=None)
    @action(detail=True, methods=["post"])
    def cancel(self, request: Request, pk: str) -> Response:
        """Stop it, if it is queued or under way. Cancelling twice is no error."""
        removal.cancel(self.get_object(), request.user)
        job = self.get_object()
        if job.state != State.CANCELLED:
            raise Conflict(_("It has ended already: it is %s.") % job.state, "already_ended")
        return Response(self.get_serializer(job).data)
