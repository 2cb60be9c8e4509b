"""Apply the chosen methods to each segment, and select its reserve."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from actuarial_site.core.messages import Message, _
from actuarial_site.maths.arrays import Floats
from actuarial_site.maths.curve import Curve
from reserving.methods.chain_ladder import ChainLadder, chain_ladder
from reserving.methods.economic_value import (
    EconomicValue,
    Payments,
    economic_value,
    future_payments,
)
from reserving.methods.estimate import Estimate, NotApplicable
from reserving.methods.mack import Sigmas
from reserving.methods.tails import constant_tail
from reserving.triangles.portfolio import Portfolio

from .back_test import BackTest, BackTester
from .catalogue import name_of
from .choices import Choices, Pattern, select_pattern
from .estimating import Estimator
from .params import ReservesParams
from .simulated import Simulated, Totals
from .sources import Segment

MEANINGLESS_ERROR = 1.0
"""As a share of the reserve."""
FAR_OFF = 5
"""Times the chain ladder's ultimate."""
LONGEST_PAID_TAIL = 10


@dataclass(frozen=True, eq=False)
class Projection:
    segment: Segment
    choices: Choices
    pattern: Pattern
    sigmas: Sigmas
    estimates: Mapping[str, Estimate]
    left_out: Mapping[str, Message]
    """Why each of the other methods does not apply."""
    simulated: Mapping[str, Simulated]
    selected: Estimate
    """Before any management margin."""
    methods_used: list[str]
    """By origin: a method, or "blend"."""
    one_year_sigma: float
    """The one-year error over the reserve; NaN if there is none."""
    payments: Payments
    value: EconomicValue | None
    back_test: BackTest | None
    notes: tuple[Message, ...]


class Projector:
    def __init__(self, portfolio: Portfolio, params: ReservesParams, curve: Curve | None) -> None:
        self.portfolio, self.params, self.curve = portfolio, params, curve
        self.methods, self.error_method = params.all_methods, params.error_method
        self.tester, self.totals = BackTester(params, portfolio), Totals(params.confidence)

    def project(
        self, segment: Segment, choices: Choices, progress: Callable[[float], None]
    ) -> Projection:
        params, portfolio = self.params, self.portfolio
        pattern = select_pattern(segment.triangle, choices, params, portfolio)
        estimator = Estimator(segment, pattern, params, progress)
        estimates, left_out = {}, {}
        for method in self.methods:
            try:
                estimates[method] = estimator.estimate(method)
            except NotApplicable as obstacle:
                left_out[method] = obstacle.reason

        reserve, used, notes = self._select(estimator, estimates, choices)
        selected = Estimate(reserve)
        if self.error_method in estimates:
            selected = replace(estimates[self.error_method], simulated=None).scaled_to(reserve)
        sigma = _one_year_sigma(estimator, estimates)
        payments = future_payments(
            self._paid_pattern(segment, pattern, reserve),
            reserve,
            portfolio.step,
            portfolio.calendar_grain,
        )
        value, capital_ratio = None, params.capital_multiple * sigma
        if self.curve:
            value = economic_value(payments, self.curve, capital_ratio, params.cost_of_capital)
        if value and np.isnan(value.risk_margin):
            template = _(
                "There is no risk margin, as the one-year risk needs Mack's model to apply and to "
                "give a positive reserve."
            )
            notes.append(Message("no_risk_margin", template))
        own_notes = (note for estimate in estimates.values() for note in estimate.notes)
        notes += [*dict.fromkeys(own_notes), *_meaningless_errors(estimates)]
        notes += _far_off(pattern.selected, estimates)
        back_test = self.tester.run(segment, choices)
        return Projection(
            segment,
            choices,
            pattern,
            estimator.sigmas,
            {method: replace(each, simulated=None) for method, each in estimates.items()},
            left_out,
            self.totals.add(estimates, reserve),
            selected,
            used,
            sigma,
            payments,
            value,
            back_test,
            (*segment.notes, *pattern.notes, *notes),
        )

    def _select(
        self, estimator: Estimator, estimates: Mapping[str, Estimate], choices: Choices
    ) -> tuple[Floats, list[str], list[Message]]:
        """The chain ladder stands in for a selected method that does not apply."""
        origins, usual = estimator.segment.triangle.origins, self.params.default_method
        replaced = []

        def able(method: str) -> tuple[str, Floats]:
            if method in estimates:
                return method, estimates[method].reserve
            replaced.append(method)
            return "chain_ladder", estimator.estimate("chain_ladder").reserve

        reserve, used = np.zeros(len(origins)), [usual] * len(origins)
        if len(choices.selections) < len(origins):
            method, reserve[:] = able(usual)
            used = [method] * len(origins)
        for origin, blend in choices.selections.items():
            row, parts = origins.index(origin), [able(each.method) for each in blend]
            weights = [each.weight for each in blend]
            reserve[row] = np.average([own[row] for _method, own in parts], weights=weights)
            used[row] = parts[0][0] if len(parts) == 1 else "blend"
        template = _("{method} does not apply, so the chain ladder is booked in its place.")
        notes = [
            Message("booked_instead", template, method=name_of(each))
            for each in dict.fromkeys(replaced)
        ]
        return reserve, used, notes

    def _paid_pattern(self, segment: Segment, pattern: Pattern, reserve: Floats) -> ChainLadder:
        """Beside an incurred triangle, the paid chain ladder.

        What is still owed on the oldest origins is its tail, paid at the pace of their last year.
        """
        if segment.paid is None:
            return pattern.selected
        ladder = chain_ladder(segment.paid)
        oldest = ~segment.paid.future.any(axis=1)
        paid, owed = segment.paid.latest[oldest].sum(), reserve[oldest].sum()
        if paid <= 0 or owed <= 0:
            return ladder
        by_year = 12 // self.portfolio.step
        pace = max(1 - 1 / max(ladder.factors[-by_year:].prod(), 1), 1e-9)
        steps = int(np.clip(np.ceil(owed / paid / pace), 1, LONGEST_PAID_TAIL)) * by_year
        return replace(ladder, tail_factors=constant_tail(1 + owed / paid, steps))


def _one_year_sigma(estimator: Estimator, estimates: Mapping[str, Estimate]) -> float:
    with suppress(NotApplicable):
        risk = estimates.get("one_year") or estimator.estimate("one_year")
        if risk.total > 0 and risk.total_standard_error is not None:
            return risk.total_standard_error / risk.total
    return np.nan


def _far_off(ladder: ChainLadder, estimates: Mapping[str, Estimate]) -> Iterator[Message]:
    size = np.abs(ladder.triangle.latest).sum() + np.abs(ladder.reserve).sum()
    for method, estimate in estimates.items():
        if abs(estimate.total) > FAR_OFF * size > 0:
            template = _(
                "{method} gives a reserve of {reserve:,.0f}, out of all proportion to the "
                "triangle. Check what it rests on before using it."
            )
            yield Message("far_off", template, method=name_of(method), reserve=estimate.total)


def _meaningless_errors(estimates: Mapping[str, Estimate]) -> Iterator[Message]:
    for method, estimate in estimates.items():
        if (error := estimate.total_standard_error or 0) > MEANINGLESS_ERROR * abs(estimate.total):
            template = _(
                "{method}: the standard error, {error:,.0f}, is larger than the reserve, "
                "{reserve:,.0f}. It is too large to mean anything: quote no interval from it."
            )
            name, reserve = name_of(method), estimate.total
            yield Message("meaningless_error", template, method=name, error=error, reserve=reserve)
