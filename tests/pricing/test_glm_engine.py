"""Each law against statsmodels on the rows, and the design against its dense matrix."""

import warnings

import numpy as np
import pytest
import statsmodels.api as sm
from scipy import optimize, stats
from statsmodels.tools.numdiff import approx_hess

from pricing.methods.glm.count_likelihood import Counts
from pricing.methods.glm.design import Design, aliased_columns, distinct_rows
from pricing.methods.glm.frequency import CountFits, quantile_residuals, vuong
from pricing.methods.glm.multinomial import fit_multinomial
from pricing.methods.glm.newton import NotConvergedError, covariance_of, maximise
from pricing.methods.glm.severity import Costs, fit_costs
from pricing.methods.glm.sums import fit_sums

ROWS, SIZES = 3000, (3, 2)
LOG = sm.families.links.Log()


def dense(codes, sizes):
    dummies = [np.eye(size)[each][:, 1:] for each, size in zip(codes, sizes, strict=True)]
    return np.column_stack([np.ones(len(codes[0])), *dummies])


class Data:
    def __init__(self):
        random = self.random = np.random.default_rng(7)
        codes = [random.integers(size, size=ROWS) for size in SIZES]
        self.cell, example = distinct_rows(codes, ROWS)
        self.design = Design(len(example), [each[example] for each in codes], SIZES)
        self.inflation = Design(len(example), [codes[1][example]], [2])
        self.matrix = dense(codes, SIZES)
        self.exposure = random.choice([0.25, 0.6, 1], ROWS)
        self.mean = np.exp(self.matrix @ [1, 0.4, -0.3, 0.2]) * self.exposure
        claims = random.random(ROWS) > 0.25 + 0.2 * codes[1]
        self.count = random.poisson(self.mean * random.gamma(2, 0.5, ROWS) * claims).astype(float)

    def fits(self, count=None, inflation=None):
        counts = Counts(
            self.cell, self.count if count is None else count, self.exposure, np.ones(ROWS)
        )
        return CountFits(counts.tallied(), self.design, inflation)


@pytest.fixture
def rows():
    return Data()


def errors(fit):
    return np.sqrt(np.diag(fit.covariance))


@pytest.mark.parametrize("sizes", [(2,), (7, 7, 7, 7), (40, 3, 1, 45)])
def test_the_design_is_its_dense_matrix(sizes):
    random = np.random.default_rng(1)
    codes = [random.integers(size, size=500) for size in sizes]
    design, matrix, weights = Design(500, codes, sizes), dense(codes, sizes), random.random(500)
    other, coefficients = Design(500, codes[:1], sizes[:1]), random.random(design.width)
    assert design.times(coefficients) == pytest.approx(matrix @ coefficients)
    assert design.sums(weights) == pytest.approx(weights @ matrix)
    assert design.gram(weights) == pytest.approx(matrix.T * weights @ matrix)
    assert design.cross(other, weights) == pytest.approx(matrix.T * weights @ matrix[:, : sizes[0]])


def test_cells_stay_apart_when_their_key_would_overflow():
    columns = list(np.random.default_rng(1).integers(1000, size=(9, 200)))
    columns = [np.tile(each, 2) for each in columns]
    cell, example = distinct_rows(columns, 400)
    assert len(example) == 200
    assert all((each[example][cell] == each).all() for each in columns)


