"""The cleaning rules, and the record of the rows that each one met."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Annotated, Literal

import pandas as pd
from pydantic import Field

from actuarial_site.core.messages import Message, _, phrase
from actuarial_site.core.params import Ask, Params
from actuarial_site.core.results import Table, TableColumn, Unit

MAX_LISTED = 2_000

RULES = {
    "cover_before_birth": _("Cover that starts before birth"),
    "end_before_start": _("Cover that ends before it starts"),
    "sex_changes": _("Sex that changes"),
    "birth_changes": _("Date of birth that changes"),
    "overlapping_cover": _("Periods of cover that overlap"),
    "outside_period": _("Claims outside the period studied"),
    "incomplete_last_year": _("Claims of an incomplete last year"),
    "empty_amounts": _("Empty or zero amounts"),
    "negative_amounts": _("Negative amounts"),
    "paid_above_cost": _("Paid above cost"),
    "cost_below_floor": _("Cost below the floor"),
    "unknown_insured": _("Claims of persons with no cover at all"),
    "claims_without_cover": _("Claims dated outside the person's cover"),
    "act_without_category": _("Claims with no category"),
}
ACTIONS = {
    "drop": _("Left out"),
    "keep": _("Kept as they are"),
    "start_at_birth": _("Cover starts at birth"),
    "swap": _("The two dates are swapped"),
    "latest": _("The latest row prevails"),
    "net": _("Set against the person's claims in that category"),
    "limit": _("Paid is limited to the cost"),
    "nearest": _("Counted in the nearest period of cover"),
    "apart": _("Priced in a category of their own"),
}
FILES = {"insured": _("Insured persons"), "claims": _("Claims")}


def _rule(name: str, explanation: str = "") -> Ask:
    return Ask(RULES[name], help=explanation, choices=ACTIONS)


class Cleaning(Params):
    first_year: Annotated[
        int | None,
        Ask(_("First year studied"), help=_("By default, when the claims start."), unit=Unit.INDEX),
        Field(ge=1900, le=2200),
    ] = None
    last_year: Annotated[
        int | None,
        Ask(_("Last year studied"), help=_("By default, when the claims end."), unit=Unit.INDEX),
        Field(ge=1900, le=2200),
    ] = None
    incomplete_last_year: Annotated[
        Literal["drop", "keep"],
        _rule("incomplete_last_year", _("If it is kept, exposure stops where the claims do.")),
    ] = "drop"
    cover_before_birth: Annotated[
        Literal["start_at_birth", "drop", "keep"], _rule("cover_before_birth")
    ] = "start_at_birth"
    end_before_start: Annotated[Literal["drop", "swap"], _rule("end_before_start")] = "drop"
    sex_changes: Annotated[Literal["latest", "drop", "keep"], _rule("sex_changes")] = "latest"
    empty_amounts: Annotated[Literal["drop", "keep"], _rule("empty_amounts")] = "drop"
    negative_amounts: Annotated[
        Literal["net", "drop", "keep"],
        _rule("negative_amounts", _("Leaving reversals out overstates the cost.")),
    ] = "net"
    paid_above_cost: Annotated[
        Literal["keep", "limit", "drop"],
        _rule("paid_above_cost", _("A lump sum may rightly exceed the cost.")),
    ] = "keep"
    cost_floor: Annotated[
        float,
        Ask(_("Cost floor"), help=_("Claims that cost less are left out."), unit=Unit.PRICE),
        Field(ge=0),
    ] = 0
    claims_without_cover: Annotated[Literal["drop", "nearest"], _rule("claims_without_cover")] = (
        "drop"
    )
    count: Annotated[
        Literal["rows", "units"],
        Ask(
            _("What counts as one claim"),
            choices={"rows": _("A row of the file"), "units": _("An act, from the column of acts")},
        ),
    ] = "rows"


CleaningChoice = Annotated[
    Cleaning,
    Ask(_("Cleaning"), help=_("For the files of insured persons and claims."), advanced=True),
]


@dataclass(frozen=True, eq=False)
class Finding:
    rule: str
    action: str
    file: str
    ids: pd.Series
    """The `insured_id` of each row that the rule met, by line."""
    removed: float = 0
    """What it took out of the total paid."""


def cleaning_warnings(findings: Sequence[Finding]) -> Iterator[Message]:
    plain = _('{rule}: {count:,} row(s) of "{file}", the first being row {line}. {action}.')
    costly = _(
        '{rule}: {count:,} row(s) of "{file}", the first being row {line}. {action}, which '
        "changes the total paid by {change:+,.0f}."
    )
    for each in findings:
        if len(each.ids):
            yield Message(
                each.rule,
                costly if abs(each.removed) >= 0.5 else plain,
                rule=phrase(RULES[each.rule]),
                count=len(each.ids),
                file=phrase(FILES[each.file]),
                line=each.ids.index.min(),
                action=phrase(ACTIONS[each.action]),
                change=-each.removed,
            )


def cleaning_tables(findings: Sequence[Finding]) -> dict[str, Table]:
    rule = TableColumn("rule", _("Rule"), Unit.TEXT, levels=RULES)
    file = TableColumn("file", _("File"), Unit.TEXT, levels=FILES)
    action = TableColumn("action", _("Treatment"), Unit.TEXT, levels=ACTIONS)
    counts = pd.DataFrame(
        [(each.rule, each.file, len(each.ids), each.action, each.removed) for each in findings],
        columns=["rule", "file", "rows", "action", "removed"],
    )
    listed = pd.DataFrame(
        [
            (each.rule, each.file, line, insured, each.action)
            for each in findings
            for line, insured in each.ids.sort_index().head(MAX_LISTED).items()
        ],
        columns=["rule", "file", "line", "insured_id", "action"],
    )
    rows = TableColumn("rows", _("Rows"), Unit.COUNT)
    removed = TableColumn("removed", _("Paid taken out"), summed=True)
    line = TableColumn("line", _("Row in the file"), Unit.INDEX)
    insured = TableColumn("insured_id", _("Insured"), Unit.TEXT)
    tables = {"cleaning": Table(_("Cleaning rules"), (rule, file, rows, action, removed), counts)}
    if len(listed):
        columns = (rule, file, line, insured, action)
        tables["cleaned_rows"] = Table(_("Rows met by a rule"), columns, listed, row_level=True)
    return tables
