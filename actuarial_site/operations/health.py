"""The health route."""

from collections.abc import Callable

from django.db import Error, connection
from django.http import HttpRequest, HttpResponse, JsonResponse

from actuarial_site.jobs import broker

PATH = "/health/"

Handler = Callable[[HttpRequest], HttpResponse]


def health(get_response: Handler) -> Handler:
    """A middleware, the first: a probe has no login, no HTTPS, and calls the site by any name."""

    def middleware(request: HttpRequest) -> HttpResponse:
        if request.path != PATH:
            return get_response(request)
        parts = {"database": _has_database(), "broker": broker.backlog() is not None}
        # Without the broker the site still works: what is launched starts later.
        status = "ok" if all(parts.values()) else "degraded" if parts["database"] else "down"
        response = JsonResponse(
            {"status": status, **parts}, status=503 if status == "down" else 200
        )
        response["Cache-Control"] = "no-store"
        return response

    return middleware


def _has_database() -> bool:
    try:
        with connection.cursor() as cursor:
            cursor.execute("SELECT 1")
    except Error:
        return False
    return True
