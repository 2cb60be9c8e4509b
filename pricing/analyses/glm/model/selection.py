"""Choose the terms of one model: drop twins, band, go stepwise, and merge levels."""

from collections.abc import Mapping, Sequence
from itertools import combinations
from math import log

import numpy as np

from actuarial_site.core.messages import Message, _, phrase
from actuarial_site.maths.arrays import Floats, Integers
from pricing.methods.association import cramers_v, crossed
from pricing.methods.grouping import Strata, chaid, merge_alike, pruned_tree
from pricing.methods.totals import sums_by

from ..params import GlmParams
from .brief import SideBrief
from .estimable import Alias, estimable
from .evidence import Evidence
from .terms import FIXED, Predictor, Term, interaction
from .variables import Variable

MANY_LEVELS = 8
CLAIMS_FOR_EACH_LEVEL = 10
TINY_LEVEL = 5
"""A level that is due fewer claims than this starts in the group of the base."""


def associations(evidence: Evidence) -> dict[tuple[int, int], float]:
    """Cramér's V of each pair of variables, by exposure."""
    cells = evidence.cells
    return {
        (a, b): cramers_v(crossed(cells[:, a], cells[:, b], evidence.weight)) or 0
        for a, b in combinations(range(cells.shape[1]), 2)
    }


