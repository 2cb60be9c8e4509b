"""Pick the policies in force at the valuation date, and refuse those that cannot be valued."""

from collections.abc import Iterator
from dataclasses import dataclass

import pandas as pd

from actuarial_site.core.errors import InputError, Problem
from actuarial_site.core.messages import Message, _
from solvency.rows import (
    LARGEST_AMOUNT,
    OLDEST_AGE,
    age_in,
    name_rows,
    numbers,
    seniority_in,
    years_of,
)


@dataclass(frozen=True, eq=False)
class InForce:
    year: int
    rows: pd.DataFrame
    """product, age, seniority, reserve, count, death_benefit and initial_premium."""
    warnings: list[Message]


def policies_in_force(policies: pd.DataFrame, wanted_year: int | None) -> InForce:
    year = _valuation_year(policies, wanted_year)
    current = (policies["year"] == year).to_numpy(bool)
    given = policies if current.all() else policies[current]
    rows = pd.DataFrame(
        {
            "policy_id": given["policy_id"],
            "product": given["product"],
            "age": age_in(year, given),
            "seniority": seniority_in(year, given),
            "reserve": given["reserve"],
            "count": given.get("count", 1.0),
            "death_benefit": numbers(given, "death_benefit"),
            "initial_premium": numbers(given, "initial_premium"),
        },
        copy=False,
    )
    shares_number = _shares_number(rows)
    copies = given[shares_number].duplicated(keep=False)
    if faults := [*_flagged(_faults(rows)), *_copied(rows, copies)]:
        raise InputError.of(Problem(fault, "inputs.policies") for fault in faults)
    warnings = list(_flagged(_doubts(rows, given, year, shares_number)))
    if not current.all():
        warnings.extend(_left_out(policies[~current], rows, year))
    return InForce(year, rows.drop(columns="policy_id"), warnings)


def _shares_number(rows: pd.DataFrame) -> pd.Series:
    """Sorting shows that no number repeats, the usual case, in a fraction of hashing's memory."""
    numbers = rows["policy_id"].array
    if (numbers[1:] < numbers[:-1]).any():
        numbers = numbers.take(numbers.argsort())
    if (numbers[1:] == numbers[:-1]).any():
        return rows.duplicated(["policy_id", "product"], keep=False)
    return pd.Series(False, rows.index)


def _valuation_year(policies: pd.DataFrame, wanted: int | None) -> int:
    years = sorted(int(year) for year in policies["year"].unique())
    if not years:
        raise InputError(
            "no_policies", _("The policies file has no row. Upload one with the policies in force.")
        ).at("inputs.policies")
    if wanted is not None and wanted not in years:
        raise InputError(
            "unknown_valuation_year",
            _("The policies have no row for {year}. Choose a valuation year among: {years}."),
            year=wanted,
            years=", ".join(map(str, years)),
        ).at("params.valuation_year")
    return wanted or years[-1]


Finding = tuple[pd.Series, str, str]
"""The rows concerned, a code, and a template that names them."""


def _flagged(findings: Iterator[Finding]) -> Iterator[Message]:
    for flags, code, template in findings:
        if flags.any():
            yield Message(code, template, rows=name_rows(flags), oldest=OLDEST_AGE)


# fmt: off
def _faults(rows: pd.DataFrame) -> Iterator[Finding]:
    yield ~rows["age"].between(0, OLDEST_AGE), "impossible_age", _(
        "Policies, row {rows}: the age is missing or outside 0 to {oldest}. Correct the age or the "
        "date of birth."
    )
    yield ~rows["seniority"].between(0, OLDEST_AGE), "impossible_seniority", _(
        "Policies, row {rows}: the seniority is missing, negative or above {oldest}. Correct it or "
        "the effective date, or remove policies that start after the valuation year."
    )
    yield rows["reserve"] < 0, "negative_reserve", _(
        "Policies, row {rows}: the reserve is negative. Correct it, or net it with the row that it "
        "adjusts."
    )
    amounts = rows[["reserve", "count", "death_benefit", "initial_premium"]]
    yield (amounts > LARGEST_AMOUNT).any(axis=1), "impossible_amount", _(
        "Policies, row {rows}: an amount or the count is too large to be real. Correct it."
    )
    yield (rows["count"] == 0) & (rows["reserve"] > 0), "reserve_without_policies", _(
        "Policies, row {rows}: there is a reserve but the count is 0. Enter how many policies "
        "hold it."
    )


def _doubts(
    rows: pd.DataFrame, given: pd.DataFrame, year: int, shares_number: pd.Series
) -> Iterator[Finding]:
    yield shares_number, "repeated_policy_numbers", _(
        "Policies, row {rows}: a policy number is repeated within a product, with other values. "
        "Each row is valued as a policy of its own, with its own expenses."
    )
    yield rows["seniority"] > rows["age"], "policy_older_than_insured", _(
        "Policies, row {rows}: the seniority is above the age. They are valued as given; check "
        "that the two columns are not swapped."
    )
    yield (rows["reserve"] == 0) & (rows["count"] > 0), "policies_without_reserve", _(
        "Policies, row {rows}: the reserve is 0. They still bear expenses and any death benefit; "
        "remove them if they have ended."
    )
    age_gap = rows["age"] - (year - years_of(given, "birth_date"))
    seniority_gap = rows["seniority"] - (year - years_of(given, "effective_date"))
    yield (age_gap.abs() > 0) | (seniority_gap.abs() > 0), "dates_disagree", _(
        "Policies, row {rows}: the age or the seniority is not the difference of calendar years "
        "that its date gives. The age and the seniority are used, not the dates."
    )
# fmt: on


def _copied(rows: pd.DataFrame, copies: pd.Series) -> Iterator[Message]:
    if copies.any():
        yield Message(
            "duplicate_policies",
            _(
                'Policies, row {rows}: a policy, first "{policy}", appears more than once with the '
                "same values, and would be valued each time. Remove the copies, or give each "
                "policy its own number."
            ),
            rows=name_rows(copies),
            policy=rows["policy_id"][copies[copies].index].iloc[0],
        )


def _left_out(others: pd.DataFrame, rows: pd.DataFrame, year: int) -> Iterator[Message]:
    yield Message(
        "other_years_left_out",
        _("Only {year} is valued. Rows of other years are left out ({rows:,} in all)."),
        year=year,
        rows=len(others),
    )
    if absent := sorted(set(others["product"].unique()) - set(rows["product"].unique())):
        yield Message(
            "products_of_other_years",
            _("These products have rows in other years but none in {year}: {products}."),
            year=year,
            products=", ".join(absent),
        )
