"""The chain ladder's errors: to ultimate (Mack, 1993), and over one year (Merz and Wüthrich)."""

from dataclasses import dataclass
from typing import Literal, TypeAlias

import numpy as np

from actuarial_site.core.messages import Message, _, phrase
from actuarial_site.maths.arrays import Flags, Floats

from .chain_ladder import ChainLadder
from .estimate import Estimate, NotApplicable
from .triangle import ratio

LastSigma: TypeAlias = Literal["mack", "log_linear"]


@dataclass(frozen=True, eq=False)
class Sigmas:
    squared: Floats
    """For each step. NaN where it can be neither estimated nor extrapolated."""
    extrapolated: Flags
    notes: tuple[Message, ...]


def estimated_variances(ladder: ChainLadder) -> Floats:
    """σ²(j) = ΣC(i, j)·(F(i, j) − f(j))² / (n − 1) over the n pairs with C(i, j) > 0, if n > 1."""
    triangle = ladder.triangle
    before, usable = triangle.cumulative[:, :-1], ladder.ratios_used
    gaps = triangle.link_ratios - ladder.factors
    # Rounding must not turn a sigma of zero into a tiny one, whose logarithm would be fitted.
    gaps[np.abs(gaps) <= 1e-13 * np.abs(ladder.factors)] = 0
    squares = np.where(usable, before * gaps**2, 0).sum(axis=0)
    count = usable.sum(axis=0)
    return squares / np.where(count > 1, count - 1, np.nan)


def mack_rule(earlier: Floats) -> float:
    """min(σ⁴(j−1)/σ²(j−2), σ²(j−2), σ²(j−1)) with 0/0 = 0. A sole earlier σ² is repeated."""
    known = earlier[~np.isnan(earlier)].tolist()
    if len(known) < 2:
        return known[0] if known else np.nan
    second_last, last = known[-2:]
    return float(min(last**2 / second_last, second_last, last)) if second_last > 0 else 0.0


def sigmas(ladder: ChainLadder, last_sigma: LastSigma) -> Sigmas:
    """Steps with fewer than two link ratios, usually the last, are extrapolated."""
    squared = estimated_variances(ladder)
    lacking, positive = np.isnan(squared), (squared > 0).nonzero()[0]
    (steps,) = lacking.nonzero()
    estimated = len(squared) - len(steps)
    notes = []
    if last_sigma == "log_linear" and len(positive) > 1:
        line = np.polyfit(positive, np.log(squared[positive]), 1)
        squared[lacking] = np.exp(np.polyval(line, steps))
    else:
        for step in steps:
            squared[step] = mack_rule(squared[:step])
        if last_sigma == "log_linear" and len(steps):
            template = _("A log-linear fit needs two positive sigmas, so Mack's rule is used.")
            notes.append(Message("log_linear_unavailable", template))
    if len(steps) > 1 or (len(steps) and estimated < 2):
        template = _(
            "Only {estimated} of the {steps} sigmas can be estimated from two link ratios or more. "
            "The others are extrapolated, so the standard error is only indicative."
        )
        notes.append(Message("few_sigmas", template, estimated=estimated, steps=len(squared)))
    return Sigmas(squared, lacking & ~np.isnan(squared), tuple(notes))


def residuals(ladder: ChainLadder, fitted: Sigmas) -> Floats:
    """√C(i, j)·(F(i, j) − f(j)) / σ(j), where C(i, j) > 0 and σ(j) is estimated and positive."""
    before = ladder.triangle.cumulative[:, :-1]
    gaps = (ladder.triangle.link_ratios - ladder.factors) * np.sqrt(
        np.where(before > 0, before, np.nan)
    )
    return ratio(gaps, np.sqrt(np.where(fitted.extrapolated, np.nan, fitted.squared)))


def mack(ladder: ChainLadder, fitted: Sigmas) -> Estimate:
    """Mean squared error = Σ over the steps ahead of σ²(j)·g(j)²·(Ĉ(i, j) + Ĉ(i, j)² / S(j)).

    g(j) is the product of the factors after step j, and S(j) the denominator of f(j). This is
    Mack's formula without its divisions by Ĉ and f, so that it holds at zero. For the total,
    Ĉ(i, j) is summed over the origins first. A factor set to 1 has no estimation error.
    """
    exposed = exposures(ladder, fitted)
    weights, volumes = _weights_and_volumes(ladder, fitted)

    amounts = np.concatenate((exposed, exposed.sum(axis=0, keepdims=True)))
    errors = np.sqrt((amounts + amounts**2 / volumes) @ weights)
    return Estimate(ladder.reserve, errors[:-1], float(errors[-1]), fitted.notes)


def one_year(ladder: ChainLadder, fitted: Sigmas) -> Estimate:
    """The error of next year's claims development result, by Merz and Wüthrich (2008).

    The amount D(j) that takes step j within twelve months brings a surprise of variance
    σ²(j)·(D + D²/S). It moves its own origins, and through f(j) the amount A(j) that takes the
    step later, by A/(S + D) of itself. With yearly steps, this is their linear formula.
    """
    triangle = ladder.triangle
    exposed = exposures(ladder, fitted)
    weights, volumes = _weights_and_volumes(ladder, fitted)
    is_next = np.arange(exposed.shape[1]) == triangle.latest_index[:, None]
    soon = np.where(is_next | (triangle.valuations[:, 1:] <= triangle.diagonal + 12), exposed, 0)
    later, taking = exposed - soon, soon.sum(axis=0)
    surprise = taking + taking**2 / volumes
    passed_on = ratio(later, volumes + taking, 0)
    by_origin = (soon + soon**2 / volumes + passed_on**2 * surprise) @ weights
    total = (surprise * (1 + passed_on.sum(axis=0)) ** 2) @ weights
    return Estimate(ladder.reserve, np.sqrt(by_origin), float(np.sqrt(total)), fitted.notes)


def _weights_and_volumes(ladder: ChainLadder, fitted: Sigmas) -> tuple[Floats, Floats]:
    weights = np.fmax(fitted.squared, 0) * ladder.to_ultimate[1:] ** 2
    return weights, np.where(ladder.volumes > 0, ladder.volumes, np.inf)


def exposures(ladder: ChainLadder, fitted: Sigmas) -> Floats:
    """Ĉ(i, j) before each step that lies ahead, once the model is known to apply to them."""
    exposed = np.where(ladder.triangle.future[:, 1:], ladder.completed[:, :-1], 0)
    _check_assumptions(ladder, exposed, fitted.squared)
    return exposed


def _check_assumptions(ladder: ChainLadder, exposed: Floats, squared: Floats) -> None:
    if np.count_nonzero(unknown := (exposed != 0) & np.isnan(squared)):
        template = _(
            "Origin {origin} needs the sigma of development {development}, which takes two link "
            "ratios from positive values."
        )
        raise NotApplicable(phrase(template, **ladder.triangle.first_cell(unknown)))
    if np.count_nonzero(negative := (exposed < 0) & (squared > 0)):
        template = _(
            "Origin {origin} is negative at development {development}, and the model's variance "
            "is proportional to that value."
        )
        raise NotApplicable(phrase(template, **ladder.triangle.first_cell(negative)))
