"""Time the GLM engine against glum and statsmodels, standard errors included.

    python tests/benchmarks/pricing_engine.py [--rows N] [--peers glum statsmodels]

Eight factors of seven levels give 49 coefficients. They are independent and exposure is
continuous, so few rows share a cell: the worst case for an engine that collapses rows.
"""

import argparse
import resource
import sys
import time
from pathlib import Path

import numpy as np
import pandas as pd

sys.path.insert(0, str(Path(__file__).resolve().parents[2]))

from pricing.methods.glm.count_likelihood import Counts
from pricing.methods.glm.design import Design, distinct_rows
from pricing.methods.glm.frequency import CountFits
from pricing.methods.glm.severity import Costs, fit_costs

FACTORS, LEVELS = 8, 7


def portfolio(rows):
    random = np.random.default_rng(1)
    codes = [random.integers(LEVELS, size=rows, dtype=np.int8) for _ in range(FACTORS)]
    risk = np.exp(sum(random.normal(0, 0.15, LEVELS)[each] for each in codes))
    exposure = random.uniform(0.05, 1, rows)
    frailty = random.gamma(2, 0.5, rows) * (random.random(rows) > 0.3)
    count = random.poisson(0.8 * risk * exposure * frailty).astype(float)
    return codes, exposure, count, random.gamma(2, 500 * risk)


def ours(family, codes, exposure, count, cost):
    cell, example = distinct_rows(codes, len(count))
    design = Design(len(example), [each[example] for each in codes], [LEVELS] * FACTORS)
    if family == "gamma":
        fit = fit_costs(family, Costs(cell, cost, np.ones(len(cost))), design)
    else:
        fit = CountFits(Counts(cell, count, exposure, np.ones(len(count))), design).fit(family)
    assert fit.family == family
    return fit.coefficients, np.sqrt(np.diag(fit.covariance))


def frame_of(codes):
    return pd.DataFrame({f"f{n}": pd.Categorical(each) for n, each in enumerate(codes)})


def glum(family, codes, exposure, count, cost):
    from glum import GeneralizedLinearRegressor

    model = GeneralizedLinearRegressor(family=family, link="log", alpha=0, drop_first=True)
    target = {"y": cost} if family == "gamma" else {"y": count, "offset": np.log(exposure)}
    frame = frame_of(codes)
    model.fit(frame, **target)
    errors = model.std_errors(frame, **target, robust=False, expected_information=True)
    return np.append(model.intercept_, model.coef_), errors


def statsmodels(family, codes, exposure, count, cost):
    import statsmodels.api as sm

    matrix = sm.add_constant(pd.get_dummies(frame_of(codes), drop_first=True, dtype=float).values)
    if family == "gamma":
        fit = sm.GLM(cost, matrix, sm.families.Gamma(sm.families.links.Log())).fit()
    else:
        fit = sm.GLM(count, matrix, sm.families.Poisson(), exposure=exposure).fit()
    return fit.params, fit.bse


def timed(engine, family, data, repeats):
    """The least CPU and wall time of the repeats, after a small fit that pays for the imports."""
    engine(family, *portfolio(20_000))
    times = []
    for _ in range(repeats):
        cpu, wall = time.process_time(), time.perf_counter()
        coefficients, _errors = engine(family, *data)
        times.append((time.process_time() - cpu, time.perf_counter() - wall))
    return *min(times), coefficients


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rows", type=int, default=1_000_000)
    parser.add_argument("--peers", nargs="*", default=["glum", "statsmodels"])
    options = parser.parse_args()
    data, own = portfolio(options.rows), {}
    for family in ("poisson", "gamma", "negative_binomial", "zinb"):
        cpu, wall, _ = own[family] = timed(ours, family, data, 3 if len(own) < 2 else 1)
        ratio = cpu / own["poisson"][0]
        print(f"mizan {family}: {cpu:.2f} CPU s, {wall:.2f} s, {ratio:.1f} x our Poisson")
    print(f"peak memory: {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024:.0f} MB")
    for name in options.peers:
        engine, repeats = {"glum": (glum, 3), "statsmodels": (statsmodels, 1)}[name]
        for family in ("poisson", "gamma"):
            cpu, wall, coefficients = timed(engine, family, data, repeats)
            gap = np.abs(coefficients - own[family][2]).max()
            print(
                f"{name} {family}: {cpu:.2f} CPU s, {wall:.2f} s, {cpu / own[family][0]:.1f} x "
                f"ours; coefficients within {gap:.0e}"
            )


if __name__ == "__main__":
    main()
