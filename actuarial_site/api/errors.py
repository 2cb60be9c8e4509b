"""One shape for every error: `{"error": {"code", "message", "details": [...]}}`."""

from collections.abc import Iterable, Iterator
from typing import Any

from django.core.exceptions import PermissionDenied
from django.db.models import ProtectedError
from django.http import Http404
from django.utils.translation import gettext as _
from rest_framework import exceptions
from rest_framework.response import Response
from rest_framework.views import exception_handler

from actuarial_site.core.errors import InputError, Problem
from actuarial_site.jobs.removal import still_needed


class Conflict(exceptions.APIException):
    status_code = 409
    default_code = "conflict"


def details_of(problems: Iterable[Problem]) -> list[dict[str, str]]:
    return [
        {"code": each.message.code, "message": each.message.render(_), "where": each.where}
        for each in problems
    ]


def body(code: str, message: str, details: Iterable[dict[str, str]] = ()) -> dict[str, Any]:
    return {"error": {"code": code, "message": message, "details": list(details)}}


def handle(error: Exception, context: dict[str, Any]) -> Response | None:
    if isinstance(error, InputError):
        return _invalid(details_of(error.problems))
    if isinstance(error, exceptions.ValidationError):
        return _invalid(list(_flatten(error.detail)))
    if isinstance(error, ProtectedError):
        error = Conflict(still_needed(), "in_use")
    elif isinstance(error, PermissionDenied):
        error = exceptions.PermissionDenied(str(error) or None)
    elif isinstance(error, Http404):
        error = exceptions.NotFound(str(error) or None)
    response = exception_handler(error, context)
    if response is not None:
        detail = response.data["detail"]
        response.data = body(detail.code, str(detail))
    return response


def _invalid(details: list[dict[str, str]]) -> Response:
    message = " ".join(detail["message"] for detail in details)
    return Response(body("invalid_input", message, details), status=400)


def _flatten(detail: Any, where: str = "") -> Iterator[dict[str, str]]:
    if isinstance(detail, dict):
        for key, each in detail.items():
            yield from _flatten(
                each, where if key == "non_field_errors" else f"{where}.{key}".strip(".")
            )
    elif isinstance(detail, list):
        for each in detail:
            yield from _flatten(each, where)
    else:
        message = f'"{where}": {detail}' if where else str(detail)
        yield {"code": detail.code, "message": message, "where": where}
