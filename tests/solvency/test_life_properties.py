"""What must hold for any portfolio."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from solvency.methods.exit_rates import ExitTable, scaled_to_one
from solvency.methods.projection import Contract, Policies, Projection
from solvency.methods.stresses import CENTRAL, life_stresses
from solvency.regimes import built_in

STRESSES = (CENTRAL, *life_stresses(built_in()["solvency_2"].life))
CONTRACTS = st.builds(
    Contract,
    unit_expense=st.floats(0, 500),
    guaranteed_rate=st.floats(0, 0.1),
    maturity_seniority=st.none() | st.integers(1, 30),
    maturity_age=st.none() | st.integers(40, 90),
    surrender_penalty=st.floats(0, 0.05),
    penalty_years=st.just(10),
    cover_share=st.floats(0, 1),
    cover_cap=st.none() | st.floats(1, 1e5),
)


@st.composite
def projections(draw):
    random, rows = np.random.default_rng(draw(st.integers(0, 999))), draw(st.integers(1, 30))
    covered = random.random(rows) < 0.5
    policies = Policies(
        age=random.integers(38, 44, rows),
        seniority=random.integers(0, 4, rows) * 4,
        reserve=random.uniform(0, 1e5, rows),
        count=random.uniform(1, 5, rows),
        death_benefit=random.uniform(0, 1e4, rows) * ~covered,
        savings_covered=covered,
    )
    rates = scaled_to_one(random.uniform(0, draw(st.floats(0, 1)), (2, 3, 60, 12)))
    return Projection(
        policies, draw(CONTRACTS), ExitTable(rates, None, ()), draw(st.integers(1, 40))
    )


def assert_same(first, second):
    for name, values in vars(first).items():
        np.testing.assert_allclose(values, vars(second)[name], rtol=1e-9, atol=1e-7, err_msg=name)


def take(projection, rows, share=1):
    own = Policies(**{name: values[rows] for name, values in vars(projection.policies).items()})
    own = replace(own, reserve=own.reserve * share, count=own.count * share)
    return replace(projection, policies=own)


@given(projections(), st.sampled_from(STRESSES))
def test_every_year_rolls_forward_and_everything_leaves(projection, stress):
    run_off, policies = projection.run(stress), projection.policies
    reserve = policies.reserve.sum() + (run_off.interest - run_off.reserve_exits.sum(0)).cumsum()
    count = policies.count.sum() - run_off.count_exits.sum(axis=0).cumsum()
    np.testing.assert_allclose(run_off.closing_reserve, reserve, atol=1e-5)
    np.testing.assert_allclose(run_off.closing_count, count, atol=1e-9)
    assert run_off.closing_reserve[-1] == run_off.closing_count[-1] == 0
    assert all((values >= 0).all() for values in vars(run_off).values())


@given(projections(), st.integers(1, 7))
def test_the_chunk_size_changes_nothing(projection, size):
    assert_same(projection.run(), replace(projection, chunk_rows=size).run())


@given(projections(), st.floats(0.01, 0.99))
def test_splitting_rows_changes_nothing(projection, share):
    rows = np.arange(len(projection.policies.age))
    shares = np.repeat([share, 1 - share], len(rows))
    assert_same(projection.run(), take(projection, np.tile(rows, 2), shares).run())


@settings(max_examples=20)
@given(projections())
def test_a_portfolio_is_the_sum_of_its_policies(projection):
    first, *others = (take(projection, [row]).run() for row in range(len(projection.policies.age)))
    assert_same(projection.run(), sum(others, first))


@settings(max_examples=10)
@given(st.lists(st.floats(0, 1), min_size=3, max_size=3), st.integers(1, 120))
def test_without_interest_the_guarantees_are_the_reserve(life, rates, horizon):
    policies = life.policies({}, {"age": 80, "seniority": 30, "reserve": 250})
    figures = life.figures(policies, life.rates("P", *rates), horizon=horizon)
    assert figures["best_estimate.guarantees"] == pytest.approx(1250)
    assert figures["scr.life"] == pytest.approx(0, abs=1e-8)


@settings(max_examples=5)
@given(st.permutations(range(6)))
def test_row_order_changes_nothing(life, order):
    policies = life.policies(*({"age": 40 + n, "reserve": 10**n} for n in range(6)))
    rates = life.rates("P", 0.1, 0.02, 0.03)
    options = {"curve": 0.03, "terms": {"unit_expense": 5, "maturity_age": 50}}
    shuffled = life.figures([policies[n] for n in order], [rates[n] for n in order], **options)
    assert shuffled == pytest.approx(life.figures(policies, rates, **options))


@settings(max_examples=20)
@given(projections(), st.floats(0.01, 0.99), st.randoms())
def test_splitting_and_reordering_policies_changes_no_charge(projection, share, random):
    rows, discount = np.arange(len(projection.policies.age)), 0.97 ** np.arange(projection.horizon)
    order = random.sample(range(2 * len(rows)), 2 * len(rows))
    shares = np.repeat([share, 1 - share], len(rows))
    split = take(projection, np.tile(rows, 2)[order], shares[order])
    both = (each.impacts(STRESSES, discount) for each in (projection, split))
    for whole, parts in zip(*both, strict=True):
        assert vars(parts) == pytest.approx(vars(whole), rel=1e-9, abs=1e-6)
