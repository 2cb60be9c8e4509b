from typing import Any

from django.http.response import HttpResponseBase
from django.utils.translation import gettext
from drf_spectacular.utils import extend_schema
from rest_framework import parsers, serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from actuarial_site.accounts.access import (
    sees_rows,
    user_of,
)
from actuarial_site.core.validation import parse_json
from actuarial_site.datasets import downloads
from actuarial_site.datasets.filters import DatasetFilter
from actuarial_site.datasets.models import Dataset, Scale
from actuarial_site.datasets.uploads import read_again, upload

from .conventions import JSONParser, Strict
from .jobs import CSV, JobSerializer, JobViewSet, StudyField


class UploadSerializer(Strict):
    kind = serializers.CharField()
    file = serializers.FileField()
    study = StudyField(required=False)
    name = serializers.CharField(required=False, max_length=200)
    scale = serializers.ChoiceField(Scale.choices, required=False, help_text="The amounts' unit.")
    mapping = serializers.CharField(required=False, help_text="A Mapping, as JSON.")


class DatasetSerializer(JobSerializer):
    class Meta:
        model = Dataset
        fields = [
            *JobSerializer.Meta.fields,
            *("kind", "scale", "filename", "size", "sha256", "rows_kept", "mapping"),
            *("source_run", "source_table"),
        ]


class DatasetDetailSerializer(DatasetSerializer):
    detected = serializers.SerializerMethodField(help_text="Headers, sheets and settings found.")
    report = serializers.SerializerMethodField(help_text="The quality report.")

    class Meta:
        model = Dataset
        fields = [*DatasetSerializer.Meta.fields, "detected", "report"]

    def get_detected(self, dataset: Dataset) -> dict[str, Any] | None:
        is_shown = sees_rows(self.context["request"].user)
        return dataset.reading["survey"] if dataset.reading and is_shown else None

    def get_report(self, dataset: Dataset) -> dict[str, Any] | None:
        report = dataset.report
        if report is None or not sees_rows(self.context["request"].user):
            return None
        return report.model_dump(mode="json") | {
            "first_rejected": [
                {"line": row.line, "reason": row.reason.render(gettext)}
                for row in report.first_rejected
            ],
            **{
                name: [{"code": each.code, "message": each.render(gettext)} for each in messages]
                for name, messages in (("notes", report.notes), ("warnings", report.warnings))
            },
        }


class DatasetViewSet(JobViewSet):
    """States: reading, then ready, needs_mapping, refused, failed or cancelled."""

    queryset = Dataset.objects.select_related("author")
    filterset_class = DatasetFilter
    parser_classes = [parsers.MultiPartParser]

    def get_serializer_class(self) -> type[DatasetSerializer]:
        return DatasetSerializer if self.action == "list" else DatasetDetailSerializer

    @extend_schema(request=UploadSerializer, responses={201: DatasetDetailSerializer})
    def create(self, request: Request) -> Response:
        """Upload a file. It is read by a worker: poll the dataset until it has left `reading`."""
        form = UploadSerializer(data=request.data, context={"request": request})
        form.is_valid(raise_exception=True)
        fields = dict(form.validated_data)
        if "mapping" in fields:
            fields["mapping"] = parse_json(fields["mapping"], "mapping")
        return Response(self.get_serializer(upload(author=user_of(request), **fields)).data, 201)

    @extend_schema(request={"application/json": {"$ref": "#/components/schemas/Mapping"}})
    @action(detail=True, methods=["post"], parser_classes=[JSONParser])
    def mapping(self, request: Request, pk: str) -> Response:
        """Read the file again with this mapping. A ready dataset gives a new one, with a new id."""
        dataset = read_again(self.get_object(), request.data, user_of(request))
        return Response(self.get_serializer(dataset).data)

    @extend_schema(responses={(200, "application/octet-stream"): bytes})
    @action(detail=True)
    def file(self, request: Request, pk: str) -> HttpResponseBase:
        """The bytes that were uploaded."""
        return downloads.original_file(self.get_object(), request.user)

    @extend_schema(responses=CSV)
    def rejected(self, request: Request, pk: str) -> HttpResponseBase:
        """The rejected rows, each with its line and reason."""
        return downloads.rejected_rows(self.get_object(), request.user)
