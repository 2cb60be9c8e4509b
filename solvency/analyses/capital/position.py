"""The company's SCR, MCR and own funds under one regime."""

from collections.abc import Mapping
from dataclasses import dataclass

import pandas as pd

from actuarial_site.core.errors import InputError
from actuarial_site.core.messages import _
from solvency.methods import standard_formula as formula
from solvency.methods.aggregation import Charge, added
from solvency.regimes.choice import Chosen
from solvency.regimes.rules import Regime
from solvency.risks import PROVISIONS

from .charges import Charges, charges_under
from .params import BalanceSheet, CapitalParams, Operational
from .volumes import by_segment


@dataclass(frozen=True)
class Business:
    """The totals of the inputs. They stand for the amounts that the form leaves empty."""

    guaranteed: float
    discretionary: float
    risk_margin: float
    capital_at_risk: float
    premiums: float
    reserves: float

    @property
    def life_best_estimate(self) -> float:
        return self.guaranteed + self.discretionary


@dataclass(frozen=True, eq=False)
class Position:
    regime: Chosen
    charges: Charges
    segments: pd.DataFrame
    business: Business
    scr: Charge
    """Its parts are the basic SCR, operational risk and the adjustment, which is negative."""
    operational_steps: Mapping[str, float]
    """Empty when the charge is entered."""
    mcr_steps: Mapping[str, float]
    """Empty when the regime has no MCR."""
    balance_sheet: Mapping[str, float]
    """Liabilities are negative. Empty when own funds are entered."""
    own_funds: float | None

    @property
    def basic(self) -> Charge:
        return self.scr.part("basic_scr")

    def cover(self, requirement: float) -> float | None:
        return (
            None if self.own_funds is None or requirement < 1e-9 else self.own_funds / requirement
        )


def position_under(
    regime: Chosen, charge_rows: pd.DataFrame, volumes: pd.DataFrame, params: CapitalParams
) -> Position:
    rules, charges = regime.rules, charges_under(regime, charge_rows)
    amounts = charges.amounts
    segments = by_segment(volumes, rules.premium_reserve, params.np_reinsurance)
    business = Business(
        guaranteed=amounts.get((PROVISIONS, "guaranteed"), 0),
        discretionary=amounts.get((PROVISIONS, "discretionary"), 0),
        risk_margin=amounts.get((PROVISIONS, "risk_margin"), 0),
        capital_at_risk=amounts.get((PROVISIONS, "capital_at_risk"), 0),
        premiums=volumes["premium_volume"].sum(),
        reserves=volumes["reserve_volume"].sum(),
    )
    deviations = dict(zip(segments["segment"], segments["deviation"], strict=True))
    basic = formula.Modules(amounts, formula.segment_charges(deviations, rules), rules).basic_scr()

    operational, steps = amounts.get(("operational", "total")), {}
    if operational is None:
        steps = _operational(params.operational, business, basic.amount, rules)
        operational = steps["operational"]
    adjustment = _adjustment(params, basic.amount + operational) if rules.is_correlated else 0
    parts = [basic, Charge("operational", operational), Charge("adjustment", 0 - adjustment)]
    scr = added("scr", parts)

    sheet = _balance_sheet(params.balance_sheet, business) if params.balance_sheet else {}
    return Position(
        regime=regime,
        charges=charges,
        segments=segments,
        business=business,
        scr=scr,
        operational_steps=steps,
        mcr_steps=_minimum(params, business, segments, scr.amount, rules),
        balance_sheet=sheet,
        own_funds=sum(sheet.values()) if sheet else params.own_funds,
    )


def _or(entered: float | None, otherwise: float) -> float:
    return otherwise if entered is None else entered


def _operational(
    given: Operational, business: Business, basic_scr: float, regime: Regime
) -> dict[str, float]:
    rules, premiums = regime.operational, _or(given.non_life_premiums, business.premiums)
    steps = {"life_premiums": given.life_premiums, "non_life_premiums": premiums}
    if not regime.is_correlated:
        on_life = _or(given.premium_share, rules.life_premiums) * given.life_premiums
        on_non_life = _or(given.premium_share, rules.non_life_premiums) * premiums
        return steps | {"operational": on_life + on_non_life}
    life = formula.Activity(
        given.life_premiums,
        _or(given.previous_life_premiums, given.life_premiums),
        _or(given.life_provisions, business.life_best_estimate),
    )
    non_life = formula.Activity(
        premiums,
        _or(given.previous_non_life_premiums, premiums),
        _or(given.non_life_provisions, business.reserves),
    )
    parts = formula.operational_parts(life, non_life, rules)
    return steps | {
        "life_best_estimate": life.provisions,
        "non_life_best_estimate": non_life.provisions,
        "on_premiums": parts[0],
        "on_provisions": parts[1],
        "operational_cap": rules.cap * basic_scr,
        "on_unit_linked": rules.unit_linked_expenses * given.unit_linked_expenses,
        "operational": formula.operational_charge(
            parts, basic_scr, given.unit_linked_expenses, rules
        ),
    }


def _adjustment(params: CapitalParams, before: float) -> float:
    adjustment = params.provisions_adjustment + params.deferred_tax_adjustment
    if adjustment > before:
        raise InputError(
            "adjustment_too_large",
            _(
                "The losses absorbed, {adjustment:,.0f}, exceed the basic SCR and operational "
                "risk, {before:,.0f}. Lower them."
            ),
            adjustment=adjustment,
            before=before,
        ).at("params.provisions_adjustment")
    return adjustment


def _minimum(
    params: CapitalParams, business: Business, segments: pd.DataFrame, scr: float, regime: Regime
) -> dict[str, float]:
    if not regime.is_correlated:
        return {}
    given, rules = params.minimum, regime.minimum
    non_life = float(segments["linear_mcr"].sum())
    life = (
        rules.guaranteed * _or(given.guaranteed, business.guaranteed)
        + rules.discretionary * _or(given.discretionary, business.discretionary)
        + rules.unit_linked * given.unit_linked
        + rules.other * given.other
        + rules.capital_at_risk * _or(given.capital_at_risk, business.capital_at_risk)
    )
    return {
        "linear_life": life,
        "linear_non_life": non_life,
        "linear": life + non_life,
        "floor": rules.floor * scr,
        "cap": rules.cap * scr,
        "absolute_floor": given.absolute_floor,
        "mcr": formula.minimum_capital(life + non_life, scr, given.absolute_floor, rules),
    }


def _balance_sheet(given: BalanceSheet, business: Business) -> dict[str, float]:
    liabilities = {
        "life_best_estimate": _or(given.life_best_estimate, business.life_best_estimate),
        "non_life_best_estimate": _or(given.non_life_best_estimate, business.reserves),
        "life_risk_margin": _or(given.life_risk_margin, business.risk_margin),
        "non_life_risk_margin": given.non_life_risk_margin,
        "deferred_tax": given.deferred_tax,
        "other_liabilities": given.other_liabilities,
        "deductions": given.deductions,
    }
    assets = {"investments": given.investments, "other_assets": given.other_assets}
    return assets | {name: 0 - amount for name, amount in liabilities.items()}
