import numpy as np
import pytest

from solvency.capital_kinds import VOLUMES
from solvency.regimes import built_in
from solvency.risks import PROVISIONS, RISKS_OF, SEGMENTS

S2, SBR = {"regime": "solvency_2"}, {"regime": "sbr_2018"}


@pytest.fixture
def capital(runner):
    return runner("capital")


def charges(*rows, **more):
    return [dict(zip(("module", "risk", "amount"), row, strict=True)) | more for row in rows]


def volume(segment, premiums, reserves, **sigmas):
    return {"segment": segment, "premium_volume": premiums, "reserve_volume": reserves, **sigmas}


def root(a, b, correlation):
    return np.sqrt(a * a + 2 * correlation * a * b + b * b)


@pytest.mark.parametrize(("up", "down", "correlation"), [(30, 10, 0), (10, 30, 0.5), (30, 30, 0.5)])
def test_the_larger_interest_shock_picks_the_matrix(capital, up, down, correlation):
    rows = [
        ("market", "interest_up", up),
        ("market", "interest_down", down),
        ("market", "equity", 40),
    ]
    found = capital(**S2, charges=charges(*rows)).figures
    assert found["module.market"] == pytest.approx(root(30, 40, correlation))
    assert found["compared.scr"] == 70


def test_health_counterparty_and_intangibles(capital):
    health = [("premium_reserve", 30), ("lapse", 40), ("expense", 20), ("slt_lapse", 10)]
    rows = [("health", *each) for each in health]
    rows += [
        ("counterparty", "type_1", 6),
        ("counterparty", "type_2", 8),
        ("intangible", "total", 5),
    ]
    found = capital(**S2, charges=charges(*rows)).figures
    assert found["module.health"] == pytest.approx(root(50, root(20, 10, 0.5), 0.5))
    assert found["basic_scr"] == pytest.approx(
        root(found["module.health"], root(6, 8, 0.75), 0.25) + 5
    )


def test_sbr_adds_health_to_non_life_and_takes_a_share_of_premiums(capital):
    volumes = [volume("medical_expense", 100, 0), volume("motor_liability", 200, 0)]
    rows = charges(("concentration", "total", 7), ("market", "equity", 1))
    found = capital(**SBR, volumes=volumes, charges=rows, operational={"life_premiums": 50}).figures
    expected = {"non_life": 15 + 48, "concentration": 7, "market": 1, "operational": 9 + 2}
    assert {key: found[f"module.{key}"] for key in expected} == pytest.approx(expected)
    assert found["scr"] == pytest.approx(sum(expected.values()))
    other = capital(
        **SBR, volumes=volumes, np_reinsurance=False, operational={"premium_share": 0.1}
    )
    assert other.figures["scr"] == pytest.approx(15 + 60 + 30)


def test_volumes_of_one_segment_are_added_with_their_own_sigmas(capital):
    sources = {
        "Reserves": [volume("Accidents du travail", 0, 1000, sigma_reserve=0.2)],
        "Other": [volume("Branch 7", 500, 2000)],
    }
    mapped = {"segments": {"branch 7": "workers_compensation"}}
    found = capital({"volumes": sources}, **S2, **mapped)
    assert found.figures["module.health"] == pytest.approx(3 * root(48, 200 + 220, 0.5))
    assert {"own_sigmas", "volumes_added"} <= set(found.warnings)
    standard = capital({"volumes": sources}, **S2, **mapped, own_sigmas=False)
    assert standard.figures["module.health"] == pytest.approx(3 * root(48, 330, 0.5))
    code, message = capital.refusal({"volumes": sources})
    assert code == "unknown_segments"
    assert '"Branch 7"' in message


@pytest.mark.parametrize(
    ("equity", "given", "expected"),
    [
        (1000, {}, 0.03 * 2000),
        (100, {"unit_linked_expenses": 8}, 0.3 * 100 + 2),
        (1000, {"life_premiums": 1500, "previous_life_premiums": 1000}, 0.04 * 1800 + 0.03 * 500),
        (1000, {"life_provisions": 10_000}, 45 + 60),
    ],
)
def test_operational_formula(capital, equity, given, expected):
    given = {"non_life_premiums": 500, "non_life_provisions": 2000} | given
    found = capital(**S2, charges=charges(("market", "equity", equity)), operational=given).figures
    assert found["module.operational"] == pytest.approx(expected)


