"""Clean the endorsements: their periods, then their gaps."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from actuarial_site.core.errors import InputError
from actuarial_site.core.messages import Message, _
from actuarial_site.maths.arrays import Integers
from pricing.methods.exposure import NEVER, days_of, year_of
from pricing.methods.gap_filling import Source, fill, fill_activities, term_in_years
from pricing.naming import lines_of
from pricing.rating.cautions import refuse_absurd
from pricing.rating.factors import natural_key

from .params import Reading

UNKNOWN = _("(unknown)")
MAX_TERM_DAYS = 3_660
MAX_LEVELS = 5_000
SMALLEST = 1e-9


@dataclass(frozen=True, eq=False)
class Book:
    rows: pd.DataFrame
    """By line, sorted by policy and start. `policy`, `activity` and `region` are places in the
    lists below. Days `start` and `end` are covered, and `payroll` is that of the period."""
    policies: pd.Index
    activities: Sequence[str]
    regions: Sequence[str]
    """Empty when the file has none."""
    first_years: Integers
    """By policy."""
    gaps: pd.DataFrame
    """For each field, the number of rows by `Source`."""
    warnings: Sequence[Message]


def read_book(frame: pd.DataFrame, reading: Reading) -> Book:
    refuse_absurd(frame, ["payroll", "premium"])
    policy, policies = pd.factorize(frame["policy_id"])
    activity, activities = _levels(frame["activity"])
    region, regions = _levels(frame["region"]) if "region" in frame else (policy * 0, [])
    start, end = days_of(frame["start_date"]), days_of(frame["end_date"])
    inception = days_of(frame["inception_date"]) if "inception_date" in frame else start
    first_days = np.asarray(pd.Series(np.minimum(start, inception)).groupby(policy).min(), np.int64)
    columns = {"policy": policy, "start": start, "end": end, "activity": activity, "region": region}
    rows = frame[["payroll", "reference_rate", "premium"]].assign(**columns)

    warnings = list(_about_amounts(rows))
    rows = _without(rows, rows["end"] < rows["start"], "end_before_start", warnings)
    rows = rows.iloc[_in_order(rows["policy"].to_numpy(), rows["start"].to_numpy())]
    _refuse_long(rows)
    if reading.end_dates == "auto" and _renew_on_the_end_date(rows):
        template = _("Renewals start on the day that a row ends, so end dates are not covered.")
        warnings.append(Message("end_not_covered", template))
        reading = reading.model_copy(update={"end_dates": "not_covered"})
    if reading.end_dates == "not_covered":
        rows["end"] = np.maximum(rows["end"] - 1, rows["start"])

    rows, gaps = _filled(rows, reading)
    rows = _without(rows, rows["payroll"].isna(), "no_payroll", warnings)
    rows = _without(rows, rows["reference_rate"].isna(), "no_rate", warnings)
    rows["activity"] %= len(activities)
    if regions:
        known = rows["region"].where(rows["region"] >= 0)
        nearest = known.fillna(known.groupby(rows["policy"]).transform("last"))
        rows["region"] = nearest.fillna(len(regions) - 1).astype(np.int64)
    return Book(rows, pd.Index(policies), activities, regions, year_of(first_days), gaps, warnings)


def _in_order(policy: Integers, start: Integers) -> Integers:
    """By policy, then start, then line. One key sorts three times faster than two."""
    return np.argsort(policy * 2 * NEVER + start, kind="stable")


def _levels(cells: pd.Series) -> tuple[Integers, list[str]]:
    """In reading order, then `UNKNOWN`. An empty cell has the place −1."""
    codes, distinct = pd.factorize(cells)
    if len(distinct) > MAX_LEVELS:
        template = _('"{name}" has {count} levels, and the limit is {limit}. Group them.')
        raise InputError(
            "too_many_levels", template, name=str(cells.name), count=len(distinct), limit=MAX_LEVELS
        ).at("inputs.endorsements")
    names = sorted(set(distinct) - {UNKNOWN}, key=natural_key)
    places = pd.Index(names, dtype="str").get_indexer(distinct)
    return np.append(places, -1)[codes], [*names, UNKNOWN]


def _about_amounts(rows: pd.DataFrame) -> Iterator[Message]:
    findings = {
        "zero_payroll": (
            rows["payroll"] <= SMALLEST,
            _("{count:,} endorsement(s) have a zero payroll, read as a gap: row(s) {lines}."),
        ),
        "zero_rate": (
            rows["reference_rate"] <= SMALLEST,
            _("{count:,} endorsement(s) have a zero tariff rate, read as a gap: row(s) {lines}."),
        ),
        "no_premium": (
            rows["premium"] <= 0,
            _(
                "{count:,} endorsement(s) have a zero or negative premium: row(s) {lines}. They "
                "count as they are, and so as discounts of 100% or more on their payroll."
            ),
        ),
    }
    for code, (met, template) in findings.items():
        if met.any():
            yield Message(code, template, count=int(met.sum()), lines=lines_of(rows.index[met]))


LEFT_OUT = {
    "end_before_start": _(
        "{count:,} endorsement(s) end before they start: row(s) {lines}. They are left out, with "
        "premiums of {premium:,.0f}."
    ),
    "no_payroll": _(
        "{count:,} endorsement(s) belong to policies that never give a payroll: row(s) {lines}. "
        "They are left out, with premiums of {premium:,.0f}."
    ),
    "no_rate": _(
        "{count:,} endorsement(s) belong to policies that never give a tariff rate: row(s) "
        "{lines}. They are left out, with premiums of {premium:,.0f}."
    ),
}


def _without(
    rows: pd.DataFrame, met: pd.Series, code: str, warnings: list[Message]
) -> pd.DataFrame:
    if not met.any():
        return rows
    lost = rows["premium"][met]
    cause = Message(
        code, LEFT_OUT[code], count=len(lost), lines=lines_of(lost.index), premium=lost.sum()
    )
    if met.all():
        error = InputError(code, _("{cause} No endorsement is left."), cause=cause)
        raise error.at("inputs.endorsements")
    warnings.append(cause)
    return rows[~met]


def _refuse_long(rows: pd.DataFrame) -> None:
    if len(long := rows.index[rows["end"] - rows["start"] > MAX_TERM_DAYS]):
        raise InputError(
            "term_too_long",
            _(
                "Row(s) {lines} last more than ten years, over which their premium would be "
                "earned. Give each the end of the period that its premium pays for."
            ),
            lines=lines_of(long),
        ).at("inputs.endorsements")


def _renew_on_the_end_date(rows: pd.DataFrame) -> bool:
    policy, start, end = (rows[name].to_numpy() for name in ("policy", "start", "end"))
    wait = (start[1:] - end[:-1])[policy[1:] == policy[:-1]]
    return bool((wait == 0).sum() > (wait == 1).sum())


def _filled(rows: pd.DataFrame, reading: Reading) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Payrolls are compared as yearly amounts, so that a quarter never gets a year's payroll."""
    policy, start, end = (rows[name].to_numpy() for name in ("policy", "start", "end"))
    year, term = year_of(start), term_in_years(start, end)
    policy_year = policy * (year.max() + 1) + year
    amounts = rows[["payroll", "reference_rate"]]
    payroll, rate = amounts.where(amounts > SMALLEST).to_numpy().T
    yearly = payroll / term if reading.payroll_basis == "period" else payroll

    payrolls = fill(yearly, policy, policy_year, "max", "mean")
    rates = fill(rate, policy, policy_year, "mean", "mean")
    activity, found = fill_activities(rows["activity"].to_numpy(), rate, policy, policy_year)
    sources = {"payroll": payrolls.source, "reference_rate": rates.source, "activity": found}
    counts = {name: np.bincount(each, minlength=len(Source)) for name, each in sources.items()}
    gaps = pd.DataFrame(counts, index=[each.name.lower() for each in Source]).T
    rows = rows.assign(
        term=term,
        payroll=payrolls.values * term,
        reference_rate=rates.values,
        activity=activity,
        filled=(payrolls.source != Source.GIVEN) | (rates.source != Source.GIVEN),
    )
    return rows, gaps.rename_axis("field").reset_index()
