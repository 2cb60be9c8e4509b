"""Morocco's three prescribed evaluations of claims outstanding. Arrays are by origin."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from actuarial_site.maths.arrays import Flags, Floats

from .triangle import Triangle, ratio


@dataclass(frozen=True, eq=False)
class Evaluations:
    paid: Triangle
    case_reserve: Floats
    reported: Floats
    late: Floats
    """Claims that have occurred and are not reported yet."""
    average_cost: float
    threshold: float
    """The share of its ultimate still in case reserves from which an origin counts as open."""

    @cached_property
    def case_by_case(self) -> Floats:
        """D = case reserve + M·N."""
        return self.case_reserve + self.average_cost * self.late

    @cached_property
    def ultimate(self) -> Floats:
        return self.paid.latest + self.case_by_case

    @cached_property
    def outstanding_share(self) -> Floats:
        return ratio(self.case_reserve, self.ultimate)

    @cached_property
    def is_open(self) -> Flags:
        """An origin without a positive ultimate has settled nothing, so it is open."""
        return ~(self.outstanding_share < self.threshold - 1e-12)

    @cached_property
    def at_average_cost(self) -> Floats:
        return self.average_cost * (self.reported + self.late)

    @cached_property
    def by_average_cost(self) -> Floats:
        """M·(reported + N) − paid for an open origin, else D."""
        return np.where(self.is_open, self.at_average_cost - self.paid.latest, self.case_by_case)

    @cached_property
    def pattern_terms(self) -> tuple[Floats, Floats]:
        """ΣC(i, j) and ΣU(i), over the origins known at each development."""
        return np.nansum(self.paid.cumulative, axis=0), self.ultimate @ self.paid.known

    @cached_property
    def paid_share(self) -> Floats:
        """t at the latest development of each origin."""
        return ratio(*self.pattern_terms)[self.paid.latest_index]

    @cached_property
    def by_payment_pattern(self) -> Floats:
        """paid·(1 − t)/t, and D where t is not positive."""
        reserve = ratio(self.paid.latest * (1 - self.paid_share), self.paid_share)
        return np.where(np.isnan(reserve), self.case_by_case, reserve)

    @cached_property
    def all_three(self) -> Floats:
        return np.array([self.case_by_case, self.by_average_cost, self.by_payment_pattern])

    @cached_property
    def largest(self) -> int:
        return int(self.all_three.sum(axis=1).argmax())

    @cached_property
    def shortfall(self) -> Floats:
        """Of D, against the evaluation with the largest total."""
        return np.maximum(self.all_three[self.largest] - self.case_by_case, 0)

    @property
    def retained_in_total(self) -> Floats:
        top_up = (self.all_three[self.largest] - self.case_by_case).sum()
        return self.case_by_case + top_up * ratio(self.shortfall, self.shortfall.sum(), 0)

    @property
    def retained_by_origin(self) -> Floats:
        return self.all_three.max(axis=0)
