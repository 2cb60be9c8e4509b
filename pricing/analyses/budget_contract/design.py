"""From the benefits and their terms to the problem to solve, or to why it has no solution."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from graphlib import CycleError

import numpy as np
import pandas as pd

from actuarial_site.core.errors import InputError
from actuarial_site.core.messages import _
from actuarial_site.intake.questions import listing
from pricing.methods.allocation import TOLERANCE, Choice
from pricing.methods.guarantees import (
    Cover,
    LimitedShare,
    LumpSum,
    Percent,
    modelled_share,
    observed_share,
)
from pricing.methods.ordered_cover import ranked_above
from pricing.naming import level_named

from .benefits import UNKNOWN_BENEFIT, Benefits
from .params import BudgetParams

RAREST = 1e-12


@dataclass(frozen=True, eq=False)
class Design:
    names: pd.Index
    choice: Choice
    covers: Sequence[Cover]
    cost_left: np.ndarray

    def affords(self, budget: float) -> bool:
        return bool(self.choice.least.sum() <= budget * (1 + TOLERANCE))


def design(benefits: Benefits, weights: pd.Series, params: BudgetParams) -> Design:
    rows = benefits.rows
    covers = [_cover(benefits, name, params) for name in rows.index]
    bounds = [_bounds(row, cover) for (_n, row), cover in zip(rows.iterrows(), covers, strict=True)]
    floor, cap = np.array(bounds).T
    offset = rows["public_rate"].to_numpy(float) * (params.order_on == "total")
    order = _order(rows, params)
    choice = Choice(weights.to_numpy(), floor, cap, rows["annual_cost"].to_numpy(), offset, order)
    _refuse_conflict(choice, rows.index)
    designed = Design(rows.index, choice, covers, rows["cost_left"].to_numpy())
    if not designed.affords(budget := params.budget_of(params.premium)):
        least = pd.Series(choice.least, rows.index).sort_values(ascending=False, kind="stable")
        raise InputError(
            "budget_below_floors",
            _(
                "The benefits paid in full and the minimum guarantees cost {needed:,.2f}, above "
                "the budget of {budget:,.2f}. Raise the premium to {premium:,.2f}, or lower these, "
                "the dearest first: {names}."
            ),
            needed=least.sum(),
            budget=budget,
            premium=math.ceil(100 * params.premium_of(least.sum()) * (1 - TOLERANCE / 2)) / 100,
            names=listing(least.index[least > 0], 10),
        ).at("params.premium")
    return designed


def limited_share(benefits: Benefits, name: str, params: BudgetParams) -> LimitedShare:
    if name in benefits.yearly_costs:
        return observed_share(benefits.yearly_costs[name])
    left, frequency, cv = (
        benefits.rows[key][name] for key in ("cost_left", "frequency", "cost_cv")
    )
    if not frequency > RAREST:
        raise InputError(
            "no_frequency",
            _(
                'A lump sum for "{name}" cannot be priced without its frequency. Give it in the '
                "table or in the benefit's terms, or add the claims."
            ),
            name=name,
        ).at("params.terms")
    return modelled_share(left, frequency, cv, params.cost_distribution)


def _cover(benefits: Benefits, name: str, params: BudgetParams) -> Cover:
    cost, left, form = (benefits.rows[key][name] for key in ("annual_cost", "cost_left", "form"))
    if form == "lump_sum" and left > 0:
        return LumpSum(left, limited_share(benefits, name, params), params.amount_step)
    return Percent(cost, left, params.rate_step)


def _bounds(row: pd.Series, cover: Cover) -> tuple[float, float]:
    """The least and the most that the benefit may cost."""

    def refusal(code: str, template: str, **arguments: float) -> InputError:
        return InputError(code, template, name=str(row.name), **arguments).at("params.terms")

    rates, amounts = row[["min_rate", "max_rate"]], row[["min_amount", "max_amount"]]
    if row["form"] != "percent" and rates.notna().any():
        template = _('"{name}" is not a percentage. Remove its lowest and highest percentages.')
        raise refusal("bound_of_other_form", template)
    if row["form"] != "lump_sum" and amounts.notna().any():
        template = _('"{name}" is not a lump sum. Remove its lowest and highest lump sums.')
        raise refusal("bound_of_other_form", template)
    if row["form"] == "full" or not row["cost_left"]:
        return row["cost_left"], row["cost_left"]
    low, high = rates if row["form"] == "percent" else amounts
    if low > high:
        raise refusal("minimum_above_maximum", _('The minimum of "{name}" is above its maximum.'))
    if row["min_rate"] > 1 - row["public_rate"] + TOLERANCE:
        template = _(
            'The public scheme leaves {left:.2%} of "{name}", so the contract cannot pay at least '
            '{low:.2%}. Lower the minimum, or choose the form "In full".'
        )
        raise refusal("minimum_above_cost", template, left=1 - row["public_rate"], low=low)
    return (
        0 if math.isnan(low) else cover.premium(low),
        row["cost_left"] if math.isnan(high) else cover.premium(high),
    )


def _order(rows: pd.DataFrame, params: BudgetParams) -> list[tuple[int, int]]:
    names, order = rows.index.tolist(), []
    for place, row in enumerate(params.orderings):
        where = f"params.orderings.{place}"
        pair = [level_named(n, names, UNKNOWN_BENEFIT, where) for n in (row.better, row.worse)]
        if free := [name for name in pair if not rows["annual_cost"][name]]:
            template = _('"{name}" costs nothing, so it has no share of its cost to order.')
            raise InputError("order_without_cost", template, name=free[0]).at(where)
        order.append((names.index(pair[0]), names.index(pair[1])))
    try:
        ranked_above(order)
    except CycleError as error:
        circle = listing(names[place] for place in error.args[1])
        template = _("The orderings go round in a circle: {names}. Remove one of them.")
        raise InputError("circular_order", template, names=circle).at("params.orderings") from None
    return list(dict.fromkeys(order))


def _refuse_conflict(choice: Choice, names: pd.Index) -> None:
    if pair := choice.conflict():
        better, worse = pair
        raise InputError(
            "order_conflict",
            _(
                '"{better}" must be covered at least as well as "{worse}", but it cannot exceed '
                '{reach:.2%} of its cost, and "{worse}" cannot go below {floor:.2%}. Change a '
                "bound, or remove the ordering."
            ),
            better=names[better],
            worse=names[worse],
            reach=choice.level(better, choice.cap[better]),
            floor=choice.level(worse, choice.floor[worse]),
        ).at("params.orderings")
