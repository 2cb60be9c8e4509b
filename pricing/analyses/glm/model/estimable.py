"""Merge whatever has no finite estimate: levels without claims, and aliased ones."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from actuarial_site.maths.arrays import Floats
from pricing.methods.glm.design import aliased_columns
from pricing.methods.totals import sums_by

from .evidence import Evidence
from .terms import FIXED, Term, coarsened, design_of
from .variables import Variable

TELLING_CLAIMS = 3
"""A level that should have had this many claims, and has none, is a good risk."""


@dataclass(frozen=True)
class Alias:
    factor: str
    level: str
    others: str


def without_empty_levels(
    term: Term, evidence: Evidence, claims: Floats, variables: Sequence[Variable]
) -> Term:
    """An empty band joins its lower neighbour. An empty level joins the lowest one, or the base
    if it is too small for that to mean anything. `claims` is given for each cell."""
    while term.size > 1:
        # The last place gathers the fixed levels, which say nothing of their group.
        codes = term.groups[evidence.cells[:, term.variables[0]]] % (term.size + 1)
        found, weight, total = (
            sums_by(codes, each, term.size + 1)[:FIXED]
            for each in (claims, evidence.weight, evidence.total)
        )
        if found.all():
            break
        allowed = term.neighbours(variables) & (found > 0)
        empty = np.flatnonzero((found == 0) & allowed.any(axis=1))
        if not len(empty):
            return term.regrouped(np.zeros(term.size, dtype=np.int64))
        means = total / np.where(weight > 0, weight, np.nan)
        telling = evidence.is_count & (weight * total.sum() / weight.sum() >= TELLING_CLAIMS)
        target = np.arange(term.size)
        for group in empty:
            to_base = allowed[group, 0] and not telling[group]
            target[group] = 0 if to_base else np.where(allowed[group], means, np.inf).argmin()
        term = term.regrouped(target)
    return term


def without_aliases(
    terms: Sequence[Term], evidence: Evidence, claims: Floats, variables: Sequence[Variable]
) -> tuple[list[Term], list[Alias]]:
    """Full rank among the cells that have claims is enough for the likelihood to have a peak."""
    design = design_of(terms, cells := coarsened(terms, {}, evidence.cells[claims > 0])[1])
    targets = [np.arange(term.size) for term in terms]
    aliases = []
    for column, causes in aliased_columns(design.gram(np.ones(len(cells)))):
        place, group = design.term_of(column)
        targets[place][group] = 0
        others = {design.term_of(cause)[0] for cause in causes if cause} - {place}
        if others and len(terms[place].variables) == 1:
            names = ", ".join(terms[other].name(variables) for other in sorted(others))
            term = terms[place]
            aliases.append(Alias(term.name(variables), term.label(group, variables), names))
    merged = [term.regrouped(target) for term, target in zip(terms, targets, strict=True)]
    return [term for term in merged if term.size > 1], aliases


def estimable(
    terms: Sequence[Term],
    evidence: Evidence,
    variables: Sequence[Variable],
    claims: Floats | None = None,
) -> tuple[list[Term], list[Alias]]:
    claims = evidence.claims if claims is None else claims
    filled = [
        without_empty_levels(term, evidence, claims, variables) if term.groups.ndim == 1 else term
        for term in terms
    ]
    return without_aliases(filled, evidence, claims, variables)
