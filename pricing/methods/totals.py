"""Add values up by group."""

import numpy as np
from numpy.typing import ArrayLike

from actuarial_site.maths.arrays import Floats


def sums_by(group: ArrayLike, values: ArrayLike, groups: int = 0) -> Floats:
    """Groups are numbered from 0. There is a sum for at least `groups` of them."""
    return np.asarray(np.bincount(np.asarray(group), np.asarray(values), groups), dtype=np.float64)
