"""Round guarantees to commercial steps without exceeding the budget."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from actuarial_site.maths.arrays import Floats

from .allocation import TOLERANCE, Choice, allocate
from .guarantees import Cover

SNAP = 1e-7
"""A guarantee within this share of a step is on that step."""


@dataclass(frozen=True, eq=False)
class Grid:
    guarantees: Floats
    premiums: Floats


@dataclass(frozen=True)
class _Rung:
    guarantee: float
    premium: float


@dataclass(frozen=True)
class _Ladder:
    """The guarantees on offer: the multiples of the step between the two bounds, and the bounds."""

    cover: Cover
    floor: float
    cap: float

    def _bound(self, premium: float) -> _Rung:
        guarantee = self.cover.guarantee(premium)
        return _Rung(
            self._step(guarantee).guarantee if self.on_step(guarantee) else guarantee, premium
        )

    def _step(self, guarantee: float, more: int = 0) -> _Rung:
        step = self.cover.step
        rounded = float(f"{(math.floor(guarantee / step + SNAP) + more) * step:.14g}")
        return _Rung(rounded, self.cover.premium(rounded))

    def on_step(self, guarantee: float) -> bool:
        steps = guarantee / self.cover.step
        return math.isfinite(steps) and abs(steps - round(steps)) < SNAP

    def at_most(self, premium: float) -> _Rung:
        if premium >= self.cap * (1 - TOLERANCE):
            return self._bound(self.cap)
        rung = self._step(self.cover.guarantee(premium))
        if rung.premium <= self.floor:
            return self._bound(self.floor)
        return replace(rung, premium=min(rung.premium, premium))

    def above(self, rung: _Rung) -> _Rung:
        higher = self._step(rung.guarantee, 1)
        return self._bound(self.cap) if higher.premium >= self.cap * (1 - TOLERANCE) else higher


def round_grid(choice: Choice, covers: Sequence[Cover], optimum: Floats, budget: float) -> Grid:
    """Rounds all down, which costs no more than the optimum, then spends what that freed.

    The guarantee that adds the most value for its cost goes up a step first, as long as the budget
    and the order allow. None goes further than the step above its optimum.
    """
    ladders = list(map(_Ladder, covers, choice.least.tolist(), choice.cap.tolist()))
    rungs = [ladder.at_most(x) for ladder, x in zip(ladders, optimum.tolist(), strict=True)]

    def ceiling(i: int) -> float:
        """The most that the order lets a benefit cost."""
        levels = [choice.level(j, rungs[j].premium) for j, worse in choice.order if worse == i]
        return choice.premium(i, min(levels) + TOLERANCE) if levels else math.inf

    for i in choice.ranked:  # The better benefits come first.
        if rungs[i].premium > ceiling(i):
            rungs[i] = ladders[i].at_most(ceiling(i))

    def raises(benefits: Sequence[int]) -> Iterator[tuple[int, tuple[float, _Rung]]]:
        for i in benefits:
            now = rungs[i]
            if now.premium >= optimum[i] * (1 - TOLERANCE) and not odd(i):
                continue
            higher = ladders[i].above(now)
            if now.premium == 0 or odd(i):
                yield i, (math.inf, higher)
            elif higher.premium > now.premium:
                gain = choice.weight[i] * math.log(higher.premium / now.premium)
                yield i, (gain / (higher.premium - now.premium), higher)

    def odd(i: int) -> bool:
        """Between two steps, at a floor that only the order sets."""
        between = choice.floor[i] < rungs[i].premium < choice.cap[i] * (1 - TOLERANCE)
        return bool(between) and not ladders[i].on_step(rungs[i].guarantee)

    offers = dict(raises(range(len(rungs))))
    while True:
        left = budget - math.fsum(rung.premium for rung in rungs)
        possible = [
            (worth, choice.weight[i], i)
            for i, (worth, higher) in offers.items()
            if higher.premium - rungs[i].premium <= left and higher.premium <= ceiling(i)
        ]
        if not possible:
            break
        best = max(possible)[-1]
        rungs[best] = offers.pop(best)[1]
        offers.update(raises([best]))
    return Grid(*np.array([(rung.guarantee, rung.premium) for rung in rungs]).T)


def nested_grids(
    choice: Choice, covers: Sequence[Cover], grid: Grid, budget: float, budgets: Sequence[float]
) -> dict[float, Grid]:
    """A range around the contract `grid`, in which no guarantee falls as the budget rises."""
    grids = {budget: grid}
    for dearer in (True, False):
        nearest = grid
        for each in sorted(budgets, reverse=not dearer):
            if each not in grids and (each > budget) == dearer:
                held = nearest.premiums
                bounded = replace(choice, floor=held) if dearer else replace(choice, cap=held)
                optimum = allocate(bounded, each).premiums
                nearest = grids[each] = round_grid(bounded, covers, optimum, each)
    return grids
