"""Fill what an endorsement leaves out from the other endorsements of its policy."""

from dataclasses import dataclass
from enum import IntEnum
from typing import Literal, TypeAlias

import numpy as np
import pandas as pd

from actuarial_site.maths.arrays import Floats, Integers

from .exposure import year_of

Statistic: TypeAlias = Literal["max", "mean"]


class Source(IntEnum):
    GIVEN = 0
    SAME_YEAR = 1
    OTHER_YEARS = 2
    NONE = 3


@dataclass(frozen=True, eq=False)
class Filled:
    values: Floats
    source: Integers


def fill(
    values: Floats, policy: Integers, policy_year: Integers, in_year: Statistic, overall: Statistic
) -> Filled:
    """NaN takes the statistic `in_year` of its policy that year, else `overall` of its policy.

    Both are of the given values alone.
    """
    source = np.where(np.isnan(values), Source.NONE, Source.GIVEN)
    filled = values.copy()
    rules = ((Source.SAME_YEAR, policy_year, in_year), (Source.OTHER_YEARS, policy, overall))
    for rule, group, statistic in rules:
        if (gaps := source == Source.NONE).any():
            near = np.isin(policy, policy[gaps], kind="table")
            found = pd.Series(values[near]).groupby(group[near], sort=False).transform(statistic)
            filled[gaps] = found.to_numpy()[gaps[near]]
            source[gaps & ~np.isnan(filled)] = rule
    return Filled(filled, source)


def fill_activities(
    activity: Integers, rate: Floats, policy: Integers, policy_year: Integers
) -> tuple[Integers, Integers]:
    """−1 takes the policy's activity that year, else the worst one that it declared.

    The worst has the highest mean tariff rate in the portfolio. It also settles a year with two.
    """
    mean_rates = pd.Series(rate).groupby(activity).mean().drop(-1, errors="ignore")
    best_to_worst = mean_rates.sort_values(kind="stable", na_position="first").index.to_numpy()
    rank = np.append(best_to_worst.argsort(), np.nan)[activity]
    filled = fill(rank, policy, policy_year, "max", "max")
    places = np.nan_to_num(filled.values, nan=-1).astype(np.int64)
    return np.append(best_to_worst, -1)[places], filled.source


def term_in_years(start: Integers, end: Integers) -> Floats:
    """Counted in anniversaries, so that any twelve months are exactly 1. Both ends are covered."""
    month = start.astype("datetime64[D]").astype("datetime64[M]")
    day = start - month.astype("datetime64[D]").astype(np.int64)

    def anniversary(years: Integers) -> Integers:
        return (month + 12 * years).astype("datetime64[D]").astype(np.int64) + day

    whole = year_of(end + 1) - year_of(start)
    whole -= anniversary(whole) > end + 1
    last = anniversary(whole)
    return whole + (end + 1 - last) / (anniversary(whole + 1) - last)
