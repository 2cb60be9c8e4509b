"""The figures of a valuation, and the warnings that a reader of them needs."""

from collections.abc import Iterator

import numpy as np

from actuarial_site.core.messages import Message, _
from actuarial_site.core.results import Figure, Unit
from solvency.methods.provisions import former_margin, present_value
from solvency.regimes import draft_warnings

from .valuation import Valuation

CHARGES = {
    "lapse": _("Lapse SCR"),
    "expense": _("Expense SCR"),
    "catastrophe": _("Catastrophe SCR"),
    "mortality": _("Mortality SCR"),
    "longevity": _("Longevity SCR"),
}
MATERIAL_SHARE = 0.01
"""A convention that touches less of the best estimate than this is not worth a warning."""


def figures(valuation: Valuation) -> dict[str, Figure]:
    total, params, margins = valuation.total, valuation.params, valuation.capital.risk_margins
    count = sum(value.product.policies.count.sum() for value in valuation.products)
    former = former_margin(
        total("reserve"), total("capital_at_risk"), params.retention, params.chosen.rules.former
    )
    return {
        "technical_provisions": Figure(valuation.technical_provisions, _("Technical provisions")),
        "best_estimate.total": Figure(valuation.best_estimate, _("Best estimate")),
        "best_estimate.guarantees": Figure(total("guarantees"), _("Guaranteed benefits")),
        "best_estimate.expenses": Figure(total("expenses"), _("Future expenses")),
        "best_estimate.discretionary": Figure(total("discretionary"), _("Discretionary benefits")),
        "duration": Figure(valuation.duration, _("Duration"), Unit.YEARS),
        "risk_margin.retained": Figure(valuation.risk_margin, _("Risk margin")),
        "risk_margin.cost_of_capital": Figure(
            margins["cost_of_capital"], _("Risk margin by cost of capital")
        ),
        "risk_margin.duration_formula": Figure(
            margins["duration_formula"], _("Risk margin by the duration formula")
        ),
        "scr.life": Figure(valuation.capital.scr.amount, _("Life SCR")),
        **{
            f"scr.{charge.key}": Figure(charge.amount, CHARGES[charge.key])
            for charge in valuation.capital.scr.parts
        },
        "statutory_reserve": Figure(total("reserve"), _("Statutory reserve")),
        "statutory_surplus": Figure(
            total("reserve") - total("guaranteed"), _("Surplus over guarantees and expenses")
        ),
        "capital_at_risk": Figure(total("capital_at_risk"), _("Capital at risk")),
        "former_margin": Figure(former, _("Former solvency margin")),
        "policy_count": Figure(count, _("Policies"), Unit.COUNT),
        "valuation_year": Figure(valuation.year, _("Valuation year"), Unit.INDEX),
    }


def assumption_warnings(valuation: Valuation) -> Iterator[Message]:
    params = valuation.params
    yield from draft_warnings(params.chosen.rules)
    if params.applied != params.chosen:
        yield Message(
            "own_shocks",
            _("Some shocks are yours and not the regime's. The Assumptions tab lists them."),
        )
    products = [value.product for value in valuation.products]
    if uncredited := [each.name for each in products if each.contract.guaranteed_rate == 0]:
        yield Message(
            "no_guaranteed_rate",
            _(
                "No interest is credited to the reserves of: {products}. If the contract "
                "guarantees a rate, this understates the liability: enter it."
            ),
            products=", ".join(uncredited),
        )
    if params.catastrophe_method == "published":
        yield Message(
            "published_catastrophe",
            _(
                "The published catastrophe shock multiplies death rates by {factor:g} instead of "
                "adding to them, which is next to no shock. Use it only to match published figures."
            ),
            factor=1 + params.applied.rules.life.catastrophe,
        )


def margin_warnings(valuation: Valuation) -> Iterator[Message]:
    by_duration = valuation.capital.risk_margins["duration_formula"]
    if by_duration is None:
        yield Message(
            "no_duration",
            _(
                "No benefit is ever paid, so neither the duration nor a risk margin that rests on "
                "it can be computed. Check the column of reserves."
            ),
        )
    else:
        booked = valuation.params.risk_margin == "duration_formula"
        yield Message(
            "duration_formula",
            _(
                "The technical provisions hold the published duration formula's risk margin, "
                "{share:.0%} of the best estimate. It treats the whole liability as capital; the "
                "cost-of-capital margin is the sound one."
            )
            if booked
            else _(
                "The published duration formula would put the risk margin at {share:.0%} of the "
                "best estimate, as it treats the whole liability as capital. It is shown for "
                "comparison and is not in the technical provisions."
            ),
            share=by_duration / valuation.best_estimate,
        )
    if valuation.capital.future_scr is None:
        yield Message(
            "no_cost_of_capital",
            _(
                "The best estimate is 0, so the SCR cannot be run off with it and the "
                "cost-of-capital margin cannot be computed. Check the reserves and the expenses."
            ),
        )


def tail_warnings(valuation: Valuation) -> Iterator[Message]:
    """How much of G + E rests on where the horizon and the curve end."""
    guaranteed, run_off = valuation.total("guaranteed"), valuation.run_off
    cut = valuation.total("cut_by_horizon")
    if cut > MATERIAL_SHARE * guaranteed:
        yield Message(
            "horizon_cuts_run_off",
            _(
                "Reserves worth {share:.1%} of guarantees and expenses are still in force at the "
                "horizon, year {horizon}, and are paid then. Lengthen it, or enter a maturity age."
            ),
            share=cut / guaranteed,
            horizon=valuation.params.horizon,
        )
    last = valuation.curve.maturities[-1]
    late = np.arange(1, valuation.params.horizon + 1) > last
    beyond = present_value((run_off.outflow + run_off.expenses) * late, valuation.discount)
    if beyond > MATERIAL_SHARE * guaranteed:
        yield Message(
            "flows_past_curve",
            _(
                "The curve ends at maturity {maturity:g}. Later flows, {share:.1%} of guarantees "
                "and expenses, are discounted at its last rate."
            ),
            maturity=last,
            share=beyond / guaranteed,
        )
