"""Cleaning, exposure and the join, through the analyses that read insured persons and claims."""

from datetime import date, timedelta

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from product_runs import Run, refusal

from pricing.census.cleaning import Cleaning
from pricing.census.preparation import prepare
from pricing.synthetic_health import health_portfolio

INSURED = """insured_id,birth_date,start_date,end_date,sex,product
    A,1980-06-15,2020-01-01,,F,Top
    B,2024-07-01,2023-01-01,,M,Basic
    C,1990-01-01,2024-12-31,2024-01-01,M,Basic
    D,1970-01-01,2023-01-01,2023-12-31,M,Basic
    D,1970-01-01,2024-01-01,2024-03-31,F,Top"""
CLAIMS = """insured_id,date,paid,category,cost,public_paid
    A,2023-01-10,100,Dental,200,20
    A,2023-02-10,70,Dental,100,10
    A,2023-03-01,-70,Dental,-100,-10
    A,2024-12-20,300,Optical,250,0
    B,2024-08-01,,Dental,50,5
    B,2024-09-01,4,Dental,5,0
    D,2024-02-29,500,Optical,1000,400
    D,2024-06-01,40,Dental,80,8
    Z,2024-06-01,9,Dental,10,1"""
FILES = {"insured": INSURED, "claims": CLAIMS}
EXPOSURE = 2 + 184 / 366 + 1 + 91 / 366


def review(**cleaning):
    return Run("portfolio", FILES, cleaning=cleaning)


def test_each_rule_is_counted_and_listed():
    run = review()
    assert run.figures["exposure"] == pytest.approx(EXPOSURE)
    assert (run.figures["claim_count"], run.figures["claim_amount"]) == (4, 904)
    assert run.table("cleaned_rows").groupby("rule")["line"].agg(list).to_dict() == {
        "cover_before_birth": [3],
        "end_before_start": [4],
        "sex_changes": [5, 6],
        "negative_amounts": [4],
        "paid_above_cost": [5],
        "empty_amounts": [6],
        "claims_without_cover": [9],
        "unknown_insured": [10],
    }
    assert run.table("cleaning")["removed"].sum() == 953 - 904
    assert run.result.tables["cleaned_rows"].row_level
    assert "the first being row 9" in run.warnings["claims_without_cover"]
    assert run.table("factors", "factor", "level")["claim_amount"]["product"].to_dict() == {
        "Basic": 4,
        "Top": 900,
    }
    assert run.table("pyramid", "age")["female"].loc[lambda each: each > 0].to_dict() == {
        "40–44": 1,
        "50–54": pytest.approx(91 / 366),
    }
    run.draw()


@pytest.mark.parametrize(
    ("rule", "exposure", "count", "amount"),
    [
        ({"cover_before_birth": "keep"}, 2 - 184 / 366, 0, 0),
        ({"cover_before_birth": "drop"}, -184 / 366, -1, -4),
        ({"end_before_start": "swap"}, 1, 0, 0),
        ({"sex_changes": "drop"}, -1 - 91 / 366, -1, -500),
        ({"empty_amounts": "keep"}, 0, 1, 0),
        ({"negative_amounts": "drop"}, 0, 1, 70),
        ({"negative_amounts": "keep"}, 0, 1, 0),
        ({"paid_above_cost": "limit"}, 0, 0, -50),
        ({"paid_above_cost": "drop"}, 0, -1, -300),
        ({"cost_floor": 10}, 0, -1, -4),
        ({"claims_without_cover": "nearest"}, 0, 1, 40),
        ({"first_year": 2024}, -2, -1, -100),
    ],
)
def test_each_rule_can_be_switched(rule, exposure, count, amount):
    figures = review(**rule).figures
    found = figures["exposure"], figures["claim_count"], figures["claim_amount"]
    assert found == pytest.approx((EXPOSURE + exposure, 4 + count, 904 + amount))


def test_a_partial_reversal_lowers_the_claims_of_its_category():
    claims = CLAIMS.replace("-70,Dental,-100", "-34,Dental,-60")
    run = Run("portfolio", {"insured": INSURED, "claims": claims})
    dental = run.table("categories", "category").loc["Dental"]
    assert dental[["claim_count", "claim_amount", "paid_share"]].tolist() == pytest.approx(
        [3, 140, 140 / 245]
    )


days = st.integers(-200, 900)


@settings(max_examples=25)
@given(
    st.lists(st.tuples(st.sampled_from("AB"), days, st.integers(0, 500)), min_size=1, max_size=5)
)
def test_exposure_is_a_count_of_days_whatever_the_overlaps(periods):
    periods = [("Z", 0, 0), *periods]
    origin = date(2023, 1, 1)
    rows = [
        (who, origin + timedelta(start), origin + timedelta(start + span))
        for who, start, span in periods
    ]
    insured = pd.DataFrame(rows, columns=["insured_id", "start_date", "end_date"]).assign(
        birth_date="1980-01-01"
    )
    insured = insured.astype(
        dict.fromkeys(["start_date", "end_date", "birth_date"], "datetime64[s]")
    )
    claims = pd.DataFrame({"insured_id": ["Z"], "date": pd.Timestamp(origin), "paid": 1.0})
    census = prepare(
        {"insured": insured, "claims": claims}, Cleaning(first_year=2023, last_year=2024)
    )
    covered = {(who, start + day) for who, start, span in periods for day in range(span + 1)}
    expected = sum(1 / 365 if day < 365 else 1 / 366 for _who, day in covered if 0 <= day < 731)
    assert census.years["exposure"].sum() == pytest.approx(expected)
    assert (census.years["age"] == census.years["year"] - 1980).all()


