"""The optimum and its rounding, against a general solver and on random contracts."""

import math
from itertools import combinations, pairwise

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import minimize

from pricing.methods.allocation import Choice, allocate
from pricing.methods.commercial_grid import nested_grids, round_grid
from pricing.methods.guarantees import LumpSum, Percent, modelled_share, observed_share

SEEDS = st.integers(0, 2**32 - 1)


def random_contract(seed):
    """Floors, caps, any order without a cycle, both forms, and a budget that may be ample."""
    random = np.random.default_rng(seed)
    size = random.integers(1, 9)
    while True:
        cost, public = random.lognormal(3, 1.2, size), random.choice([0, 0.3, 0.55, 0.613], size)
        left = cost * (1 - public)
        cap = left * np.where(random.random(size) < 0.3, random.uniform(0.4, 1, size), 1)
        floor = cap * np.where(random.random(size) < 0.3, random.uniform(0, 0.6, size), 0)
        weight = random.uniform(0.05, 1, size) * (random.random(size) < 0.9)
        density = random.choice([0, 0.2, 0.5])
        pairs = combinations(random.permutation(size).tolist(), 2)
        order = [pair for pair in pairs if random.random() < density]
        choice = Choice(weight, floor, cap, cost, public * random.integers(2), order)
        if not choice.conflict():
            break
    covers = []
    for whole, rest in zip(cost, left, strict=True):
        shares = [
            modelled_share(rest, random.uniform(0.02, 2), random.uniform(0, 2), "gamma"),
            modelled_share(rest, random.uniform(0.02, 2), random.uniform(0, 2), "lognormal"),
            observed_share(random.gamma(1, 100, 20)),
        ]
        lump = LumpSum(rest, shares[random.integers(3)], 5)
        covers.append(lump if random.random() < 0.4 else Percent(whole, rest, 0.05))
    least = choice.least.sum()
    return choice, covers, least + random.uniform(0.01, 1.15) * (cap.sum() - least)


def slack(choice, x):
    """What each constraint has to spare."""
    order = [choice.level(a, x[a]) - choice.level(b, x[b]) for a, b in choice.order]
    return np.array([*(x - choice.floor), *(choice.cap - x), *order])


def value(choice, x):
    return choice.weight @ np.log(np.maximum(x, 1e-12))


def test_the_optimum_is_as_good_as_a_general_solver():
    compared = 0
    for seed in range(120):
        choice, _covers, budget = random_contract(seed)
        x = allocate(choice, budget).premiums
        assert slack(choice, x).min() > -1e-9
        assert x.sum() <= budget * (1 + 1e-12)

        def spare(y, choice=choice, budget=budget):
            return np.append(slack(choice, y), budget - y.sum())

        peer = minimize(
            lambda y, choice=choice: -value(choice, y),
            (x + choice.cap) / 2,
            jac=lambda y, choice=choice: -choice.weight / np.maximum(y, 1e-12),
            method="SLSQP",
            constraints={"type": "ineq", "fun": spare},
            options={"ftol": 1e-12, "maxiter": 100},
        )
        if spare(peer.x).min() > -1e-10:
            assert value(choice, x) >= value(choice, peer.x) - 1e-7
            compared += value(choice, x) < value(choice, peer.x) + 1e-5
    assert compared > 90


def test_two_benefits_in_the_wrong_order_share_one_rate():
    cost = np.array([100.0, 20, 80])
    choice = Choice(np.ones(3), np.zeros(3), cost, cost, np.zeros(3), [(0, 1)])
    assert allocate(choice, 45).premiums == pytest.approx([25, 5, 15])


@given(SEEDS)
def test_the_rounded_grid_never_costs_more_than_the_budget(seed):
    choice, covers, budget = random_contract(seed)
    grid = round_grid(choice, covers, allocate(choice, budget).premiums, budget)
    priced = np.array([c.premium(g) for c, g in zip(covers, grid.guarantees, strict=True)])
    assert priced == pytest.approx(grid.premiums, rel=1e-8, abs=1e-9)
    assert priced.sum() <= budget * (1 + 1e-9)
    assert slack(choice, priced).min() > -1e-8
    for i, (cover, guarantee) in enumerate(zip(covers, grid.guarantees, strict=True)):
        if not np.isclose(priced[i], [choice.least[i], choice.cap[i]]).any():
            assert guarantee / cover.step == pytest.approx(round(guarantee / cover.step))


@given(SEEDS)
def test_no_guarantee_falls_as_the_premium_rises(seed):
    choice, covers, budget = random_contract(seed)
    grid = round_grid(choice, covers, allocate(choice, budget).premiums, budget)
    budgets = np.linspace(choice.least.sum(), 1.5 * budget, 6).tolist()
    grids = sorted(nested_grids(choice, covers, grid, budget, budgets).items())
    for (_less, cheaper), (more, dearer) in pairwise(grids):
        assert (dearer.premiums >= cheaper.premiums - 1e-9).all()
        assert dearer.premiums.sum() <= more * (1 + 1e-9)
        assert slack(choice, dearer.premiums).min() > -1e-8


def test_rounding_spends_what_it_freed_on_the_best_step():
    cost = np.array([100.0, 100])
    choice = Choice(np.array([0.48, 0.52]), np.zeros(2), cost, cost, np.zeros(2))
    covers = [Percent(100, 100, 0.05)] * 2
    grid = round_grid(choice, covers, allocate(choice, 46).premiums, 46)
    assert grid.guarantees.tolist() == [0.2, 0.25]


@pytest.mark.parametrize("distribution", ["gamma", "lognormal"])
@pytest.mark.parametrize(("frequency", "cv"), [(0.16, 1), (2.5, 0.4), (0.5, 1.8)])
def test_a_lump_sum_costs_what_simulated_members_draw(distribution, frequency, cv):
    random, members, left = np.random.default_rng(1), 500_000, 60
    claims = random.poisson(frequency, members) > 0
    mean, variance = left / (1 - math.exp(-frequency)), math.log(1 + cv**2)
    if distribution == "gamma":
        costs = claims * random.gamma(1 / cv**2, mean * cv**2, members)
    else:
        costs = claims * random.lognormal(math.log(mean) - variance / 2, variance**0.5, members)
    cover = LumpSum(left, modelled_share(left, frequency, cv, distribution), 5)
    for premium in (10, 30, 55):
        paid = np.minimum(costs, cover.guarantee(premium))
        assert paid.mean() == pytest.approx(premium, abs=4 * paid.std() / members**0.5)
    assert cover.guarantee(left) == math.inf


def test_a_lump_sum_on_members_own_costs():
    cover = LumpSum(60, observed_share(np.array([300.0, 100, 200])), 5)  # Among ten members.
    assert cover.premium(150) == pytest.approx(40)
    assert cover.guarantee(40) == pytest.approx(150)
