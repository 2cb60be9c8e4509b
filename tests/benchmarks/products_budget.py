"""Time the example contract, and score its optimum: `python -m tests.benchmarks.products_budget`.

The peer is scipy's SLSQP, with exact gradients, on the same problem.
"""

import io
import time
from statistics import median

import numpy as np
import pandas as pd
from scipy.optimize import Bounds, LinearConstraint, minimize

from actuarial_site.core.analysis import no_progress
from actuarial_site.core.validation import validate
from pricing.analyses.budget_contract import ANALYSIS
from pricing.analyses.budget_contract.benefits import read_benefits
from pricing.analyses.budget_contract.design import design
from pricing.analyses.budget_contract.survey import read_weights
from pricing.methods.allocation import allocate
from pricing.product_examples.health_contract import EXAMPLES


def timed(work):
    """The outcome, and the median CPU and wall seconds of five runs after a first one."""
    outcome, times = work(), []
    for _run in range(5):
        cpu, wall = time.process_time(), time.perf_counter()
        work()
        times.append((time.process_time() - cpu, time.perf_counter() - wall))
    return outcome, *map(median, zip(*times, strict=True))


def general_solver(choice, budget):
    constraints = [LinearConstraint(np.ones(len(choice.cap)), budget, budget)]
    for better, worse in choice.order:
        row = np.zeros(len(choice.cap))
        row[[better, worse]] = [1, -1] / choice.annual_cost[[better, worse]]
        constraints.append(LinearConstraint(row, choice.offset[worse] - choice.offset[better]))
    return minimize(
        lambda x: -choice.weight @ np.log(x),
        (choice.floor + choice.cap) / 2,
        jac=lambda x: -choice.weight / x,
        method="SLSQP",
        bounds=Bounds(np.maximum(choice.floor, 1e-9), choice.cap),
        constraints=constraints,
        options={"ftol": 1e-14, "maxiter": 1000},
    ).x


def main():
    [example] = EXAMPLES
    inputs = {slot: pd.read_csv(io.BytesIO(f.content())) for slot, f in example.inputs.items()}
    params = validate(ANALYSIS.params, example.params)
    _result, cpu, wall = timed(lambda: ANALYSIS.compute(inputs, params, no_progress))
    print(f"The whole analysis: {cpu:.2f} CPU s, {wall:.2f} s")

    benefits = read_benefits(inputs, None, params)
    weights = read_weights(inputs, benefits.rows, params).rows["weight"]
    choice, budget = design(benefits, weights, params).choice, params.budget_of(params.premium)
    ours, own_cpu, _wall = timed(lambda: allocate(choice, budget).premiums)
    theirs, peer_cpu, _wall = timed(lambda: general_solver(choice, budget))
    lead = choice.weight @ np.log(ours / theirs)
    print(f"One optimum: {1000 * own_cpu:.1f} CPU ms; SLSQP takes {peer_cpu / own_cpu:.0f} x that")
    print(f"Objective less SLSQP's: {lead:+.1e}; largest gap {np.abs(ours - theirs).max():.1e}")


if __name__ == "__main__":
    main()