@pytest.mark.parametrize(
    ("start", "end", "rule", "period"),
    [
        ("2023-01-01", "2025-12-31", "drop", ("2023-01-01", "2025-12-31")),
        ("2023-04-01", "2025-06-30", "drop", ("2023-04-01", "2024-12-31")),
        ("2023-01-01", "2025-06-30", "keep", ("2023-01-01", "2025-06-30")),
        ("2024-03-01", "2024-04-30", "drop", ("2024-03-01", "2024-04-30")),
    ],
)
def test_the_period_follows_the_claims_and_not_stray_dates(start, end, rule, period):
    insured, claims = health_portfolio(1000)
    strays = claims.head(2).assign(date=pd.to_datetime(["2019-05-05", "2031-01-01"]))
    claims = pd.concat([claims[claims["date"].between(start, end)], strays], ignore_index=True)
    census = prepare({"insured": insured, "claims": claims}, Cleaning(incomplete_last_year=rule))
    assert (census.first_day, census.last_day) == period
    assert census.claims["count"].sum() / census.years["exposure"].sum() == pytest.approx(
        2.5, rel=0.12
    )


def test_acts_are_grouped_and_can_be_counted_by_unit():
    claims = """insured_id,date,paid,act,units
        A,2023-05-01,10,Lenses,2
        A,2023-05-01,20,FRAMES,1
        A,2023-05-01,40,Cure,"""
    files = {
        "insured": INSURED,
        "claims": claims,
        "acts": "act,category\nLenses,Optical\nFrames,Optical",
    }
    run = Run("portfolio", files, cleaning={"count": "units"})
    assert run.table("categories", "category")["claim_count"].to_dict() == {
        "(no category)": 1,
        "Optical": 3,
    }
    assert "row 4" in run.warnings["act_without_category"]
    assert "already has" in refusal(
        Run, "portfolio", files | {"acts": files["acts"] + "\nlenses,Other"}
    )


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        (
            {"claims": "insured_id,date,paid\n007,2023-05-01,10"},
            '"007", and the insured such as "A"',
        ),
        (
            {"claims": "insured_id,date,paid\nC,2023-05-01,10"},
            "no claim with an amount falls within",
        ),
        ({"insured": INSURED.replace("B,", "A,").replace("C,", "D,")}, "name families"),
        ({"experience": "exposure,claim_count,claim_amount\n1,1,1"}, "not both"),
    ],
)
def test_refusals(changes, words):
    assert words in refusal(Run, "portfolio", FILES | changes)


def test_the_empirical_tariff_reads_the_same_files():
    run = Run("empirical", FILES, factors=["product", "age"])
    assert run.figures["pure_premium"] == pytest.approx(904 / EXPOSURE)
    grid = run.table("tariff", "product", "age")["pure_premium"]
    assert grid["Top"].to_dict() == pytest.approx({"22–50": 200, "> 50": 500 * 366 / 91})
    assert grid["Basic", "> 50"] == 0
    run.draw()


@pytest.mark.parametrize("trend", [0, 0.1])
def test_a_schedule_pays_what_a_clerk_would(trend):
    insured, claims = health_portfolio(300)
    rates = {"Essential": 0.7, "Comfort": 0.8, "Prestige": 0.97}
    ceilings = {"Essential": 3_000, "Comfort": 6_000, "Prestige": 15_000}
    schedule = {
        "benefits": [
            {"category": "optical", "rate": 0.5, "ceiling": 800},
            *({"product": name, "rate": rate} for name, rate in rates.items()),
        ],
        "ceilings": [{"product": name, "amount": amount} for name, amount in ceilings.items()],
    }
    run = Run(
        "empirical", {"insured": insured, "claims": claims}, schedule=schedule, cost_trend=trend
    )
    left, total = {}, 0
    for claim in (
        claims.merge(insured, on="insured_id").sort_values("date", kind="stable").itertuples()
    ):
        optical, year = claim.category == "Optical", (claim.insured_id, claim.date.year)
        due = min(
            claim.cost * (0.5 if optical else rates[claim.product]), claim.cost - claim.public_paid
        )
        limits = {year: ceilings[claim.product], (*year, optical): 800 if optical else np.inf}
        paid = min(
            due * (1 + trend) ** (2026 - claim.date.year),
            *(left.setdefault(*each) for each in limits.items()),
        )
        left |= {key: left[key] - paid for key in limits}
        total += paid
    assert run.figures["pure_premium"] == pytest.approx(total / run.figures["exposure"])
    assert run.figures["paid_before_schedule"] == pytest.approx(claims["paid"].sum())


def test_the_review_places_heavy_users_beside_the_old():
    run = Run.example("portfolio")
    axis = run.table("factor_map", "level")["axis_1"]
    assert axis["(high cost)"] * axis["60–69"] > 0 > axis["(no claim)"] * axis["60–69"]
    ties = run.table("associations", "first", "second")["cramers_v"]
    assert ties["age", "relation"] > 0.6 > 0.05 > ties["product", "region"]
    by_year = run.table("factors_by_year").groupby("factor")[["exposure", "claim_amount"]].sum()
    assert np.allclose(by_year, [run.figures["exposure"], run.figures["claim_amount"]])


def test_the_review_counts_people_once_in_an_experience(zones):
    run = Run("portfolio", {"experience": zones})
    assert run.table("factors", "level")["exposure"].to_dict() == {"North": 400, "South": 100}
    assert run.figures["cost_per_head"] == 33_000 / 500
    run.draw()
