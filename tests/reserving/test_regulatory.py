"""Morocco's three evaluations: the published portfolio, and a worked example."""

from functools import partial

import pandas as pd
import pytest

from reserving.synthetic import synthetic_transactions

METHODS = ("case_by_case", "average_cost", "payment_pattern")


@pytest.fixture
def regulatory(run):
    return partial(run, None, analysis="regulatory")


@pytest.fixture
def study(data):
    slots = ("paid", "counts", "case_reserves", "closed_claims")
    return {slot: data / "study" / f"work_injury_{slot}.csv" for slot in slots}


@pytest.fixture
def worked(long):
    """The average cost is 10, and the late claims are 0, 0 and 2."""
    reserves = {"prior": 7, "2001": 20, "2002": 30, "2003": 60}
    return {
        "paid": long([[20, 60, 80], [30, 70], [20]]),
        "counts": long([[8, 10, 10], [12, 15], [8]]),
        "case_reserves": [{"origin": key, "case_reserve": each} for key, each in reserves.items()],
        "closed_claims": [{"year": 1998, "paid": 999, "count": 1}]
        + [{"year": year, "paid": 50, "count": 5} for year in range(1999, 2004)],
    }


def test_the_published_totals(regulatory, study):
    done = regulatory(study, prior_in_factors=True)
    totals = [done.figures[f"{key}.reserve"] for key in (*METHODS, "retained")]
    assert totals == pytest.approx([1_281_366, 1_511_479, 1_451_145, 1_511_479], rel=3e-4)
    assert "835 late claims, against 3,364" in done.warnings["prior_in_factors"]


def test_each_step_of_a_worked_example(regulatory, worked):
    done = regulatory(worked)
    reserves = done.table("reserves")
    assert (done.figures["mean_cost"], done.figures["late_claims"]) == (10, 2)
    assert reserves["case_by_case"].tolist() == [7, 20, 30, 80]
    # 2002 is exactly at the threshold of 30%.
    assert reserves["average_cost"].tolist() == [7, 20, 80, 80]
    pattern = [7, 20, 70 * 70 / 130, 20 * 230 / 70]
    assert reserves["payment_pattern"].tolist() == pytest.approx(pattern)
    assert reserves["retained"].tolist() == [7, 20, 80, 80]
    assert done.warnings == {}


def test_the_top_up_is_spread_on_the_shortfalls(regulatory, study):
    done = regulatory(study)
    rows = done.table("reserves")
    shortfall = (rows["average_cost"] - rows["case_by_case"]).clip(0)
    top_up = 1_593_443.88 - 1_363_600.723
    assert rows["top_up"].tolist() == pytest.approx((top_up * shortfall / shortfall.sum()).tolist())
    assert done.figures["retained_by_origin.reserve"] == pytest.approx(1_634_776.465)
    assert regulatory(study, top_up="by_origin").figures["retained.reserve"] == pytest.approx(
        1_634_776.465
    )


@pytest.mark.parametrize("prior_in_factors", [False, True])
def test_transactions_give_the_same_as_the_four_files(regulatory, prior_in_factors):
    rows = synthetic_transactions(600)
    rows = rows.assign(origin=rows["accident_date"].dt.year)
    claims = rows.groupby("claim_id").agg(
        origin=("origin", "first"),
        report_date=("report_date", "first"),
        case_reserve=("case_reserve", "last"),
        closed_date=("closed_date", "first"),
        paid=("amount", "sum"),
    )

    def triangle(frame, when, value):
        origins, years = frame["origin"].to_numpy(), frame[when].dt.year.to_numpy()
        return [
            {
                "origin": i,
                "development": j - i + 1,
                "value": value[(origins == i) & (years <= j)].sum(),
            }
            for i in range(2014, 2026)
            for j in range(i, 2026)
        ]

    closed = claims.groupby(claims["closed_date"].dt.year.rename("year"))["paid"]
    files = {
        "paid": triangle(rows, "date", rows["amount"]),
        "counts": triangle(claims, "report_date", pd.Series(1, claims.index)),
        "case_reserves": claims.groupby("origin", as_index=False)["case_reserve"].sum(),
        "closed_claims": closed.agg(paid="sum", count="size").reset_index(),
    }
    direct, from_files = (
        regulatory(inputs, prior_in_factors=prior_in_factors)
        for inputs in ({"transactions": rows}, files)
    )
    assert direct.figures == pytest.approx(from_files.figures)
    assert direct.table("reserves")["origin"].tolist() == ["prior", *map(str, range(2016, 2026))]


def test_nothing_paid_yet_keeps_the_case_by_case_reserve(regulatory, worked, long):
    done = regulatory(worked | {"paid": long([[0, 60, 80], [0, 70], [0]])})
    assert done.table("reserves", origin="2003")["payment_pattern"].item() == 80
    assert "2003" in done.warnings["no_payment_pattern"]


def test_files_that_do_not_go_together_are_refused(refusal, worked, long):
    def code(**changed):
        return refusal(None, worked | changed, "regulatory")[0]

    stray = {"origin": "2004", "case_reserve": 1}
    assert code(case_reserves=worked["case_reserves"][:-1]) == "no_case_reserve"
    assert code(case_reserves=[*worked["case_reserves"], stray]) == "unknown_origin"
    assert code(counts=long([[8, 10], [12]])) == "triangles_apart"
    assert code(closed_claims=[{"year": 2003, "paid": 0, "count": 0}]) == "no_closed_claims"
    assert code(paid=long([[1, 2], [1]], ["2001Q1", "2001Q2"])) == "not_yearly"
    assert (
        code(paid=pd.concat([worked["paid"].assign(segment=each) for each in "ab"]))
        == "which_segment"
    )


def test_one_segment_is_picked_from_every_file(regulatory, worked):
    both = {
        slot: pd.concat([pd.DataFrame(rows).assign(segment=each) for each in ("Motor", "Fire")])
        for slot, rows in worked.items()
    }
    assert regulatory(both, segment="motor").figures == regulatory(worked).figures
