"""What was chosen for each category, and why."""

from collections.abc import Sequence

import numpy as np

from actuarial_site.core.messages import Message, _, phrase, verbatim
from actuarial_site.core.results import Table, TableColumn, Unit
from pricing.methods.glm.severity import CostFit
from pricing.rating.columns import (
    AVERAGE_COST,
    CATEGORY,
    CLAIM_AMOUNT,
    CLAIM_COUNT,
    COMMERCIAL,
    EXPOSURE,
    FREQUENCY,
    PURE,
    SHARE,
    factor_names,
)

from ..choices import COST_LAWS, COUNT_LAWS, SIDES, Side
from ..model.category import Priced
from ..model.portfolio import Portfolio
from ..params import GlmParams
from .rows import Sheets, number
from .statistics import MODEL

SUBJECTS = {
    "cap": _("Claims cap"),
    "frequency": _("Law of the claim count"),
    "severity": _("Law of the average cost"),
    "balance": _("Rebalancing"),
    "reason": _("Reason for your choices"),
}


def add_model(sheets: Sheets, priced: Priced, portfolio: Portfolio, params: GlmParams) -> None:
    sample, final = priced.capped.sample, priced.final
    exposure, count, cost = sample.exposure.sum(), sample.count.sum(), sample.cost.sum()
    premium = sample.exposure @ final.tariff.premium(portfolio.cells)[sample.cell] / exposure
    row: dict[str, object] = {}
    if fit := final.count:
        row |= {"frequency_law": fit.family, "frequency_log_likelihood": fit.log_likelihood}
        row |= {"frequency_deviance": fit.deviance, "aic": fit.aic, "bic": fit.bic}
        row |= {"alpha": fit.alpha, "zero_probability": fit.zero_probability}
    if final.cost:
        row |= {
            "severity_law": final.cost_law,
            "severity_log_likelihood": final.cost.log_likelihood,
        }
    if isinstance(final.cost, CostFit):
        row |= {"severity_deviance": final.cost.deviance, "dispersion": final.cost.dispersion}
    sheets.add(
        "models",
        category=priced.brief.name,
        exposure=exposure,
        claim_count=count,
        claim_amount=cost,
        frequency=count / exposure,
        average_cost=cost / count if count else None,
        pure_premium=premium,
        commercial_premium=premium * params.loadings.multiplier,
        cap=priced.capped.cap,
        capped_claims=priced.capped.claims_above,
        excess_share=1 - sample.capped.sum() / cost if cost else None,
        balance=final.tariff.balance,
        **row,
    )
    said = {
        "cap": _cap(priced, params),
        "frequency": _count_law(priced),
        "severity": _cost_law(priced),
        "balance": phrase(
            _("Premiums are multiplied by {factor:.4f}, to add up to the observed cost."),
            factor=final.tariff.balance,
        ),
    }
    if priced.brief.own.reason:
        said["reason"] = verbatim(priced.brief.own.reason)
    for subject, why in said.items():
        sheets.add("decisions", category=priced.brief.name, subject=subject, why=why)
    for side in SIDES:
        _add_factors(sheets, side, priced, portfolio, params)


def _cap(priced: Priced, params: GlmParams) -> Message:
    capped, sample = priced.capped, priced.capped.sample
    if len(capped.flat_amounts):
        return phrase(_("None, and no cost trend either: the amounts are fixed."))
    if capped.cap is None or not capped.claims_above:
        return phrase(_("No claim is capped."))
    by_quantile = params.cap and not (params.cap.amount or priced.brief.own.cap)
    found = _(
        "At {cap:,.0f}, the {quantile:.2%} quantile rounded up. The excess of {claims:,.0f} "
        "claim(s), {excess:,.0f} in all, is spread back."
    )
    given = _(
        "At {cap:,.0f}, as you asked. The excess of {claims:,.0f} claim(s), {excess:,.0f} in "
        "all, is spread back."
    )
    return phrase(
        found if by_quantile else given,
        cap=capped.cap,
        quantile=params.cap.quantile if params.cap else None,
        claims=capped.claims_above,
        excess=(sample.cost - sample.capped).sum(),
    )


def _count_law(priced: Priced) -> Message:
    scores, final, asked = priced.trial.count_laws, priced.final.count, priced.plan.frequency
    if priced.plan.at_mean or not final:
        return phrase(_("Too few claims for a model: the mean frequency is used."))
    law = phrase(COUNT_LAWS[final.family])
    wanted = next(each.law for each in scores if each.retained) if asked == "auto" else asked
    if final.family != wanted:
        template = _("{law}, to which the law {wanted} reduces on these data.")
        return phrase(template, law=law, wanted=phrase(COUNT_LAWS[wanted]))
    if asked != "auto":
        return phrase(_("{law}, as you asked."), law=law)
    bic = {each.law: each.bic for each in scores if each.bic is not None}
    own = bic.pop(wanted)
    if not bic:
        return phrase(_("{law}: no other law fits the counts any better."), law=law)
    rival = min(bic, key=bic.__getitem__)
    best = _("{law}: its BIC is {gap:,.1f} below that of the next best, {rival}.")
    unproven = _("{law}: Vuong's test does not confirm the lower BIC of {rival}.")
    gap = bic[rival] - own
    return phrase(best if gap >= 0 else unproven, law=law, gap=gap, rival=phrase(COUNT_LAWS[rival]))


