"""The life stresses, as rows of a table, and the capital charges that follow from them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from actuarial_site.maths.arrays import Floats
from solvency.regimes import LifeRules

from .exit_rates import DEATH, SURRENDER


@dataclass(frozen=True)
class Stress:
    """A change to one cause's rates, in both bases, or to expenses. The defaults change nothing."""

    key: str
    risk: str
    cause: int = DEATH
    factor: float = 1
    first_year_addition: float = 0
    expense_rise: float = 0
    expense_inflation: float = 0

    @property
    def is_neutral(self) -> bool:
        return self == Stress(self.key, self.risk, self.cause)

    def exit_rates(self, rates: Floats) -> Floats:
        """Shape (basis, cause, cell, year). The shocked rate is capped at what the others leave."""
        shocked = rates[:, self.cause] * self.factor
        shocked[..., 0] += self.first_year_addition
        room = 1 - np.delete(rates, self.cause, axis=1).sum(axis=1)
        stressed = rates.copy()
        stressed[:, self.cause] = np.minimum(shocked, np.maximum(room, 0))
        return stressed

    def expense_factors(self, years: int) -> Floats:
        """1 + rise + inflation × (j − 1), for j = 1 to `years`."""
        return 1 + self.expense_rise + self.expense_inflation * np.arange(years, dtype=float)


CENTRAL = Stress("central", risk="")


def life_stresses(rules: LifeRules, *, published_catastrophe: bool = False) -> tuple[Stress, ...]:
    catastrophe = (
        Stress("catastrophe", "catastrophe", DEATH, factor=1 + rules.catastrophe)
        if published_catastrophe
        else Stress("catastrophe", "catastrophe", DEATH, first_year_addition=rules.catastrophe)
    )
    return (
        Stress("lapse_up", "lapse", SURRENDER, factor=1 + rules.lapse_up),
        Stress("lapse_down", "lapse", SURRENDER, factor=1 - rules.lapse_down),
        Stress(
            "expense",
            "expense",
            expense_rise=rules.expense,
            expense_inflation=rules.expense_inflation,
        ),
        catastrophe,
        Stress("mortality", "mortality", DEATH, factor=1 + rules.mortality),
        Stress("longevity", "longevity", DEATH, factor=1 - rules.longevity),
    )


def losses(stressed: Floats, central: Floats) -> Floats:
    """The rise of each liability, floored at zero: one's gain never pays for another's loss."""
    return np.maximum(stressed - central, 0)


def worst_stresses(stresses: Sequence[Stress], loss: Mapping[str, float]) -> dict[str, str]:
    """For each risk, the key of the stress whose loss is the largest over the whole portfolio."""
    worst: dict[str, str] = {}
    for stress in stresses:
        if stress.risk not in worst or loss[stress.key] > loss[worst[stress.risk]]:
            worst[stress.risk] = stress.key
    return worst


def added_charges(charges: Mapping[str, float]) -> float:
    """The SBR aggregate: a plain sum, with no diversification."""
    return sum(charges.values())
