"""What can be uploaded and what can be run. Both lists come from the registry."""

from typing import Any

from django.http.response import HttpResponseBase
from django.utils.translation import gettext
from drf_spectacular.utils import extend_schema
from rest_framework import serializers, viewsets
from rest_framework.request import Request
from rest_framework.response import Response

from actuarial_site.core import registry
from actuarial_site.core.analysis import Analysis
from actuarial_site.dashboards.csv_export import STANDARD, dialect_of
from actuarial_site.datasets.downloads import template_file

from .conventions import refuse_unknown
from .jobs import CSV, DIALECT


class Translated(serializers.CharField):
    def to_representation(self, value: str) -> str:
        return gettext(value) if value else ""


class Part(serializers.Serializer):
    name = serializers.CharField()
    label = Translated()  # type: ignore[assignment]
    help = Translated()
    required = serializers.BooleanField()  # type: ignore[assignment]


class SlotSerializer(Part):
    kind = serializers.CharField()
    many = serializers.BooleanField()  # type: ignore[assignment]


class ColumnSerializer(Part):
    type = serializers.CharField()
    aliases = serializers.ListField(child=serializers.CharField())
    codes = serializers.DictField(child=serializers.ListField(child=serializers.CharField()))


class Entry(serializers.Serializer):
    key = serializers.CharField()
    label = Translated()  # type: ignore[assignment]
    description = Translated()


class AnalysisSerializer(Entry):
    slots = SlotSerializer(many=True)
    either = serializers.ListField(
        child=serializers.ListField(child=serializers.CharField()),
        help_text="Groups of slots, of which one at least must be filled in full.",
    )
    params = serializers.SerializerMethodField(help_text="The JSON Schema of the parameters.")

    def get_params(self, analysis: Analysis[Any]) -> dict[str, Any]:
        return dict(analysis.params.model_json_schema())


class KindSerializer(Entry):
    columns = ColumnSerializer(many=True)
    one_of = serializers.ListField(child=serializers.ListField(child=serializers.CharField()))
    keeps_other_columns = serializers.BooleanField()


class CatalogueViewSet(viewsets.GenericViewSet):
    filter_backends = []

    def page_of(self, entries: Any) -> Response:
        refuse_unknown(self.request.query_params, ["page", "page_size"])
        page = self.paginate_queryset(entries)
        return self.get_paginated_response(self.get_serializer(page, many=True).data)


class AnalysisViewSet(CatalogueViewSet):
    serializer_class = AnalysisSerializer

    def list(self, request: Request) -> Response:
        """Each analysis, with its input slots and the JSON Schema of its parameters."""
        return self.page_of([*registry.analyses().values()])


class KindViewSet(CatalogueViewSet):
    serializer_class = KindSerializer

    def list(self, request: Request) -> Response:
        """Each kind of dataset, with its columns and the other headers that they answer to."""
        return self.page_of([*registry.kinds().values()])

    @extend_schema(responses=CSV, parameters=[DIALECT])
    def template(self, request: Request, key: str) -> HttpResponseBase:
        """A file to fill in, with a few made-up rows."""
        return template_file(key, dialect_of(request.GET, STANDARD))
