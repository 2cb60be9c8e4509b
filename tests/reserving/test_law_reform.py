"""A worked example of each rule of both laws, on an annual wage of 31,200."""

from functools import cache

import numpy as np
import pytest

from actuarial_site import intake
from reserving.kinds import DEPENDANTS
from reserving.parameter_sets import SET_FAMILIES
from reserving.synthetic import synthetic_injuries, synthetic_mortality

TABLE = synthetic_mortality()
WAGE = 31_200
CLAIM = {
    "claim_id": "A",
    "origin": "2014",
    "incurred": 2e6,
    "wage": 2600,
    "wage_period": "monthly",
    "days_off": None,
    "disability_rate": None,
    "age": 40,
}


@cache
def capital(age, end_age=111):
    """Of the whole wage, summed quarter by quarter."""
    alive = np.append(TABLE["lx"], 0)[age:] / TABLE["lx"][age]
    years, quarters = np.arange(len(alive)), np.arange(1, 4 * (end_age - age) + 1) / 4
    return WAGE * 1.03 * np.interp(quarters, years, alive / 1.035**years).sum() / 4


def files(family=(), **claim):
    names = ("relation", "age", "status", "alimony")
    people = [{"claim_id": "A", **dict(zip(names, each, strict=False))} for each in family]
    return {"claims": [CLAIM | claim], "mortality": TABLE} | (
        {"dependants": people} if people else {}
    )


@pytest.fixture
def costs(run):
    """Under the former law and the new one."""

    def of(benefit, inputs, **params):
        row = run(None, inputs, "law_reform", **params).table("by_benefit", benefit=benefit).iloc[0]
        return pytest.approx((row.old_cost, row.new_cost))

    return of


@pytest.mark.parametrize(
    ("period", "wage", "old", "new", "annual"),
    [
        ("hourly", 15, 120, 120, 34_320),
        ("weekly", 600, 100, 100, WAGE),
        ("monthly", 3120, 130, 120, 37_440),
    ],
)
def test_daily_and_annual_wages(costs, period, wage, old, new, annual):
    inputs = files(wage=wage, wage_period=period, days_off=30, disability_rate=0.2)
    assert costs("daily_allowance", inputs) == (20 * old, 20 * new)
    assert costs("disability_annuity", inputs) == (0.1 * annual / WAGE * capital(40),) * 2


@pytest.mark.parametrize(
    ("rate", "age", "benefit", "share"),
    [
        (0.08, 18, "disability_capital", 0.04),
        (0.08, 17, "disability_annuity", 0.04),
        (0.1, 40, "disability_annuity", 0.05),
        (0.3, 40, "disability_annuity", 0.15),
        (0.4, 40, "disability_annuity", 0.3),
        (0.7, 40, "disability_annuity", 0.65),
        (1, 40, "disability_annuity", 0.95),
    ],
)
def test_permanent_disability(costs, rate, age, benefit, share):
    assert costs(benefit, files(disability_rate=rate, age=age)) == (share * capital(age),) * 2


def test_spouses(costs):
    life, until_60 = capital(45), capital(45, 60)
    young = 0.3 * until_60 + 0.5 * (life - until_60)
    assert costs("spouse", files([("spouse", 45)])) == (young, 0.5 * life)
    assert costs("spouse", files([("spouse", 45)]), spouse_share="fixed") == (
        0.3 * life,
        0.5 * life,
    )
    both = files([("spouse", 45), ("spouse", 60)])
    assert costs("spouse", both) == (young / 2 + 0.25 * capital(60), 0.25 * (life + capital(60)))


@pytest.mark.parametrize(("alimonies", "share"), [([3120], 0.1), ([6240, 3120], 0.2)])
def test_divorced_spouses(costs, alimonies, share):
    family = [("divorced_spouse", 50, None, each) for each in alimonies]
    assert costs("divorced_spouse", files(family)) == (share * capital(50),) * 2


@pytest.mark.parametrize(
    ("relation", "count", "old", "new"),
    [
        ("child", 1, 0.15, 0.2),
        ("child", 2, 0.3, 0.3),
        ("child", 3, 0.4, 0.4),
        ("child", 5, 0.6, 0.6),
        ("full_orphan", 2, 0.4, 0.6),
        ("full_orphan", 5, 0.85, 0.85),
    ],
)
def test_children(costs, relation, count, old, new):
    assert costs(relation, files([(relation, 10)] * count)) == (
        old * capital(10, 16),
        new * capital(10, 16),
    )


