"""Fit the laws of average costs, weighted by their claim counts, with a log link."""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal, TypeAlias

import numpy as np
import pandas as pd

from actuarial_site.maths.arrays import Floats, Integers
from pricing.methods.totals import sums_by

from .design import Design
from .newton import NotConvergedError, covariance_of
from .sums import fit_sums

CostFamily: TypeAlias = Literal["gamma", "inverse_gaussian", "lognormal"]
COST_FAMILIES: tuple[CostFamily, ...] = ("gamma", "inverse_gaussian", "lognormal")
EXACT = 1e-6
RUNAWAY = 10


@dataclass(frozen=True, eq=False)
class Costs:
    cell: Integers
    average: Floats
    count: Floats


@dataclass(frozen=True, eq=False)
class CostFit:
    family: CostFamily
    costs: Costs
    coefficients: Floats
    information: Floats
    fitted: Floats
    """For each row: its mean, or its median under the lognormal."""

    @cached_property
    def deviance(self) -> float:
        ratio = self.costs.average / self.fitted
        if self.family == "gamma":
            return float(2 * self.costs.count @ (ratio - 1 - np.log(ratio)))
        if self.family == "inverse_gaussian":
            return float(self.costs.count @ ((ratio - 1) ** 2 / self.costs.average))
        return float(self.costs.count @ np.log(ratio) ** 2)

    @cached_property
    def exact(self) -> bool:
        """No spread is left around the fit, so no law can be measured."""
        return bool(np.abs(self.costs.average / self.fitted - 1).max() < EXACT)

    @cached_property
    def dispersion(self) -> float | None:
        """Pearson's statistic over the degrees of freedom."""
        freedom = len(self.fitted) - len(self.coefficients)
        if freedom < 1 or self.exact:
            return None
        if self.family == "lognormal":
            return self.deviance / freedom
        squares = (self.costs.average / self.fitted - 1) ** 2
        scaled = squares if self.family == "gamma" else squares / self.fitted
        return float(self.costs.count @ scaled / freedom)

    @property
    def covariance(self) -> Floats | None:
        return (
            None if self.dispersion is None else covariance_of(self.information) * self.dispersion
        )

    @cached_property
    def best_dispersion(self) -> float:
        """The one that maximises the likelihood."""
        from scipy.special import digamma, zeta

        dispersion = self.deviance / len(self.fitted)
        if self.family != "gamma" or dispersion < EXACT:
            return dispersion
        # Newton on Σ n·(ln nν − ψ(nν)) = deviance / 2, which is nearly linear in 1 / ν.
        count, rows = _tally(self.costs.count)
        for _iteration in range(8):
            shape = count / dispersion
            gap = rows @ (count * (np.log(shape) - digamma(shape))) - self.deviance / 2
            dispersion -= float(gap / (rows @ (shape**2 * zeta(2, shape) - shape)))
        return float(dispersion)

    @cached_property
    def log_likelihood(self) -> float | None:
        """Of the amounts themselves, so that the three laws can be compared."""
        from scipy.special import gammaln

        if self.dispersion is None:
            return None
        dispersion, logs = self.best_dispersion, np.log(self.costs.average).sum()
        count, rows = _tally(self.costs.count)
        shape = count / dispersion
        if self.family == "gamma":
            constant = rows @ (shape * np.log(shape) - shape - gammaln(shape)) - logs
        else:
            jacobian = logs if self.family == "lognormal" else 1.5 * logs
            constant = rows @ np.log(shape / (2 * np.pi)) / 2 - jacobian
        return float(constant - self.deviance / (2 * dispersion))

    @property
    def criteria(self) -> tuple[float | None, float | None]:
        """AIC and BIC, the dispersion being one more parameter."""
        if self.log_likelihood is None:
            return None, None
        size, twice = len(self.coefficients) + 1, 2 * self.log_likelihood
        return 2 * size - twice, float(np.log(len(self.fitted))) * size - twice

    def quantile_residuals(self, rows: Integers) -> Floats:
        """Standard normal if the law is right."""
        from scipy.special import gammainc, log_ndtr, ndtr, ndtri

        average, fitted = self.costs.average[rows], self.fitted[rows]
        shape, ratio = self.costs.count[rows] / self.best_dispersion, average / fitted
        if self.family == "lognormal":
            return np.log(ratio) * np.sqrt(shape)
        if self.family == "gamma":
            below = gammainc(shape, shape * ratio)
        else:
            root = np.sqrt(shape / average)
            mirror = np.minimum(2 * shape / fitted + log_ndtr(-root * (ratio + 1)), 0)
            below = ndtr(root * (ratio - 1)) + np.exp(mirror)
        return ndtri(np.clip(below, 1e-12, 1 - 1e-12))


def _tally(values: Floats) -> tuple[Floats, Integers]:
    place, distinct = pd.factorize(values)
    return distinct, np.bincount(place)


def fit_costs(
    family: CostFamily, costs: Costs, design: Design, offset: Floats | float = 0.0
) -> CostFit:
    def by_cell(values: Floats) -> Floats:
        return sums_by(costs.cell, values, design.cells)

    count = by_cell(costs.count)
    if family == "lognormal":
        information = design.gram(count)
        logs = by_cell(costs.count * np.log(costs.average)) - count * offset
        coefficients = covariance_of(information) @ design.sums(logs)
    else:
        total = by_cell(costs.count * costs.average)
        found = fit_sums(design, count, total, 2 if family == "gamma" else 3, offset)
        coefficients, information = found.point, found.information
        # The inverse Gaussian's likelihood levels off as a mean grows, so its peak may be no peak.
        if family == "inverse_gaussian" and np.abs(coefficients[1:]).max(initial=0) > RUNAWAY:
            raise NotConvergedError
    fitted = np.exp(design.times(coefficients) + offset)[costs.cell]
    return CostFit(family, costs, coefficients, information, fitted)
