import numpy as np
import pandas as pd
import pytest

from solvency import synthetic
from solvency.examples import EXIT_TABLES


@pytest.fixture
def tables(runner):
    return runner("exit_tables")


def held(name, year, reserve=100, start=2015, **more):
    own = {"policy_id": name, "product": "P", "year": year, "reserve": reserve}
    return own | {"age": year - 1975, "seniority": year - start, **more}


def paid(name, year, type, amount, start=2015, **more):
    own = {"policy_id": name, "product": "P", "year": year, "type": type, "amount": amount}
    return own | {"age": year - 1975, "effective_date": f"{start}-06-30", **more}


STOCK = [held("A", 2019), held("B", 2019, 300), held("B", 2020, 250), held("C", 2020, 60, 2020)]
EXITS = [
    paid("A", 2020, "full_surrender", 100),
    paid("B", 2020, "partial_surrender", 50),
    paid("C", 2020, "partial_surrender", 10, 2020),
    paid("D", 2020, "death", 30, 2020),
]


def history(policies=(), exits=()):
    return {"policies": [*STOCK, *policies], "exits": [*EXITS, *exits]}


def raw(outcome):
    return outcome.tables["by_seniority"].set_index(["cause", "basis", "seniority"])["raw_rate"]


def test_rates_by_hand(tables):
    found = tables(history())
    assert raw(found)["surrender"].to_dict() == pytest.approx(
        {("amount", 0): 0.1, ("amount", 5): 150 / 400, ("count", 0): 0, ("count", 5): 0.5}
    )
    assert (raw(found)["death", "amount", 0], raw(found)["death", "count", 0]) == (0.3, 0.5)
    assert set(found.warnings) == {"short_history", "no_exits", "few_exits", "no_backtest"}


def test_the_two_averagings_and_the_backtest(tables):
    older = [held(f"O{n}", 2018, 100, 2014, age=44) for n in range(8)]
    older += [held(f"O{n}", 2019, 100, 2014, age=45) for n in range(2, 8)]
    gone = [paid(f"O{n}", 2019, "full_surrender", 100, 2014, age=45) for n in range(2)]
    given, cell = history(older, gone), ("surrender", "count", 5)
    assert raw(tables(given))[cell] == pytest.approx(3 / 10)
    assert raw(tables(given, averaging="yearly_mean"))[cell] == pytest.approx((2 / 8 + 1 / 2) / 2)
    for years in ({}, {"first_year": 2020}):
        tested = tables(given, **years).tables["backtest"].set_index(["cause", "basis"])
        assert list(tested.loc[cell[:2], ["actual", "expected"]]) == pytest.approx([1, 10 / 4])


def test_each_repair_is_made_and_counted(tables):
    policies = [held(name, 2019) for name in "EFG"]
    policies += [held("H", 2019, age=400), held("I", 2019, start=2021), held("J", 2019, -5)]
    exits = [
        paid("E", 2020, "maturity", 100, term_date="2021-06-30"),
        paid("F", 2020, "maturity", 100, term_date="2020-12-31")
        | {"year": None, "validation_year": 2020},
        *(paid("G", 2020, "death", 50) for _heir in range(2)),
        *(paid("B", 2020, "death", amount) for amount in (70, -70)),
        paid("Z", 2020, "death", 50, product="Other"),
    ]
    found = tables(history(policies, exits))
    assert found.tables["repairs"].set_index("repair")["rows"].to_dict() == {
        "impossible_age": 1,
        "impossible_seniority": 1,
        "negative_reserve": 1,
        "validation_year": 1,
        "early_maturity": 1,
        "unknown_product": 1,
        "further_payment": 3,
    }
    counts = raw(found).xs(("count", 5), level=(1, 2)).to_dict()
    assert counts == pytest.approx({"surrender": 2 / 7, "death": 1 / 7, "maturity": 1 / 7})
    assert raw(found)["death", "amount", 5] == pytest.approx(100 / 800)
    assert set(found.tables["by_age"]["age"]) == {45}


def test_exits_that_match_no_policy_are_named_and_may_be_left_out(tables):
    given = history(exits=[paid("X", 2020, "death", 40)])
    kept, dropped = (tables(given, keep_unmatched=keep) for keep in (True, False))
    assert kept.warnings["unmatched_exits"].startswith("Exits, row 6:")
    assert (raw(kept)["death", "amount", 5], raw(dropped)["death", "amount", 5]) == (0.1, 0)


def test_a_row_may_stand_for_several_policies(tables):
    given = history([held("G", 2019, 800, count=8)], [paid("G", 2020, "death", 100)] * 2)
    given["policies"] = [{"count": 1} | row for row in given["policies"]]
    assert raw(tables(given))["death", "count", 5] == pytest.approx(0.2)


