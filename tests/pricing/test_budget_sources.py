"""Where a contract's weights and costs come from: a survey, claims, or amounts paid."""

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from product_runs import Run, refusal
from scipy import stats

from pricing.health_files import as_csv
from pricing.methods.public_scheme import fitted_rate
from pricing.synthetic_health import health_portfolio

BENEFITS = """benefit,category,annual_cost,public_rate
    Doctor,Care,200,0.5
    Frames,Optical,80,0
    Lenses,Optical,80,0"""
SURVEY = """respondent,age,doctor,Optical
    a,25,8,1
    b,28,6,2
    c,29,2,4
    d,70,0,5"""


def surveyed(survey=SURVEY, **choices):
    return Run("budget_contract", {"benefits": BENEFITS, "survey": survey}, survey=choices)


def test_answers_are_divided_by_their_respondents_total_with_students_interval():
    done = surveyed()
    doctor, shares = done.table("weights", "benefit").loc["Doctor"], [0.8, 0.6, 0.2, 0]
    assert doctor["weight"] == pytest.approx(0.4)
    assert doctor["high"] == pytest.approx(stats.ttest_1samp(shares, 0).confidence_interval().high)
    assert "survey_not_weighted" in done.warnings


def test_the_age_mix_is_restored():
    done = surveyed(age_mix=[{"from_age": 18, "share": 0.6}, {"from_age": 50, "share": 0.4}])
    assert done.table("weights", "benefit")["weight"]["Doctor"] == pytest.approx(0.2 * 1.6)
    assert done.figures["effective_respondents"] == pytest.approx(1 / (3 * 0.04 + 0.16))


def test_the_age_mix_is_that_of_the_adults_still_insured():
    insured = """insured_id,birth_date,start_date,end_date
        1,2000-01-15,2024-01-01,
        2,1950-01-15,2024-01-01,
        3,2020-01-15,2024-01-01,
        4,1950-01-15,2020-01-01,2021-12-31"""
    done = Run("budget_contract", {"benefits": BENEFITS, "survey": SURVEY, "insured": insured})
    assert done.table("weights", "benefit")["weight"]["Doctor"] == pytest.approx(1.6 / 3 / 2)


def test_missing_answers_are_named_and_left_out_or_filled():
    survey = SURVEY + "\ne,40,,6\nf,40,0,0"
    dropped = surveyed(survey)
    assert 'skipped "doctor", and are left out: row(s) 6' in dropped.warnings["missing_answers"]
    assert "row(s) 7" in dropped.warnings["blank_answers"]
    assert dropped.figures["respondents"] == 4
    filled = surveyed(survey, missing="own_mean").table("weights", "benefit")["weight"]
    assert filled["Doctor"] == pytest.approx((1.6 + 1 / 3) / 5)


@pytest.mark.parametrize(
    ("survey", "words"),
    [
        (SURVEY + "\ne,40,3,11", 'Row 6, column "Optical": "11" is not a mark from 0 to 10'),
        (SURVEY + "\ne,40,much,1", 'Row 6, column "doctor": "much"'),
        ("respondent,doctor\na,3", 'named after "Frames", "Lenses"'),
        ("respondent,q1\na,3", 'It has: "q1"'),
        ("respondent,doctor,optical\na,0,0", "No respondent is left"),
    ],
)
def test_a_bad_survey_is_named(survey, words):
    assert words in refusal(surveyed, survey)


INSURED = "insured_id,birth_date,start_date\n" + "\n".join(
    f"{name},1980-01-15,2024-01-01" for name in "ABCDEFGHIJ"
)
CLAIMS = """insured_id,date,category,cost,public_paid,paid
    A,2024-01-15,Optical,100,20,50
    A,2024-06-15,Optical,275,55,0
    B,2024-03-15,Optical,125,25,50
    C,2024-12-15,Optical,250,50,50
    D,2024-05-15,Optical,900,180,90
    D,2024-05-15,Optical,-900,-180,-90
    C,2024-12-15,Doctor,1000,600,400"""
LUMP = {"terms": [{"benefit": "Optical", "form": "lump_sum"}], "default_weight": 1, "premium": 80}


