"""In words: what the actuary chose, and which methods could not be applied."""

from collections.abc import Iterator

from actuarial_site.core.messages import Message, Text, _, phrase
from actuarial_site.core.results import Table, TableColumn, Unit

from ..catalogue import name_of
from ..closing import Closing
from ..judgements import AVERAGES, TAIL_CURVES
from ..params import ReservesParams
from .stacking import METHOD, segment_column, stacked


def _choices(params: ReservesParams) -> Iterator[tuple[str, Message, str]]:
    """The segment, description and comment of each."""
    for exclusion in params.exclusions:
        template = _("The link ratio of {origin} from development {development} is excluded")
        described = phrase(template, origin=exclusion.origin, development=exclusion.development)
        yield exclusion.segment, described, exclusion.comment
    averaging = params.link_ratios
    if averaging.diagonals:
        template = _("Only the last {count} diagonal(s) are used")
        yield "", phrase(template, count=averaging.diagonals), averaging.comment
    if averaging.average != "volume":
        average = phrase(AVERAGES[averaging.average])
        yield "", phrase(_("Average: {average}"), average=average), averaging.comment
    for override in params.overrides:
        template = _("The factor from development {development} is set to {factor:g}")
        described = phrase(template, development=override.development, factor=override.factor)
        yield override.segment, described, override.comment
    if tail := params.tail:
        template = _("Tail over {years} year(s): {curve}")
        curve = tail.factor or phrase(TAIL_CURVES[tail.curve])
        yield "", phrase(template, years=tail.years, curve=curve), tail.comment
    for each in params.selections:
        template = _("Origin {origin} takes {method} for {weight:.0%}")
        described = phrase(
            template, origin=each.origin, method=name_of(each.method), weight=each.weight
        )
        yield each.segment, described, each.comment
    if margin := params.margin:
        template = _("Management margin of {rate:.1%} plus {amount:,.0f}")
        yield "", phrase(template, rate=margin.rate, amount=margin.amount), margin.comment


def judgements(params: ReservesParams) -> Table:
    rows = list(_choices(params))
    levels = {str(described): described for _segment, described, _comment in rows}
    columns = [
        TableColumn("applies_to", _("Segment"), Unit.TEXT, levels={"all": _("All")}),
        TableColumn("choice", _("Choice"), Unit.TEXT, levels=levels),
        TableColumn("comment", _("Reason"), Unit.TEXT),
    ]
    parts = [
        {"applies_to": segment or "all", "choice": str(described), "comment": comment}
        for segment, described, comment in rows
    ]
    return stacked(_("Judgements"), columns, parts)


def left_out(closing: Closing) -> Table:
    rows: list[tuple[str, str | None, Message]] = [
        (segment, None, reason) for segment, reason in closing.portfolio.unreadable.items()
    ]
    for each in closing.projections:
        rows += [(each.segment.name, method, reason) for method, reason in each.left_out.items()]
    levels: dict[str, Text] = {str(reason): reason for _segment, _method, reason in rows}
    columns = [
        segment_column(closing),
        METHOD,
        TableColumn("reason", _("Reason"), Unit.TEXT, levels=levels),
    ]
    parts = [
        {"segment": segment, "method": method, "reason": str(reason)}
        for segment, method, reason in rows
    ]
    return stacked(_("Methods left out"), columns, parts)
