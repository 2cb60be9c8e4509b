"""The models with a log link that need only two sums in each cell."""

from typing import Literal, TypeAlias

import numpy as np

from actuarial_site.maths.arrays import Floats

from .design import Design
from .newton import Maximum, Slopes, maximise

Power: TypeAlias = Literal[1, 2, 3]
"""The variance is the mean to this power: Poisson, gamma, inverse Gaussian."""


def fit_sums(
    design: Design,
    weight: Floats,
    total: Floats,
    power: Power,
    offset: Floats | float = 0.0,
    start: Floats | None = None,
) -> Maximum:
    """Fit the means total / weight: counts over exposure, or amounts over counts.

    The value is the quasi-likelihood at a dispersion of 1, and the information the expected one.
    """

    def objective(coefficients: Floats) -> tuple[float, Slopes]:
        linear = design.times(coefficients)
        linear += offset
        if power == 1:
            expected = weight * np.exp(linear)
            value = float(total @ linear - expected.sum())
            return value, lambda: (design.sums(total - expected), design.gram(expected))
        inverse = np.exp(-linear)
        scaled = total * inverse
        if power == 2:
            value = float(-scaled.sum() - weight @ linear)
            return value, lambda: (design.sums(scaled - weight), design.gram(scaled))
        return float((weight - scaled / 2) @ inverse), lambda: (
            design.sums((scaled - weight) * inverse),
            design.gram((2 * scaled - weight) * inverse),
        )

    if start is None and power == 3:
        start = fit_sums(design, weight, total, 2, offset).point
    elif start is None:
        start = np.zeros(design.width)
        start[0] = np.log(total.sum() / (weight * np.exp(offset)).sum())
    found = maximise(objective, start)
    if power == 1:
        return found
    expected = weight if power == 2 else weight * np.exp(-design.times(found.point) - offset)
    return Maximum(found.point, found.value, design.gram(expected))
