"""What a regime sets. The admin's page is drawn from these models."""

import hashlib
from collections.abc import Collection
from typing import TYPE_CHECKING, Annotated, Literal, Self

from pydantic import Field, model_validator

from actuarial_site.core.correlations import Correlations
from actuarial_site.core.errors import InputError
from actuarial_site.core.messages import _, phrase
from actuarial_site.core.parameter_sets import ParameterSet
from actuarial_site.core.params import Ask, Params, ask_of
from actuarial_site.core.results import Unit
from solvency import risks

if TYPE_CHECKING:
    Segment = str
else:
    Segment = Literal[tuple(risks.SEGMENTS)]

SHARE = Field(ge=0, le=1)
RISK_NAMES = risks.RISKS | {"interest": _("Interest rates")}
MARKET_NAMES = ("interest", *risks.OTHER_MARKET_RISKS)
CORRELATED = {
    "modules": ("market", "counterparty", "life", "health", "non_life"),
    "market_up": MARKET_NAMES,
    "market_down": MARKET_NAMES,
    "counterparty": ("type_1", "type_2"),
    "life": (*risks.LIFE_LIKE_RISKS, "lapse", "catastrophe"),
    "health": ("nslt", "slt", "catastrophe"),
    "health_nslt": ("premium_reserve", "lapse"),
    "health_slt": (*risks.LIFE_LIKE_RISKS, "slt_lapse"),
    "non_life": risks.NON_LIFE_RISKS,
    "health_segments": tuple(risks.HEALTH_SEGMENTS),
    "non_life_segments": tuple(risks.NON_LIFE_SEGMENTS),
}


def rate(label: str, help: str = "") -> Ask:
    return Ask(label, help, Unit.RATE)


def _need(label: str, given: Collection[str], wanted: Collection[str]) -> None:
    if sorted(given) != sorted(wanted):
        template = _('"{name}" needs each of these once, and no other: {wanted}.')
        raise InputError(
            "incomplete_regime", template, name=phrase(label), wanted=", ".join(wanted)
        )


class Sourced(Params):
    source: Annotated[str, Field(max_length=500), Ask(_("Source"), _("The text and its articles."))]

    @model_validator(mode="after")
    def _matrices_name_their_risks(self) -> Self:
        for name, value in self:
            if isinstance(value, Correlations):
                _need(ask_of(type(self).model_fields[name]).label, value.names, CORRELATED[name])
        return self


# fmt: off
class LifeShocks(Sourced):
    """Shocks are sizes, so a fall of 50% is 0.5."""

    lapse_up: Annotated[float, Field(ge=0, le=10), rate(_("Rise in surrenders"))]
    lapse_down: Annotated[float, SHARE, rate(_("Fall in surrenders"))]
    lapse_down_cap: Annotated[float, SHARE, rate(
        _("Largest fall in a surrender rate"), _("In points. 100% means no limit."),
    )]
    lapse_mass: Annotated[float, SHARE, rate(_("Mass surrender"))]
    expense: Annotated[float, SHARE, rate(_("Rise in expenses"))]
    expense_inflation: Annotated[float, Field(ge=0, le=0.2), rate(
        _("Further rise in expenses each year"),
    )]
    catastrophe: Annotated[float, Field(ge=0, le=0.1), rate(_("Catastrophe deaths"))]
    mortality: Annotated[float, SHARE, rate(_("Rise in deaths"))]
    longevity: Annotated[float, SHARE, rate(_("Fall in deaths"))]
    inflation: Annotated[Literal["simple", "compound"], Ask(
        _("The further rise in expenses"),
        choices={
            "simple": _("Is added, from the second year"),
            "compound": _("Compounds, from the first year"),
        },
    )]
    floor: Annotated[Literal["product", "policy"], Ask(
        _("Losses are floored at zero"),
        choices={"product": _("For each product"), "policy": _("For each policy")},
    )]

    @property
    def fingerprint(self) -> str:
        """Tells whether charges were computed with these very shocks."""
        values = self.model_dump_json(exclude={"source"})
        return f"life-{hashlib.sha256(values.encode()).hexdigest()[:8]}"


class RiskMargin(Sourced):
    cost_of_capital: Annotated[float, SHARE, rate(_("Cost of capital"))]


class FormerRules(Sourced):
    margin_on_reserves: Annotated[float, SHARE, rate(_("Former margin on reserves"))]
    reserve_retention_floor: Annotated[float, SHARE, rate(_("Lowest retention on reserves"))]
    margin_on_capital_at_risk: Annotated[float, SHARE, rate(_("Former margin on capital at risk"))]
    capital_retention_floor: Annotated[float, SHARE, rate(_("Lowest retention on capital at risk"))]
    margin_on_premiums: Annotated[float, Field(ge=0.001, le=1), rate(
        _("Former margin on health premiums"),
    )]
    margin_on_claims: Annotated[float, SHARE, rate(_("Former margin on health claims"))]
    highest_penalty: Annotated[float, SHARE, rate(_("Highest surrender penalty"))]
    penalty_years: Annotated[int, Field(ge=0, le=120), Ask(_("Penalty years"), unit=Unit.INDEX)]


