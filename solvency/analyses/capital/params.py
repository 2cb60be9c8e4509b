"""What the user chooses."""

from typing import TYPE_CHECKING, Annotated, Literal, Self

from pydantic import Field, model_validator

from actuarial_site.core.errors import InputError
from actuarial_site.core.messages import _
from actuarial_site.core.params import Ask, Params
from actuarial_site.core.results import Unit
from solvency.regimes.choice import TwoRegimes
from solvency.regimes.rules import SHARE, Segment, rate
from solvency.risks import MODULES, RISKS, SEGMENTS
from solvency.rows import LARGEST_AMOUNT

if TYPE_CHECKING:
    Module = str
    Risk = str
else:
    Module = Literal[tuple(MODULES)]
    Risk = Literal[tuple(RISKS)]

MONEY = Field(ge=0, le=LARGEST_AMOUNT)
SIGNED = Field(ge=-LARGEST_AMOUNT, le=LARGEST_AMOUNT)
ROWS = Field(max_length=500)
FROM_VALUATIONS = _("Empty takes it from the life valuations.")


def _amount(label: str, help: str = "", *, advanced: bool = False) -> Ask:
    return Ask(label, help, Unit.AMOUNT, advanced)


# fmt: off
class TypedCharge(Params):
    module: Annotated[Module, Ask(_("Module"), choices=MODULES)]
    risk: Annotated[Risk, Ask(_("Risk"), choices=RISKS)] = "total"
    amount: Annotated[float, MONEY, _amount(_("Amount"))]


class TypedVolume(Params):
    segment: Annotated[Segment, Ask(_("Segment"), choices=SEGMENTS)]
    premium_volume: Annotated[float, MONEY, _amount(_("Premium volume"))] = 0
    reserve_volume: Annotated[float, MONEY, _amount(_("Reserve volume"))] = 0
    sigma_premium: Annotated[float | None, SHARE, Ask(
        _("Own premium sigma"), unit=Unit.RATE, advanced=True,
    )] = None
    sigma_reserve: Annotated[float | None, SHARE, Ask(
        _("Own reserve sigma"), unit=Unit.RATE, advanced=True,
    )] = None


class BalanceSheet(Params):
    investments: Annotated[float, MONEY, _amount(_("Investments"), _("At market value."))] = 0
    other_assets: Annotated[float, MONEY, _amount(_("Other assets"))] = 0
    life_best_estimate: Annotated[float | None, SIGNED, _amount(
        _("Life best estimate"), FROM_VALUATIONS,
    )] = None
    non_life_best_estimate: Annotated[float | None, SIGNED, _amount(
        _("Health and non-life best estimate"),
        _("Net of reinsurance. Empty means the reserve volumes, with no premium provision."),
    )] = None
    life_risk_margin: Annotated[float | None, MONEY, _amount(
        _("Life risk margin"), FROM_VALUATIONS,
    )] = None
    non_life_risk_margin: Annotated[float, MONEY, _amount(_("Health and non-life risk margin"))] = 0
    deferred_tax: Annotated[float, MONEY, _amount(_("Deferred tax liabilities"))] = 0
    other_liabilities: Annotated[float, MONEY, _amount(
        _("Other liabilities"), _("Without the subordinated debt that counts as own funds."),
    )] = 0
    deductions: Annotated[float, MONEY, _amount(
        _("Deductions"), _("Foreseeable dividends, own shares and whatever is not eligible."),
    )] = 0


