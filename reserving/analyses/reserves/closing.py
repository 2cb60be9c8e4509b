"""All of the segments together, with the management margin."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from actuarial_site.maths.arrays import Floats
from reserving.triangles.portfolio import Portfolio

from .catalogue import SIMULATED
from .params import ReservesParams
from .projection import Projection
from .simulated import Simulated, Totals


@dataclass(frozen=True, eq=False)
class Closing:
    portfolio: Portfolio
    params: ReservesParams
    projections: Sequence[Projection]
    totals: Totals

    @property
    def is_whole(self) -> bool:
        """Without a segment there is no overall figure, as it would be a short sum."""
        return not self.portfolio.unreadable

    @property
    def is_incurred(self) -> bool:
        return self.projections[0].segment.paid is not None

    @cached_property
    def has_premiums(self) -> bool:
        return any((each.segment.premium > 0).any() for each in self.projections)

    def applies_everywhere(self, method: str) -> bool:
        return self.is_whole and all(method in each.estimates for each in self.projections)

    @cached_property
    def simulated(self) -> dict[str, Simulated]:
        return {key: self.totals.overall(key) for key in SIMULATED if self.applies_everywhere(key)}

    @cached_property
    def positive_reserves(self) -> float:
        return math.fsum(np.maximum(each.selected.reserve, 0).sum() for each in self.projections)

    def margin(self, projection: Projection) -> Floats:
        """By origin, in proportion to the positive reserves."""
        margin, reserve = self.params.margin, projection.selected.reserve
        if margin is None or not self.positive_reserves:
            return np.zeros(len(reserve))
        return np.maximum(reserve, 0) * (margin.rate + margin.amount / self.positive_reserves)
