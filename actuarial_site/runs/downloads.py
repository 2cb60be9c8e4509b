"""The files that the pages and the API both offer."""

from tempfile import TemporaryFile

from django.http import FileResponse, Http404
from django.http.response import HttpResponseBase
from django.utils import timezone
from django.utils.translation import gettext as _

from actuarial_site.core.documents import rows_of
from actuarial_site.core.results import Table
from actuarial_site.dashboards.csv_export import Dialect, csv_response
from actuarial_site.dashboards.workbook import Sheet, write_workbook

from .describing import describe_params
from .models import Run

XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"


def table_of(run: Run, name: str) -> Table:
    if run.summary is None or name not in run.result.tables:
        raise Http404(_("This run has no such table."))
    return run.result.tables[name]


def table_file(run: Run, name: str, dialect: Dialect) -> HttpResponseBase:
    table = table_of(run, name)
    headers = [column.name for column in table.columns]
    return csv_response(f"run-{run.pk}-{name}", headers, rows_of(table), dialect)


def workbook_file(run: Run) -> FileResponse:
    if run.summary is None:
        raise Http404(_("This run has no result."))
    facts = [
        (_("Run"), f"#{run.pk}"),
        (_("Analysis"), f"{_(run.declared_analysis.label)} ({run.analysis})"),
        (_("Study"), run.study.name),
        (_("Amounts in"), run.money),
        (_("Author"), run.author.username),
        (_("Computed"), f"{timezone.localtime(run.finished_at):%Y-%m-%d %H:%M %Z}"),
        (_("Mizan version"), run.version),
    ]
    parameters = Sheet(
        _("Parameters"),
        [_("Parameter"), _("Value"), _("Name in the API"), _("Value in the API")],
        [(each.label, each.shown, each.path, each.value) for each in describe_params(run)],
    )
    inputs = Sheet(
        _("Inputs"),
        [_("Input"), _("Dataset"), _("Name"), _("File"), _("Rows"), _("SHA-256")],
        [
            (slot.name, each.pk, each.name, each.filename, each.rows_kept, each.sha256)
            for slot, each in run.used()
        ],
    )
    file = TemporaryFile()  # noqa: SIM115 - the response closes it
    dashboard = run.declared_analysis.dashboard(run.result)
    write_workbook(file, run.name, facts, [parameters, inputs], run.result, dashboard, run.money)
    file.seek(0)
    return FileResponse(file, as_attachment=True, filename=f"run-{run.pk}.xlsx", content_type=XLSX)
