"""What the user chooses."""

from datetime import date
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from actuarial_site.core.correlations import Correlations
from actuarial_site.core.errors import InputError
from actuarial_site.core.messages import _
from actuarial_site.core.params import Ask, Params
from actuarial_site.core.results import Unit
from solvency.methods.plan_scenarios import RANDOM
from solvency.regimes.choice import RegimeKey, RegimeValues
from solvency.regimes.rules import SHARE, Segment, rate
from solvency.risks import SEGMENTS

MAX_PLAN_YEARS = 1_000_000
"""Simulations, or draws, times the years of the plan."""
DRIVERS = {
    "frequency": _("Claim frequency"),
    "cost": _("Average cost"),
    "volume": _("New business"),
    "growth": _("Growth"),
    "lapse": _("Lapses"),
    "outstanding": _("Outstanding share"),
}
NAME = Field(min_length=1, max_length=100)
GROWTH = Field(ge=-1, le=2)
OUTSTANDING = Field(ge=0, le=10)
FREQUENCY = Field(ge=0, le=1000)
SHOCK = Field(ge=-1, le=10)
INTEREST = Field(ge=-0.05, le=0.3)
UNCORRELATED = Correlations(
    names=RANDOM, rows=tuple(tuple(float(one == other) for other in RANDOM) for one in RANDOM)
)


def _more(label: str, help: str = "", unit: Unit = Unit.RATE) -> Ask:
    return Ask(label, help, unit, advanced=True)


# fmt: off
class ClaimLine(Params):
    name: Annotated[str, NAME, Ask(_("Name"))]
    frequency: Annotated[float, FREQUENCY, Ask(_("Claims for each insured"), _("In a year."))]
    average_cost: Annotated[float, Field(ge=0, le=1e12), Ask(_("Average cost"), unit=Unit.PRICE)]


class Scenario(Params):
    name: Annotated[str, NAME, Ask(_("Name"))]
    growth_rate: Annotated[float, GROWTH, rate(_("Growth"))]
    lapse_rate: Annotated[float, SHARE, rate(_("Lapses"))]
    outstanding_share: Annotated[float, OUTSTANDING, rate(_("Outstanding share"))]
    frequencies: Annotated[tuple[Annotated[float, FREQUENCY], ...], Ask(
        _("Frequencies"), _("One for each line of claims, in their order."),
    )] = ()


class Stochastic(Params):
    simulations: Annotated[int, Field(ge=100, le=100_000), Ask(
        _("Simulations"), unit=Unit.COUNT,
    )] = 10_000
    growth: Annotated[float, SHARE, rate(
        _("Volatility of growth"), _("Relative: 20% of a growth of 5% is one point."),
    )] = 0.2
    lapse: Annotated[float, SHARE, rate(_("Volatility of lapses"))] = 0.2
    outstanding: Annotated[float, SHARE, rate(_("Volatility of the outstanding share"))] = 0.1
    frequency: Annotated[float, SHARE, rate(_("Volatility of frequencies"))] = 0.1
    between_lines: Annotated[float, Field(ge=-1, le=1), Ask(
        _("Correlation between lines of claims"),
    )] = 1
    correlations: Annotated[Correlations, Ask(_("Correlations"), choices=DRIVERS)] = UNCORRELATED
    scenarios: Annotated[tuple[Scenario, ...], Field(max_length=100), Ask(
        _("Expert scenarios"),
        _("With two or more, their covariance replaces the volatilities and correlations above."),
    )] = ()


class Shock(Params):
    name: Annotated[str, NAME, Ask(_("Name"))]
    frequency: Annotated[float, SHOCK, rate(DRIVERS["frequency"])] = 0
    cost: Annotated[float, SHOCK, rate(DRIVERS["cost"])] = 0
    volume: Annotated[float, Field(ge=-0.99, le=10), rate(DRIVERS["volume"])] = 0
    growth: Annotated[float, Field(ge=-10, le=10), rate(DRIVERS["growth"])] = 0
    lapse: Annotated[float, SHOCK, rate(DRIVERS["lapse"])] = 0
    outstanding: Annotated[float, SHOCK, rate(DRIVERS["outstanding"])] = 0


class Bounds(Params):
    driver: Annotated[
        Literal["frequency", "cost", "volume", "growth", "lapse", "outstanding"],
        Ask(_("Assumption"), choices=DRIVERS),
    ]
    low: Annotated[float, Field(ge=-0.99, le=10), rate(_("Lowest change"))] = -0.1
    high: Annotated[float, Field(ge=-0.99, le=10), rate(_("Highest change"))] = 0.1


