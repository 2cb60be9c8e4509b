"""A book of business: rows of exposure and their claims, from either set of inputs."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from actuarial_site.core.analysis import Inputs
from actuarial_site.core.errors import InputError
from actuarial_site.core.messages import Message, _
from actuarial_site.core.names import fold
from actuarial_site.maths.arrays import Floats, Integers
from pricing.census.cleaning import Cleaning
from pricing.census.preparation import Census, prepare
from pricing.methods.totals import sums_by

from .cautions import odd_categories, odd_rows, refuse_unexposed_categories, refuse_unusable
from .cells import collapse, read_categories
from .factors import NOT_FACTORS, alike_levels, is_numeric

PERSON_COLUMNS = (
    *("insuredid", "memberid", "personid", "matricule", "idassure", "numassure"),
    *("policyid", "policynumber", "idpol", "numpolice", "numcontrat", "contractid"),
)
MAX_LEVELS_BY_DEFAULT = 100


@dataclass(frozen=True, eq=False)
class Book:
    rows: pd.DataFrame
    """`exposure` and the possible factors, indexed by line."""
    person: Integers
    """Rows of the same person, or policy, have the same number."""
    claims: pd.DataFrame
    """`row` (a position in `rows`), `category` (a position in `categories`), `count`, `paid`."""
    categories: Sequence[str]
    row_category: np.ndarray | None
    """None when every row is covered in every category."""
    census: Census | None
    warnings: Sequence[Message]

    @property
    def exposure(self) -> Floats:
        return self.rows["exposure"].to_numpy()

    def rows_of(self, category: int) -> Integers:
        if self.row_category is None:
            return np.arange(len(self.rows))
        return np.flatnonzero(self.row_category == category)

    def exposure_by(self, group: np.ndarray, groups: int) -> Floats:
        """People are counted once: in each group and year, by the category that has the most."""
        if self.row_category is None:
            return sums_by(group, self.exposure, groups)
        year = self.rows["year"].to_numpy("int64") if "year" in self.rows else 0 * group
        sums = pd.Series(self.exposure).groupby([group, year, self.row_category]).sum()
        largest = sums.groupby(level=[0, 1]).max()
        return sums_by(largest.index.get_level_values(0), largest, groups)

    def usual_factors(self) -> Iterator[str]:
        """The columns that look like factors: not the year, identifiers or constants."""
        for name, values in self.rows.items():
            if name in (*NOT_FACTORS, "year") or fold(str(name)) in PERSON_COLUMNS:
                continue
            levels = values.nunique()
            if levels > 1 and (is_numeric(values) or levels <= MAX_LEVELS_BY_DEFAULT):
                yield str(name)


def uses_census(inputs: Inputs) -> bool:
    if "experience" in inputs and {"insured", "claims", "acts"} & set(inputs):
        raise InputError(
            "two_sources",
            _("Give either a claims experience, or insured persons and their claims, not both."),
        ).at("inputs.experience")
    return "experience" not in inputs


def read_book(inputs: Inputs, rules: Cleaning) -> Book:
    if not uses_census(inputs):
        return _from_experience(inputs["experience"])
    census = prepare(inputs, rules)
    claims = census.claims.assign(category=census.claims["category"].cat.codes)
    warnings = [*census.warnings(), *alike_levels("category", census.categories)]
    return Book(census.years, census.person, claims, census.categories, None, census, warnings)


def _from_experience(frame: pd.DataFrame) -> Book:
    refuse_unusable(frame)
    cells = collapse(frame, [])
    refuse_unexposed_categories(cells)
    exposures = cells.experience.groupby("category")["exposure"].sum()
    if idle := [cells.categories[each] for each in exposures.index[exposures == 0]]:
        frame = frame[~frame["category"].isin(idle)]
    category, categories = read_categories(frame)
    count, paid = (frame[name].to_numpy("float64") for name in ("claim_count", "claim_amount"))
    row = np.flatnonzero((count != 0) | (paid != 0))
    columns = {"row": row, "category": category[row], "count": count[row], "paid": paid[row]}
    return Book(
        frame,
        _persons(frame, category),
        pd.DataFrame(columns, index=frame.index[row]),
        categories,
        category if len(categories) > 1 else None,
        None,
        [*odd_rows(frame), *odd_categories(cells)],
    )


def _persons(frame: pd.DataFrame, category: np.ndarray) -> Integers:
    """Without an identifier, the nth row of each category is taken for the same person."""
    names = {fold(name): name for name in frame.columns}
    for key in PERSON_COLUMNS:
        if key in names:
            return pd.factorize(frame[names[key]], use_na_sentinel=False)[0]
    return np.asarray(pd.Series(category).groupby(category).cumcount(), np.int64)
