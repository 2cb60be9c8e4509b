"""Time a study of discounts: `python -m tests.benchmarks.products_deviation [MULTIPLE ...]`.

A multiple of 1 is 460,000 synthetic endorsements and 175,000 claims. The peer is the one step that
pandas has a function for: sorting both files and joining each claim to its endorsement.
"""

import sys
import time
import tracemalloc

import pandas as pd

from actuarial_site.core.analysis import no_progress
from actuarial_site.core.set_values import with_set_values
from actuarial_site.core.validation import validate
from pricing.analyses.deviation import ANALYSIS
from pricing.product_examples.work_injury import EXAMPLES, work_injury_portfolio

ENDORSEMENTS, CLAIMS, POLICIES = 460_000, 175_000, 90_000


def portfolio(multiple):
    """In no order, as an extract may be."""
    endorsements, claims = work_injury_portfolio.__wrapped__(POLICIES * multiple)
    endorsements = endorsements.head(ENDORSEMENTS * multiple).sample(frac=1, random_state=0)
    claims = claims[claims["policy_id"] < endorsements["policy_id"].max()]
    claims = claims.sample(CLAIMS * multiple, random_state=0)
    return {"endorsements": endorsements, "claims": claims}


def peer(endorsements, claims):
    left, right = claims.sort_values("date"), endorsements.sort_values("start_date")
    return pd.merge_asof(left, right, left_on="date", right_on="start_date", by="policy_id")


def main(multiples):
    params = with_set_values(validate(ANALYSIS.params, EXAMPLES[0].params))
    small = dict(zip(("endorsements", "claims"), work_injury_portfolio(), strict=True))
    ANALYSIS.compute(small, params, no_progress)  # Pays for the imports.
    for multiple in multiples:
        inputs = portfolio(multiple)
        start = time.process_time()
        peer(**inputs)
        joined = time.process_time() - start

        cpu, wall = time.process_time(), time.perf_counter()
        ANALYSIS.compute(inputs, params, no_progress)
        cpu, wall = time.process_time() - cpu, time.perf_counter() - wall

        tracemalloc.start()
        ANALYSIS.compute(inputs, params, no_progress)
        megabytes = tracemalloc.get_traced_memory()[1] / 1e6
        tracemalloc.stop()
        sizes = " and ".join(f"{len(frame):,} {name}" for name, frame in inputs.items())
        measured = f"{cpu:.1f} CPU s, {wall:.1f} s, {cpu / joined:.1f} x the peer"
        print(f"{sizes}: {measured}, {megabytes:.0f} MB")


if __name__ == "__main__":
    main([int(each) for each in sys.argv[1:]] or [1, 10])
