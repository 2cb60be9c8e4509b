"""Each method against a published figure, a peer or a naive computation."""

import numpy as np
import pytest
from scipy import optimize

from reserving.analyses.reserves.catalogue import GLMS
from reserving.methods.distribution import Distribution


@pytest.fixture
def square(paid):
    cells = paid.astype({"development": int})
    return cells.pivot(index="origin", columns="development", values="value").to_numpy()


def test_the_work_injury_study(run, paid, premiums):
    expected = {
        "london_chain": 742_270.0995,
        "london_pivot": 755_585.6483,
        "de_vylder": 889_562.6715,
        "bornhuetter_ferguson": 1_379_359.847,
        "benktander": 1_184_602.582,
        "cape_cod": 868_730.8685,
    }
    done = run(paid, {"premiums": premiums}, methods=list(expected))
    assert {key: done.figures[f"{key}.reserve"] for key in expected} == pytest.approx(expected)


def test_the_london_methods_recover_lines_through_a_pivot(run, long):
    growth = np.cumprod([1, 2, 1.5, 1.2])
    full = [(start + 50) * growth - 50 for start in (100, 180, 130, 90, 210, 160)]
    rows = [row[: 6 - i] for i, row in enumerate(full)]
    owed = sum(whole[-1] - seen[-1] for whole, seen in zip(full, rows, strict=True))
    done = run(long(rows), methods=["london_chain", "london_pivot"])
    assert done.figures["london_chain.reserve"] == pytest.approx(owed)
    assert done.figures["london_pivot.reserve"] == pytest.approx(owed)


def test_de_vylder_is_the_least_squares_fit(run, long, rows, increments):
    cells = [(i, j, value) for i, row in enumerate(increments) for j, value in enumerate(row)]

    def fitted(x):
        return np.outer(x[:4], [*x[4:], 1 - x[4:].sum()])

    found = optimize.least_squares(
        lambda x: [fitted(x)[i, j] - value for i, j, value in cells], [200] * 4 + [0.3] * 3
    )
    future = np.add.outer(range(4), range(4)) > 3
    done = run(long(rows), methods=["de_vylder"])
    assert done.figures["de_vylder.reserve"] == pytest.approx(fitted(found.x)[future].sum())


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("method", GLMS)
def test_the_glms_agree_with_statsmodels(run, paid, square, method):
    models = pytest.importorskip("statsmodels.genmod.api")
    y, (i, j) = np.diff(square, prepend=0).ravel(), np.divmod(np.arange(100), 10)
    design, known = np.hstack([np.eye(10)[i], np.eye(10)[j][:, 1:]]), ~np.isnan(y)
    families = models.families
    if method == "glm_lognormal":
        fit = models.GLM(np.log(y[known]), design[known]).fit()
        mean = np.exp(design[~known] @ fit.params + fit.scale / 2)
        process = (mean**2).sum() * np.expm1(fit.scale)
    else:
        chosen = (families.Poisson, families.Gamma, families.InverseGaussian)[GLMS.index(method)]
        family = chosen(families.links.Log())
        model = models.GLM(y[known], design[known], family)
        fit = model.fit(scale="X2", tol=1e-12, tol_criterion="params", maxiter=500)
        mean = fit.predict(design[~known])
        process = fit.scale * family.variance(mean).sum()
    gradient = mean @ design[~known]

    done = run(paid, methods=[method])
    error = np.sqrt(process + gradient @ fit.cov_params() @ gradient)
    assert done.figures[f"{method}.reserve"] == pytest.approx(mean.sum())
    assert done.figures[f"{method}.standard_error"] == pytest.approx(error)
    ours = done.table("fits").iloc[0]
    assert (ours.deviance, ours.pearson) == pytest.approx((fit.deviance, fit.pearson_chi2))


def test_flat_development_suits_the_poisson_glm_and_not_the_gamma(run, long):
    rows = [[100, 180, 210, 210], [110, 205, 235], [125, 220], [130]]
    done = run(long(rows), methods=["chain_ladder", "glm_odp", "glm_gamma"])
    assert done.figures["glm_odp.reserve"] == pytest.approx(done.reserve)
    assert done.figures["glm_gamma.reserve"] is None
    assert "origin 2001, development 4" in done.warnings["method_left_out"]


def test_the_bootstraps_approach_their_analytic_errors(run, paid):
    pairs = {"bootstrap": "glm_odp", "mack_bootstrap": "mack"}
    done = run(paid, methods=[*pairs, *pairs.values()], simulations=40_000)
    for simulated, analytic in pairs.items():
        ours, theirs = (done.table("reserves", method=each) for each in (simulated, analytic))
        assert ours["reserve"].tolist() == pytest.approx(theirs["reserve"].tolist(), rel=0.03)
        errors = ours["standard_error"].tolist()
        assert errors == pytest.approx(theirs["standard_error"].tolist(), rel=0.07)
        assert done.figures[f"{simulated}.standard_error"] == pytest.approx(
            done.figures[f"{analytic}.standard_error"], rel=0.05
        )


