"""Earn both premiums by time in each calendar year, and join the claims to them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from actuarial_site.core.errors import InputError
from actuarial_site.core.messages import Message, _
from actuarial_site.maths.arrays import Integers
from pricing.methods.exposure import (
    NEVER,
    by_calendar_year,
    days_of,
    new_year,
    without_overlaps,
    year_of,
)
from pricing.naming import lines_of
from pricing.rating.cautions import refuse_absurd

from .book import Book
from .params import DeviationParams

MAX_YEARS = 60
KEYS = ["policy", "year", "activity", "region"]


@dataclass(frozen=True, eq=False)
class Earned:
    rows: pd.DataFrame
    """By `KEYS`, in that order: payroll, technical_premium, charged_premium, `cover` (the share of
    the year, each day once), `filled`, claim_count and incurred."""
    last_day: int
    unearned: float
    """The premium charged that falls outside the period studied, or that a later row replaced."""
    warnings: Sequence[Message]


def earn(book: Book, claims: pd.DataFrame, params: DeviationParams) -> Earned:
    refuse_absurd(claims, ["incurred"])
    rows = book.rows
    periods = pd.DataFrame({name: rows[name].to_numpy() for name in ("start", "end")})
    periods = periods.assign(person=rows["policy"].to_numpy(), source=np.arange(len(rows)))
    warnings = list(_overlaps(book, params))
    single = without_overlaps(periods) if warnings else periods

    day = days_of(claims["date"])
    policy = book.policies.get_indexer(pd.Index(claims["policy_id"]))
    source = _covering(single, policy, day)
    first_day, last_day = _period(book, claims, day[source >= 0], params)
    studied = (day >= first_day) & (day <= last_day)
    warnings += _about_claims(claims, policy, source >= 0, studied)

    days_once = by_calendar_year(single, first_day, last_day)
    adds = single is not periods and params.reading.overlaps == "add"
    pieces = by_calendar_year(periods, first_day, last_day) if adds else days_once
    own = pieces["source"].to_numpy()
    days = (periods["end"] - periods["start"]).to_numpy() + 1
    share = (pieces["end"] - pieces["start"] + 1).to_numpy() / days[own]

    kept = studied & (source >= 0) & (claims["incurred"] > 0).to_numpy()
    if not kept.any():
        raise InputError(
            "no_claims", _("No claim with a cost falls within the period studied. Check its dates.")
        ).at("inputs.claims")
    cells = _Cells(book, own, pieces["year"].to_numpy())
    claimed = cells.of(source[kept], year_of(day[kept]))
    covered = cells.of(days_once["source"].to_numpy(), days_once["year"].to_numpy())

    def total(cell: Integers, amounts: np.ndarray | None) -> np.ndarray:
        return np.bincount(cell, amounts, len(cells.keys))

    payroll = rows["payroll"].to_numpy()[own] * share
    earned = cells.frame().assign(
        payroll=total(cells.pieces, payroll),
        technical_premium=total(cells.pieces, payroll * rows["reference_rate"].to_numpy()[own]),
        charged_premium=total(cells.pieces, rows["premium"].to_numpy()[own] * share),
        filled=total(cells.pieces, rows["filled"].to_numpy()[own]) > 0,
        cover=total(covered, days_once["exposure"].to_numpy()),
        claim_count=total(claimed, None),
        incurred=total(claimed, claims["incurred"].to_numpy()[kept]),
    )
    unearned = rows["premium"].sum() - earned["charged_premium"].sum()
    return Earned(earned, last_day, float(unearned), warnings)


class _Cells:
    """Numbers the combinations of `KEYS` that the pieces of endorsements fall in."""

    def __init__(self, book: Book, source: Integers, year: Integers) -> None:
        self.codes = [book.rows[name].to_numpy() for name in ("policy", "activity", "region")]
        self.first_year = int(year.min())
        years = int(year.max()) - self.first_year + 1
        self.shape = (len(book.policies), years, len(book.activities), len(book.regions) or 1)
        self.keys, self.pieces = np.unique(self._key(source, year), return_inverse=True)

    def _key(self, source: Integers, year: Integers) -> Integers:
        policy, activity, region = (each[source] for each in self.codes)
        return np.ravel_multi_index((policy, year - self.first_year, activity, region), self.shape)

    def of(self, source: Integers, year: Integers) -> Integers:
        return _places(self.keys, self._key(source, year))

    def frame(self) -> pd.DataFrame:
        frame = pd.DataFrame(dict(zip(KEYS, np.unravel_index(self.keys, self.shape), strict=True)))
        return frame.assign(year=frame["year"] + self.first_year)


def _places(keys: Integers, wanted: Integers) -> Integers:
    """The last of the sorted `keys` that is not above each one wanted, or −1."""
    # Searching in order keeps to the processor's cache, which is several times faster.
    order, places = wanted.argsort(kind="stable"), np.empty_like(wanted)
    places[order] = np.searchsorted(keys, wanted[order], side="right") - 1
    return places


def _covering(periods: pd.DataFrame, policy: Integers, day: Integers) -> Integers:
    """The endorsement in force on each claim's day, or −1."""
    owner, start, end, source = (
        periods[name].to_numpy() for name in ("person", "start", "end", "source")
    )
    latest = _places(owner * 2 * NEVER + start, policy * 2 * NEVER + day)
    in_force = (owner[latest] == policy) & (start[latest] <= day) & (day <= end[latest])
    return np.where(in_force, source[latest], -1)


