"""What a verification reports."""

import hashlib
from collections.abc import Iterator

from actuarial_site.core.differences import are_close, compare_tables
from actuarial_site.core.messages import Message, Text, _, phrase
from actuarial_site.core.results import Result
from actuarial_site.runs.models import Run


def altered_files(run: Run) -> Iterator[Message]:
    for _slot, dataset in run.used():
        digest = hashlib.sha256()
        try:
            with dataset.file.open("rb") as file:
                for chunk in file.chunks():
                    digest.update(chunk)
        except FileNotFoundError:
            template = _('The stored file of "{name}" is missing. Restore it from a backup.')
            yield Message("file_missing", template, name=dataset.name)
            continue
        if digest.hexdigest() != dataset.sha256:
            template = _('The stored file of "{name}" is no longer the one that was uploaded.')
            yield Message("file_altered", template, name=dataset.name)


def result_differences(stored: Result, fresh: Result) -> Iterator[Message]:
    """What a later version adds to a result is no difference; what it changes or drops is."""
    gone = _('"{name}" is no longer computed.')
    for key, figure in stored.figures.items():
        name = _named(figure.label)
        if key not in fresh.figures:
            yield Message("figure_gone", gone, name=name)
        elif not are_close(figure.value, now := fresh.figures[key].value):
            template = _('"{name}" is stored as {stored}, and now comes to {now}.')
            yield Message(
                "figure_differs", template, name=name, stored=_exact(figure.value), now=_exact(now)
            )
    for key, table in stored.tables.items():
        name = _named(table.label)
        if key not in fresh.tables:
            yield Message("table_gone", gone, name=name)
            continue
        for column in table.columns:
            if column.name not in fresh.tables[key].frame:
                yield Message("column_gone", gone, name=_named(column.label))
        if rows := len(compare_tables(table, fresh.tables[key]).status):
            template = _('The table "{name}" differs. Rows concerned: {rows:,}.')
            yield Message("table_differs", template, name=name, rows=rows)
    known = {each.code for each in stored.warnings}
    for warning in fresh.warnings:
        if warning.code not in known:
            yield Message("new_warning", _("There is a new warning: {warning}"), warning=warning)


def _named(label: Text) -> Message:
    return (
        label if isinstance(label, Message) else phrase(label.replace("{", "{{").replace("}", "}}"))
    )


def _exact(value: float | None) -> Message | str:
    return "—" if value is None else phrase("{value:,.12g}", value=value)
