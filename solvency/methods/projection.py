"""Run off one product's policies, year by year. Every flow falls at the end of its year.

Policies of one age and seniority form a cell and share its decrements. A policy's flows are those
decrements times its reserve, count or death benefit, so they are summed within the cell first. Only
a cover on savings, because of its cap, needs each policy in each year: that goes in chunks.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from actuarial_site.maths.arrays import Flags, Floats, Integers

from .exit_rates import AMOUNT, COUNT, DEATH, MATURITY, SURRENDER, ExitTable
from .stresses import CENTRAL, Impact, Stress

CHUNK_ROWS = 1_000
"""Small enough for a chunk's (policy, year) arrays to stay in the processor's cache."""


@dataclass(frozen=True)
class Contract:
    unit_expense: float
    guaranteed_rate: float = 0
    maturity_seniority: int | None = None
    maturity_age: int | None = None
    surrender_penalty: float = 0
    penalty_years: int = 0
    cover_share: float = 0
    cover_cap: float | None = None

    def has_matured(self, ages: Integers, seniorities: Integers) -> Flags:
        """Whichever of the maturity age and seniority comes first."""
        return (ages >= (self.maturity_age or np.inf)) | (
            seniorities >= (self.maturity_seniority or np.inf)
        )

    def penalty_rates(self, seniorities: Integers) -> Floats:
        """At the end of the year of seniority `penalty_years`, that many years have passed."""
        return np.where(seniorities < self.penalty_years, self.surrender_penalty, 0.0)

    def cover(self, insured: Floats, count: Floats | float = 1) -> Floats:
        """Death benefit of `count` policies that share the amount `insured`; each is capped."""
        benefit = self.cover_share * insured
        return benefit if self.cover_cap is None else np.minimum(benefit, self.cover_cap * count)


@dataclass(frozen=True, eq=False)
class Policies:
    """One entry for each row, at the valuation date."""

    age: Integers
    seniority: Integers
    reserve: Floats
    count: Floats
    death_benefit: Floats
    """Fixed, for each policy, on top of the reserve."""
    savings_covered: Flags
    """The row's death benefit follows its savings instead."""


@dataclass(frozen=True, eq=False)
class RunOff:
    """Undiscounted totals for j = 1 to the horizon. Exits have the shape (cause, year)."""

    interest: Floats
    reserve_exits: Floats
    closing_reserve: Floats
    count_exits: Floats
    closing_count: Floats
    penalties: Floats
    death_cover: Floats
    expenses: Floats

    @property
    def outflow(self) -> Floats:
        return self.reserve_exits.sum(axis=0) - self.penalties + self.death_cover

    def __add__(self, other: "RunOff") -> "RunOff":
        return RunOff(**{name: own + vars(other)[name] for name, own in vars(self).items()})


@dataclass(frozen=True, eq=False)
class UnitFlows:
    """Shape (cell, year), or (cause, cell, year), for an initial reserve of 1 and a count of 1."""

    credited: Floats
    reserve_exits: Floats
    closing_reserve: Floats
    penalties: Floats
    count_exits: Floats
    closing_count: Floats
    dying_savings: Floats
    """The credited savings of the policies that end by death."""


def in_force(rates: Floats) -> tuple[Floats, Floats]:
    """The opening and closing share left in each year, from rates of shape (cause, cell, year)."""
    closing = np.cumprod(np.maximum(1 - rates.sum(axis=0), 0), axis=1)
    return np.hstack([np.ones_like(closing[:, :1]), closing[:, :-1]]), closing


def capital_at_risk(policies: Policies, contract: Contract) -> float:
    """What would be paid on top of the reserves if every insured died at the valuation date."""
    on_savings = contract.cover(policies.reserve, policies.count)[policies.savings_covered]
    return float(policies.count @ policies.death_benefit + on_savings.sum())


