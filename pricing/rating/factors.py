"""Turn columns into rating factors with ordered levels."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from actuarial_site.core.errors import InputError
from actuarial_site.core.messages import Message, _
from actuarial_site.core.names import find_name, fold

AGE_BANDS = (21.0, 50.0)
EMPTY = _("(empty)")
MAX_UNBANDED = 50
MAX_LEVELS = 1_000
NOT_FACTORS = ("exposure", "claim_count", "claim_amount", "category")


@dataclass(frozen=True, eq=False)
class Factor:
    name: str
    levels: tuple[str, ...]
    """In reading order. `EMPTY` comes last, if any row has no value."""
    codes: NDArray[np.int16]
    """The place of each row's level."""


def read_factors(
    frame: pd.DataFrame, names: Sequence[str], bands: Sequence[tuple[str, Sequence[float]]]
) -> list[Factor]:
    columns = list(dict.fromkeys(find_column(frame, name) for name in names))
    bounds: dict[str, Sequence[float]] = {}
    for name, upper_bounds in bands:
        column = find_name(name, columns)
        if column is None or column in bounds:
            unused = _('"{name}" has bands but is not a rating factor. Add it, or remove them.')
            twice = _('"{name}" has two rows of bands. Keep one.')
            raise InputError("bad_bands", twice if column else unused, name=name).at("params.bands")
        bounds[column] = upper_bounds
    return [read_factor(column, frame[column], bounds.get(column)) for column in columns]


def odd_levels(factor: Factor, frame: pd.DataFrame) -> Iterator[Message]:
    name, levels = factor.name, factor.levels
    if EMPTY in levels:
        empty = frame.index[factor.codes == levels.index(EMPTY)]
        template = _(
            '"{name}" is empty in {count} row(s), the first being row {line}. They are priced as '
            "a level of their own."
        )
        yield Message("empty_level", template, name=name, count=len(empty), line=empty[0])
    if (factor.codes == factor.codes[0]).all():
        template = _('Every row has the same "{name}", {level}, so it does not split the tariff.')
        yield Message("single_level", template, name=name, level=levels[factor.codes[0]])
    if fold(name) == "age" and not is_numeric(frame[name]) and len(levels) > MAX_UNBANDED / 2:
        template = _('"{name}" holds text, so it is not banded: each value is a level of its own.')
        yield Message("age_not_banded", template, name=name)
    yield from alike_levels(name, levels)


def alike_levels(name: str, levels: Sequence[str]) -> Iterator[Message]:
    """Two spellings of a category would each be priced in full, and then added up."""
    seen: dict[tuple[str, ...], str] = {}
    for level in levels:
        key = (fold(level), *re.findall(r"[-+<>≤≥]|\d+", level))
        if (other := seen.setdefault(key, level)) != level:
            template = _(
                '"{name}" has both "{first}" and "{second}", which are priced apart. If they are '
                "the same, spell them alike in the file."
            )
            yield Message("alike_levels", template, name=name, first=other, second=level)
            return


def natural_key(level: str) -> tuple[list[tuple[int, float, str]], int, str]:
    """Zone 2 comes before Zone 10, and "<21" before "21-50" before ">50"."""
    parts = re.split(r"(\d+(?:[.,]\d+)?)", re.sub(r"(?<=\d)\s(?=\d{3}\b)", "", level))
    words = [
        (0, float(part.replace(",", ".")), "") if place % 2 else (1, 0.0, fold(part))
        for place, part in enumerate(parts)
        if fold(part)
    ]
    return words, (">" in level or "≥" in level) - ("<" in level or "≤" in level), level


def find_column(frame: pd.DataFrame, name: str, where: str = "params.factors") -> str:
    candidates = [column for column in frame.columns if column not in NOT_FACTORS]
    column = None if name in NOT_FACTORS else find_name(name, candidates)
    if column is not None:
        return column
    if fold(name) == "category":
        template = _('"{name}" cannot be a factor: categories are priced one by one, then added.')
    elif candidates:
        template = _('"{name}" is not a possible rating factor. Choose among: {known}.')
    else:
        template = _('"{name}" is not a possible rating factor, and the file has no other column.')
    error = InputError("unknown_factor", template, name=name, known=", ".join(candidates))
    raise error.at(where)


def is_numeric(values: pd.Series) -> bool:
    return pd.api.types.is_numeric_dtype(values) and not pd.api.types.is_bool_dtype(values)


def read_factor(name: str, values: pd.Series, bounds: Sequence[float] | None) -> Factor:
    codes, distinct = pd.factorize(values)
    numeric = is_numeric(values)
    if bounds is None and numeric and fold(name) == "age":
        bounds = AGE_BANDS
    if bounds:
        numbers = _numbers(name, values, pd.Series(distinct))
        levels = band_names(bounds, whole=bool((numbers % 1 == 0).all()))
        places = np.searchsorted(bounds, numbers, side="left")
    else:
        _limit_levels(name, len(distinct), unbanded=numeric and bounds is None)
        names = [f"{value:.15g}" if numeric else str(value).strip() for value in distinct]
        levels = sorted(set(names) - {"", EMPTY}, key=float if numeric else natural_key)
        place_of: Mapping[str, int] = {level: place for place, level in enumerate(levels)}
        places = np.array([place_of.get(each, len(levels)) for each in names], dtype=np.intp)
    # An empty value has the code -1, which picks the appended place.
    placed = np.append(places, len(levels)).astype(np.int16)[codes]
    return Factor(name, (*levels, EMPTY) if (placed == len(levels)).any() else (*levels,), placed)


def _numbers(name: str, values: pd.Series, distinct: pd.Series) -> NDArray[np.float64]:
    numbers = pd.to_numeric(distinct, errors="coerce").astype("float64")
    if numbers.isna().any():
        text = distinct[numbers.isna()].iloc[0]
        raise InputError(
            "bands_on_text",
            _('Row {line}: "{name}" is "{text}", which is not a number, so it cannot be banded.'),
            line=values.index[values == text][0],
            name=name,
            text=str(text),
        ).at("params.bands")
    return np.asarray(numbers, dtype=np.float64)


def band_names(bounds: Sequence[float], whole: bool) -> list[str]:
    """Each band includes its upper bound."""
    whole = whole and all(bound % 1 == 0 for bound in bounds)

    def between(low: float, high: float) -> str:
        if not whole:
            return f"({low:.15g}, {high:.15g}]"
        return f"{high:.15g}" if high == low + 1 else f"{low + 1:.15g}–{high:.15g}"

    middle = [between(low, high) for low, high in pairwise(bounds)]
    return [f"≤ {bounds[0]:.15g}", *middle, f"> {bounds[-1]:.15g}"]


def _limit_levels(name: str, count: int, unbanded: bool) -> None:
    if unbanded and count > MAX_UNBANDED:
        raise InputError(
            "needs_bands",
            _(
                '"{name}" has {count} different numbers. Add a row for it under "Bands", with '
                "upper bounds, or with none if the numbers are codes to price one by one."
            ),
            name=name,
            count=count,
        ).at("params.bands")
    if count > MAX_LEVELS:
        raise InputError(
            "too_many_levels",
            _('"{name}" has {count} levels, and the limit is {limit}. Group them, or drop it.'),
            name=name,
            count=count,
            limit=MAX_LEVELS,
        ).at("params.factors")
