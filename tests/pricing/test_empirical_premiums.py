"""The premiums themselves: published figures, and sums small enough to check by eye."""

import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from actuarial_site.core.errors import InputError

LOADINGS = {"acquisition_rate": 0.1, "expense_rate": 0.1, "tax_rate": 0.14}


@pytest.mark.parametrize(
    ("averaging", "pure", "commercial", "tolerance"),
    [("pooled", 1841.127032, 2591.215823, 1e-8), ("years_with_claims", 1653.12, 2326.61, 5e-4)],
)
def test_published_health_premiums(price, data, averaging, pure, commercial, tolerance):
    frame = pd.read_csv(data / "study" / "health_experience.csv")
    done = price(frame, averaging=averaging, **LOADINGS)
    assert done.pure == pytest.approx(pure, rel=tolerance)
    assert done.figures["commercial_premium"] == pytest.approx(commercial, rel=tolerance)
    assert done.figures["exposure"] == 680 + 1268 + 1650 + 2062


@pytest.mark.parametrize(
    ("averaging", "north"),
    [
        ("pooled", 40 + 15),
        ("yearly_mean", 0.3 * 150 + 0.05 * 200),
        ("years_with_claims", 0.3 * 150 + 0.1 * 200),
    ],
)
def test_averaging(price, zones, averaging, north):
    done = price(zones, factors=["zone"], averaging=averaging)
    assert done.grid["pure_premium"].iloc[0] == pytest.approx(north)
    assert done.pure == pytest.approx(price(zones, averaging=averaging).pure)
    assert ("claim_free_years_skipped" in done.warnings) == (averaging == "years_with_claims")


def test_exposure_is_not_summed_across_categories(price, zones):
    done = price(zones, factors=["zone"])
    assert done.grid["exposure"].tolist() == [400, 100]
    assert done.grid["pure_premium"].tolist() == pytest.approx([55, 110])
    assert done.tables["years"]["exposure"].tolist() == [150, 350]
    assert done.tables["one_way"]["relativity"].tolist() == pytest.approx([55 / 66, 110 / 66])
    assert (done.pure, done.figures["grid_premium"]) == pytest.approx((66, 66))
    assert done.warnings == {}


def test_each_category_is_divided_by_its_own_exposure(price, experience):
    done = price(experience("category", ("Dental", 100, 50, 5000), ("Optical", 40, 20, 2000)))
    assert (done.pure, done.figures["exposure"]) == (100, 100)
    assert '"Optical" has 40 against 100' in done.warnings["exposures_disagree"]


def test_a_category_absent_from_a_cell_is_not_covered_there(price, zones):
    kept = zones[(zones["zone"] == "South") | (zones["category"] == "Dental")]
    done = price(kept, factors=["zone"])
    assert done.grid["pure_premium"].tolist() == pytest.approx([40, 110])
    assert done.pure == pytest.approx(48 + 30)
    assert '"Optical" has no row for zone North, 2023' in done.warnings["category_absent"]
    assert "grid_off_balance" in done.warnings


def test_the_bridge_adds_up(price, zones):
    done = price(zones, acquisition_rate=0.2, expense_rate=0.12, tax_rate=0.1)
    assert done.tables["bridge"]["amount"].tolist() == pytest.approx([66, 9, 18.75, 9.375, 103.125])
    assert done.figures["commercial_premium"] == pytest.approx(103.125)


def test_cost_trend(price, zones):
    done = price(zones, cost_trend=0.1)
    assert done.pure == pytest.approx((8000 * 1.21 + 25000 * 1.1) / 500)
    assert (done.figures["target_year"], done.figures["claim_amount"]) == (2025, 33000)
    first_year = done.tables["years"].iloc[0]
    assert first_year["trended_premium"] == pytest.approx(first_year["pure_premium"] * 1.21)
    assert price(zones, cost_trend=0.1, target_year=2024).pure == pytest.approx(done.pure / 1.1)
    assert "no_trend" in price(zones, target_year=2030).warnings


def test_hachemeister_1975(price, public_data):
    source = pd.read_csv(public_data / "hachemeister.csv")
    frame = source.assign(
        year=2000 + source["quarter"],
        exposure=source["claim_count"],
        claim_amount=source["claim_count"] * source["average_claim"],
    )
    done = price(frame, factors=["state"], credibility=True)
    fit = done.tables["credibility"].iloc[0]
    assert fit["collective_mean"] == pytest.approx(1683.71, abs=0.005)
    assert fit["between_variance"] == pytest.approx(89_638.73, abs=0.005)
    assert fit["within_variance"] == pytest.approx(139_120_026, abs=0.5)
    assert done.grid["pure_premium"].iloc[0] == pytest.approx(2055.17, abs=0.005)


