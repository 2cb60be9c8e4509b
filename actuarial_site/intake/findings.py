"""Turns what a scan has found into the survey, the questions and the quality report."""

import math

from actuarial_site.core.errors import InputError
from actuarial_site.core.kinds import ColumnType, Kind
from actuarial_site.core.messages import Message, _

from . import limits
from .headers import signature_of
from .locating import Location
from .mapping import ColumnFormat, Mapping
from .outcome import ControlTotal, Question, Report, Survey
from .plan import Field
from .questions import ask, excerpt, listing
from .scanning import Scanner, Tally
from .sources.table import Part
from .values.dates import latest_short_date
from .values.evidence import Clue, Evidence
from .values.readers import CodeReader

REASONS_QUOTED = 5

_SERIAL_DATES = _(
    'Column "{header}" gives dates as numbers, such as {value} on row {line}. They were read as '
    "Excel dates, which count the days from 1900."
)
_EMPTY_WORDS = _('In column "{header}", cells such as {value} on row {line} were read as empty.')
_EMPTY_AS_ZERO = _(
    'In column "{header}", empty cells were read as 0 on rows with no claim, first on row {line}.'
)
_MERGED = _(
    'In column "{header}", spellings that differ only by case, accents or spaces were merged: '
    "{found} read as {kept}. Rename any that is a level of its own."
)
_SWAPPED = _(
    'In column "{header}", only the dates with a day up to 12 are written like {value} on row '
    "{line}. A spreadsheet may have swapped their day and month: check them."
)
_KEPT_AS_TEXT = _('Column "{header}" was kept as text because of {value} on row {line}.')
_SHORT_YEARS = _(
    'Column "{header}" has two-digit years, such as {value} on row {line}. They were read as the '
    "hundred years up to {year}."
)


def survey_of(parts: list[Part], location: Location, scanner: Scanner | None) -> Survey:
    table, plan, given = location.table, location.plan, location.mapping
    in_question = {question.setting for question in location.questions}
    settings: dict[str, object] = {"sheet": location.part.name or None}
    if table:
        settings |= {"encoding": table.encoding, "separator": table.separator}
    if plan:
        # An unanswered question must be asked again when this mapping comes back.
        columns = {
            name: header
            for name, header in plan.columns.items()
            if header or (name in given.columns and f"columns.{name}" not in in_question)
        }
        settings |= {"header_row": plan.header.line, "layout": plan.layout, "columns": columns}
    if "sheet" in in_question:
        settings = {"sheet": None}
    elif scanner:
        understood = {
            name: {text: code for text, code in found.items() if code} | given.codes.get(name, {})
            for name, found in _spellings(scanner).items()
        }
        settings |= {**_formats_in_effect(scanner), "codes": given.codes | understood}
    return Survey(
        format=location.part.format,
        sheets=[part.name for part in parts if part.name],
        headers=list(plan.headers.values()) if plan else [],
        signature=signature_of(plan.header.cells) if plan else "",
        mapping=given.model_copy(update=settings),
        remembered=location.memory is not None,
        spellings={name: sorted(found) for name, found in _spellings(scanner).items()},
    )


def _spellings(scanner: Scanner | None) -> dict[str, dict[str, str | None]]:
    readers = scanner.readers if scanner else {}
    return {name: each.spellings for name, each in readers.items() if isinstance(each, CodeReader)}


def _formats_in_effect(scanner: Scanner) -> dict[str, object]:
    """What all the columns share is file-wide, unless that would answer an open question."""
    formats = {name: ruling.settled for name, ruling in scanner.rulings.items()}
    settings: dict[str, object] = {}
    for aspect in ("decimal", "date_order"):
        values = {getattr(each, aspect) for each in formats.values()} - {None}
        is_open = any(aspect in ruling.open for ruling in scanner.rulings.values())
        if len(values) == 1 and not is_open:
            settings[aspect] = values.pop()
            formats = {
                name: each.model_copy(update={aspect: None}) for name, each in formats.items()
            }
    kept = {name: each for name, each in formats.items() if each != ColumnFormat()}
    return settings | {"formats": kept}


def questions_of(scanner: Scanner, tally: Tally, mapping: Mapping) -> list[Question]:
    """About formats first: until they are settled, rejected rows may be their doing."""
    if questions := [each for ruling in scanner.rulings.values() for each in ruling.questions]:
        return questions
    hopeless = tally.abandoned or not tally.kept
    if not tally.rejected or (mapping.accept_rejected_rows and not hopeless):
        return []
    if tally.abandoned:
        setting, code = "columns", "too_many_rejected"
        template = _("Reading stopped after {count} rows were rejected. Check the mapping.")
    elif hopeless:
        setting, code = "columns", "all_rejected"
        template = _("None of the rows can be read. Mend the file or the mapping.")
    else:
        setting, code = "accept_rejected_rows", "rejected_rows"
        template = _(
            "Rows that cannot be read: {count} of {total}. Mend them in the file, or accept to go "
            "on without them."
        )
    summary = ask(setting, code, template, count=tally.rejected, total=tally.rejected + tally.kept)
    reasons = list(dict.fromkeys(row.reason for row in tally.first_rejected))[:REASONS_QUOTED]
    quoted = [Question(message=reason, setting=setting) for reason in reasons]
    return [*_code_questions(scanner), summary, *quoted]


