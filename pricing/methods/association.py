"""How categorical factors go together: Cramér's V, and multiple correspondence analysis."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from actuarial_site.maths.arrays import Floats

from .totals import sums_by


def crossed(first: np.ndarray, second: np.ndarray, weights: Floats) -> Floats:
    """The weight of each pair of levels."""
    height, width = int(first.max()) + 1, int(second.max()) + 1
    key = first.astype(np.int64) * width + second
    return sums_by(key, weights, height * width).reshape(height, width)


def cramers_v(table: Floats) -> float | None:
    """√(χ² / n / (min(rows, columns) − 1)). None if a factor has a single level."""
    shares = table[table.any(axis=1)][:, table.any(axis=0)] / table.sum()
    if min(shares.shape) < 2:
        return None
    inertia = (shares**2 / np.outer(shares.sum(axis=1), shares.sum(axis=0))).sum() - 1
    return float(np.sqrt(np.clip(inertia / (min(shares.shape) - 1), 0, 1)))


@dataclass(frozen=True, eq=False)
class Correspondence:
    inertias: Floats
    """The eigenvalues of the indicator matrix, largest first."""
    corrected_shares: Floats
    """Benzécri's: the shares of (λ − 1/Q)², among the λ above 1/Q."""
    masses: Floats
    coordinates: Floats
    """Principal coordinates: levels × axes, the levels of each factor in turn."""


def correspondence(codes: Sequence[np.ndarray], weights: Floats) -> Correspondence:
    """From Burt's table. Every level must have some weight."""
    burt = np.block([[crossed(first, second, weights) for second in codes] for first in codes])
    shares = burt / burt.sum()
    masses = shares.sum(axis=0)
    expected = np.outer(masses, masses)
    inertias, axes = np.linalg.eigh((shares - expected) / np.sqrt(expected))
    kept = np.flatnonzero(inertias > 1e-10)[::-1]
    inertias, axes = inertias[kept], axes[:, kept]
    axes = axes * np.sign(axes[np.abs(axes).argmax(axis=0), np.arange(len(kept))])
    excess = np.maximum(inertias - 1 / len(codes) - 1e-10, 0) ** 2
    corrected = excess / excess.sum() if excess.any() else excess * np.nan
    return Correspondence(inertias, corrected, masses, axes * np.sqrt(inertias / masses[:, None]))
