"""Factors, bands, odd rows and refusals."""

import numpy as np
import pandas as pd
import pytest

from actuarial_site.core.errors import InputError


def by(name, values):
    frame = pd.DataFrame({name: values, "exposure": 10.0, "claim_count": 40.0})
    return frame.assign(claim_amount=100.0).set_axis(frame.index + 2)


def bands(factor, *upper_bounds):
    return {"factors": [factor], "bands": [{"factor": factor, "upper_bounds": upper_bounds}]}


def test_age_is_cut_after_21_and_50_by_default(price):
    grid = price(by("Âge", [51, 50, 22, 21, 0]), factors=["age"]).grid
    assert grid["Âge"].tolist() == ["≤ 21", "22–50", "> 50"]
    assert grid["exposure"].tolist() == [20, 20, 10]


@pytest.mark.parametrize(
    ("values", "bounds", "levels"),
    [
        ([4, 5, 6, 9], (4, 5, 8), ["≤ 4", "5", "6–8", "> 8"]),
        ([0.5, 1.5, np.nan], (1, 2), ["≤ 1", "(1, 2]", "(empty)"]),
        ([10, 9, -1.5], (), ["-1.5", "9", "10"]),
    ],
)
def test_bands(price, values, bounds, levels):
    assert price(by("age", values), **bands("age", *bounds)).grid["age"].tolist() == levels


@pytest.mark.parametrize(
    "levels",
    [
        ["Zone 2", "zone 9", "Zone 10"],
        ["<21", "21-50", "50-60", ">60"],
        ["Agadir", "Émirats", "Fès"],
        ["500 à 999", "1 000 à 4 999", "5 000 et plus"],
    ],
)
def test_levels_come_in_natural_order(price, levels):
    assert price(by("zone", levels[::-1]), factors=["zone"]).grid["zone"].tolist() == levels


def test_empty_values_are_a_level(price):
    done = price(by("zone", [None, "A", " "]), factors=["zone"])
    assert done.grid[["zone", "exposure"]].to_numpy().tolist() == [["A", 10], ["(empty)", 20]]
    assert "2 row(s), the first being row 2" in done.warnings["empty_level"]


@pytest.mark.parametrize("name", ["frequency", "pure_premium", "thin", "cost", "cell", "group"])
def test_a_factor_may_be_named_like_a_result(price, name):
    grid = price(by(name, ["monthly", "yearly"]), factors=[name]).grid
    assert grid.iloc[:, 0].tolist() == ["monthly", "yearly"]
    assert grid[["frequency", "pure_premium"]].to_numpy().tolist() == [[4, 10], [4, 10]]


def test_the_year_can_be_a_factor(price, zones):
    grid = price(zones, factors=["year"]).grid
    assert grid["pure_premium"].tolist() == pytest.approx([8000 / 150, 25000 / 350])


@pytest.mark.parametrize(
    ("name", "values", "code"),
    [
        ("zone", ["Rabat", "rabat"], "alike_levels"),
        ("zone", ["Rabat", "Rabat"], "single_level"),
        ("age", [*map(str, range(40)), "n/a"], "age_not_banded"),
    ],
)
def test_suspect_levels(price, name, values, code):
    assert list(price(by(name, values), factors=[name]).warnings) == [code]


@pytest.mark.parametrize(
    ("row", "pure", "code"),
    [
        ((0, 1, 100), 60, "claims_without_exposure"),
        ((10, 3, 0), 25, "count_without_amount"),
        ((10, 0, 100), 30, "amount_without_count"),
        ((10, 1, -100), 20, "negative_amounts"),
    ],
)
def test_odd_rows_are_kept_and_named(price, experience, row, pure, code):
    done = price(experience("", (10, 50, 500), row))
    assert done.pure == pure
    assert list(done.warnings) == [code]
    assert "row 3" in done.warnings[code]


def test_an_amount_that_yearly_means_cannot_count(price, experience):
    done = price(
        experience("year", (2023, 10, 50, 500), (2024, 10, 0, 90)), averaging="yearly_mean"
    )
    assert done.pure == 25
    assert "lost_by_yearly_means" in done.warnings


def test_cells_without_exposure_claims_or_volume(price, experience):
    frame = experience("zone", ("A", 10, 50, 500), ("B", 0, 1, 100), ("C", 10, 0, 0))
    done = price(frame, factors=["zone"])
    assert done.grid["pure_premium"].tolist() == pytest.approx([50, np.nan, 0], nan_ok=True)
    assert done.pure == 30
    assert "zone B" in done.warnings["unpriced_cells"]
    assert "zone C" in done.warnings["zero_premium"]
    assert "1 cell(s), with 50.0% of the exposure" in done.warnings["thin_cells"]


def test_no_claim_at_all(price, experience):
    done = price(experience("", (10, 0, 0)))
    assert (done.pure, done.figures["average_cost"]) == (0, None)
    assert set(done.warnings) == {"no_claims", "thin_portfolio"}


@pytest.mark.parametrize(
    ("params", "where", "expected"),
    [
        ({"factors": ["region"]}, "factors", "Choose among: year, zone"),
        ({"factors": ["category"]}, "factors", "priced one by one"),
        ({"factors": ["exposure"]}, "factors", "not a possible rating factor"),
        (bands("zone", 3), "bands", 'Row 2: "zone" is "North"'),
        (bands("year", 2024, 2023), "bands", "must increase"),
        (bands("year", 2023) | {"factors": []}, "bands", "is not a rating factor"),
        ({"credibility": True}, "credibility", "at least one factor"),
        ({"credibility": True, "factors": ["year"]}, "credibility", "two years or more"),
        (
            {"credibility": True, "factors": ["zone"], "averaging": "yearly_mean"},
            "credibility",
            "pooled",
        ),
        ({"expense_rate": 1}, "expense_rate", "below 1"),
        ({"tax_rate": 14}, "tax_rate", "below 1"),
    ],
)
def test_bad_parameters(price, zones, params, where, expected):
    with pytest.raises(InputError, match=expected) as refusal:
        price(zones, **params)
    assert refusal.value.problems[0].where == f"params.{where}"


@pytest.mark.parametrize(
    "params", [{"averaging": "yearly_mean"}, {"cost_trend": 0.03}, {"credibility": True}]
)
def test_options_that_need_years(price, zones, params):
    with pytest.raises(InputError, match='needs a "year" column'):
        price(zones.drop(columns="year"), factors=["zone"], **params)


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        ([("Dental", 0, 1, 5)], "No row has any exposure"),
        ([("Dental", 9, 1, 5), ("Optical", 0, 1, 5)], '"Optical" has claims but no exposure'),
        ([("Dental", 1e-300, 1, 1e17)], 'Row 2, column "exposure"'),
        ([(f"Act {number}", 1, 1, 1) for number in range(501)], "501 categories"),
    ],
)
def test_unusable_files(price, experience, rows, expected):
    with pytest.raises(InputError, match=expected):
        price(experience("category", *rows))


def test_limits_on_levels_and_cells(price):
    with pytest.raises(InputError, match='"power" has 51 different numbers'):
        price(by("power", range(51)), factors=["power"])
    assert len(price(by("power", range(51)), **bands("power")).grid) == 51
    with pytest.raises(InputError, match="1001 levels"):
        price(by("policy", [f"P{number}" for number in range(1001)]), factors=["policy"])
    rows = np.arange(40**3)
    frame = by("a", rows % 40).assign(b=rows // 40 % 40, c=rows // 1600)
    with pytest.raises(InputError, match="more than 50000 rating cells"):
        price(frame, factors=["a", "b", "c"])
