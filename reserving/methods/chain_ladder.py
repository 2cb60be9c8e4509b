"""The volume-weighted chain ladder, without a tail."""

from dataclasses import dataclass

import numpy as np

from actuarial_site.core.messages import Message, _
from actuarial_site.maths.arrays import Floats, Integers

from .triangle import Triangle, without_residue


@dataclass(frozen=True, eq=False)
class ChainLadder:
    triangle: Triangle
    factors: Floats
    """From each development to the next."""
    volumes: Floats
    """The denominator of each factor."""
    completed: Floats
    """The triangle with its future cells projected. Missing cells stay NaN."""
    notes: tuple[Message, ...]

    @property
    def reserve(self) -> Floats:
        return self.completed[:, -1] - self.triangle.latest

    @property
    def to_ultimate(self) -> Floats:
        """The product of the remaining factors, at each development."""
        return np.append(np.cumprod(self.factors[::-1])[::-1], 1.0)

    @property
    def developed(self) -> Floats:
        """The share of the ultimate reached at each development; NaN before a factor of zero."""
        return 1 / np.where(self.to_ultimate == 0, np.nan, self.to_ultimate)

    @property
    def increments(self) -> Floats:
        return np.diff(self.completed, axis=1, prepend=0)

    def future_payments(self, grain: int) -> tuple[Integers, Floats]:
        """Future valuations and what falls due by each. Overdue cells fall in the first."""
        triangle = self.triangle
        due = np.maximum(triangle.valuations[triangle.future], triangle.diagonal + grain)
        valuations, period = np.unique(due, return_inverse=True)
        payments = np.bincount(period, self.increments[triangle.future], len(valuations))
        return valuations, payments.astype(float)


def chain_ladder(triangle: Triangle) -> ChainLadder:
    """f(j) = ΣC(i, j+1) / ΣC(i, j) over the known pairs, zeros included; 1 unless ΣC(i, j) > 0."""
    before = np.where(triangle.pairs, triangle.cumulative[:, :-1], 0)
    after = np.where(triangle.pairs, triangle.cumulative[:, 1:], 0)
    volumes = without_residue(before.sum(axis=0), np.abs(before).sum(axis=0))
    factors = np.divide(after.sum(axis=0), volumes, out=np.ones_like(volumes), where=volumes > 0)

    completed = triangle.cumulative.copy()
    for step, factor in enumerate(factors):
        ahead = triangle.future[:, step + 1]
        completed[ahead, step + 1] = completed[ahead, step] * factor

    notes = []
    if len(undefined := np.flatnonzero(volumes <= 0)):
        template = _(
            "No factor can be estimated from development {developments}, where the known pairs do "
            "not start from a positive total. It is set to 1, which may understate the reserve."
        )
        names = ", ".join(triangle.developments[step] for step in undefined)
        notes.append(Message("factor_set_to_one", template, developments=names))
    return ChainLadder(triangle, factors, volumes, completed, tuple(notes))
