"""The published smoothing: in each seniority, a normal GLM with a log link on age.

Rates have the shape (age, seniority), with NaN where nothing was exposed. Cells are not weighted.
"""

import numpy as np

from actuarial_site.maths.arrays import Floats

from .experience import ratio

MAX_STEPS = 100
LOWEST_LOG, HIGHEST_LOG = -60, 40


def corrected(rates: Floats) -> Floats:
    """Rates above 100% take the mean of their seniority."""
    return np.where(rates > 1, _column_means(rates), rates)


def fit_exponentials(rates: Floats) -> Floats:
    """exp(a + b·age) by least squares, held flat past the ages seen. NaN in an empty seniority."""
    seen, means = ~np.isnan(rates), _column_means(rates)
    ages = np.arange(len(rates), dtype=float)[:, None]
    youngest, oldest = seen.argmax(axis=0), len(rates) - 1 - seen[::-1].argmax(axis=0)
    x = (ages.clip(youngest, oldest) - (youngest + oldest) / 2) / np.maximum(oldest - youngest, 1)
    y = np.nan_to_num(ratio(rates, means))

    def curve(a: Floats, b: Floats) -> Floats:
        return np.exp((a + b * x).clip(LOWEST_LOG, HIGHEST_LOG))

    # Levenberg-Marquardt, on all the seniorities at once, from their mean.
    a, b, damping = np.zeros_like(means), np.zeros_like(means), np.full_like(means, 1e-3)
    for _step in range(MAX_STEPS):
        fitted = curve(a, b) * seen
        residual, weight = y - fitted, fitted**2
        aa, ab, bb = weight.sum(0) + damping, (weight * x).sum(0), (weight * x * x).sum(0) + damping
        on_a, on_b = (residual * fitted).sum(0), (residual * fitted * x).sum(0)
        determinant = np.maximum(aa * bb - ab**2, 1e-30)
        step_a, step_b = (
            (bb * on_a - ab * on_b) / determinant,
            (aa * on_b - ab * on_a) / determinant,
        )
        after = ((y - curve(a + step_a, b + step_b) * seen) ** 2).sum(0)
        better = after <= (residual**2).sum(0)
        a, b = a + step_a * better, b + step_b * better
        damping = np.where(better, damping / 3, damping * 5).clip(1e-9, 1e12)
        if np.abs([step_a, step_b])[:, means > 0].max(initial=0) < 1e-8:
            break
    return means * curve(a, b)


def published_rates(rates: Floats) -> Floats:
    """The whole table, within 0 and 1. An empty seniority takes the rates of the one before."""
    fitted = fit_exponentials(corrected(rates))
    known = ~np.isnan(fitted[0])
    source = np.maximum.accumulate(np.where(known, np.arange(len(known)), known.argmax()))
    return fitted[:, source].clip(0, 1)


def _column_means(rates: Floats) -> Floats:
    return ratio(np.nansum(rates, axis=0), (~np.isnan(rates)).sum(axis=0) * 1.0)
