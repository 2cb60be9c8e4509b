import hashlib
import json
from collections.abc import Callable
from typing import Any

from django.contrib.auth.models import User
from django.db import IntegrityError
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext as _
from drf_spectacular.utils import OpenApiExample, OpenApiParameter, extend_schema
from rest_framework import exceptions, serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from actuarial_site.accounts import audit
from actuarial_site.accounts.access import (
    open_to,
    sees_rows,
    user_of,
)
from actuarial_site.accounts.models import Action, Role
from actuarial_site.closing import approval
from actuarial_site.core.documents import publish, records_of
from actuarial_site.core.errors import InputError
from actuarial_site.dashboards.csv_export import STANDARD, dialect_of
from actuarial_site.jobs.models import State
from actuarial_site.runs import downloads
from actuarial_site.runs.filters import RunFilter
from actuarial_site.runs.form.inputs import as_id
from actuarial_site.runs.launching import launch
from actuarial_site.runs.models import Run
from actuarial_site.runs.quotes import MAX_RISKS, quoting_of
from actuarial_site.runs.reuse import dataset_from_table

from .closing import (
    CommentSerializer,
    ComparisonSerializer,
    SignOffSerializer,
    VerificationSerializer,
    comparison,
)
from .conventions import Strict, refuse_unknown
from .datasets import DatasetDetailSerializer
from .errors import Conflict
from .inputs import FactorValueField, InputField, dataset_ids
from .jobs import CSV, DIALECT, JobSerializer, JobViewSet, StudyField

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
    study = StudyField(required=False)
    name = serializers.CharField(required=False, max_length=200)


class RunSerializer(JobSerializer):
    inputs = serializers.SerializerMethodField()
    sign_off = SignOffSerializer(allow_null=True)

    class Meta:
        model = Run
        fields = [
            *JobSerializer.Meta.fields,
            *("analysis", "inputs", "params", "currency", "scale", "version"),
            *("copied_from", "fed_by", "sign_off"),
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

    queryset = (
        Run.objects.select_related("author", "sign_off__reviewer")
        .defer("log")
        .prefetch_related("inputs")
    )
    serializer_class = RunSerializer
    filterset_class = RunFilter
    roles = {"quote": Role.VIEWER, "sign_off": Role.REVIEWER, "withdraw": Role.REVIEWER}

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
        form = LaunchSerializer(data=request.data, context={"request": request})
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
                return Response(self.get_serializer(run).data, 201)
            except IntegrityError:  # The same key came twice at once.
                if not earlier.exists():
                    raise
        run = get_object_or_404(earlier.filter(open_to(author, Run.STUDY)))
        if run.request_digest != digest:
            message = _("This Idempotency-Key was used for another request, run %s.") % run.pk
            raise Conflict(message, "idempotency_key_reused")
        return Response(self.get_serializer(run).data)

    def get_queryset(self) -> Any:
        runs = super().get_queryset()
        return runs.defer("summary") if self.action == "list" else runs

    def _succeeded(self) -> Run:
        run: Run = self.get_object()
        if run.state == State.REFUSED and sees_rows(self.request.user):
            raise InputError.of(run.problem_list)
        if run.state != State.SUCCEEDED:
            raise Conflict(_("This run has no result: it is %s.") % run.state, "no_result")
        return run

    @extend_schema(responses=ResultSerializer)
    @action(detail=True)
    def result(self, request: Request, pk: str) -> Response:
        """The document that `mizan compute` prints. 400 if refused; 409 if there is none."""
        run = self._succeeded()
        audit.record(request.user, Action.DOWNLOAD, run, "result")
        return Response(publish(run.result_for(request.user), _))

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
        return downloads.workbook_file(self._succeeded(), request.user)

    @extend_schema(responses=CSV, parameters=[DIALECT])
    def table(self, request: Request, pk: str, name: str) -> HttpResponseBase:
        """One table of the result."""
        dialect = dialect_of(request.GET, STANDARD)
        return downloads.table_file(self._succeeded(), name, dialect, request.user)

    @extend_schema(request=None, responses={201: DatasetDetailSerializer})
    def reuse(self, request: Request, pk: str, name: str) -> Response:
        """Make a dataset of a table that has the columns of a kind."""
        dataset = dataset_from_table(self._succeeded(), name, user_of(request))
        return Response(DatasetDetailSerializer(dataset, context={"request": request}).data, 201)

    def _commented(self, act: Callable[[Run, User, str], Any]) -> Response:
        run, form = self.get_object(), CommentSerializer(data=self.request.data)
        form.is_valid(raise_exception=True)
        act(run, user_of(self.request), form.validated_data["comment"])
        return Response(self.get_serializer(self.get_object()).data)

    @extend_schema(request=CommentSerializer)
    @action(detail=True, methods=["post"], url_path="sign-off")
    def sign_off(self, request: Request, pk: str) -> Response:
        """Approve someone else's run. This locks it, and all that it rests on."""
        return self._commented(approval.sign_off)

    @extend_schema(request=CommentSerializer)
    @action(detail=True, methods=["post"])
    def withdraw(self, request: Request, pk: str) -> Response:
        """Withdraw a sign-off. The audit log keeps both."""
        return self._commented(approval.withdraw)

    @extend_schema(request=None, responses={201: VerificationSerializer})
    @action(detail=True, methods=["post"])
    def verify(self, request: Request, pk: str) -> Response:
        """Compute it again. Poll the verification for what differs."""
        job = approval.verify(self._succeeded(), user_of(request))
        return Response(VerificationSerializer(job, context={"request": request}).data, 201)

    @extend_schema(
        parameters=[OpenApiParameter("with", int, required=True)], responses=ComparisonSerializer
    )
    @action(detail=True)
    def compare(self, request: Request, pk: str) -> Response:
        """What changed from the run `with` to this one, with each table's first changed rows."""
        run = self._succeeded()
        refuse_unknown(request.query_params, ["with"])
        others = self.get_queryset().filter(analysis=run.analysis, state=State.SUCCEEDED)
        other = others.filter(pk=as_id(request.query_params.get("with"))).first()
        if other is None:
            message = _("Give the id of a run of the same analysis that has a result.")
            raise exceptions.ValidationError({"with": message})
        return Response(comparison(other, run, request))