@pytest.mark.parametrize(
    ("status", "old", "new"),
    [("ordinary", 16, 16), ("apprentice", 17, 21), ("student", 21, 26), ("disabled", 21, 111)],
)
def test_the_end_of_a_childs_annuity(costs, status, old, new):
    expected = 0.15 * capital(15, old), 0.2 * capital(15, new)
    assert costs("child", files([("child", 15, status)])) == expected


def test_a_child_past_the_end_age_gets_nothing_and_does_not_count(costs):
    family = [("child", 21, "student"), ("child", 16, None), ("child", 10, None)]
    assert costs("child", files(family)) == (
        0.15 * capital(10, 16),
        0.15 * (capital(10, 16) + capital(21, 26)),
    )


@pytest.mark.parametrize(("count", "old", "new"), [(1, 0.1, 0.15), (2, 0.2, 0.3), (4, 0.3, 0.3)])
def test_parents(costs, count, old, new):
    assert costs("parent", files([("parent", 70)] * count)) == (
        old * capital(70),
        new * capital(70),
    )


def test_all_dependants_are_reduced_in_proportion(costs):
    inputs = files([("spouse", 62), ("parent", 80), *[("child", 10)] * 3])
    assert costs("spouse", inputs) == (0.5 * 0.85 * capital(62), 0.5 * 0.85 / 1.05 * capital(62))
    assert costs("parent", inputs) == (0.1 * 0.85 * capital(80), 0.15 * 0.85 / 1.05 * capital(80))


def test_the_new_cost_is_the_booked_one_plus_the_difference(run):
    done = run(None, files([("parent", 70)], days_off=39), "law_reform")
    impacts = done.table("by_benefit").set_index("benefit")["impact"]
    assert (impacts["daily_allowance"], impacts["parent"]) == pytest.approx((-1 / 13, 0.5))
    difference = 0.05 * capital(70) - 26 * (2600 / 24 - 100)
    assert done.figures["new_cost"] == pytest.approx(2e6 + difference)
    assert done.figures["impact"] == pytest.approx(difference / 2e6)


def test_tables_tie_whatever_the_order_of_rows(run):
    claims, dependants = synthetic_injuries(800)
    first, second = (
        run(
            None,
            {"claims": claims[::way], "dependants": dependants[::way], "mortality": TABLE},
            "law_reform",
        )
        for way in (1, -1)
    )
    assert second.figures == pytest.approx(first.figures)
    for name in ("by_origin", "by_benefit", "by_origin_and_benefit", "claims"):
        assert first.table(name)["new_cost"].sum() == pytest.approx(first.figures["new_cost"])


def test_the_next_reform_is_a_new_set(costs):
    law = SET_FAMILIES[1].built_in()["law_18_12"].model_dump() | {"parent": 0.25}
    found = costs(
        "parent", files([("parent", 70)]), old_law="law_18_12", new_law="next", new_law_values=law
    )
    assert found == (0.15 * capital(70), 0.25 * capital(70))


@pytest.mark.parametrize(
    ("inputs", "code"),
    [
        (files(disability_rate=0.2, age=None), "age_needed"),
        (files(disability_rate=0.2, age=125), "age_outside_table"),
        (files([("divorced_spouse", 50)]), "alimony_needed"),
        (files([("spouse", 50)], claim_id="B"), "unknown_claim"),
        (files() | {"claims": [CLAIM, CLAIM]}, "repeated_claim"),
    ],
)
def test_refusals(refusal, inputs, code):
    assert refusal(None, inputs, "law_reform")[0] == code


@pytest.mark.parametrize(
    ("written", "state"),
    [("Orphelin total", "ready"), ("Orphelin", "needs_mapping"), ("orphan", "needs_mapping")],
)
def test_a_bare_orphan_is_not_guessed(tmp_path, written, state):
    file = tmp_path / "ayants_droit.csv"
    file.write_text(f"Sinistre;Lien de parenté;Âge\n1;Veuve;40\n1;{written};9\n", encoding="utf-8")
    assert intake.read(file, DEPENDANTS, tmp_path, None).state == state


def test_a_cost_of_zero_has_no_impact_rate(run):
    done = run(None, files(incurred=0, days_off=10), "law_reform")
    assert done.figures["impact"] is None
    assert set(done.warnings) == {"no_cost", "benefits_above_incurred", "no_dependants"}
