"""Value each product under each stress, then the portfolio."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import partial, reduce
from operator import add

import numpy as np

from actuarial_site.core.analysis import Progress
from actuarial_site.core.messages import _
from actuarial_site.maths.arrays import Floats
from actuarial_site.maths.curve import Curve
from solvency.methods import provisions
from solvency.methods.projection import Projection, RunOff, capital_at_risk
from solvency.methods.provisions import present_value
from solvency.methods.stresses import (
    CENTRAL,
    Stress,
    added_charges,
    life_stresses,
    losses,
    worst_stresses,
)

from .params import LifeValuationParams
from .products import Product

PROJECTION_STARTS, PROJECTION_ENDS = 0.2, 0.9


@dataclass(frozen=True, eq=False)
class ProductValue:
    product: Product
    run_off: RunOff
    reserve: float
    guarantees: float
    expenses: float
    discretionary: float
    capital_at_risk: float
    cut_by_horizon: float
    """The present value of the reserves that the horizon pays out early."""
    stressed: Mapping[str, float]
    """G + E under each stress."""

    @property
    def guaranteed(self) -> float:
        return self.guarantees + self.expenses


@dataclass(frozen=True, eq=False)
class Capital:
    losses: Mapping[str, Floats]
    """For each stress, the floored loss of each product."""
    retained: Mapping[str, str]
    """For each risk, the stress that sets its charge."""
    charges: Mapping[str, float]
    scr: float


@dataclass(frozen=True, eq=False)
class Valuation:
    year: int
    params: LifeValuationParams
    curve: Curve
    discount: Floats
    products: Sequence[ProductValue]
    run_off: RunOff
    capital: Capital
    future_scr: Floats | None
    duration: float | None
    risk_margins: Mapping[str, float | None]

    def total(self, quantity: str) -> float:
        """The sum over products of a number of `ProductValue`."""
        return float(sum(getattr(value, quantity) for value in self.products))

    @property
    def best_estimate(self) -> float:
        return self.total("guaranteed") + self.total("discretionary")

    @property
    def risk_margin(self) -> float | None:
        return self.risk_margins[self.params.risk_margin]

    @property
    def technical_provisions(self) -> float | None:
        return None if self.risk_margin is None else self.best_estimate + self.risk_margin


def value_portfolio(
    products: Sequence[Product],
    curve: Curve,
    year: int,
    params: LifeValuationParams,
    progress: Progress,
) -> Valuation:
    rules = params.rules
    discount = curve.discount_factors(np.arange(1, params.horizon + 1))
    stresses = life_stresses(rules, published_catastrophe=params.catastrophe_method == "published")
    marks = np.linspace(PROJECTION_STARTS, PROJECTION_ENDS, len(products) + 1)
    values = [
        _value_product(product, stresses, discount, _between(progress, *marks[place : place + 2]))
        for place, product in enumerate(products)
    ]

    run_off = reduce(add, (value.run_off for value in values))
    capital = _capital(values, stresses)
    remaining = provisions.remaining_values(run_off.outflow + run_off.expenses, discount)
    future_scr = provisions.projected_scr(capital.scr, remaining)
    duration = provisions.duration(run_off.outflow, discount)
    rate = rules.cost_of_capital
    margins: dict[str, float | None] = {"cost_of_capital": None, "duration_formula": None}
    if future_scr is not None:
        margins["cost_of_capital"] = provisions.cost_of_capital_margin(rate, future_scr, discount)
    if duration is not None:
        margins["duration_formula"] = provisions.duration_margin(rate, duration, remaining[0])
    return Valuation(
        year, params, curve, discount, values, run_off, capital, future_scr, duration, margins
    )


def _between(progress: Progress, start: float, end: float) -> Progress:
    """The progress of one part of the work, which spans `start` to `end` of the whole."""
    return lambda share, step: progress(float(start + share * (end - start)), step)


def _value_product(
    product: Product, stresses: Sequence[Stress], discount: Floats, progress: Progress
) -> ProductValue:
    projection = Projection(product.policies, product.contract, product.table, len(discount))
    scenarios = [CENTRAL, *(stress for stress in stresses if not stress.is_neutral)]
    run_offs = {}
    for place, scenario in enumerate(scenarios):
        part = _between(progress, place / len(scenarios), (place + 1) / len(scenarios))
        report = partial(_report, part)
        report(0)
        run_offs[scenario.key] = projection.run(scenario, report)

    central = run_offs[CENTRAL.key]
    guarantees, expenses = _best_estimates(central, discount)
    return ProductValue(
        product=product,
        run_off=central,
        reserve=float(product.policies.reserve.sum()),
        guarantees=guarantees,
        expenses=expenses,
        discretionary=provisions.discretionary_benefits(
            product.terms.profit_sharing_provision,
            product.sharing_rate,
            product.terms.backing_assets or 0,
            guarantees + expenses,
        ),
        capital_at_risk=capital_at_risk(product.policies, product.contract),
        cut_by_horizon=projection.reserve_cut_by_horizon() * discount[-1],
        stressed={
            stress.key: sum(_best_estimates(run_offs.get(stress.key, central), discount))
            for stress in stresses
        },
    )


def _report(progress: Progress, share: float) -> None:
    progress(share, _("Projecting the policies"))


def _best_estimates(run_off: RunOff, discount: Floats) -> tuple[float, float]:
    """G and E."""
    return present_value(run_off.outflow, discount), present_value(run_off.expenses, discount)


def _capital(values: Sequence[ProductValue], stresses: Sequence[Stress]) -> Capital:
    """Under SBR, losses are floored by product and charges are added."""
    central = np.array([value.guaranteed for value in values])
    by_product = {
        stress.key: losses(np.array([value.stressed[stress.key] for value in values]), central)
        for stress in stresses
    }
    totals = {key: float(loss.sum()) for key, loss in by_product.items()}
    retained = worst_stresses(stresses, totals)
    charges = {risk: totals[key] for risk, key in retained.items()}
    return Capital(by_product, retained, charges, added_charges(charges))
