"""The cleaned work-injury experience goes through intake to a GLM, and gives rates on payroll."""

import pytest
from product_runs import Run

from pricing.product_examples import work_injury as truth


@pytest.fixture(scope="module")
def study():
    return Run.example("deviation")


def tariff(study, params):
    experience = study.table("experience").to_parquet(index=False)
    return Run("glm", {"experience": experience}, **params)


def test_the_rates_on_payroll_give_back_the_claims_and_the_true_effects(study):
    [handover] = study.analysis.handovers(study.result)
    grid = tariff(study, handover.params).table("tariff")
    payroll = grid["exposure"] * study.figures["mean_wage"]
    claims = study.table("activities")["claims_today"].sum()
    assert grid["pure_rate"] @ payroll == pytest.approx(claims)

    rates = grid.set_index(["region", "activity", "size", "seniority"])["pure_rate"]
    building = rates["Casablanca"]["Building"].unstack()
    new, old = building["≤ 1"], building["> 1"]
    assert new["6–20"] / old["6–20"] == pytest.approx(truth.NEW_POLICY_EFFECT, abs=0.1)
    assert old["51–250"] / old["6–20"] == pytest.approx(truth.LARGE_FIRM_EFFECT, abs=0.1)


def test_the_example_blends_each_activity_with_its_market_rate(study):
    grid = tariff(study, truth.EXAMPLES[1].params).table("tariff")
    market = grid["activity"].map({name: terms[1] for name, terms in truth.ACTIVITIES.items()})
    blended = 0.7 * grid["commercial_rate"] + 0.3 * market
    assert grid["blended_rate"].tolist() == pytest.approx(blended.tolist())
