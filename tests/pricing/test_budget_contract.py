"""A contract for a budget: its terms, its grid, its variations and its rivals."""

import math

import pytest
from product_runs import Run, refusal

from actuarial_site.core.analysis import Change

BENEFITS = """benefit,category,annual_cost,public_rate,form,weight,frequency
    Doctor,Care,200,0.5,percent,2,3
    Drugs,Care,100,0.7,percent,1,5
    Glasses,Optical,80,0,lump_sum,1,0.5
    Bed,Hospital,10,0,full,,"""
CLAIMS_SHARE = 1 - math.exp(-0.5)


def run(benefits=BENEFITS, more=None, **params):
    inputs = {"benefits": benefits, **(more or {})}
    return Run("budget_contract", inputs, **({"premium": 108, "loading": 0.2} | params))


def column(done, name, table="allocation"):
    return done.table(table, "benefit")[name].to_dict()


def terms(benefit, **own):
    return {"terms": [{"benefit": benefit, **own}]}


def orderings(*pairs):
    return {"orderings": [{"better": better, "worse": worse} for better, worse in pairs]}


def test_full_benefits_are_paid_first_and_the_rest_follows_the_weights():
    done = run()
    expected = {"Doctor": 40, "Drugs": 20, "Glasses": 20, "Bed": 10}
    assert column(done, "pure_premium") == pytest.approx(expected)
    assert column(done, "guarantee")["Doctor"] == pytest.approx(0.2)
    exponential = -80 / CLAIMS_SHARE * math.log(1 - 20 / 80)
    assert column(done, "lump_sum")["Glasses"] == pytest.approx(exponential)
    assert column(done, "lump_sum", "grid")["Glasses"] == 55
    assert column(done, "contract_pays", "grid")["Doctor"] == "20% of the cost"
    glasses = 80 * (1 - math.exp(-55 * CLAIMS_SHARE / 80))
    assert done.figures["grid_pure_premium"] == pytest.approx(70 + glasses)
    assert done.figures["out_of_pocket"] == pytest.approx(220 - 70 - glasses)
    assert column(done, "out_of_pocket_share", "payers")["Doctor"] == pytest.approx(0.3)


def test_an_ample_budget_buys_the_actual_cost_and_reports_what_is_left():
    done = run(premium=300)
    assert done.figures["left_over"] == pytest.approx(30)
    assert "264.00" in done.warnings["budget_left"]
    assert math.isnan(column(done, "lump_sum")["Glasses"])
    assert set(column(done, "contract_pays", "grid").values()) == {"Actual cost"}


def test_the_constraints_that_bind_are_named():
    own = [{"benefit": "doctor", "min_rate": 0.25}, {"benefit": "Glasses", "max_amount": 20}]
    held = column(run(terms=own), "held_by")
    assert held == {"Doctor": "minimum", "Drugs": "free", "Glasses": "maximum", "Bed": "full"}
    slack = run(**terms("Doctor", min_rate=0.05, max_rate=0.4))
    assert column(slack, "held_by")["Doctor"] == "free"


def test_an_ordering_is_on_the_contract_or_on_the_total_cover():
    order = orderings(("Doctor", "Drugs"), ("Bed", "Doctor"))
    assert not run(**order).table("orderings")["binds"].any()
    done = run(order_on="total", **order)
    rates = column(done, "guarantee")
    assert rates["Doctor"] + 0.5 == pytest.approx(rates["Drugs"] + 0.7)
    assert done.table("orderings")["binds"].tolist() == [True, False]


def test_a_sensitivity_is_the_run_with_that_weight_changed():
    done, moved = run(), run(**terms("Doctor", weight=2.4))
    change = column(moved, "pure_premium")["Doctor"] - 40
    assert column(done, "change_up", "sensitivity")["Doctor"] == pytest.approx(change)
    cross = done.table("cross_sensitivity").groupby("shocked")["change"].sum()
    assert cross.tolist() == pytest.approx([0, 0, 0], abs=1e-9)


def test_the_range_holds_this_contract_and_leaves_out_what_cannot_pay_the_floors():
    done = run(range_premiums=[6, 60, 200])
    grids = done.table("range", "premium", "benefit")["pure_premium"]
    assert grids[108].to_dict() == column(done, "pure_premium_rounded")
    assert grids.index.unique("premium").tolist() == [60, 108, 200]
    assert "6.00" in done.warnings["range_below_floors"]


MARKET = """contract,benefit,rate,lump_sum,premium
    Rival,doctor,0.8,,150
    Rival,Glasses,0.5,50,"""


def test_market_contracts_are_priced_on_the_same_members():
    done = run(more={"market": MARKET})
    rival = done.table("market", "contract").loc["Rival"]
    glasses = 40 * (1 - math.exp(-100 * CLAIMS_SHARE / 80))
    assert rival["pure_premium"] == pytest.approx(100 + glasses)
    assert (rival["premium"], rival["members_value"]) == (150, 0)
    assert '"Drugs", "Bed"' in done.warnings["market_gaps"]
    done.draw()


def test_a_judgement_on_the_page_joins_the_terms():
    done = run(**terms("doctor", max_rate=0.4))
    changes = [
        Change("min_rate", {"benefit": "Doctor"}, 0.3),
        Change("form", {"benefit": "Drugs"}, "full"),
    ]
    doctor, drugs = done.analysis.amend(done.params, changes, "Board").terms
    assert (doctor.min_rate, doctor.max_rate, doctor.comment) == (0.3, 0.4, "Board")
    assert drugs.form == "full"


def test_the_premium_that_a_refusal_asks_for_is_enough():
    floors = terms("Doctor", min_rate=0.45)
    assert "cost 100.00, above the budget of 90.00. Raise the premium to 120.00" in refusal(
        run, **floors
    )
    done = run(premium=120, **floors)
    assert column(done, "contract_pays", "grid")["Drugs"] == "Not covered"
    done.draw()


@pytest.mark.parametrize(
    ("params", "words"),
    [
        (terms("Dentist"), 'no benefit "Dentist"'),
        (terms("Doctor", min_rate=0.3, max_rate=0.2), 'minimum of "Doctor" is above'),
        (terms("Drugs", min_rate=0.4), 'leaves 30.00% of "Drugs"'),
        (terms("Glasses", min_rate=0.4), '"Glasses" is not a percentage'),
        (terms("Bed", form="lump_sum", weight=1), '"Bed" cannot be priced without its frequency'),
        (terms("Bed", form="percent"), 'no weight: "Bed"'),
        (terms("Doctor", min_rate=0.35) | orderings(("Drugs", "Doctor")), "cannot exceed 30.00%"),
        (orderings(("Drugs", "Doctor"), ("Doctor", "Drugs")), "circle"),
        (orderings(("Drugs", "Drugs")), "circle"),
        ({"benefits": BENEFITS + "\nBed,Hospital,1,0,full,,"}, 'Row 6: "Bed"'),
        ({"benefits": "benefit,annual_cost,weight\nA,0,1"}, "No benefit has a cost left"),
        ({"more": {"market": MARKET + "\nRival,Spa,1,,"}}, 'no benefit "Spa"'),
        ({"more": {"market": MARKET + "\nRival,Drugs,1,,99"}}, "another premium"),
    ],
)
def test_bad_input_is_named(params, words):
    assert words in refusal(run, **params)
