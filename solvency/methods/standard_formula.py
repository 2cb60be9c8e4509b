"""From the charge of each risk to the SCR and the MCR."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from actuarial_site.core.correlations import Correlations
from solvency import risks
from solvency.regimes.rules import MinimumRules, OperationalRules, Regime

from .aggregation import Charge, added, combined, largest

Amounts = Mapping[tuple[str, str], float]
"""By module and risk. What is absent is 0."""


def segment_charges(deviations: Mapping[str, float], regime: Regime) -> dict[str, Charge]:
    """3·√(s′·Corr·s), for health and for non-life, from each segment's s."""
    rules = regime.premium_reserve
    return {
        module: combined(
            "premium_reserve",
            [Charge(name, rules.multiplier * deviations.get(name, 0)) for name in matrix.names],
            matrix,
        )
        for module, matrix in (
            ("health", rules.health_segments),
            ("non_life", rules.non_life_segments),
        )
    }


@dataclass(frozen=True, eq=False)
class Modules:
    """Builds each module. An amount entered for a whole is added to what its parts give."""

    amounts: Amounts
    premium_reserve: Mapping[str, Charge]
    regime: Regime

    def basic_scr(self) -> Charge:
        market = self._market()
        counterparty = self._node("counterparty", self._leaves("counterparty", "type_1", "type_2"))
        life, health, non_life = self._life(), self._health(), self._non_life()
        intangible = self._leaf("intangible", "total", "intangible")
        if self.regime.is_correlated:
            parts = [market, counterparty, life, health, non_life]
            return combined("basic_scr", parts, self._matrix("modules")).plus(intangible)
        concentration = self._leaf("market", "concentration")
        parts = [market, concentration, counterparty, life, non_life.plus(health), intangible]
        return added("basic_scr", parts)

    def _market(self) -> Charge:
        # On a tie the fall is taken: its matrix is the more prudent.
        down, up = self._leaves("market", "interest_down", "interest_up")
        names = [
            name
            for name in risks.OTHER_MARKET_RISKS
            if name != "concentration" or self.regime.is_correlated
        ]
        parts = [largest("interest", [down, up]), *self._leaves("market", *names)]
        return self._node(
            "market", parts, "market_up" if up.amount > down.amount else "market_down"
        )

    def _life(self) -> Charge:
        lapse = largest("lapse", self._leaves("life", *risks.LAPSE_SHOCKS))
        parts = self._leaves("life", *risks.LIFE_LIKE_RISKS, "catastrophe")
        return self._node("life", [self._with_entered(lapse, "life", "lapse"), *parts])

    def _health(self) -> Charge:
        like_non_life = [self._premium_reserve("health"), self._leaf("health", "lapse")]
        like_life = self._leaves("health", *risks.LIFE_LIKE_RISKS, "slt_lapse")
        parts = [
            self._with_entered(combined(key, own, self._matrix(f"health_{key}")), "health", key)
            for key, own in (("nslt", like_non_life), ("slt", like_life))
        ]
        return self._node("health", [*parts, self._leaf("health", "catastrophe")])

    def _non_life(self) -> Charge:
        others = self._leaves("non_life", "catastrophe", "lapse")
        return self._node("non_life", [self._premium_reserve("non_life"), *others])

    def _premium_reserve(self, module: str) -> Charge:
        return self._with_entered(self.premium_reserve[module], module, "premium_reserve")

    def _node(self, module: str, parts: Sequence[Charge], matrix: str = "") -> Charge:
        charge = combined(module, parts, self._matrix(matrix or module))
        return self._with_entered(charge, module, "total")

    def _with_entered(self, charge: Charge, module: str, risk: str) -> Charge:
        entered = self._leaf(module, risk, "total")
        if not any(part.amount for part in charge.parts):
            return replace(entered, key=charge.key)
        return charge.plus(entered) if entered.amount else charge

    def _matrix(self, name: str) -> Correlations | None:
        return getattr(self.regime.correlations, name) if self.regime.is_correlated else None

    def _leaf(self, module: str, risk: str, key: str = "") -> Charge:
        return Charge(key or risk, self.amounts.get((module, risk), 0))

    def _leaves(self, module: str, *names: str) -> list[Charge]:
        return [self._leaf(module, name) for name in names]


@dataclass(frozen=True)
class Activity:
    """Of life business, without unit-linked policies, or of health and non-life business."""

    premiums: float
    previous_premiums: float
    provisions: float

    def charged_premiums(self, threshold: float) -> float:
        return self.premiums + max(0, self.premiums - threshold * self.previous_premiums)


def operational_parts(
    life: Activity, non_life: Activity, rules: OperationalRules
) -> tuple[float, float]:
    """The charge on premiums, where growth past the threshold counts twice, and on provisions."""
    return (
        rules.life_premiums * life.charged_premiums(rules.growth_threshold)
        + rules.non_life_premiums * non_life.charged_premiums(rules.growth_threshold),
        rules.life_provisions * life.provisions + rules.non_life_provisions * non_life.provisions,
    )


def operational_charge(
    parts: tuple[float, float], basic_scr: float, unit_linked: float, rules: OperationalRules
) -> float:
    """min(30% of the basic SCR, the larger part) + 25% of unit-linked expenses."""
    return min(rules.cap * basic_scr, max(parts)) + rules.unit_linked_expenses * unit_linked


def minimum_capital(linear: float, scr: float, absolute_floor: float, rules: MinimumRules) -> float:
    """The linear MCR, held within the corridor, and then above the absolute floor."""
    return max(min(max(linear, rules.floor * scr), rules.cap * scr), absolute_floor)
