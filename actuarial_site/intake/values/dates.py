"""Dates in any spelling, one distinct value at a time."""

import datetime as dt
import re
import unicodedata
from typing import NamedTuple

from .evidence import Clue

EXCEL_EPOCH = dt.date(1899, 12, 30)
EARLIEST_YEAR = 1800
TIME_PATTERN = (
    r"(?i)(?:[ T:]|, | à )\d{1,2}[:h]\d{2}(?::\d{2}(?:[.,]\d+)?)? ?(?:[ap]m)?"
    r" ?(?:Z|UTC|[-+]\d{2}:?(?:\d{2})?)?\s*$"
)

_MONTH_NAMES = (
    "janvier january jan janv",
    "fevrier february fev fevr feb",
    "mars march mar",
    "avril april avr apr",
    "mai may",
    "juin june jun",
    "juillet july juil juill jul",
    "aout august aou aug",
    "septembre september sep sept",
    "octobre october oct",
    "novembre november nov",
    "decembre december dec",
)
MONTHS = {name: month for month, names in enumerate(_MONTH_NAMES, 1) for name in names.split()}

_TIME = re.compile(TIME_PATTERN)
_WEEKDAY = re.compile(
    r"^(?:(?:lun|mar|mercre|jeu|vendre|same)di|dimanche"
    r"|(?:mon|tues|wednes|thurs|fri|satur|sun)day),? "
)
_YEAR_LAST = re.compile(r"(\d{1,2})([-/. ])(\d{1,2})\2(\d{4}|\d{2})")
_YEAR_FIRST = re.compile(r"(\d{4})([-/. ])(\d{1,2})\2(\d{1,2})")
_DAY_THEN_NAME = re.compile(r"(\d{1,2})(?:er|st|nd|rd|th)?[-/. ]*([a-z]+)[-/., ]*(\d{4}|\d{2})")
_NAME_THEN_DAY = re.compile(r"([a-z]+)[-/. ]+(\d{1,2})(?:st|nd|rd|th)?[-/, ]+(\d{4}|\d{2})")
_SERIAL = re.compile(r"(\d{3,5})(?:[.,]\d+)?|(\d{1,2} \d{3})")


class DateReading(NamedTuple):
    """A date under each order, None where it does not exist."""

    day_first: dt.date | None
    month_first: dt.date | None
    clues: tuple[Clue, ...] = ()


def unaccented(text: str) -> str:
    if text.isascii():
        return text.lower()
    decomposed = unicodedata.normalize("NFKD", text).casefold()
    return "".join(character for character in decomposed if not unicodedata.combining(character))


def latest_short_date(column_name: str) -> dt.date:
    """The last day that a two-digit year can stand for. Beyond it, it means a century earlier."""
    words, today = set(column_name.split("_")), dt.date.today()
    if "birth" in words:
        return today
    return dt.date(today.year + (60 if words & {"term", "end", "maturity"} else 10), 12, 31)


def read_date(text: str, latest: dt.date) -> DateReading | None:
    """None when the cleaned text is not written like a date. A time of day is dropped."""
    if len(text) > 10:
        text = _WEEKDAY.sub("", unaccented(_TIME.sub("", text)))
    if found := _YEAR_LAST.fullmatch(text):
        return _either_order(int(found[1]), int(found[3]), found[4], latest, found[2])
    if found := _YEAR_FIRST.fullmatch(text):
        month, day = int(found[3]), int(found[4])
        clue = Clue.ISO_CERTAIN if day > 12 else Clue.ISO_SWAPPABLE
        return _certain(found[1], month, day, latest)._replace(
            clues=(clue,) if day != month else ()
        )
    text = unaccented(text)
    if (found := _DAY_THEN_NAME.fullmatch(text)) and found[2] in MONTHS:
        return _certain(found[3], MONTHS[found[2]], int(found[1]), latest)
    if (found := _NAME_THEN_DAY.fullmatch(text)) and found[1] in MONTHS:
        return _certain(found[3], MONTHS[found[1]], int(found[2]), latest)
    if len(text) == 8 and text.isdecimal():
        # In DDMMYYYY, the digits in the place of the month are 19 or 20.
        if int(text[4:6]) <= 12:
            return _certain(text[:4], int(text[4:6]), int(text[6:]), latest)
        return _either_order(int(text[:2]), int(text[2:4]), text[4:], latest, "")
    return None


def read_serial(text: str, lowest: int) -> DateReading | None:
    """Excel's count of days. A number that could be a year is not taken for one."""
    found = _SERIAL.fullmatch(text)
    days = int((found[1] or found[2]).replace(" ", "")) if found else 0
    if not lowest <= days <= 80_000 or EARLIEST_YEAR <= days <= 2200:
        return None
    date = EXCEL_EPOCH + dt.timedelta(days)
    return DateReading(date, date, (Clue.SERIAL,))


def _date(year: str, month: int, day: int, latest: dt.date) -> dt.date | None:
    full = int(year)
    if len(year) == 2:
        full = latest.year - (latest.year - full) % 100
        if (full, month, day) > (latest.year, latest.month, latest.day):
            full -= 100
    try:
        return dt.date(full, month, day) if full >= EARLIEST_YEAR else None
    except ValueError:
        return None


def _certain(year: str, month: int, day: int, latest: dt.date) -> DateReading:
    date = _date(year, month, day, latest)
    return DateReading(date, date, (Clue.SHORT_YEAR,) if date and len(year) == 2 else ())


def _either_order(first: int, second: int, year: str, latest: dt.date, joint: str) -> DateReading:
    day_first = _date(year, second, first, latest) if second <= 12 else None
    month_first = _date(year, first, second, latest) if first <= 12 else None
    clues = [Clue.SHORT_YEAR] if len(year) == 2 and (day_first or month_first) else []
    if day_first and month_first and first != second:
        clues.append(Clue.ORDER_UNSURE)
        clues += [Clue.SLASHED] if joint != "." else []
        clues += [Clue.NOT_FIRST_OF_MONTH] if second != 1 else []
    elif day_first != month_first:
        clues.append(Clue.DAY_FIRST if day_first else Clue.MONTH_FIRST)
    return DateReading(day_first, month_first, tuple(clues))
