"""Time whole automatic runs of `pricing.glm`, from typed frames to the result.

python tests/benchmarks/pricing_tariff.py health          290,000 insured-years, 27 categories
python tests/benchmarks/pricing_tariff.py rows 1000000    one category, eight factors
python tests/benchmarks/pricing_tariff.py motor FILE      freMTPL2, against glum on a holdout
"""

import resource
import sys
import time
from pathlib import Path

import numpy as np
import pandas as pd
from pricing_engine import portfolio

from actuarial_site.core.analysis import no_progress
from actuarial_site.core.validation import validate
from pricing.analyses.glm import ANALYSIS
from pricing.analyses.glm.model.portfolio import read_portfolio
from pricing.methods.validation import gamma_deviance, poisson_deviance, ranking_gini
from pricing.rating.book import read_book
from pricing.synthetic_health import health_portfolio

MOTOR_BANDS = {
    "VehPower": [4, 5, 6, 7, 8],
    "VehAge": [0, 10],
    "DrivAge": [20, 25, 30, 40, 50, 70],
    "BonusMalus": [50, 55, 60, 70, 80, 90, 100, 120],
    "Density": [40, 100, 500, 2000, 10000],
}
MOTOR_LEVELS = ["VehBrand", "VehGas", "Region"]


def run(inputs, **given):
    params = validate(ANALYSIS.params, given)
    cpu, wall = time.process_time(), time.perf_counter()
    result = ANALYSIS.compute(inputs, params, no_progress)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    cpu, wall = time.process_time() - cpu, time.perf_counter() - wall
    print(f"{cpu:.1f} CPU s, {wall:.1f} s, {peak:.0f} MB at the peak, data included")
    print(f"{len(result.tables['coefficients'].frame)} rows of coefficients")
    return result, params


def health():
    insured, claims = health_portfolio(124_000)
    third = np.random.default_rng(1).integers(3, size=len(claims))
    whole = claims["category"].isin(["Maternity"])
    third[claims["category"] == "Hospital"] %= 2
    claims = claims.assign(category=claims["category"] + np.where(whole, 0, third).astype(str))
    factors = ["age", "sex", "relation", "product", "region"]
    result, _ = run({"insured": insured, "claims": claims}, factors=factors)
    years, categories = result.figures["exposure"].value, len(result.tables["models"].frame)
    print(f"{years:,.0f} years of cover, {len(claims):,} claims, {categories} categories")


def rows(size):
    codes, exposure, count, cost = portfolio(int(size))
    names = np.array(list("ABCDEFG"))
    frame = pd.DataFrame({f"f{n}": names[each] for n, each in enumerate(codes)})
    factors = list(frame)
    frame = frame.assign(exposure=exposure, claim_count=count, claim_amount=count * cost)
    run({"experience": frame}, factors=factors)


def motor(file):
    from_file = {"experience": pd.read_csv(Path(file))}
    result, params = run(from_file, factors=["Area", *MOTOR_BANDS, *MOTOR_LEVELS])
    scores = ["frequency_deviance", "severity_deviance", "frequency_gini", "gini"]
    print("mizan", result.tables["holdout"].frame.iloc[0][scores].astype(float).round(4).to_dict())
    held = read_portfolio(read_book(from_file, params.cleaning), params, None).held
    peer = by_hand(from_file["experience"], held, result.tables["models"].frame["cap"].iloc[0])
    print("glum ", {name: round(each, 4) for name, each in zip(scores, peer, strict=True)})
    return result


def by_hand(frame, held, cap):
    """Poisson and gamma on the same training rows, under the same cap."""
    from glum import GeneralizedLinearRegressor

    bands = {name: np.searchsorted(cuts, frame[name]) for name, cuts in MOTOR_BANDS.items()}
    matrix = frame[MOTOR_LEVELS].assign(**bands).astype("category")
    exposure, count, cost = frame[["exposure", "claim_count", "claim_amount"]].to_numpy().T
    average, claimed = np.minimum(cost / np.maximum(count, 1), cap), count > 0

    def predicted(family, kept, target, weight):
        model = GeneralizedLinearRegressor(family=family, link="log", alpha=0, drop_first=True)
        return model.fit(matrix[kept], target[kept], sample_weight=weight[kept]).predict(matrix)

    rate = predicted("poisson", ~held, count / exposure, exposure)
    severity = predicted("gamma", ~held & claimed, average, count)
    return (
        poisson_deviance(count[held], (rate * exposure)[held]),
        gamma_deviance(*(each[held & claimed] for each in (average, severity, count))),
        ranking_gini(rate[held], exposure[held], count[held]),
        ranking_gini((rate * severity)[held], exposure[held], cost[held]),
    )


if __name__ == "__main__":
    {"health": health, "rows": rows, "motor": motor}[sys.argv[1]](*sys.argv[2:])
