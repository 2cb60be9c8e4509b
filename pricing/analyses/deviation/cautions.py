"""What could distort the deviations, the loss ratios or the limits."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from actuarial_site.core.messages import Message, _, phrase
from actuarial_site.intake.questions import listing

from .book import Book
from .earning import Earned
from .limits import Limits
from .params import DeviationParams
from .tables import FIELDS

THIN_CLAIMS = 30
THIN_YEAR = 0.5
SHORT_TERM = 0.75
SUSPECT_RATIO = 1.4
FEWEST_HEADS = 0.3
PLAUSIBLE_DEVIATIONS = (-0.85, 4)


def about_gaps(book: Book) -> Iterator[Message]:
    gaps = book.gaps.set_index("field")
    filled = (gaps["same_year"] + gaps["other_years"]) / gaps.sum(axis="columns")
    if filled.any():
        template = _(
            "Gaps were filled from each policy's other rows: {payroll:.1%} of the payrolls, "
            "{reference_rate:.1%} of the tariff rates and {activity:.1%} of the activities."
        )
        yield Message("gaps_filled", template, **{name: filled[name] for name in FIELDS})
    if count := gaps["none"]["activity"]:
        template = _(
            "{count:,} endorsement(s) belong to policies that never give an activity. They form "
            "an activity of their own."
        )
        yield Message("no_activity", template, count=count)


def about_payrolls(book: Book, deviation: float, params: DeviationParams) -> Iterator[Message]:
    """A payroll on the wrong basis shows as a different deviation on the short periods."""
    rows = book.rows[~book.rows["filled"]]
    paid = rows["premium"] / (rows["payroll"] * rows["reference_rate"])
    short = rows["term"] < SHORT_TERM
    brief, usual = paid[short].median(), paid[~short].median() if not short.all() else 1
    if params.reading.payroll_basis == "period":
        suspect, other = brief * SUSPECT_RATIO < usual, _("A yearly amount")
    else:
        suspect, other = brief > usual * SUSPECT_RATIO, _("That of its period")
    if suspect:
        template = _(
            "Rows shorter than nine months pay {brief:.0%} of their technical premium, against "
            '{usual:.0%} for the others. Under "Reading the endorsements", their payroll may be '
            '"{other}".'
        )
        yield Message("payroll_basis", template, brief=brief, usual=usual, other=phrase(other))
    if not PLAUSIBLE_DEVIATIONS[0] < deviation < PLAUSIBLE_DEVIATIONS[1]:
        template = _(
            "A deviation of {deviation:+.0%} is implausible. Check that the tariff rates were read "
            "in the right unit, and that payrolls and premiums are on the same scale."
        )
        yield Message("implausible_deviation", template, deviation=deviation)


def about_heads(rows: pd.DataFrame) -> Iterator[Message]:
    if (heads := rows["exposure"].sum() / rows["cover"].sum()) < FEWEST_HEADS:
        template = _(
            "The mean policy has {heads:.2g} heads, so sizes and frequencies are wrong. Give a "
            "mean yearly wage on the scale of the payrolls."
        )
        yield Message("few_heads", template, heads=heads)


def about_years(earned: Earned, years: pd.DataFrame, params: DeviationParams) -> Iterator[Message]:
    if not params.development_factors and not params.recent_years:
        template = _(
            "The claims of recent years are not fully developed, so loss ratios and limits are "
            "too low. Give factors to ultimate, or leave recent years out."
        )
        yield Message("not_developed", template)
    last = str(np.datetime64(earned.last_day, "D"))
    if not last.endswith("-12-31"):
        template = _("Premiums are earned up to {date}, so the last year is not a whole one.")
        yield Message("partial_year", template, date=last)
    rate = years["claim_count"] / years["exposure"]
    usual = years["exposure"] * np.median(np.repeat(rate, years["claim_count"].astype(int)))
    thin = (years["claim_count"] < THIN_YEAR * usual) & (usual >= THIN_CLAIMS)
    if thin.any():
        template = _(
            "These years have under half the usual claims per head: {years}. If claims are "
            "missing, limits are too low: set the first year studied, or leave recent years out."
        )
        yield Message("thin_year", template, years=", ".join(map(str, years["year"][thin])))


def about_limits(book: Book, limits: Limits, params: DeviationParams) -> Iterator[Message]:
    def named(met: pd.Series) -> str:
        return listing((book.activities[place] for place in met.index[met]), 10)

    new = limits.activities["technical_today"] == 0
    if new.any():
        template = _(
            "These activities only appear in the years left out, and take the portfolio's loss "
            "ratio: {names}."
        )
        yield Message("new_activity", template, names=named(new))
    if params.credibility and not limits.credibility:
        template = _("Credibility needs two activities and two years, so it is not applied.")
        yield Message("no_credibility", template)
    elif limits.credibility and not limits.credibility.between_variance:
        template = _(
            "The activities differ by no more than chance, so credibility gives them all the "
            "portfolio's loss ratio."
        )
        yield Message("zero_credibility", template)
    thin = (limits.activities["claim_count"] < THIN_CLAIMS) & ~new
    if thin.any() and not limits.credibility:
        template = _(
            "The loss ratio of {count:,} activities rests on fewer than {limit} claims: {names}. "
            "Their limits are largely chance: apply credibility."
        )
        yield Message(
            "thin_activities", template, count=int(thin.sum()), limit=THIN_CLAIMS, names=named(thin)
        )
