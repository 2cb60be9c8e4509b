"""Adjusted loss ratios, the segments and limits that follow, and the policies below them."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from actuarial_site.core.errors import InputError
from actuarial_site.core.messages import _
from pricing.methods.credibility import Credibility, buhlmann_straub
from pricing.methods.frequency_cost import ratio

from .params import DeviationParams

SUMS = [
    "exposure",
    "claim_count",
    "technical_premium",
    "charged_premium",
    "claims_today",
    "technical_today",
]
TOLERANCE = 1e-9


@dataclass(frozen=True, eq=False)
class Limits:
    activities: pd.DataFrame
    segments: pd.DataFrame
    whole: pd.DataFrame
    """One row. All three rest on the years that count for the loss ratios."""
    credibility: Credibility | None


def lowest_deviation(loss_ratio: pd.Series, target: float) -> pd.Series:
    """The deviation d at which claims / (technical × (1 + d)) is the target."""
    return loss_ratio / target - 1


def deviation(sums: pd.DataFrame) -> pd.Series:
    return ratio(sums["charged_premium"], sums["technical_premium"]) - 1


def with_ratios(sums: pd.DataFrame) -> pd.DataFrame:
    return sums.assign(
        deviation=deviation(sums),
        frequency=ratio(sums["claim_count"], sums["exposure"]),
        average_cost=ratio(sums["claims_today"], sums["claim_count"]),
        observed_loss_ratio=ratio(sums["claims_today"], sums["technical_today"]),
    )


def set_limits(rows: pd.DataFrame, params: DeviationParams) -> Limits:
    every = rows.groupby(["activity", "year"], as_index=False)[SUMS].sum()
    years = every[every["year"] <= every["year"].max() - params.recent_years]
    if not years["claim_count"].any():
        raise InputError(
            "no_year_left", _("No claim is left for the loss ratios. Leave out fewer years.")
        ).at("params.recent_years")
    whole = with_ratios(years[SUMS].sum().to_frame().T)
    sums = years.groupby("activity")[SUMS].sum().reindex(every["activity"].unique(), fill_value=0)
    activities = with_ratios(sums)

    loss_ratio, credibility = activities["observed_loss_ratio"], None
    if params.credibility:
        weight = years["technical_today"]
        credibility = buhlmann_straub(years["activity"], years["claims_today"] / weight, weight)
    if credibility:
        loss_ratio = credibility.blend(loss_ratio)
        activities["credibility"] = credibility.weights
    activities["loss_ratio"] = loss_ratio.fillna(whole["observed_loss_ratio"].iloc[0])
    bounds = np.array(params.segment_bounds) + TOLERANCE
    activities["segment"] = np.searchsorted(bounds, activities["loss_ratio"]) + 1

    target = params.target_loss_ratio
    segments = _segments(activities, target)
    activities["limit"] = lowest_deviation(activities["loss_ratio"], target)
    if params.limit_by == "segment":
        activities["limit"] = activities["segment"].map(segments["limit"])
    whole["loss_ratio"] = whole["observed_loss_ratio"]
    whole["limit"] = lowest_deviation(whole["loss_ratio"], target)
    return Limits(activities, segments, whole, credibility)


def _segments(activities: pd.DataFrame, target: float) -> pd.DataFrame:
    expected = activities["loss_ratio"] * activities["technical_today"]
    groups = activities.assign(expected=expected).groupby("segment")
    segments = with_ratios(groups[[*SUMS, "expected"]].sum()).assign(activities=groups.size())
    weighted = ratio(segments["expected"], segments["technical_today"])
    segments["loss_ratio"] = weighted.fillna(groups["loss_ratio"].mean())
    return segments.assign(limit=lowest_deviation(segments["loss_ratio"], target))


def policy_years(rows: pd.DataFrame, limits: Limits) -> pd.DataFrame:
    """Each policy in each year, against the least premium that its activities allow.

    Its `activity` is the one with the most technical premium.
    """
    group, technical = rows["policy_year"].to_numpy(), rows["technical_premium"].to_numpy()
    opens = np.flatnonzero(np.diff(group, prepend=-1))
    main = np.flatnonzero(technical == np.maximum.reduceat(technical, opens)[group])
    main = main[np.diff(group[main], prepend=-1) > 0]
    least = technical * (1 + rows["activity"].map(limits.activities["limit"]).to_numpy())
    summed: Sequence[str] = ("technical_premium", "charged_premium", "claims_today")
    policies = rows[["policy", "year", "activity", "size"]].iloc[main].reset_index(drop=True)
    policies = policies.assign(
        **{name: np.bincount(group, rows[name]) for name in (*summed, "technical_today")},
        least_premium=np.bincount(group, least),
        filled=np.bincount(group, rows["filled"]) > 0,
    )
    short = policies["least_premium"] - policies["charged_premium"]
    below = short > TOLERANCE * policies["technical_premium"]
    return policies.assign(
        deviation=deviation(policies),
        limit=policies["least_premium"] / policies["technical_premium"] - 1,
        below=below,
        at_stake=short.where(below, 0),
    )
