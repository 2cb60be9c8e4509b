"""Read labels of calendar periods. Time is counted in months from January of the year 0."""

import math
import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date

YEAR, HALF, QUARTER, MONTH = 12, 6, 3, 1
GRAINS = (YEAR, HALF, QUARTER, MONTH)
CENTURY_PIVOT = 70

_YEAR = r"(?P<year>(?:19|20|21)\d\d)"
_SHORT_YEAR = r"(?P<year>(?:19|20|21)?\d\d)"
_GAP = r"[-_/.,' ]*"
_PART = r"(?:(?P<quarter>trimestre|trim|quarter|qtr|q|t)|(?P<half>semestre|sem|half|s|h))"
_NUMBER = r"0?(?P<number>\d)"
ORDINAL = r"(?:ere?|re|i?eme|nde?|e|st|rd|th)?"
_MONTH_NAMES = (
    "jan|janv|janvier|january",
    "feb|fev|fevr|fevrier|february",
    "mar|mars|march",
    "apr|avr|avril|april",
    "mai|may",
    "jun|juin|june",
    "jul|juil|juill|juillet|july",
    "aug|aou|aout|august",
    "sep|sept|septembre|september",
    "oct|octobre|october",
    "nov|novembre|november",
    "dec|decembre|december",
)
_MONTHS = {name: i for i, names in enumerate(_MONTH_NAMES) for name in names.split("|")}

_WHOLE_YEAR = rf"(?:(?:[acfu]y|annee|exercice|ex|year|survenance){_GAP})?{_YEAR}"
_SPLIT_YEAR = rf"{_YEAR} ?[-/] ?(?P<next>\d\d|\d{{4}})"
_DATE = rf"{_YEAR}(-?)(?P<month>\d\d)\2(?P<day>\d\d)(?:[t ]\d\d:[\d:.]+)?"
_PARTS = (
    rf"{_SHORT_YEAR}{_GAP}{_PART}{_GAP}{_NUMBER}",
    rf"{_PART} ?{_NUMBER}{_GAP}{_SHORT_YEAR}",
    rf"{_NUMBER}{ORDINAL} ?{_PART}{_GAP}{_SHORT_YEAR}",
)
_NAMED_MONTHS = (rf"(?P<name>[a-z]+){_GAP}{_SHORT_YEAR}", rf"{_YEAR}{_GAP}(?P<name>[a-z]+)")
# A spreadsheet turns 2020.10 into 2020.1, so one digit after a dot is at most a quarter.
_NUMBERED = (
    rf"{_YEAR}[-_/ ]?m?(?P<number>\d\d?)",
    rf"{_YEAR}\.(?P<number>\d\d|[1-4])",
    rf"(?P<number>\d\d?)[-_/. ]{_YEAR}",
)


@dataclass(frozen=True)
class Period:
    month: int
    """Its first month, or the month of a date."""
    length: int | None = None
    """In months. A month or a date does not say: it may stand for a quarter or a year."""
    day: int | None = None


def plain(label: str) -> str:
    """Lower case, without accents, with single spaces and one sort of dash."""
    letters = unicodedata.normalize("NFKD", label).casefold()
    bare = "".join(letter for letter in letters if not unicodedata.combining(letter))
    return " ".join(re.sub("[‐‑–—−]", "-", bare).split())


def full_year(year: int) -> int:
    if year >= 100:
        return year
    return year + (1900 if year >= CENTURY_PIVOT else 2000)


def read_periods(labels: Iterable[str]) -> dict[str, Period | None]:
    """The period of each label, or None. The whole column decides what "2011-02" is."""
    texts = {label: plain(label) for label in labels}
    return (
        _split_years(texts)
        or _numbered_parts(texts)
        or {label: _period(text) for label, text in texts.items()}
    )


def spacing(months: Iterable[int]) -> int:
    """The longest step that joins all of the values; 0 for a single one."""
    first, *others = months
    return math.gcd(*(month - first for month in others))


def grain_of(step: int) -> int:
    """The longest of a year, a half, a quarter and a month that divides a number of months."""
    return next(grain for grain in GRAINS if step % grain == 0)


def period_name(start: int, length: int) -> str:
    """Such as 2020, 2020H1, 2020Q1 or 2020-03. A period off the calendar shows both its ends."""
    year, month = divmod(start, 12)
    if length == MONTH:
        return f"{year}-{month + 1:02}"
    if month % length:
        return f"{period_name(start, MONTH)}/{period_name(start + length - 1, MONTH)}"
    if length == YEAR:
        return str(year)
    return f"{year}{'H' if length == HALF else 'Q'}{month // length + 1}"


def _match(patterns: Iterable[str], text: str) -> re.Match[str] | None:
    return next(filter(None, (re.fullmatch(pattern, text) for pattern in patterns)), None)


def _january(match: re.Match[str]) -> int:
    return 12 * full_year(int(match["year"]))


def _split_years(texts: dict[str, str]) -> dict[str, Period | None]:
    """Years such as 2019/20, if every label is one."""
    periods: dict[str, Period | None] = {}
    for label, text in texts.items():
        match = re.fullmatch(_SPLIT_YEAR, text)
        if not match or not str(int(match["year"]) + 1).endswith(match["next"]):
            return {}
        periods[label] = Period(_january(match), YEAR)
    return periods


def _numbered_parts(texts: dict[str, str]) -> dict[str, Period | None]:
    """202003, 202004, 202101 are quarters: the numbers start again after 4, or after 2."""
    matches = {label: match for label, text in texts.items() if (match := _match(_NUMBERED, text))}
    numbers = {int(match["number"]) for match in matches.values()}
    years = {match["year"] for match in matches.values()}
    if len(matches) < len(texts) or len(years) < 2 or min(numbers) != 1:
        return {}
    if max(numbers) not in (2, 4):
        return {}
    length = 12 // max(numbers)
    return {
        label: Period(_january(match) + (int(match["number"]) - 1) * length, length)
        for label, match in matches.items()
    }


def _period(text: str) -> Period | None:
    if match := re.fullmatch(_WHOLE_YEAR, text):
        return Period(_january(match), YEAR)
    if match := re.fullmatch(_DATE, text):
        try:
            day = date(int(match["year"]), int(match["month"]), int(match["day"]))
        except ValueError:
            return None
        return Period(_january(match) + day.month - 1, day=day.day)
    if match := _match(_PARTS, text):
        length = QUARTER if match["quarter"] else HALF
        offset = (int(match["number"]) - 1) * length
        return Period(_january(match) + offset, length) if 0 <= offset < 12 else None
    if (match := _match(_NAMED_MONTHS, text)) and match["name"] in _MONTHS:
        return Period(_january(match) + _MONTHS[match["name"]])
    if (match := _match(_NUMBERED, text)) and 1 <= int(match["number"]) <= 12:
        return Period(_january(match) + int(match["number"]) - 1)
    return None
