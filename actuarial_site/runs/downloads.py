"""The files that the pages and the API both offer."""

from datetime import datetime
from tempfile import TemporaryFile

from django.http import FileResponse, Http404
from django.http.response import HttpResponseBase
from django.utils import timezone
from django.utils.formats import date_format
from django.utils.translation import gettext as _

from actuarial_site.accounts import audit
from actuarial_site.accounts.access import Anyone, require
from actuarial_site.accounts.models import Action, Role
from actuarial_site.core.documents import rows_of
from actuarial_site.core.results import Table
from actuarial_site.dashboards.csv_export import Dialect, csv_response
from actuarial_site.dashboards.formats import labelled_rows, titled
from actuarial_site.dashboards.workbook import Sheet, write_workbook

from .describing import describe_params
from .models import Run

XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"


def table_of(run: Run, name: str, user: Anyone) -> Table:
    if run.summary is None or name not in run.result.tables:
        raise Http404(_("This run has no such table."))
    if run.result.tables[name].row_level:
        require(user, Role.ANALYST)
    return run.result.tables[name]


def table_file(run: Run, name: str, dialect: Dialect, user: Anyone) -> HttpResponseBase:
    table = table_of(run, name, user)
    audit.record(user, Action.DOWNLOAD, run, f"{name}.csv")
    headers, rows = [column.name for column in table.columns], rows_of(table)
    if dialect.labelled:
        headers = [titled(each.label, each.unit, run.money) for each in table.columns]
        rows = labelled_rows(table)
    return csv_response(f"run-{run.pk}-{name}", headers, rows, dialect)


def workbook_file(run: Run, user: Anyone) -> FileResponse:
    if run.summary is None:
        raise Http404(_("This run has no result."))
    audit.record(user, Action.DOWNLOAD, run, "export.xlsx")
    facts = [
        (_("Run"), f"#{run.pk}"),
        (_("Analysis"), f"{_(run.declared_analysis.label)} ({run.analysis})"),
        (_("Study"), str(run.study)),
        (_("Amounts in"), run.money),
        (_("Author"), run.author.username),
        (_("Computed"), _moment(run.finished_at)),
        (_("Mizan version"), run.version),
        (_("Approval"), _approval(run)),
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
            (slot.name, each.pk, str(each), each.filename, each.rows_kept, each.sha256)
            for slot, each in run.used()
        ],
    )
    file = TemporaryFile()  # noqa: SIM115 - the response closes it
    dashboard = run.declared_analysis.dashboard(run.result)
    result = run.result_for(user)
    write_workbook(file, str(run), facts, [parameters, inputs], result, dashboard, run.money)
    file.seek(0)
    return FileResponse(file, as_attachment=True, filename=f"run-{run.pk}.xlsx", content_type=XLSX)


def _moment(when: datetime | None) -> str:
    return date_format(timezone.localtime(when), "j F Y, H:i T")


def _approval(run: Run) -> str:
    signed = getattr(run, "sign_off", None)
    if signed is None:
        return _("Not signed off")
    details = {"user": signed.reviewer, "when": _moment(signed.at), "comment": signed.comment}
    return _("Signed off by %(user)s on %(when)s: %(comment)s") % details
