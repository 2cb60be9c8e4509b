"""Collapse the rows of an experience file to rating cells, categories and years."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from actuarial_site.core.errors import InputError
from actuarial_site.core.messages import _, phrase

from .factors import Factor, natural_key

ALL = "all"
"""The category of a file that has none."""
MEASURES = ["exposure", "claim_count", "claim_amount"]
CHUNK_ROWS = 250_000
MAX_CATEGORIES = 500
MAX_CELLS = 50_000
MAX_CELL_CATEGORIES = 500_000


@dataclass(frozen=True, eq=False)
class Cells:
    experience: pd.DataFrame
    """`MEASURES` by cell, category and year, which are all whole numbers. No year gives 0."""
    factors: Sequence[Factor]
    codes: pd.DataFrame
    """For each cell that has rows, in reading order: its level's place in each factor."""
    categories: Sequence[str]
    has_years: bool
    has_categories: bool

    def levels(self, factor: Factor) -> pd.Series:
        return self.codes[factor.name].map(dict(enumerate(factor.levels)))

    def describe(self, cell: int) -> str:
        """Such as "age ≤ 21, region North"."""
        return ", ".join(
            f"{factor.name} {factor.levels[self.codes[factor.name].iloc[cell]]}"
            for factor in self.factors
        )


def collapse(frame: pd.DataFrame, factors: Sequence[Factor]) -> Cells:
    category, categories = read_categories(frame)
    places = {place: factor.codes for place, factor in enumerate(factors)}
    keys: list[Any] = [*places, "category", "year"]
    sums: list[pd.DataFrame] = []
    # In chunks, since grouping takes several times the memory of the rows that it groups.
    for start in range(0, len(frame), CHUNK_ROWS):
        part = slice(start, start + CHUNK_ROWS)
        rows = frame.iloc[part][MEASURES].astype("float64")
        rows["category"] = category[part]
        rows["year"] = frame["year"].iloc[part].to_numpy("int64") if "year" in frame else 0
        for place, codes in places.items():
            rows[place] = codes[part]
        sums = [pd.concat([*sums, rows]).groupby(keys, as_index=False).sum()]
        cell = sums[0].groupby([*places]).ngroup() if places else pd.Series(0, sums[0].index)
        _limit(cell.max() + 1, MAX_CELLS, _("rating cells"))
        pairs = len(sums[0].drop_duplicates([*places, "category"]))
        _limit(pairs, MAX_CELL_CATEGORIES, _("pairs of a rating cell and a category"))

    summed = sums[0].assign(cell=cell)
    firsts = summed.drop_duplicates("cell").reset_index(drop=True)
    levels = {factor.name: firsts[place] for place, factor in enumerate(factors)}
    return Cells(
        summed[["cell", "category", "year", *MEASURES]],
        factors,
        pd.DataFrame(levels, index=firsts.index),
        categories,
        "year" in frame,
        "category" in frame,
    )


def read_categories(frame: pd.DataFrame) -> tuple[np.ndarray, list[str]]:
    if "category" not in frame:
        return np.zeros(len(frame), dtype=np.int16), [ALL]
    codes, distinct = pd.factorize(frame["category"])
    if len(distinct) > MAX_CATEGORIES:
        raise InputError(
            "too_many_categories",
            _("The file has {count} categories, and the limit is {limit}. Group them."),
            count=len(distinct),
            limit=MAX_CATEGORIES,
        )
    names = sorted(distinct, key=natural_key)
    return pd.Index(names).get_indexer(distinct).astype(np.int16)[codes], names


def _limit(count: int, limit: int, things: str) -> None:
    if count > limit:
        raise InputError(
            "too_many_cells",
            _("The factors make more than {limit} {things}. Use fewer factors, or wider bands."),
            limit=limit,
            things=phrase(things),
        ).at("params.factors")
