"""Run the central plan, then its shocked and random variants."""

from dataclasses import dataclass

import numpy as np

from actuarial_site.core.analysis import Progress
from actuarial_site.core.errors import InputError
from actuarial_site.core.messages import _
from actuarial_site.maths.arrays import Floats
from solvency.methods import plan
from solvency.methods.plan_scenarios import SHOCKED, Central
from solvency.regimes.choice import stored
from solvency.regimes.rules import Regime

from .covariance import covariance_of
from .params import PlanParams


@dataclass(frozen=True, eq=False)
class Plans:
    """One plan or many, at the user's premium."""

    book: plan.Book
    accounts: plan.Accounts
    required: Floats
    """Each one's own required premium; infinite where no premium reaches the target."""


@dataclass(frozen=True, eq=False)
class Draws:
    plans: Plans
    on_average: float
    at_confidence: float
    """The required premiums, on the same draws; infinite where there is none."""


@dataclass(frozen=True, eq=False)
class Simulation:
    draws: Draws
    covariance: Floats
    share_out_of_range: float


@dataclass(frozen=True, eq=False)
class Study:
    params: PlanParams
    regime: Regime
    central: Central
    base: Plans
    named: Plans
    at_bounds: Plans
    """Each assumption alone, at its lowest change and then at its highest."""
    stress: Draws | None
    simulation: Simulation | None

    @property
    def draws(self) -> dict[str, Draws]:
        """Those that were asked for."""
        simulated = self.simulation.draws if self.simulation else None
        both = {"stochastic": simulated, "stress": self.stress}
        return {name: draws for name, draws in both.items() if draws}

    @property
    def years(self) -> Floats:
        return self.params.first_year + np.arange(self.params.years, dtype=float)


def run_study(params: PlanParams, progress: Progress) -> Study:
    regime = stored(params.regime_values)
    terms = _terms(params, regime)
    central = Central(
        params.growth_rate,
        params.lapse_rate,
        params.outstanding_share,
        np.array([line.frequency for line in params.claims], dtype=float),
        np.array([line.average_cost for line in params.claims], dtype=float),
    )

    def run(drivers: plan.Drivers) -> Plans:
        book = plan.project(terms, drivers)
        required = plan.required_premiums(book, params.target_return, central.pure_premium)
        return Plans(book, plan.accounts(book, params.premium), required)

    def shocked(shocks: Floats | list[list[float]]) -> Plans:
        return run(central.shocked(np.reshape(shocks, (-1, len(SHOCKED))), terms.years_driven))

    def draws(plans: Plans) -> Draws:
        mean = plan.premium_for_mean_return(plans.book, params.target_return, central.pure_premium)
        prudent = np.quantile(plans.required, params.confidence, method="inverted_cdf")
        return Draws(plans, mean, float(prudent))

    yearly, uniform = np.random.default_rng(params.seed).spawn(2)
    simulation = stress = None
    if params.stochastic:
        progress(0.1, _("Simulating the plan"))
        covariance = covariance_of(params.stochastic, central)
        drivers, outside = central.simulated(
            covariance, params.stochastic.simulations, terms.years_driven, yearly
        )
        simulation = Simulation(draws(run(drivers)), covariance, outside)

    progress(0.6, _("Applying the shocks"))
    ends = np.array(
        [
            [change * (name == bounds.driver) for name in SHOCKED]
            for bounds in params.stress_bounds
            for change in (bounds.low, bounds.high)
        ]
    )
    if params.stress_bounds:
        low, high = ends[0::2].sum(axis=0), ends[1::2].sum(axis=0)
        stress = draws(shocked(uniform.uniform(low, high, (params.stress_draws, len(SHOCKED)))))
    return Study(
        params=params,
        regime=regime,
        central=central,
        base=shocked(np.zeros(len(SHOCKED))),
        named=shocked([[getattr(shock, name) for name in SHOCKED] for shock in params.shocks]),
        at_bounds=shocked(ends),
        stress=stress,
        simulation=simulation,
    )


def _terms(params: PlanParams, regime: Regime) -> plan.Terms:
    standard = regime.premium_reserve.of(params.segment)
    sigma_premium = params.sigma_premium or standard.sigma_premium
    if sigma_premium < 0.0001:
        template = _("The regime has no premium sigma for this segment. Enter one.")
        raise InputError("no_sigma", template).at("params.sigma_premium")
    return plan.Terms(
        years=params.years,
        new_business=params.new_business,
        commission_rate=params.commission_rate,
        expense_rate=params.expense_rate,
        tax_rate=params.tax_rate,
        investment_yield=params.investment_yield,
        discount_rate=params.discount_rate,
        margin_on_premiums=regime.former.margin_on_premiums,
        margin_on_claims=regime.former.margin_on_claims,
        sigma_premium=sigma_premium,
        sigma_reserve=(
            standard.sigma_reserve if params.sigma_reserve is None else params.sigma_reserve
        ),
        multiplier=regime.premium_reserve.multiplier,
        lognormal=params.scr_method == "lognormal",
        projected_reserves=params.reserve_volume == "projected",
    )