def test_an_aliased_column_names_its_causes():
    town = np.arange(4)
    design = Design(4, [town, town // 2], [4, 2])
    ((column, causes),) = aliased_columns(design.gram(np.ones(4)))
    assert (design.term_of(column), causes.tolist()) == ((1, 1), [2, 3])


def test_poisson(rows):
    fit = rows.fits().poisson
    peer = sm.GLM(rows.count, rows.matrix, sm.families.Poisson(), exposure=rows.exposure).fit(
        tol=1e-12
    )
    assert fit.coefficients == pytest.approx(peer.params, abs=1e-9)
    assert errors(fit) == pytest.approx(peer.bse, rel=1e-6)
    assert (fit.log_likelihood, fit.deviance, fit.aic) == pytest.approx(
        (peer.llf, peer.deviance, peer.aic)
    )


def test_negative_binomial(rows):
    fit = rows.fits().negative_binomial
    model = sm.NegativeBinomial(rows.count, rows.matrix, exposure=rows.exposure)
    peer = model.fit(start_params=[0.5, 0, 0, 0, 1], method="newton", disp=False)
    assert [*fit.coefficients, fit.alpha] == pytest.approx(peer.params, abs=1e-6)
    assert errors(fit)[:-1] == pytest.approx(peer.bse[:-1], rel=1e-5)
    assert (fit.log_likelihood, fit.bic) == pytest.approx((peer.llf, peer.bic))
    family = sm.families.NegativeBinomial(alpha=fit.alpha)
    assert fit.deviance == pytest.approx(family.deviance(rows.count, peer.predict()))


@pytest.mark.parametrize("by_factor", [False, True])
@pytest.mark.parametrize(
    ("family", "peer"),
    [("zip", sm.ZeroInflatedPoisson), ("zinb", sm.ZeroInflatedNegativeBinomialP)],
)
def test_zero_inflated(rows, family, peer, by_factor):
    """The peer's own standard errors are wrong, so its likelihood is differentiated."""
    fit = rows.fits(inflation=rows.inflation if by_factor else None).fit(family)
    zeros = rows.matrix[:, [0, 3] if by_factor else [0]]
    model = peer(rows.count, rows.matrix, exog_infl=zeros, exposure=rows.exposure)
    ours = np.array([*fit.inflation, *fit.coefficients, *([fit.alpha] if fit.alpha else [])])
    with warnings.catch_warnings(action="ignore"):
        found = model.fit(
            start_params=ours + 0.2, maxiter=200, gtol=1e-8, disp=False, skip_hessian=True
        )
    assert fit.family == family
    assert ours == pytest.approx(found.params, abs=1e-4)
    assert fit.log_likelihood == pytest.approx(model.loglike(ours), rel=1e-12)
    expected = np.sqrt(np.diag(np.linalg.inv(-approx_hess(ours, model.loglike))))
    width = zeros.shape[1]
    assert errors(fit)[:4] == pytest.approx(expected[width : width + 4], rel=1e-4)
    assert errors(fit)[4 : 4 + width] == pytest.approx(expected[:width], rel=1e-4)


def test_a_law_that_adds_nothing_gives_way_to_the_simpler_one(rows):
    narrow = rows.fits(rows.random.binomial(12, rows.mean / 12).astype(float))
    assert {narrow.fit(each).family for each in ("negative_binomial", "zip", "zinb")} == {"poisson"}
    inflated = rows.random.binomial(12, rows.mean / 12) * (rows.random.random(ROWS) > 0.4)
    assert rows.fits(inflated.astype(float)).zinb.family == "zip"
    skewed = rows.random.poisson(rows.mean * rows.random.lognormal(0, 1, ROWS))
    assert rows.fits(skewed.astype(float)).zinb.family == "negative_binomial"


def test_vuong_and_residuals_tell_the_right_law(rows):
    fits = rows.fits(inflation=rows.inflation)
    inflated, plain = fits.zip, fits.poisson
    mean, plain_mean = (
        np.exp(rows.matrix @ each.coefficients) * rows.exposure for each in (inflated, plain)
    )
    share = inflated.structural[rows.cell]
    mixed = share * (rows.count == 0) + (1 - share) * stats.poisson.pmf(rows.count, mean)
    ratios = np.log(mixed) - stats.poisson.logpmf(rows.count, plain_mean)
    assert vuong(inflated, plain) == pytest.approx(ROWS**0.5 * ratios.mean() / ratios.std())

    counts, uniform = (
        Counts(rows.cell, rows.count, rows.exposure, np.ones(ROWS)),
        rows.random.random(ROWS),
    )
    right, wrong = (
        stats.kstest(quantile_residuals(fit, counts, uniform), "norm") for fit in (fits.zinb, plain)
    )
    assert wrong.pvalue < 1e-6 < 0.05 < right.pvalue


@pytest.mark.parametrize("family", ["gamma", "inverse_gaussian", "lognormal"])
def test_severity(rows, family):
    count = 1 + rows.count
    average = rows.random.gamma(2 * count, 300 * rows.mean / rows.exposure / count)
    fit = fit_costs(family, Costs(rows.cell, average, count), rows.design)
    if family == "lognormal":
        peer = sm.WLS(np.log(average), rows.matrix, count).fit()
    else:
        law = sm.families.Gamma(LOG) if family == "gamma" else sm.families.InverseGaussian(LOG)
        peer = sm.GLM(average, rows.matrix, law, var_weights=count).fit(tol=1e-13)
    assert fit.coefficients == pytest.approx(peer.params, abs=1e-7)
    assert errors(fit) == pytest.approx(peer.bse, rel=1e-6)
    assert fit.dispersion == pytest.approx(peer.scale)
    assert fit.deviance == pytest.approx(peer.ssr if family == "lognormal" else peer.deviance)

    def law_at(log_dispersion):
        shape = count / np.exp(log_dispersion)
        if family == "gamma":
            return stats.gamma(shape, scale=fit.fitted / shape)
        if family == "lognormal":
            return stats.lognorm(shape**-0.5, scale=fit.fitted)
        return stats.invgauss(fit.fitted / shape, scale=shape)

    best = optimize.minimize_scalar(lambda each: -law_at(each).logpdf(average).sum(), (-8, 0))
    assert fit.log_likelihood == pytest.approx(-best.fun)
    expected = stats.norm.ppf(law_at(best.x).cdf(average))[:50]
    assert fit.quantile_residuals(np.arange(50)) == pytest.approx(expected, abs=1e-4)


def test_multinomial(rows):
    outcome = np.minimum(rows.count, 2).astype(int)
    counts = np.array([np.bincount(rows.cell, outcome == each) for each in range(3)])
    found, peer = (
        fit_multinomial(rows.design, counts),
        sm.MNLogit(outcome, rows.matrix).fit(disp=False),
    )
    assert found.point == pytest.approx(peer.params.T.ravel(), abs=1e-7)
    assert np.diag(covariance_of(found.information)) == pytest.approx(
        peer.bse.T.ravel() ** 2, rel=1e-5
    )
    assert found.value == pytest.approx(peer.llf)


def test_a_likelihood_without_a_peak_gives_no_estimate():
    with pytest.raises(NotConvergedError):
        fit_sums(Design(2, [np.arange(2)], [2]), np.ones(2), np.array([5.0, 0]), 1)
    with pytest.raises(NotConvergedError):
        maximise(lambda x: (float(x[0]), lambda: (np.ones(1), np.zeros((1, 1)))), np.zeros(1))
