"""Chooses the sheet, the separator and the header row, and applies a remembered mapping."""

from collections.abc import Iterator
from dataclasses import dataclass, field

from actuarial_site.core.errors import InputError
from actuarial_site.core.kinds import Kind
from actuarial_site.core.messages import Message, _
from actuarial_site.core.names import find_name

from .headers import Matcher, signature_of
from .layout import find_header, make_plan
from .mapping import Mapping
from .outcome import Question
from .plan import Plan
from .questions import UnsettledError, ask, excerpt, listing
from .sources.table import Part, Table


@dataclass
class Location:
    part: Part
    table: Table | None = None
    plan: Plan | None = None
    mapping: Mapping = field(default_factory=Mapping)
    """What the user has decided, for this file or for an earlier one."""
    memory: Mapping | None = None
    """A remembered mapping. Its formats only settle what this file leaves open."""
    questions: list[Question] = field(default_factory=list)

    @property
    def fit(self) -> tuple[bool, int, int]:
        """Whether every needed column has a candidate and data, then how close it comes."""
        if not self.plan:
            return False, -1, 0
        codes = [question.message.code for question in self.plan.questions]
        complete = set(codes) <= {"several_headers"} and bool(self.plan.body)
        named = sum(not each.other for each in self.plan.fields) + codes.count("several_headers")
        return (
            complete,
            named,
            len(self.plan.headers) if self.table and self.table.separator != " " else 0,
        )


def locate(
    parts: list[Part], kind: Kind, mapping: Mapping, remembered: dict[str, Mapping]
) -> Location:
    matcher = Matcher(kind)
    names = [part.name for part in parts]
    wanted = find_name(mapping.sheet, names) if mapping.sheet else None
    if wanted is not None:
        searched = [parts[names.index(wanted)]]
    else:
        searched = [part for part in parts if not part.hidden] or parts
    found = [each for part in searched if (each := _in_part(part, matcher, mapping, remembered))]
    if not found and (wanted is None or len(parts) == 1):
        raise InputError("empty_file", _("The file is empty. Export it again."))
    if not found:
        empty = _('The sheet "{sheet}" is empty. The sheets are: {sheets}.')
        question = ask("sheet", "empty_sheet", empty, sheet=wanted, sheets=listing(names))
        return Location(searched[0], questions=[question])
    fitting = [each for each in found if each.fit[0]]
    best = fitting[0] if fitting else max(found, key=lambda each: each.fit)
    if mapping.sheet and wanted is None and any(names):
        unknown = _('The file has no sheet "{sheet}". Its sheets are: {sheets}.')
        sheet = excerpt(mapping.sheet)
        best.questions.insert(
            0, ask("sheet", "unknown_sheet", unknown, sheet=sheet, sheets=listing(names))
        )
    elif len(fitting) > 1:
        several = _("Several sheets or files could hold the data: {sheets}. Choose one.")
        sheets = listing(each.part.name for each in fitting)
        best.questions.insert(0, ask("sheet", "several_sheets", several, sheets=sheets))
    elif len(parts) > 1 and best.plan:
        chosen = _('Of the sheets or files {sheets}, only "{sheet}" was read.')
        best.plan.notes.insert(
            0, Message("sheet_read", chosen, sheet=excerpt(best.part.name), sheets=listing(names))
        )
    return best


def _in_part(
    part: Part, matcher: Matcher, mapping: Mapping, remembered: dict[str, Mapping]
) -> Location | None:
    """None when the part is empty."""
    tried = []
    for location in _attempts(part, matcher, mapping, remembered):
        if location.fit[0]:
            return _with_remembered_encoding(location, matcher, remembered)
        tried.append(location)
    best = max(tried, key=lambda each: each.fit, default=None)
    return best and _with_remembered_encoding(best, matcher, remembered)


def _attempts(
    part: Part, matcher: Matcher, mapping: Mapping, remembered: dict[str, Mapping]
) -> Iterator[Location]:
    table = None
    try:
        for table in part.tables(mapping):
            if not table.head:
                continue
            header = find_header(table, matcher, mapping, remembered)
            memory = remembered.get(signature_of(header.cells))
            decided = mapping
            if memory:
                kept = {"layout": memory.layout, "columns": memory.columns, "codes": memory.codes}
                decided = mapping.model_copy(update=kept)
            plan = make_plan(table, matcher, decided, header)
            yield Location(part, table, plan, decided, memory, table.questions + plan.questions)
    except UnsettledError as error:
        yield Location(part, table, mapping=mapping, questions=error.questions)


def _with_remembered_encoding(
    location: Location, matcher: Matcher, remembered: dict[str, Mapping]
) -> Location:
    """Headers only have their signature once decoded, so each remembered code page is tried."""
    if not (location.table and location.table.questions):
        return location
    code_pages = {each.encoding for each in remembered.values()} - {None, "utf-8", "utf-16"}
    for encoding in sorted(map(str, code_pages)):
        mapping = Mapping.model_validate({"encoding": encoding})
        for attempt in _attempts(location.part, matcher, mapping, remembered):
            if attempt.memory and attempt.memory.encoding == encoding:
                return attempt
    return location