class Selection:
    """`groups` holds the variables still in the running, and `reasons` why the others left."""

    def __init__(
        self,
        evidence: Evidence,
        variables: Sequence[Variable],
        brief: SideBrief,
        bases: Sequence[int],
        params: GlmParams,
    ) -> None:
        self.evidence, self.variables, self.brief = evidence, variables, brief
        self.bases, self.params = bases, params
        self.selecting = params.selection != "none"
        self.reasons = dict.fromkeys(brief.forbidden, phrase(_("You forbade it.")))
        self.aliases: list[Alias] = []
        self.automatic: set[int] = set()
        """The variables whose bands or groups were found from the data."""
        self.groups = {
            place: self.start(place) for place in range(len(variables)) if place not in self.reasons
        }
        for term in self.terms(self.groups):
            if term.size == 1:
                self.drop(term.variables[0], phrase(_("It has no second level to estimate.")))

    def start(self, place: int) -> Integers:
        variable, bounds = self.variables[place], self.brief.bands.get(place)
        groups = variable.cut_at(bounds) if bounds and variable.bounds else np.arange(variable.size)
        fixed = self.brief.offsets.get(place)
        return groups if fixed is None else np.where(np.isnan(fixed), groups, FIXED)

    def terms(self, groups: Mapping[int, Integers]) -> list[Term]:
        return [Term.of(place, each, self.bases[place]) for place, each in groups.items()]

    def drop(self, place: int, reason: Message) -> None:
        self.groups.pop(place, None)
        self.reasons.setdefault(place, reason)

    def drop_twins(self, ties: Mapping[tuple[int, int], float]) -> None:
        """Of two factors that say much the same, the one that explains less on its own goes."""
        dispersion = self.evidence.dispersion(self.evidence.fit([])[0])

        def merit(place: int) -> tuple[bool, float]:
            strata = self._strata(place, self.evidence.weight, self.evidence.total, dispersion)
            size = len(strata.weight)
            return place in self.brief.forced, strata.gain(np.arange(size)) - 2 * size

        for pair, tie in sorted(ties.items(), key=lambda item: -item[1]):
            if tie > self.params.association_limit and set(pair) <= set(self.groups):
                stronger, weaker = sorted(pair, key=merit, reverse=True)
                if weaker not in self.brief.forced:
                    template = _('Too close to "{other}", which explains more: V = {tie:.2f}.')
                    self.drop(
                        weaker, phrase(template, other=self.variables[stronger].name, tie=tie)
                    )

    def band(self) -> None:
        """Each factor is grouped net of the others, where there are claims enough to fit them."""
        self.automatic = {place for place in self.groups if self._needs_grouping(place)}
        if not self.automatic:
            return
        evidence = self.evidence
        terms = self.terms(self.groups)
        if evidence.claims.sum() < CLAIMS_FOR_EACH_LEVEL * sum(term.size for term in terms):
            terms = [term for term in terms if term.variables[0] not in self.automatic]
        fitted = evidence.fit(estimable(terms, evidence, self.variables)[0])[0]
        dispersion, means = evidence.dispersion(fitted), fitted.at(evidence.cells)
        relativities = fitted.relativities()
        for place in self.automatic:
            own = relativities.get((place,), np.ones(self.variables[place].size))
            others = means / own[evidence.cells[:, place]]
            if evidence.is_count:
                strata = self._strata(place, evidence.weight * others, evidence.total, dispersion)
            else:
                strata = self._strata(place, evidence.weight, evidence.total / others, dispersion)
            self.groups[place] = self._grouped(place, strata)

    def _needs_grouping(self, place: int) -> bool:
        variable = self.variables[place]
        if variable.bounds:
            return place not in self.brief.bands
        return self.selecting and self.params.merge_levels and variable.size > MANY_LEVELS

    def _strata(self, place: int, weight: Floats, total: Floats, dispersion: float) -> Strata:
        codes, size = self.evidence.cells[:, place], self.variables[place].size
        sums = sums_by(codes, weight, size), sums_by(codes, total, size)
        return Strata(*sums, self.evidence.is_count, dispersion)

    def _grouped(self, place: int, strata: Strata) -> Integers:
        variable, groups, base = self.variables[place], self.groups[place].copy(), self.bases[place]
        free, forced = groups != FIXED, place in self.brief.forced
        if ordered := bool(variable.in_order):
            levels = np.flatnonzero(free[: variable.in_order])
        else:
            due = strata.weight * strata.claims.sum() / strata.weight.sum()
            levels = np.flatnonzero(free & ((due >= TINY_LEVEL) | (np.arange(len(free)) == base)))
        if len(levels) < 2:
            return groups if ordered else np.where(free, 0, FIXED)
        if variable.bounds and self.params.banding == "tree":
            groups[levels] = pruned_tree(strata.ordered(levels), forced)
        else:
            groups[levels] = chaid(
                strata.ordered(levels), self.params.significance, ordered, forced
            )
        if not ordered:
            groups[free & ~np.isin(np.arange(len(free)), levels)] = groups[base]
        return groups

    def finish(self) -> list[Term]:
        terms = self.terms(self.groups)
        self._note_losses(terms, phrase(_("Its levels do not differ significantly.")))
        terms, self.aliases = estimable(terms, self.evidence, self.variables)
        self._note_losses(terms, phrase(_("Its effect cannot be measured apart from the others.")))
        mains = {term.variables[0]: term for term in terms}
        pairs = [pair for pair in self.brief.pairs if set(pair) <= set(mains)]
        if pairs:
            terms += [interaction(mains[first], mains[second]) for first, second in pairs]
            terms = estimable(terms, self.evidence, self.variables)[0]
        if not self.selecting:
            return terms
        dispersion = self.evidence.dispersion(self.evidence.fit(terms)[0])
        terms = self._stepwise(terms, dispersion)
        if self.params.merge_levels:
            terms = self._merged(terms, dispersion)
            self._note_losses(terms, phrase(_("Its levels do not differ significantly.")))
        return terms

    def _note_losses(self, terms: Sequence[Term], reason: Message) -> None:
        kept = {term.variables[0] for term in terms if term.size > 1}
        for place in set(self.groups) - kept:
            self.drop(place, reason)

    def _stepwise(self, terms: Sequence[Term], dispersion: float) -> list[Term]:
        """From the full model, take out or put back the term that helps most, until none does."""
        rows = len(self.evidence.row_cell)
        price = 2 if self.params.selection == "aic" else log(max(rows, self.evidence.claims.sum()))
        scores: dict[frozenset[int], float] = {}

        def score(kept: frozenset[int]) -> float:
            if kept not in scores:
                fitted, deviance = self.evidence.fit([terms[each] for each in sorted(kept)])
                scores[kept] = deviance / dispersion + price * len(fitted.estimates)
            return scores[kept]

        kept = frozenset(range(len(terms)))
        free = [each for each in kept if terms[each].variables[0] not in self.brief.forced]
        while (best := min([kept, *(kept ^ {each} for each in free)], key=score)) != kept:
            kept = best
        for each in set(free) - kept:
            reason = phrase(
                _("Adding it would raise the {criterion} by {rise:,.1f}."),
                criterion=self.params.selection.upper(),
                rise=score(kept | {each}) - score(kept),
            )
            self.drop(terms[each].variables[0], reason)
        return [terms[each] for each in sorted(kept)]

    def _merged(self, terms: list[Term], dispersion: float) -> list[Term]:
        """A forced factor keeps its levels, as does one that interacts."""
        fitted = None
        for index, term in enumerate(terms):
            if term.variables[0] in self.brief.forced:
                continue
            fitted = fitted or self.evidence.fit(terms)[0]
            terms[index] = self._merged_term(fitted, index, dispersion)
            if terms[index].size < term.size:
                fitted = None
        return [term for term in terms if term.size > 1]

    def _merged_term(self, fitted: Predictor, index: int, dispersion: float) -> Term:
        term = fitted.terms[index]
        start = 1 + sum(each.size - 1 for each in fitted.terms[:index])
        own = slice(start, start + term.size - 1)
        assert fitted.covariance is not None
        covariance = np.pad(fitted.covariance[own, own] * dispersion, (1, 0))
        estimates = np.append(0, fitted.estimates[own])
        neighbours = term.neighbours(self.variables)
        return term.regrouped(
            merge_alike(estimates, covariance, neighbours, self.params.significance)
        )


def share_bands(first: Selection, second: Selection) -> None:
    """Both models start from every cut that either found."""
    for place in first.automatic & second.automatic:
        if first.variables[place].bounds:
            cuts = (np.diff(first.groups[place]) != 0) | (np.diff(second.groups[place]) != 0)
            for each in (first, second):
                free = each.groups[place] != FIXED
                each.groups[place] = np.where(free, np.append(0, cuts.cumsum()), FIXED)
