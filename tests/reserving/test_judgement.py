"""The actuary's choices, the booked reserve and its value."""

import numpy as np
import pandas as pd
import pytest

from actuarial_site.core.analysis import Change
from actuarial_site.core.errors import InputError
from reserving.analyses.reserves import ANALYSIS

FLAT = {"curve": [{"maturity": 1, "rate": 0.04}]}
CELL = {"origin": "2009", "development": "1"}


def test_an_exclusion_carries_into_macks_model(run, paid):
    """Without its first cell, an origin has no first link ratio either."""
    params = {"methods": ["mack", "one_year", "mack_bootstrap"], "simulations": 200}
    excluded = run(paid, exclusions=[CELL | {"comment": "Strike"}], **params)
    emptied = run(paid[(paid["origin"] != "2009") | (paid["development"] != "1")], **params)
    assert excluded.figures == pytest.approx(emptied.figures)
    assert excluded.figures["booked.reserve"] < 850_000
    assert excluded.table("link_ratios", **CELL)["excluded"].item()
    assert excluded.table("judgements")["comment"].tolist() == ["Strike"]


def test_a_window_carries_into_macks_model(run, paid):
    valued = paid["origin"].astype(int) + paid["development"].astype(int) - 1
    windowed, cut = run(paid, link_ratios={"diagonals": 4}), run(paid[valued >= 2010])
    assert (windowed.reserve, windowed.error) == pytest.approx((cut.reserve, cut.error))


def test_the_mean_without_high_and_low(run, long, rows):
    factors = run(long(rows), link_ratios={"average": "without_high_low"}).table("factors")[
        "factor"
    ]
    assert factors[:2].tolist() == pytest.approx([1.8, (210 / 180 + 235 / 205) / 2])


def test_an_own_factor_scales_the_error_and_says_so(run, long, rows, reserve):
    plain, done = run(long(rows)), run(long(rows), overrides=[{"development": "1", "factor": 2}])
    moved = reserve + 130 * (2 - 605 / 335) * 445 / 385 * 220 / 210
    assert done.figures["booked.reserve"] == done.reserve == pytest.approx(moved)
    assert done.error == pytest.approx(plain.error * moved / reserve)
    assert "errors_scaled" in done.warnings


def test_a_tail_lifts_every_method_and_is_paid_over_its_length(run, paid):
    methods = ["chain_ladder", "mack", "london_chain", "glm_gamma"]
    tail = {"curve": "constant", "factor": 1.05, "years": 3}
    plain, done = run(paid, methods=methods), run(paid, methods=methods, tail=tail)
    for key in (f"{method}.ultimate" for method in methods):
        assert done.figures[key] == pytest.approx(1.05 * plain.figures[key])
    payments = done.table("future_payments")
    assert (payments["period"].iloc[-1], payments["payment"].sum()) == (
        "2026",
        pytest.approx(done.reserve),
    )
    assert np.isnan(done.table("booked", origin="2005")["standard_error"].item())
    typed = run(paid, overrides=[{"development": "10", "factor": 1.05}])
    assert typed.reserve == pytest.approx(done.reserve)


def test_a_tail_that_cannot_be_fitted_is_not_added_in_silence(run, long):
    done = run(long([[100, 101, 110, 150], [100, 101, 110], [100, 101], [100]]), tail={})
    assert done.table("factors")["factor"].iloc[-1] == 1
    assert "do not fall" in done.warnings["tail_not_fitted"]


def test_methods_by_origin_and_a_margin_give_the_booked_reserve(run, paid, premiums):
    selections = [
        {"origin": "2014", "method": "bornhuetter_ferguson"},
        {"origin": "2013", "method": "cape_cod", "weight": 0.25},
        {"origin": "2013", "method": "chain_ladder", "weight": 0.75},
    ]
    margin = {"rate": 0.1, "amount": 5000}
    done = run(paid, {"premiums": premiums}, selections=selections, margin=margin)
    by = done.table("comparison").set_index("origin")
    selected = by.chain_ladder[:-2].sum() + by.bornhuetter_ferguson["2014"]
    selected += 0.25 * by.cape_cod["2013"] + 0.75 * by.chain_ladder["2013"]
    booked = done.table("booked")
    assert done.figures["booked.reserve"] == pytest.approx(1.1 * selected + 5000)
    assert booked["reserve"].sum() == pytest.approx(done.figures["booked.reserve"])
    assert booked["method"][-2:].tolist() == ["blend", "bornhuetter_ferguson"]
    assert done.figures["booked.loss_ratio"] == pytest.approx(booked.ultimate.sum() / 3_919_936)
    assert done.figures["selected.standard_error"] == pytest.approx(
        done.error * selected / done.reserve
    )


def test_the_distribution_is_scaled_to_the_selected_reserve(run, paid):
    done = run(paid, methods=["bootstrap"], booked_method="london_chain", margin={"rate": 0.5})
    quantiles, scale = done.table("quantiles"), 742_270.0995 / done.figures["bootstrap.reserve"]
    assert np.allclose(quantiles["scaled_value_at_risk"], scale * quantiles["value_at_risk"])
    assert done.figures["bootstrap.adequacy"] > 0.995


def test_the_chain_ladder_stands_in_for_a_method_that_does_not_apply(run, long, rows, reserve):
    done = run(long(rows), methods=["bornhuetter_ferguson"])
    assert done.figures["booked.reserve"] == pytest.approx(reserve)
    assert "Origin 2002 needs a premium" in done.warnings["method_left_out"]
    assert "booked_instead" in done.warnings


