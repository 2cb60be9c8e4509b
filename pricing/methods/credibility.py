"""Bühlmann and Straub (1970), with the usual unbiased estimators of the variances."""

from dataclasses import dataclass

import pandas as pd


@dataclass(frozen=True, eq=False)
class Credibility:
    collective_mean: float
    between_variance: float
    within_variance: float
    weights: pd.Series
    """The credibility Z of each risk."""

    def blend(self, observed: pd.Series) -> pd.Series:
        return self.weights * observed + (1 - self.weights) * self.collective_mean


def buhlmann_straub(risk: pd.Series, ratio: pd.Series, weight: pd.Series) -> Credibility | None:
    """Takes a row for each risk and period, with a positive weight.

    within s² = ΣΣ w(i,t)·(X(i,t) − X(i))² / Σ(n(i) − 1)
    between a = (Σ w(i)·(X(i) − X)² − (I − 1)·s²) / (w − Σ w(i)² / w), or 0 if that is negative
    Z(i) = w(i) / (w(i) + s² / a)

    The collective mean is weighted by Z, so that the premiums add up to the observed cost.
    None without two risks, one of which is seen in two periods.
    """
    volumes = weight.groupby(risk).sum()
    risks, freedom = len(volumes), len(risk) - len(volumes)
    if risks < 2 or freedom < 1:
        return None
    means = (weight * ratio).groupby(risk).sum() / volumes
    volume = volumes.sum()
    overall = float((volumes * means).sum() / volume)

    within = float((weight * (ratio - risk.map(means)) ** 2).sum() / freedom)
    spread = (volumes * (means - overall) ** 2).sum() - (risks - 1) * within
    if spread <= 0:
        return Credibility(overall, 0.0, within, volumes * 0)
    between = float(spread / (volume - (volumes**2).sum() / volume))
    weights = volumes / (volumes + within / between)
    return Credibility(float((weights * means).sum() / weights.sum()), between, within, weights)
