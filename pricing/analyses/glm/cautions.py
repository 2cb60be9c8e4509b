"""What a reader should know about the models, said once for all the categories concerned."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from actuarial_site.core.messages import Message, _
from pricing.methods.glm.frequency import PLAIN
from pricing.methods.glm.severity import CostFit
from pricing.methods.totals import sums_by
from pricing.rating.cells import ALL

from .choices import SIDES
from .model.category import Priced
from .model.portfolio import Portfolio
from .model.variables import listed
from .params import GlmParams

MAX_NAMED = 8
TELLING_CLAIMS = 10
FAR_BALANCE = 0.1
EXTREME = 100
TEMPLATES = {
    "no_claims": _("These categories have no cost, so their premium is zero: {places}."),
    "too_few_claims": _(
        "These categories have too few claims for a model, and are priced at their mean: {places}."
    ),
    "level_without_claims": _(
        "These levels have no claim, or none with an amount, in the rows that the choices rest "
        "on, so each is merged with another: {places}. If one is not covered, fix its "
        "relativity at 0."
    ),
    "aliased_factors": _(
        "These levels are aliased: among the rows with claims, they follow from the factors named "
        "after them. They take the relativity of their base: {places}. Drop one of the factors."
    ),
    "interaction_dropped": _(
        "These interactions are left out, as no pair of their levels can be estimated: {places}."
    ),
    "forced_factor_dropped": _(
        "These forced factors are left out, as they have too few claims or are aliased: {places}."
    ),
    "claims_not_covered": _(
        "There are claims in levels whose relativity is fixed at 0. Their cost is spread over the "
        "others: {places}."
    ),
    "no_inflation": _(
        "The zero inflation goes to zero, which is a normal outcome, so the simpler law is kept: "
        "{places}."
    ),
    "no_overdispersion": _(
        "The overdispersion α goes to zero, so the simpler law is kept: {places}."
    ),
    "inflation_factor_dropped": _(
        "The zero inflation vanishes in these levels, so it is fitted without their factor: "
        "{places}."
    ),
    "no_dispersion": _(
        "Average costs leave no spread to measure, so they have no dispersion, standard error or "
        "test: {places}."
    ),
    "extreme_relativity": _(
        "These levels have a relativity above 100 or below 0.01, which is no price to charge as "
        "it stands: {places}. Check their claims, or merge them."
    ),
    "far_from_balance": _(
        "Before they were rebalanced, these models missed the observed cost by over 10%, as a "
        "lognormal does by giving a median. Their premiums were multiplied by: {places}."
    ),
}


class Cautions:
    def __init__(self, portfolio: Portfolio, params: GlmParams) -> None:
        self.portfolio, self.params = portfolio, params
        self.found: dict[str, list[str]] = defaultdict(list)

    def add(self, priced: Priced) -> None:
        name = priced.brief.name
        for code, detail in self._findings(priced):
            place = f"{name} ({detail})" if detail else name
            self.found[code].append(detail if name == ALL and detail else place)

    def messages(self) -> Iterator[Message]:
        for code, template in TEMPLATES.items():
            if places := list(dict.fromkeys(self.found[code])):
                yield Message(code, template, places=listed(places, MAX_NAMED))

    def _findings(self, priced: Priced) -> Iterator[tuple[str, str]]:
        sample, plan, final = priced.capped.sample, priced.plan, priced.final
        variables = self.portfolio.variables
        if not final.tariff.balance or not final.count:
            yield "no_claims", ""
            return
        if sample.cost[~sample.covered].any():
            yield "claims_not_covered", ""
        if plan.at_mean:
            yield "too_few_claims", ""
            return
        yield from (("level_without_claims", each) for each in self._empty_levels(priced))
        for alias in plan.aliases:
            yield "aliased_factors", f'{alias.factor} "{alias.level}" ← {alias.others}'
        for side in SIDES:
            asked, kept = priced.brief.sides[side], {term.variables for term in plan.terms[side]}
            for code, wanted in (
                ("interaction_dropped", asked.pairs),
                ("forced_factor_dropped", [(place,) for place in sorted(asked.forced)]),
            ):
                for places in (each for each in wanted if each not in kept):
                    yield code, " × ".join(variables[each].name for each in places)
        if plan.frequency in PLAIN and final.count.family not in PLAIN:
            yield "no_inflation", ""
        if plan.frequency in ("negative_binomial", "zinb") and not final.count.alpha:
            yield "no_overdispersion", ""
        for factor, level in final.runaway:
            yield "inflation_factor_dropped", f'{factor} "{level}"'
        if isinstance(final.cost, CostFit) and final.cost.dispersion is None:
            yield "no_dispersion", ""
        for predictor in (final.tariff.rate, final.tariff.cost):
            for term, estimates, _errors in predictor.by_term():
                for group in np.flatnonzero(np.abs(estimates) > np.log(EXTREME)).tolist():
                    name, level = term.name(variables), term.label(group, variables)
                    yield "extreme_relativity", f'{name} "{level}"'
        if abs(final.tariff.balance - 1) > FAR_BALANCE:
            yield "far_from_balance", f"× {final.tariff.balance:.2f}"

    def _empty_levels(self, priced: Priced) -> Iterator[str]:
        """A thin slice of a number may well have no claim, so it counts only if some were due."""
        whole, cells = priced.capped.sample, self.portfolio.cells
        rows = whole.where(whole.covered)
        sums = [rows.exposure, rows.count * rows.costed * ~rows.held]
        exposure, claims = (sums_by(rows.cell, each, len(cells)) for each in sums)
        asked = priced.brief.sides["frequency"]
        for place, variable in enumerate(self.portfolio.variables):
            if place in asked.forbidden:
                continue
            by_hand = asked.bands.get(place) if variable.bounds else None
            groups = variable.cut_at(by_hand) if by_hand else np.arange(variable.size)
            own = [
                sums_by(groups[cells[:, place]], each, len(groups)) for each in (exposure, claims)
            ]
            empty = (own[0] > 0) & (own[1] == 0)
            if variable.bounds and not by_hand and self.params.selection != "none":
                empty &= own[0] * claims.sum() / exposure.sum() >= TELLING_CLAIMS
            if empty.any():
                levels = variable.label(np.flatnonzero(empty[groups]).tolist()).split(" + ")
                yield f'{variable.name} "{listed(levels, MAX_NAMED)}"'
