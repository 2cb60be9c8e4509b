"""The multinomial logit: which of a few fixed amounts a claim will be."""

import numpy as np

from actuarial_site.maths.arrays import Floats

from .design import Design
from .newton import Maximum, Slopes, maximise


def fit_multinomial(design: Design, counts: Floats) -> Maximum:
    """`counts` is outcomes × cells, and P(k) / P(0) = exp(Xβₖ). The point is β₁, β₂... in a row."""
    others, claims = range(len(counts) - 1), counts.sum(axis=0)

    def objective(point: Floats) -> tuple[float, Slopes]:
        linear = np.array([design.times(each) for each in point.reshape(len(others), -1)])
        scale = np.logaddexp.reduce(linear, axis=0, initial=0)
        share = np.exp(linear - scale)

        def slopes() -> tuple[Floats, Floats]:
            gradient = [design.sums(counts[k + 1] - claims * share[k]) for k in others]
            blocks = [
                [design.gram(claims * share[k] * ((k == j) - share[j])) for j in others]
                for k in others
            ]
            return np.concatenate(gradient), np.block(blocks)

        return float((counts[1:] * linear).sum() - claims @ scale), slopes

    start = np.zeros((len(others), design.width))
    start[:, 0] = np.log(counts[1:].sum(axis=1) / counts[0].sum())
    return maximise(objective, start.ravel())
