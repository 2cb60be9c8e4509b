"""Interpret the development axis: ages since the origin, or points of the calendar."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from itertools import pairwise
from statistics import multimode

from actuarial_site.core.errors import InputError
from actuarial_site.core.messages import _

from .origins import Origins, common_length, refuse_days
from .periods import (
    HALF,
    MONTH,
    ORDINAL,
    QUARTER,
    YEAR,
    Period,
    grain_of,
    plain,
    read_periods,
    spacing,
)

_UNIT_NAMES = {
    YEAR: "a|an|ans|annee|annees|y|yr|yrs|year|years|dy",
    HALF: "s|h|sem|semestre|semestres|half",
    QUARTER: "t|q|trim|trimestre|trimestres|qtr|quarter|quarters|dq",
    MONTH: "m|mo|mois|mth|mths|month|months|dm",
}
_UNITS = {name: unit for unit, names in _UNIT_NAMES.items() for name in names.split("|")}
_FILLER = (
    r"(?<![a-z])(?:developpement|development|deroulement|devt|dev|delai|lag|age|periode?|col|de|d|j|p)"
    r"(?![a-z])"
)
_AGE = (
    r"(?P<before>[a-z]*) ?(?P<sign>[-+]?) ?(?P<number>\d{1,3})"
    rf"{ORDINAL} ?(?P<after>[a-z]*)"
)


@dataclass(frozen=True)
class Numbers:
    """Development given as numbers, such as 1, 2, 3 or 12, 24, 36 or N, N+1."""

    number: Mapping[str, int]
    unit: int | None
    """The months that one unit lasts, if the labels say it."""
    from_zero: bool


@dataclass(frozen=True)
class Valuations:
    """Development given as calendar periods or dates."""

    end: Mapping[str, int]
    """The first month after each valuation."""
    grain: int


def read_developments(lines: Mapping[str, int], origins: Origins) -> Numbers | Valuations:
    """`lines` gives the first line of each label in the file."""
    dated = {label: period for label, period in read_periods(lines).items() if period}
    ages = {label: age for label in lines if (age := _age(plain(label)))}
    if len(ages) == len(lines):
        return _numbers(ages, lines)
    if len(dated) == len(lines):
        return _valuations(dated, lines, origins)
    understood = max(set(ages), set(dated), key=len)
    label = next(label for label in lines if label not in understood)
    raise InputError(
        "unreadable_development",
        _(
            'Row {line}: the development "{label}" cannot be read, or is not written like the '
            "others. Write all of them in one way: 0, 1, 2 or 12, 24, 36 or N, N+1, or as calendar "
            "periods or dates. Remove any column of totals or ultimates."
        ),
        line=lines[label],
        label=label,
    )


@dataclass(frozen=True)
class _Age:
    number: int
    unit: int | None
    offset: bool
    """Written as N+1, which counts from the origin period itself."""


def _age(text: str) -> _Age | None:
    if text == "n" or text in _UNITS:
        return _Age(0, _UNITS.get(text), offset=True)
    # The dash of "dev-1" is a separator, while that of "N-1" is a sign.
    text = re.sub(r"(?<=[a-z]{2})-", " ", text)
    bare = " ".join(re.sub(rf"{_FILLER}|(?<!\d)\.|[_()]", " ", text).split())
    match = re.fullmatch(_AGE, bare)
    if not match:
        return None
    word = match["before"] + match["after"]
    if (match["before"] and match["after"]) or word not in ("", "n", *_UNITS):
        return None
    return _Age(int(match["sign"] + match["number"]), _UNITS.get(word), match["sign"] == "+")


def _numbers(ages: dict[str, _Age], lines: Mapping[str, int]) -> Numbers:
    units = {age.unit for age in ages.values()} - {None}
    numbers = {label: age.number for label, age in ages.items()}
    unit = next(iter(units), None)
    if len(units) > 1:
        # "6 mois", "1 an", "18 mois"
        for label, age in ages.items():
            if age.unit is None or age.offset:
                raise InputError(
                    "mixed_developments",
                    _(
                        'Row {line}: the development "{label}" is among others in several units. '
                        "Write all of them in one unit."
                    ),
                    line=lines[label],
                    label=label,
                )
            numbers[label] *= age.unit
        unit = MONTH
    return Numbers(numbers, unit, 0 in numbers.values() or any(a.offset for a in ages.values()))


def _valuations(
    periods: dict[str, Period], lines: Mapping[str, int], origins: Origins
) -> Valuations:
    first = next(iter(periods))
    if origins.grain is None:
        raise InputError(
            "undated_origins",
            _(
                'Row {line}: the development "{label}" is a calendar period, but the origins are '
                "not. Write the origins in full, such as 2020, or the development as 0, 1, 2."
            ),
            line=lines[first],
            label=first,
        )
    length = common_length(periods, lines)
    refuse_days(periods, lines)
    months = sorted({period.month for period in periods.values()})
    grain = length or grain_of(spacing(months) or origins.grain)
    if length is None:
        _refuse_uneven(periods, lines, months, grain)
    if grain > origins.grain:
        raise InputError(
            "coarse_development",
            _(
                'Row {line}: the calendar period "{label}" is longer than an origin period, so '
                "origins are never seen at the same age. Group the origins into such periods."
            ),
            line=lines[first],
            label=first,
        )
    after = length or _months_covered(periods, grain, min(origins.position.values()))
    return Valuations({label: period.month + after for label, period in periods.items()}, grain)


def _months_covered(periods: dict[str, Period], grain: int, first_origin: int) -> int:
    """A date closes its month. But 1 January opens its year, or else closes the one before."""
    opening = grain > MONTH and all(
        period.day in (None, 1) and (period.month - first_origin) % grain == 0
        for period in periods.values()
    )
    if not opening:
        return 1
    return grain if any(period.month <= first_origin for period in periods.values()) else 0


def _refuse_uneven(
    periods: dict[str, Period], lines: Mapping[str, int], months: list[int], grain: int
) -> None:
    """One closing in June among year ends would otherwise pass for a half-yearly triangle."""
    gaps = {later: later - earlier for earlier, later in pairwise(months)}
    usual = max(multimode(gaps.values()), default=grain)
    if usual not in (YEAR, HALF, QUARTER) or usual == grain:
        return
    odd = next(month for month, gap in gaps.items() if gap % usual)
    label = next(label for label, period in periods.items() if period.month == odd)
    raise InputError(
        "uneven_valuations",
        _(
            'Row {line}: the valuation "{label}" is out of step with the others, which are '
            "{months} months apart. Remove it, or give every valuation at the shorter interval."
        ),
        line=lines[label],
        label=label,
        months=usual,
    )