def test_a_choice_for_one_segment_wins_over_one_for_all(run, long, rows):
    overrides = [
        {"development": "1", "factor": 3, "segment": "a"},
        {"development": "1", "factor": 2},
    ]
    done = run(pd.concat([long(rows, segment=name) for name in "ab"]), overrides=overrides)
    assert done.table("factors", development="1")["factor"].tolist() == [3, 2]


@pytest.mark.parametrize(
    ("params", "code"),
    [
        ({"exclusions": [{"origin": "2004", "development": "1"}]}, "unknown_cell"),
        ({"overrides": [{"development": "1", "factor": 2, "segment": "x"}]}, "unknown_cell"),
        ({"overrides": [{"development": "1", "factor": f} for f in (2, 3)]}, "two_factors"),
        (
            {"selections": [{"origin": "2004", "method": "mack", "weight": 0.5}]},
            "weights_not_whole",
        ),
        ({"tail": {"curve": "constant"}}, "tail_factor"),
        ({"basis": "incurred"}, "paid_needed"),
    ],
)
def test_choices_that_cannot_be_followed_are_refused(refusal, long, rows, params, code):
    assert refusal(long(rows), **params)[0] == code


@pytest.mark.parametrize(
    ("edit", "keys", "value", "undone"),
    [
        ("exclusions", CELL, True, False),
        ("overrides", {"development": "2"}, 1.9, None),
        ("selections", {"origin": "2014"}, "london_chain", None),
    ],
)
def test_a_change_on_the_page_moves_the_reserve_and_can_be_undone(
    run, paid, edit, keys, value, undone
):
    plain, keys = ANALYSIS.params(), keys | {"segment": "all"}
    amended = ANALYSIS.amend(plain, [Change(edit, keys, value)], "Why")
    done = run(paid, **amended.model_dump(mode="json"))
    assert abs(done.figures["booked.reserve"] - 858_544) > 1000
    assert done.table("judgements")["comment"].tolist() == ["Why"]
    assert ANALYSIS.amend(amended, [Change(edit, keys, undone)], "No") == plain


def test_a_choice_for_all_segments_is_not_undone_for_one():
    params = ANALYSIS.params(exclusions=[CELL])
    with pytest.raises(InputError, match="all segments"):
        ANALYSIS.amend(params, [Change("exclusions", CELL | {"segment": "Motor"}, False)], "No")


def test_best_estimate_risk_margin_and_volumes_at_a_flat_rate(run, paid, premiums):
    done = run(paid, FLAT | {"premiums": premiums}, methods=["one_year"], solvency_segment="fire")
    flows, times = done.table("future_payments")["payment"].to_numpy(), np.arange(9) + 0.5
    values = [(flows[year:] * 1.04 ** (year - times[year:])).sum() for year in range(9)]
    sigma = done.figures["one_year.coefficient_of_variation"]
    margin = sum(0.06 * 3 * sigma * value / 1.04 ** (year + 1) for year, value in enumerate(values))
    assert done.figures["best_estimate"] == pytest.approx(values[0])
    assert done.figures["duration"] == pytest.approx(flows * times @ 1.04**-times / values[0])
    assert done.figures["risk_margin"] == pytest.approx(margin)
    line = done.table("volumes", segment="fire").iloc[0]
    assert (line.premium_volume, line.reserve_volume, line.sigma_reserve) == pytest.approx(
        (496_138, values[0], sigma)
    )


def test_an_incurred_triangle_is_reserved_less_paid_on_the_paid_pattern(run, long, rows):
    incurred = long([[200, 215, 220, 220], [230, 245, 250], [250, 270], [280]])
    alone, done = run(incurred), run(incurred, FLAT | {"paid": long(rows)})
    assert done.reserve == pytest.approx(alone.reserve + 15 + 50 + 150)
    assert done.error == pytest.approx(alone.error)
    developed = 1 / np.cumprod([1, 220 / 210, 445 / 385, 605 / 335])[::-1]
    owed = done.table("booked")["reserve"].to_numpy()[:0:-1]
    first_year = owed @ (np.diff(developed) / (1 - developed[:-1]))
    payments = done.table("future_payments")["payment"]
    assert (payments[0], payments.sum()) == pytest.approx((first_year, done.reserve))


def test_a_case_reserve_past_the_paid_triangle_is_still_paid(run, long, rows):
    incurred = long([[200, 215, 240, 250], [230, 245, 280], [250, 270], [280]])
    done = run(incurred, {"paid": long(rows)})
    payments = done.table("future_payments")["payment"]
    assert payments.sum() == pytest.approx(done.reserve)
    assert len(payments) == 6
    assert (payments > 0).all()


def test_a_paid_triangle_of_another_date_is_refused(refusal, long, rows):
    older = long([row[:-1] for row in rows[:-1]])
    assert refusal(long(rows), {"paid": older})[0] == "paid_apart"


def test_quarterly_premiums_fall_in_their_year(run, long, rows):
    quarters = [f"{year}Q{n}" for year in range(2001, 2006) for n in range(1, 5)]
    premiums = [{"origin": each, "premium": 80} for each in quarters]
    done = run(
        long(rows), {"premiums": premiums}, methods=["bornhuetter_ferguson"], loss_ratio=0.75
    )
    assert done.table("booked", origin="2002")["reserve"].item() == pytest.approx(240 * 10 / 220)
    assert "2005Q1" in done.warnings["premium_unused"]
