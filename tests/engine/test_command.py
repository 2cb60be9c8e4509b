import json
import os
import subprocess
from pathlib import Path

import pytest
from live_site import MANAGE

from actuarial_site.engine.command import main

CASES = sorted((Path(__file__).parents[1] / "data/cases").glob("*.json"))


@pytest.fixture
def compute(capsys):
    def compute(*arguments):
        status = main([str(each) for each in arguments])
        printed = capsys.readouterr()
        assert (status, bool(printed.out), bool(printed.err)) in [
            (0, True, False),
            (2, False, True),
        ]
        return json.loads(printed.out) if status == 0 else printed.err

    return compute


@pytest.mark.parametrize("path", CASES, ids=lambda path: path.stem)
def test_reference_case(compute, data, path):
    case = json.loads(path.read_text(encoding="utf-8"))
    inputs = [f"--input={slot}={data / name}" for slot, name in case["inputs"].items()]
    outcome = compute(case["analysis"], *inputs, "--params", json.dumps(case["params"]))
    if "refuses" in case:
        assert isinstance(outcome, str)
        assert case["refuses"] in outcome
    for expected in case.get("expect", []):
        if "figure" in expected:
            found = outcome["figures"][expected["figure"]]
        else:
            rows = outcome["tables"][expected["table"]]
            (found,) = [
                r[expected["column"]] for r in rows if expected["where"].items() <= r.items()
            ]
        assert found == pytest.approx(expected["value"], expected.get("rel"), expected.get("abs"))


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["--params", '{"tax_rate": -0.1}'], '"tax_rate" must be at least 0, not -0.1'),
        (["--params", '{"tax_rate": "14%"}'], '"tax_rate" must be a number'),
        (["--params", '{"tax_rate": true}'], '"tax_rate" must be a number'),
        (["--params", '{"tax_rate": NaN}'], "tax_rate"),
        (["--params", '{"tax_rate": 1e999}'], "tax_rate"),
        (["--params", '{"tax_rate": 0.1, "tax_rate": 0.2}'], "tax_rate"),
        (["--params", '{"taxe": 0.1}'], '"taxe" is not a known parameter'),
        (["--params", '{"factors": ["region"]}'], "region"),
        (["--params", '{"factors": ["\\ud800"]}'], "params"),
        (["--params", "{oops"], "not valid JSON"),
        (["--params", "missing.json"], "missing.json"),
        (["--input", "sinistres=claims.csv"], '"sinistres"'),
        (["--input", "experience=again.csv"], "twice"),
        (["--input", "experience"], "SLOT=VALUE"),
        (["--mapping", "claims={}"], '"claims"'),
        (["--mapping", 'experience={"separator": "x"}'], "separator"),
    ],
)
def test_bad_arguments_are_named(compute, data, arguments, words):
    given = f"experience={data / 'study/health_experience.csv'}"
    message = compute("pricing.empirical", "--input", given, *arguments)
    assert words in message


@pytest.mark.parametrize("name", ["absent.csv", "."])
def test_a_file_that_cannot_be_opened_is_named(compute, tmp_path, name):
    assert "cannot be opened" in compute(
        "reserving.reserves", "--input", f"triangle={tmp_path / name}"
    )


def test_a_mapping_and_parameters_can_come_from_files(compute, tmp_path):
    (tmp_path / "paid.csv").write_text("AAA,BBB,CCC\n2020,1,10\n2020,2,5\n2021,1,12\n")
    (tmp_path / "params.json").write_text('{"cumulative": false}', encoding="utf-16")
    columns = {"origin": "AAA", "development": "BBB", "value": "CCC"}
    (tmp_path / "mapping.json").write_text(json.dumps({"columns": columns}), encoding="utf-8-sig")
    command = ["reserving.reserves", f"--input=triangle={tmp_path / 'paid.csv'}"]
    assert "--mapping" in compute(*command)
    flags = [
        f"--params={tmp_path / 'params.json'}",
        f"--mapping=triangle={tmp_path / 'mapping.json'}",
    ]
    assert compute(*command, *flags)["figures"]["chain_ladder.reserve"] == 6


def test_compute_touches_no_home_and_exits_with_2(tmp_path):
    environment = os.environ | {"MIZAN_HOME": str(tmp_path / "home")}
    done = subprocess.run(
        [*MANAGE, "compute", "reserving.guess"], env=environment, capture_output=True, text=True
    )
    assert (done.returncode, done.stdout) == (2, "")
    assert "reserving.guess" in done.stderr
    assert not (tmp_path / "home").exists()