class PlanParams(Params):
    premium: Annotated[float, Field(ge=0.01, le=1e12), Ask(
        _("Premium"), _("For each insured and year, without premium tax."), Unit.PRICE,
    )]
    claims: Annotated[tuple[ClaimLine, ...], Field(min_length=1, max_length=50), Ask(_("Claims"))]
    commission_rate: Annotated[float, Field(ge=0, lt=1), rate(
        _("Commissions"), _("A share of premiums."),
    )] = 0.12
    expense_rate: Annotated[float, Field(ge=0, lt=1), rate(
        _("Expenses"), _("A share of premiums less commissions."),
    )] = 0.25
    new_business: Annotated[float, Field(ge=1, le=1e9), Ask(
        _("New insured in the first year"), unit=Unit.COUNT,
    )] = 2000
    growth_rate: Annotated[float, GROWTH, rate(_("Growth of new business"))] = 0.05
    lapse_rate: Annotated[float, SHARE, rate(_("Lapses"), _("Each year."))] = 0.1
    tax_rate: Annotated[float, Field(ge=0, lt=1), rate(_("Tax on profit"))] = 0.37
    target_return: Annotated[float, Field(ge=0, le=100), rate(
        _("Target return on SCR"), _("Net results over the SCRs of the whole plan."),
    )] = 0.15
    first_year: Annotated[int, Ask(_("First year"), unit=Unit.INDEX)] = Field(
        default_factory=lambda: date.today().year + 1, ge=1900, le=2200,
    )
    years: Annotated[int, Field(ge=1, le=50), Ask(_("Years"), unit=Unit.INDEX)] = 10
    outstanding_share: Annotated[float, OUTSTANDING, rate(
        _("Outstanding share"), _("Outstanding claims, as a share of the year's claims."),
    )] = 0.2
    investment_yield: Annotated[float, INTEREST, rate(
        _("Investment yield"), _("On outstanding claims and the solvency margin."),
    )] = 0.04
    stochastic: Annotated[Stochastic | None, Ask(
        _("Stochastic plan"), _("Four assumptions vary at random from year to year."),
    )] = None
    shocks: Annotated[tuple[Shock, ...], Field(max_length=50), Ask(
        _("Named shocks"), _("Relative changes that last the whole plan: 10% means × 1.1."),
    )] = ()
    stress_bounds: Annotated[tuple[Bounds, ...], _more(
        _("Stress bounds"), _("Relative changes, for the tornado and the uniform draws."),
    )] = tuple(Bounds.model_validate({"driver": name}) for name in DRIVERS)
    stress_draws: Annotated[int, Field(ge=100, le=100_000), _more(
        _("Stress draws"), unit=Unit.COUNT,
    )] = 5000
    confidence: Annotated[float, Field(ge=0.5, le=0.999), _more(
        _("Confidence"), _("The chance of meeting the target at the prudent premium."),
    )] = 0.9
    seed: Annotated[int, Field(ge=0, le=2**32), _more(_("Seed"), unit=Unit.INDEX)] = 2016
    regime: RegimeKey = "solvency_2"
    regime_values: RegimeValues = None
    segment: Annotated[Segment, Ask(
        _("Segment"), advanced=True, choices=SEGMENTS,
    )] = "medical_expense"
    sigma_premium: Annotated[float | None, Field(ge=0.0001, le=1), _more(
        _("Premium sigma"), _("Empty means the regime's, for the segment."),
    )] = None
    sigma_reserve: Annotated[float | None, SHARE, _more(
        _("Reserve sigma"), _("Empty means the regime's, for the segment."),
    )] = None
    scr_method: Annotated[Literal["standard", "lognormal"], Ask(
        _("SCR formula"), advanced=True,
        choices={
            "standard": _("A multiple of the standard deviation"),
            "lognormal": _("Lognormal quantile, as in QIS5"),
        },
    )] = "standard"
    reserve_volume: Annotated[Literal["outstanding", "projected"], Ask(
        _("Reserve volume"), advanced=True,
        choices={
            "outstanding": _("The year's outstanding claims"),
            "projected": _("Eleven years of outstanding claims, as published"),
        },
    )] = "outstanding"
    discount_rate: Annotated[float, INTEREST, _more(
        _("Discount rate"), _("For the risk margin and the projected reserve volume."),
    )] = 0.035
    capital_year: Annotated[int | None, _more(
        _("Year handed to the capital"), _("Empty means the first."), Unit.INDEX,
    )] = None
    # fmt: on

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        if sum(line.frequency * line.average_cost for line in self.claims) < 1e-6:
            template = _("The claims cost nothing. Give a frequency and an average cost.")
            raise InputError("no_claims", template).at("params.claims")
        last = self.first_year + self.years - 1
        if self.capital_year is not None and not self.first_year <= self.capital_year <= last:
            template = _("The year handed to the capital must be from {first} to {last}.")
            raise InputError("year_outside_plan", template, first=self.first_year, last=last).at(
                "params.capital_year"
            )
        drivers = [bounds.driver for bounds in self.stress_bounds]
        if len(set(drivers)) < len(drivers) or any(b.low > b.high for b in self.stress_bounds):
            template = _("Give each assumption its stress bounds once, the lowest change first.")
            raise InputError("invalid_bounds", template).at("params.stress_bounds")
        plans = max(self.stress_draws, self.stochastic.simulations if self.stochastic else 0)
        if plans * self.years > MAX_PLAN_YEARS:
            template = _("Over {years} years, ask for {limit:,} simulations or draws at most.")
            limit = MAX_PLAN_YEARS // self.years
            raise InputError("too_many_plans", template, years=self.years, limit=limit).at("params")
        return self
