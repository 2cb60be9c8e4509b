"""Place the actuary's choices on the segments, and apply them to the factors."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import TypeVar

import numpy as np

from actuarial_site.core.errors import InputError
from actuarial_site.core.messages import Message, _
from actuarial_site.maths.arrays import Flags, Floats
from reserving.methods.chain_ladder import ChainLadder, averaged, chain_ladder, unestimated
from reserving.methods.estimate import NotApplicable
from reserving.methods.tails import constant_tail, fitted_tail
from reserving.methods.triangle import Triangle
from reserving.triangles.portfolio import Portfolio

from .judgements import TAIL_YEARS, Exclusion, Override, Selection
from .params import ReservesParams

Row = TypeVar("Row", Exclusion, Override, Selection)

LARGEST_LIKELY_TAIL = 1.5


@dataclass
class Choices:
    """Those of one segment, by the names of its origins and developments."""

    exclusions: dict[tuple[str, str], Exclusion] = field(default_factory=dict)
    overrides: dict[str, Override] = field(default_factory=dict)
    selections: dict[str, list[Selection]] = field(default_factory=dict)

    def excluded(self, triangle: Triangle) -> Flags:
        cells = np.zeros(triangle.pairs.shape, dtype=bool)
        for origin, development in self.exclusions:
            if origin in triangle.origins and development in triangle.developments[:-1]:
                cells[triangle.origins.index(origin), triangle.developments.index(development)] = 1
        return cells & triangle.pairs


def place_choices(params: ReservesParams, portfolio: Portfolio) -> Mapping[str, Choices]:
    """A choice for one segment wins over a choice for all. One that fits nowhere is refused."""
    _check_tail(params)
    placed: dict[str, Choices] = defaultdict(Choices)
    for segment, exclusion in _places(params.exclusions, "exclusions", portfolio):
        placed[segment].exclusions[exclusion.origin, exclusion.development] = exclusion
    for segment, override in _places(params.overrides, "overrides", portfolio):
        other = placed[segment].overrides.get(override.development)
        if other and other.segment == override.segment and other.factor != override.factor:
            template = _("Development {development} is given two factors. Keep one.")
            raise InputError("two_factors", template, development=other.development).at(
                "params.overrides"
            )
        placed[segment].overrides[override.development] = override
    for segment, selection in _places(params.selections, "selections", portfolio):
        blend = placed[segment].selections.get(selection.origin, [])
        alike = [each for each in blend if each.segment == selection.segment]
        placed[segment].selections[selection.origin] = [*alike, selection]
    for choices in placed.values():
        for origin, blend in choices.selections.items():
            if abs((total := math.fsum(each.weight for each in blend)) - 1) > 1e-3:
                template = _("The weights of origin {origin} add up to {total:.1%}, not to 100%.")
                raise InputError("weights_not_whole", template, origin=origin, total=total).at(
                    "params.selections"
                )
    return placed


def _check_tail(params: ReservesParams) -> None:
    if params.tail and (params.tail.curve == "constant") != (params.tail.factor is not None):
        template = _('Give a tail factor with the curve "Constant factor", and with no other.')
        raise InputError("tail_factor", template).at("params.tail.factor")


def _places(rows: Sequence[Row], name: str, portfolio: Portfolio) -> Iterator[tuple[str, Row]]:
    triangles = portfolio.triangles
    for rank, row in sorted(enumerate(rows), key=lambda each: bool(each[1].segment)):
        segments = [row.segment] if row.segment else triangles
        found = [each for each in segments if each in triangles and _fits(row, triangles[each])]
        if not found and row.segment not in portfolio.unreadable:
            place = row.model_dump(include={"segment", "origin", "development"}).values()
            template = _(
                'The choice made for "{place}" matches nothing in the triangle. Write the segment, '
                "origin and development as a run shows them, or remove it."
            )
            raise InputError(
                "unknown_cell", template, place=", ".join(filter(None, place))[:200]
            ).at(f"params.{name}.{rank}")
        yield from ((segment, row) for segment in found)


def _fits(row: Exclusion | Override | Selection, triangle: Triangle) -> bool:
    if isinstance(row, Override):
        return row.development in triangle.developments
    if isinstance(row, Selection):
        return row.origin in triangle.origins
    return bool(Choices({(row.origin, row.development): row}).excluded(triangle).any())


@dataclass(frozen=True, eq=False)
class Pattern:
    base: ChainLadder
    """Weighted by volume on the link ratios in use, with no tail: Mack's model."""
    selected: ChainLadder
    """The same object if no average, factor or tail is chosen."""
    averages: Floats
    """The factor of each development, the tail last, before the actuary's own."""
    in_window: Flags
    notes: tuple[Message, ...]


def select_pattern(
    triangle: Triangle, choices: Choices, params: ReservesParams, portfolio: Portfolio
) -> Pattern:
    in_window = used = triangle.pairs
    if diagonals := params.link_ratios.diagonals:
        oldest = triangle.diagonal - diagonals * portfolio.calendar_grain
        in_window = used = used & (triangle.valuations[:, 1:] > oldest)
    if choices.exclusions:
        used = used & ~choices.excluded(triangle)
    selected = base = chain_ladder(triangle, used)
    averages = np.append(averaged(base, params.link_ratios.average), 1.0)
    notes: list[Message] = []
    if params.tail or choices.overrides or params.link_ratios.average != "volume":
        factors = averages.copy()
        for development, override in choices.overrides.items():
            factors[triangle.developments.index(development)] = override.factor
        steps = (params.tail.years if params.tail else TAIL_YEARS) * 12 // portfolio.step
        tail, notes = _tail(triangle, factors[:-1], params, portfolio.step, steps)
        averages[-1] = tail.prod()
        if triangle.developments[-1] in choices.overrides:
            tail, notes = constant_tail(factors[-1], steps if factors[-1] != 1 else 1), []
        selected = replace(base, factors=factors[:-1], tail_factors=tail)
    return Pattern(base, selected, averages, in_window, (*unestimated(selected), *notes))


def _tail(
    triangle: Triangle, factors: Floats, params: ReservesParams, step: int, steps: int
) -> tuple[Floats, list[Message]]:
    if (tail := params.tail) is None:
        return np.ones(0), []
    if tail.factor is not None:
        return constant_tail(tail.factor, steps), []
    times, fitted = triangle.ages / step, slice(tail.fitted_from - 1, len(factors))
    try:
        found = fitted_tail(
            tail.curve, times[fitted], factors[fitted], times[-1] + np.arange(steps)
        )
    except NotApplicable as obstacle:
        template = _("No tail is added, so the reserve may be too low. {reason}")
        return np.ones(0), [Message("tail_not_fitted", template, reason=obstacle.reason)]
    if np.log(found).sum() > np.log(LARGEST_LIKELY_TAIL):
        template = _(
            "The fitted tail multiplies every ultimate by {factor:.3g}, so the reserve rests more "
            "on the curve than on the data. Fit it from a later factor, or set a constant one."
        )
        return found, [Message("heavy_tail", template, factor=found.prod())]
    return found, []