class Operational(Params):
    life_premiums: Annotated[float, MONEY, _amount(
        _("Life premiums"), _("Earned and gross, without unit-linked policies."),
    )] = 0
    previous_life_premiums: Annotated[float | None, MONEY, _amount(
        _("Life premiums of the year before"), _("Empty means no growth."),
    )] = None
    non_life_premiums: Annotated[float | None, MONEY, _amount(
        _("Health and non-life premiums"), _("Earned and gross. Empty means the premium volumes."),
    )] = None
    previous_non_life_premiums: Annotated[float | None, MONEY, _amount(
        _("Health and non-life premiums of the year before"), _("Empty means no growth."),
    )] = None
    life_provisions: Annotated[float | None, MONEY, _amount(
        _("Life best estimate"), FROM_VALUATIONS,
    )] = None
    non_life_provisions: Annotated[float | None, MONEY, _amount(
        _("Health and non-life best estimate"), _("Gross. Empty means the reserve volumes."),
    )] = None
    unit_linked_expenses: Annotated[float, MONEY, _amount(_("Unit-linked expenses"))] = 0
    premium_share: Annotated[float | None, SHARE, rate(
        _("Share of premiums"), _("For a regime that adds its charges. Empty means its own rates."),
    )] = None


class Minimum(Params):
    absolute_floor: Annotated[float, MONEY, _amount(
        _("Absolute floor"), _("The amount that the law sets for your licence."),
    )] = 0
    guaranteed: Annotated[float | None, MONEY, _amount(
        _("Guaranteed with-profit benefits"), FROM_VALUATIONS,
    )] = None
    discretionary: Annotated[float | None, MONEY, _amount(
        _("Discretionary benefits"), FROM_VALUATIONS,
    )] = None
    capital_at_risk: Annotated[float | None, MONEY, _amount(
        _("Capital at risk"), FROM_VALUATIONS,
    )] = None
    unit_linked: Annotated[float, MONEY, _amount(_("Unit-linked provisions"))] = 0
    other: Annotated[float, MONEY, _amount(_("Other life provisions"))] = 0


class CapitalParams(TwoRegimes):
    own_funds: Annotated[float | None, SIGNED, _amount(
        _("Own funds"), _("Those that are eligible. Leave empty to fill in the balance sheet."),
    )] = None
    balance_sheet: Annotated[BalanceSheet | None, Ask(
        _("Prudential balance sheet"), _("Own funds are its assets less its liabilities."),
    )] = None
    charges: Annotated[tuple[TypedCharge, ...], ROWS, Ask(
        _("Typed charges"), _("Such as market, counterparty and catastrophe risks."),
    )] = ()
    volumes: Annotated[tuple[TypedVolume, ...], ROWS, Ask(
        _("Typed volumes"), _("Of health and non-life segments, net of reinsurance."),
    )] = ()
    segments: Annotated[dict[str, Segment], Ask(
        _("Segment of each name"), _("For names in the volumes that are not Solvency II's."),
        choices=SEGMENTS, levels_of=("volumes", "segment"),
    )] = {}
    np_reinsurance: Annotated[bool, Ask(
        _("Non-proportional reinsurance factor"),
        _("Lowers the standard premium sigma of motor liability, fire and general liability."),
        advanced=True,
    )] = True
    own_sigmas: Annotated[bool, Ask(
        _("Use own sigmas"), _("Otherwise the regime's apply everywhere."), advanced=True,
    )] = True
    provisions_adjustment: Annotated[float, MONEY, _amount(
        _("Losses absorbed by technical provisions"), _("Taken off a correlated SCR."),
        advanced=True,
    )] = 0
    deferred_tax_adjustment: Annotated[float, MONEY, _amount(
        _("Losses absorbed by deferred taxes"), _("Taken off a correlated SCR."), advanced=True,
    )] = 0
    operational: Annotated[Operational, Ask(
        _("Operational risk"), _("For its formula, when no charge is entered."), advanced=True,
    )] = Operational()
    minimum: Annotated[Minimum, Ask(_("Minimum capital requirement"), advanced=True)] = Minimum()
    # fmt: on

    @model_validator(mode="after")
    def _own_funds_have_one_source(self) -> Self:
        if self.own_funds is not None and self.balance_sheet is not None:
            template = _("Give either the own funds or the balance sheet, and not both.")
            raise InputError("two_own_funds", template).at("params.own_funds")
        return self
