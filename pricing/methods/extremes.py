"""The tail of a distribution of losses: Hill's estimator and the generalised Pareto law."""

from dataclasses import dataclass

import numpy as np

from actuarial_site.maths.arrays import Floats

PROFILE = np.concatenate([-1 + np.geomspace(1e-6, 0.99, 40), np.geomspace(1e-2, 1e12, 100)])
"""Values of ξ·max(excess) / σ, which lies above −1."""
BOOTSTRAP_SIZE = 500


def hill(exceedances: Floats, threshold: float) -> float:
    """The mean of ln(x / threshold): ξ, if the tail is Pareto's."""
    return float(np.log(exceedances / threshold).mean())


def gamma_shape(losses: Floats) -> float:
    """By maximum likelihood: ln k − ψ(k) = s, where s = ln(mean) − mean(ln), so 1/2s < k < 1/s."""
    from scipy.optimize import brentq
    from scipy.special import digamma

    gap = max(float(np.log(losses.mean()) - np.log(losses).mean()), 1e-7)
    return float(brentq(lambda shape: np.log(shape) - digamma(shape) - gap, 0.4 / gap, 1 / gap))


@dataclass(frozen=True)
class Pareto:
    """The excess over a threshold: P(Y > y) = (1 + ξy / σ)^(−1/ξ), with shape ξ and scale σ."""

    shape: float
    scale: float

    def log_survival(self, excess: Floats) -> Floats:
        return -np.log1p(self.shape * excess / self.scale) / self.shape

    def excess_at(self, survival: Floats) -> Floats:
        return self.scale * np.expm1(-self.shape * np.log(survival)) / self.shape

    def standard_errors(self, count: int) -> tuple[float, float] | None:
        """Of ξ and σ, from the expected information, which exists for ξ > −1/2."""
        if self.shape <= -0.5:
            return None
        return (1 + self.shape) / count**0.5, self.scale * (2 * (1 + self.shape) / count) ** 0.5

    def statistics(self, excess: Floats) -> tuple[float, float]:
        """Anderson and Darling's A², and Cramér and von Mises' W². Excesses are sorted."""
        count, above = len(excess), self.log_survival(excess)
        below, odd = -np.expm1(above), 2 * np.arange(count) + 1
        anderson = -count - odd @ (np.log(below) + above[::-1]) / count
        return float(anderson), float(((below - odd / (2 * count)) ** 2).sum() + 1 / (12 * count))


def fit_pareto(excess: Floats) -> Pareto | None:
    """Maximum likelihood, along θ = ξ / σ: there, ξ is the mean of ln(1 + θy) (Grimshaw, 1993).

    None if the likelihood has no peak with ξ > −1, as when losses pile up at a limit.
    """
    from scipy.optimize import minimize_scalar

    scaled = excess / excess.max()

    def shape_at(theta: float) -> float:
        return float(np.log1p(theta * scaled).mean())

    def loss(theta: float) -> float:
        return float(np.log(shape_at(theta) / theta) + shape_at(theta))

    # The scan only has to find the peak's neighbourhood, so a thinned sample will do.
    sample = np.sort(scaled)[::-1][:: max(1, len(scaled) // 5_000)]
    shapes = np.log1p(PROFILE[:, None] * sample).mean(axis=1)
    losses = np.log(shapes / PROFILE) + shapes
    peak = (losses[1:-1] < losses[:-2]) & (losses[1:-1] <= losses[2:]) & (shapes[1:-1] > -1)
    if not peak.any():
        return None
    place = int(np.where(peak, losses[1:-1], np.inf).argmin()) + 1
    reach = 1 if len(sample) == len(scaled) else 10
    low, high = PROFILE[max(place - reach, 0)], PROFILE[min(place + reach, len(PROFILE) - 1)]
    found = minimize_scalar(loss, bounds=(low, high), method="bounded", options={"xatol": 1e-10})
    shape = shape_at(found.x)
    return Pareto(shape, float(shape / found.x * excess.max())) if shape > -1 else None


def p_values(
    law: Pareto, excess: Floats, draws: int, random: np.random.Generator
) -> tuple[float, float]:
    """Of A² and W², by a parametric bootstrap, since their laws depend on the fit.

    These laws barely change with the sample's size, so large samples are simulated smaller.
    """
    observed, simulated = law.statistics(excess), []
    for _draw in range(draws):
        sample = np.sort(law.excess_at(1 - random.random(min(len(excess), BOOTSTRAP_SIZE))))
        if refitted := fit_pareto(sample):
            simulated.append(refitted.statistics(sample))
    worse = (np.reshape(simulated, (-1, 2)) >= observed).sum(axis=0)
    anderson, cramer = (1 + worse) / (1 + len(simulated))
    return float(anderson), float(cramer)
