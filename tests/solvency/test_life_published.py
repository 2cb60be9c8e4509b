"""The savings product of a 2018 Moroccan study, and a two-product case recomputed apart."""

import json

import pytest


def run_case(life, data, name, **changes):
    case = json.loads((data / "cases" / f"{name}.json").read_text(encoding="utf-8"))
    inputs = {slot: (data / path).read_bytes() for slot, path in case["inputs"].items()}
    return life.run(inputs, case["params"] | changes), case["expect"]


@pytest.mark.parametrize("name", ["life-sbr", "life-sbr-two-products", "life-solvency2"])
def test_reference_figures(life, data, name):
    result, expected = run_case(life, data, name)
    assert {each["figure"]: result.figures[each["figure"]].value for each in expected} == {
        each["figure"]: pytest.approx(each["value"], rel=each.get("rel"), abs=each.get("abs"))
        for each in expected
    }


def test_the_published_conventions_are_warned_of(life, data):
    result, _ = run_case(life, data, "life-sbr")
    warnings = {each.code: str(each) for each in result.warnings}
    assert set(warnings) == {"no_official_calibration", "no_guaranteed_rate", "duration_formula"}
    assert "29%" in warnings["duration_formula"]


def test_the_published_catastrophe_is_next_to_no_shock(life, data):
    sound, _ = run_case(life, data, "life-sbr")
    published, _ = run_case(life, data, "life-sbr", catastrophe_method="published")
    charge = published.figures["scr.catastrophe"].value
    assert 0 < charge < sound.figures["scr.catastrophe"].value / 30
    assert "published_catastrophe" in {each.code for each in published.warnings}


def test_each_product_loses_in_its_own_lapse_direction(life, data):
    result, _ = run_case(life, data, "life-sbr-two-products")
    loss = result.tables["shocks"].frame.set_index(["shock", "product"])["loss"]
    assert loss["lapse_up", "Retirement"] == loss["lapse_down", "Savings"] == 0
    up, down = loss["lapse_up", "Savings"], loss["lapse_down", "Retirement"]
    assert min(up, down) > 0
    assert result.figures["scr.lapse"].value == max(up, down)
