"""Hide the last diagonals, and see what each method would have expected of them."""

from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import compress

import numpy as np

from actuarial_site.maths.arrays import Floats
from reserving.methods.estimate import NotApplicable
from reserving.triangles.portfolio import Portfolio

from .catalogue import ON_MACK
from .choices import Choices, select_pattern
from .estimating import Estimator
from .params import ReservesParams
from .sources import Segment


@dataclass(frozen=True, eq=False)
class BackTest:
    origins: tuple[str, ...]
    actual: Floats
    expected: dict[str, Floats]
    """By method, from the nearest to the actual movements."""

    def error(self, method: str) -> float:
        """The root mean square of actual less expected, over the origins."""
        return float(np.sqrt(((self.actual - self.expected[method]) ** 2).mean()))


class BackTester:
    """Own factors are left aside, as they were chosen with hindsight."""

    def __init__(self, params: ReservesParams, portfolio: Portfolio) -> None:
        self.params, self.portfolio = params.model_copy(update={"tail": None}), portfolio
        same = (*ON_MACK, "bootstrap")
        self.methods = dict.fromkeys(
            "chain_ladder" if each in same else each for each in params.all_methods
        )

    def run(self, segment: Segment, choices: Choices) -> BackTest | None:
        """Only cells within the width of the shortened triangle can be compared."""
        whole, hidden = segment.triangle, self.params.back_test * self.portfolio.calendar_grain
        kept = whole.known & (whole.valuations <= whole.diagonal - hidden)
        if not hidden or not kept.any():
            return None
        past, rows = whole.restricted(kept), kept.any(axis=1)
        since = whole.cumulative[rows][:, kept.any(axis=0)]
        revealed = past.future & ~np.isnan(since)
        if not (tested := revealed.any(axis=1)).any():
            return None
        cells = np.flatnonzero(tested), (-1 - revealed[:, ::-1].argmax(axis=1))[tested]

        then = Segment(
            segment.name, past, None, segment.premium[rows], segment.expected_loss[rows], ()
        )
        pattern = select_pattern(past, replace(choices, overrides={}), self.params, self.portfolio)
        estimator, expected = Estimator(then, pattern, self.params), {}
        for method in self.methods:
            with suppress(NotApplicable):
                if (increments := estimator.estimate(method).increments) is not None:
                    expected[method] = increments.cumsum(axis=1)[cells]
        origins = tuple(compress(past.origins, tested.flat))
        test = BackTest(origins, since[cells] - past.latest[tested], expected)
        if len(expected) < 2:
            return test
        return replace(
            test, expected={key: expected[key] for key in sorted(expected, key=test.error)}
        )
