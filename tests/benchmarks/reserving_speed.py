"""Time reserving beside chainladder-python: `python -m tests.benchmarks.reserving_speed`.

Times are the best of a few runs, in CPU seconds with the wall time beside, imports left out.
Memory is the peak that tracemalloc sees in a run of its own. Name parts to run only those.
"""

import sys
import time
import tracemalloc
import warnings
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import chainladder as peer
import numpy as np
import pandas as pd

from actuarial_site.core.analysis import no_progress
from reserving.analyses.reserves import ANALYSIS
from reserving.methods.bootstrap import Simulation
from reserving.methods.bootstrap import bootstrap as simulate
from reserving.methods.chain_ladder import chain_ladder
from reserving.methods.estimate import NotApplicable
from reserving.methods.mack import mack, sigmas
from reserving.synthetic import synthetic_transactions
from reserving.triangles.ledger import Ledger
from reserving.triangles.portfolio import read_portfolio

SAMPLES = Path(peer.__file__).parent / "utils" / "data"


def measure(work, repeats=3):
    times = []
    for _ in range(repeats):
        cpu, wall = time.process_time(), time.perf_counter()
        work()
        times.append((time.process_time() - cpu, time.perf_counter() - wall))
    tracemalloc.start()
    work()
    megabytes = tracemalloc.get_traced_memory()[1] / 1e6
    tracemalloc.stop()
    return *min(times), megabytes


def show(title, measured):
    print("{}: {:.3f} CPU s ({:.3f} wall), {:.1f} MB".format(title, *measured))


def compare(title, ours, theirs):
    own, other = measure(ours, 5), measure(theirs, 5)
    show(f"{title}, Mizan", own)
    show(f"{title}, chainladder-python", other)
    print(f"  {other[0] / own[0]:.1f} times as fast, in {own[2] / other[2]:.1%} of the memory")


def reserves(inputs, **params):
    return ANALYSIS.compute(inputs, ANALYSIS.params(**params), no_progress)


def bootstrap():
    """Each side starts from its triangle, and ends with the total reserve of every simulation."""
    cells = pd.read_csv(SAMPLES / "genins.csv").rename(columns={"values": "value"})
    inputs = {"triangle": cells.astype({"origin": str, "development": str})}
    triangle = peer.load_sample("genins")

    (own,) = read_portfolio(inputs["triangle"]).triangles.values()

    def ours():
        return simulate(replace(own), Simulation(10_000, np.random.default_rng(1))).simulated

    def theirs():
        resampled = peer.BootstrapODPSample(n_sims=10_000, random_state=1).fit_transform(triangle)
        return peer.Chainladder().fit(resampled).ibnr_.sum("origin")

    compare("10,000 simulations", ours, theirs)
    for count in (10_000, 100_000, 1_000_000):
        params = {"methods": ("bootstrap",), "simulations": count}
        show(f"A whole run of {count:,}", measure(lambda p=params: reserves(inputs, **p), 1))


def transactions():
    frame = synthetic_transactions(600_000).head(2_000_000).reset_index(drop=True)
    assert len(frame) == 2_000_000

    def ours():
        ledger = Ledger(frame, 12, 12, None)
        return ledger.portfolio(ledger.paid).triangles["all"]

    def theirs():
        daily = peer.Triangle(frame, "accident_date", "date", "amount", cumulative=False)
        return daily.grain("OYDY").incr_to_cum()

    assert abs(ours().latest.sum() / theirs().latest_diagonal.sum() - 1) < 1e-9
    compare("A triangle from 2 million payments", ours, theirs)
    inputs = {"transactions": frame}
    show("A whole run on them, incurred", measure(lambda: reserves(inputs, basis="incurred"), 1))


def segments():
    rows = pd.read_csv(SAMPLES / "clrd.csv")
    keys = ["GRNAME", "LOB"]
    rows = rows.groupby(
        [*keys, "AccidentYear", "DevelopmentYear"], as_index=False
    ).CumPaidLoss.sum()
    frame = pd.DataFrame(
        {
            "segment": rows["GRNAME"] + ", " + rows["LOB"],
            "origin": rows["AccidentYear"].astype(str),
            "development": rows["DevelopmentYear"].astype(str),
            "value": rows["CumPaidLoss"].astype(float),
        }
    )

    def our_triangles():
        return read_portfolio(frame).triangles.values()

    def our_mack(triangles):
        for triangle in triangles:
            ladder = chain_ladder(triangle)
            with suppress(NotApplicable):
                mack(ladder, sigmas(ladder, "mack"))

    def their_triangles():
        dates = "AccidentYear", "DevelopmentYear"
        return peer.Triangle(rows, *dates, "CumPaidLoss", keys, cumulative=True)

    def their_mack(triangles):
        model = peer.MackChainladder().fit(triangles)
        return model.summary_, model.total_mack_std_err_

    own, other = our_triangles(), their_triangles()
    # A copy of a triangle has none of its cached arrays.
    compare(
        f"Mack on {len(own)} triangles",
        lambda: our_mack(map(replace, own)),
        lambda: their_mack(other),
    )
    compare(
        "The same, from the rows",
        lambda: our_mack(our_triangles()),
        lambda: their_mack(their_triangles()),
    )
    show("A whole run on them", measure(lambda: reserves({"triangle": frame}), 2))


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    for part in (bootstrap, transactions, segments):
        if part.__name__ in sys.argv or len(sys.argv) == 1:
            part()
