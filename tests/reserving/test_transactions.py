"""Triangles built from transactions, against a claim-by-claim count."""

import pandas as pd
import pytest

from reserving.synthetic import synthetic_transactions

COLUMNS = ["claim_id", "accident_date", "date", "amount", "case_reserve", "closed_date"]
MONTHS = {"years": 12, "halves": 6, "quarters": 3, "months": 1}


@pytest.fixture(scope="module")
def ledger():
    frame = synthetic_transactions(150, years=4)
    return frame.assign(segment=frame["claim_id"].str[-1].lt("5").map({True: "A", False: "B"}))


def few(*rows):
    return {"transactions": pd.DataFrame(rows, columns=COLUMNS)}


def observed(done, **where):
    return done.table("completed", projected=False, **where)["cumulative"].tolist()


@pytest.mark.parametrize("basis", ["paid", "incurred"])
@pytest.mark.parametrize(
    ("origins", "developments", "valued"),
    [
        ("years", "years", "2025-12-31"),
        ("years", "years", "2025-06-30"),
        ("years", "quarters", "2024-09-30"),
        ("halves", "halves", "2025-12-31"),
    ],
)
def test_each_cell_is_the_position_at_its_date(run, ledger, basis, origins, developments, valued):
    grains = {"origin_grain": origins, "development_grain": developments}
    done = run(inputs={"transactions": ledger}, basis=basis, valuation_date=valued, **grains)
    own = ledger[ledger["segment"] == "B"]
    ends = pd.date_range(end=valued, periods=30, freq=f"{MONTHS[developments]}ME")
    first = pd.Timestamp(own["accident_date"].min().year, 1, 1)
    expected = []
    for start in pd.date_range(first, valued, freq=f"{MONTHS[origins]}MS"):
        stop = start + pd.DateOffset(months=MONTHS[origins])
        claims = own[own["accident_date"].between(start, stop, "left")]
        for end in ends[ends >= start]:
            seen = claims[claims["date"] <= end]
            owed = seen.drop_duplicates("claim_id", keep="last")["case_reserve"].sum()
            expected.append(seen["amount"].sum() + (owed if basis == "incurred" else 0))
    assert observed(done, segment="B") == pytest.approx(expected)


def test_the_order_of_rows_does_not_matter(run, ledger):
    shuffled = ledger.sample(frac=1, random_state=1)
    first, second = (
        run(inputs={"transactions": each}, basis="incurred") for each in (ledger, shuffled)
    )
    assert second.figures == pytest.approx(first.figures)
    assert first.figures["paid"] == pytest.approx(ledger["amount"].sum())


def test_closing_releases_a_reserve_and_an_empty_cell_keeps_it(run):
    done = run(
        inputs=few(
            ("closed", "2021-03-01", "2021-05-01", 10, 90, "2022-02-01"),
            ("kept", "2021-03-01", "2021-05-01", None, 500, None),
            ("kept", "2021-03-01", "2022-05-01", 20, None, None),
            ("reopened", "2021-03-01", "2021-05-01", 0, 0, "2021-06-01"),
            ("reopened", "2021-03-01", "2023-12-30", 0, 7000, "2021-06-01"),
        ),
        basis="incurred",
    )
    assert observed(done) == [600, 530, 7530]
    assert done.figures["booked.reserve"] == 7500


def test_odd_rows_are_named(run):
    done = run(
        inputs=few(
            ("a", "2020-03-01", "2022-05-01", 10, 5, None),
            ("a", "2020-03-01", "2022-05-01", 10, 3, None),
            ("b", "2022-03-01", "2022-02-01", 20, 0, None),
            ("b", "2022-03-01", "2022-06-01", None, None, None),
        ),
        basis="incurred",
    )
    assert "row 3" in done.warnings["same_day_reserves"]
    assert "row 4" in done.warnings["paid_before_accident"]
    assert "row 5" in done.warnings["no_amount"]
    assert "2022-06-01" in done.warnings["incomplete_diagonal"]
    assert "truncated_history" in done.warnings
    assert done.figures["case_reserves"] == 3


@pytest.mark.parametrize(
    ("accident", "params", "code"),
    [
        ("2021-03-01", {"basis": "incurred"}, "claim_in_two_origins"),
        ("1900-01-01", {"origin_grain": "months"}, "too_many_periods"),
        ("2020-03-01", {"valuation_date": "2021-12-30"}, "not_a_month_end"),
        ("2020-03-01", {"valuation_date": "31/12/2019"}, "nothing_by_then"),
        (
            "2020-03-01",
            {"origin_grain": "months", "development_grain": "years"},
            "coarse_development",
        ),
        ("2020-03-01", {"basis": "incurred"}, "column_needed"),
    ],
)
def test_refusals(refusal, accident, params, code):
    rows = [("a", each, "2021-05-01", 10, None, None) for each in ("2020-03-01", accident)]
    assert refusal(inputs=few(*rows), **params)[0] == code
