"""The tables of a curve, and how they are laid out."""

import pandas as pd

from actuarial_site.core.dashboard import Dashboard, Figures, Lines, Rows, Scatter, Tab
from actuarial_site.core.messages import _
from actuarial_site.core.results import Result, Table, TableColumn, Unit
from actuarial_site.maths.curve import Curve
from solvency.methods.zero_rates import forward_rates
from solvency.tabulating import table_of

from .market import Market

ZERO_RATE = TableColumn("rate", _("Zero-coupon rate"), Unit.RATE)


def curve_tables(curve: Curve, last_liquid_point: float, market: Market) -> dict[str, Table]:
    times = curve.maturities
    factors = curve.discount_factors(times)
    whole_years = TableColumn("maturity", _("Maturity (years)"), Unit.INDEX)
    years = TableColumn("maturity", _("Time to maturity"), Unit.YEARS)
    columns = [
        years if (times % 1).any() else whole_years,
        ZERO_RATE,
        TableColumn("forward_rate", _("Forward rate"), Unit.RATE),
        TableColumn("discount_factor", _("Discount factor"), Unit.FACTOR),
        TableColumn("extrapolated", _("Extrapolated"), Unit.FLAG),
    ]
    cells = times, curve.rates, forward_rates(factors, times), factors, times > last_liquid_point
    tables = {"curve": table_of(_("Zero-coupon curve"), columns, zip(*cells, strict=True), "curve")}
    if market.quotes is None or market.par is None:
        return tables

    dates = {
        name: market.quotes[name].dt.strftime("%Y-%m-%d")
        for name in ("value_date", "maturity_date")
    }
    columns = [
        TableColumn("maturity_date", _("Maturity date"), Unit.TEXT),
        TableColumn("value_date", _("Value date"), Unit.TEXT),
        TableColumn("days", _("Days"), Unit.COUNT),
        years,
        TableColumn("rate", _("Quoted rate"), Unit.RATE),
        TableColumn("actuarial_rate", _("Actuarial rate"), Unit.RATE),
    ]
    tables["quotes"] = Table(_("Treasury rates"), columns, market.quotes.assign(**dates))
    columns = [whole_years, TableColumn("par_rate", _("Par rate"), Unit.RATE), ZERO_RATE]
    steps = {"maturity": market.par.maturities, "par_rate": market.par.rates}
    frame = pd.DataFrame(steps).assign(rate=market.zero.rates)
    return tables | {"bootstrap": Table(_("Par and zero-coupon rates"), columns, frame)}


# fmt: off
CURVE = Tab("curve", _("Curve"), (
    Lines(
        title=_("Zero-coupon and forward rates by maturity"),
        note=_("Dotted where they are extrapolated."), y_title=_("Rate"),
        table="curve", x="maturity", y=("rate", "forward_rate"), projected="extrapolated",
    ),
    Figures(title=_("Smith-Wilson"), keys=("ultimate_forward_rate", "alpha", "convergence_point")),
    Rows(title=_("Zero-coupon curve"), note=_("Compounded once a year."), table="curve"),
))
BOOTSTRAP = Tab("bootstrap", _("From Treasury rates"), (
    Scatter(
        title=_("Treasury rates by maturity"), half=True, y_title=_("Rate"),
        note=_("Money-market rates, up to 365 days, become actuarial rates."),
        table="quotes", x="maturity", y=("actuarial_rate", "rate"), lines=("actuarial_rate",),
    ),
    Lines(
        title=_("Par and zero-coupon rates"), half=True, y_title=_("Rate"),
        note=_("Actuarial rates are interpolated at whole years, then read as par rates."),
        table="bootstrap", x="maturity", y=("par_rate", "rate"),
    ),
    Rows(title=_("Treasury rates"), table="quotes"),
    Rows(title=_("Rates at whole years"), table="bootstrap"),
))
# fmt: on


def dashboard(result: Result) -> Dashboard:
    wanted = ("rate.10", "rate.1", "rate.30", "last_liquid_point", "ultimate_forward_rate")
    return Dashboard(
        headline=[key for key in wanted if key in result.figures],
        tabs=(CURVE, BOOTSTRAP),
        basis=_("Zero-coupon rates, extended past the last liquid point by Smith-Wilson.")
        if "alpha" in result.figures
        else _("Zero-coupon rates, held flat past the last liquid point."),
    )
