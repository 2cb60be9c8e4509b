"""Bands, groups, zones and associations."""

import numpy as np
import pytest
from scipy.stats.contingency import association

from pricing.methods.association import correspondence, cramers_v, crossed
from pricing.methods.concentration import gini, lorenz
from pricing.methods.grouping import Strata, chaid, fine_bounds, merge_alike, pruned_tree
from pricing.methods.validation import lift
from pricing.methods.zoning import k_means


def counts(rates, seed=1, exposure=5000.0):
    claims = np.random.default_rng(seed).poisson(np.array(rates) * exposure).astype(float)
    return Strata(np.full(len(rates), exposure), claims, True, 1)


@pytest.mark.parametrize("band", [lambda each: chaid(each, 0.05, True), pruned_tree])
def test_steps_are_found_and_only_adjacent_values_merge(band):
    truth = np.repeat([0, 1, 2], [5, 8, 4])
    assert band(counts(np.array([0.2, 0.1, 0.2])[truth])).tolist() == truth.tolist()
    costs = Strata(np.full(17, 400.0), 400 * np.array([90.0, 150, 90])[truth], False, 1)
    assert band(costs).tolist() == truth.tolist()


def test_unordered_levels_merge_wherever_they_stand():
    truth = np.arange(12) % 3
    assert chaid(counts(0.1 * 2.0**truth), 0.05, False).tolist() == truth.tolist()


@pytest.mark.parametrize("ordered", [True, False])
def test_noise_is_seldom_split(ordered):
    split = [chaid(counts([0.1] * 20, seed), 0.05, ordered).any() for seed in range(100)]
    assert sum(split) <= 15


def test_no_group_is_left_without_claims():
    assert chaid(counts([0, 0, 0.1, 0.1, 0.3]), 0.05, True).tolist() == [0, 0, 0, 0, 1]


def test_fine_bounds_are_round():
    random, weights = np.random.default_rng(1), np.ones(5000)
    ages = fine_bounds(random.integers(18, 80, 5000).astype(float), weights)
    assert set(range(25, 80, 5)) <= set(ages)
    values = random.lognormal(9, 1, 5000)
    bounds = fine_bounds(values, weights)
    assert all(float(f"{each:.2g}") == each for each in bounds)
    assert np.bincount(np.searchsorted(bounds, values)).max() < 500


def test_ties_follow_the_pooled_estimate():
    """0 and 2 do not differ enough, nor 2 and 3.9, but their mean and 3.9 do."""
    near = np.abs(np.arange(3)[:, None] - np.arange(3)) == 1
    assert len(set(merge_alike(np.array([0, 1.9, 4.0]), np.eye(3), near, 0.05))) == 2
    assert len(set(merge_alike(np.array([0, 9.0, 0]), np.eye(3), near, 0.05))) == 3


def test_k_means_finds_the_number_of_zones():
    truth = np.arange(12) % 3
    features = np.eye(3)[truth] + np.random.default_rng(1).normal(0, 0.05, (12, 3))
    found = k_means(features, np.ones(12), None, 1)
    assert len(set(zip(found.zones, truth, strict=True))) == len(set(found.zones)) == 3
    assert found.trials["unexplained"].is_monotonic_decreasing


def test_associations_against_scipy_and_the_indicator_matrix():
    random = np.random.default_rng(1)
    first = random.integers(3, size=400)
    codes = [first, (first + random.integers(2, size=400)) % 4, random.integers(2, size=400)]
    table = crossed(codes[0], codes[1], np.ones(400))
    assert cramers_v(table) == pytest.approx(association(table.astype(int)))

    shares = np.hstack([np.eye(each.max() + 1)[each] for each in codes]) / 1200
    expected = np.outer(shares.sum(axis=1), shares.sum(axis=0))
    _rows, singular, axes = np.linalg.svd(
        (shares - expected) / np.sqrt(expected), full_matrices=False
    )
    found = correspondence(codes, np.ones(400))
    assert found.inertias == pytest.approx(singular[:6] ** 2)
    coordinates = axes[0] * singular[0] / np.sqrt(shares.sum(axis=0))
    assert np.abs(found.coordinates[:, 0]) == pytest.approx(np.abs(coordinates))


def test_gini_and_lift():
    amounts = np.random.default_rng(1).exponential(size=200)
    by_pairs = np.abs(amounts[:, None] - amounts).mean() / (2 * amounts.mean())
    assert gini(*lorenz(amounts, np.ones(200), amounts)) == pytest.approx(by_pairs)
    assert gini(*lorenz(np.ones(200), np.ones(200), np.sort(amounts))) == 0
    tenths = lift(amounts, np.ones(200), 2 * amounts)
    assert tenths["actual"].to_numpy() == pytest.approx(
        2 * np.sort(amounts).reshape(10, 20).mean(axis=1)
    )
