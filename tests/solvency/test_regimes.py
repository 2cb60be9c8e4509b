import json

import pytest

from actuarial_site import intake
from actuarial_site.core.errors import InputError
from actuarial_site.core.validation import validate
from solvency import risks
from solvency.capital_kinds import CHARGES
from solvency.regimes import built_in
from solvency.regimes.rules import Regime

CLAIMS = [{"name": "All", "frequency": 1, "average_cost": 1}]


def copy_of(key):
    return built_in()[key].model_dump(mode="json") | {"title": "Ours"}


def test_a_copy_of_the_draft_says_so_until_it_is_made_official(runner, life):
    for draft in (True, False):
        chosen = {"regime": "ours", "regime_values": copy_of("sbr_2018") | {"draft": draft}}
        warnings = [
            life.warnings(**chosen),
            runner("capital")(**chosen, charges=[{"module": "life", "amount": 1}]).warnings,
            runner("business_plan")(**chosen, premium=2, claims=CLAIMS, stress_bounds=[]).warnings,
        ]
        said = ['"Ours" is a draft' in each.get("no_official_calibration", "") for each in warnings]
        assert said == [draft] * 3
        basis = runner("life_valuation").analysis.dashboard(life.value(**chosen)).basis
        assert ('"Ours" is a draft' in str(basis)) == draft


def test_an_edited_shock_is_the_one_applied(life):
    values = copy_of("solvency_2")
    values["life"]["lapse_mass"] = 0.7
    found = life.figures(curve=0.25, horizon=1, regime="ours", regime_values=values)
    assert found["scr.lapse"] == pytest.approx(0.7 * (1000 - 800))


@pytest.mark.parametrize(
    ("block", "name", "value", "words"),
    [
        ("correlations", "health", {"names": ["slt"], "rows": [[1]]}, "nslt, slt, catastrophe"),
        (
            "correlations",
            "health",
            {"names": ["nslt", "slt", "catastrophe"], "rows": [[1, 1, -1], [1, 1, 1], [-1, 1, 1]]},
            "contradict",
        ),
        ("premium_reserve", "segments", [], "medical_expense"),
        ("minimum", "floor", 0.5, "lowest share"),
    ],
)
def test_an_incoherent_regime_is_refused(block, name, value, words):
    values = copy_of("solvency_2")
    values[block][name] = value
    with pytest.raises(InputError, match=words):
        validate(Regime, values)


def test_a_file_can_name_every_risk(tmp_path):
    pairs = [(module, risk) for module, own in risks.RISKS_OF.items() for risk in own]
    lines = [f"{module},{risk},{amount}" for amount, (module, risk) in enumerate(pairs)]
    (file := tmp_path / "charges.csv").write_text("\n".join(["module,risk,amount", *lines]))
    assert intake.read(file, CHARGES, tmp_path).state == "ready"
    read = intake.load_frame(tmp_path / intake.TYPED_FILE)
    assert list(zip(read["module"], read["risk"], strict=True)) == pairs


def test_solvency_2_holds_the_published_segments(public_data):
    law = json.loads((public_data.parent / "solvency2.json").read_text(encoding="utf-8"))
    rules = built_in()["solvency_2"].premium_reserve
    for each in law["health"]["nslt_sigmas"]["segments"] + law["non_life"]["sigmas"]["segments"]:
        own = rules.of(each["name"])
        assert (own.sigma_premium, own.sigma_reserve) == (
            each["premium_sigma"],
            each["reserve_sigma"],
        )
    assert (
        rules.non_life_segments.matrix.tolist() == law["non_life"]["segment_correlation"]["matrix"]
    )


@pytest.mark.parametrize("key", built_in())
def test_the_sources_shown_can_be_translated(life, key):
    table = life.value(regime=key).tables["regime"]
    assert set(table.frame["source"]) <= set(table.column("source").levels)