def test_credibility_in_closed_form(price, experience):
    rows = [(2023, "A", 8), (2024, "A", 12), (2023, "B", 18), (2024, "B", 22)]
    frame = experience("year zone", *((year, zone, 1, 1, cost) for year, zone, cost in rows))
    done = price(frame, factors=["zone"], credibility=True)
    assert done.tables["credibility"].iloc[0, 1:].tolist() == pytest.approx([15, 46, 8])
    assert done.tables["tariff_by_category"]["credibility"].tolist() == pytest.approx([0.92, 0.92])
    assert done.grid["pure_premium"].tolist() == pytest.approx([10.4, 19.6])
    assert done.grid["observed_premium"].tolist() == pytest.approx([10, 20])


def test_cells_that_differ_by_chance_get_the_collective_mean(price, experience):
    rows = [(2023, "A", 1), (2024, "A", 29), (2023, "B", 30), (2024, "B", 4)]
    frame = experience("year zone", *((year, zone, 1, 1, cost) for year, zone, cost in rows))
    done = price(frame, factors=["zone"], credibility=True)
    assert done.grid["pure_premium"].tolist() == pytest.approx([16, 16])
    assert "no_credibility" in done.warnings


def test_a_category_in_one_cell_keeps_its_own_experience(price, zones):
    done = price(zones.drop([7, 9]), factors=["zone"], credibility=True)
    detail = done.tables["tariff_by_category"]
    assert detail[detail["category"] == "Optical"]["pure_premium"].tolist() == [15]
    assert "Optical" in done.warnings["credibility_skipped"]


cell_years = st.tuples(st.integers(1, 500), st.integers(1, 50), st.integers(1, 9000))


@settings(max_examples=5)
@given(st.lists(cell_years, min_size=6, max_size=6), st.booleans())
def test_the_grid_recovers_the_cost_however_rows_are_split(price, experience, drawn, credibility):
    places = [(year, zone) for year in (2023, 2024) for zone in "ABC"]
    frame = experience("year zone", *(a + b for a, b in zip(places, drawn, strict=True)))
    halves = frame.assign(**frame[["exposure", "claim_count", "claim_amount"]] / 2)
    whole, split = (
        price(each, factors=["zone"], credibility=credibility).grid
        for each in (frame, pd.concat([halves, halves[::-1]]))
    )
    assert whole["pure_premium"] @ whole["exposure"] == pytest.approx(frame["claim_amount"].sum())
    pd.testing.assert_frame_equal(whole, split)


dirty_rows = st.tuples(
    st.sampled_from([2023, 2024]),
    st.sampled_from(["A", "B", None]),
    st.sampled_from(["Dental", "Optical"]),
    st.sampled_from([0, 1, 10]),
    st.sampled_from([0, 2]),
    st.sampled_from([0, 50, -5]),
)
options = st.sampled_from(
    [{}, {"averaging": "yearly_mean"}, {"averaging": "years_with_claims"}, {"credibility": True}]
)


@settings(max_examples=15)
@given(st.lists(dirty_rows, min_size=1, max_size=12), options)
def test_dirty_files_are_refused_or_explained(price, experience, rows, params):
    try:
        done = price(experience("year zone category", *rows), factors=["zone"], **params)
    except InputError:
        return
    assert done.grid["pure_premium"].isna().any() == ("unpriced_cells" in done.warnings)
    assert done.tables["categories"]["pure_premium"].sum() == pytest.approx(done.pure)
    assert done.grid["claim_amount"].sum() == sum(row[-1] for row in rows)


def test_the_grid_does_not_depend_on_how_rows_are_chunked(price, zones, monkeypatch):
    whole = price(zones, factors=["zone", "year"]).grid
    monkeypatch.setattr("pricing.rating.cells.CHUNK_ROWS", 2)
    chunked = price(zones.iloc[::-1], factors=["zone", "year"]).grid
    assert chunked["zone"].tolist() == whole["zone"].tolist()
    assert chunked["pure_premium"].tolist() == pytest.approx(whole["pure_premium"].tolist())