@pytest.mark.parametrize(
    ("given", "mcr"),
    [
        ({}, 225),
        ({"guaranteed": 1e4, "discretionary": 1e3, "capital_at_risk": 1e4}, 370 - 52 + 7),
        ({"other": 1e4, "unit_linked": 1e4}, 280),
        ({"other": 1e6}, 405),
        ({"absolute_floor": 600}, 600),
    ],
)
def test_the_mcr_corridor_applies_after_adjustments(capital, given, mcr):
    rows = charges(("life", "total", 950), ("operational", "total", 50))
    found = capital(**S2, charges=rows, deferred_tax_adjustment=100, minimum=given).figures
    assert (found["scr"], found["compared.scr"]) == (900, 1000)
    assert found["mcr"] == pytest.approx(mcr)


def test_the_linear_mcr_of_a_segment(capital):
    steps = capital(**S2, volumes=[volume("motor_liability", 1000, 3000)]).tables["mcr"]
    assert steps.set_index("step")["amount"]["linear"] == pytest.approx(94 + 255)


@pytest.mark.parametrize("regime", [S2, SBR])
def test_euler_shares_are_derivatives_and_add_up(capital, regime):
    random = np.random.default_rng(4)
    wholes = {"total", "nslt", "slt", "premium_reserve", "lapse"}
    rows = [
        (module, risk, random.uniform(0, 100))
        for module, risks in RISKS_OF.items()
        for risk in set(risks) - wholes
        if module not in (PROVISIONS, "concentration")
    ]
    rows = [*sorted(rows), ("operational", "total", 9)]
    volumes = [volume(name, *random.uniform(0, 200, 2)) for name in SEGMENTS]
    found = capital(**regime, charges=charges(*rows), volumes=volumes)
    scr, tree = found.figures["scr"], found.tables["tree"]
    leaves = tree[tree["depth"] >= tree["depth"].shift(-1, fill_value=0)]
    assert leaves["contribution"].sum() == pytest.approx(scr)
    assert found.tables["modules"]["contribution"].sum() == pytest.approx(scr)
    assert found.tables["waterfall"].query("not total", engine="python")[
        "amount"
    ].sum() == pytest.approx(scr)
    both = (
        found.tables["regimes"]
        .query("not total", engine="python")
        .groupby("regime", sort=False)["amount"]
        .sum()
    )
    assert list(both) == pytest.approx([scr, found.figures["compared.scr"]])

    bumped = [(m, risk, x * (1 + 1e-6 * (risk == "equity"))) for m, risk, x in rows]
    rise = capital(**regime, charges=charges(*bumped), volumes=volumes).figures["scr"] - scr
    contribution = tree.loc[tree["risk"] == "equity", "contribution"].item()
    assert contribution == pytest.approx(rise / 1e-6, rel=1e-4)


def valuation(life, products, **params):
    terms = {"P": {"guaranteed_rate": 0.08}, "Q": {"guaranteed_rate": 0.01}}
    policies = life.policies(*({"product": name, "death_benefit": 500} for name in products))
    rates = [row for name in products for row in life.rates(name, 0.1, 0.01)]
    own = {name: terms[name] | {"unit_expense": 5, "maturity_seniority": 12} for name in products}
    return life.value(policies, rates, 0.05, products=own, **params)


def test_two_valuations_give_the_capital_of_one_valuation_of_both(capital, life):
    apart = {name: valuation(life, name).tables["charges"].frame for name in "PQ"}
    for regime in (S2, SBR):
        whole = valuation(life, "PQ", **regime).figures
        found = capital({"charges": apart}, **regime, balance_sheet={"investments": 5000})
        assert found.figures["module.life"] == pytest.approx(whole["scr.life"].value)
        sheet = found.tables["balance_sheet"].set_index("step")["amount"]
        assert -sheet["life_best_estimate"] == pytest.approx(whole["best_estimate.total"].value)
        assert found.figures["own_funds"] == pytest.approx(sheet.iloc[:-1].sum())
        assert "charges_of_another_regime" not in found.warnings
        assert "charges_added" in found.warnings