def _code_questions(scanner: Scanner) -> list[Question]:
    fields = {each.name: each for each in scanner.plan.fields}
    return [
        ask(
            f"codes.{name}",
            "unknown_codes",
            _('Column "{header}" has unknown values: {values}. Match each with one of: {known}.'),
            header=excerpt(fields[name].header),
            values=listing(unknown, 10),
            known=", ".join(fields[name].column.codes),
        )
        for name, spellings in _spellings(scanner).items()
        if (unknown := [text for text, code in spellings.items() if code is None])
    ]


def report_of(location: Location, scanner: Scanner, tally: Tally) -> Report:
    plan, stated = scanner.plan, tally.totals.stated()
    skipped, doubts = tally.screen.remarks()
    report = Report(
        rows_read=tally.kept + tally.rejected,
        rows_kept=tally.kept,
        rows_rejected=tally.rejected,
        first_rejected=tally.first_rejected,
        totals=[
            ControlTotal(
                column=each.name,
                kept=tally.profiles[each.name].total,
                rejected=tally.rejected_sums.get(each.name, 0),
                stated=stated.get(each.name),
            )
            for each in scanner.summed
        ],
        columns=[
            each.finish(scanner.rulings[name].settled) for name, each in tally.profiles.items()
        ],
        notes=[*plan.notes, *skipped],
        warnings=[*scanner.table.warnings, *plan.warnings, *doubts, *tally.totals.warnings()],
    )
    if location.memory:
        remembered = _("The mapping confirmed for an earlier file with these headers was applied.")
        report.notes.insert(0, Message("remembered_mapping", remembered))
    if tally.rejected and location.mapping.accept_rejected_rows:
        left_out = _("Rows that could not be read were left out: {count} of {total}.")
        report.warnings.insert(
            0, Message("rows_left_out", left_out, count=tally.rejected, total=report.rows_read)
        )
    if _hides_a_total(scanner, tally):
        hidden = _("One row equals the sum of all the others. If it is a total, delete it.")
        report.warnings.append(Message("hidden_total", hidden))
    for each in plan.fields:
        report.notes += scanner.rulings[each.name].notes
        report.warnings += (
            scanner.rulings[each.name].warnings + tally.profiles[each.name].warnings()
        )
        if respelt := scanner.readers[each.name].evidence.respelt:
            found, kept = listing(respelt, 5), listing(dict.fromkeys(respelt.values()), 5)
            report.warnings.append(
                Message(
                    "levels_merged", _MERGED, header=excerpt(each.header), found=found, kept=kept
                )
            )
        if scanner.type_of(each) != ColumnType.TEXT:
            _remark_on_values(each, scanner.readers[each.name].evidence, report)
        elif each.other:
            cause = scanner.readers[each.name].evidence.clues.get(Clue.NOT_A_QUANTITY)
            # A column that is text from its first row needs no explanation.
            if cause and plan.body and cause.line > plan.body[0].line:
                header, value = excerpt(each.header), excerpt(cause.text)
                report.notes.append(
                    Message(
                        "kept_as_text", _KEPT_AS_TEXT, header=header, value=value, line=cause.line
                    )
                )
    return report


def _hides_a_total(scanner: Scanner, tally: Tally) -> bool:
    """A total under any label is the largest value of each summed column, and half its sum."""
    profiles = [tally.profiles[each.name] for each in scanner.summed]
    halves = [math.isclose(2 * max(each.extremes), each.total) for each in profiles if each.total]
    return tally.kept > 2 and bool(halves) and all(halves) and scanner.plan.layout == "long"


def _remark_on_values(field: Field, evidence: Evidence, report: Report) -> None:
    header, year = excerpt(field.header), latest_short_date(field.name).year
    for clue, code, template, remarks in (
        (Clue.SERIAL, "serial_dates", _SERIAL_DATES, report.warnings),
        (
            Clue.EMPTY_WORD,
            "empty_words",
            _EMPTY_WORDS,
            report.warnings if field.column.allow_empty else [],
        ),
        (Clue.EMPTY_AS_ZERO, "empty_as_zero", _EMPTY_AS_ZERO, report.warnings),
        (Clue.SHORT_YEAR, "two_digit_years", _SHORT_YEARS, report.notes),
    ):
        if witness := evidence.clues.get(clue):
            value = excerpt(witness.text)
            remarks.append(
                Message(code, template, header=header, value=value, line=witness.line, year=year)
            )
    # A spreadsheet in the wrong locale turns 05/03 into May 3rd and leaves 25/03 as text.
    clues = evidence.clues.keys()
    left_as_text = clues & {Clue.DAY_FIRST, Clue.MONTH_FIRST} and Clue.ORDER_UNSURE not in clues
    if left_as_text and Clue.ISO_SWAPPABLE in clues and Clue.ISO_CERTAIN not in clues:
        line, text = evidence.clues[Clue.ISO_SWAPPABLE]
        report.warnings.append(
            Message("swapped_dates", _SWAPPED, header=header, value=excerpt(text), line=line)
        )
    if len(evidence.currencies) > 1:
        report.warnings.append(
            Message(
                "mixed_currencies",
                _('Column "{header}" mixes currencies, which were not converted: {currencies}.'),
                header=header,
                currencies=", ".join(evidence.currencies),
            )
        )


def check_grid_size(kind: Kind, tally: Tally) -> None:
    for name in (kind.wide.row, kind.wide.across) if kind.wide else ():
        if tally.profiles[name].levels is None:
            raise InputError(
                "too_many_periods",
                _(
                    'The column "{name}" has more than {limit} different periods. Group them by '
                    "month, quarter or year."
                ),
                name=name,
                limit=limits.MAX_LEVELS,
            )
