"""Underwriting discounts: hand-worked policies, a day-by-day oracle, and the known truth."""

from collections import Counter

import numpy as np
import pandas as pd
import pytest
from product_runs import Run, refusal

from pricing.product_examples import work_injury as truth

HEADER = "policy_id,start_date,end_date,activity,payroll,reference_rate,premium"
RAW = {"smoothing": 0}


def year(policy, number, rest):
    return f"{policy},{number}-01-01,{number}-12-31,{rest}"


def run(rows, claims=("A,2010-12-15,100",), **params):
    inputs = {
        "endorsements": "\n".join([HEADER, *rows]),
        "claims": "\n".join(["policy_id,date,incurred", *claims]),
    }
    return Run("deviation", inputs, **params)


def until(date, **reading):
    return {"reading": {"valuation_date": date, **reading}}


def technical(done):
    return done.table("by_year", "year")["technical_premium"].to_dict()


def test_premiums_are_earned_by_days_across_a_year_end():
    rows = [
        "A,2011-10-01,2012-09-30,Building,366000,0.01,2928"
    ]  # 92 days, then 274 of a leap year.
    done = run(rows, ["A,2011-12-31,460", "A,2012-01-01,1370"], **until("2012-12-31"))
    years = done.table("by_year", "year")
    assert years["technical_premium"].tolist() == pytest.approx([920, 2740])
    assert years["charged_premium"].tolist() == pytest.approx([736, 2192])
    assert years["observed_loss_ratio"].tolist() == pytest.approx([0.5, 0.5])
    assert done.figures["deviation"] == pytest.approx(-0.2)


def test_premiums_are_not_earned_beyond_the_claims():
    done = run(["A,2010-01-01,2010-12-31,Building,365000,0.01,3650"], ["A,2010-03-10,5"])
    assert technical(done) == pytest.approx({2010: 900})
    assert done.figures["unearned_premium"] == pytest.approx(2750)
    assert "2010-03-31" in done.warnings["partial_year"]


THIRDS = [
    "A,2010-01-01,2010-03-14,{},{},{},10",  # Each lasts 73 days, a fifth of the year.
    "A,2010-03-15,2010-05-26,{},{},{},10",
    "A,2010-05-27,2010-08-07,{},{},{},10",
]


def thirds(*cells, later="Retail,900000,0.09,10"):
    rows = [row.format(*each) for row, each in zip(THIRDS, cells, strict=True)]
    return run([*rows, year("A", 2011, later)], ["A,2010-06-01,100"], **until("2011-12-31"))


def test_a_payroll_is_filled_by_the_policys_maximum_that_year():
    done = thirds(("Retail", 1000, 0.01), ("Retail", 3000, 0.01), ("Retail", "", 0.01))
    assert technical(done)[2010] == pytest.approx(10 + 30 + 30)
    assert done.table("gaps", "field").loc["payroll", "same_year"] == 1
    assert "25.0% of the payrolls" in done.warnings["gaps_filled"]


def test_else_by_the_policys_mean_as_a_yearly_amount():
    cells = [("Retail", 1000, 0.01), ("Retail", 3000, 0.01), ("Retail", 8000, 0.01)]
    done = thirds(*cells, later="Retail,0,0.01,10")
    assert technical(done)[2011] == pytest.approx(0.01 * 5 * 4000)
    assert "row(s) 5" in done.warnings["zero_payroll"]


def test_a_rate_is_filled_by_the_policys_mean_that_year():
    done = thirds(("Retail", 1000, 0.01), ("Retail", 1000, 0.03), ("Retail", 1000, ""))
    assert technical(done)[2010] == pytest.approx(10 + 30 + 20)


def test_else_by_the_policys_mean_rate():
    cells = [("Retail", 1000, rate) for rate in (0.01, 0.02, 0.06)]
    assert technical(thirds(*cells, later="Retail,1000,,10"))[2011] == pytest.approx(30)


