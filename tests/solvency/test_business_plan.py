"""The central plan is checked against a published one by the reference cases."""

import numpy as np
import pytest
from scipy import stats

from solvency.methods.plan_scenarios import Central, square_root

LINES = [
    {"name": "Home", "frequency": 0.02, "average_cost": 30_000},
    {"name": "Abroad", "frequency": 0.005, "average_cost": 160_000},
]
USUAL = {"premium": 3000, "claims": LINES, "first_year": 2020, "stress_draws": 100}
STILL = {"growth": 0, "lapse": 0, "outstanding": 0, "frequency": 0, "simulations": 200}
SCENARIOS = [
    {"name": "S", "growth_rate": g, "lapse_rate": s, "outstanding_share": o, "frequencies": f}
    for g, s, o, *f in np.random.default_rng(3).uniform(0.8, 1.2, (5, 5))
    * [0.05, 0.1, 0.2, 0.02, 0.005]
]


@pytest.fixture
def plan(runner):
    return lambda **params: runner("business_plan")(**USUAL | params)


def test_a_loss_bears_no_tax_and_the_margin_follows_claims(plan):
    rows = plan(premium=1000, years=4).tables["income_statement"]
    assert (rows["tax"] == 0).all()
    assert list(rows["solvency_margin"]) == pytest.approx(
        list(0.27 * rows["claims"].rolling(3, min_periods=1).mean())
    )


def test_generations_add_up_to_the_insured(plan):
    tables = plan().tables
    by_year = tables["generations"].groupby("year")["insured"].sum()
    assert list(by_year) == pytest.approx(list(tables["income_statement"]["insured"]))


def test_the_regime_gives_the_sigmas_the_corridor_and_the_cost_of_capital(plan):
    found = plan(years=2, discount_rate=0.25)
    rows = found.tables["income_statement"]
    a, b = 0.05 * 3e6, 0.057 * 0.2 * 1.4e6
    assert rows["scr"][0] == pytest.approx(3 * np.sqrt(a * a + a * b + b * b))
    assert list(rows.loc[1, ["mcr_floor", "mcr_cap"]] / rows["scr"][1]) == pytest.approx(
        [0.25, 0.45]
    )
    assert found.figures["risk_margin"] == pytest.approx(0.06 * rows["scr"] @ [0.8, 0.64])
    assert "no_official_calibration" in plan(regime="sbr_2018").warnings


def test_the_qis5_charge_is_a_lognormal_quantile(plan):
    standard, lognormal = (
        plan(scr_method=name).tables["income_statement"].iloc[0]
        for name in ("standard", "lognormal")
    )
    mean = standard["premiums"] + standard["reserve_volume"]
    shape = np.sqrt(np.log(1 + (standard["scr"] / 3 / mean) ** 2))
    losses = stats.lognorm(shape, scale=mean * np.exp(-(shape**2) / 2))
    assert lognormal["scr"] == pytest.approx(losses.ppf(0.995) - mean)


@pytest.mark.parametrize("volume", ["outstanding", "projected"])
def test_each_required_premium_meets_its_target_on_the_same_draws(plan, volume):
    choices = {"stochastic": {"simulations": 500}, "reserve_volume": volume, "target_return": 0.2}
    found = plan(**choices).figures

    def at(key, factor=1):
        return plan(**choices, premium=found[key] * factor).figures

    assert at("required_premium")["return_on_scr"] == pytest.approx(0.2)
    assert at("stochastic.required_premium")["stochastic.mean_return"] == pytest.approx(0.2)
    assert at("stress.required_premium")["stress.mean_return"] == pytest.approx(0.2)
    missed = "stochastic.chance_of_missing_target"
    assert at("stochastic.prudent_premium")[missed] == 0.1
    assert at("stochastic.prudent_premium", 1 - 1e-7)[missed] > 0.1


def test_a_target_that_no_premium_reaches_is_named(plan):
    found = plan(target_return=5, stochastic=STILL)
    assert found.figures["required_premium"] is found.figures["stress.prudent_premium"] is None
    limit = 0.63 * (0.88 * 0.75 + 0.04 * 0.2) / (3 * 0.05)
    assert (
        f"500.0%: the SCR grows with the premium, and the return levels off at {limit:.1%}"
        in (found.warnings["target_out_of_reach"])
    )


def test_without_volatility_the_stochastic_plan_is_the_central_one(plan):
    found = plan(stochastic=STILL).figures
    assert found["stochastic.mean_return"] == pytest.approx(found["return_on_scr"])
    assert found["stochastic.prudent_premium"] == pytest.approx(found["required_premium"])


