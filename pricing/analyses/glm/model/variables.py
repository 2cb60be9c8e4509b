"""Each rating factor at its finest: its levels, or thin slices of a number.

Every model groups these slices in its own way, so rows are collapsed to cells only once.
"""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from math import inf

import numpy as np
import pandas as pd

from actuarial_site.core.errors import InputError
from actuarial_site.core.messages import _
from actuarial_site.core.names import find_name
from actuarial_site.maths.arrays import Integers
from pricing.rating.factors import EMPTY, Factor, band_names, read_factor

MAX_NAMED = 20
NUMBER = r"\s*(-?\d+(?:[.,]\d+)?)\s*"


@dataclass(frozen=True, eq=False)
class Variable(Factor):
    members: Mapping[str, int]
    """The level of each value in the file, but for the numbers that `bounds` place."""
    bounds: tuple[float, ...] = ()
    """Upper bounds. A banded factor has one more level, then `EMPTY` if some rows have none."""
    whole: bool = False
    span: tuple[float, float] = (-inf, inf)

    @property
    def size(self) -> int:
        return len(self.levels)

    @property
    def ranked(self) -> int:
        """How many of its first levels are slices of a number."""
        return len(self.bounds) + 1 if self.bounds else 0

    @cached_property
    def in_order(self) -> int:
        """How many of its first levels are bands, be they written so in the file, as "18-29"."""
        levels = [level for level in self.levels if level != EMPTY]
        bands = [parse_band(level, True) for level in levels]
        known = list(filter(None, bands))
        written = known == bands == sorted(known) and any(high > low + 1 for low, high in known)
        return self.ranked or (len(levels) if written else 0)

    def cut_at(self, bounds: Sequence[float]) -> Integers:
        """The groups of levels that some of its own bounds make."""
        groups = np.searchsorted(bounds, [*self.bounds, inf])
        return np.append(groups, len(bounds) + 1)[: self.size]

    def label(self, levels: Iterable[int]) -> str:
        """Such as "21–35", or "North + South"."""
        places = sorted(levels)
        ranked = [place for place in places if place < self.ranked]
        firsts = [place for place in ranked if place - 1 not in ranked]
        lasts = [place for place in ranked if place + 1 not in ranked]
        names = [self._band(*run) for run in zip(firsts, lasts, strict=True)]
        return " + ".join(names + [self.levels[place] for place in places[len(ranked) :]])

    def _band(self, first: int, last: int) -> str:
        bounds = [
            self.bounds[place] for place in (first - 1, last) if 0 <= place < len(self.bounds)
        ]
        if not bounds:
            return f"{self.span[0]:.15g}–{self.span[1]:.15g}"
        return band_names(bounds, self.whole)[min(first, 1)]

    def find(self, level: str, where: str) -> list[int]:
        """The levels that the user's text names: a level, a value, or a band."""
        if self.bounds and (band := parse_band(level, self.whole)):
            low, high = np.searchsorted([*self.bounds, inf], band)
            first = low + (band[0] in self.bounds)
            return list(range(min(first, high), high + 1))
        known = {name: place for place, name in enumerate(self.levels)} | dict(self.members)
        if (name := find_name(level, known)) is None:
            raise unknown_level(self.name, level, list(known)).at(where)
        return [known[name]]


def unknown_level(factor: str, level: str, known: Sequence[str]) -> InputError:
    return InputError(
        "unseen_level",
        _('"{factor}" has no level "{level}" in the data. Its levels are: {known}.'),
        factor=factor,
        level=level,
        known=listed(known, MAX_NAMED),
    )


def listed(names: Sequence[str], limit: int) -> str:
    return ", ".join(names[:limit]) + ("…" if len(names) > limit else "")


def parse_band(text: str, whole: bool) -> tuple[float, float] | None:
    """(low, high], from "<= 20", "> 60", "21-35", "(1, 2]" or "40"."""
    step = 1 if whole else 0
    forms = {
        f"(?:≤|<=){NUMBER}": lambda high: (-inf, high),
        f"<{NUMBER}": lambda high: (-inf, high - step),
        f"(?:≥|>=){NUMBER}": lambda low: (low - step, inf),
        f"{NUMBER}\\+": lambda low: (low - step, inf),
        f">{NUMBER}": lambda low: (low, inf),
        f"{NUMBER}[-–]{NUMBER}": lambda low, high: (low - step, high),
        f"\\({NUMBER}, {NUMBER}\\]": lambda low, high: (low, high),
        NUMBER: lambda value: (value - step, value),
    }
    for pattern, band in forms.items():
        if found := re.fullmatch(pattern, text.strip()):
            low, high = band(*(float(each.replace(",", ".")) for each in found.groups()))  # type: ignore[operator]
            return (low, high) if low <= high else None
    return None


def is_whole(values: pd.Series) -> bool:
    return bool(
        (pd.to_numeric(pd.Series(values.unique()), errors="coerce").dropna() % 1 == 0).all()
    )


def variable_of(name: str, values: pd.Series, bounds: Sequence[float]) -> Variable:
    factor = read_factor(name, values, bounds)
    levels = enumerate(factor.levels)
    members = {level: place for place, level in levels if not bounds or level == EMPTY}
    if not bounds:
        return Variable(name, factor.levels, factor.codes, members)
    numbers = pd.to_numeric(pd.Series(values.unique()))
    span = (float(numbers.min()), float(numbers.max()))
    return Variable(name, factor.levels, factor.codes, members, (*bounds,), is_whole(values), span)
