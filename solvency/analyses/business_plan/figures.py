"""The figures of a plan, and the warnings that a reader of them needs."""

import math
from collections.abc import Iterator

import numpy as np

from actuarial_site.core.messages import Message, _, phrase
from actuarial_site.core.results import Figure, Unit
from solvency.methods.plan import highest_return
from solvency.methods.provisions import cost_of_capital_margin
from solvency.regimes import draft_warnings

from .study import Draws, Study

MATERIAL_SHARE = 0.01


def reached(premium: float) -> float | None:
    return premium if math.isfinite(premium) else None


def figures(study: Study) -> dict[str, Figure]:
    params, own, terms = study.params, study.base.accounts, study.base.book.terms
    discount = (1 + params.discount_rate) ** -np.arange(1.0, params.years + 1)
    margin = cost_of_capital_margin(study.regime.risk_margin.cost_of_capital, own.scr[0], discount)
    net, pure = own.net_result.sum(), study.central.pure_premium
    costs = own.premiums.sum() - own.technical_result.sum()
    found = {
        "return_on_scr": Figure(own.return_on_scr[0], _("Return on SCR"), Unit.RATE),
        "target_return": Figure(params.target_return, _("Target return"), Unit.RATE),
        "required_premium": Figure(
            reached(study.base.required[0]), _("Premium that meets the target"), Unit.PRICE
        ),
        "premium": Figure(params.premium, _("Premium"), Unit.PRICE),
        "pure_premium": Figure(pure, _("Pure premium"), Unit.PRICE),
        "net_result": Figure(net, _("Net result of the plan")),
        "roe": Figure(net / own.solvency_margin.sum(), _("Return on the margin (ROE)"), Unit.RATE),
        "loss_ratio": Figure(pure / params.premium, _("Loss ratio"), Unit.RATE),
        "combined_ratio": Figure(costs / own.premiums.sum(), _("Combined ratio"), Unit.RATE),
        "risk_margin": Figure(margin, _("Cost-of-capital margin")),
        "sigma_premium": Figure(terms.sigma_premium, _("Premium sigma"), Unit.RATE),
        "sigma_reserve": Figure(terms.sigma_reserve, _("Reserve sigma"), Unit.RATE),
    }
    for name, draws in study.draws.items():
        found |= _of_draws(name, draws, study)
    return found


def _of_draws(prefix: str, draws: Draws, study: Study) -> dict[str, Figure]:
    own, params = draws.plans.accounts, study.params
    returns = own.return_on_scr
    prudent = phrase(
        _("Premium that meets it with {level:.1%} confidence"), level=params.confidence
    )
    found = {
        "mean_return": Figure(returns.mean(), _("Mean return on SCR"), Unit.RATE),
        "chance_of_loss": Figure(
            (own.net_result.sum(axis=1) < 0).mean(), _("Chance of a loss over the plan"), Unit.RATE
        ),
        "chance_of_missing_target": Figure(
            (returns < params.target_return).mean(), _("Chance of missing the target"), Unit.RATE
        ),
        "required_premium": Figure(
            reached(draws.on_average), _("Premium that meets it on average"), Unit.PRICE
        ),
        "prudent_premium": Figure(reached(draws.at_confidence), prudent, Unit.PRICE),
    }
    return {f"{prefix}.{key}": figure for key, figure in found.items()}


def warnings(study: Study) -> Iterator[Message]:
    params, book = study.params, study.base.book
    if math.isinf(study.base.required[0]):
        yield Message(
            "target_out_of_reach",
            _(
                "No premium reaches the target return (target_return) of {target:.1%}: the SCR "
                "grows with the premium, and the return levels off at {highest:.1%}. Lower the "
                "target, the commissions or the expenses."
            ),
            target=params.target_return,
            highest=highest_return(book, study.central.pure_premium),
        )
    elif _some_variant_is_out_of_reach(study):
        yield Message(
            "variant_out_of_reach",
            _("In some variants no premium reaches the target, so theirs is left empty."),
        )
    yield from draft_warnings(study.regime)
    if params.reserve_volume == "projected":
        yield Message(
            "projected_reserve_volume",
            _(
                "The published reserve volume adds up eleven years of outstanding claims, so it "
                "counts business not yet written and overstates the SCR. Use it only to match "
                "published figures."
            ),
        )
    if study.simulation and study.simulation.share_out_of_range > MATERIAL_SHARE:
        yield Message(
            "draws_out_of_range",
            _(
                "In {share:.1%} of the simulated years, a rate fell outside its range and was "
                "brought back to it, which shifts its mean. Lower the volatilities."
            ),
            share=study.simulation.share_out_of_range,
        )
    if not study.base.accounts.solvency_margin.all():
        yield Message(
            "years_without_business",
            _("Some years have no insured left, so their returns are left empty."),
        )


def _some_variant_is_out_of_reach(study: Study) -> bool:
    premiums = [*study.named.required, *study.at_bounds.required]
    for draws in study.draws.values():
        premiums += [draws.on_average, draws.at_confidence]
    return bool(np.isinf(premiums).any())
