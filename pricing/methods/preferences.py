"""Weights of benefits from the marks that members gave them."""

from dataclasses import dataclass

import numpy as np

from actuarial_site.maths.arrays import Floats, Integers


@dataclass(frozen=True, eq=False)
class Preferences:
    weight: Floats
    standard_error: Floats
    margin: Floats
    """Half the width of the interval. Both are NaN with a single respondent."""
    effective_size: float
    """Kish's (Σu)² / Σu²: the unweighted sample that would be as precise."""


def restoring_weights(band: Integers, target_shares: Floats) -> Floats:
    """Each respondent counts for the portfolio's share of their band, over its respondents."""
    return target_shares[band] / np.bincount(band)[band]


def preferences(marks: Floats, counts_for: Floats, confidence: float) -> Preferences:
    """`marks` has a row for each respondent, with a positive total, and a column for each benefit.

    With y a mark over its respondent's total and u the respondents' weights, which add up to 1:
    weight = Σ u·y, and standard error² = n / (n − 1) × Σ u²·(y − weight)². With equal u that is the
    standard deviation over √n. The interval is Student's.
    """
    from scipy.special import stdtrit

    shares, u = marks / marks.sum(axis=1, keepdims=True), counts_for / counts_for.sum()
    weight, n = u @ shares, int((u > 0).sum())
    if n < 2:
        return Preferences(weight, weight * np.nan, weight * np.nan, 1.0)
    error = np.sqrt(n / (n - 1) * (u**2 @ (shares - weight) ** 2))
    return Preferences(weight, error, stdtrit(n - 1, (1 + confidence) / 2) * error, 1 / (u @ u))
