"""Group many levels, such as regions, into zones by k-means."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from actuarial_site.maths.arrays import Floats, Integers

MAX_TRIED = 10
RESTARTS = 10


@dataclass(frozen=True, eq=False)
class Zoning:
    zones: Integers
    trials: pd.DataFrame
    """`zones`, `unexplained` (the share of inertia left within them), `silhouette`, `retained`."""


def k_means(features: Floats, weights: Floats, zones: int | None, seed: int) -> Zoning:
    """Features are levels × variables, on the scale at which they should count.

    Without a number of zones, that of the best mean silhouette is taken.
    """
    from sklearn.cluster import KMeans
    from sklearn.metrics import silhouette_score

    distinct = len(np.unique(features.round(9), axis=0))
    centred = features - np.average(features, axis=0, weights=weights)
    inertia = weights @ (centred**2).sum(axis=1)
    labels = {1: np.zeros(len(features), dtype=np.int64)}
    rows = [(1, 1.0, np.nan)]
    for count in range(2, min(max(MAX_TRIED, zones or 0), distinct, len(features) - 1) + 1):
        fit = KMeans(count, n_init=RESTARTS, random_state=seed).fit(features, sample_weight=weights)
        labels[count] = fit.labels_.astype(np.int64)
        rows.append((count, fit.inertia_ / inertia, silhouette_score(features, fit.labels_)))
    trials = pd.DataFrame(rows, columns=["zones", "unexplained", "silhouette"])
    best = int(trials["zones"].to_numpy()[trials["silhouette"].fillna(-2).argmax()])
    count = min(zones or best, max(labels))
    return Zoning(labels[count], trials.assign(retained=trials["zones"] == count))