def activities(done):
    return done.table("experience").groupby("year")["activity"].agg(sorted).to_dict()


def test_an_activity_is_filled_from_that_year_even_if_a_worse_one_came_later():
    cells = [("Retail", 1000, 0.01), ("", 1000, 0.01), ("", 1000, 0.01)]
    done = thirds(*cells, later="Building,1000,0.05,10")
    assert activities(done) == {2010: ["Retail"], 2011: ["Building"]}


def test_else_by_the_worst_that_the_policy_declared():
    cells = [("Agriculture", 1000, 0.02), ("Mining", 1000, 0.05), ("Retail", 1000, 0.01)]
    assert activities(thirds(*cells, later=",1000,0.01,10"))[2011] == ["Mining"]


def test_what_cannot_be_filled_is_named():
    rows = [
        year("A", 2010, ",1000,0.01,10"),
        year("B", 2010, "Retail,,0.01,700"),
        year("C", 2010, "Retail,1000,,80"),
        "D,2010-06-01,2010-05-01,Retail,1000,0.01,9",
    ]
    done = run(rows, ["A,2010-12-15,100", "B,2010-05-15,55", "Z,2010-05-15,66", "A,2010-05-15,0"])
    assert "row(s) 3. They are left out, with premiums of 700" in done.warnings["no_payroll"]
    assert "row(s) 4" in done.warnings["no_rate"]
    assert "row(s) 5" in done.warnings["end_before_start"]
    assert "cost of 55" in done.warnings["claims_without_cover"]
    assert "cost of 66" in done.warnings["unknown_policy"]
    assert {"nil_claims", "no_activity"} <= set(done.warnings)
    assert done.figures["charged_premium"] == 10
    done.draw()


def test_overlapping_endorsements_are_named_and_count_as_asked():
    rows = [year("A", 2010, "Retail,36500,0.01,365"), "A,2010-03-15,2010-05-26,Retail,100,0.01,1"]
    added = run(rows)
    assert "row(s) 3" in added.warnings["overlapping_endorsements"]
    assert added.figures["charged_premium"] == pytest.approx(366)
    replaced = run(rows, reading={"overlaps": "replace"})
    assert replaced.figures["charged_premium"] == pytest.approx(365 - 73 + 1)
    assert "row(s) 3" in refusal(run, rows, reading={"overlaps": "refuse"})


def test_renewals_on_the_end_date_do_not_overlap():
    rows = [f"A,{y}-01-01,{y + 1}-01-01,Retail,1000,0.01,10" for y in (2009, 2010)]
    done = run(rows, **until("2011-06-30"))
    assert technical(done) == pytest.approx({2009: 10, 2010: 10})
    assert "overlapping_endorsements" not in done.warnings


def test_a_yearly_payroll_on_a_short_period_is_suspected():
    rows = [year("A", 2010, "Retail,1000,0.01,10"), "B,2010-01-01,2010-03-14,Retail,1000,0.01,2"]
    assert "20%" in run(rows).warnings["payroll_basis"]
    yearly = run(rows, reading={"payroll_basis": "yearly"})
    assert yearly.figures["deviation"] == pytest.approx(0)
    assert "payroll_basis" not in yearly.warnings


def test_wages_index_both_sides_of_the_loss_ratio_and_turn_payroll_into_heads():
    rows = [year("A", number, "Retail,500000,0.01,4000") for number in (2010, 2012)]
    wages = [{"year": 2010, "wage": 50_000}]
    done = run(rows, ["A,2010-05-15,1000", "A,2012-12-15,4000"], mean_wages=wages, indexing=RAW)
    index = (182 * 24_344 + 184 * 28_005) / 366 / 24_344
    assert done.figures["loss_ratio"] == pytest.approx(
        (1000 * index + 4000) / (5000 * index + 5000)
    )
    experience = done.table("experience")
    assert experience["exposure"].tolist() == pytest.approx([10, 10 / index])
    assert experience["claim_amount"].tolist() == pytest.approx([1000 * index, 4000])
    assert experience["seniority"].tolist() == [0, 2]