def test_raw_files_give_whole_costs_public_rates_and_lump_sums_on_own_yearly_costs():
    done = Run("budget_contract", {"insured": INSURED, "claims": CLAIMS}, **LUMP)
    rows = done.table("costs", "benefit")
    assert rows["annual_cost"].to_dict() == pytest.approx({"Doctor": 100, "Optical": 75})
    assert rows["public_rate"].to_dict() == pytest.approx({"Doctor": 0.6, "Optical": 0.2})
    # Yearly costs left of 300, 100 and 200 among ten: a limit of 150 costs 40 a head.
    assert done.table("allocation", "benefit")["lump_sum"]["Optical"] == pytest.approx(150)
    done.draw()


def test_claims_beside_a_table_price_its_lump_sums():
    table = "benefit,annual_cost,public_rate\nOPTICAL,75,0.2\nSpa,50,0"
    done = Run("budget_contract", {"benefits": table, "claims": CLAIMS}, **LUMP)
    assert done.table("allocation", "benefit")["lump_sum"]["OPTICAL"] == pytest.approx(150)
    assert "Doctor" in done.warnings["claims_without_benefit"]


@pytest.mark.parametrize(
    "inputs",
    [
        {"benefits": "benefit,annual_cost,basis\nDoctor,40,paid"},
        {"insured": INSURED, "claims": "insured_id,date,category,paid\nA,2024-06-15,Doctor,400"},
    ],
)
def test_amounts_paid_never_pass_for_the_cost(inputs):
    assert '"Doctor" are what a contract paid' in refusal(Run, "budget_contract", inputs)
    done = Run("budget_contract", inputs, paid_share=0.4, default_weight=1)
    assert done.table("costs")["annual_cost"][0] == pytest.approx(100)
    assert {"cost_from_paid", "no_public_rate"} <= set(done.warnings)


def test_the_public_rate_is_a_line_only_where_the_claims_slope():
    random = np.random.default_rng(5)
    cost, noise = random.uniform(20, 900, 400), random.normal(0, 0.03, 400)
    assert fitted_rate(cost, cost * (0.6 + noise)).slope == 0
    assert fitted_rate(cost, np.floor(60 * cost) / 100).slope == 0
    rate = np.clip(0.7 - cost / 1000 + noise, 0, 1)
    line, peer = fitted_rate(cost, cost * rate), sm.WLS(rate, sm.add_constant(cost), cost).fit()
    assert [line.intercept, line.slope] == pytest.approx(peer.params)
    assert line.of(np.array([5000.0])) == 0

    claims = pd.DataFrame({"cost": cost, "public_paid": cost * rate, "paid": 0.0})
    claims = claims.assign(insured_id="A", date=pd.Timestamp("2024-06-15"), category="Doctor")
    inputs = {
        "benefits": "benefit,annual_cost,public_rate,weight\nDoctor,9,0.5,1",
        "claims": claims,
    }
    expected = {"given": 0.5, "mean": cost @ rate / cost.sum()}
    expected["line"] = np.average(np.clip(peer.fittedvalues, 0, 1), weights=cost)
    for method, value in expected.items():
        done = Run("budget_contract", inputs, from_claims={"public_rates": method})
        assert done.table("costs")["public_rate"][0] == pytest.approx(value)


@pytest.mark.parametrize("has_cost", [True, False])
def test_a_glm_run_gives_the_same_costs_as_its_files(has_cost):
    insured, claims = health_portfolio(600)
    claims = claims if has_cost else claims.drop(columns=["cost", "public_paid"])
    files = {"insured": as_csv(insured), "claims": as_csv(claims)}
    model = Run("glm", files, factors=["product"], frequency="poisson", severity="gamma")
    inputs = {"benefits": model.table("benefits").to_parquet(index=False)}
    params = {"default_weight": 1, "premium": 900}
    if not has_cost:
        assert "what a contract paid" in refusal(Run, "budget_contract", inputs, **params)
        params["paid_share"] = 0.8
    chained, direct = (Run("budget_contract", each, **params) for each in (inputs, files))
    costs = direct.table("costs", "benefit")["cost_left"].to_dict()
    assert chained.table("costs", "benefit")["cost_left"].to_dict() == pytest.approx(costs, 1e-4)
