"""From Treasury rates to zero-coupon rates, and Smith-Wilson's extrapolation."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from actuarial_site.maths.arrays import Floats
from actuarial_site.maths.curve import Curve

DAYS_IN_YEAR, MONEY_MARKET_DAYS = 365, 360
LOWEST_ALPHA, HIGHEST_ALPHA = 0.05, 1.0
CONVERGENCE_GAP = 0.0001
"""EIOPA's tolerance on the forward intensity at the convergence point: one basis point."""


def actuarial_rates(rates: Floats, days: Floats) -> Floats:
    """A rate up to 365 days is simple, on a year of 360: (1 + r·n/360)^(365/n) − 1."""
    short = np.minimum(days, DAYS_IN_YEAR)
    compounded = (1 + rates * short / MONEY_MARKET_DAYS) ** (DAYS_IN_YEAR / short) - 1
    return np.where(days <= DAYS_IN_YEAR, compounded, rates)


def bootstrap(par_rates: Floats) -> Floats:
    """Discount factors at 1, 2... years: v_n = (1 − c_n·Σ_{k<n} v_k) / (1 + c_n)."""
    factors = np.zeros(len(par_rates))
    for year, coupon in enumerate(par_rates):
        factors[year] = (1 - coupon * factors[:year].sum()) / (1 + coupon)
    return factors


def zero_rates(discount_factors: Floats, times: Floats) -> Floats:
    return discount_factors ** (-1 / times) - 1


def forward_rates(discount_factors: Floats, times: Floats) -> Floats:
    """The yearly rate from the time before, or from 0, to each time. NaN where it overflows."""
    before = np.concatenate([[1], discount_factors[:-1]])
    intensities = np.log(before / discount_factors) / np.diff(times, prepend=0)
    return np.expm1(np.where(intensities < np.log(np.finfo(float).max), intensities, np.nan))


@dataclass(frozen=True, eq=False)
class SmithWilson:
    """v(t) = e^(−ωt)·(1 + Σ_k H(t, u_k)·b_k), through every point of the liquid curve."""

    liquid: Curve
    ultimate_forward_rate: float
    alpha: float

    def discount_factors(self, times: Floats) -> Floats:
        return np.exp(-self._omega * times) * (1 + self._heart(times) @ self._coefficients)

    def gap(self, time: float) -> float:
        """The distance from the forward intensity to ω, at a time past the liquid curve."""
        fading = self.alpha * self._fading(np.array([time]))[0] @ self._coefficients
        level = 1 + self._heart(np.array([time]))[0] @ self._coefficients
        return float(abs(fading / level)) if level > 0 else np.inf

    @property
    def _omega(self) -> float:
        return float(np.log1p(self.ultimate_forward_rate))

    def _fading(self, times: Floats) -> Floats:
        """e^(−α·max(t, u))·sinh(α·min(t, u))."""
        t, u = times[:, None], self.liquid.maturities
        return (np.exp(-self.alpha * abs(t - u)) - np.exp(-self.alpha * (t + u))) / 2

    def _heart(self, times: Floats) -> Floats:
        return self.alpha * np.minimum.outer(times, self.liquid.maturities) - self._fading(times)

    @cached_property
    def _coefficients(self) -> Floats:
        times = self.liquid.maturities
        excess = self.liquid.discount_factors(times) * np.exp(self._omega * times) - 1
        return np.linalg.lstsq(self._heart(times), excess, rcond=1e-15)[0].astype(float)


def converging_alpha(liquid: Curve, ultimate_forward_rate: float, point: float) -> float | None:
    """EIOPA's rule: the lowest alpha from 0.05 that converges by `point`. None if none does."""

    def converges(alpha: float) -> bool:
        return SmithWilson(liquid, ultimate_forward_rate, alpha).gap(point) <= CONVERGENCE_GAP

    low = LOWEST_ALPHA
    for high in np.linspace(LOWEST_ALPHA, HIGHEST_ALPHA, 39):
        if converges(high):
            while high - low > 1e-7:
                middle = (low + high) / 2
                low, high = (low, middle) if converges(middle) else (middle, high)
            return float(high)
        low = high
    return None
