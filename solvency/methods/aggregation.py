"""Capital charges as a tree. Each rule is homogeneous, so Euler's shares add up to the total."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from actuarial_site.core.correlations import Correlations


@dataclass(frozen=True)
class Charge:
    key: str
    amount: float
    parts: tuple["Charge", ...] = ()
    weights: tuple[float, ...] = ()
    """∂amount/∂part, so that amount = Σ weight × part."""
    is_correlated: bool = False

    @property
    def diversification(self) -> float:
        """What correlation takes off the sum of the parts."""
        return sum(part.amount for part in self.parts) - self.amount if self.is_correlated else 0

    def part(self, key: str) -> "Charge":
        return next(part for part in self.parts if part.key == key)

    def plus(self, other: "Charge") -> "Charge":
        """With a further part, which is not diversified."""
        parts, weights = (*self.parts, other), (*self.weights, 1)
        return Charge(self.key, self.amount + other.amount, parts, weights, self.is_correlated)

    def walk(self, depth: int = 0, weight: float = 1) -> Iterator[tuple["Charge", int, float]]:
        """Each charge from the top down, with its depth and its Euler contribution to the top."""
        yield self, depth, weight * self.amount
        for part, own in zip(self.parts, self.weights, strict=True):
            yield from part.walk(depth + 1, weight * own)


def added(key: str, parts: Sequence[Charge]) -> Charge:
    return Charge(key, sum(part.amount for part in parts), tuple(parts), (1,) * len(parts))


def largest(key: str, parts: Sequence[Charge]) -> Charge:
    """Of shocks that cannot happen together. The first one wins a tie."""
    worst = max(parts, key=lambda part: part.amount)
    return Charge(key, worst.amount, tuple(parts), tuple(float(part is worst) for part in parts))


def combined(key: str, parts: Sequence[Charge], correlations: Correlations | None) -> Charge:
    """√(c′·Corr·c), or the plain sum when there is no matrix."""
    if correlations is None:
        return added(key, parts)
    places = [correlations.names.index(part.key) for part in parts]
    amounts = np.array([part.amount for part in parts])
    covariances = correlations.matrix[np.ix_(places, places)] @ amounts
    total = float(np.sqrt(max(amounts @ covariances, 0)))
    weights = covariances / total if total else np.zeros(len(parts))
    return Charge(key, total, tuple(parts), tuple(weights.tolist()), is_correlated=True)