def _cost_law(priced: Priced) -> Message:
    if priced.plan.at_mean:
        return phrase(_("Too few claims for a model: the mean cost is used."))
    amounts = np.sort(priced.capped.flat_amounts)
    law = phrase(COST_LAWS[priced.final.cost_law])
    if priced.plan.severity == "flat":
        template = _("{law}: each claim pays one of these amounts: {amounts}.")
        return phrase(template, law=law, amounts="; ".join(f"{each:.10g}" for each in amounts))
    if len(amounts):
        return phrase(
            _("{law}: amounts are fixed, but some levels never had one of them."), law=law
        )
    if priced.plan.severity != "auto":
        return phrase(_("{law}, as you asked."), law=law)
    known = priced.trial.cost_laws
    scores = {each.law: each.log_likelihood for each in known if each.log_likelihood is not None}
    own = scores.pop(priced.final.cost_law, None)
    if own is None or not scores:
        return phrase(_("{law}: the other laws cannot be measured on these rows."), law=law)
    rival = max(scores, key=scores.__getitem__)
    template = _("{law}: its log-likelihood is {gap:,.1f} above that of the next best, {rival}.")
    gap = own - scores[rival]
    return phrase(template, law=law, gap=gap, rival=phrase(COST_LAWS[rival]))


def _add_factors(
    sheets: Sheets, side: Side, priced: Priced, portfolio: Portfolio, params: GlmParams
) -> None:
    plan, asked = priced.plan, priced.brief.sides[side]
    terms = {term.variables: term for term in plan.terms[side]}
    for place, variable in enumerate(portfolio.variables):
        term, levels = terms.get((place,)), None
        if plan.at_mean:
            why = phrase(_("Too few claims for a model."))
        elif term is None:
            why = plan.reasons[side].get(place) or phrase(_("Some levels never had each amount."))
        elif place in asked.forced:
            why = phrase(_("You forced it, or made it interact."))
        elif params.selection == "none":
            why = phrase(_("No selection was asked for."))
        elif place not in plan.automatic[side]:
            why = phrase(_("It lowers the {criterion}."), criterion=params.selection.upper())
        else:
            tree = _("It lowers the {criterion}, in the bands of a pruned tree.")
            chaid = _("It lowers the {criterion}, once grouped by CHAID.")
            by_tree = variable.bounds and params.banding == "tree"
            why = phrase(tree if by_tree else chaid, criterion=params.selection.upper())
        if term:
            levels = " | ".join(term.label(each, portfolio.variables) for each in term.in_order())
        sheets.add(
            "factor_choices",
            category=priced.brief.name,
            model=side,
            factor=variable.name,
            retained=None if plan.at_mean else term is not None,
            levels=levels,
            why=why,
        )


def decision_tables(sheets: Sheets, names: Sequence[str]) -> dict[str, Table]:
    whole = sum(row["pure_premium"] for row in sheets.rows["models"])
    for row in sheets.rows["models"]:
        row["share"] = row["pure_premium"] / whole if whole else None
    why = TableColumn("why", _("Why"), Unit.TEXT)
    models = (
        *(CATEGORY, EXPOSURE, CLAIM_COUNT, CLAIM_AMOUNT, FREQUENCY, AVERAGE_COST),
        *(PURE, COMMERCIAL, SHARE),
        TableColumn("frequency_law", _("Law of the claim count"), Unit.TEXT, levels=COUNT_LAWS),
        TableColumn("severity_law", _("Law of the average cost"), Unit.TEXT, levels=COST_LAWS),
        number("cap", _("Claims cap"), Unit.PRICE),
        number("capped_claims", _("Claims capped"), Unit.COUNT),
        number("excess_share", _("Cost above the cap"), Unit.RATE),
        number("balance", _("Rebalancing"), Unit.FACTOR),
        number("frequency_log_likelihood", _("Log-likelihood of counts")),
        number("frequency_deviance", _("Deviance of counts")),
        number("aic", _("AIC of counts")),
        number("bic", _("BIC of counts")),
        number("alpha", _("Overdispersion α"), Unit.FACTOR),
        number("zero_probability", _("Share who never claim"), Unit.RATE),
        number("severity_log_likelihood", _("Log-likelihood of costs")),
        number("severity_deviance", _("Deviance of costs")),
        number("dispersion", _("Dispersion of costs"), Unit.FACTOR),
    )
    decisions = (CATEGORY, TableColumn("subject", _("Choice"), Unit.TEXT, levels=SUBJECTS), why)
    factors = (
        *(CATEGORY, MODEL, factor_names(names)),
        TableColumn("retained", _("In the model"), Unit.FLAG),
        TableColumn("levels", _("Bands and groups"), Unit.TEXT),
        why,
    )
    return {
        **sheets.table("models", _("Model of each category"), models),
        **sheets.table("decisions", _("Caps and laws, and why"), decisions),
        **sheets.table("factor_choices", _("Factors kept or dropped, and why"), factors),
    }
