"""Valuations small enough to be done on paper."""

import pytest
from pytest import approx  # noqa: PT013

G, E = "best_estimate.guarantees", "best_estimate.expenses"


def test_a_single_maturity_is_a_zero_coupon_bond(life):
    terms = {"unit_expense": 10, "guaranteed_rate": 0.02, "maturity_seniority": 5}
    figures = life.figures(curve=0.03, terms=terms)
    assert figures[G] == approx(1000 * (1.02 / 1.03) ** 5)
    assert figures[E] == approx(10 * (1 - 1.03**-4) / 0.03)
    assert figures["duration"] == approx(5)
    assert figures["risk_margin.duration_formula"] == approx(0.3 * (figures[G] + figures[E]))
    assert figures["statutory_surplus"] == approx(1000 - figures[G] - figures[E])


def test_constant_surrenders_are_a_geometric_series(life):
    figures = life.figures(rates=life.rates(surrender=0.3), curve=0.04, horizon=120)
    assert figures[G] == approx(1000 * 0.3 / 0.34)
    assert figures["scr.lapse"] == approx(1000 * (0.45 / 0.49 - 0.3 / 0.34))


def test_the_first_of_maturity_age_and_seniority_ends_the_policy(life):
    assert life.figures(terms={"maturity_age": 43, "maturity_seniority": 8})["duration"] == 3
    assert life.figures(terms={"maturity_age": 60, "maturity_seniority": 8})["duration"] == 8


def test_rates_above_one_are_scaled_down_and_leave_no_room_for_a_shock(life):
    result = life.value(life.policies({"death_benefit": 100}), life.rates(surrender=0.9, death=0.6))
    assert result.figures[G].value == approx(1000 + 0.4 * 100)
    assert result.figures["scr.catastrophe"].value == approx(0, abs=1e-9)
    assert "exit_rates_scaled" in {each.code for each in result.warnings}


@pytest.mark.parametrize(("seniority", "paid"), [(0, 950), (8, 950), (9, 1000), (15, 1000)])
def test_no_penalty_once_ten_years_have_passed(life, seniority, paid):
    policies, rates = life.policies({"seniority": seniority}), life.rates(surrender=1)
    assert life.figures(policies, rates, terms={"surrender_penalty": 0.05})[G] == approx(paid)


@pytest.mark.parametrize(
    ("cover", "row", "benefit"),
    [
        ("initial_premium", {"initial_premium": 400}, 200),
        ("initial_premium", {"initial_premium": 900, "count": 2}, 600),
        ("initial_premium", {"death_benefit": 70}, 70),
        ("savings", {}, 300),
        ("savings", {"count": 4}, 500),
        ("savings", {"death_benefit": 0}, 0),
    ],
)
def test_the_death_cover_is_capped_for_each_policy(life, cover, row, benefit):
    terms = {"death_cover": cover, "death_cover_share": 0.5, "death_cover_cap": 300}
    figures = life.figures(life.policies(row), life.rates(death=1), terms=terms)
    assert figures[G] == approx(1000 + benefit)
    assert figures["capital_at_risk"] == approx(benefit)


def test_the_unit_expense_pools_past_years(life):
    history = {"unit_expense": None, "past_expenses": [100, 300, 800], "past_counts": [10, 20, 30]}
    assert life.figures(terms=history, horizon=2)[E] == approx(20)


@pytest.mark.parametrize(("assets", "expected"), [(1500, 100 + 0.75 * 400), (1050, 100)])
def test_discretionary_benefits(life, assets, expected):
    terms = {
        "profit_sharing_provision": 100,
        "backing_assets": assets,
        "past_profit_sharing": [50, 0, 100],
        "past_technical_results": [100, -20, 120],
    }
    figures = life.figures(terms=terms)
    assert figures["best_estimate.discretionary"] == approx(expected)
    assert figures["best_estimate.total"] == approx(1000 + expected)
    assert figures["statutory_surplus"] == approx(0)


@pytest.mark.parametrize(("retention", "expected"), [(1, 80), (0.7, 63.5), (0.2, 57.5)])
def test_the_former_margin_floors_each_retention(life, retention, expected):
    policies = life.policies({"count": 2, "death_benefit": 5000})
    assert life.figures(policies, retention=retention)["former_margin"] == approx(expected)


def test_the_chosen_risk_margin_goes_into_the_provisions(life):
    policies = life.policies({"death_benefit": 10_000})
    figures = life.figures(policies, horizon=3)
    assert figures["scr.life"] == approx(15)
    assert figures["technical_provisions"] == approx(1000 + 0.06 * 15 * 3)
    figures = life.figures(policies, horizon=3, risk_margin="duration_formula")
    assert figures["technical_provisions"] == approx(1000 + 0.06 * 3 * 1000)


def test_mortality_and_longevity_bear_no_charge_until_a_shock_is_set(life):
    insured = (life.policies({"death_benefit": 500}), life.rates(death=0.1))
    assert life.figures(*insured, horizon=2)["scr.mortality"] == 0
    result = life.value(*insured, horizon=2, shocks={"mortality": 0.15, "longevity": 0.2})
    assert result.figures["scr.mortality"].value == approx(0.015 * 500)
    assert result.figures["scr.longevity"].value == 0
    used = result.tables["regime"].frame.set_index("parameter")
    assert list(used.index[used["overridden"]]) == ["mortality", "longevity"]
    assert list(used.loc["mortality", ["value", "regime_value"]]) == [0.15, 0]


def test_a_shock_of_zero_overrides_the_regime(life):
    insured = life.policies({"death_benefit": 500})
    assert life.figures(insured, shocks={"catastrophe": 0})["scr.life"] == 0
