"""Recognises a grid with periods in its header, and the columns down its side."""

import re
from collections import Counter
from itertools import pairwise

from actuarial_site.core.kinds import Wide
from actuarial_site.core.messages import Message, _

from .cells import clean
from .headers import Matcher
from .plan import Plan
from .questions import listing
from .sources.table import Row
from .totals import TOTAL_LABEL
from .values.periods import NOT_A_PERIOD, is_prior, looks_like_period, whole_number


def across_positions(written: dict[int, str]) -> list[int]:
    """Headers that are periods or, failing that, a numbered family such as paid_1, paid_2."""
    periods = [position for position, header in written.items() if looks_like_period(header)]
    if len(periods) > 1:
        return periods
    stems = {
        position: re.sub(r"\d+", "0", header)
        for position, header in written.items()
        if re.search(r"\d", header)
    }
    for stem, count in Counter(stems.values()).most_common(1):
        if count >= 3:
            return [position for position in stems if stems[position] == stem]
    return periods


def with_odd_ones(across: list[int], written: dict[int, str]) -> list[int]:
    """A column amid the periods, or under an error, is one of them: it must not just vanish."""
    inside = range(min(across, default=0), max(across, default=0))
    return [
        position
        for position, header in written.items()
        if position in across
        or (position in inside and not TOTAL_LABEL.search(header))
        or NOT_A_PERIOD.match(header)
    ]


def is_grid_header(row: Row, below: list[Row]) -> bool:
    written = {position: clean(cell) for position, cell in enumerate(row.cells)}
    across = across_positions(written)
    if len(across) < 2 or not below or 2 * len(across) < _most_filled(below) - 2:
        return False
    # Under a title such as "Triangle;2024;2025", the next row is the header.
    wider = len(across_positions(dict(enumerate(map(clean, below[0].cells))))) > len(across)
    if wider and is_grid_header(below[0], below[1:]):
        return False
    side = [position for position in written if position not in across]
    has_labels = any(
        position < len(each.cells) and each.cells[position].strip()
        for each in below[:5]
        for position in side
    )
    labels = [written[position] for position in across]
    return has_labels and not any(map(is_prior, written.values())) and _are_regular(labels)


def _most_filled(rows: list[Row]) -> int:
    return max(sum(bool(cell.strip()) for cell in row.cells) for row in rows[:5])


def _are_regular(labels: list[str]) -> bool:
    """Tells 12, 24, 36 from a row of amounts."""
    if not all(re.fullmatch(r"[-\d .,]+", label) for label in labels):
        return True
    numbers = [int(whole) for label in labels if (whole := whole_number(label))]
    if len(numbers) < len(labels):
        return all(
            re.search(r"\d[-.]\d+[-.]\d|^\d{4}[-.]\d\d?$|^\d+-\d+$", each) for each in labels
        )
    steps = [later - earlier for earlier, later in pairwise(numbers)]
    largest_step = 366 if min(numbers) > 20_000 else 60
    one_way = min(steps) >= 0 or max(steps) <= 0
    if max(numbers) <= 2200 and len(set(numbers)) > max(numbers) - min(numbers):
        return True
    return one_way and any(steps) and max(map(abs, steps)) <= largest_step


def side_columns(plan: Plan, wide: Wide, matcher: Matcher, found: dict[str, list[int]]) -> None:
    """Add to `found` the side columns that their headers do not name."""
    found.pop(wide.value, None)
    # A corner such as "Development" usually names the header row, not the column below it.
    corner = found.pop(wide.across, [])
    taken = {position for positions in found.values() for position in positions}
    free = [
        position
        for position, header in plan.written.items()
        if position not in {*taken, *plan.across} and not TOTAL_LABEL.search(header)
    ]
    if wide.row not in found:
        periods = [position for position in free if _holds_periods(plan.values_at(position))]
        years = [position for position in periods if _holds_years(plan.values_at(position))]
        likely = years or periods
        if not likely:
            return
        headed_by_years = _holds_years([plan.written[position] for position in plan.across])
        transposed = likely == corner and headed_by_years and not years
        found[wide.across if transposed else wide.row] = likely
    _unnamed_segment(plan, wide, matcher, found, free)


def _unnamed_segment(
    plan: Plan, wide: Wide, matcher: Matcher, found: dict[str, list[int]], free: list[int]
) -> None:
    """When origins repeat, the one column of text beside them is what tells their rows apart."""
    side = (found.get(wide.row) or found[wide.across])[0]
    labels = plan.values_at(side)
    spare = [
        column.name
        for column in matcher.kind.columns
        if column.name not in {*found, wide.row, wide.across, wide.value}
    ]
    texts = [
        position
        for position in free
        if position != side and any(map(str.isalpha, "".join(plan.values_at(position)[:1])))
    ]
    if len(spare) == 1 and texts and len(set(labels)) < len(labels):
        found[spare[0]] = texts


def _holds_periods(values: list[str]) -> bool:
    periods = [
        text
        for text in map(clean, values)
        if is_prior(text) or (looks_like_period(text) and not re.search(r"\d \d{3}|,\d", text))
    ]
    return 2 * len(periods) >= len(values) > 0


def _holds_years(values: list[str]) -> bool:
    return 2 * sum(bool(re.search(r"(?<!\d)(19|20)\d\d(?!\d)", each)) for each in values) > len(
        values
    )


def remark_on_unused(plan: Plan, unused: list[int]) -> None:
    totals = [position for position in unused if TOTAL_LABEL.search(plan.written[position])]
    if totals:
        plan.notes.append(
            Message(
                "total_column",
                _("These total columns were left out: {headers}."),
                headers=listing(plan.headers[position] for position in totals),
            )
        )
    if others := [position for position in unused if position not in totals]:
        plan.warnings.append(
            Message(
                "not_periods",
                _("These columns are not headed by a period and were left out: {headers}."),
                headers=listing(plan.headers[position] for position in others),
            )
        )
