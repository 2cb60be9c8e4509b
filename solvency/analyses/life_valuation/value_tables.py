"""Tables of what the portfolio is worth."""

import numpy as np

from actuarial_site.core.messages import _
from actuarial_site.core.results import Table, TableColumn, Unit
from solvency.methods.provisions import duration, present_value
from solvency.tabulating import PRODUCT, summed, table_of

from .valuation import Valuation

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
CURVE_SHIFTS = (-0.02, -0.01, -0.005, 0, 0.005, 0.01, 0.02)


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
        TableColumn("change", _("Difference")),
        TableColumn("relative_change", _("Relative change"), Unit.RATE),
    ]
    rows = [
        (shift, value, value - values[0], value / values[0] - 1 if values[0] else None)
        for shift, value in values.items()
    ]
    return table_of(_("Sensitivity to the curve"), columns, rows)
