"""Values that come in more than one shape: a run's inputs, and the factors of a risk."""

from collections.abc import Mapping
from typing import Any

from django.contrib.auth.models import User
from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from actuarial_site.accounts.access import open_to
from actuarial_site.runs.launching import MAX_IN_A_SLOT
from actuarial_site.runs.models import RunTable
from actuarial_site.runs.reuse import dataset_from_table

from .conventions import Strict
from .jobs import MAX_ID

TABLE = {
    "type": "object",
    "properties": {"run": {"type": "integer"}, "table": {"type": "string"}},
    "required": ["run", "table"],
}
SOURCE = [{"type": "integer"}, TABLE]


class TableSerializer(Strict):
    run = serializers.IntegerField(min_value=0, max_value=MAX_ID)
    table = serializers.CharField(max_length=100)


@extend_schema_field({"oneOf": [*SOURCE, {"type": "array", "items": {"oneOf": SOURCE}}]})
class InputField(serializers.Field):
    def to_internal_value(self, data: Any) -> list[Any]:
        sources = data if isinstance(data, list) else [data]
        if len(sources) > MAX_IN_A_SLOT:
            raise serializers.ValidationError(_("Give at most %s datasets.") % MAX_IN_A_SLOT)
        dataset = serializers.IntegerField(min_value=0, max_value=MAX_ID)
        return [
            (TableSerializer() if isinstance(each, dict) else dataset).run_validation(each)
            for each in sources
        ]


def dataset_ids(inputs: Mapping[str, list[Any]], user: User) -> dict[str, list[int]]:
    tables = RunTable.objects.filter(open_to(user, "run__study__")).defer("cells")

    def dataset_id(slot: str, source: Any) -> int:
        if isinstance(source, int):
            return source
        table = tables.filter(run=source["run"], name=source["table"]).first()
        if table is None:
            message = _('Run %(run)s has no table "%(table)s".') % source
            raise serializers.ValidationError({"inputs": {slot: [message]}}, "unknown_table")
        return dataset_from_table(table.run, table.name, user).pk

    return {slot: [dataset_id(slot, each) for each in given] for slot, given in inputs.items()}


@extend_schema_field({"type": ["string", "number"]})
class FactorValueField(serializers.Field):
    def to_internal_value(self, data: Any) -> str | float:
        if isinstance(data, str) or (type(data) in (int, float) and abs(data) < 1e18):
            return data
        raise serializers.ValidationError(_("Give a level as text, or a number."))
