"""The same pipeline on a file's stored sample, for the mapping page."""

import datetime as dt
from dataclasses import replace

import pyarrow as pa

from actuarial_site.core.analysis import no_progress
from actuarial_site.core.errors import InputError
from actuarial_site.core.kinds import Kind
from actuarial_site.core.messages import Message

from . import findings
from .cells import shown
from .locating import locate
from .mapping import Mapping
from .outcome import Preview, PreviewRow
from .plan import LINE_COLUMN, Plan
from .reading import refusal, scanner_for
from .scanning import Scanner
from .sources.sample import load_sample

ROWS_SHOWN = 30


def preview(sample: bytes, kind: Kind, mapping: Mapping) -> Preview:
    """What `mapping` makes of the top of a file. `sample` is the content of `SAMPLE_FILE`."""
    result = Preview()
    try:
        parts = load_sample(sample)
        location = locate(parts, kind, mapping, {})
        result.questions = location.questions
        if location.table:
            above = (
                sum(row.line < location.plan.header.line for row in location.table.head)
                if location.plan
                else 0
            )
            result.raw = [
                PreviewRow(line=row.line, cells=[shown(cell)[:200] for cell in row.cells])
                for row in location.table.head[: above + ROWS_SHOWN]
            ]
        # With a doubt on the sheet or the encoding, seeing the likeliest reading helps to answer.
        blocking = location.plan.questions if location.plan else location.questions
        scanner = scanner_for(replace(location, questions=blocking), kind)
        if scanner:
            _fill(result, scanner, mapping)
        result.survey = findings.survey_of(parts, location, scanner)
    except InputError as error:
        result.questions = refusal(error)
    return result


def _fill(result: Preview, scanner: Scanner, mapping: Mapping) -> None:
    while True:
        rows = _FirstRows(scanner.plan)
        tally = scanner.scan(rows, no_progress)
        if not tally.stale:
            break
    result.questions = result.questions + findings.questions_of(scanner, tally, mapping)
    result.columns = {each.name: scanner.type_of(each) for each in scanner.plan.fields}
    result.typed = sorted(rows.kept + rows.rejected, key=lambda row: row.line)[:ROWS_SHOWN]


class _FirstRows:
    def __init__(self, plan: Plan) -> None:
        self.plan = plan
        self.kept: list[PreviewRow] = []
        self.rejected: list[PreviewRow] = []

    def keep(self, batch: pa.RecordBatch) -> None:
        for row in batch[: ROWS_SHOWN - len(self.kept)].to_pylist():
            line = row.pop(LINE_COLUMN)
            cells = [
                value.date().isoformat() if isinstance(value, dt.datetime) else value
                for value in row.values()
            ]
            self.kept.append(PreviewRow(line=line, cells=cells))

    def reject(self, line: int, reason: Message, cells: list[str]) -> None:
        """A rejected row shows its cells as they are written."""
        if len(self.rejected) < ROWS_SHOWN:
            written = {position: shown(cell)[:200] for position, cell in enumerate(cells)}
            row = [
                None if each.position is None else written.get(each.position)
                for each in self.plan.fields
            ]
            self.rejected.append(PreviewRow(line=line, cells=[*row], reason=reason))
