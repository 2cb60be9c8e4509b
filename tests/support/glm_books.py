"""A small made-up experience whose true model is known, for the tests of `pricing.glm`."""

import numpy as np
import pandas as pd
from product_runs import Run

PLAIN = {
    "frequency": "poisson",
    "severity": "gamma",
    "selection": "none",
    "cap": None,
    "holdout": 0,
}


def book(rows=4000, seed=1):
    """Frequency doubles up to age 30 and in the north. Cost is half as much again on plan B."""
    random = np.random.default_rng(seed)
    frame = pd.DataFrame(
        {
            "age": random.integers(18, 75, rows),
            "zone": random.choice(["East", "North", "South"], rows, p=[0.25, 0.25, 0.5]),
            "plan": random.choice(["A", "B"], rows, p=[0.6, 0.4]),
            "noise": random.choice(["x", "y"], rows),
            "exposure": random.choice([0.5, 1], rows),
        }
    )
    rate = 0.5 * (1 + (frame["age"] <= 30)) * (1 + (frame["zone"] == "North"))
    count = random.poisson(rate * frame["exposure"]).astype(float)
    amount = random.gamma(2 * count, 50 * (1 + 0.5 * (frame["plan"] == "B")))
    return frame.assign(claim_count=count, claim_amount=amount)


def glm(frame, **params):
    return Run("glm", {"experience": frame}, **params)


def plain(frame, *factors, **params):
    return glm(frame, factors=factors, **PLAIN | params)


def quote(run, *risks):
    return run.analysis.quoting.price(run.result, risks).frame


def quoted(run, frame):
    """The pure premium of each row."""
    names = [each.name for each in run.analysis.quoting.factors(run.result)]
    risks = frame[names].to_dict("records") if names else [{}] * len(frame)
    return quote(run, *risks)["pure_premium"].to_numpy()


def relativities(run, model="frequency"):
    rows = run.table("coefficients").query(f"model == '{model}' and factor != '(intercept)'")
    return dict(zip(rows["level"], rows["relativity"], strict=True))
