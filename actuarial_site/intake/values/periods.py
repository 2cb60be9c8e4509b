"""Labels of origins and developments. Intake tidies them; the analysis interprets them."""

import re

from ..cells import ERROR_PATTERN
from .dates import MONTHS, unaccented

NOT_A_PERIOD = re.compile(rf"{ERROR_PATTERN}|^(?i:nan|-?inf|infinity)$")

_PRIOR = re.compile(
    r"(?:<|<=|=<|≤|avant|ante|before|pre|prior to|up to|jusqu'(?:a|en)|anterieure?s? a)[- ]?"
    r"(?:\d{4}|n ?- ?\d+)"
    r"|(?:\d{4}|n ?- ?\d+) ?(?:et|and|&|\+|ou|or) ?"
    r"(?:ant\.?|anterieure?s?|avant|precedente?s?|moins|prior|before|earlier)"
)
_WHOLE = re.compile(r"(-?\d{1,9}|[12] \d{3}|(?:1[.,]9|2[.,]0)\d\d)(?:[.,]0+)?")
_SCIENTIFIC = re.compile(r"\d(\.\d+)?[eE]\+0\d")
_UNITS = (
    "n|m|t|q|s|h|y|a|d|x|dev|devt|dvt|dvp|dy|cy|ay|lag|delai|an|ans|annee|annees|year|years|yr|"
    "mois|month|months|mth|trim|trimestre|quarter|sem|semestre|periode|period|exercice|age|"
    "development|developpement|er|ere|e|eme|de|et|plus|au|fin"
)
_PERIOD_WORDS = frozenset(_UNITS.split("|")) | frozenset(MONTHS)


def is_prior(text: str) -> bool:
    return bool(_PRIOR.fullmatch(unaccented(text).replace("’", "'")))


def whole_number(text: str) -> str | None:
    """ "2020" for "2020.0". Longer runs of digits, such as 012020, keep their leading zero."""
    if _SCIENTIFIC.fullmatch(text) and (number := float(text)).is_integer():
        return str(int(number))
    found = _WHOLE.fullmatch(text)
    if not found:
        return None
    digits = re.sub("[ .,]", "", found[1])
    return str(int(digits)) if len(digits) <= 4 else digits


def looks_like_period(text: str) -> bool:
    """True of "3", "N+1", "12 mois", "2020T1" and "janv-20"; false of "Primes 2020"."""
    text = unaccented(text)
    words = re.findall(r"[^\W\d_]+", text)
    if whole_number(text):
        return True
    return text == "n" or (bool(re.search(r"\d", text)) and _PERIOD_WORDS.issuperset(words))
