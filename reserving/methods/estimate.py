"""What every reserving method returns."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from actuarial_site.core.messages import Message
from actuarial_site.maths.arrays import Floats


@dataclass(frozen=True)
class Fit:
    """How closely a model of the increments fits them."""

    cells: int
    parameters: int
    deviance: float
    """NaN if an increment is negative."""
    pearson: float

    @property
    def scale(self) -> float:
        return self.pearson / (self.cells - self.parameters)


@dataclass(frozen=True, eq=False)
class Estimate:
    reserve: Floats
    """By origin."""
    standard_error: Floats | None = None
    total_standard_error: float | None = None
    """Not the root of the sum of squares, as origins share their estimated parameters."""
    notes: tuple[Message, ...] = ()
    increments: Floats | None = None
    """What it expects in each future cell of the triangle, and zero in the others."""
    simulated: Floats | None = None
    """The total reserve in each simulation."""
    fit: Fit | None = None

    @property
    def total(self) -> float:
        return float(self.reserve.sum())

    def plus(self, known: Floats) -> Self:
        """With amounts that carry no error of their own, such as case reserves."""
        simulated = None if self.simulated is None else self.simulated + known.sum()
        return replace(self, reserve=self.reserve + known, simulated=simulated)

    def scaled_to(self, reserve: Floats) -> Self:
        """Errors keep their ratio to the reserve or, unless both reserves are positive, their size.

        An origin that had no error, and whose reserve moves, gets an unknown one rather than zero.
        """
        if self.standard_error is None or self.total_standard_error is None:
            return replace(self, reserve=reserve)
        positive = (self.reserve > 0) & (reserve > 0)
        scales = np.divide(reserve, self.reserve, out=np.ones_like(reserve), where=positive)
        unknown = (self.reserve == 0) & (self.standard_error == 0) & (reserve != 0)
        total = float(reserve.sum())
        scale = total / self.total if self.total > 0 and total > 0 else 1.0
        return replace(
            self,
            reserve=reserve,
            standard_error=np.where(unknown, np.nan, self.standard_error * scales),
            total_standard_error=self.total_standard_error * scale,
            simulated=None
            if self.simulated is None
            else self.simulated * scale + (total - self.total * scale),
        )


class NotApplicable(Exception):
    """A method's assumptions fail on a triangle. The reason names the cell."""

    def __init__(self, reason: Message) -> None:
        super().__init__(str(reason))
        self.reason = reason