@pytest.mark.parametrize(
    "change", [{"shocks": {"lapse_up": 0.9}}, {"catastrophe_method": "published"}]
)
def test_charges_from_other_shocks_never_pass_in_silence(capital, life, change):
    table = valuation(life, "Q", **change).tables["charges"].frame
    found = capital({"charges": {"Mine": table}}, **SBR)
    assert '"Mine"' in found.warnings["charges_of_another_regime"]
    flagged = found.tables["charges_used"].groupby("regime")["foreign"].all()
    assert flagged.to_dict() == {"sbr_2018": True, "solvency_2": False}


def test_a_copy_of_a_regime_takes_the_charges_of_the_same_shocks(capital, life):
    table = valuation(life, "Q").tables["charges"].frame
    values = built_in()["solvency_2"].model_dump(mode="json") | {"title": "Ours"}
    found = capital({"charges": {"Q": table}}, regime="ours", regime_values=values)
    assert found.figures["scr"] == found.figures["compared.scr"]
    assert "charges_of_another_regime" not in found.warnings


def test_a_valuation_opens_the_capital_on_its_own_regimes(runner, life):
    (handed,) = runner("life_valuation").analysis.handovers(valuation(life, "Q", **S2))
    assert handed.params == {"regime": "solvency_2", "compared_regime": "sbr_2018"}


def test_a_file_may_name_its_regimes(capital):
    rows = charges(("market", "equity", 10), regime="SBR")
    assert "charges_of_another_regime" in capital({"charges": {"A": rows}}).warnings
    rows += charges(("market", "equity", 30), regime="Solvabilité II")
    found = capital({"charges": {"A": rows}})
    assert (found.figures["scr"], found.figures["compared.scr"]) == (10, 30)
    assert "charges_of_another_regime" not in found.warnings


@pytest.mark.parametrize(("own_funds", "level"), [(69, "70%"), (70, "100%"), (100, None)])
def test_sbr_flags_own_funds_below_its_two_levels(capital, own_funds, level):
    found = capital(charges=charges(("life", "total", 100)), own_funds=own_funds).result.warnings
    flags = [str(each) for each in found if each.code == "own_funds_below_level"]
    assert f"below {level} of it" in flags[0] if level else not flags


def test_an_upload_is_told_of_unknown_segments_and_empty_volumes(life):
    rows = [volume("RC auto", 1, 2), volume("Auto", None, 2)]
    unknown, empty = map(str, VOLUMES.check(life.typed("volumes", rows)))
    assert "segments: Auto." in unknown
    assert empty.startswith("Row 3:")


def test_what_is_missing_is_said(capital):
    found = capital(volumes=[volume("fire_property", 0, 0)], own_funds=5)
    assert found.figures["coverage_ratio"] is None
    assert {"no_scr", "missing_module", "no_catastrophe", "no_operational_risk"} <= set(
        found.warnings
    )
    assert "no_own_funds" in capital(charges=charges(("life", "total", 1))).warnings


@pytest.mark.parametrize(
    ("params", "code"),
    [
        ({}, "no_charges"),
        ({"charges": charges(("life", "equity", 1))}, "unknown_risk"),
        ({"charges": charges(("market", "equity", 1), ("market", "total", 1))}, "total_and_parts"),
        (
            {"charges": charges(("life", "total", 1)), "provisions_adjustment": 2},
            "adjustment_too_large",
        ),
        ({"own_funds": 1, "balance_sheet": {}}, "two_own_funds"),
        ({"regime": "sbr"}, "unknown_set"),
    ],
)
def test_refusals(capital, params, code):
    assert capital.refusal(**S2 | params)[0] == code
