"""What is refused, what is warned of, and how rows are read."""

import pytest
from pydantic import ValidationError

from actuarial_site.core.errors import InputError

G = "best_estimate.guarantees"
FREE = {"unit_expense": 0}
SHARING = {"backing_assets": 5, "past_profit_sharing": [3], "past_technical_results": [2]}


def refusal(life, *arguments, **options):
    with pytest.raises(InputError) as raised:
        life.value(*arguments, **options)
    (problem,) = raised.value.problems
    return problem.message.code, problem.where, str(problem.message)


@pytest.mark.parametrize(
    ("row", "code"),
    [
        ({"age": 121}, "impossible_age"),
        ({"age": None, "birth_date": "2064-07-21"}, "impossible_age"),
        ({"age": None}, "impossible_age"),
        ({"seniority": -1}, "impossible_seniority"),
        ({"seniority": None, "effective_date": "2021-01-01"}, "impossible_seniority"),
        ({"reserve": -0.01}, "negative_reserve"),
        ({"reserve": 1e300}, "impossible_amount"),
        ({"count": 0}, "reserve_without_policies"),
    ],
)
def test_a_bad_policy_is_refused_by_its_line(life, row, code):
    found, where, text = refusal(life, life.policies({"count": 1}, {"count": 1} | row))
    assert (found, where) == (code, "inputs.policies")
    assert "row 3:" in text


def test_copies_of_a_row_are_refused(life):
    code, _, text = refusal(life, life.policies() * 7)
    assert code == "duplicate_policies"
    assert "row 2, 3, 4, 5, 6 (+2):" in text


def test_no_policies(life):
    assert refusal(life, b"policy_id,product,year,age,seniority,reserve\n")[0] == "no_policies"


@pytest.mark.parametrize(
    ("terms", "code"),
    [
        ({"unit_expense": None}, "expense_source"),
        ({"past_expenses": [1], "past_counts": [1]}, "expense_source"),
        ({"unit_expense": None, "past_expenses": [1, 2], "past_counts": [1]}, "expense_history"),
        ({"death_cover": "savings"}, "cover_without_share"),
        ({"death_cover_cap": 5}, "cover_without_basis"),
        ({"surrender_penalty": 0.051}, "penalty_too_high"),
        ({"backing_assets": 5}, "profit_sharing_incomplete"),
        (SHARING | {"backing_assets": None}, "profit_sharing_incomplete"),
        (SHARING | {"past_profit_sharing": [1, 2]}, "profit_sharing_incomplete"),
        (SHARING | {"past_technical_results": [-2]}, "no_technical_profit"),
    ],
)
def test_bad_terms_are_refused_by_product(life, terms, code):
    found, where, text = refusal(life, terms=terms)
    assert (found, where) == (code, "params.products")
    assert 'Product "P"' in text


@pytest.mark.parametrize(
    ("params", "name"),
    [
        ({"terms": {"guaranteed_rate": 2.5}}, "guaranteed_rate"),
        ({"terms": {"past_counts": [0]}}, "past_counts"),
        ({"horizon": 0}, "horizon"),
        ({"shocks": {"lapse_down": 50}}, "lapse_down"),
    ],
)
def test_parameters_have_bounds(life, params, name):
    with pytest.raises(ValidationError, match=name):
        life.value(**params)


def test_a_cover_on_the_first_premium_needs_it(life):
    terms = {"death_cover": "initial_premium", "death_cover_share": 0.5}
    code, _, text = refusal(life, life.policies({"initial_premium": 1}, {}), terms=terms)
    assert code == "missing_initial_premium"
    assert "row 3:" in text


def test_a_product_is_never_left_out_of_the_sum(life):
    policies, rates = life.policies({}, {"product": "Q"}), life.rates() + life.rates("Q")
    _, where, text = refusal(life, policies, rates)
    assert where == "params.products"
    assert 'not in the parameters: "Q"' in text
    _, where, text = refusal(life, policies, products={"P": FREE, "Q": FREE})
    assert where == "inputs.exit_rates"
    assert 'not in the exit rates: "Q"' in text


def test_one_entry_does_not_serve_two_products(life):
    policies = life.policies({"product": "A+"}, {"product": "A-"})
    text = refusal(life, policies, life.rates("A+"), products={"A+": FREE, "A-": FREE})[2]
    assert 'not in the exit rates: "A-"' in text


def test_names_match_whatever_their_case_and_accents(life):
    policies, rates = life.policies({"product": "Épargne"}), life.rates("EPARGNE")
    result = life.value(policies, rates, products={"epargne": FREE})
    assert list(result.tables["by_product"].frame["product"]) == ["Épargne"]
    assert [each.code for each in result.warnings].count("product_spelling") == 2


