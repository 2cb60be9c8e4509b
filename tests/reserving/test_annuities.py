"""Annuity prices, against the published tariff and a sum payment by payment."""

import numpy as np
import pytest

from reserving.synthetic import synthetic_mortality

TABLE = synthetic_mortality()


@pytest.fixture
def prices(run):
    def of(table, **params):
        done = run(None, {"mortality": table}, "annuity_prices", **params)
        return done.table("prices").set_index("age")["price"]

    return of


def test_the_published_tariff_for_orphans(prices, public_data):
    found = prices(public_data / "mortality_pf6064.csv", end_age=21)[[0, 1, 5, 10, 15, 20]]
    assert found.tolist() == pytest.approx([14.984, 14.75, 12.59, 9.378, 5.553, 1.008], abs=6e-4)


@pytest.mark.parametrize(("age", "end_age"), [(0, 21), (20, 21), (30, 21), (40, None), (110, None)])
def test_a_price_is_the_sum_of_its_payments(prices, age, end_age):
    """The formula takes the discounted survivors as linear within each year."""
    alive = np.append(TABLE["lx"], 0)[age:] / TABLE["lx"][age]
    years = np.arange(len(alive))
    quarters = np.arange(1, 4 * (max(1, end_age - age) if end_age else years[-1]) + 1) / 4
    expected = 1.03 * np.interp(quarters, years, alive / 1.035**years).sum() / 4
    assert prices(TABLE, end_age=end_age)[age] == pytest.approx(expected)


def test_death_rates_give_the_same_prices_as_survivors(prices):
    rates = TABLE.assign(qx=1 - TABLE["lx"].shift(-1, fill_value=0) / TABLE["lx"]).drop(
        columns="lx"
    )
    assert prices(rates[::-1]).tolist() == pytest.approx(prices(TABLE).tolist())


def test_a_table_that_stops_early_is_flagged_where_it_matters(run):
    inputs = {"mortality": TABLE[:61]}
    assert "age 60" in run(None, inputs, "annuity_prices").warnings["short_table"]
    assert run(None, inputs, "annuity_prices", end_age=21).warnings == {}


@pytest.mark.parametrize(
    ("table", "code"),
    [
        ({"age": [0, 5], "lx": [9, 8]}, "broken_ages"),
        ({"age": [0, 1], "lx": [8, 9]}, "survivors_rise"),
        ({"age": [0, 1], "lx": [0, 0]}, "no_survivors"),
        ({"age": [0, 1], "lx": [9, None], "qx": [None, 1]}, "incomplete_table"),
        ({"age": [30, 31], "lx": [9, 8]}, "end_before_table"),
    ],
)
def test_tables_that_are_refused(refusal, table, code):
    assert refusal(None, {"mortality": table}, "annuity_prices", end_age=21)[0] == code
