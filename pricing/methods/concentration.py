"""Lorenz curves and their Gini index."""

import numpy as np

from actuarial_site.maths.arrays import Floats

from .totals import sums_by


def lorenz(score: Floats, weight: Floats, amount: Floats) -> tuple[Floats, Floats]:
    """Cumulative shares of weight and of amount, from (0, 0), by increasing score.

    Equal scores are merged, so that the order of the rows plays no part.
    """
    rank = np.unique(score, return_inverse=True)[1]
    weights, amounts = (np.append(0, sums_by(rank, each).cumsum()) for each in (weight, amount))
    return weights / weights[-1], amounts / amounts[-1]


def gini(weight_shares: Floats, amount_shares: Floats) -> float:
    """Twice the area between the diagonal and a Lorenz curve."""
    return float(1 - 2 * np.trapezoid(amount_shares, weight_shares))
