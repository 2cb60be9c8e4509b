"""What all routes share: strict input, paging, filters and downloads."""

from collections.abc import Iterable, Mapping
from typing import IO, Any

from django.conf import settings
from django.utils.translation import gettext as _
from django_filters.rest_framework import DjangoFilterBackend
from rest_framework import exceptions, negotiation, pagination, parsers, permissions, serializers

from actuarial_site.accounts.access import require
from actuarial_site.accounts.models import Role
from actuarial_site.core.validation import parse_json


def refuse_unknown(given: Iterable[str], known: Iterable[str]) -> None:
    if unknown := sorted(set(given) - set(known)):
        message = _("This name is unknown. The known ones are: %s.") % ", ".join(sorted(known))
        raise exceptions.ValidationError(dict.fromkeys(unknown, (message,)), "unknown")


class HasRole(permissions.IsAuthenticated):
    """A viewer reads and an analyst writes, unless the view's `roles` names the action."""

    def has_permission(self, request: Any, view: Any) -> bool:
        if not super().has_permission(request, view):
            return False
        usual = Role.VIEWER if request.method in permissions.SAFE_METHODS else Role.ANALYST
        require(request.user, getattr(view, "roles", {}).get(getattr(view, "action", ""), usual))
        return True


class Strict(serializers.Serializer):
    """A misspelt field would otherwise be dropped, and its default used in silence."""

    def to_internal_value(self, data: Any) -> Any:
        if isinstance(data, Mapping):
            refuse_unknown(data, list(self.fields))
        return super().to_internal_value(data)


class JSONParser(parsers.JSONParser):
    def parse(self, stream: IO[bytes], media_type: Any = None, parser_context: Any = None) -> Any:
        limit = settings.DATA_UPLOAD_MAX_MEMORY_SIZE
        content = stream.read(limit + 1)
        if len(content) > limit:
            raise exceptions.ParseError(_("The body is larger than %s bytes.") % limit)
        try:
            return parse_json(content.decode("utf-8-sig"), "body")
        except UnicodeDecodeError:
            raise exceptions.ParseError(_("The body is not UTF-8.")) from None


class Negotiation(negotiation.DefaultContentNegotiation):
    """Each route has one format, so `Accept: text/csv` on a download is no reason to refuse."""

    def select_renderer(self, request: Any, renderers: Any, format_suffix: Any = None) -> Any:
        try:
            return super().select_renderer(request, renderers, format_suffix)
        except exceptions.NotAcceptable:
            return renderers[0], renderers[0].media_type


class Pages(pagination.PageNumberPagination):
    page_size = 50
    page_size_query_param = "page_size"
    max_page_size = 500


class Filters(DjangoFilterBackend):
    def filter_queryset(self, request: Any, queryset: Any, view: Any) -> Any:
        if view.action != "list":
            return queryset
        filterset = self.get_filterset_class(view, queryset)
        known = ["page", "page_size", *(filterset.base_filters if filterset else ())]
        refuse_unknown(request.query_params, known)
        return super().filter_queryset(request, queryset, view)
