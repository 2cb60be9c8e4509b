"""The best levels of cover when some must be at least as high as others.

This is isotonic optimisation of a separable concave function, solved exactly by splitting: try
one level for a whole group, and if some of its members gain by rising above it together, solve
them and the rest apart.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from graphlib import TopologicalSorter
from typing import TypeAlias

Pairs: TypeAlias = Sequence[tuple[int, int]]
"""Each pair is a benefit, and one whose level may not be higher than its own."""

TINY = 1e-13


def ranked_above(order: Pairs) -> dict[int, set[int]]:
    """For each benefit in `order`, all those above it, directly or not. Raises `CycleError`."""
    direct: dict[int, set[int]] = {each: set() for pair in order for each in pair}
    for better, worse in order:
        direct[worse].add(better)
    above: dict[int, set[int]] = {}
    for each in TopologicalSorter(direct).static_order():
        above[each] = direct[each].union(*(above[better] for better in direct[each]))
    return above


@dataclass(frozen=True)
class Ranked:
    """A benefit whose pure premium is cost × (level − offset)."""

    weight: float
    cost: float
    offset: float
    lowest: float
    highest: float
    """Both bounds already follow the order: neither is above that of a better benefit."""
    above: frozenset[int]

    def gain(self, level: float, k: float) -> float:
        """The slope in `level` of k·weight·ln(premium) − premium."""
        return k * self.weight / max(level - self.offset, TINY) - self.cost


def best_levels(group: dict[int, Ranked], k: float) -> dict[int, float]:
    """Maximises Σ k·weight·ln(premium) − premium, within the bounds and the order."""
    level = _common_level(list(group.values()), k)
    for moving in (_rising, _falling):
        if 0 < len(part := moving(group, level, k)) < len(group):
            rest = {i: each for i, each in group.items() if i not in part}
            return best_levels({i: group[i] for i in part}, k) | best_levels(rest, k)
    return dict.fromkeys(group, level)


def _common_level(group: Sequence[Ranked], k: float) -> float:
    """Where the gains cancel out. If the bounds allow no common level, one that parts them."""
    from scipy.optimize import brentq

    def gain(level: float) -> float:
        return sum(each.gain(level, k) for each in group)

    low, high = max(each.lowest for each in group), min(each.highest for each in group)
    if low >= high:
        return high
    if len({each.offset for each in group}) == 1:
        share = k * sum(each.weight for each in group) / sum(each.cost for each in group)
        return min(max(group[0].offset + share, low), high)
    if gain(low) <= 0:
        return low
    return high if gain(high) >= 0 else float(brentq(gain, low, high, xtol=1e-15, maxiter=500))


def _rising(group: dict[int, Ranked], level: float, k: float) -> set[int]:
    forced = {i for i, each in group.items() if each.lowest > level}
    free = {i: each for i, each in group.items() if each.lowest <= level < each.highest}
    gains = {i: each.gain(level, k) for i, each in free.items()}
    return forced | _best_closed_set(gains, {i: free.keys() & free[i].above for i in free})


def _falling(group: dict[int, Ranked], level: float, k: float) -> set[int]:
    free = {i: each for i, each in group.items() if each.lowest < level <= each.highest}
    gains = {i: -each.gain(level, k) for i, each in free.items()}
    return _best_closed_set(gains, {i: {j for j in free if i in free[j].above} for i in free})


def _best_closed_set(gains: dict[int, float], needs: dict[int, set[int]]) -> set[int]:
    """The smallest set of greatest total gain that holds all that its members need.

    Those that gain pay for the losses of those that they need, as a maximum flow. The set is
    whoever has something left, with everyone whom the flow could still reach from them.
    """
    left = dict(gains)
    paid: dict[int, dict[int, float]] = {i: {} for i in gains}  # To whom, then by whom.
    while True:
        payers = [i for i in left if left[i] > 0]
        reached, end = _search(payers, needs, paid, left)
        if end is None:
            return set(reached)
        path = [end]
        while (previous := reached[path[-1]]) is not None:
            path.append(previous)
        steps = list(zip(path[1:], path, strict=False))
        undone = [paid[a][b] for a, b in steps if b not in needs[a]]
        amount = min(left[path[-1]], -left[end], *undone)
        left[path[-1]] -= amount
        left[end] += amount
        for a, b in steps:
            if b in needs[a]:
                paid[b][a] = paid[b].get(a, 0) + amount
            else:
                paid[a][b] -= amount


def _search(
    payers: Iterable[int],
    needs: dict[int, set[int]],
    paid: dict[int, dict[int, float]],
    left: dict[int, float],
) -> tuple[dict[int, int | None], int | None]:
    """Breadth first, to a loss that is not yet paid for. Gives each step's previous one."""
    reached: dict[int, int | None] = dict.fromkeys(payers)
    queue = list(reached)
    for here in queue:
        if left[here] < 0:
            return reached, here
        for there in (*needs[here], *(i for i, amount in paid[here].items() if amount > 0)):
            if there not in reached:
                reached[there] = here
                queue.append(there)
    return reached, None