@pytest.mark.parametrize(
    ("given", "params", "code"),
    [
        (history([held("E", 2019)]), {}, "policies_without_exit"),
        (history([held("A", 2020)]), {}, "ended_policies_in_stock"),
        (
            history(exits=[paid("B", 2020, "partial_surrender", 1, 2010)]),
            {},
            "seniorities_disagree",
        ),
        (history(exits=[paid("B", 2020, "partial_surrender", 900)]), {}, "exits_above_stock"),
        (history(exits=[paid("B", 2021, "death", 250)]), {"last_year": 2021}, "no_closing_stock"),
        (history(exits=[paid("E", 2019, "death", 250)]), {}, "no_opening_stock"),
        (history([held("Q", 2010, 5, 2010, product="Q")]), {}, "products_without_exposure"),
        (history(), {"tax_anniversaries": [5]}, "spike_at_edge"),
        (history(), {"tax_anniversaries": [8]}, "anniversaries_not_seen"),
        (history(), {"smoothing": "published"}, "published_smoothing"),
    ],
)
def test_warnings(tables, given, params, code):
    assert code in tables(given, **params).warnings


@pytest.mark.parametrize(
    ("given", "params", "words"),
    [
        (
            history([held("B", 2019, 7)]),
            {},
            'row 3, 6: a policy appears twice in one year, first "B"',
        ),
        (history(), {"last_year": 2025}, "Choose from 2020 to 2020"),
        (history() | {"exits": [paid("A", 2016, "death", 1)]}, {}, "No exit falls in the years"),
        (history() | {"exits": [EXITS[0] | {"product": "Q"}]}, {}, "No product of the exits (Q)"),
        (history() | {"policies": [held("A", 2019, 0)]}, {}, "no policy with a reserve"),
        (history([held("E", 2019, 1e200)]), {}, "Row 6: an amount"),
    ],
)
def test_refusals(tables, given, params, words):
    assert words in tables.refusal(given, **params)[1]


def true_rates(cells):
    rates = pd.Series(0.0, cells.index)
    for (product, cause, basis), own in cells.groupby(["product", "cause", "basis"]):
        ages, seniorities = (own[name].to_numpy(int) for name in ("age", "seniority"))
        full, death, maturity, partial = synthetic.true_chances(product, ages, seniorities)
        surrender = full + synthetic.PARTIAL_SHARE * partial * (basis == "amount")
        rates[own.index] = {"surrender": surrender, "death": death, "maturity": maturity}[cause]
    return rates


def test_the_tables_recover_the_true_rates(examples):
    result = examples.result(EXIT_TABLES)
    cells = result.tables["exit_rates"].frame.query("exposure > 0")
    true = true_rates(cells)
    errors = cells[["rate", "raw_rate"]].sub(true, axis=0).abs().assign(true=true)
    sums = errors.mul(cells["exposure"], axis=0).groupby([cells["cause"], cells["basis"]]).sum()
    smoothed = sums["rate"] / sums["true"]
    assert (smoothed[["surrender", "maturity"]] < 0.06).all()
    assert (smoothed["death"] < 0.16).all()
    assert (sums["rate"] < sums["raw_rate"] / 3).all()

    totals = result.tables["totals"].frame
    assert list(totals["smoothed_exits"]) == pytest.approx(list(totals["exits"]), rel=1e-3)
    spikes = result.tables["spikes"].frame.query("reason == 'found'")
    assert list(spikes["age"].fillna(spikes["seniority"])) == [60, 65, 20]
    assert result.warnings == []


def test_the_intervals_cover_the_true_rates(examples):
    result, keys = examples.result(EXIT_TABLES), ["product", "cause", "basis", "seniority"]
    cells = result.tables["exit_rates"].frame
    expected = (true_rates(cells) * cells["exposure"]).groupby([cells[key] for key in keys]).sum()
    lines = result.tables["by_seniority"].frame.set_index(keys).assign(expected=expected)
    lines = lines.query("cause != 'maturity'")
    covered = (lines["expected"] / lines["exposure"]).between(lines["low"], lines["high"])
    assert 0.92 < covered.mean() < 0.99


def test_the_order_of_rows_changes_nothing(tables):
    policies, exits = (rows.query("product == 'Savings'") for rows in synthetic.history(10))
    first, second = (
        tables({"policies": policies[::step], "exits": exits[::step]}).tables["exit_rates"]["rate"]
        for step in (1, -1)
    )
    np.testing.assert_allclose(first, second, atol=1e-8)


def test_a_real_savings_portfolio(tables, public_data):
    given = {
        name: pd.read_csv(public_data / f"savings_{name}.csv.gz") for name in ("policies", "exits")
    }
    found = raw(tables(given, first_year=2005, last_year=2007))["surrender"]
    assert list(found["count"][[0, 1, 6]]) == pytest.approx([0.009629887, 0.06314511, 0.2720633])
    assert list(found["amount"][[0, 1, 6]]) == pytest.approx([0.009203927, 0.0867747, 0.3022737])
