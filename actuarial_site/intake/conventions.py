"""Settles each column's decimal mark, date order and percent scale.

In order: the mapping, the column's own cells, the other columns, a remembered mapping, and the
habits that the separator and the headers betray. What is still open becomes a question.
"""

import re
from dataclasses import dataclass, field
from typing import Any

from actuarial_site.core.kinds import ColumnType
from actuarial_site.core.messages import Message, _

from .headers import look_french
from .mapping import ColumnFormat, Mapping
from .outcome import Question
from .plan import Field
from .questions import excerpt
from .values.evidence import Clue, Evidence, Witness
from .values.numbers import DECIMAL_CLUES, GROUP_CLUES, UNSURE_CLUES

LARGEST_UNBOUNDED_RATE = 10
_ORDER_CLUES = {"day_first": Clue.DAY_FIRST, "month_first": Clue.MONTH_FIRST}
_OPPOSITE = {".": ",", ",": "."}
_NO_FORMAT = ColumnFormat()
_PERCENT_HEADER = re.compile(r"%|(?<![a-z])(pct|percent|pour ?cent)", re.IGNORECASE)

MIXED_DECIMALS = _(
    'Column "{header}" writes numbers in two ways: {value} on row {line}, and {other} on row '
    "{other_line}. Mend the file, or choose the decimal mark."
)
UNSURE_DECIMAL = _(
    'Row {line}, column "{header}": {value} could have three decimals or a thousands separator. '
    "Choose the decimal mark."
)
ASSUMED_DECIMAL = _(
    'Row {line}, column "{header}": {value} was read with three decimals, as the rest of the file '
    "suggests. If it has a thousands separator, choose the other decimal mark."
)
ASSUMED_GROUPS = _(
    'Row {line}, column "{header}": {value} was read with a thousands separator, as the rest of '
    "the file suggests. If it has three decimals, choose the other decimal mark."
)
MIXED_ORDERS = _(
    'Column "{header}" has dates with the day first ({value} on row {line}) and with the month '
    "first ({other} on row {other_line}). Mend the file, or choose the date order."
)
UNSURE_ORDER = _(
    'Row {line}, column "{header}": the date {value} could have the day or the month first. '
    "Choose the date order."
)
ASSUMED_ORDER = _(
    'No date in column "{header}" shows whether the day comes first. Dates such as {value} on row '
    "{line} were read day first, as in French."
)
FOUND_MONTH_FIRST = _(
    'The file looks French, but dates such as {value} on row {line}, column "{header}", were read '
    "month first, as other dates in it can only be. Check that those are not typing slips."
)
LOOKS_LIKE_PERCENT = _(
    'Column "{header}" reaches {largest} without a % sign. Say whether it holds percentages, or '
    "write the rates as decimals (0.025) or with their sign (2.5%)."
)
LOOKS_LIKE_DECIMALS = _(
    'Column "{header}" is said to be in percent, but its values stop at {largest} and may already '
    "be decimals. Say whether it holds percentages."
)
SOME_PERCENT_SIGNS = _(
    'Column "{header}" has values with a % sign, such as {value} on row {line}, and others '
    "without. Say whether those are percentages too."
)


@dataclass
class Ruling:
    """A column's format. While it has questions, the format is a guess to read on with."""

    decimal: Any = None
    date_order: Any = None
    percent: bool | None = None
    questions: list[Question] = field(default_factory=list)
    notes: list[Message] = field(default_factory=list)
    warnings: list[Message] = field(default_factory=list)
    open: set[str] = field(default_factory=set)

    @property
    def format(self) -> ColumnFormat:
        return ColumnFormat(decimal=self.decimal, date_order=self.date_order, percent=self.percent)

    @property
    def settled(self) -> ColumnFormat:
        return self.format.model_copy(update=dict.fromkeys(self.open))


