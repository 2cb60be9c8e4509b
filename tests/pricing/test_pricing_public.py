"""The reference cases that rest on third-party data."""

import json

import pytest
from product_runs import Run

CASES = [
    "glm-poisson-gamma",
    "glm-negative-binomial-lognormal",
    "glm-zip-inverse-gaussian",
    "glm-zinb-health",
    "large-losses-danish",
]


@pytest.mark.parametrize("name", CASES)
def test_reference_case(public_data, name):
    case = json.loads((public_data.parents[1] / "cases" / f"{name}.json").read_text("utf-8"))
    inputs = {
        slot: (public_data.parent / file).read_bytes() for slot, file in case["inputs"].items()
    }
    run = Run(case["analysis"].removeprefix("pricing."), inputs, **case["params"])
    for expected in case["expect"]:
        if "figure" in expected:
            found = run.figures[expected["figure"]]
        else:
            cells = run.table(expected["table"], *expected["where"])[expected["column"]]
            found = cells.to_dict()[tuple(expected["where"].values())]
        assert found == pytest.approx(expected["value"], expected.get("rel"), expected.get("abs"))