def test_smoothing_is_whittaker_henderson_on_the_logarithms():
    wages = Run.example("deviation").table("wages")
    differences = np.diff(np.eye(len(wages)), 2, axis=0)
    system = np.eye(len(wages)) + 10 * differences.T @ differences
    expected = np.exp(np.linalg.solve(system, np.log(wages["minimum_wage"])))
    assert wages["smoothed_minimum_wage"].tolist() == pytest.approx(expected.tolist())


def test_years_beyond_the_minimum_wages_are_not_indexed_in_silence():
    rows, claims = [year("A", y, "Retail,1000,0.01,10") for y in (2023, 2024)], ["A,2024-12-15,5"]
    assert "2000 to 2014" in run(rows, claims).warnings["wages_held_flat"]
    wages = [{"year": 2023, "wage": 100}, {"year": 2024, "wage": 110}]
    own = run(rows, claims, mean_wages=wages, indexing={"index": "mean_wage"})
    assert own.table("wages")["index"].tolist() == pytest.approx([1.1, 1])
    assert "few_heads" in run(rows, claims).warnings
    assert not {"wages_held_flat", "few_heads"} & set(own.warnings)


BOOK = [
    year("A", 2010, "Building,50000,0.01,500"),
    year("B", 2010, "Building,50000,0.01,700"),
    year("C", 2010, "Retail,100000,0.01,400"),
    year("D", 2010, "Offices,100000,0.01,500"),
]
CLAIMS = ["A,2010-12-15,976", "C,2010-05-15,350", "D,2010-05-15,250"]


def test_a_loss_ratio_of_97_6_asks_for_30_1_more():
    done = run(BOOK, CLAIMS)
    limits = done.table("activities", "activity")
    assert limits["limit"]["Building"] == pytest.approx(0.3013, abs=5e-5)
    assert limits["segment"].to_dict() == {"Building": "5", "Retail": "1", "Offices": "1"}
    at_stake = done.table("breaches", "policy_id")["at_stake"].to_dict()
    assert at_stake == pytest.approx({"A": 488 / 0.75 - 500, "C": 350 / 0.75 - 400})
    assert done.figures["premium_at_stake"] == pytest.approx(sum(at_stake.values()))
    assert done.result.tables["breaches"].row_level


def test_the_lorenz_curves_rank_by_premium_and_by_deviation():
    done = run(BOOK, CLAIMS)
    assert done.table("lorenz")["charged_premium"][50] == pytest.approx(900 / 2100)
    assert done.table("selection")["claims"][33] == pytest.approx(0.99 * 350 / 1576)


def test_limits_by_segment_the_largest_premiums_and_development():
    done = run(BOOK, CLAIMS, limit_by="segment", largest_share=0.25, development_factors=[1.1])
    limits = done.table("activities", "activity")["limit"]
    assert limits["Retail"] == pytest.approx(0.385 / 0.75 - 1)
    assert done.table("portfolio")["deviation_of_others"][0] == pytest.approx(1400 / 2500 - 1)
    assert "not_developed" not in done.warnings
    pooled = run(BOOK, CLAIMS, limit_by="segment").table("activities", "activity")["limit"]
    assert pooled["Retail"] == pooled["Offices"] == pytest.approx(0.3 / 0.75 - 1)


