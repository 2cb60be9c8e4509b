"""Errors that no view answered: a page for people, the API's JSON shape for programs."""

import sys
from collections.abc import Callable

from django.http import HttpRequest, HttpResponse, JsonResponse
from django.template.loader import render_to_string
from django.utils.deprecation import MiddlewareMixin
from django.utils.translation import gettext, gettext_noop

from .api.errors import body
from .core.errors import InputError
from .engine.disk import is_disk_full
from .jobs.runner import DISK_FULL


def _answer(request: HttpRequest, status: int, code: str, message: str) -> HttpResponse:
    if request.path.startswith("/api/"):
        return JsonResponse(body(code, message), status=status)
    # Without the request, so that the page needs neither the session nor the database.
    return HttpResponse(
        render_to_string("error.html", {"status": status, "message": message}), status=status
    )


def _handler(status: int, code: str, message: str) -> Callable[..., HttpResponse]:
    def handler(request: HttpRequest, exception: object = None, reason: str = "") -> HttpResponse:
        return _answer(request, status, code, gettext(message))

    return handler


bad_request = _handler(400, "bad_request", gettext_noop("This request could not be read."))
expired_form = _handler(
    403, "csrf", gettext_noop("This form has expired. Go back, reload the page and try again.")
)
not_found = _handler(404, "not_found", gettext_noop("There is nothing at this address."))


def server_error(request: HttpRequest) -> HttpResponse:
    if is_disk_full(sys.exception()):
        return _answer(request, 507, DISK_FULL.code, DISK_FULL.render(gettext))
    message = gettext("Mizan met an error of its own. It is in the server's log.")
    return _answer(request, 500, "internal_error", message)


def forbidden(request: HttpRequest, exception: object = "") -> HttpResponse:
    message = str(exception) or gettext("Your role does not allow this.")
    return _answer(request, 403, "permission_denied", message)


class InputErrors(MiddlewareMixin):
    def process_view(self, request: HttpRequest, *view: object) -> HttpResponse | None:
        """PostgreSQL can neither store nor look for a NUL, and nobody types one."""
        is_form = request.content_type == "application/x-www-form-urlencoded"
        sent = [*request.GET.lists(), *(request.POST.lists() if is_form else ())]
        if "\0" in request.path or any("\0" in name + "".join(values) for name, values in sent):
            return bad_request(request)
        return None

    def process_exception(self, request: HttpRequest, error: Exception) -> HttpResponse | None:
        if not isinstance(error, InputError):
            return None
        message = " ".join(problem.message.render(gettext) for problem in error.problems)
        return _answer(request, 400, "invalid_input", message)
