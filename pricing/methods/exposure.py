"""Periods of cover as exposure by calendar year. Days are whole numbers, counted from 1970."""

import numpy as np
import pandas as pd

from actuarial_site.maths.arrays import Integers

NEVER = 4_000_000
"""Later than any date."""
THIN_SHARE = 0.25
MISSING_CLAIMS = 10


def days_of(dates: pd.Series) -> Integers:
    """An empty date is `NEVER`."""
    days = dates.to_numpy("datetime64[D]")
    return np.where(np.isnat(days), NEVER, days.astype(np.int64))


def year_of(days: Integers) -> Integers:
    return days.astype("datetime64[D]").astype("datetime64[Y]").astype(np.int64) + 1970


def new_year(years: Integers) -> Integers:
    return (years - 1970).astype("datetime64[Y]").astype("datetime64[D]").astype(np.int64)


def without_overlaps(periods: pd.DataFrame) -> pd.DataFrame:
    """Each day of a `person` once. The period that started last prevails while it lasts.

    After it, the earlier period that ends last resumes.

    Takes `person`, `start`, `end` and `source`, sorted by person and start. Both ends are covered.
    """
    person = periods["person"]
    before_next = periods["start"].groupby(person).shift(-1, fill_value=NEVER + 1) - 1
    reach = periods["end"].groupby(person).cummax()
    longest = periods["source"].where(periods["end"] == reach).ffill().astype(np.int64)
    own = periods.assign(end=np.minimum(periods["end"], before_next))
    resumed = periods.assign(
        start=periods["end"] + 1, end=np.minimum(reach, before_next), source=longest
    )
    pieces = pd.concat([own, resumed])
    return pieces[pieces["start"] <= pieces["end"]].sort_values(
        ["person", "start"], ignore_index=True
    )


def by_calendar_year(periods: pd.DataFrame, first_day: int, last_day: int) -> pd.DataFrame:
    """Cut the periods at each new year: exposure = days covered / days in that year."""
    start = np.maximum(periods["start"].to_numpy(), first_day)
    end = np.minimum(periods["end"].to_numpy(), last_day)
    spans = np.where(start <= end, year_of(end) - year_of(start) + 1, 0)
    period = np.repeat(np.arange(len(periods)), spans)
    year = year_of(start)[period] + np.arange(len(period)) - (spans.cumsum() - spans)[period]
    opens, closes = new_year(year), new_year(year + 1)
    start, end = np.maximum(start[period], opens), np.minimum(end[period], closes - 1)
    pieces = periods.iloc[period].reset_index(drop=True)
    return pieces.assign(
        start=start, end=end, year=year, exposure=(end - start + 1) / (closes - opens)
    )


def observed_period(claim_days: Integers, periods: pd.DataFrame) -> tuple[int, int]:
    """The first and last day of the whole months that an extract of claims seems to span.

    A stray date must not add years of exposure with no claim, so the months at either end are
    cut while they hold under a quarter of the usual claims per head. Conversely, the period runs
    to the turn of the year where so few claims are expected that their absence says nothing.
    """
    months = claim_days.astype("datetime64[D]").astype("datetime64[M]").astype(np.int64)
    origin = months.min() // 12 * 12
    counts = np.bincount(months - origin, minlength=(months.max() // 12 + 1) * 12 - origin)
    edges = (origin + np.arange(len(counts) + 1)).astype("datetime64[M]")
    opens = edges.astype("datetime64[D]").astype(np.int64)
    started = np.searchsorted(np.sort(periods["start"]), opens[1:])
    heads = started - np.searchsorted(np.sort(periods["end"]), opens[:-1])
    seen = np.repeat(counts / np.maximum(heads, 1), counts * (heads > 0))
    usual = heads * (np.median(seen) if len(seen) else 0)
    # With few claims, the months that have one overstate the usual rate.
    if np.median(np.repeat(counts, counts)) < MISSING_CLAIMS:
        usual = heads * counts.sum() / max(heads.sum(), 1)

    def idle_months(counts: Integers, usual: np.ndarray) -> int:
        shortfall = np.cumsum(THIN_SHARE * usual - counts)
        if shortfall.max() >= MISSING_CLAIMS:
            return int(shortfall.argmax()) + 1
        empty = int(np.flatnonzero(counts)[0])
        return empty if usual[:empty].sum() >= MISSING_CLAIMS else 0

    middle = int(np.searchsorted(counts.cumsum(), counts.sum() / 2))
    first = idle_months(counts[: middle + 1], usual[: middle + 1])
    last = len(counts) - idle_months(counts[middle:][::-1], usual[middle:][::-1])
    return int(opens[min(first, middle)]), int(opens[max(last, middle + 1)]) - 1
