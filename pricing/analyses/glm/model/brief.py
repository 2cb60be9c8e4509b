"""What the user asked for one category, with every name looked up."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from actuarial_site.core.errors import InputError
from actuarial_site.core.messages import _
from actuarial_site.core.names import find_name
from actuarial_site.maths.arrays import Floats
from pricing.methods.totals import sums_by

from ..choices import SIDES, CategoryChoice, Frequency, Severity, Side
from ..params import GlmParams
from .portfolio import Portfolio
from .terms import Offsets, fixed_at
from .variables import listed

MAX_PAIRS = 1_000


@dataclass(frozen=True, eq=False)
class SideBrief:
    forced: frozenset[int]
    forbidden: frozenset[int]
    bands: Mapping[int, Sequence[float]]
    pairs: Sequence[tuple[int, int]]
    offsets: Offsets


@dataclass(frozen=True, eq=False)
class Brief:
    name: str
    own: CategoryChoice
    frequency: Frequency
    severity: Severity
    sides: Mapping[Side, SideBrief]
    bases: Sequence[int]
    inflation: Sequence[int]


def brief_of(name: str, portfolio: Portfolio, params: GlmParams) -> Brief:
    def concerns(category: str | None, where: str) -> bool:
        if category is None:
            return True
        if (found := find_name(category, portfolio.book.categories)) is None:
            raise InputError(
                "unknown_category",
                _('There is no category "{name}". The categories are: {known}.'),
                name=category,
                known=listed(portfolio.book.categories, 30),
            ).at(where)
        return found == name

    def side_brief(side: Side) -> SideBrief:
        choices = {
            portfolio.place(row.factor, "params.factor_choices"): row.choice
            for row in params.factor_choices
            if concerns(row.category, "params.factor_choices") and row.model in ("both", side)
        }
        # The most particular row comes last, and prevails.
        rows = sorted(params.bands, key=lambda row: (row.category is not None, row.model != "both"))
        bands = {
            portfolio.place(row.factor, "params.bands"): row.upper_bounds
            for row in rows
            if concerns(row.category, "params.bands") and row.model in ("both", side)
        }
        forbidden = frozenset(place for place, choice in choices.items() if choice == "forbid")
        pairs = [
            _pair(row.first, row.second, portfolio)
            for row in params.interactions
            if concerns(row.category, "params.interactions") and row.model in ("both", side)
        ]
        pairs = [pair for pair in dict.fromkeys(pairs) if not forbidden.intersection(pair)]
        forced = (set(choices) - forbidden).union(*pairs)
        return SideBrief(frozenset(forced), forbidden, bands, pairs, offsets(side))

    def offsets(side: Side) -> Offsets:
        """A fixed premium is a fixed frequency at the base's average cost. So is no cover."""
        found: dict[int, Floats] = {}
        for row in params.fixed:
            model = row.model if row.relativity else "premium"
            if concerns(row.category, "params.fixed") and model in ("premium", side):
                place = portfolio.place(row.factor, "params.fixed")
                variable = portfolio.variables[place]
                value = 1 if (model, side) == ("premium", "severity") else row.relativity
                levels = variable.find(row.level, "params.fixed")
                _refuse_part_of_zone(
                    row.level, [variable.levels[each] for each in levels], place, portfolio
                )
                found.setdefault(place, np.full(variable.size, np.nan))[levels] = value
        return found

    rows = [row for row in params.by_category if concerns(row.category, "params.by_category")]
    own = rows[-1] if rows else CategoryChoice(category=name)
    frequency = own.frequency or params.frequency
    severity = own.severity or ("flat" if own.flat_amounts else params.severity)
    sides = {side: side_brief(side) for side in SIDES}
    inflation = {portfolio.place(n, "params.inflation_factors") for n in params.inflation_factors}
    bases = _bases(portfolio, params, sides)
    inflation -= sides["frequency"].forbidden
    return Brief(name, own, frequency, severity, sides, bases, sorted(inflation))


def _refuse_part_of_zone(
    level: str, found: Sequence[str], place: int, portfolio: Portfolio
) -> None:
    zoned = any(each.variable is portfolio.variables[place] for each in portfolio.zoned)
    if zoned and not find_name(level, found):
        raise InputError(
            "fixed_within_zone",
            _('"{level}" is priced with its zone, "{zone}". Fix that zone, or make no zones.'),
            level=level,
            zone=found[0],
        ).at("params.fixed")


def _pair(first: str, second: str, portfolio: Portfolio) -> tuple[int, int]:
    low, high = sorted(portfolio.place(name, "params.interactions") for name in (first, second))
    if low == high:
        template = _('"{name}" cannot interact with itself. Pick another factor.')
        raise InputError("self_interaction", template, name=first).at("params.interactions")
    if portfolio.variables[low].size * portfolio.variables[high].size > MAX_PAIRS:
        template = _(
            '"{name}" and "{other}" have over {limit:,} pairs of levels. Make zones first.'
        )
        error = InputError("too_many_pairs", template, name=first, other=second, limit=MAX_PAIRS)
        raise error.at("params.interactions")
    return low, high


def _bases(portfolio: Portfolio, params: GlmParams, sides: Mapping[Side, SideBrief]) -> list[int]:
    """The level asked for, else the one with the most exposure. Never one that is fixed."""
    asked = {portfolio.place(n, "params.base_levels"): v for n, v in params.base_levels.items()}
    covered = fixed_at(sides["frequency"].offsets, portfolio.cells) > 0
    bases = []
    for place, variable in enumerate(portfolio.variables):
        exposure = sums_by(portfolio.cells[:, place], portfolio.exposure, variable.size)
        free = np.ones(variable.size, dtype=bool)
        for side in sides.values():
            if place in side.offsets:
                free &= np.isnan(side.offsets[place])
        if not free.any():
            # Where relativities are all given, the intercept alone sets the level.
            if not all(np.isfinite(side.offsets.get(place, 1)).all() for side in sides.values()):
                template = _('Leave one level of "{name}" free in both models, to be their base.')
                raise InputError("no_base", template, name=variable.name).at("params.fixed")
            free[:] = True
        if place in asked:
            named = np.isin(range(variable.size), variable.find(asked[place], "params.base_levels"))
            uncovered = not covered[named[portfolio.cells[:, place]]].any()
            if (free & named).any():
                free &= named
            elif not uncovered:
                raise InputError(
                    "base_is_fixed",
                    _('"{level}" is the base of "{name}", so its relativity is 1. Do not fix it.'),
                    level=asked[place],
                    name=variable.name,
                ).at("params.fixed")
        bases.append(int(np.where(free, exposure, -1).argmax()))
    return bases