def test_products_without_policies_are_named(life):
    for options in (
        {"products": {"P": FREE, "Q": FREE}},
        {"rates": life.rates() + life.rates("Q")},
    ):
        assert '"Q"' in life.warnings(**options)["products_without_policies"]


def test_a_missing_basis_is_refused(life):
    code, where, text = refusal(life, rates=life.rates()[::2])
    assert (code, where) == ("missing_exit_rates", "inputs.exit_rates")
    assert "surrender/count, death/count, maturity/count" in text


def test_a_contradictory_curve_is_refused(life):
    curve = {"maturity": [1, 1], "rate": [0.02, 0.03]}
    assert refusal(life, curve=curve)[:2] == ("conflicting_curve_rates", "inputs.curve")


def test_the_latest_year_is_valued_unless_another_is_chosen(life):
    policies = life.policies({}, {"year": 2019, "reserve": 70, "policy_id": "N0"})
    assert life.figures(policies)[G] == pytest.approx(1000)
    assert life.figures(policies, valuation_year=2019)[G] == pytest.approx(70)
    _, where, text = refusal(life, policies, valuation_year=2018)
    assert where == "params.valuation_year"
    assert "2019, 2020" in text


def test_dates_stand_in_row_by_row_as_calendar_years(life):
    by_date = {"age": None, "birth_date": "1980-12-31", "seniority": None}
    policies = life.policies({"seniority": 3}, by_date | {"effective_date": "2017-12-31"})
    assert life.figures(policies, terms={"maturity_age": 45})["duration"] == 5
    assert life.figures(policies, terms={"maturity_seniority": 5})["duration"] == 2


@pytest.mark.parametrize(
    ("row", "options", "code"),
    [
        ({"policy_id": "N0", "reserve": 5}, {}, "repeated_policy_numbers"),
        ({"age": 3, "seniority": 40}, {}, "policy_older_than_insured"),
        ({"reserve": 0}, {}, "policies_without_reserve"),
        ({"birth_date": "1970-01-01"}, {}, "dates_disagree"),
        ({"year": 2019}, {}, "other_years_left_out"),
        ({"year": 2019, "product": "Q"}, {}, "products_of_other_years"),
        ({"age": 70}, {"terms": {"maturity_age": 70}}, "policies_past_maturity"),
        (
            {"death_benefit": 0},
            {"terms": {"death_cover": "savings", "death_cover_share": 1}},
            "own_death_benefit",
        ),
        ({}, {"terms": SHARING}, "sharing_above_result"),
        ({}, {"terms": {"profit_sharing_provision": 9}}, "no_future_sharing"),
        ({}, {"curve": 0.24}, "curve_in_percent"),
        ({}, {"curve": {"maturity": [1], "rate": [0.02]}}, "flows_past_curve"),
        ({}, {"horizon": 3}, "horizon_cuts_run_off"),
    ],
)
def test_doubts_are_warned_of(life, row, options, code):
    assert code in life.warnings(life.policies({}, row), life.rates(surrender=0.2), **options)


def test_sound_inputs_raise_only_the_standing_warnings(life):
    terms = {"guaranteed_rate": 0.02, "maturity_seniority": 10}
    warnings = life.warnings(terms=terms, horizon=10)
    assert set(warnings) == {"no_official_calibration", "duration_formula"}


def test_ages_outside_the_table_are_named(life):
    rates = [row | {"age": age} for row in life.rates() for age in (41, 42)]
    policies = life.policies({"age": 39}, {"age": 40}, {"age": 41}, {"age": 42})
    assert "row 2, 5:" in life.warnings(policies, rates)["ages_outside_exit_rates"]


def test_policies_past_maturity_are_paid_in_the_first_year(life):
    figures = life.figures(curve=0.05, terms={"maturity_age": 30, "unit_expense": 9})
    assert figures["best_estimate.total"] == pytest.approx(1000 / 1.05)


def test_a_zero_best_estimate_gives_nulls_that_are_explained(life):
    empty = life.policies({"reserve": 0, "count": 0})
    figures = life.figures(empty)
    assert (figures["duration"], figures["technical_provisions"]) == (None, 0)
    assert "no_duration" in life.warnings(empty)

    only_at_risk = life.policies({"reserve": 0, "death_benefit": 1000})
    figures = life.figures(only_at_risk)
    assert figures["scr.life"] == pytest.approx(1.5)
    assert figures["risk_margin.cost_of_capital"] is figures["technical_provisions"] is None
    assert "no_cost_of_capital" in life.warnings(only_at_risk)
