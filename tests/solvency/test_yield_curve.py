import numpy as np
import pandas as pd
import pytest

from actuarial_site import intake
from solvency.examples import CURVE
from solvency.kinds import CURVE as CURVE_KIND
from solvency.kinds import TREASURY_RATES

TODAY = pd.Timestamp("2020-01-01")
SHORT = {"curve": {"maturity": [0.5, 1, 3, 10], "rate": [0.01, 0.015, 0.02, 0.03]}}
SMITH_WILSON = {"extrapolation": "smith_wilson", "ultimate_forward_rate": 0.06}


@pytest.fixture
def build(runner):
    return runner("yield_curve")


def treasury(*points):
    rows = [
        {"maturity_date": TODAY + pd.Timedelta(days=days), "rate": rate, "value_date": TODAY}
        for days, rate in points
    ]
    return {"treasury_rates": rows}


def rates(outcome):
    return outcome.tables["curve"].set_index("maturity")["rate"]


def test_a_money_market_rate_is_compounded_up_to_365_days(build):
    quotes = build(treasury((90, 0.04), (365, 0.04), (366, 0.04))).tables["quotes"]
    expected = [1.01 ** (365 / 90) - 1, 0.04 * 365 / 360, 0.04]
    assert list(quotes["actuarial_rate"]) == pytest.approx(expected)


def test_every_par_bond_is_priced_at_par(examples):
    tables = examples.result(CURVE).tables
    par, factors = tables["bootstrap"].frame["par_rate"], tables["curve"].frame["discount_factor"]
    assert len(par) == 29
    assert list(par * factors[:29].cumsum() + factors[:29]) == pytest.approx([1] * 29)


def test_a_flat_extrapolation_holds_the_last_liquid_rate(build):
    assert list(rates(build(SHORT))[[0.5, 2, 10, 120]]) == pytest.approx([0.01, 0.0175, 0.03, 0.03])
    assert rates(build(SHORT, last_liquid_point=5))[10] == pytest.approx(0.02)


def test_smith_wilson_meets_the_curve_and_just_converges(build):
    found = build(SHORT, **SMITH_WILSON, horizon=200)
    assert list(rates(found)[SHORT["curve"]["maturity"]]) == pytest.approx(SHORT["curve"]["rate"])
    factors = found.tables["curve"].set_index("maturity")["discount_factor"]
    intensity = np.log(factors[59] / factors[61]) / 2
    assert abs(intensity - np.log(1.06)) == pytest.approx(1e-4, rel=0.01)
    assert "slow_convergence" in build(SHORT, **SMITH_WILSON, alpha=0.01).warnings


def test_eiopa_curve_and_alpha(build, public_data):
    liquid = {"curve": (public_data / "eiopa_eur_2023-08.csv").read_bytes()}
    choices = {"extrapolation": "smith_wilson", "ultimate_forward_rate": 0.0345, "horizon": 150}
    found = rates(build(liquid, **choices, alpha=0.11312))[[25, 40, 60, 150]]
    assert list(found) == pytest.approx([0.02792, 0.02938, 0.03096, 0.03307], abs=3e-5)
    assert build(liquid, **choices).figures["alpha"] == pytest.approx(0.11312, abs=2e-4)


def test_bank_al_maghrib_export(build, public_data, tmp_path):
    file = public_data / "treasury_rates_2022-12-30.csv"
    assert intake.read(file, TREASURY_RATES, tmp_path).state == "ready"
    found = rates(build({"treasury_rates": pd.read_parquet(tmp_path / intake.TYPED_FILE)}))
    assert list(found[[1, 5, 20]]) == pytest.approx([0.0300511082, 0.0297596285, 0.0363784711])


def test_a_curve_in_percent_is_not_read_as_decimals(tmp_path):
    (file := tmp_path / "curve.csv").write_text("maturity,rate\n1,2.4\n2,2.6\n10,3.4\n")
    reading = intake.read(file, CURVE_KIND, tmp_path)
    assert reading.state == "needs_mapping"
    assert "percent" in str(reading.questions[0].message)


@pytest.mark.parametrize(
    ("inputs", "params", "code"),
    [
        (treasury((0, 0.03)), {}, "impossible_maturity"),
        (treasury((9000, 0.0), (9500, 0.5)), {}, "impossible_par_rates"),
        (SHORT | treasury((400, 0.03)), {}, "two_curves"),
        (SHORT, {"extrapolation": "smith_wilson"}, "no_ultimate_rate"),
        (SHORT, {"last_liquid_point": 0.1}, "nothing_liquid"),
        (SHORT, SMITH_WILSON | {"convergence_point": 10}, "early_convergence"),
        (SHORT, SMITH_WILSON | {"convergence_point": 10.1}, "no_convergence"),
        (
            {"curve": {"maturity": [9, 10], "rate": [0.02, 0.1]}},
            SMITH_WILSON | {"alpha": 0.05},
            "impossible_discount",
        ),
    ],
)
def test_refusals(build, inputs, params, code):
    assert build.refusal(inputs, **params)[0] == code


@pytest.mark.parametrize(
    ("inputs", "params", "code"),
    [
        (treasury((365, 0.03), (365, 0.05)), {}, "repeated_maturities"),
        (treasury((30, 0.03)), {}, "no_rate_at_one_year"),
        ({"curve": {"maturity": [0], "rate": [0.3]}}, {}, "curve_in_percent"),
        (SHORT, {"alpha": 0.1}, "smith_wilson_unused"),
    ],
)
def test_warnings(build, inputs, params, code):
    assert set(build(inputs, **params).warnings) == {code}
