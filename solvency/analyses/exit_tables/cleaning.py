"""Repair the policies and the exits, and count each repair."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from actuarial_site.core.errors import InputError
from actuarial_site.core.messages import _
from actuarial_site.core.names import find_name
from solvency.rows import (
    LARGEST_AMOUNT,
    OLDEST_AGE,
    age_in,
    name_rows,
    numbers,
    seniority_in,
    years_of,
)

MAX_PRODUCTS = 100
FILES = {"policies": _("Policies"), "exits": _("Exits")}
REPAIRS = {
    "validation_year": _("No payment year: the validation year is taken"),
    "impossible_seniority": _("Negative or impossible seniority: left out"),
    "impossible_age": _("Impossible age: the product's mean age is taken"),
    "early_maturity": _("Maturity before the term date: read as a full surrender"),
    "negative_reserve": _("Negative reserve: read as 0"),
    "unknown_product": _("Product that has no policies: left out"),
    "unmatched": _("Matches no policy: left out"),
    "further_payment": _("Further or reversed payment on an ended policy: in amount only"),
}


@dataclass
class Repairs:
    made: list[tuple[str, str, int, str]] = field(default_factory=list)
    """The file, the repair, how many rows, and the first of their lines."""

    def note(self, file: str, repair: str, flags: pd.Series) -> pd.Series:
        if flags.any():
            self.made.append((file, repair, int(flags.sum()), name_rows(flags)))
        return flags


def clean_policies(given: pd.DataFrame, repairs: Repairs) -> pd.DataFrame:
    """policy_id, product as a category, year, age, seniority, reserve and count."""
    year = numbers(given, "year")
    rows = pd.DataFrame(
        {
            "policy_id": given["policy_id"],
            "product": given["product"].astype("category"),
            "year": year,
            "age": age_in(year, given),
            "seniority": seniority_in(year, given),
            "reserve": given["reserve"],
            "count": given.get("count", 1.0),
        },
        copy=False,
    )
    if len(rows["product"].cat.categories) > MAX_PRODUCTS:
        template = _("The policies have over {limit} products. Group them, or split the file.")
        raise InputError("too_many_products", template, limit=MAX_PRODUCTS).at("inputs.policies")
    rows = _within_bounds(rows, "policies", ["reserve", "count"], repairs)
    negative = repairs.note("policies", "negative_reserve", rows["reserve"] < 0)
    return rows.assign(reserve=rows["reserve"].mask(negative, 0))


def clean_exits(given: pd.DataFrame, products: pd.Index, repairs: Repairs) -> pd.DataFrame:
    """policy_id, product as one of `products`, year, age, seniority, type and amount."""
    paid = numbers(given, "year").fillna(years_of(given, "date"))
    repairs.note("exits", "validation_year", paid.isna())
    year = paid.fillna(numbers(given, "validation_year"))

    early = year < years_of(given, "term_date")
    if "date" in given and "term_date" in given:
        early = early.where(given["date"].isna(), given["date"] < given["term_date"])
    early = repairs.note("exits", "early_maturity", early & (given["type"] == "maturity"))

    spelt = {name: find_name(name, products) for name in given["product"].unique()}
    rows = pd.DataFrame(
        {
            "policy_id": given["policy_id"],
            "product": pd.Categorical(given["product"].map(spelt), products),
            "year": year,
            "age": age_in(year, given),
            "seniority": seniority_in(year, given),
            "type": given["type"].mask(early, "full_surrender"),
            "amount": given["amount"],
        }
    )
    if len(rows) and rows["product"].isna().all():
        raise InputError(
            "unmatched_products",
            _(
                "No product of the exits ({exits}) is in the policies ({policies}). Give them the "
                "same names in both files."
            ),
            exits=", ".join(list(spelt)[:10]),
            policies=", ".join(products[:10]),
        ).at("inputs.exits")
    rows = rows[~repairs.note("exits", "unknown_product", rows["product"].isna())]
    return _within_bounds(rows, "exits", ["amount"], repairs)


def _within_bounds(
    rows: pd.DataFrame, file: str, amounts: list[str], repairs: Repairs
) -> pd.DataFrame:
    if (huge := (rows[amounts].abs() > LARGEST_AMOUNT).any(axis=1)).any():
        template = _("Row {rows}: an amount or a count is too large to be real. Correct it.")
        raise InputError("impossible_amount", template, rows=name_rows(huge)).at(f"inputs.{file}")
    impossible = ~rows["seniority"].between(0, OLDEST_AGE)
    if repairs.note(file, "impossible_seniority", impossible).any():
        rows = rows[~impossible]
    if rows.empty:
        template = _("No row has a seniority from 0 to {oldest}. Check the effective dates.")
        raise InputError("no_usable_row", template, oldest=OLDEST_AGE).at(f"inputs.{file}")

    ages = rows["age"].where(rows["age"].between(0, OLDEST_AGE))
    if repairs.note(file, "impossible_age", ages.isna()).any():
        if ages.isna().all():
            template = _("No row has an age from 0 to {oldest}. Check the dates of birth.")
            raise InputError("no_usable_row", template, oldest=OLDEST_AGE).at(f"inputs.{file}")
        weights = ages.notna() * rows.get("count", 1.0)
        sums = pd.DataFrame({"ages": ages * weights, "weights": weights})
        sums = sums.groupby(rows["product"]).transform("sum")
        ages = ages.fillna(sums["ages"] / sums["weights"]).fillna(ages.mean()).round()
    return rows.assign(age=ages).astype(dict.fromkeys(("year", "age", "seniority"), np.int64))
