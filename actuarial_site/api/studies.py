from typing import Any

from django.contrib.auth.models import User
from django.db import transaction
from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework import mixins, serializers, viewsets
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from actuarial_site.accounts.access import user_of
from actuarial_site.closing import rolling
from actuarial_site.closing.retained import retained_runs
from actuarial_site.datasets.models import Study
from actuarial_site.datasets.studies import check_manages, check_settings, note_saved
from actuarial_site.runs.form.inputs import as_id

from .closing import RollRequestSerializer, RollSerializer
from .conventions import Strict


class MemberField(serializers.SlugRelatedField):
    def to_internal_value(self, data: Any) -> Any:
        return super().to_internal_value(serializers.CharField().run_validation(data))


class StudySerializer(Strict, serializers.ModelSerializer):
    members = MemberField(
        slug_field="username", queryset=User.objects.all(), many=True, required=False
    )

    class Meta:
        model = Study
        fields = ["id", "name", "currency", "description", "restricted", "members", "created_at"]

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        check_settings(self.instance or Study(), attrs)
        return attrs


class StudyViewSet(mixins.CreateModelMixin, mixins.UpdateModelMixin, viewsets.ReadOnlyModelViewSet):
    """A study is a folder of datasets and runs, with a currency, open to all or to its members."""

    queryset = Study.objects.none()
    serializer_class = StudySerializer
    lookup_value_regex = r"\d{1,18}"
    http_method_names = ["get", "post", "patch", "head", "options"]

    def get_queryset(self) -> QuerySet[Study]:
        return Study.visible_to(self.request.user).prefetch_related("members")

    @transaction.atomic
    def perform_create(self, serializer: Any) -> None:
        note_saved(serializer.save(owner=self.request.user), user_of(self.request), is_new=True)

    @transaction.atomic
    def update(self, request: Request, *args: Any, **kwargs: Any) -> Response:
        check_manages(self.get_object(), user_of(request))
        return super().update(request, *args, **kwargs)

    def perform_update(self, serializer: Any) -> None:
        note_saved(serializer.save(), user_of(self.request), is_new=False)

    @extend_schema(request=RollRequestSerializer, responses={201: RollSerializer})
    @action(detail=True, methods=["post"], url_path="roll-forward")
    def roll_forward(self, request: Request, pk: str) -> Response:
        """Copy this study's runs onto the next period's datasets, and launch them in order."""
        study = self.get_object()
        form = RollRequestSerializer(data=request.data, context={"request": request})
        form.is_valid(raise_exception=True)
        given = form.validated_data
        runs = given["runs"] if "runs" in given else [run.pk for run in retained_runs(study)]
        datasets, names = (
            {as_id(old): new for old, new in given[field].items()}
            for field in ("datasets", "names")
        )
        roll = rolling.start(study, given["target"], runs, datasets, names, user_of(request))
        return Response(RollSerializer(roll).data, 201)
