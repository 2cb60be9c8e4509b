"""Increments on origin and development with a log link: ln m(i, j) = a(i) + b(j).

The design is never built. Its normal equations are the row and column sums of a matrix of
weights, so a monthly triangle takes no more memory than a few copies of itself.
"""

from dataclasses import dataclass
from typing import Literal, Self, TypeAlias

import numpy as np

from actuarial_site.core.messages import _, phrase
from actuarial_site.maths.arrays import Flags, Floats

from .de_vylder import known_increments
from .estimate import Estimate, Fit, NotApplicable
from .triangle import Triangle, without_residue

Power: TypeAlias = Literal[1, 2, 3]
"""Of the variance: over-dispersed Poisson, gamma, inverse Gaussian."""

MAX_ITERATIONS = 500
MAX_HALVINGS = 30
LONGEST_STEP = 2.0
TOLERANCE = 1e-9
VANISHING = 23
"""The logarithm of a mean, in units of the mean increment, that is heading for 0 or infinity."""


@dataclass(frozen=True, eq=False)
class Cells:
    """The origins and developments that are modelled. Increments are in units of their mean."""

    triangle: Triangle
    place: tuple[np.ndarray, ...]
    known: Flags
    observed: Floats
    """1 where unknown."""
    unit: float

    @classmethod
    def of(cls, triangle: Triangle, modelled: Flags) -> Self:
        rows, columns = modelled.any(axis=1), modelled.any(axis=0)
        place = np.ix_(rows, columns)
        known = ~np.isnan(triangle.increments[place])
        require_freedom(int(known.sum()), int(rows.sum() + columns.sum()) - 1)
        unit = float(np.abs(triangle.increments[place][known]).mean())
        cells = cls(
            triangle, place, known, np.where(known, triangle.increments[place] / unit, 1), unit
        )
        if (
            np.linalg.matrix_rank(_information(known.astype(float)), hermitian=True)
            < cells.parameters
        ):
            template = _(
                "The known increments fall into groups that share no origin or development."
            )
            raise NotApplicable(phrase(template))
        return cells

    @property
    def parameters(self) -> int:
        return sum(self.known.shape) - 1

    def in_triangle(self, values: Floats) -> Floats:
        whole = np.zeros(self.triangle.cumulative.shape)
        whole[self.place] = values
        return whole


def require_freedom(cells: int, parameters: int) -> None:
    if cells <= max(parameters, 0):
        template = _(
            "The model has {parameters} parameter(s) and only {cells} increment(s) to fit them on, "
            "which leaves none to measure the error."
        )
        raise NotApplicable(phrase(template, parameters=max(parameters, 1), cells=cells))


def glm(triangle: Triangle, power: Power) -> Estimate:
    """Variance = φ·m^power, with Pearson's φ."""
    cells = Cells.of(triangle, _poisson_cells(triangle) if power == 1 else _positive(triangle))
    mean = _fitted(cells, power)
    y, m = cells.observed[cells.known], mean[cells.known]
    pearson = float(((y - m) ** 2 / m**power).sum())
    deviance = (
        2 * float((_loss(y, m, power) - _loss(y, y, power)).sum()) if y.min() >= 0 else np.nan
    )
    size = cells.unit ** (2 - power)
    fit = Fit(len(y), cells.parameters, np.maximum(deviance, 0) * size, pearson * size)
    scale = fit.scale / size
    covariance = scale * np.linalg.inv(_information(cells.known * mean ** (2 - power)))
    return _predicted(cells, mean, scale * mean**power, covariance, fit)


def lognormal(triangle: Triangle) -> Estimate:
    """Least squares on the logarithms, with mean exp(η + σ²/2)."""
    cells = Cells.of(triangle, _positive(triangle))
    logarithms, weights = np.log(cells.observed), cells.known.astype(float)
    predictor = _least_squares(weights, weights * logarithms)
    squares = float((weights * (logarithms - predictor) ** 2).sum())
    fit = Fit(int(weights.sum()), cells.parameters, squares, squares)
    mean = np.exp(predictor + fit.scale / 2)
    covariance = fit.scale * np.linalg.inv(_information(weights))
    return _predicted(cells, mean, mean**2 * np.expm1(fit.scale), covariance, fit)


