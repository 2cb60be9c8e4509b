"""Whittaker-Henderson graduation of exit rates on an age × seniority grid.

logit(rate) = θ + a free level for each spike. θ maximises the binomial likelihood less the usual
penalty on second differences. So each cell weighs as its exposure, rates stay within 0 and 1, and
since a constant costs nothing, the total of exits is kept.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache, cached_property, partial

import numpy as np

from actuarial_site.maths.arrays import Floats
from actuarial_site.maths.smoothing import Penalty, roughness, solve

SLOPE_PRECISION = 4
"""A slope has a prior deviation of 0.5 a year, so that a few exits cannot tilt the whole table."""
SPIKE_PRECISION = 0.01
LOWEST_POWER, HIGHEST_POWER = -2, 6
"""λ is sought between these powers of 10."""
SPIKE_Z, MAX_SPIKES = 4, 5
MAX_STEPS, LONGEST_STEP, TOLERANCE = 60, 5, 1e-9

Pair = tuple[float, float]


@dataclass(frozen=True, eq=False)
class Graduation:
    rates: Floats
    smoothing: Pair | None
    """λ by age and by seniority. None for a table that is 0 or 1 throughout."""
    parameters: float
    """Effective degrees of freedom."""


def expit(logits: Floats) -> Floats:
    return np.exp(-np.logaddexp(0, -logits))


@dataclass(frozen=True, eq=False)
class _Problem:
    """Coefficients are the cells of θ, row by row, and then the spikes' levels."""

    exits: Floats
    exposure: Floats
    spikes: Floats
    """Shape (cell, spike): 1 on the age or the seniority of the spike."""

    def penalty(self, smoothing: Pair) -> Penalty:
        return Penalty(*(own * a + b for own, (a, b) in zip(smoothing, self._axes, strict=True)))

    def logits(self, coefficients: Floats) -> Floats:
        theta, levels = np.split(coefficients, [self.exits.size])
        return (theta + self.spikes @ levels).reshape(self.exits.shape)

    def cost(self, coefficients: Floats, penalty: Penalty) -> float:
        """Minus the penalised log-likelihood."""
        logits = self.logits(coefficients)
        misfit = (self.exposure * np.logaddexp(0, logits) - self.exits * logits).sum()
        return float(misfit + coefficients @ self._pull(coefficients, penalty) / 2)

    def newton(
        self, coefficients: Floats, penalty: Penalty, scale: float = 1
    ) -> tuple[Floats, float, float]:
        """Newton's step, the fall in cost that it promises, and ln det of the Hessian.

        The Hessian is a band with a border for the spikes. `scale` multiplies its weights.
        """
        rates = expit(self.logits(coefficients))
        residuals = (self.exits - self.exposure * rates).ravel()
        weights = (scale * self.exposure * rates * (1 - rates)).ravel() + 1e-10
        gradient = np.concatenate([residuals, residuals @ self.spikes])
        gradient -= self._pull(coefficients, penalty)
        on_theta, on_levels = np.split(gradient, [len(residuals)])

        factor, border = penalty.factor(weights), weights[:, None] * self.spikes
        solved = solve(factor, np.column_stack([on_theta, border]))
        schur = border.T @ (self.spikes - solved[:, 1:]) + SPIKE_PRECISION * np.eye(len(on_levels))
        levels = np.linalg.solve(schur, on_levels - solved[:, 0] @ border)
        step = np.concatenate([solved[:, 0] - solved[:, 1:] @ levels, levels])
        log_det = 2 * np.log(factor[0]).sum() + np.linalg.slogdet(schur)[1]
        return step, float(gradient @ step / 2), float(log_det)

    def fit(self, coefficients: Floats, smoothing: Pair, tolerance: float) -> Floats:
        penalty = self.penalty(smoothing)
        for _iteration in range(MAX_STEPS):
            step, promised, _log_det = self.newton(coefficients, penalty)
            if promised < tolerance:
                return coefficients + step
            step *= LONGEST_STEP / max(LONGEST_STEP, abs(step).max())
            before = self.cost(coefficients, penalty)
            while self.cost(coefficients + step, penalty) > before:
                step /= 2
                if abs(step).max() < TOLERANCE:
                    return coefficients
            coefficients = coefficients + step
        return coefficients

    def surprise(self, coefficients: Floats, smoothing: Pair) -> float:
        """Minus the log marginal likelihood of λ, by Laplace's method around this fit."""
        penalty = self.penalty(smoothing)
        _step, promised, log_det = self.newton(coefficients, penalty)
        log_det_of_prior = np.log(penalty.eigenvalues()[1:].clip(1e-12)).sum()
        return self.cost(coefficients, penalty) - promised + (log_det - log_det_of_prior) / 2

    def degrees_of_freedom(self, coefficients: Floats, smoothing: Pair) -> float:
        """The trace of the hat matrix, which is the derivative of ln det in the weights' scale."""
        penalty, change = self.penalty(smoothing), 0.01
        up, down = (self.newton(coefficients, penalty, np.exp(x))[2] for x in (change, -change))
        return (up - down) / (2 * change)

    def _pull(self, coefficients: Floats, penalty: Penalty) -> Floats:
        theta, levels = np.split(coefficients, [self.exits.size])
        centred = (theta - theta.mean()).reshape(self.exits.shape)
        return np.concatenate([penalty.times(centred).ravel(), SPIKE_PRECISION * levels])

    @cached_property
    def _axes(self) -> list[tuple[Floats, Floats]]:
        slope = SLOPE_PRECISION / self.exits.size
        return [(roughness(size, 2), slope * roughness(size, 1)) for size in self.exits.shape]


