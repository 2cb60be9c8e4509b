"""What one claim abroad costs the insurer, from a zone's price list."""

from typing import Literal, TypeAlias

import numpy as np

from actuarial_site.maths.arrays import Flags, Floats

DeductibleMethod: TypeAlias = Literal["by_benefit", "on_mean"]


def cost_per_claim(
    cost: Floats, weight: Floats, covered: Flags, deductibles: Floats, method: DeductibleMethod
) -> Floats:
    """K for each deductible d.

    by_benefit: Σ weight·max(0, cost − d) / Σ weight
    on_mean:    max(0, Σ weight·cost / Σ weight − d), which is never more

    A benefit that is not covered keeps its share of the claims, and is paid nothing.
    """
    share = weight[covered] / weight.sum()
    if method == "by_benefit":
        return np.maximum(0, cost[covered] - deductibles[:, None]) @ share
    return np.maximum(0, cost[covered] @ share - deductibles * share.sum())