class Conventions:
    def __init__(
        self, fields: list[Field], separator: str | None, mapping: Mapping, memory: Mapping | None
    ) -> None:
        self.fields = fields
        self.separator = separator
        self.mapping = mapping
        self.memory = memory or Mapping()
        self.french = separator == ";" or look_french(each.header for each in fields)

    def settle(self, evidence: dict[str, Evidence]) -> dict[str, Ruling]:
        """`evidence` leaves out the other columns that turned out to be text."""
        clues = {clue for each in evidence.values() for clue in each.clues}
        marks = [mark for mark, clue in DECIMAL_CLUES.items() if clue in clues]
        orders = [order for order, clue in _ORDER_CLUES.items() if clue in clues]
        rulings = {each.name: Ruling() for each in self.fields}
        for each in self.fields:
            if each.name not in evidence:
                continue
            case = _Case(each, evidence[each.name], rulings[each.name])
            match each.column.type:
                case ColumnType.DATE | ColumnType.PERIOD:
                    self._date_order(case, orders, french=self.french or marks == [","])
                case ColumnType.INTEGER | ColumnType.NUMBER | ColumnType.AMOUNT:
                    self._decimal(case, marks)
                case ColumnType.RATE:
                    self._decimal(case, marks)
                    self._percent(case)
        return rulings

    def _decimal(self, case: "_Case", file_marks: list[str]) -> None:
        clues, ruling, name = case.evidence.clues, case.ruling, case.field.name
        shown = [mark for mark, clue in DECIMAL_CLUES.items() if clue in clues]
        unsure = [mark for mark, clue in UNSURE_CLUES.items() if clue in clues]
        # A file-wide choice must not turn an other column's plain numbers into rejected rows.
        file_wide = None if case.field.other and shown else self.mapping.decimal
        ruling.decimal = _own(self.mapping, name).decimal or file_wide
        if ruling.decimal or not (shown or unsure):
            return
        ruling.decimal = mark = (shown or unsure)[0]
        other = _OPPOSITE[mark]
        remembered = _own(self.memory, name).decimal or self.memory.decimal
        first = clues[(DECIMAL_CLUES if shown else UNSURE_CLUES)[mark]]
        if len(shown) == 2:
            case.ask(
                "decimal", "mixed_decimals", MIXED_DECIMALS, first, clues[DECIMAL_CLUES[other]]
            )
        elif other in unsure and GROUP_CLUES[other] not in clues:
            # 1,5 beside 1.234: one convention with thousands, or two conventions.
            second = clues[UNSURE_CLUES[other]]
            if shown and remembered == mark:
                ruling.warnings.append(case.message("assumed_thousands", ASSUMED_GROUPS, second))
            else:
                case.ask("decimal", "mixed_decimals", MIXED_DECIMALS, first, second)
        elif not (shown or Clue.SPACE_GROUPS in clues or _stays_small(case.field)):
            self._three_digits(case, mark, file_marks, remembered)

    def _three_digits(
        self, case: "_Case", mark: str, file_marks: list[str], remembered: str | None
    ) -> None:
        """Every number with a mark has exactly three digits after it."""
        ruling, witness = case.ruling, case.evidence.clues[UNSURE_CLUES[mark]]
        usual = (self.separator, mark) in ((",", "."), (";", ","))
        # Money seldom has three decimals, and English Excel writes its thousands with a comma.
        may_be_thousands = mark == "," and case.field.column.type == ColumnType.AMOUNT
        if file_marks == [mark] or (len(file_marks) == 1 and not usual):
            ruling.decimal = file_marks[0]
        elif remembered and self.memory.separator in (None, self.separator):
            ruling.decimal = remembered
        elif may_be_thousands and self.separator == "," and not (file_marks or self.french):
            ruling.decimal = "."
        elif file_marks or may_be_thousands or not usual:
            case.ask("decimal", "unsure_decimal", UNSURE_DECIMAL, witness)
            return
        if ruling.decimal != mark:
            ruling.warnings.append(case.message("assumed_thousands", ASSUMED_GROUPS, witness))
            return
        remarks = ruling.warnings if may_be_thousands and not file_marks else ruling.notes
        remarks.append(case.message("assumed_decimals", ASSUMED_DECIMAL, witness))

    def _date_order(self, case: "_Case", file_orders: list[str], *, french: bool) -> None:
        clues, ruling, name = case.evidence.clues, case.ruling, case.field.name
        shown = [order for order, clue in _ORDER_CLUES.items() if clue in clues]
        ruling.date_order = _own(self.mapping, name).date_order or self.mapping.date_order
        if ruling.date_order or not (shown or Clue.ORDER_UNSURE in clues):
            return
        remembered = _own(self.memory, name).date_order or self.memory.date_order
        ruling.date_order = "day_first"
        if len(shown) == 2:
            both = clues[Clue.DAY_FIRST], clues[Clue.MONTH_FIRST]
            case.ask("date_order", "mixed_date_orders", MIXED_ORDERS, *both)
        elif known := shown or (file_orders if len(file_orders) == 1 else remembered):
            ruling.date_order = known if isinstance(known, str) else known[0]
            if french and ruling.date_order == "month_first" and Clue.ORDER_UNSURE in clues:
                witness = clues[Clue.ORDER_UNSURE]
                ruling.warnings.append(case.message("month_first", FOUND_MONTH_FIRST, witness))
        elif not file_orders and self._day_first_is_usual(case, french=french):
            witness = clues[Clue.ORDER_UNSURE]
            ruling.warnings.append(case.message("assumed_day_first", ASSUMED_ORDER, witness))
        else:
            case.ask("date_order", "unsure_date_order", UNSURE_ORDER, clues[Clue.ORDER_UNSURE])

    def _day_first_is_usual(self, case: "_Case", *, french: bool) -> bool:
        clues = case.evidence.clues
        # Under French headers, 02/01, 03/01 and 04/01 may still be the firsts of three months,
        # from a tool set to American dates. Such a tool would not write semicolons.
        settled = Clue.NOT_FIRST_OF_MONTH in clues or self.separator == ";"
        return Clue.SLASHED not in clues or (french and settled)

    def _percent(self, case: "_Case") -> None:
        ruling, evidence, column = case.ruling, case.evidence, case.field.column
        ruling.percent = _own(self.mapping, column.name).percent
        if ruling.percent is not None:
            return
        largest = float(evidence.largest_bare)
        ceiling = LARGEST_UNBOUNDED_RATE if column.maximum is None else column.maximum
        # A yield of 0.3 is within its bounds, yet far likelier to be 0.3% than 30%.
        plausible = largest <= (ceiling / 2 if ceiling < 1 else ceiling) and (
            column.minimum is None or column.minimum >= 0 or evidence.lowest_bare >= column.minimum
        )
        announced = bool(_PERCENT_HEADER.search(f"{case.field.header} {case.field.unit}"))
        remembered = _own(self.memory, column.name).percent
        ruling.percent = announced
        if not largest or (announced and not plausible):
            return
        signed = evidence.clues.get(Clue.PERCENT_SIGN)
        if remembered is not None and (announced or signed or not plausible):
            ruling.percent = remembered
        elif signed:
            case.ask("percent", "some_percent_signs", SOME_PERCENT_SIGNS, signed)
        elif announced or (remembered and largest > ceiling / 5):
            case.ask("percent", "unsure_percent", LOOKS_LIKE_DECIMALS, largest=f"{largest:g}")
        elif not plausible:
            case.ask("percent", "unsure_percent", LOOKS_LIKE_PERCENT, largest=f"{largest:g}")


@dataclass
class _Case:
    field: Field
    evidence: Evidence
    ruling: Ruling

    def message(self, code: str, template: str, *witnesses: Witness, **more: str) -> Message:
        arguments: dict[str, str | int] = {"header": excerpt(self.field.header), **more}
        for (line, value), witness in zip(
            (("line", "value"), ("other_line", "other")), witnesses, strict=False
        ):
            arguments |= {line: witness.line, value: excerpt(witness.text)}
        return Message(code, template, **arguments)

    def ask(self, aspect: str, code: str, template: str, *witnesses: Witness, **more: str) -> None:
        message = self.message(code, template, *witnesses, **more)
        self.ruling.questions.append(
            Question(message=message, setting=f"formats.{self.field.name}.{aspect}")
        )
        self.ruling.open.add(aspect)


def _own(mapping: Mapping, name: str) -> ColumnFormat:
    return mapping.formats.get(name, _NO_FORMAT)


def _stays_small(field: Field) -> bool:
    """A column that cannot reach a thousand has no thousands separator."""
    column = field.column
    return column.type == ColumnType.RATE or (column.maximum is not None and column.maximum < 1000)