@pytest.mark.parametrize("overlaps", ["add", "replace"])
def test_earning_agrees_with_a_count_day_by_day(overlaps):
    random, size = np.random.default_rng(3), 60
    start = np.datetime64("2010-01-01") + random.choice(1200, size, replace=False)
    rows = pd.DataFrame(
        {
            "policy_id": random.integers(0, 15, size).astype(str),
            "start_date": start,
            "end_date": start + random.integers(0, 500, size),
            "activity": random.choice(["a", "b", "c"], size),
            "payroll": 1e5,
            "reference_rate": 0.02,
            "premium": random.uniform(100, 3000, size),
        }
    )
    dates = np.datetime64("2010-01-01") + random.integers(0, 1400, 300)
    policies = random.integers(0, 15, 300).astype(str)
    claims = pd.DataFrame({"policy_id": policies, "date": dates, "incurred": 10.0})

    starts = rows.groupby("policy_id")["start_date"].agg(list).to_dict()
    in_force, premiums, counts = {}, Counter(), Counter()
    for row in rows.sort_values("start_date").itertuples():
        days = pd.date_range(row.start_date, row.end_date)
        for day in days:
            in_force.setdefault((row.policy_id, day), []).append((row, row.premium / len(days)))
    for (policy, day), held in in_force.items():
        latest = max(first for first in starts[policy] if first <= day)
        if held[-1][0].start_date < latest:  # The latest has ended, so the longest resumes.
            held.sort(key=lambda each: each[0].end_date)
        for row, daily in held if overlaps == "add" else held[-1:]:
            premiums[day.year, row.activity] += daily
    for policy, day in zip(claims["policy_id"], claims["date"], strict=True):
        for row, _daily in in_force.get((policy, day), [])[-1:]:
            counts[policy, day.year, row.activity] += 1

    reading = until("2020-01-01", overlaps=overlaps, end_dates="covered")
    done = Run("deviation", {"endorsements": rows, "claims": claims}, **reading)
    earned = done.table("by_cell").groupby(["year", "activity"])["charged_premium"].sum()
    assert earned.to_dict() == pytest.approx(dict(premiums))
    counted = done.table("experience", "policy_id", "year", "activity")["claim_count"]
    assert counted[counted > 0].to_dict() == dict(counts)


def test_the_true_discounts_and_loss_ratios_are_found():
    endorsements, claims = truth.work_injury_portfolio(20_000)
    wages = [{"year": y, "wage": truth.MEAN_WAGE * 1.04 ** (y - 2014)} for y in range(2007, 2015)]
    done = Run(
        "deviation",
        {"endorsements": endorsements, "claims": claims},
        mean_wages=wages,
        credibility=True,
    )
    cells, found = done.table("by_cell"), done.table("activities", "activity")
    for name, (_share, _rate, loss_ratio, deviation) in truth.ACTIVITIES.items():
        for size, extra in (("6–20", 0), ("51–250", truth.LARGE_DISCOUNT)):
            own = cells[(cells["activity"] == name) & (cells["size"] == size)]
            granted = own["charged_premium"].sum() / own["technical_premium"].sum() - 1
            assert granted == pytest.approx(deviation - extra, abs=0.04 if extra else 0.02)
        error = 1.5 / found["claim_count"][name] ** 0.5
        assert found["loss_ratio"][name] == pytest.approx(loss_ratio, rel=3 * error)


@pytest.mark.parametrize(
    ("rows", "params", "words"),
    [
        ([year("A", 2010, "Retail,0,0.01,10")], {}, "never give a payroll: row(s) 2"),
        ([year("007", 2010, "Retail,10,0.01,10")], {}, 'the endorsements "007"'),
        (["A,2010-01-01,2099-12-31,Retail,10,0.01,10"], {}, "Row(s) 2 last more than ten"),
        (BOOK, {"review_year": 2013}, "No policy is covered in 2013"),
        (BOOK, {"recent_years": 1}, "Leave out fewer"),
        (BOOK, until("31/12/2010"), '"31/12/2010" is not a date'),
        (BOOK, until("2009-12-31"), "from 2010-01-01 to 2009-12-31"),
        (BOOK, {"segment_bounds": [0.5, 0.3]}, "must increase"),
    ],
)
def test_bad_input_is_named(rows, params, words):
    assert words in refusal(run, rows, **params)
