"""How well smoothed rates fit raw ones. Arrays hold the exposed cells only."""

from dataclasses import dataclass, replace

import numpy as np

from actuarial_site.maths.arrays import Floats

SHAPIRO_CELLS = 5000
FEWEST_EXPECTED_EXITS = 5
"""Below this, a cell's residual is far from normal even when its rate is right."""


@dataclass(frozen=True)
class FitStatistics:
    cells: int
    parameters: float
    deviance: float
    pearson: float
    aic: float | None
    bic: float | None
    shapiro_w: float | None
    shapiro_p: float | None
    error_over_range: float | None


def normal_fit(raw: Floats, fitted: Floats) -> FitStatistics:
    """Of one seniority's GLM. Its variance counts as a third parameter in the AIC and BIC."""
    cells, squares = len(raw), float(((raw - fitted) ** 2).sum())
    aic = bic = None
    if cells > 2 and squares > 1e-12:
        misfit = cells * (np.log(2 * np.pi * squares / cells) + 1)
        aic, bic = misfit + 2 * 3, misfit + np.log(cells) * 3
    w, p = shapiro_wilk(raw - fitted)
    error = error_over_range(raw, fitted)
    return FitStatistics(cells, min(cells, 2), squares, squares, aic, bic, w, p, error)


def normal_fits_together(parts: list[FitStatistics], raw: Floats, fitted: Floats) -> FitStatistics:
    """Of a table of such GLMs: sums over the seniorities, and the residuals of them all."""

    def total(name: str) -> float | None:
        known = [getattr(part, name) for part in parts if getattr(part, name) is not None]
        return sum(known) if known else None

    parameters = sum(part.parameters for part in parts)
    return replace(
        normal_fit(raw, fitted), parameters=parameters, aic=total("aic"), bic=total("bic")
    )


def binomial_fit(raw: Floats, fitted: Floats, sizes: Floats, parameters: float) -> FitStatistics:
    """AIC = deviance + 2·parameters, and BIC = deviance + ln(cells)·parameters."""
    from scipy.special import rel_entr

    y, p = raw.clip(0, 1), fitted.clip(1e-12, 1 - 1e-12)
    deviance = float(2 * sizes @ (rel_entr(y, p) + rel_entr(1 - y, 1 - p)))
    residuals = pearson_residuals(raw, fitted, sizes)
    w, chance = shapiro_wilk(residuals[sizes * np.minimum(p, 1 - p) >= FEWEST_EXPECTED_EXITS])
    return FitStatistics(
        cells=len(raw),
        parameters=parameters,
        deviance=deviance,
        pearson=float(residuals @ residuals),
        aic=deviance + 2 * parameters,
        bic=deviance + np.log(len(raw)) * parameters,
        shapiro_w=w,
        shapiro_p=chance,
        error_over_range=error_over_range(raw, fitted),
    )


def pearson_residuals(raw: Floats, fitted: Floats, sizes: Floats) -> Floats:
    return (raw.clip(0, 1) - fitted) * np.sqrt(sizes / np.maximum(fitted * (1 - fitted), 1e-12))


def shapiro_wilk(residuals: Floats) -> tuple[float | None, float | None]:
    """W and its p-value, which need three residuals that differ."""
    from scipy.stats import shapiro

    if not 3 <= len(residuals) <= SHAPIRO_CELLS or np.ptp(residuals) < 1e-6:
        return None, None
    w, p = shapiro(residuals)
    return float(w), float(p)


def error_over_range(raw: Floats, fitted: Floats) -> float | None:
    """The mean absolute error, over the range of the raw rates."""
    return float(abs(raw - fitted).mean() / np.ptp(raw)) if np.ptp(raw) > 0 else None