def test_the_chance_of_a_loss_in_one_year_is_gaussian(plan):
    random = STILL | {"frequency": 0.1, "between_lines": 0, "simulations": 40_000}
    found = plan(years=1, premium=2300, investment_yield=0, stochastic=random).figures
    expected = stats.norm.sf(2300 * 0.66, 1400, 0.1 * np.hypot(600, 800))
    assert found["stochastic.chance_of_loss"] == pytest.approx(expected, abs=0.005)


def test_five_scenarios_of_five_parameters_are_simulated(plan):
    table = plan(stochastic={"scenarios": SCENARIOS, "simulations": 100}).tables["covariance"]
    covariance = table["covariance"].to_numpy().reshape(5, 5)
    assert covariance[0, 0] == pytest.approx(
        np.var([each["growth_rate"] / 0.05 for each in SCENARIOS], ddof=1)
    )
    assert np.linalg.matrix_rank(covariance) == 4
    assert square_root(covariance) @ square_root(covariance) == pytest.approx(covariance)

    central = Central(0.05, 0.1, 0.2, np.array([0.02, 0.005]), np.array([1.0, 0]))
    drivers, _ = central.simulated(covariance, 20_000, 2, np.random.default_rng(0))
    drawn = [drivers.growth / 0.05, drivers.lapse / 0.1, drivers.pure_premium / 0.02]
    kept = np.ix_([0, 1, 3], [0, 1, 3])
    assert np.cov([each.ravel() for each in drawn]) == pytest.approx(covariance[kept], abs=4e-4)
    assert abs(np.corrcoef(drivers.growth.T)[0, 1]) < 0.03


def test_a_shock_is_the_plan_with_those_assumptions(plan):
    shock = {
        "frequency": 0.1,
        "cost": 0.2,
        "volume": -0.5,
        "growth": 1,
        "lapse": 2,
        "outstanding": 0.5,
    }
    row = plan(shocks=[{"name": "All", **shock}]).tables["shocks"].iloc[0]
    dearer = [line | {"average_cost": line["average_cost"] * 1.32} for line in LINES]
    changes = {"growth_rate": 0.1, "lapse_rate": 0.3, "outstanding_share": 0.3}
    same = plan(claims=dearer, new_business=1000, **changes).figures
    for key in ("net_result", "return_on_scr", "required_premium"):
        assert row[key] == pytest.approx(same[key])


def test_every_stress_draw_is_run_and_the_tornado_is_sorted(plan):
    bounds = [{"driver": "lapse"}, {"driver": "cost", "low": 0, "high": 1}]
    found = plan(stress_bounds=bounds, stress_draws=5000, investment_yield=0)
    assert found.figures["stress.chance_of_loss"] == pytest.approx(2 - 1980 / 1400, abs=0.02)
    assert list(found.tables["tornado"]["driver"]) == ["cost", "lapse"]
    assert found.tables["tornado"]["effect_low"][0] == 0


def test_the_capital_gets_the_scr_of_the_year_handed_over(plan, runner):
    found = plan(capital_year=2023, sigma_reserve=0.1)
    capital = runner("capital")({"volumes": {"Plan": found.tables["volumes"]}}, regime="solvency_2")
    scr = found.tables["income_statement"]["scr"][3]
    assert capital.figures["module.health"] == pytest.approx(scr)


@pytest.mark.parametrize(
    ("params", "code"),
    [
        ({"claims": [LINES[0] | {"frequency": 0}]}, "no_claims"),
        ({"capital_year": 2030}, "year_outside_plan"),
        ({"stress_bounds": [{"driver": "cost", "low": 0.5}]}, "invalid_bounds"),
        ({"stress_draws": 100_000, "years": 11}, "too_many_plans"),
        ({"stochastic": {"scenarios": SCENARIOS[:1]}}, "one_scenario"),
        ({"stochastic": {"scenarios": SCENARIOS}, "claims": LINES[:1]}, "scenario_frequencies"),
        ({"stochastic": {"scenarios": SCENARIOS}, "growth_rate": 0}, "scenarios_too_wide"),
        ({"stochastic": {"between_lines": -1}, "claims": LINES * 2}, "correlation_not_positive"),
    ],
)
def test_refusals(runner, params, code):
    assert runner("business_plan").refusal(**USUAL | params)[0] == code


@pytest.mark.parametrize(
    ("params", "code"),
    [
        ({"growth_rate": -1, "lapse_rate": 1, "stress_bounds": []}, "years_without_business"),
        ({"stochastic": STILL | {"lapse": 1}}, "draws_out_of_range"),
        ({"reserve_volume": "projected"}, "projected_reserve_volume"),
    ],
)
def test_warnings(plan, params, code):
    assert set(plan(**params).warnings) == {code}