class SegmentRules(Params):
    segment: Annotated[Segment, Ask(_("Segment"), choices=risks.SEGMENTS)]
    sigma_premium: Annotated[float, SHARE, rate(_("Premium sigma"))]
    sigma_reserve: Annotated[float, SHARE, rate(_("Reserve sigma"))]
    np_factor: Annotated[float, SHARE, rate(_("Non-proportional reinsurance factor"))] = 1
    mcr_reserve: Annotated[float, SHARE, rate(_("MCR factor on reserves"))]
    mcr_premium: Annotated[float, SHARE, rate(_("MCR factor on premiums"))]


class PremiumReserveRules(Sourced):
    multiplier: Annotated[float, Field(ge=0.1, le=10), Ask(_("Standard deviations held"))]
    segments: Annotated[tuple[SegmentRules, ...], Ask(_("Segments"))]
    health_segments: Annotated[Correlations, Ask(_("Health segments"), choices=risks.SEGMENTS)]
    non_life_segments: Annotated[Correlations, Ask(_("Non-life segments"), choices=risks.SEGMENTS)]

    def of(self, segment: str) -> SegmentRules:
        return next(each for each in self.segments if each.segment == segment)

    @model_validator(mode="after")
    def _has_every_segment(self) -> Self:
        _need(_("Segments"), [each.segment for each in self.segments], risks.SEGMENTS)
        return self


class Matrices(Sourced):
    modules: Annotated[Correlations, Ask(_("Modules"), choices=risks.MODULES)]
    market_up: Annotated[Correlations, Ask(_("Market, when rates rise"), choices=RISK_NAMES)]
    market_down: Annotated[Correlations, Ask(_("Market, when rates fall"), choices=RISK_NAMES)]
    counterparty: Annotated[Correlations, Ask(_("Counterparty default"), choices=RISK_NAMES)]
    life: Annotated[Correlations, Ask(_("Life"), choices=RISK_NAMES)]
    health: Annotated[Correlations, Ask(_("Health"), choices=RISK_NAMES)]
    health_nslt: Annotated[Correlations, Ask(_("Health similar to non-life"), choices=RISK_NAMES)]
    health_slt: Annotated[Correlations, Ask(_("Health similar to life"), choices=RISK_NAMES)]
    non_life: Annotated[Correlations, Ask(_("Non-life"), choices=RISK_NAMES)]


class OperationalRules(Sourced):
    life_premiums: Annotated[float, SHARE, rate(_("On life premiums"))]
    non_life_premiums: Annotated[float, SHARE, rate(_("On health and non-life premiums"))]
    growth_threshold: Annotated[float, Field(ge=1, le=10), rate(
        _("Premiums count twice above"), _("As a share of the year before's."),
    )]
    life_provisions: Annotated[float, SHARE, rate(_("On life provisions"))]
    non_life_provisions: Annotated[float, SHARE, rate(_("On health and non-life provisions"))]
    cap: Annotated[float, SHARE, rate(_("Cap, as a share of the basic SCR"))]
    unit_linked_expenses: Annotated[float, SHARE, rate(_("On unit-linked expenses"))]


class MinimumRules(Sourced):
    floor: Annotated[float, SHARE, rate(_("Lowest share of the SCR"))]
    cap: Annotated[float, SHARE, rate(_("Highest share of the SCR"))]
    guaranteed: Annotated[float, SHARE, rate(_("On guaranteed with-profit benefits"))]
    discretionary: Annotated[float, Field(ge=-1, le=1), rate(_("On discretionary benefits"))]
    unit_linked: Annotated[float, SHARE, rate(_("On unit-linked provisions"))]
    other: Annotated[float, SHARE, rate(_("On other life provisions"))]
    capital_at_risk: Annotated[float, SHARE, rate(_("On capital at risk"))]

    @model_validator(mode="after")
    def _is_a_corridor(self) -> Self:
        if self.floor > self.cap:
            raise InputError("empty_corridor", _("The MCR's lowest share is above its highest."))
        return self


class Regime(ParameterSet):
    draft: Annotated[bool, Ask(
        _("Draft, with unofficial shocks"),
        _("Every run under it says so. Clear this only once its values are the official ones."),
    )]
    aggregation: Annotated[Literal["added", "correlated"], Ask(
        _("Charges are"),
        _("Added charges use no matrix, adjustment or MCR. Operational risk is then on premiums."),
        choices={
            "added": _("Added, as in the SBR draft"),
            "correlated": _("Correlated, as in Solvency II"),
        },
    )]
    alert_levels: Annotated[
        tuple[Annotated[float, Field(gt=0, le=10)], ...], Field(max_length=5),
        rate(_("Alert levels"), _("Own funds below one of these shares of the SCR are flagged.")),
    ]
    life: Annotated[LifeShocks, Ask(_("Life shocks"))]
    risk_margin: Annotated[RiskMargin, Ask(_("Risk margin"))]
    premium_reserve: Annotated[PremiumReserveRules, Ask(_("Premium and reserve risk"))]
    correlations: Annotated[Matrices, Ask(_("Correlations"), _("Only for correlated charges."))]
    operational: Annotated[OperationalRules, Ask(
        _("Operational risk"), _("Added charges use only the two rates on premiums."),
    )]
    minimum: Annotated[MinimumRules, Ask(_("Minimum capital requirement"))]
    former: Annotated[FormerRules, Ask(_("Former margin and surrender penalties"))]
    # fmt: on

    @property
    def is_correlated(self) -> bool:
        return self.aggregation == "correlated"