def _positive(triangle: Triangle) -> Flags:
    known = known_increments(triangle)
    if (wrong := triangle.increments <= 0).any():
        template = _(
            "The increment of origin {origin}, development {development} is not positive, and the "
            "model needs every one to be."
        )
        raise NotApplicable(phrase(template, **triangle.first_cell(wrong)))
    return known


def _poisson_cells(triangle: Triangle) -> Flags:
    """An origin or a development where nothing moves has a mean of zero, and no parameter."""
    moving = known_increments(triangle) & (triangle.increments != 0)
    values = np.where(moving, triangle.increments, 0)
    for axis in (0, 1):
        sums = values.sum(axis=axis, keepdims=True)
        sums = without_residue(sums, np.abs(values).sum(axis=axis, keepdims=True))
        if (wrong := (values < 0) & (sums <= 0)).any():
            template = _(
                "The increment of origin {origin}, development {development} is negative, and "
                "leaves its origin or its development without a positive total."
            )
            raise NotApplicable(phrase(template, **triangle.first_cell(wrong)))
    return moving


def _information(weights: Floats) -> Floats:
    """X'WX for the a(i), then the b(j) after the first, which is 0."""
    origins = len(weights)
    matrix = np.diag(np.concatenate([weights.sum(axis=1), weights.sum(axis=0)[1:]]))
    matrix[:origins, origins:] = weights[:, 1:]
    matrix[origins:, :origins] = weights[:, 1:].T
    return matrix


def _least_squares(weights: Floats, weighted: Floats) -> Floats:
    """The a(i) + b(j) nearest to some values, given times their weights."""
    sums = np.concatenate([weighted.sum(axis=1), weighted.sum(axis=0)[1:]])
    solution = np.linalg.solve(_information(weights), sums)
    return solution[: len(weights), None] + np.append(0, solution[len(weights) :])


def _loss(y: Floats, m: Floats, power: Power) -> Floats:
    """Minus the quasi-likelihood, with 0·ln 0 = 0."""
    if power == 1:
        return m - y * np.log(np.where(y == 0, 1, m))
    return y / m + np.log(m) if power == 2 else y / (2 * m**2) - 1 / m


def _fitted(cells: Cells, power: Power) -> Floats:
    """Fisher scoring. A step is halved until it lowers the loss."""
    known, y = cells.known, cells.observed

    def loss(mean: Floats) -> float:
        return float(_loss(y[known], mean[known], power).sum())

    start = np.log(np.maximum(y, 0.01) if power == 1 else y)
    mean = np.exp(_least_squares(known.astype(float), np.where(known, start, 0)))
    for _iteration in range(MAX_ITERATIONS):
        weights = known * mean ** (2 - power)
        try:
            step = _least_squares(weights, weights * (y - mean) / mean)
        except np.linalg.LinAlgError:
            break
        if (longest := np.abs(step).max()) < TOLERANCE:
            return mean * np.exp(step)
        step *= min(1, LONGEST_STEP / longest)
        before = loss(mean)
        for _halving in range(MAX_HALVINGS):
            if loss(mean * np.exp(step)) <= before + 1e-14 * abs(before):
                break
            step /= 2
        mean = mean * np.exp(step)
        if np.abs(np.log(mean)).max() > VANISHING:
            break
    drift = cells.in_triangle(np.abs(np.log(mean)) + 1)
    template = _(
        "The fit does not settle, above all at origin {origin}, development {development}."
    )
    raise NotApplicable(phrase(template, **cells.triangle.first_cell(drift == drift.max())))


def _predicted(
    cells: Cells, mean: Floats, variance: Floats, covariance: Floats, fit: Fit
) -> Estimate:
    """Squared error = process variance + g'Vg, where g is the reserve's gradient (delta method)."""
    future = cells.triangle.future[cells.place]
    expected, process = future * mean, (future * variance).sum(axis=1)
    gradients = np.hstack([np.diag(expected.sum(axis=1)), expected[:, 1:]])
    estimation = gradients @ covariance @ gradients.T
    errors = np.zeros(len(cells.triangle.origins))
    errors[cells.place[0].ravel()] = np.sqrt(process + np.diag(estimation)) * cells.unit
    total = float(np.sqrt(process.sum() + estimation.sum())) * cells.unit
    increments = cells.in_triangle(expected * cells.unit)
    return Estimate(increments.sum(axis=1), errors, total, increments=increments, fit=fit)
