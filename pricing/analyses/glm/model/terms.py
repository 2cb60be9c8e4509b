"""The terms of a linear predictor, and the predictor once fitted."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Self, TypeAlias

import numpy as np

from actuarial_site.maths.arrays import Floats, Integers
from pricing.methods.glm.design import Design, distinct_rows

from .variables import Variable

FIXED = -1
Offsets: TypeAlias = Mapping[int, Floats]
"""By variable: the relativity that the user fixed for each level, and NaN for the others."""


@dataclass(frozen=True, eq=False)
class Term:
    """A variable, or two that interact, with its levels in groups that share a coefficient."""

    variables: tuple[int, ...]
    groups: Integers
    """An axis for each variable. Group 0 is the base, and `FIXED` levels have no coefficient."""

    @classmethod
    def of(cls, variable: int, groups: Integers, base: int) -> Self:
        """Number any groups from the one that holds the `base` level."""
        order = [groups[base], *groups[groups != FIXED]]
        numbers = {group: place for place, group in enumerate(dict.fromkeys(order))}
        return cls((variable,), np.array([numbers.get(group, FIXED) for group in groups]))

    @property
    def size(self) -> int:
        return int(self.groups.max()) + 1

    def codes(self, cells: np.ndarray) -> np.ndarray:
        groups = np.maximum(self.groups, 0).astype(np.int16)
        return groups[tuple(cells[:, place] for place in self.variables)]

    def regrouped(self, target: Integers) -> Self:
        """Each group joins its `target`. What the base joins becomes the base."""
        numbers = {group: place for place, group in enumerate(dict.fromkeys(target))}
        renumbered = np.array([*(numbers[group] for group in target), FIXED])
        return replace(self, groups=renumbered[self.groups])

    def name(self, variables: Sequence[Variable]) -> str:
        return " × ".join(variables[place].name for place in self.variables)

    def label(self, group: int, variables: Sequence[Variable]) -> str:
        levels = zip(self.variables, np.nonzero(self.groups == group), strict=True)
        return " × ".join(variables[place].label(set(each.tolist())) for place, each in levels)

    def in_order(self) -> list[int]:
        return [group for group in dict.fromkeys(self.groups.ravel().tolist()) if group != FIXED]

    def neighbours(self, variables: Sequence[Variable]) -> np.ndarray:
        """Which groups may merge: any two levels, but only adjacent bands."""
        ranked = self.groups[: variables[self.variables[0]].in_order]
        ranked = ranked[ranked != FIXED]
        allowed = np.ones((self.size, self.size), dtype=bool)
        allowed[np.ix_(ranked, ranked)] = False
        allowed[ranked[1:], ranked[:-1]] = allowed[ranked[:-1], ranked[1:]] = True
        return allowed & ~np.eye(self.size, dtype=bool)


def interaction(first: Term, second: Term) -> Term:
    """A coefficient for each pair of groups of which neither is a base."""
    down, across = first.groups[:, None], second.groups[None, :]
    pairs = np.where((down > 0) & (across > 0), (down - 1) * (second.size - 1) + across, 0)
    return Term((*first.variables, *second.variables), pairs)


def design_of(terms: Sequence[Term], cells: np.ndarray) -> Design:
    return Design(len(cells), [term.codes(cells) for term in terms], [term.size for term in terms])


def fixed_at(offsets: Offsets, cells: np.ndarray) -> Floats:
    product = np.ones(len(cells))
    for place, relativities in offsets.items():
        product *= np.nan_to_num(relativities, nan=1)[cells[:, place]]
    return product


def coarsened(
    terms: Sequence[Term], offsets: Offsets, cells: np.ndarray
) -> tuple[Integers, np.ndarray]:
    """The cells that these terms can tell apart: the place of each fine one, and their levels."""
    columns = [term.codes(cells) for term in terms]
    for place, relativities in offsets.items():
        columns.append(np.unique(relativities, return_inverse=True)[1][cells[:, place]])
    place_of, example = distinct_rows(columns, len(cells))
    return place_of, cells[example]


@dataclass(frozen=True, eq=False)
class Predictor:
    """exp(intercept) × a relativity for each term × the fixed relativities."""

    terms: Sequence[Term]
    estimates: Floats
    covariance: Floats | None = None
    offsets: Offsets = field(default_factory=dict)

    @property
    def base(self) -> float:
        return float(np.exp(self.estimates[0]))

    def by_term(self) -> Iterator[tuple[Term, Floats, Floats]]:
        """With the estimate and the standard error of each group. The base has 0 and NaN."""
        unknown = self.estimates * np.nan
        errors = unknown if self.covariance is None else np.sqrt(np.diag(self.covariance))
        start = 1
        for term in self.terms:
            own = slice(start, start := start + term.size - 1)
            yield term, np.append(0, self.estimates[own]), np.append(np.nan, errors[own])

    def relativities(self) -> dict[tuple[int, ...], Floats]:
        """For each variable or pair that plays a part, by level."""
        found = {
            term.variables: np.exp(estimates)[np.maximum(term.groups, 0)]
            for term, estimates, _errors in self.by_term()
        }
        for place, fixed in self.offsets.items():
            found[(place,)] = np.where(np.isnan(fixed), found.get((place,), 1), fixed)
        return found

    def at(self, cells: np.ndarray) -> Floats:
        product = np.full(len(cells), self.base)
        for variables, relativities in self.relativities().items():
            product *= relativities[tuple(cells[:, place] for place in variables)]
        return product
