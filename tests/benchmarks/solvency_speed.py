"""Time exit tables and the stochastic plan: `python -m tests.benchmarks.solvency_speed`.

Their peers are pandas reading the same history from clean CSV, and a loop of scipy's `brentq`.
"""

import io
import time

import numpy as np
import pandas as pd
import scipy.stats  # noqa: F401  (Its import is not part of the time.)
from scipy.optimize import brentq

from actuarial_site.core.analysis import no_progress
from actuarial_site.core.set_values import with_set_values
from solvency import synthetic
from solvency.analyses import business_plan, exit_tables
from solvency.analyses.business_plan.study import run_study
from solvency.examples import EXAMPLES, PLAN
from solvency.methods import plan
from tests.solvency.conftest import typed

EXITS = 250_000


def timed(label, function, *arguments):
    wall, cpu = time.perf_counter(), time.process_time()
    value = function(*arguments)
    wall, cpu = time.perf_counter() - wall, time.process_time() - cpu
    print(f"{label}: {cpu:.2f} CPU s, {wall:.2f} s")
    return value, cpu


def time_exit_tables():
    policies, exits = synthetic.history(yearly_sales=4000)
    partial = exits[exits["type"] == "partial_surrender"].assign(amount=100.0)
    exits = pd.concat([exits, partial.sample(EXITS - len(exits), replace=True, random_state=0)])
    files = [io.BytesIO(each.to_csv(index=False).encode()) for each in (policies, exits)]
    inputs = {"policies": typed("policies", policies), "exits": typed("exits", exits)}
    analysis, label = exit_tables.ANALYSIS, f"{len(policies):,} policy-years, {len(exits):,} exits"
    _, ours = timed(label, analysis.compute, inputs, analysis.params(first_year=2008), no_progress)
    _, peer = timed("  pandas reading them", lambda: [pd.read_csv(each) for each in files])
    print(f"  {ours / peer:.1f} times the peer's time")


def time_plans():
    analysis = business_plan.ANALYSIS
    example = next(each for each in EXAMPLES if each.name == PLAN)
    params = with_set_values(analysis.params.model_validate(example.params))
    _, ours = timed(
        "10,000 plans and 5,000 stress draws", analysis.compute, {}, params, no_progress
    )
    plans = run_study(params, no_progress).simulation.draws.plans

    def solve(row):
        lines = {name: own[[row]] for name, own in vars(plans.book).items() if name != "terms"}
        book = plan.Book(plans.book.terms, **lines)
        return brentq(
            lambda x: plan.accounts(book, x).return_on_scr[0] - params.target_return, 1, 1e5
        )

    theirs, peer = timed("  their premiums by brentq", lambda: [solve(n) for n in range(10_000)])
    np.testing.assert_allclose(plans.required, theirs, rtol=1e-9)
    print(f"  {peer / ours:.0f} times faster")


if __name__ == "__main__":
    time_exit_tables()
    time_plans()
