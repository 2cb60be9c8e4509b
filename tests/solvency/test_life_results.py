"""The examples' valuations tie their tables to their figures."""

import pandas as pd
import pytest

from actuarial_site.core.analysis import ExampleFile
from actuarial_site.core.params import ask_of
from solvency.analyses.life_valuation.params import LifeValuationParams, ProductParams, Shocks
from solvency.examples import EXAMPLES, EXIT_TABLES, VALUATION


@pytest.fixture(
    scope="module", params=[EXAMPLES[0].name, VALUATION], ids=["published", "synthetic"]
)
def name(request):
    return request.param


@pytest.fixture(scope="module")
def result(examples, name):
    return examples.result(name)


@pytest.mark.parametrize(
    ("table", "column", "figures"),
    [
        ("by_product", "best_estimate", ["best_estimate.total"]),
        ("by_product", "statutory_surplus", ["statutory_surplus"]),
        ("run_off", "present_value", ["best_estimate.guarantees", "best_estimate.expenses"]),
        (
            "run_off_by_product",
            "present_value",
            ["best_estimate.guarantees", "best_estimate.expenses"],
        ),
        ("scr_by_risk", "scr", ["scr.life"]),
        ("scr_by_product", "scr", ["scr.life"]),
        ("scr_by_product", "lapse", ["scr.lapse"]),
        ("capital_run_off", "present_value", ["risk_margin.cost_of_capital"]),
    ],
)
def test_tables_add_up_to_the_figures(result, table, column, figures):
    expected = sum(result.figures[key].value for key in figures)
    assert result.tables[table].frame[column].sum() == pytest.approx(expected, rel=1e-12)


def test_the_bridge_closes(result):
    (_, running, _), *steps = result.tables["bridge"].frame.itertuples(index=False)
    for _, amount, total in steps:
        if total:
            assert amount == pytest.approx(running, rel=1e-12)
        else:
            running += amount
    assert running == pytest.approx(result.figures["technical_provisions"].value)


def test_a_shift_is_a_valuation_on_the_returned_curve_shifted(examples, name, result):
    table = result.tables["curve"]
    assert table.kind == "curve"
    curve = table.frame.assign(rate=table.frame["rate"] + 0.01)
    file = ExampleFile("Shifted", "curve.csv", curve.to_csv(index=False).encode)
    again = examples.compute(name, curve=file).figures
    shifted = result.tables["curve_sensitivity"].frame.set_index("shift")["value"][0.01]
    assert shifted == pytest.approx(
        again["statutory_reserve"].value - again["statutory_surplus"].value
    )


def test_the_heatmaps_show_the_rates_given(examples):
    cell = ["product", "basis", "age", "seniority"]
    shown = examples.result(VALUATION).tables["exit_rates_used"].frame
    assert not shown.duplicated(cell).any()
    given = examples.result(EXIT_TABLES).tables["exit_rates"].frame.query("cause == 'death'")
    both = pd.merge(shown, given, on=cell)
    assert len(both) > 1000
    assert list(both["death"]) == pytest.approx(list(both["rate"]))


def test_progress_only_moves_forward(examples):
    shares = []
    examples.compute(VALUATION, lambda share, step: shares.append(share))
    assert shares[0] == 0
    assert len(set(shares)) > 10
    assert shares == pytest.approx(sorted(shares))
    assert shares[-1] <= 1


@pytest.mark.parametrize("model", [LifeValuationParams, ProductParams, Shocks])
def test_every_parameter_has_a_label_and_a_default(model):
    assert all(
        ask_of(each).label and not each.is_required() for each in model.model_fields.values()
    )
