import hashlib
import json
from typing import Any

from django.db import IntegrityError
from django.http.response import HttpResponseBase
from django.utils.translation import gettext as _
from drf_spectacular.utils import OpenApiExample, OpenApiParameter, extend_schema
from rest_framework import exceptions, serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from actuarial_site.accounts.views import user_of
from actuarial_site.core.documents import publish, records_of
from actuarial_site.core.errors import InputError
from actuarial_site.dashboards.csv_export import STANDARD, dialect_of
from actuarial_site.jobs.models import State
from actuarial_site.runs import downloads
from actuarial_site.runs.filters import RunFilter
from actuarial_site.runs.launching import launch
from actuarial_site.runs.models import Run
from actuarial_site.runs.quotes import MAX_RISKS, quoting_of
from actuarial_site.runs.reuse import dataset_from_table

from .conventions import Strict
from .datasets import DatasetDetailSerializer
from .errors import Conflict
from .inputs import FactorValueField, InputField, dataset_ids
from .jobs import CSV, DIALECT, JobSerializer, JobViewSet, study_field

KEY_HEADER = "Idempotency-Key"
MAX_KEY_LENGTH = 255


class LaunchSerializer(Strict):
    analysis = serializers.CharField()
    inputs = serializers.DictField(
        child=InputField(),
        default=dict,
        help_text="For each slot, a dataset's id or a run's table; a list where it takes many.",
    )
    params = serializers.DictField(default=dict)
    study = study_field()
    name = serializers.CharField(required=False, max_length=200)


class RunSerializer(JobSerializer):
    inputs = serializers.SerializerMethodField()

    class Meta:
        model = Run
        fields = [
            *JobSerializer.Meta.fields,
            *("analysis", "inputs", "params", "currency", "scale", "version"),
            *("copied_from", "fed_by"),
        ]

    def get_inputs(self, run: Run) -> dict[str, int | list[int]]:
        inputs: dict[str, Any] = {}
        many = {slot.name for slot in run.declared_analysis.slots if slot.many}
        for each in run.inputs.all():
            inputs.setdefault(each.slot, []).append(each.dataset_id)
        return {slot: ids if slot in many else ids[0] for slot, ids in inputs.items()}


class ResultSerializer(serializers.Serializer):
    figures = serializers.DictField(child=serializers.FloatField(allow_null=True))
    tables = serializers.DictField(child=serializers.ListField(child=serializers.DictField()))
    warnings = serializers.ListField(child=serializers.DictField(child=serializers.CharField()))


class RisksSerializer(Strict):
    risks = serializers.ListField(
        child=serializers.DictField(child=FactorValueField()),
        min_length=1,
        max_length=MAX_RISKS,
        help_text="For each risk, the value of each factor of the tariff.",
    )


class QuotesSerializer(serializers.Serializer):
    quotes = serializers.ListField(child=serializers.DictField())


class RunViewSet(JobViewSet):
    """States: queued, running, then succeeded, refused, failed or cancelled."""

    queryset = Run.objects.select_related("author").prefetch_related("inputs")
    serializer_class = RunSerializer
    filterset_class = RunFilter

    @extend_schema(
        request=LaunchSerializer,
        responses={201: RunSerializer, 200: RunSerializer},
        parameters=[OpenApiParameter(KEY_HEADER, location="header")],
        examples=[
            OpenApiExample(
                "Reserves",
                {"analysis": "reserving.reserves", "inputs": {"triangle": 1}, "params": {}},
                request_only=True,
            )
        ],
    )
    def create(self, request: Request) -> Response:
        """Launch a run. The same key with the same body gives the first run again, with 200."""
        form = LaunchSerializer(data=request.data)
        form.is_valid(raise_exception=True)
        key = request.headers.get(KEY_HEADER, "")
        if len(key) > MAX_KEY_LENGTH or not key.isprintable():
            message = _("Give at most %s printable characters.") % MAX_KEY_LENGTH
            raise exceptions.ValidationError({KEY_HEADER: message})
        digest = hashlib.sha256(json.dumps(request.data, sort_keys=True).encode()).hexdigest()
        author, fields = user_of(request), dict(form.validated_data)
        earlier = Run.objects.filter(author=author, idempotency_key=key).exclude(idempotency_key="")
        if not earlier.exists():
            try:
                run = launch(
                    fields.pop("analysis"),
                    dataset_ids(fields.pop("inputs"), author),
                    **fields,
                    author=author,
                    idempotency_key=key,
                    request_digest=digest,
                )
                return Response(RunSerializer(run).data, 201)
            except IntegrityError:  # The same key came twice at once.
                if not earlier.exists():
                    raise
        run = earlier.get()
        if run.request_digest != digest:
            message = _("This Idempotency-Key was used for another request, run %s.") % run.pk
            raise Conflict(message, "idempotency_key_reused")
        return Response(RunSerializer(run).data)

    def _succeeded(self) -> Run:
        run: Run = self.get_object()
        if run.state == State.REFUSED:
            raise InputError.of(run.problem_list)
        if run.state != State.SUCCEEDED:
            raise Conflict(_("This run has no result: it is %s.") % run.state, "no_result")
        return run

    @extend_schema(responses=ResultSerializer)
    @action(detail=True)
    def result(self, request: Request, pk: str) -> Response:
        """The document that `mizan compute` prints. 400 if refused; 409 if there is none."""
        return Response(publish(self._succeeded().result, _))

    @extend_schema(request=RisksSerializer, responses=QuotesSerializer)
    @action(detail=True, methods=["post"])
    def quote(self, request: Request, pk: str) -> Response:
        """Price risks from a stored tariff. The quotes come in the order of the risks."""
        run = self._succeeded()
        quoting, form = quoting_of(run), RisksSerializer(data=request.data)
        form.is_valid(raise_exception=True)
        priced = quoting.price(run.result, form.validated_data["risks"])
        return Response({"quotes": records_of(priced)})

    @extend_schema(responses={(200, downloads.XLSX): bytes})
    def workbook(self, request: Request, pk: str) -> HttpResponseBase:
        """The whole run as an Excel workbook, with its parameters and input hashes."""
        return downloads.workbook_file(self._succeeded())

    @extend_schema(responses=CSV, parameters=[DIALECT])
    def table(self, request: Request, pk: str, name: str) -> HttpResponseBase:
        """One table of the result."""
        return downloads.table_file(self._succeeded(), name, dialect_of(request.GET, STANDARD))

    @extend_schema(request=None, responses={201: DatasetDetailSerializer})
    def reuse(self, request: Request, pk: str, name: str) -> Response:
        """Make a dataset of a table that has the columns of a kind."""
        dataset = dataset_from_table(self._succeeded(), name, user_of(request))
        return Response(DatasetDetailSerializer(dataset).data, 201)
