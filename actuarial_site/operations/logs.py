"""Logs as one JSON object to a line."""

import json
import logging
import time
from collections.abc import Callable
from datetime import UTC, datetime

from django.http import HttpRequest, HttpResponse

logger = logging.getLogger("mizan.requests")

Handler = Callable[[HttpRequest], HttpResponse]


class JsonFormatter(logging.Formatter):
    """A record's `facts`, given through `extra`, become fields of their own."""

    def format(self, record: logging.LogRecord) -> str:
        entry = {
            "time": datetime.fromtimestamp(record.created, UTC).isoformat(timespec="milliseconds"),
            "level": record.levelname,
            "logger": record.name,
            "message": record.getMessage(),
            **getattr(record, "facts", {}),
        }
        if record.exc_info:
            entry["trace"] = self.formatException(record.exc_info)
        return json.dumps(entry, default=str)


def log_requests(get_response: Handler) -> Handler:
    """Without the query string, which may describe a risk that is being quoted."""

    def middleware(request: HttpRequest) -> HttpResponse:
        start = time.perf_counter()
        response = get_response(request)
        if logger.isEnabledFor(logging.INFO) and response.status_code < 500:
            user = request.user.get_username() if hasattr(request, "user") else ""
        else:
            user = ""  # Finding them takes the database, which may be what has failed.
        facts = {
            "method": request.method,
            "path": request.path,
            "status": response.status_code,
            "user": user,
            "milliseconds": round(1000 * (time.perf_counter() - start)),
        }
        logger.info("%(method)s %(path)r %(status)s", facts, extra={"facts": facts})
        return response

    return middleware
