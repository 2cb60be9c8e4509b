"""The levels in which the tariff is written: the fewest that every category's model respects."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from actuarial_site.maths.arrays import Floats, Integers

from ..model.tariff import Tariff
from ..model.variables import Variable


@dataclass(frozen=True, eq=False)
class Axis:
    place: int
    variable: Variable
    level_of: Integers
    """For each level of the variable."""

    @property
    def examples(self) -> Integers:
        """A level of the variable for each of its own."""
        return np.unique(self.level_of, return_index=True)[1]

    @property
    def levels(self) -> list[str]:
        return [
            self.variable.label(np.flatnonzero(self.level_of == level).tolist())
            for level in range(self.level_of.max() + 1)
        ]


def axes_of(
    variables: Sequence[Variable], tariffs: Sequence[Tariff], market: int | None
) -> list[Axis]:
    """Bands that all models price alike are joined. A variable that none uses has no axis."""
    effects: dict[int, list[Floats]] = {} if market is None else {market: []}
    for predictor in (each for tariff in tariffs for each in tariff.predictors):
        for places, relativities in predictor.relativities().items():
            for side, place in enumerate(places):
                by_level = np.moveaxis(relativities, side, 0).reshape(variables[place].size, -1)
                effects.setdefault(place, []).append(by_level)
    axes = []
    for place in sorted(effects):
        variable = variables[place]
        level_of = np.arange(variable.size)
        if variable.bounds:
            steps = np.diff(np.hstack(effects[place]), axis=0).any(axis=1)
            level_of = np.append(0, (steps | (level_of[1:] >= variable.ranked)).cumsum())
        axes.append(Axis(place, variable, level_of))
    return axes
