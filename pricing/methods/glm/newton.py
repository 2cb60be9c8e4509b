"""Maximise a likelihood by Newton's method with step halving."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from actuarial_site.maths.arrays import Floats

MAX_ITERATIONS = 200
MAX_HALVINGS = 30
MAX_STEP = 3.0
"""Parameters are logarithms, so a longer step is never a safe one."""
SMALL_STEP = 1e-7
ROUNDING = 1e-12
NOISE = 1e6

Slopes: TypeAlias = Callable[[], tuple[Floats, Floats]]
"""Gives the gradient and the observed information, which a refused step does not need."""
Objective: TypeAlias = Callable[[Floats], tuple[float, Slopes]]


class NotConvergedError(ArithmeticError):
    """No maximum was found, so there is no estimate to show."""


@dataclass(frozen=True, eq=False)
class Maximum:
    point: Floats
    value: float
    information: Floats


def maximise(
    objective: Objective,
    start: Floats,
    small_gain: float = 0,
    on_edge: Callable[[Floats], bool] = lambda point: False,
) -> Maximum:
    """Stops when the step is small, when it would gain under `small_gain`, or `on_edge`."""
    with np.errstate(all="ignore"):
        point = start
        value, slopes = objective(point)
        for _iteration in range(MAX_ITERATIONS):
            gradient, information = slopes()
            if not (np.isfinite(value) and np.isfinite(information).all()):
                break
            step = _ascent(gradient, information)
            longest, gain = np.abs(step).max(), gradient @ step / 2
            if longest < SMALL_STEP:
                return Maximum(point + step, value, information)
            if gain < small_gain or on_edge(point):
                return Maximum(point, value, information)
            step *= min(1, MAX_STEP / longest)
            for _halving in range(MAX_HALVINGS):
                tried, slopes = objective(point + step)
                if tried >= value - ROUNDING * abs(value):
                    break
                if gain < NOISE * small_gain:  # Too little is left to tell from rounding.
                    return Maximum(point, value, information)
                step /= 2
            else:
                break
            point, value = point + step, tried
    raise NotConvergedError


def _ascent(gradient: Floats, information: Floats) -> Floats:
    """Newton's step. Where the likelihood is not concave, curvatures count by their size."""
    scale = np.sqrt(np.abs(np.diag(information))) + np.finfo(float).tiny ** 0.25
    scaled = information / scale / scale[:, None]
    try:
        np.linalg.cholesky(scaled)
        return np.linalg.solve(scaled, gradient / scale) / scale
    except np.linalg.LinAlgError:
        curvatures, axes = np.linalg.eigh(scaled)
        return axes @ (axes.T @ (gradient / scale) / np.maximum(np.abs(curvatures), 1e-8)) / scale


def covariance_of(information: Floats) -> Floats:
    """Refuses a point that is not a strict maximum."""
    try:
        inverse = np.linalg.inv(np.linalg.cholesky(information))
    except np.linalg.LinAlgError:
        raise NotConvergedError from None
    return inverse.T @ inverse