def _period(
    book: Book, claims: pd.DataFrame, covered_days: Integers, params: DeviationParams
) -> tuple[int, int]:
    if not len(covered_days):
        raise InputError(
            "no_covered_claim",
            _(
                "No claim falls within an endorsement of its policy. Check the dates, and that "
                'both files write policies alike: the claims have "{claim}", the endorsements '
                '"{endorsement}".'
            ),
            claim=claims["policy_id"].iloc[0],
            endorsement=book.policies[0],
        ).at("inputs.claims")
    first_day, last_day = int(book.rows["start"].min()), params.valuation_day
    if params.reading.first_year:
        first_day = max(first_day, int(new_year(np.array(params.reading.first_year))))
    if last_day is None:
        next_month = np.datetime64(int(covered_days.max()), "D").astype("datetime64[M]") + 1
        last_day = int(next_month.astype("datetime64[D]").astype(np.int64)) - 1
    last_day = min(last_day, int(book.rows["end"].max()))
    first, last = year_of(np.array([first_day, last_day])).tolist()
    if last_day < first_day or last - first >= MAX_YEARS:
        raise InputError(
            "bad_period",
            _(
                "The period studied would run from {first} to {last}. Correct the dates, or set "
                "a first year and a last date that are in order and under {limit} years apart."
            ),
            first=str(np.datetime64(first_day, "D")),
            last=str(np.datetime64(last_day, "D")),
            limit=MAX_YEARS,
        ).at("params.reading")
    return first_day, last_day


OVERLAPS = {
    "add": _(
        "{count:,} endorsement(s) start before an earlier one of their policy ends: row(s) "
        "{lines}. Both count in full. If the later one replaces the earlier, say so under "
        '"Reading the endorsements".'
    ),
    "replace": _(
        "{count:,} endorsement(s) start before an earlier one of their policy ends: row(s) "
        "{lines}. Each replaces the earlier one while it lasts."
    ),
    "refuse": _(
        "{count:,} endorsement(s) start before an earlier one of their policy ends: row(s) "
        "{lines}. Correct their dates, or choose how they count."
    ),
}


def _overlaps(book: Book, params: DeviationParams) -> Iterator[Message]:
    rows, action = book.rows, params.reading.overlaps
    apart = rows["policy"].to_numpy() * 2 * NEVER
    reach = np.maximum.accumulate(apart + rows["end"].to_numpy())
    overlapping = (apart + rows["start"].to_numpy())[1:] <= reach[:-1]
    if not overlapping.any():
        return
    code, template, later = "overlapping_endorsements", OVERLAPS[action], rows.index[1:]
    count, lines = int(overlapping.sum()), lines_of(later[overlapping])
    if action == "refuse":
        raise InputError(code, template, count=count, lines=lines).at("inputs.endorsements")
    yield Message(code, template, count=count, lines=lines)
    if action == "add" and (mixed := overlapping & (np.diff(rows["activity"]) != 0)).any():
        template = _(
            "Row(s) {lines} overlap a row of another activity. Claims go to the row that started "
            "last, which distorts both loss ratios: give each activity a policy number of its own."
        )
        yield Message("concurrent_activities", template, lines=lines_of(later[mixed]))


def _about_claims(
    claims: pd.DataFrame, policy: Integers, covered: np.ndarray, studied: np.ndarray
) -> Iterator[Message]:
    findings = {
        "unknown_policy": (
            policy < 0,
            _(
                "{count:,} claim(s) name a policy with no endorsement: row(s) {lines}. They are "
                "left out, with a cost of {cost:,.0f}."
            ),
        ),
        "claims_without_cover": (
            (policy >= 0) & ~covered,
            _(
                "{count:,} claim(s) fall outside the endorsements kept for their policy: row(s) "
                "{lines}. They are left out, with a cost of {cost:,.0f}."
            ),
        ),
        "outside_period": (
            covered & ~studied,
            _(
                "{count:,} claim(s) fall outside the period studied: row(s) {lines}. They are left "
                "out, with a cost of {cost:,.0f}."
            ),
        ),
        "nil_claims": (
            covered & studied & (claims["incurred"] == 0).to_numpy(),
            _("{count:,} claim(s) cost nothing, and are not counted: row(s) {lines}."),
        ),
    }
    for code, (met, template) in findings.items():
        if len(costs := claims["incurred"][met]):
            lines = lines_of(costs.index)
            yield Message(code, template, count=len(costs), lines=lines, cost=costs.sum())
