"""Tables of what the portfolio is worth and of the capital that it needs."""

import numpy as np
import pandas as pd

from actuarial_site.core.messages import _
from actuarial_site.core.results import Table, TableColumn, Unit
from solvency.methods.provisions import duration, present_value

from .figures import RISKS
from .valuation import Valuation

PRODUCT = TableColumn("product", _("Product"), Unit.TEXT)
STEPS = {
    "statutory_reserve": _("Statutory reserve"),
    "interest": _("Guaranteed interest"),
    "death_cover": _("Death cover"),
    "penalties": _("Surrender penalties"),
    "discounting": _("Discounting"),
    "expenses": _("Expenses"),
    "discretionary": _("Discretionary benefits"),
    "best_estimate": _("Best estimate"),
    "risk_margin": _("Risk margin"),
    "technical_provisions": _("Technical provisions"),
}
STRESSES = {
    "lapse_up": _("Surrenders up"),
    "lapse_down": _("Surrenders down"),
    "expense": _("Expenses up"),
    "catastrophe": _("Catastrophe"),
    "mortality": _("Deaths up"),
    "longevity": _("Deaths down"),
}
CURVE_SHIFTS = (-0.02, -0.01, -0.005, 0, 0.005, 0.01, 0.02)


def summed(name: str, label: str, unit: Unit = Unit.AMOUNT) -> TableColumn:
    return TableColumn(name, label, unit, summed=True)


def table_of(label: str, columns: list[TableColumn], rows: list[tuple], kind: str = "") -> Table:
    frame = pd.DataFrame(rows, columns=[column.name for column in columns])
    return Table(label, columns, frame, kind)


def by_product(valuation: Valuation) -> Table:
    columns = [
        PRODUCT,
        summed("count", _("Policies"), Unit.COUNT),
        summed("statutory_reserve", _("Statutory reserve")),
        summed("guarantees", _("Guarantees")),
        summed("expenses", _("Expenses")),
        summed("discretionary", _("Discretionary")),
        summed("best_estimate", _("Best estimate")),
        summed("statutory_surplus", _("Surplus")),
        TableColumn("duration", _("Duration"), Unit.YEARS),
    ]
    rows = [
        (
            value.product.name,
            value.product.policies.count.sum(),
            value.reserve,
            value.guarantees,
            value.expenses,
            value.discretionary,
            value.guaranteed + value.discretionary,
            value.reserve - value.guaranteed,
            duration(value.run_off.outflow, valuation.discount),
        )
        for value in valuation.products
    ]
    return table_of(_("Best estimate by product"), columns, rows)


def bridge(valuation: Valuation) -> Table:
    """Each step is computed on its own, none as a remainder. Steps of zero are left out."""
    run_off = valuation.run_off
    steps = [
        ("statutory_reserve", valuation.total("reserve"), True),
        ("interest", run_off.interest.sum(), False),
        ("death_cover", run_off.death_cover.sum(), False),
        ("penalties", -run_off.penalties.sum(), False),
        ("discounting", present_value(run_off.outflow, valuation.discount - 1), False),
        ("expenses", valuation.total("expenses"), False),
        ("discretionary", valuation.total("discretionary"), False),
        ("best_estimate", valuation.best_estimate, True),
        ("risk_margin", valuation.risk_margin, False),
        ("technical_provisions", valuation.technical_provisions, True),
    ]
    columns = [
        TableColumn("step", _("Step"), Unit.TEXT, levels=STEPS),
        TableColumn("amount", _("Amount")),
        TableColumn("total", _("Total"), Unit.FLAG),
    ]
    rows = [step for step in steps if step[1] is not None and (step[1] or step[2])]
    return table_of(_("Bridge to technical provisions"), columns, rows)


def scr_by_risk(valuation: Valuation) -> Table:
    capital = valuation.capital
    columns = [
        TableColumn("risk", _("Risk"), Unit.TEXT, levels=RISKS),
        summed("scr", _("SCR")),
        summed("share", _("Share"), Unit.RATE),
    ]
    rows = [
        (risk, charge, charge / capital.scr if capital.scr else None)
        for risk, charge in capital.charges.items()
    ]
    return table_of(_("SCR by risk"), columns, rows)


def scr_by_product(valuation: Valuation) -> Table:
    """Each product's part in the stresses retained for the portfolio, so that the parts add up."""
    capital = valuation.capital
    parts = pd.DataFrame({risk: capital.losses[key] for risk, key in capital.retained.items()})
    names = [value.product.name for value in valuation.products]
    risks = (summed(risk, RISKS[risk]) for risk in capital.retained)
    columns = [PRODUCT, *risks, summed("scr", _("SCR"))]
    return Table(_("SCR by product"), columns, parts.assign(scr=parts.sum(axis=1), product=names))


def shocks(valuation: Valuation) -> Table:
    capital = valuation.capital
    columns = [
        TableColumn("shock", _("Shock"), Unit.TEXT, levels=STRESSES),
        PRODUCT,
        TableColumn("central", _("Before")),
        TableColumn("stressed", _("After")),
        TableColumn("change", _("Change")),
        TableColumn("loss", _("Loss")),
        TableColumn("retained", _("In the SCR"), Unit.FLAG),
    ]
    rows = [
        (
            key,
            value.product.name,
            value.guaranteed,
            value.stressed[key],
            value.stressed[key] - value.guaranteed,
            loss,
            key in capital.retained.values(),
        )
        for key, losses in capital.losses.items()
        if any(value.stressed[key] != value.guaranteed for value in valuation.products)
        for value, loss in zip(valuation.products, losses, strict=True)
    ]
    return table_of(_("Shocks by product"), columns, rows)


def curve_sensitivity(valuation: Valuation) -> Table:
    """G + E only: discretionary benefits move with the assets, which are not modelled."""
    flows = valuation.run_off.outflow + valuation.run_off.expenses
    years = np.arange(1, len(flows) + 1)
    values = {
        shift: present_value(flows, valuation.curve.shifted(shift).discount_factors(years))
        for shift in CURVE_SHIFTS
    }
    columns = [
        TableColumn("shift", _("Shift in rates"), Unit.RATE),
        TableColumn("value", _("Guarantees and expenses")),
        TableColumn("change", _("Change")),
        TableColumn("relative_change", _("Relative change"), Unit.RATE),
    ]
    rows = [
        (shift, value, value - values[0], value / values[0] - 1 if values[0] else None)
        for shift, value in values.items()
    ]
    return table_of(_("Sensitivity to the curve"), columns, rows)
