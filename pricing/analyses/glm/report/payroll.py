"""Premiums per head as rates on payroll, blended with the market's."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from actuarial_site.core.errors import InputError
from actuarial_site.core.messages import _
from actuarial_site.core.results import TableColumn, Unit
from actuarial_site.maths.arrays import Floats

from ..choices import Payroll
from ..model.portfolio import Portfolio
from ..model.variables import listed

RATES = (
    TableColumn("blended_rate", _("Blended rate on payroll"), Unit.RATE),
    TableColumn("commercial_rate", _("Commercial rate on payroll"), Unit.RATE),
    TableColumn("pure_rate", _("Pure rate on payroll"), Unit.RATE),
    TableColumn("market_rate", _("Market rate"), Unit.RATE),
)


@dataclass(frozen=True, eq=False)
class Market:
    place: int | None
    """The variable by which rates differ."""
    rates: Floats

    def at(self, cells: np.ndarray) -> Floats:
        return self.rates[np.zeros(len(cells), int) if self.place is None else cells[:, self.place]]


def market_of(payroll: Payroll | None, portfolio: Portfolio) -> Market | None:
    if payroll is None or not (payroll.market_rate or payroll.market_rates):
        return None
    if not payroll.market_rates:
        return Market(None, np.array([payroll.market_rate]))
    where, name = "params.payroll.market_factor", payroll.market_factor
    if name is None or (variable := portfolio.variables[portfolio.place(name, where)]).bounds:
        template = _("Pick the factor whose levels have these market rates. It cannot be banded.")
        raise InputError("no_market_factor", template).at(where)
    rates = np.full(variable.size, payroll.market_rate or np.nan)
    for level, rate in payroll.market_rates.items():
        rates[variable.find(level, "params.payroll.market_rates")] = rate
    if len(lacking := np.flatnonzero(np.isnan(rates))):
        raise InputError(
            "no_market_rate",
            _("These levels have no market rate: {levels}. Give one, or a rate for all others."),
            levels=listed([variable.levels[each] for each in lacking], 10),
        ).at("params.payroll.market_rates")
    return Market(portfolio.place(name, where), rates)


def on_payroll(
    premiums: pd.DataFrame, wage: float, own_weight: float, market: Floats | None
) -> pd.DataFrame:
    """rate = premium per head / mean wage; blended = weight × ours + (1 − weight) × market."""
    rates = premiums.assign(
        pure_rate=premiums["pure_premium"] / wage,
        commercial_rate=premiums["commercial_premium"] / wage,
    )
    if market is None:
        return rates
    blended = own_weight * rates["commercial_rate"] + (1 - own_weight) * market
    return rates.assign(market_rate=market, blended_rate=blended)
