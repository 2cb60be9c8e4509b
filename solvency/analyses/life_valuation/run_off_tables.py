"""Tables by year of the projection."""

import numpy as np
import pandas as pd

from actuarial_site.core.messages import _
from actuarial_site.core.results import Table, TableColumn, Unit
from solvency.methods.exit_rates import CAUSES
from solvency.methods.projection import RunOff
from solvency.tabulating import PRODUCT, YEAR, summed

from .valuation import Valuation

ROUNDING_DUST = 1e-14
"""Rates that add up to 1 in floating point can leave about this share in force."""

RUN_OFF = (
    YEAR,
    summed("interest", _("Interest")),
    summed("surrender_amount", _("Surrenders")),
    summed("death_amount", _("Deaths")),
    summed("maturity_amount", _("Maturities")),
    TableColumn("closing_reserve", _("Closing reserve")),
    summed("penalties", _("Penalties")),
    summed("death_cover", _("Death cover")),
    summed("outflow", _("Benefits paid")),
    summed("expenses", _("Expenses")),
    summed("present_value", _("Present value")),
    summed("surrender_count", _("Policies surrendered"), Unit.COUNT),
    summed("death_count", _("Policies ended by death"), Unit.COUNT),
    summed("maturity_count", _("Policies matured"), Unit.COUNT),
    TableColumn("closing_count", _("Policies in force"), Unit.COUNT),
)


def active_years(run_off: RunOff) -> int:
    """How many years pass until the last reserve and the last policy have left."""
    exits = np.array([run_off.reserve_exits.sum(axis=0), run_off.count_exits.sum(axis=0)])
    active = np.flatnonzero((exits > ROUNDING_DUST * exits.sum(axis=1, keepdims=True)).any(axis=0))
    return int(active[-1]) + 1 if len(active) else 1


def _yearly(valuation: Valuation, run_off: RunOff) -> pd.DataFrame:
    frame = pd.DataFrame(
        {
            "year": valuation.year + np.arange(1, valuation.params.horizon + 1),
            **{name: values for name, values in vars(run_off).items() if values.ndim == 1},
            **{f"{cause}_amount": run_off.reserve_exits[at] for at, cause in enumerate(CAUSES)},
            **{f"{cause}_count": run_off.count_exits[at] for at, cause in enumerate(CAUSES)},
            "outflow": run_off.outflow,
            "present_value": (run_off.outflow + run_off.expenses) * valuation.discount,
        }
    )
    return frame.head(active_years(run_off))


def run_off(valuation: Valuation) -> Table:
    return Table(_("Run-off"), RUN_OFF, _yearly(valuation, valuation.run_off))


def run_off_by_product(valuation: Valuation) -> Table:
    frames = [
        _yearly(valuation, value.run_off).assign(product=value.product.name)
        for value in valuation.products
    ]
    return Table(_("Run-off by product"), (PRODUCT, *RUN_OFF), pd.concat(frames))


def capital_run_off(valuation: Valuation) -> Table:
    """The cost-of-capital margin, year by year. Empty cells where it cannot be computed."""
    capital = valuation.capital
    scr = np.nan if capital.future_scr is None else capital.future_scr
    cost = capital.regime.rules.risk_margin.cost_of_capital * scr
    frame = _yearly(valuation, valuation.run_off)[["year"]].join(
        pd.DataFrame({"scr": scr, "cost": cost, "present_value": cost * valuation.discount})
    )
    columns = (
        YEAR,
        TableColumn("scr", _("SCR held")),
        summed("cost", _("Cost of capital")),
        summed("present_value", _("Present value")),
    )
    return Table(_("Cost of capital by year"), columns, frame)
