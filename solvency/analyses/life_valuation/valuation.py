"""Value each product under each stress, then the portfolio."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import reduce
from operator import add

import numpy as np

from actuarial_site.core.analysis import Progress
from actuarial_site.core.messages import _
from actuarial_site.maths.arrays import Floats
from actuarial_site.maths.curve import Curve
from solvency.methods import provisions
from solvency.methods.aggregation import Charge, combined
from solvency.methods.projection import Projection, RunOff, capital_at_risk
from solvency.methods.provisions import present_value
from solvency.methods.stresses import Impact, Stress, life_stresses, worst_stresses
from solvency.regimes.choice import Chosen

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
    impacts: Mapping[Stress, Impact]

    @property
    def guaranteed(self) -> float:
        return self.guarantees + self.expenses


@dataclass(frozen=True, eq=False)
class Capital:
    """What one regime asks for."""

    regime: Chosen
    stresses: Sequence[Stress]
    losses: Mapping[str, Floats]
    """For each stress, the floored loss of each product."""
    retained: Mapping[str, str]
    """For each risk, the stress that sets its charge."""
    scr: Charge
    future_scr: Floats | None
    risk_margins: Mapping[str, float | None]


@dataclass(frozen=True, eq=False)
class Valuation:
    year: int
    params: LifeValuationParams
    curve: Curve
    discount: Floats
    products: Sequence[ProductValue]
    run_off: RunOff
    capital: Capital
    compared: Capital
    duration: float | None

    def total(self, quantity: str) -> float:
        """The sum over products of a number of `ProductValue`."""
        return float(sum(getattr(value, quantity) for value in self.products))

    @property
    def best_estimate(self) -> float:
        return self.total("guaranteed") + self.total("discretionary")

    @property
    def risk_margin(self) -> float | None:
        return self.capital.risk_margins[self.params.risk_margin]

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
    discount = curve.discount_factors(np.arange(1, params.horizon + 1))
    published = params.catastrophe_method == "published"
    stresses = life_stresses(params.applied.rules.life, published_catastrophe=published)
    others = life_stresses(params.compared.rules.life)
    marks = np.linspace(PROJECTION_STARTS, PROJECTION_ENDS, len(products) + 1)
    distinct = list(dict.fromkeys([*stresses, *others]))
    values = [
        _value_product(product, distinct, discount, _between(progress, *marks[place : place + 2]))
        for place, product in enumerate(products)
    ]

    run_off = reduce(add, (value.run_off for value in values))
    return Valuation(
        year=year,
        params=params,
        curve=curve,
        discount=discount,
        products=values,
        run_off=run_off,
        capital=_capital(params.applied, stresses, values, run_off, discount),
        compared=_capital(params.compared, others, values, run_off, discount),
        duration=provisions.duration(run_off.outflow, discount),
    )


def _between(progress: Progress, start: float, end: float) -> Progress:
    """The progress of one part of the work, which spans `start` to `end` of the whole."""
    return lambda share, step: progress(float(start + share * (end - start)), step)


def _value_product(
    product: Product, stresses: Sequence[Stress], discount: Floats, progress: Progress
) -> ProductValue:
    progress(0, _("Projecting the policies"))
    projection = Projection(product.policies, product.contract, product.table, len(discount))
    central = projection.run()
    impacts: dict[Stress, Impact] = {}
    for stress, impact in zip(stresses, projection.impacts(stresses, discount), strict=True):
        impacts[stress] = impact
        progress(len(impacts) / len(stresses), _("Applying the shocks"))

    guarantees = present_value(central.outflow, discount)
    expenses = present_value(central.expenses, discount)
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
        impacts=impacts,
    )


def _capital(
    regime: Chosen,
    stresses: Sequence[Stress],
    values: Sequence[ProductValue],
    run_off: RunOff,
    discount: Floats,
) -> Capital:
    rules = regime.rules
    losses = {
        stress.key: np.array([value.impacts[stress].loss(rules.life) for value in values], float)
        for stress in stresses
    }
    totals = {key: float(loss.sum()) for key, loss in losses.items()}
    retained = worst_stresses(stresses, totals)
    charges = [Charge(risk, totals[key]) for risk, key in retained.items()]
    scr = combined("life", charges, rules.correlations.life if rules.is_correlated else None)

    remaining = provisions.remaining_values(run_off.outflow + run_off.expenses, discount)
    future_scr = provisions.projected_scr(scr.amount, remaining)
    duration = provisions.duration(run_off.outflow, discount)
    rate = rules.risk_margin.cost_of_capital
    margins: dict[str, float | None] = {"cost_of_capital": None, "duration_formula": None}
    if future_scr is not None:
        margins["cost_of_capital"] = provisions.cost_of_capital_margin(rate, future_scr, discount)
    if duration is not None:
        margins["duration_formula"] = provisions.duration_margin(rate, duration, remaining[0])
    return Capital(regime, stresses, losses, retained, scr, future_scr, margins)
