"""Reads a whole file into its typed copy and its quality report."""

from pathlib import Path
from tempfile import TemporaryDirectory

import pyarrow as pa

from actuarial_site.core.analysis import Progress, no_progress
from actuarial_site.core.errors import InputError
from actuarial_site.core.kinds import Kind
from actuarial_site.core.languages import translator
from actuarial_site.core.messages import _

from . import findings
from .locating import Location, locate
from .mapping import Mapping
from .outcome import Question, Reading
from .outputs import REJECTED_FILE, SAMPLE_FILE, TYPED_FILE, Outputs, load_frame
from .scanning import Scanner, Tally
from .sources.containers import open_parts
from .sources.sample import dump_sample


def read(
    path: Path,
    kind: Kind,
    folder: Path,
    mapping: Mapping | None = None,
    *,
    remembered: dict[str, Mapping] | None = None,
    progress: Progress = no_progress,
    language: str = "en",
) -> Reading:
    """Read `path` as a dataset of `kind`. Bad input never raises: see `Reading.state`.

    `folder` gets `SAMPLE_FILE` when the file could be opened, `REJECTED_FILE` when some rows
    cannot be read, and `TYPED_FILE` when the reading is ready. `remembered` gives, by signature,
    the mappings confirmed for earlier files. Any choice in `mapping` sets it aside.
    `language` is that of the reasons in `REJECTED_FILE`.
    """
    folder.mkdir(parents=True, exist_ok=True)
    for name in (SAMPLE_FILE, REJECTED_FILE, TYPED_FILE):
        (folder / name).unlink(missing_ok=True)
    mapping = mapping or Mapping()
    has_choices = mapping != Mapping(accept_rejected_rows=mapping.accept_rejected_rows)
    reading = Reading(state="needs_mapping")
    progress(0, _("Opening the file"))
    with TemporaryDirectory(dir=folder, ignore_cleanup_errors=True) as scratch:
        try:
            parts = open_parts(path, Path(scratch))
            (folder / SAMPLE_FILE).write_bytes(dump_sample(parts))
            location = locate(parts, kind, mapping, {} if has_choices else remembered or {})
            reading.survey = findings.survey_of(parts, location, None)
            reading.questions = location.questions
            if scanner := scanner_for(location, kind):
                tally = _scan(scanner, folder, progress, language)
                reading.survey = findings.survey_of(parts, location, scanner)
                _conclude(reading, location, scanner, tally, folder)
        except InputError as error:
            reading.state, reading.questions = "refused", refusal(error)
    if reading.state != "ready":
        (folder / TYPED_FILE).unlink(missing_ok=True)
    pa.default_memory_pool().release_unused()
    progress(1, _("Done"))
    return reading


def refusal(error: InputError) -> list[Question]:
    return [Question(message=problem.message) for problem in error.problems]


def scanner_for(location: Location, kind: Kind) -> Scanner | None:
    """None until the sheet, the encoding and the columns are known."""
    if location.questions or not (location.table and location.plan):
        return None
    return Scanner(location.table, location.plan, kind, location.mapping, location.memory)


def _scan(scanner: Scanner, folder: Path, progress: Progress, language: str) -> Tally:
    while True:
        with Outputs(folder, scanner.plan, translator(language)) as outputs:
            tally = scanner.scan(outputs, progress)
        if not tally.stale:
            return tally


def _conclude(
    reading: Reading, location: Location, scanner: Scanner, tally: Tally, folder: Path
) -> None:
    if not tally.kept + tally.rejected:
        raise InputError(
            "no_rows",
            _("The file has no data below its headers on row {line}. Export it again."),
            line=scanner.plan.header.line,
        )
    reading.report = findings.report_of(location, scanner, tally)
    reading.questions = findings.questions_of(scanner, tally, location.mapping)
    if reading.questions:
        return
    findings.check_grid_size(scanner.kind, tally)
    if scanner.kind.check:
        reading.report.warnings += scanner.kind.check(load_frame(folder / TYPED_FILE))
    reading.state = "ready"