@dataclass(frozen=True, eq=False)
class Projection:
    """One product, ready to be run off under any stress."""

    policies: Policies
    contract: Contract
    table: ExitTable
    horizon: int
    chunk_rows: int = CHUNK_ROWS

    def run(self, stress: Stress = CENTRAL) -> RunOff:
        unit = self._unit_flows(stress)
        reserves, counts, benefits = self._cell_totals
        on_savings = sum(cover.sum(axis=0) for _rows, cover in self._cover_on_savings(unit))
        remaining = counts @ unit.closing_count
        return RunOff(
            interest=reserves @ unit.credited * (1 - 1 / (1 + self.contract.guaranteed_rate)),
            reserve_exits=reserves @ unit.reserve_exits,
            closing_reserve=reserves @ unit.closing_reserve,
            count_exits=counts @ unit.count_exits,
            closing_count=remaining,
            penalties=reserves @ unit.penalties,
            death_cover=benefits @ unit.count_exits[DEATH] + on_savings,
            expenses=remaining * self.contract.unit_expense * stress.expense_factors(self.horizon),
        )

    def impacts(self, stresses: Iterable[Stress], discount: Floats) -> Iterator[Impact]:
        """How each stress changes G + E, row by row."""
        own, unit = self.policies, self._unit_flows(CENTRAL)
        central = self._values(unit, discount)
        for stress in stresses:
            if stress.moves_rates:
                yield Impact.of(self._values(self._unit_flows(stress), discount) - central)
            elif stress.surrendered_at_once:
                paid = own.reserve * (1 - self.contract.penalty_rates(own.seniority))
                yield Impact.of(stress.surrendered_at_once * np.maximum(paid - central, 0))
            else:
                rise = self.contract.unit_expense * (stress.expense_factors(self.horizon) - 1)
                yield Impact.of(self._cell_totals[1] * (unit.closing_count @ (rise * discount)))

    def _unit_flows(self, stress: Stress) -> UnitFlows:
        rates = stress.exit_rates(self._rates)
        growth = (1 + self.contract.guaranteed_rate) ** np.arange(1, self.horizon + 1)
        credited, closing_reserve = (share * growth for share in in_force(rates[AMOUNT]))
        opening_count, closing_count = in_force(rates[COUNT])
        reserve_exits = rates[AMOUNT] * credited
        return UnitFlows(
            credited=credited,
            reserve_exits=reserve_exits,
            closing_reserve=closing_reserve,
            penalties=reserve_exits[SURRENDER] * self.contract.penalty_rates(self._path[1]),
            count_exits=rates[COUNT] * opening_count,
            closing_count=closing_count,
            dying_savings=rates[COUNT, DEATH] * credited,
        )

    def _values(self, unit: UnitFlows, discount: Floats) -> Floats:
        """G + E of each row."""
        own, cells = self.policies, self._cells[2]
        paid = (unit.reserve_exits.sum(axis=0) - unit.penalties) @ discount
        expenses = self.contract.unit_expense * unit.closing_count @ discount
        deaths = unit.count_exits[DEATH] @ discount
        values = own.reserve * paid[cells]
        values += own.count * (expenses[cells] + own.death_benefit * deaths[cells])
        for rows, cover in self._cover_on_savings(unit):
            values[rows] += cover @ discount
        return values

    def reserve_cut_by_horizon(self) -> float:
        """The reserve that the horizon pays out and that would otherwise have stayed in force."""
        ages, seniorities = self._path
        closing = in_force(self.table.at(ages, seniorities)[AMOUNT])[1][:, -1]
        running = ~self.contract.has_matured(ages[:, -1], seniorities[:, -1])
        growth = (1 + self.contract.guaranteed_rate) ** self.horizon
        return float(self._cell_totals[0] @ (closing * running) * growth)

    @cached_property
    def _cells(self) -> tuple[Integers, Integers, Integers]:
        """The age and the seniority of each cell, and the cell of each row."""
        width = self.policies.seniority.max() + 1
        codes = self.policies.age * width + self.policies.seniority
        occupied = np.bincount(codes) > 0
        ages, seniorities = np.divmod(np.flatnonzero(occupied), width)
        return ages, seniorities, (occupied.cumsum() - 1)[codes]

    @cached_property
    def _cell_totals(self) -> Floats:
        """Reserves, counts and fixed death benefits: shape (3, cell)."""
        own = self.policies
        amounts = (own.reserve, own.count, own.count * own.death_benefit)
        return np.array([np.bincount(self._cells[2], amount) for amount in amounts], dtype=float)

    @cached_property
    def _path(self) -> tuple[Integers, Integers]:
        """Age + j and seniority + j: shape (cell, year)."""
        years = np.arange(1, self.horizon + 1)
        return self._cells[0][:, None] + years, self._cells[1][:, None] + years

    @cached_property
    def _rates(self) -> Floats:
        """Shape (basis, cause, cell, year). In a policy's last year, maturity is the only exit."""
        ends = self.contract.has_matured(*self._path)
        ends[:, -1] = True
        rates = np.ascontiguousarray(self.table.at(*self._path)) * ~ends
        rates[:, MATURITY] += ends
        return rates

    def _cover_on_savings(self, unit: UnitFlows) -> Iterator[tuple[Integers, Floats]]:
        """Chunks of rows, with deaths in count × the cover on the row's mean savings, by year."""
        covered = np.flatnonzero(self.policies.savings_covered)
        for start in range(0, len(covered), self.chunk_rows):
            rows = covered[start : start + self.chunk_rows]
            cells = self._cells[2][rows]
            savings = unit.dying_savings[cells] * self.policies.reserve[rows, None]
            deaths = unit.count_exits[DEATH][cells] * self.policies.count[rows, None]
            yield rows, self.contract.cover(savings, deaths)
