"""The empirical pure premium: frequency × average cost by category, summed."""

from typing import Literal, TypeAlias

import pandas as pd

Averaging: TypeAlias = Literal["pooled", "yearly_mean", "years_with_claims"]

SUMS = ["exposure", "claim_count", "claim_amount", "cost"]
"""`cost` is `claim_amount` at the level of the year that is priced."""


def ratio(numerator: pd.Series, denominator: pd.Series) -> pd.Series:
    """NaN where the denominator is not positive."""
    return numerator / denominator.where(denominator > 0)


def by_category(experience: pd.DataFrame, group: str, averaging: Averaging) -> pd.DataFrame:
    """`SUMS`, frequency, average_cost and pure_premium, indexed by `group` and category.

    Each category is divided by its own exposure. Claims with no exposure at all have no premium.
    """
    keys = [group, "category"]
    rates = experience.groupby(keys)[SUMS].sum()
    if averaging == "pooled":
        rates["frequency"] = ratio(rates["claim_count"], rates["exposure"])
        rates["average_cost"] = ratio(rates["cost"], rates["claim_count"])
        rates["pure_premium"] = ratio(rates["cost"], rates["exposure"])
    else:
        years = experience.groupby([*keys, "year"])[SUMS].sum()
        frequencies = ratio(years["claim_count"], years["exposure"])
        if averaging == "years_with_claims":
            frequencies = frequencies.where(years["claim_count"] > 0)
        rates["frequency"] = frequencies.groupby(keys).mean().fillna(0)
        rates["average_cost"] = ratio(years["cost"], years["claim_count"]).groupby(keys).mean()
        rates["pure_premium"] = rates["frequency"] * rates["average_cost"].fillna(0)
    unexposed = rates["exposure"] == 0
    rates.loc[unexposed, ["frequency", "pure_premium"]] = float("nan")
    idle = unexposed & (rates["claim_count"] == 0) & (rates["claim_amount"] == 0)
    return rates[~idle]


def add_categories(rates: pd.DataFrame, exposure: pd.Series) -> pd.DataFrame:
    """One row for each group of `exposure`. A category without a premium leaves none to the sum."""
    groups = rates.drop(columns=["exposure", "average_cost"]).groupby(level=0)
    totals = groups.sum(skipna=False).reindex(exposure.index)
    totals[SUMS[1:]] = totals[SUMS[1:]].fillna(0)
    return totals.assign(
        exposure=exposure, average_cost=ratio(totals["pure_premium"], totals["frequency"])
    )


def insured_exposure(experience: pd.DataFrame, group: str) -> pd.Series:
    """The exposure of each group, where the same people are counted once in every category.

    In each cell and year it is that of the category with the most, never the sum of them all.
    """
    largest = experience.groupby(list(dict.fromkeys([group, "cell", "year"])))["exposure"].max()
    return largest.groupby(level=0).sum()
