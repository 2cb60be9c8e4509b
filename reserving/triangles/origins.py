"""Interpret the origin axis."""

import re
from collections.abc import Mapping
from dataclasses import dataclass

from actuarial_site.core.errors import InputError
from actuarial_site.core.messages import _

from .periods import (
    CENTURY_PIVOT,
    Period,
    full_year,
    grain_of,
    period_name,
    plain,
    read_periods,
    spacing,
)

_POOLED = r"\b(prior|ant|anterieure?s?|avant|before|earlier|older)\b|^[<≤]"
_RANK = r"(?:(?:origine?|annee|year|periode?|ay)[-_. ]*)?(?P<rank>-?\d{1,3})"
RELATIVE = r"n(?: ?(?P<sign>[-+]) ?(?P<rank>\d{1,3}))?"


@dataclass(frozen=True)
class Origins:
    position: Mapping[str, int]
    """Each label's first month, or its rank when the origins are not dated."""
    name: Mapping[str, str]
    grain: int | None
    """Months in an origin period. None when the origins are only ranked: 1, 2, 3 or N-1, N."""


def is_pooled(label: str) -> bool:
    """Whether the label, such as "2004 et antérieurs", stands for all of the older origins."""
    return re.search(_POOLED, plain(label)) is not None


def signed_rank(match: re.Match[str]) -> int:
    return int(match["rank"] or 0) * (-1 if match.groupdict().get("sign") == "-" else 1)


def read_origins(lines: Mapping[str, int]) -> Origins:
    """`lines` gives the first line of each label in the file."""
    periods = read_periods(lines)
    dated = {label: period for label, period in periods.items() if period}
    if len(dated) == len(lines):
        return _dated(dated, lines)
    styles = [
        {
            label: signed_rank(match)
            for label in lines
            if (match := re.fullmatch(pattern, plain(label)))
        }
        for pattern in (_RANK, RELATIVE)
    ]
    for ranks in styles:
        if len(ranks) == len(lines):
            return Origins(_across_centuries(ranks), {label: label for label in lines}, None)
    understood = max([set(dated), *map(set, styles)], key=len)
    label = next(label for label in lines if label not in understood)
    raise InputError(
        "unreadable_origin",
        _(
            'Row {line}: the origin "{label}" cannot be read, or is not written like the others. '
            'Write all origins in one way, such as 2020, 2020Q1, 2020-03 or 1, 2, 3, with "prior" '
            "for a row that pools the older ones."
        ),
        line=lines[label],
        label=label,
    )


def _across_centuries(ranks: dict[str, int]) -> dict[str, int]:
    """98, 99, 00, 01 are years in that order."""
    values = set(ranks.values())
    wraps = {0, 99} <= values <= set(range(100)) and CENTURY_PIVOT - 1 not in values
    return {label: full_year(rank) for label, rank in ranks.items()} if wraps else ranks


def common_length(periods: Mapping[str, Period], lines: Mapping[str, int]) -> int | None:
    """The length that the labels state, which must be the same for all."""
    (first, period), *others = periods.items()
    for label, other in others:
        if other.length != period.length:
            raise InputError(
                "mixed_periods",
                _(
                    'Row {line}: "{label}" is not the same sort of period as "{other}". '
                    "Use only years, halves, quarters or months along one axis."
                ),
                line=lines[label],
                label=label,
                other=first,
            )
    return period.length


def refuse_days(periods: Mapping[str, Period], lines: Mapping[str, int]) -> None:
    seen: dict[int, str] = {}
    for label, period in periods.items():
        other = seen.setdefault(period.month, label)
        if periods[other].day != period.day:
            raise InputError(
                "dates_within_month",
                _(
                    'Row {line}: "{label}" and "{other}" fall in the same month. A triangle takes '
                    "one label for each period: group the dates by month, quarter or year."
                ),
                line=lines[label],
                label=label,
                other=other,
            )


def _dated(periods: dict[str, Period], lines: Mapping[str, int]) -> Origins:
    length = common_length(periods, lines)
    refuse_days(periods, lines)
    grain = length or grain_of(spacing(period.month for period in periods.values()))
    # 31 March, or "March" among quarters, names a period by its end.
    by_end = length is None and all(
        (period.day or 0) >= 28 or (period.month + 1) % grain == 0 for period in periods.values()
    )
    starts = {
        label: period.month - (grain - 1 if by_end else 0) for label, period in periods.items()
    }
    names = {
        label: period_name(starts[label], grain) if period.day else label
        for label, period in periods.items()
    }
    return Origins(starts, names, grain)
