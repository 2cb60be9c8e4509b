"""The life stresses, as rows of a table, and the capital charges that follow from them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from actuarial_site.maths.arrays import Floats
from solvency.regimes.rules import LifeShocks

from .exit_rates import DEATH, SURRENDER


@dataclass(frozen=True)
class Stress:
    """A change to one cause's rates, in both bases, or to expenses. The defaults change nothing."""

    key: str
    risk: str
    cause: int = DEATH
    factor: float = 1
    largest_fall: float = 1
    first_year_addition: float = 0
    expense_rise: float = 0
    expense_inflation: float = 0
    compounds: bool = False
    surrendered_at_once: float = 0

    @property
    def moves_rates(self) -> bool:
        return self.factor != 1 or self.first_year_addition != 0

    def exit_rates(self, rates: Floats) -> Floats:
        """Shape (basis, cause, cell, year). The shocked rate is capped at what the others leave."""
        if not self.moves_rates:
            return rates
        own = rates[:, self.cause]
        shocked = np.maximum(own * self.factor, own - self.largest_fall)
        shocked[..., 0] += self.first_year_addition
        room = 1 - np.delete(rates, self.cause, axis=1).sum(axis=1)
        stressed = rates.copy()
        stressed[:, self.cause] = np.minimum(shocked, np.maximum(room, 0))
        return stressed

    def expense_factors(self, years: int) -> Floats:
        """For j = 1 to `years`: 1 + rise + inflation·(j − 1), or (1 + rise)·(1 + inflation)^j."""
        j = np.arange(1.0, years + 1)
        if self.compounds:
            return (1 + self.expense_rise) * (1 + self.expense_inflation) ** j
        return 1 + self.expense_rise + self.expense_inflation * (j - 1)


CENTRAL = Stress("central", risk="")


def life_stresses(shocks: LifeShocks, *, published_catastrophe: bool = False) -> tuple[Stress, ...]:
    catastrophe = (
        Stress("catastrophe", "catastrophe", DEATH, factor=1 + shocks.catastrophe)
        if published_catastrophe
        else Stress("catastrophe", "catastrophe", DEATH, first_year_addition=shocks.catastrophe)
    )
    return (
        Stress("lapse_up", "lapse", SURRENDER, factor=1 + shocks.lapse_up),
        Stress("lapse_down", "lapse", SURRENDER, 1 - shocks.lapse_down, shocks.lapse_down_cap),
        Stress("lapse_mass", "lapse", surrendered_at_once=shocks.lapse_mass),
        Stress(
            "expense",
            "expense",
            expense_rise=shocks.expense,
            expense_inflation=shocks.expense_inflation,
            compounds=shocks.inflation == "compound",
        ),
        catastrophe,
        Stress("mortality", "mortality", DEATH, factor=1 + shocks.mortality),
        Stress("longevity", "longevity", DEATH, factor=1 - shocks.longevity),
    )


@dataclass(frozen=True)
class Impact:
    """What a stress does to the G + E of one product."""

    change: float
    policy_losses: float
    """The sum of the rises, over the policies whose liability rises."""

    @classmethod
    def of(cls, changes: Floats) -> "Impact":
        return cls(float(changes.sum()), float(np.maximum(changes, 0).sum()))

    def loss(self, shocks: LifeShocks) -> float:
        """One product's gain, or one policy's, never pays for another's loss."""
        return self.policy_losses if shocks.floor == "policy" else max(self.change, 0)


def worst_stresses(stresses: Sequence[Stress], loss: Mapping[str, float]) -> dict[str, str]:
    """For each risk, the key of the stress whose loss is the largest over the whole portfolio."""
    worst: dict[str, str] = {}
    for stress in stresses:
        if stress.risk not in worst or loss[stress.key] > loss[worst[stress.risk]]:
            worst[stress.risk] = stress.key
    return worst
