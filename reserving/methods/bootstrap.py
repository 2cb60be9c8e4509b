"""Simulated reserves, after England and Verrall. Simulations run across the last axis."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from actuarial_site.core.messages import Message, _, phrase
from actuarial_site.maths.arrays import Floats

from .chain_ladder import ChainLadder, chain_ladder
from .estimate import Estimate, NotApplicable
from .glm import require_freedom
from .mack import Sigmas, exposures, residuals
from .triangle import Triangle, ratio, without_residue

CHUNK = 20_000
"""Origins × simulations at a time: the arrays stay in the processor's cache."""
LARGEST_DRIFT = 0.1


@dataclass(frozen=True)
class Simulation:
    count: int
    random: np.random.Generator
    progress: Callable[[float], None] = lambda share: None

    def resample(self, pool: Floats, rows: int, size: int) -> Floats:
        return pool.take(self.random.integers(len(pool), size=(rows, size)))

    def run(
        self, draw: Callable[[int], Floats], expected: Floats, notes: tuple[Message, ...]
    ) -> Estimate:
        """Only each simulation's total is kept. Moments are taken about the expected reserve."""
        totals = np.empty(self.count)
        sums, squares = np.zeros(len(expected)), np.zeros(len(expected))
        size = max(50, CHUNK // len(expected))
        for start in range(0, self.count, size):
            self.progress(start / self.count)
            reserves = draw(min(size, self.count - start))
            totals[start : start + size] = reserves.sum(axis=0)
            gaps = reserves - expected[:, None]
            sums += gaps.sum(axis=1)
            squares += (gaps**2).sum(axis=1)
        drift = sums / self.count
        errors = np.sqrt(np.maximum(squares - sums * drift, 0) / (self.count - 1))
        error = float(totals.std(ddof=1))
        if abs(drift.sum()) > LARGEST_DRIFT * max(abs(expected.sum()), error):
            template = _(
                "The simulations average {mean:,.0f}, far from the {expected:,.0f} of the chain "
                "ladder that they resample. Some resampled factors start from nearly zero: do not "
                "rely on this distribution."
            )
            mean = totals.mean()
            notes += (Message("unstable_bootstrap", template, mean=mean, expected=expected.sum()),)
        return Estimate(expected + drift, errors, error, notes, simulated=totals)


def bootstrap(triangle: Triangle, simulation: Simulation) -> Estimate:
    """Over-dispersed Poisson: resample Pearson residuals × √(N/(N − p)), refit, add gamma noise.

    A negative mean m takes the variance φ·|m|, and is drawn as minus a gamma. Gammas of one scale
    add up, so each origin takes one draw for its positive means and one for its negative ones.
    """
    ladder = chain_ladder(triangle)
    fitted = _fitted_increments(ladder)
    modelled = fitted != 0
    cells = int(modelled.sum())
    parameters = int(modelled.any(axis=0).sum() + modelled.any(axis=1).sum()) - 1
    require_freedom(cells, parameters)
    spread = np.sqrt(np.abs(fitted))
    pool = (triangle.increments - fitted)[modelled] / spread[modelled]
    pool *= np.sqrt(cells / (cells - parameters))
    scale = float((pool**2).mean())
    # Longest rows first, so that the origins known at each development are the first few.
    order = np.argsort(-triangle.latest_index, kind="stable")
    fitted, spread, known = fitted[order], spread[order], triangle.known.sum(axis=0)

    def draw(size: int) -> Floats:
        cumulative, rises, falls = np.zeros((3, len(order), size))
        for column, rows in enumerate(known):
            pseudo = simulation.resample(pool, rows, size)
            pseudo *= spread[:rows, column, None]
            pseudo += fitted[:rows, column, None]
            growth = ratio(pseudo.sum(axis=0), cumulative[:rows].sum(axis=0), 0)
            means = cumulative[rows:] * growth
            cumulative[:rows] += pseudo
            cumulative[rows:] += means
            rises[rows:] += np.maximum(means, 0)
            falls[rows:] -= np.minimum(means, 0)
        if scale > 0:
            gamma = simulation.random.standard_gamma
            rises, falls = gamma(rises / scale) * scale, gamma(falls / scale) * scale
        return (rises - falls)[np.argsort(order)]

    return simulation.run(draw, ladder.reserve, _odd_means(triangle, fitted[np.argsort(order)]))


def _fitted_increments(ladder: ChainLadder) -> Floats:
    """The chain ladder run backwards from the latest diagonal. Zero in the future."""
    triangle = ladder.triangle
    if (missing := ~triangle.known & ~triangle.future).any():
        template = _(
            "Origin {origin}, development {development} is missing, and must be resampled."
        )
        raise NotApplicable(phrase(template, **triangle.first_cell(missing)))
    if (vanishing := ladder.used & (ladder.factors <= 0)).any():
        template = _(
            "The factor from development {development} is not positive: see origin {origin}."
        )
        raise NotApplicable(phrase(template, **triangle.first_cell(vanishing)))
    cumulative = np.outer(ladder.completed[:, -1], ladder.developed)
    increments = without_residue(np.diff(cumulative, axis=1, prepend=0), np.abs(cumulative))
    return np.where(triangle.known, increments, 0)


def _odd_means(triangle: Triangle, fitted: Floats) -> tuple[Message, ...]:
    negative = _(
        "The bootstrap expects {count} negative increment(s), such as at origin {origin}, "
        "development {development}. Each keeps its sign, with the variance of its absolute value."
    )
    unexplained = _(
        "The bootstrap expects nothing in {count} cell(s) that move, such as origin {origin}, "
        "development {development}. They have no residual, so its error may be too low."
    )
    findings = (
        ("negative_means", negative, fitted < 0),
        ("cells_not_resampled", unexplained, (fitted == 0) & (np.abs(triangle.increments) > 0)),
    )
    return tuple(
        Message(code, template, count=int(cells.sum()), **triangle.first_cell(cells))
        for code, template, cells in findings
        if cells.any()
    )


def mack_bootstrap(ladder: ChainLadder, fitted: Sigmas, simulation: Simulation) -> Estimate:
    """Resample link-ratio residuals into factors f*, then draw C(j+1) ~ gamma(f*·C(j), σ²·C(j)).

    The residuals are centred and brought to a variance of 1. A negative mean keeps its sign.
    """
    triangle = ladder.triangle
    exposures(ladder, fitted)
    pool = residuals(ladder, fitted)[ladder.ratios_used]
    pool = pool[~np.isnan(pool)]
    pool = ratio(pool - pool.mean(), pool.std(), 0) if len(pool) else np.zeros(1)
    variances = np.nan_to_num(fitted.squared)
    roots = np.sqrt(np.where(ladder.ratios_used, triangle.cumulative[:, :-1], 0))
    loadings = ratio(roots * np.sqrt(variances), ladder.volumes, 0)

    def draw(size: int) -> Floats:
        cumulative = np.repeat(triangle.latest[:, None], size, axis=1)
        for step, ahead in enumerate(triangle.future.T[1:]):
            weights = loadings[ladder.ratios_used[:, step], step]
            factors = ladder.factors[step] + weights @ simulation.resample(pool, len(weights), size)
            before = cumulative[ahead]
            after = before * factors
            if variances[step] > 0:
                shapes = np.abs(before) * (factors**2 / variances[step])
                after *= ratio(simulation.random.standard_gamma(shapes), shapes, 1)
            cumulative[ahead] = after
        return cumulative - triangle.latest[:, None]

    return simulation.run(draw, ladder.reserve, fitted.notes)
