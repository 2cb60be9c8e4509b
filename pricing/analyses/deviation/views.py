"""The deviations by year, activity and size, their spread, and their concentration."""

import numpy as np
import pandas as pd

from pricing.methods.concentration import lorenz

from .limits import SUMS, deviation, with_ratios

PREMIUMS = ["technical_premium", "charged_premium"]
POINTS = np.linspace(0, 1, 101)
BIN, LOWEST, HIGHEST = 0.05, -1, 1


def by_cell(rows: pd.DataFrame) -> pd.DataFrame:
    """Small enough to be added up again in each way."""
    keys = ["year", "activity", "size", "largest"]
    return rows.groupby(keys, observed=True, as_index=False)[[*SUMS, "claims", "payroll"]].sum()


def deviations(cells: pd.DataFrame, *keys: str) -> pd.DataFrame:
    """With no key, one row for the whole portfolio."""
    groups = [cells[key] for key in keys] or [pd.Series(0, cells.index)]
    sums = cells[[*SUMS, "claims", "payroll"]].groupby(groups, observed=True).sum()
    others = cells[PREMIUMS].mul(~cells["largest"], axis="index").groupby(groups, observed=True)
    return (
        with_ratios(sums)
        .assign(
            difference=sums["charged_premium"] - sums["technical_premium"],
            deviation_of_others=deviation(others.sum()),
        )
        .reset_index()
    )


def spread(policies: pd.DataFrame) -> pd.DataFrame:
    """Shares of the policies and of the technical premium, by deviation to the nearest `BIN`."""
    steps = (policies["deviation"].clip(LOWEST, HIGHEST) / BIN).round().astype(int)
    groups = policies["technical_premium"].groupby(steps)
    counts = pd.DataFrame({"policy_share": groups.size(), "premium_share": groups.sum()})
    shares = counts.reindex(range(steps.min(), steps.max() + 1), fill_value=0) / counts.sum()
    return shares.assign(deviation=shares.index * BIN)


def _curve(score: pd.Series, weight: pd.Series, amount: pd.Series) -> np.ndarray:
    if amount.sum() <= 0:
        return POINTS * np.nan
    return np.interp(POINTS, *lorenz(score.to_numpy(), weight.to_numpy(), amount.to_numpy()))


def concentration(policies: pd.DataFrame) -> pd.DataFrame:
    """The Lorenz curve of each premium over the policies."""
    each = pd.Series(1.0, policies.index)
    curves = {name: _curve(policies[name], each, policies[name]) for name in PREMIUMS}
    return pd.DataFrame({"share": POINTS, "even": POINTS, **curves})


def selection(policies: pd.DataFrame) -> pd.DataFrame:
    """Shares of the premium charged and of the claims, from the deepest discount upwards."""
    score, weight = policies["deviation"].round(3), policies["technical_today"]
    amounts = {
        "charged_premium": weight * (1 + policies["deviation"]),
        "claims": policies["claims_today"],
    }
    sums = pd.DataFrame({"weight": weight, **amounts}).groupby(score).sum()
    curves = {name: _curve(sums.index.to_series(), sums["weight"], sums[name]) for name in amounts}
    return pd.DataFrame({"share": POINTS, "even": POINTS, **curves})


def breaches_by(policies: pd.DataFrame, key: str) -> pd.DataFrame:
    groups = policies.groupby(key)
    sums = groups[[*PREMIUMS, "below", "at_stake"]].sum().assign(policies=groups.size())
    return sums.assign(deviation=deviation(sums), below_share=sums["below"] / sums["policies"])
