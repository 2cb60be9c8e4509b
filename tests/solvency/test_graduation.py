"""The two smoothings, against general optimisers and statsmodels."""

import numpy as np
import pytest
import statsmodels.api as sm
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import optimize, special, stats

from solvency.methods.experience import wilson_interval
from solvency.methods.exponential_fit import corrected, fit_exponentials, published_rates
from solvency.methods.fit_statistics import binomial_fit, normal_fit
from solvency.methods.graduation import find_spikes, graduate, within_stock


def test_the_graduation_maximises_the_penalised_likelihood():
    random = np.random.default_rng(0)
    exposure = random.integers(0, 80, (6, 5)).astype(float)
    exits = random.binomial(exposure.astype(int), 0.2).astype(float)
    cells = np.eye(31)[:30].reshape(6, 5, 31)
    design = (cells + np.eye(31)[30] * (np.arange(5) == 2)[:, None]).reshape(30, 31)
    terms = [(3, 2, 0), (7, 2, 1), (4 / 30, 1, 0), (4 / 30, 1, 1)]
    rough = [np.sqrt(size) * np.diff(cells, *how).reshape(-1, 31) for size, *how in terms]
    penalty = sum(each.T @ each for each in rough) + np.diag([0] * 30 + [0.01])

    def cost(x):
        rates = special.expit(design @ x)
        return (
            x @ penalty @ x / 2 - stats.binom.logpmf(exits.ravel(), exposure.ravel(), rates).sum()
        )

    def slope(x):
        return penalty @ x + (exposure.ravel() * special.expit(design @ x) - exits.ravel()) @ design

    rates = special.expit(design @ optimize.minimize(cost, np.zeros(31), jac=slope, tol=1e-9).x)
    found = graduate(exits, exposure, spike_columns=[2], smoothing=(3, 7))
    assert found.rates.ravel() == pytest.approx(rates, rel=1e-5)
    information = design.T * (exposure.ravel() * rates * (1 - rates)) @ design
    trace = np.trace(np.linalg.solve(information + penalty, information))
    assert found.parameters == pytest.approx(trace, rel=1e-4)


@settings(max_examples=40)
@given(st.integers(0, 999), st.integers(1, 12), st.integers(1, 6), st.floats(0, 1), st.floats(0, 6))
def test_any_table_stays_within_bounds_and_keeps_its_total(seed, ages, seniorities, level, size):
    random = np.random.default_rng(seed)
    exposure = random.poisson(0.7, (ages, seniorities)) * 10**size
    exposure[0, 0] += 1
    exits = random.poisson(level**3 * (exposure + 0.05)).astype(float)
    rates = graduate(exits, exposure, spike_columns=[0]).rates
    assert ((rates >= 0) & (rates <= 1)).all()
    kept = min(within_stock(exits, exposure).sum(), exposure.sum())
    assert (rates * exposure).sum() == pytest.approx(kept, rel=1e-4, abs=1e-4)


def test_spikes_are_found_and_seldom_imagined():
    random, exposure = np.random.default_rng(1), np.full(25, 3000.0)
    smooth = 0.03 + 0.05 * np.exp(-np.arange(25) / 5)
    peaked = smooth * np.where(np.isin(np.arange(25), [4, 8]), 2, 1)
    assert find_spikes(random.binomial(3000, peaked), exposure) == [4, 8]
    assert sum(bool(find_spikes(random.binomial(3000, smooth), exposure)) for _ in range(50)) <= 1


def test_each_seniority_is_a_normal_glm_with_a_log_link():
    ages = np.arange(40.0)
    noise = np.random.default_rng(2).lognormal(0, 0.5, (40, 3))
    rates = 0.1 * np.exp(np.outer(ages, [-0.03, 0, 0.04])) * noise
    rates[:5, 1] = np.nan
    fitted = fit_exponentials(rates)
    for own, mine in zip(rates.T, fitted.T, strict=True):
        seen = ~np.isnan(own)
        family = sm.families.Gaussian(sm.families.links.Log())
        peer = sm.GLM(own[seen], sm.add_constant(ages[seen]), family).fit(tol=1e-14)
        assert mine[seen] == pytest.approx(peer.mu, rel=1e-5)
        fit = normal_fit(own[seen], mine[seen])
        assert (fit.deviance, fit.pearson) == pytest.approx((peer.deviance, peer.pearson_chi2))
        likelihood = stats.norm.logpdf(
            own[seen], peer.mu, np.sqrt(peer.deviance / seen.sum())
        ).sum()
        assert fit.aic == pytest.approx(6 - 2 * likelihood)
        assert fit.shapiro_w == pytest.approx(stats.shapiro(peer.resid_response)[0], rel=1e-4)
    assert (fitted[:5, 1] == fitted[5, 1]).all()


def test_the_published_correction_and_filling():
    rates = np.array([[0.1, np.nan, 0], [0.1, np.nan, 0], [1.3, np.nan, 0]])
    assert corrected(rates)[:, 0] == pytest.approx([0.1, 0.1, 0.5])
    table = published_rates(rates)
    assert (table[:, 1] == table[:, 0]).all()
    assert (table[:, 2] == 0).all()


def test_binomial_statistics_and_intervals():
    exits, sizes = np.array([0, 12, 30.0]), np.array([40, 90, 120.0])
    peer = sm.GLM(np.c_[exits, sizes - exits], np.ones(3), sm.families.Binomial()).fit()
    fit = binomial_fit(exits / sizes, peer.mu, sizes, 1)
    assert (fit.deviance, fit.pearson) == pytest.approx((peer.deviance, peer.pearson_chi2))
    assert fit.error_over_range == pytest.approx(abs(exits / sizes - 42 / 250).mean() / 0.25)
    expected = sm.stats.proportion_confint(exits, sizes, method="wilson")
    assert np.array(wilson_interval(exits / sizes, sizes)) == pytest.approx(np.array(expected))
