"""Time a synthetic valuation: `python -m tests.benchmarks.life_valuation [ROWS [PEER_ROWS]]`.

The peer is the same central projection in cashflower, which must give the same G + E.
"""

import io
import sys
import tracemalloc
from contextlib import chdir, redirect_stdout
from tempfile import TemporaryDirectory
from types import ModuleType

import numpy as np
import pandas as pd
from cashflower import ModelPointSet, run

from actuarial_site.core.analysis import no_progress
from actuarial_site.core.set_values import with_set_values
from actuarial_site.maths.curve import Curve
from solvency import synthetic
from solvency.analyses.life_valuation import ANALYSIS
from solvency.analyses.life_valuation.policies import policies_in_force
from solvency.analyses.life_valuation.products import assemble_products
from solvency.examples import CURVE_2017
from solvency.methods.exit_rates import BASES, CAUSES
from solvency.methods.projection import Projection
from tests.benchmarks.solvency_speed import timed
from tests.solvency.conftest import typed

HORIZON = 60
TERMS = {"unit_expense": 180, "guaranteed_rate": 0.02, "surrender_penalty": 0.02}
COVER = {"death_cover_share": 0.5, "death_cover_cap": 200_000}
CURVE = typed("curve", CURVE_2017.content())
DISCOUNT = Curve.from_frame(CURVE).discount_factors(np.arange(1, HORIZON + 1))


def portfolio(rows):
    """With no maturity, so that every policy is projected for 60 years."""
    random = np.random.default_rng(0)
    seniority, premium = random.integers(0, 20, rows), random.lognormal(11, 0.9, rows)
    policies = {
        "policy_id": [f"N{number:08}" for number in range(rows)],
        "product": "P",
        "year": 2017,
        "age": random.integers(25, 66, rows) + seniority,
        "seniority": seniority,
        "reserve": premium * 1.04**seniority,
        "initial_premium": premium,
    }
    age, seniority = (grid.ravel() for grid in np.mgrid[18:100, 0:31])
    chances = synthetic.true_chances(synthetic.SAVINGS, age, seniority.clip(0, 19))
    cells = {"product": "P", "age": age, "seniority": seniority}
    rates = pd.concat(
        pd.DataFrame(cells | {"cause": cause, "basis": basis, "rate": own})
        for cause, own in zip(CAUSES, chances, strict=False)
        for basis in BASES
    )
    tables = {"policies": policies, "exit_rates": rates}
    return {kind: typed(kind, rows) for kind, rows in tables.items()} | {"curve": CURVE}


def parameters(cover):
    products = {"P": TERMS | COVER | {"death_cover": cover}}
    return with_set_values(ANALYSIS.params(regime="solvency_2", products=products))


def product_of(inputs, params):
    rows = policies_in_force(inputs["policies"], None).rows
    return assemble_products(rows, inputs["exit_rates"], params)[0][0]


def central(inputs, params):
    """G + E from the typed tables, with their checks."""
    product = product_of(inputs, params)
    run_off = Projection(product.policies, product.contract, product.table, HORIZON).run()
    return (run_off.outflow + run_off.expenses) @ DISCOUNT


def in_cashflower(inputs, params):
    """With array variables, its fastest form."""
    product, given = product_of(inputs, params), ModuleType("input")
    columns = {name: values.astype(float) for name, values in vars(product.policies).items()}
    given.policy = ModelPointSet(pd.DataFrame(columns))
    given.table, given.contract, given.discount = product.table, product.contract, DISCOUNT
    sys.modules["input"] = given
    from tests.benchmarks import solvency_cashflower_model

    sys.modules["model"] = solvency_cashflower_model
    settings = {"T_MAX_CALCULATION": HORIZON - 1, "T_MAX_OUTPUT": HORIZON - 1, "SAVE_OUTPUT": False}
    with TemporaryDirectory() as folder, chdir(folder), redirect_stdout(io.StringIO()):
        output = run(settings, folder)[0]
    return output["present_value"].sum()


def main(rows=1_000_000, peer_rows=100_000):
    inputs, params = portfolio(peer_rows), parameters("initial_premium")
    ours, own_seconds = timed(f"{peer_rows:,} policies, central", central, inputs, params)
    theirs, peer_seconds = timed("  in cashflower", in_cashflower, inputs, params)
    assert abs(ours / theirs - 1) < 1e-9
    print(f"  {peer_seconds / own_seconds:.0f} times faster")

    inputs = portfolio(rows)
    for cover in ("initial_premium", "savings"):
        params = parameters(cover)
        _, alone = timed(f"{rows:,} policies, cover on {cover}, central", central, inputs, params)
        _, whole = timed(
            "  every shock of both regimes", ANALYSIS.compute, inputs, params, no_progress
        )
        tracemalloc.start()
        ANALYSIS.compute(inputs, params, no_progress)
        megabytes = tracemalloc.get_traced_memory()[1] / 1e6
        tracemalloc.stop()
        print(f"  {whole / alone:.1f} times the central time, {megabytes:.0f} MB above the inputs")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
