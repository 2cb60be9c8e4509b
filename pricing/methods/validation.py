"""Score predictions against claims that the model has not seen."""

import numpy as np
import pandas as pd

from actuarial_site.maths.arrays import Floats

from .concentration import gini, lorenz
from .totals import sums_by

GROUPS = 10


def poisson_deviance(count: Floats, expected: Floats) -> float:
    logs = np.log(np.where(count > 0, count / expected, 1))
    return float(2 * (count @ logs - (count - expected).sum()))


def gamma_deviance(average: Floats, expected: Floats, count: Floats) -> float:
    ratio = average / expected
    return float(2 * count @ (ratio - 1 - np.log(ratio)))


def ranking_gini(rate: Floats, exposure: Floats, actual: Floats) -> float | None:
    """Of actual claims against exposure, from the lowest predicted rate to the highest."""
    if exposure.sum() <= 0 or actual.sum() <= 0:
        return None
    return gini(*lorenz(rate, exposure, actual))


def lift(rate: Floats, exposure: Floats, actual: Floats) -> pd.DataFrame:
    """Tenths of the exposure by increasing rate. Equal rates stay together."""
    distinct, rank = np.unique(rate, return_inverse=True)
    weight = sums_by(rank, exposure)
    middle = (weight.cumsum() - weight / 2) / weight.sum()
    sums = pd.DataFrame(
        {
            "tenth": np.minimum(middle * GROUPS, GROUPS - 1).astype(int) + 1,
            "exposure": weight,
            "expected": weight * distinct,
            "actual": sums_by(rank, actual),
        }
    )
    sums = sums.groupby("tenth", as_index=False).sum()
    sums = sums[sums["exposure"] > 0]
    return sums.assign(**{name: sums[name] / sums["exposure"] for name in ("expected", "actual")})