def graduate(
    exits: Floats,
    exposure: Floats,
    spike_rows: Sequence[int] = (),
    spike_columns: Sequence[int] = (),
    smoothing: tuple[float | None, float | None] = (None, None),
) -> Graduation:
    """Counts, or amounts in their `Experience.unit`. A λ of None is the most likely one."""
    exits = within_stock(exits, exposure)
    overall = exits.sum() / exposure.sum()
    if not 1e-12 < overall < 1 - 1e-12:
        return Graduation(np.full(exits.shape, float(overall > 0.5)), None, 0)
    rows, columns = np.indices(exits.shape).reshape(2, -1, 1)
    spikes = np.hstack([rows == np.array(spike_rows), columns == np.array(spike_columns)])
    problem = _Problem(exits, exposure, spikes.astype(float))

    coefficients = np.zeros(exits.size + spikes.shape[1])
    coefficients[: exits.size] = np.log(overall / (1 - overall))
    chosen = (smoothing[0] or 1000.0, smoothing[1] or 100.0)
    free = [axis for axis in (0, 1) if smoothing[axis] is None and exits.shape[axis] > 2]
    for power in (1, 0.5) if free else ():
        coefficients = problem.fit(coefficients, chosen, tolerance=0.5)
        chosen = _descend(cache(partial(problem.surprise, coefficients)), chosen, free, power)
    coefficients = problem.fit(coefficients, chosen, TOLERANCE)
    parameters = problem.degrees_of_freedom(coefficients, chosen)
    return Graduation(expit(problem.logits(coefficients)), chosen, parameters)


def _descend(cost: Callable[[Pair], float], start: Pair, axes: list[int], power: float) -> Pair:
    """Multiply or divide one λ at a time by 10^power, for as long as that lowers the cost."""
    best = start
    for axis in axes:
        for direction in (power, -power):
            while (
                LOWEST_POWER
                <= (moved := round(np.log10(best[axis]) + direction, 1))
                <= HIGHEST_POWER
            ):
                trial = (10**moved, best[1]) if axis == 0 else (best[0], 10**moved)
                if cost(trial) > cost(best) - 0.01:
                    break
                best = trial
    return best


def within_stock(exits: Floats, exposure: Floats) -> Floats:
    """Where a whole age or seniority pays out more than its stock, cut each cell to its stock.

    A lone cell above its stock is only noise, and keeps its exits for its neighbours.
    """
    excess = exits - exposure
    full = (excess.sum(axis=0) >= 0) | (excess.sum(axis=1, keepdims=True) >= 0)
    return np.where(full, np.minimum(exits, exposure), exits)


def find_spikes(exits: Floats, exposure: Floats, known: Sequence[int] = ()) -> list[int]:
    """Places on one axis whose rate is far above what the other places predict for it."""
    exits = np.minimum(exits, exposure)
    logits = np.log((exits + 0.5) / (exposure - exits + 0.5))
    precision = (exits + 0.5) * (exposure - exits + 0.5) / (exposure + 1) * (exposure > 0)
    weights = precision * ~np.isin(np.arange(len(exits)), known)
    found: list[int] = []
    while len(found) < MAX_SPIKES and np.count_nonzero(weights) > 3:
        inverse = _likeliest_inverse(logits, weights)
        leverage = (inverse.diagonal() * weights).clip(0, 1 - 1e-9)
        scores = (logits - inverse @ (weights * logits)) * np.sqrt(weights / (1 - leverage))
        place = int(np.where(exits >= 3, scores, -np.inf).argmax())
        # A true spike drags λ down, which hides it: judge it on a fit that has not seen it.
        others = weights * (np.arange(len(exits)) != place)
        inverse = _likeliest_inverse(logits, others)
        excess = logits[place] - inverse[place] @ (others * logits)
        if not weights[place] or excess < SPIKE_Z * np.sqrt(
            inverse[place, place] + 1 / weights[place]
        ):
            break
        found.append(place)
        weights = others
    return sorted(found)


def _likeliest_inverse(values: Floats, weights: Floats) -> Floats:
    """(W + λ·D′D)⁻¹ in one dimension, at the λ of highest marginal likelihood."""
    rough, right = roughness(len(values), 2), weights * values

    def surprise(system: Floats, strength: float) -> float:
        fit = right @ np.linalg.solve(system, right)
        return np.linalg.slogdet(system)[1] - (len(values) - 2) * np.log(strength) - fit

    strengths = 10.0 ** np.arange(LOWEST_POWER, HIGHEST_POWER)
    systems = [(np.diag(weights) + strength * rough, strength) for strength in strengths]
    return np.linalg.inv(min(systems, key=lambda pair: surprise(*pair))[0])
