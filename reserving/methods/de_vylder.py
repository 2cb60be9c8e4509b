"""De Vylder's least squares on the increments."""

import numpy as np

from actuarial_site.core.messages import _, phrase
from actuarial_site.maths.arrays import Flags

from .estimate import Estimate, NotApplicable
from .triangle import Triangle, ratio

MAX_ITERATIONS = 3_000
TOLERANCE = 1e-11


def de_vylder(triangle: Triangle) -> Estimate:
    """Increments ≈ x(i)·p(j), by alternating least squares. Only the products matter."""
    known = known_increments(triangle).astype(float)
    increments = np.nan_to_num(triangle.increments)
    sizes, fitted = np.ones(len(increments)), np.zeros(increments.shape)
    for _iteration in range(MAX_ITERATIONS):
        shares = ratio(sizes @ increments, sizes**2 @ known, 0)
        sizes = ratio(increments @ shares, known @ shares**2, 0)
        previous, fitted = fitted, sizes[:, None] * shares
        moves = np.abs(fitted - previous)
        if moves.max() <= TOLERANCE * np.abs(fitted).max():
            expected = np.where(triangle.future, fitted, 0)
            return Estimate(expected.sum(axis=1), increments=expected)
    template = _(
        "The fit does not settle, above all at origin {origin}, development {development}."
    )
    raise NotApplicable(phrase(template, **triangle.first_cell(moves == moves.max())))


def known_increments(triangle: Triangle) -> Flags:
    """A model by origin and development needs an increment in each that it must predict."""
    known = ~np.isnan(triangle.increments)
    blind = triangle.future & ~np.outer(known.any(axis=1), known.any(axis=0))
    if blind.any():
        template = _(
            "Origin {origin}, development {development} cannot be predicted, as its origin or its "
            "development has no known increment."
        )
        raise NotApplicable(phrase(template, **triangle.first_cell(blind)))
    return known
