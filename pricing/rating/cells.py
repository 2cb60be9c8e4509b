"""Collapse the rows of an experience file to rating cells, categories and years."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from actuarial_site.core.errors import InputError
from actuarial_site.core.messages import _, phrase

from .factors import Factor, natural_key

ALL = "all"
"""The category of a file that has none."""
MEASURES = ["exposure", "claim_count", "claim_amount"]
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
    cell = np.zeros(len(frame), dtype=np.intp)
    for factor in factors:
        cell, seen = pd.factorize(cell * len(factor.levels) + factor.codes, sort=True)
        _limit(len(seen), MAX_CELLS, _("rating cells"))
    category, categories = _categories(frame)
    rows = (
        frame[MEASURES]
        .astype("float64")
        .assign(
            cell=cell,
            category=category,
            year=frame["year"].to_numpy("int64") if "year" in frame else 0,
        )
    )
    experience = rows.groupby(["cell", "category", "year"], as_index=False).sum()
    pairs = len(experience.drop_duplicates(["cell", "category"]))
    _limit(pairs, MAX_CELL_CATEGORIES, _("pairs of a rating cell and a category"))

    a_row_of = np.empty(cell.max() + 1, dtype=np.intp)
    a_row_of[cell] = np.arange(len(cell))
    codes = pd.DataFrame(
        {factor.name: factor.codes[a_row_of] for factor in factors}, index=range(len(a_row_of))
    )
    return Cells(experience, factors, codes, categories, "year" in frame, "category" in frame)


def _categories(frame: pd.DataFrame) -> tuple[np.ndarray, list[str]]:
    if "category" not in frame:
        return np.zeros(len(frame), dtype=np.intp), [ALL]
    codes, distinct = pd.factorize(frame["category"])
    if len(distinct) > MAX_CATEGORIES:
        raise InputError(
            "too_many_categories",
            _("The file has {count} categories, and the limit is {limit}. Group them."),
            count=len(distinct),
            limit=MAX_CATEGORIES,
        )
    names = sorted(distinct, key=natural_key)
    return pd.Index(names).get_indexer(distinct)[codes], names


def _limit(count: int, limit: int, things: str) -> None:
    if count > limit:
        raise InputError(
            "too_many_cells",
            _("The factors make more than {limit} {things}. Use fewer factors, or wider bands."),
            limit=limit,
            things=phrase(things),
        ).at("params.factors")
