"""The chain ladder, on all link ratios or on some, with any factors and a tail."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal, TypeAlias

import numpy as np

from actuarial_site.core.messages import Message, _
from actuarial_site.maths.arrays import Flags, Floats

from .estimate import Estimate
from .triangle import Triangle, ratio, without_residue

Average: TypeAlias = Literal["volume", "simple", "without_high_low"]


@dataclass(frozen=True, eq=False)
class ChainLadder:
    triangle: Triangle
    used: Flags
    """The pairs of cells behind the factors."""
    volumes: Floats
    """The denominator of each volume-weighted factor."""
    factors: Floats
    """From each development to the next."""
    tail_factors: Floats = field(default_factory=lambda: np.ones(0))
    """The steps past the last development."""

    @cached_property
    def ratios_used(self) -> Flags:
        """The pairs that are used and start from a positive value."""
        return self.used & (self.triangle.cumulative[:, :-1] > 0)

    @cached_property
    def tail(self) -> float:
        return float(self.tail_factors.prod())

    @cached_property
    def completed(self) -> Floats:
        """The triangle with its future cells projected. Missing cells stay NaN."""
        triangle = self.triangle
        growth = np.where(triangle.future, np.concatenate(([1.0], self.factors)), 1.0).cumprod(
            axis=1
        )
        return np.where(triangle.future, triangle.latest[:, None] * growth, triangle.cumulative)

    @cached_property
    def reserve(self) -> Floats:
        return self.completed[:, -1] * self.tail - self.triangle.latest

    @cached_property
    def to_ultimate(self) -> Floats:
        """The product of the remaining factors and of the tail, at each development."""
        return np.concatenate(([self.tail], self.factors[::-1])).cumprod()[::-1]

    @cached_property
    def developed(self) -> Floats:
        """The share of the ultimate reached at each development; NaN before a factor of zero."""
        return 1 / np.where(self.to_ultimate == 0, np.nan, self.to_ultimate)

    @cached_property
    def estimate(self) -> Estimate:
        return Estimate(self.reserve, increments=future_increments(self.triangle, self.completed))


def future_increments(triangle: Triangle, completed: Floats) -> Floats:
    increments = np.zeros(completed.shape)
    increments[:, 1:] = completed[:, 1:] - completed[:, :-1]
    return np.where(triangle.future, increments, 0)


def chain_ladder(triangle: Triangle, used: Flags | None = None) -> ChainLadder:
    """f(j) = ΣC(i, j+1) / ΣC(i, j) over the known pairs, zeros included; 1 unless ΣC(i, j) > 0."""
    used = triangle.pairs if used is None else used & triangle.pairs
    before = np.where(used, triangle.cumulative[:, :-1], 0)
    after = np.where(used, triangle.cumulative[:, 1:], 0)
    volumes = without_residue(before.sum(axis=0), np.abs(before).sum(axis=0))
    return ChainLadder(triangle, used, volumes, ratio(after.sum(axis=0), volumes, 1))


def averaged(ladder: ChainLadder, average: Average) -> Floats:
    """Plain means are of the ratios from positive values. High and low go if there are three."""
    if average == "volume":
        return ladder.factors
    factors = ladder.factors.copy()
    for step, used in enumerate(ladder.ratios_used.T):
        ratios = np.sort(ladder.triangle.link_ratios[used, step])
        if average == "without_high_low" and len(ratios) > 2:
            ratios = ratios[1:-1]
        if len(ratios):
            factors[step] = ratios.mean()
    return factors


def unestimated(ladder: ChainLadder) -> Iterator[Message]:
    if len(steps := np.flatnonzero((ladder.volumes <= 0) & (ladder.factors == 1))):
        template = _(
            "No factor can be estimated from development {developments}, where the pairs in use do "
            "not start from a positive total. It is set to 1, which may understate the reserve."
        )
        names = ", ".join(ladder.triangle.developments[step] for step in steps)
        yield Message("factor_set_to_one", template, developments=names)
