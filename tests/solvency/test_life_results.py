"""The examples' tables tie to their figures, and the dashboard to both."""

import pytest

from actuarial_site.core.dashboard import Figures
from actuarial_site.core.messages import render_text
from actuarial_site.core.params import ask_of
from solvency.analyses.life_valuation import ANALYSIS
from solvency.analyses.life_valuation.params import LifeValuationParams, ProductParams, Shocks
from solvency.examples import EXAMPLES

NAMES_A_COLUMN = ("x", "y", "by", "value", "step", "total", "columns", "where")


def contents(example):
    return {slot: file.content() for slot, file in example.inputs.items()}


@pytest.fixture(scope="module", params=EXAMPLES, ids=["published", "synthetic"])
def example(request):
    return request.param


@pytest.fixture(scope="module")
def result(life, example):
    return life.run(contents(example), example.params)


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


def test_a_shift_is_a_valuation_on_the_returned_curve_shifted(life, example, result):
    table = result.tables["curve"]
    assert table.kind == "curve"
    curve = table.frame.assign(rate=table.frame["rate"] + 0.01)
    again = life.run(contents(example) | {"curve": curve}, example.params).figures
    shifted = result.tables["curve_sensitivity"].frame.set_index("shift")["value"][0.01]
    assert shifted == pytest.approx(
        again["statutory_reserve"].value - again["statutory_surplus"].value
    )


def test_the_dashboard_names_what_exists(result):
    dashboard = ANALYSIS.dashboard(result)
    assert 3 <= len(dashboard.headline) <= 5
    assert set(dashboard.headline) <= set(result.figures)
    assert "end of 2017," in render_text(dashboard.basis)
    for tab in dashboard.tabs:
        for selector in tab.selectors:
            assert selector.column in result.tables[selector.table].frame
        for block in tab.blocks:
            if isinstance(block, Figures):
                assert set(block.keys) <= set(result.figures)
                continue
            frame = result.tables[block.table].frame
            assert not frame.empty
            for names in filter(None, (getattr(block, name, "") for name in NAMES_A_COLUMN)):
                assert set([names] if isinstance(names, str) else names) <= set(frame)


def test_every_coded_value_has_a_label(result):
    for table in result.tables.values():
        for column in table.columns:
            assert not column.levels or set(table.frame[column.name]) <= set(column.levels)


def test_the_heatmaps_show_the_rates_given(life, example, result):
    cell = ["product", "basis", "age", "seniority"]
    shown = result.tables["exit_rates_used"].frame
    assert not shown.duplicated(cell).any()
    given = life.typed("exit_rates", contents(example)["exit_rates"]).query("cause == 'death'")
    both = shown.merge(given, on=[name for name in cell if given[name].notna().all()])
    assert len(both) > 100
    assert list(both["death"]) == pytest.approx(list(both["rate"]))


def test_examples_are_the_same_each_time(example):
    assert contents(example) == contents(example)


def test_progress_only_moves_forward(life):
    shares = []
    life.run(contents(EXAMPLES[-1]), EXAMPLES[-1].params, lambda share, step: shares.append(share))
    assert shares[0] == 0
    assert len(set(shares)) > 10
    assert shares == pytest.approx(sorted(shares))
    assert shares[-1] <= 1


@pytest.mark.parametrize("model", [LifeValuationParams, ProductParams, Shocks])
def test_every_parameter_has_a_label_and_a_default(model):
    assert all(
        ask_of(each).label and not each.is_required() for each in model.model_fields.values()
    )
