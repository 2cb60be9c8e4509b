"""CSV that Excel opens as it is meant, in French or in English."""

import csv
import io
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import chain, islice
from typing import Any

from django.http import StreamingHttpResponse
from django.utils.http import content_disposition_header
from django.utils.translation import gettext

from actuarial_site.core.errors import InputError
from actuarial_site.core.messages import _
from actuarial_site.core.spreadsheets import as_text

ROWS_BY_CHUNK = 2000


@dataclass(frozen=True)
class Dialect:
    separator: str
    decimal: str
    labelled: bool = False
    """Headers and levels are in the reader's words, rather than under their names in the API."""


STANDARD, FRENCH = Dialect(",", "."), Dialect(";", ",")
FOR_EXCEL = Dialect(";", ",", labelled=True)
DIALECTS = {"standard": STANDARD, "french": FRENCH}


def dialect_of(query: Mapping[str, Any], default: Dialect) -> Dialect:
    name = query.get("dialect")
    if name is not None and name not in DIALECTS:
        template = _('"dialect" must be "standard" or "french", not "{given}".')
        raise InputError("unknown_dialect", template, given=name).at("dialect")
    return default if name is None else DIALECTS[name]


def csv_response(
    name: str, headers: Sequence[str], rows: Iterable[Sequence[Any]], dialect: Dialect
) -> StreamingHttpResponse:
    return StreamingHttpResponse(
        _chunks(chain([headers], rows), dialect),
        content_type="text/csv; charset=utf-8",
        headers={"Content-Disposition": content_disposition_header(True, f"{name}.csv")},
    )


def _chunks(rows: Iterator[Sequence[Any]], dialect: Dialect) -> Iterator[str]:
    yield "\ufeff"  # Without the mark, Excel reads UTF-8 as the local code page.
    while chunk := list(islice(rows, ROWS_BY_CHUNK)):
        text = io.StringIO()
        writer = csv.writer(text, delimiter=dialect.separator)
        writer.writerows([_field(value, dialect) for value in row] for row in chunk)
        yield text.getvalue()


def _field(value: Any, dialect: Dialect) -> str:
    if value is None:
        return ""
    if isinstance(value, str):
        return as_text(value)
    if isinstance(value, bool):
        return gettext("Yes" if value else "No") if dialect.labelled else str(value).lower()
    return repr(value).removesuffix(".0").replace(".", dialect.decimal)
