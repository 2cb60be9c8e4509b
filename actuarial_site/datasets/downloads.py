"""The files that the pages and the API both offer."""

from django.http import FileResponse, Http404
from django.http.response import HttpResponseBase
from django.utils.translation import gettext as _

from actuarial_site.accounts import audit
from actuarial_site.accounts.access import Anyone, require
from actuarial_site.accounts.models import Action, Role
from actuarial_site.core import registry
from actuarial_site.dashboards.csv_export import Dialect, csv_response

from .models import Dataset


def template_file(key: str, dialect: Dialect) -> HttpResponseBase:
    kind = registry.kinds().get(key)
    if kind is None:
        raise Http404(_("There is no such kind."))
    headers = [_(each.label) if dialect.labelled else each.name for each in kind.columns]
    return csv_response(f"{kind.key}-template", headers, kind.template, dialect)


def original_file(dataset: Dataset, user: Anyone) -> FileResponse:
    require(user, Role.ANALYST)
    audit.record(user, Action.DOWNLOAD, dataset, dataset.filename)
    return FileResponse(
        dataset.file.open("rb"),
        as_attachment=True,
        filename="".join(filter(str.isprintable, dataset.filename)),
        content_type="application/octet-stream",
    )


def rejected_rows(dataset: Dataset, user: Anyone) -> FileResponse:
    require(user, Role.ANALYST)
    if not dataset.rejected_file:
        raise Http404(_("No row of this dataset was rejected."))
    audit.record(user, Action.DOWNLOAD, dataset, "rejected.csv")
    return FileResponse(
        dataset.rejected_file.open("rb"),
        as_attachment=True,
        filename=f"dataset-{dataset.pk}-rejected-rows.csv",
        content_type="text/csv; charset=utf-8",
    )
