"""Development past the last column of a triangle."""

from typing import Literal, TypeAlias

import numpy as np

from actuarial_site.core.messages import _, phrase
from actuarial_site.maths.arrays import Floats

from .estimate import NotApplicable

TailCurve: TypeAlias = Literal["constant", "exponential", "inverse_power"]

SMALLEST_FITTED = 1.00001


def constant_tail(factor: float, steps: int) -> Floats:
    """Equal steps whose product is the factor."""
    return np.full(steps, factor ** (1 / steps))


def fitted_tail(curve: TailCurve, times: Floats, factors: Floats, ahead: Floats) -> Floats:
    """ln(f − 1) = a + b·t (exponential) or a + b·ln t (inverse power), on the factors above 1.

    `times` and `ahead` are the ages at which the known steps and those of the tail start.
    """
    if curve == "inverse_power":
        times, ahead = np.log(times), np.log(ahead)
    growing = factors > SMALLEST_FITTED
    if growing.sum() < 2:
        raise NotApplicable(phrase(_("A curve takes at least two factors above 1.")))
    slope, intercept = np.polyfit(times[growing], np.log(factors[growing] - 1), 1)
    if slope > -1e-9:
        raise NotApplicable(phrase(_("The factors do not fall towards 1.")))
    return 1 + np.exp(intercept + slope * ahead)