def test_an_interval_is_for_the_reserve_and_not_for_its_mean(run, paid):
    done = run(paid, methods=["bootstrap"])
    quantiles = done.table("quantiles").set_index("level")["value_at_risk"]
    width = (quantiles[0.975] - quantiles[0.025]) / done.figures["bootstrap.standard_error"]
    assert width == pytest.approx(2 * 1.96, rel=0.05)
    assert done.figures["bootstrap.value_at_risk"] == quantiles[0.995]
    assert done.table("distribution")["share"].sum() == pytest.approx(0.999, abs=2e-4)


def test_value_at_risk_on_a_known_sample():
    found = Distribution.of(np.arange(1000.0, 0, -1), np.array([0.5, 0.995]))
    assert found.value_at_risk.tolist() == [500, 995]
    assert found.tail_value_at_risk.tolist() == [750.5, 998]


def test_the_seed_alone_decides_the_simulations(run, paid):
    first, again, other = (
        run(paid, methods=["bootstrap"], simulations=200, seed=seed).figures for seed in (1, 1, 2)
    )
    assert first == again != other


def test_the_one_year_error_follows_merz_and_wuthrich(run, paid, square):
    done = run(paid, methods=["one_year"])
    table = done.table("factors")
    relative = (table["sigma"] / table["factor"]).to_numpy()[:-1] ** 2
    ultimates = done.table("reserves")["ultimate"].to_numpy()
    volumes = np.array([square[: 9 - j, j].sum() for j in range(9)])
    diagonal = np.array([square[9 - j, j] for j in range(9)])
    later = diagonal / (volumes + diagonal) * relative / volumes
    total = 0
    for i in range(1, 10):
        j = 9 - i
        estimation = relative[j] / volumes[j] + later[j + 1 :].sum()
        own = ultimates[i] ** 2 * (relative[j] / diagonal[j] + estimation)
        assert done.table("reserves")["standard_error"][i] ** 2 == pytest.approx(own)
        total += own + 2 * ultimates[i] * ultimates[i + 1 :].sum() * estimation
    assert done.figures["one_year.standard_error"] ** 2 == pytest.approx(total)


def test_a_run_off_that_ends_within_a_year_has_all_of_its_risk_in_it(run, long, rows):
    quarters = long(rows, [f"2020Q{n}" for n in range(1, 5)])
    done = run(quarters, methods=["mack", "one_year"])
    assert done.figures["one_year.standard_error"] == pytest.approx(done.error)


def test_published_errors(run, read, public_data):
    done = run(read(public_data / "mw2008.csv"), methods=["one_year"])
    assert done.figures["one_year.standard_error"] == pytest.approx(81_080.54679)
    done = run(read(public_data / "genins.csv"), methods=["glm_odp", "glm_gamma"])
    assert done.figures["glm_odp.standard_error"] == pytest.approx(2_945_646.231)
    assert done.figures["glm_gamma.standard_error"] == pytest.approx(2_702_701.282)


def test_mack_1994_on_the_raa_triangle(run, read, public_data):
    done = run(read(public_data / "raa.csv"), methods=["chain_ladder", "glm_gamma"])
    found = done.table("assumptions")[["statistic", "low", "high"]].to_numpy()
    assert found[0] == pytest.approx([14, 12.875 - 1.96 * 3.9785**0.5, 16.784], abs=1e-3)
    assert found[1] == pytest.approx([0.070, -0.127, 0.127], abs=1e-3)
    assert "1982" in done.warnings["method_left_out"]


@pytest.mark.parametrize("size", [12, 45])
def test_a_change_of_pace_on_alternate_diagonals_is_detected(run, long, size):
    random = np.random.default_rng(size)
    pace = 1.1 + 0.05 * (np.add.outer(range(size), range(size)) % 2)
    full = (pace + random.normal(0, 0.001, pace.shape)).cumprod(axis=1)
    done = run(long([row[: size - i] for i, row in enumerate(full)]))
    assert done.table("assumptions")["rejected"].tolist() == [True, True]
    assert done.table("assumptions", test="correlation")["statistic"].item() < -0.5


def test_link_ratio_statistics_and_residuals(run, long, rows):
    done, ratios = run(long(rows)), np.array([1.8, 205 / 110, 1.76])
    first = done.table("factors").iloc[0]
    assert (first["mean"], first.deviation) == pytest.approx((ratios.mean(), ratios.std(ddof=1)))
    residuals = done.table("residuals", development="1")
    assert (residuals["residual"] ** 2).sum() == pytest.approx(2)
    assert residuals["calendar"].tolist() == ["2002", "2003", "2004"]


def test_the_back_test_refits_without_the_last_diagonal(run, long, rows):
    done = run(long(rows), methods=["mack", "de_vylder", "glm_gamma"])
    ladder = done.table("back_test_by_origin", method="chain_ladder")
    assert ladder["actual"].tolist() == [30, 95]
    assert ladder["expected"].tolist() == pytest.approx([205 * 30 / 180, 125 * 175 / 210])
    ranking = done.table("back_test")
    assert len(ranking) == 3
    assert ranking["error"].is_monotonic_increasing
