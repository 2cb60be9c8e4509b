"""Price one category: choose on the training rows, then fit again on them all."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from actuarial_site.core.errors import InputError
from actuarial_site.core.messages import Message, _, phrase
from pricing.methods.glm.frequency import CountFit
from pricing.methods.glm.newton import NotConvergedError
from pricing.methods.glm.severity import CostFit
from pricing.methods.totals import sums_by

from ..choices import COST_LAWS, COUNT_LAWS, SIDES, Frequency, Severity, Side
from ..params import GlmParams
from .brief import Brief
from .estimable import Alias, estimable
from .evidence import evidence_of
from .fitting import CostModel, CountModel, FlatFit, Score
from .portfolio import Portfolio
from .sample import Capped, Sample, sample_of
from .selection import Selection, associations, share_bands
from .tariff import Tariff
from .terms import Predictor, Term

RUNAWAY = 10
"""An inflation coefficient with a larger standard error is on its way to infinity."""


@dataclass(frozen=True, eq=False)
class Plan:
    terms: Mapping[Side, Sequence[Term]]
    frequency: Frequency = "poisson"
    severity: Severity = "gamma"
    inflation: Sequence[Term] = ()
    reasons: Mapping[Side, Mapping[int, Message]] = field(default_factory=dict)
    """Why each dropped variable was."""
    automatic: Mapping[Side, set[int]] = field(default_factory=dict)
    aliases: Sequence[Alias] = ()
    at_mean: bool = False


@dataclass(frozen=True, eq=False)
class Fitted:
    tariff: Tariff
    count_model: CountModel | None = None
    count: CountFit | None = None
    count_laws: Sequence[Score] = ()
    cost_model: CostModel | None = None
    cost: CostFit | FlatFit | None = None
    cost_laws: Sequence[Score] = ()
    runaway: Sequence[tuple[str, str]] = ()
    """Factors taken out of the inflation, each with the level in which it vanishes."""

    @property
    def cost_law(self) -> Severity:
        if isinstance(self.cost, FlatFit):
            return "flat"
        return self.cost.family if self.cost else "gamma"


@dataclass(frozen=True, eq=False)
class Priced:
    brief: Brief
    capped: Capped
    plan: Plan
    trial: Fitted
    """On the training rows. Only its tariff and its scores are kept."""
    final: Fitted


def price_category(category: int, portfolio: Portfolio, brief: Brief, params: GlmParams) -> Priced:
    capped = sample_of(category, portfolio, brief, params)
    sample = capped.sample
    _refuse_unpriceable(sample, brief.name)
    training = sample.where(~sample.held)
    fitter = Fitter(portfolio, brief, params, capped.flat_amounts.tolist())
    try:
        plan = fitter.choose(training)
    except NotConvergedError:
        raise _not_converged(brief.name, _("Poisson and gamma")) from None
    trial = fitter.fit(plan, training)
    if training is sample:
        return Priced(brief, capped, plan, trial, trial)
    chosen = replace(
        plan,
        frequency=trial.count.family
        if trial.count and plan.frequency == "auto"
        else plan.frequency,
        severity=trial.cost_law,
    )
    trial = Fitted(trial.tariff, count_laws=trial.count_laws, cost_laws=trial.cost_laws)
    del training
    return Priced(brief, capped, plan, trial, fitter.fit(chosen, sample))


@dataclass(frozen=True, eq=False)
class Fitter:
    portfolio: Portfolio
    brief: Brief
    params: GlmParams
    amounts: Sequence[float]

    def choose(self, sample: Sample) -> Plan:
        brief, params, variables = self.brief, self.params, self.portfolio.variables
        claims = min(sample.count[sample.exposed].sum(), sample.count[sample.costed].sum())
        if claims < params.min_claims:
            return Plan(dict.fromkeys(SIDES, ()), at_mean=True)
        selections = {}
        for side, asked in brief.sides.items():
            evidence = evidence_of(side, sample, self.portfolio.cells, asked.offsets)
            selections[side] = Selection(evidence, variables, asked, brief.bases, params)
        counts = selections["frequency"]
        ties = associations(counts.evidence) if params.selection != "none" else {}
        for selection in selections.values():
            selection.drop_twins(ties)
            selection.band()
        if not params.separate_bands:
            share_bands(*selections.values())
        terms = {side: selection.finish() for side, selection in selections.items()}

        severity = brief.severity
        if self.amounts:
            flat = self._flat_terms(terms["severity"], selections["severity"], sample)
            intact = [term.size for term in flat] == [term.size for term in terms["severity"]]
            if intact or severity == "flat":
                severity, terms["severity"] = "flat", flat
            else:
                severity = "gamma"
        used = {term.variables: term for term in terms["frequency"]}
        inflation = [
            used.get((place,)) or counts.terms({place: counts.start(place)})[0]
            for place in brief.inflation
        ]
        return Plan(
            terms,
            brief.frequency,
            severity,
            estimable(inflation, counts.evidence, variables)[0],
            {side: each.reasons for side, each in selections.items()},
            {side: each.automatic for side, each in selections.items()},
            list(dict.fromkeys(alias for each in selections.values() for alias in each.aliases)),
        )

    def _flat_terms(self, terms: Sequence[Term], selection: Selection, rows: Sample) -> list[Term]:
        """Every group must have seen every amount."""
        evidence = selection.evidence
        for outcome in rows.outcomes[rows.costed].T:
            claims = sums_by(evidence.row_cell, outcome)
            if not claims.any():
                raise _not_converged(self.brief.name, COST_LAWS["flat"])
            terms = estimable(terms, evidence, self.portfolio.variables, claims)[0]
        return list(terms) if len(self.amounts) > 1 else []

    def fit(self, plan: Plan, sample: Sample) -> Fitted:
        if not (sample.count[sample.exposed].any() and sample.costed.any()):
            return Fitted(
                Tariff(Predictor((), np.array([-np.inf])), None, Predictor((), np.zeros(1)))
            )
        try:
            fitted = self._with_frequency(plan, sample)
        except NotConvergedError:
            law = COUNT_LAWS.get(plan.frequency, COUNT_LAWS["poisson"])
            raise _not_converged(self.brief.name, law) from None
        try:
            fitted = self._with_severity(fitted, plan, sample)
        except NotConvergedError:
            law = COST_LAWS.get(plan.severity, COST_LAWS["gamma"])
            raise _not_converged(self.brief.name, law) from None
        flat_excess = bool(self.params.cap and self.params.cap.spread == "flat")
        tariff = fitted.tariff.balanced(sample, self.portfolio.cells, flat_excess)
        return replace(fitted, tariff=tariff)

    def _with_frequency(self, plan: Plan, sample: Sample) -> Fitted:
        variables, offsets = self.portfolio.variables, self.brief.sides["frequency"].offsets
        terms = plan.terms["frequency"]
        model = CountModel(sample, self.portfolio.cells, terms, plan.inflation, offsets)
        count, laws = model.choose(plan.frequency)
        rate, odds = model.predictors(count)
        if odds and odds.terms:
            term, estimates, errors = max(odds.by_term(), key=lambda each: each[2][1:].max())
            if errors[1:].max() > RUNAWAY:
                group = int(estimates.argmin())
                rest = [each for each in plan.inflation if each is not term]
                again = self._with_frequency(replace(plan, inflation=rest), sample)
                lost = (term.name(variables), term.label(group, variables))
                return replace(again, runaway=[lost, *again.runaway])
        return Fitted(Tariff(rate, odds, Predictor((), np.zeros(1))), model, count, laws)

    def _with_severity(self, fitted: Fitted, plan: Plan, sample: Sample) -> Fitted:
        offsets = self.brief.sides["severity"].offsets
        model = CostModel(sample, self.portfolio.cells, plan.terms["severity"], offsets)
        if plan.severity == "flat":
            flat, unit = model.flat(), Predictor((), np.zeros(1), None, offsets)
            tariff = replace(fitted.tariff, cost=unit, amounts=self.amounts, amount_odds=flat.odds)
            return replace(fitted, tariff=tariff, cost_model=model, cost=flat)
        cost, laws = model.choose(plan.severity)
        tariff = replace(fitted.tariff, cost=model.predictor(cost))
        return replace(fitted, tariff=tariff, cost_model=model, cost=cost, cost_laws=laws)


def _not_converged(category: str, law: str) -> InputError:
    return InputError(
        "not_converged",
        _(
            'The fit of "{category}" did not converge ({law}), so there is no tariff. Try a '
            "simpler law, fewer factors or wider bands, or a lower cap."
        ),
        category=category,
        law=phrase(law),
    )


def _refuse_unpriceable(sample: Sample, category: str) -> None:
    cost = sample.cost.sum()
    if cost < 0:
        template = _('The claims of "{category}" add up to less than zero. Check their amounts.')
    elif cost > 0 and not (sample.count[sample.exposed].any() and sample.costed.any()):
        template = _(
            '"{category}" has a cost, but no covered row with exposure and claims, or none with '
            "claims and an amount. Check these columns, and the relativities fixed at 0."
        )
    else:
        return
    raise InputError("unpriceable_category", template, category=category)
