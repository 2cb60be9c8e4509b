import numpy as np
import pandas as pd
import pytest
from product_runs import Run, refusal
from scipy import stats

from pricing.methods.extremes import fit_pareto, gamma_shape, p_values


def study(amounts, **params):
    return Run("large_losses", {"losses": pd.DataFrame({"amount": amounts}, dtype=float)}, **params)


@pytest.mark.parametrize(("shape", "size"), [(-0.3, 400), (0.01, 400), (1.4, 400), (0.5, 12_000)])
def test_the_fit_and_its_statistics_agree_with_scipy(shape, size):
    excess = np.sort(stats.genpareto.rvs(shape, scale=7, size=size, random_state=1))
    law, (peer_shape, _, scale) = fit_pareto(excess), stats.genpareto.fit(excess, floc=0)
    assert (law.shape, law.scale) == pytest.approx((peer_shape, scale), abs=1e-3)
    known = {"c": law.shape, "loc": 0, "scale": law.scale}
    peer = [
        stats.goodness_of_fit(
            stats.genpareto, excess, known_params=known, statistic=each, n_mc_samples=1
        )
        for each in ("ad", "cvm")
    ]
    assert law.statistics(excess) == pytest.approx([each.statistic for each in peer])
    assert gamma_shape(excess) == pytest.approx(stats.gamma.fit(excess, floc=0)[0])


def test_the_bootstrap_rejects_another_law():
    random = np.random.default_rng(1)
    right, wrong = np.sort(random.pareto(2, 300)), np.sort(random.lognormal(0, 0.9, 300))
    assert min(p_values(fit_pareto(right), right, 49, random)) > 0.05
    assert max(p_values(fit_pareto(wrong), wrong, 49, random)) < 0.05


def test_the_example_finds_the_tail_that_it_was_given():
    run = Run.example("large_losses")
    figures, amounts = run.figures, run.inputs["losses"]["amount"]
    assert 50_000 < figures["threshold"] < 80_000
    assert abs(figures["pareto.shape"] - 0.45) < 2 * figures["pareto.shape_error"]
    for row in run.table("mean_excess").join(run.table("hill")["hill"]).itertuples():
        above = amounts[amounts > row.threshold]
        expected = above.mean() - row.threshold, np.log(above / row.threshold).mean()
        assert (row.mean_excess, row.hill) == pytest.approx(expected)
    fitted = run.table("quantiles", "level").loc[0.99]
    assert fitted["pareto"] == pytest.approx(fitted["observed"], rel=0.1)
    assert run.table("years")["excess"].sum() == pytest.approx(
        figures["excess_share"] * amounts.sum()
    )
    assert run.analysis.handovers(run.result)[0].params == {"cap": {"amount": figures["threshold"]}}


def test_what_cannot_be_fitted_is_said():
    few = study([-5, 0, 1, 2, 30, 40], threshold=10)
    assert (few.figures["pareto.shape"], few.figures["hill"]) == (
        None,
        pytest.approx(np.log(12) / 2),
    )
    assert {"no_fit", "not_positive"} <= set(few.warnings)
    few.draw()
    limited = np.minimum(np.random.default_rng(1).pareto(1.5, 500), 3)
    assert "piled_at_limit" in study(limited, threshold=1, candidates=[1]).warnings
    assert "the largest is 40.00" in refusal(study, [1, 40], threshold=40)
    assert "No threshold can be suggested" in refusal(study, [5] * 50)
    assert "no category" in refusal(study, [5], category="Fire")
