"""Premium and reserve risk of health and non-life business."""

from statistics import NormalDist
from typing import TypeVar

import numpy as np

from actuarial_site.maths.arrays import Floats

Amounts = TypeVar("Amounts", float, Floats)
NORMAL_QUANTILE = NormalDist().inv_cdf(0.995)


def deviation(on_premiums: Amounts, on_reserves: Amounts) -> Amounts:
    """s = √(a² + ab + b²), where a and b are sigma × volume: the two are correlated by a half."""
    return (on_premiums**2 + on_premiums * on_reserves + on_reserves**2) ** 0.5


def lognormal_charge(deviations: Floats, volumes: Floats) -> Floats:
    """QIS5: V·(exp(z·√ln(1 + σ²)) / √(1 + σ²) − 1), with σ = s/V and z the 99.5% quantile."""
    sigma = np.divide(deviations, volumes, out=np.zeros_like(deviations), where=volumes > 0)
    variance = np.log1p(sigma**2)
    return volumes * np.expm1(NORMAL_QUANTILE * np.sqrt(variance) - variance / 2)
