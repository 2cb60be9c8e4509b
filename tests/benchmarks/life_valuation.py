"""Time a synthetic valuation: `python -m tests.benchmarks.life_valuation [ROWS]`.

The peer is pandas reading the same policies from clean CSV.
"""

import io
import sys
import time
import tracemalloc

import pandas as pd

from actuarial_site.core.analysis import no_progress
from solvency.analyses.life_valuation import ANALYSIS
from solvency.examples import EXAMPLES, synthetic_exit_rates, synthetic_policies
from tests.solvency.conftest import Life


def main(rows):
    example, typed = EXAMPLES[-1], Life().typed
    policies = synthetic_policies(rows)
    file = io.BytesIO(policies.to_csv(index=False).encode())
    start = time.process_time()
    pd.read_csv(file)
    peer = time.process_time() - start
    inputs = {
        "policies": typed("policies", policies),
        "exit_rates": typed("exit_rates", synthetic_exit_rates()),
        "curve": typed("curve", example.inputs["curve"].content()),
    }
    for cover in ("initial_premium", "savings"):
        products = example.params["products"]
        products = {name: terms | {"death_cover": cover} for name, terms in products.items()}
        params = ANALYSIS.params.model_validate(example.params | {"products": products})

        start = time.process_time()
        ANALYSIS.compute(inputs, params, no_progress)
        seconds = time.process_time() - start

        tracemalloc.start()
        ANALYSIS.compute(inputs, params, no_progress)
        megabytes = tracemalloc.get_traced_memory()[1] / 1e6
        tracemalloc.stop()
        measured = f"{seconds:.2f} CPU s, {seconds / peer:.1f} x the peer, {megabytes:.0f} MB"
        print(f"{rows:,} policies, cover on {cover}: {measured}")


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 1_000_000)
