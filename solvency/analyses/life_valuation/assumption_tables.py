"""Tables of what the run assumed, so that it can be traced and computed again."""

from dataclasses import asdict

import numpy as np
import pandas as pd

from actuarial_site.core.messages import _
from actuarial_site.core.params import ask_of
from actuarial_site.core.results import Table, TableColumn, Unit
from solvency.methods.exit_rates import BASES, CAUSES
from solvency.regimes import SHOWN_SOURCES
from solvency.tabulating import AGE, PRODUCT, SENIORITY, coded, table_of

from .params import COVERS
from .run_off_tables import active_years
from .valuation import ProductValue, Valuation

RULES_OF_OTHER_ANALYSES = ("margin_on_premiums", "margin_on_claims")
OLDEST_AGE_DRAWN = 100


def regime(valuation: Valuation) -> Table:
    """The rates. The one rule that is a number of years is in the table of product terms."""
    used, own = valuation.params.applied.rules, valuation.params.chosen.rules
    labels, rows = {}, []
    for block in ("life", "risk_margin", "former"):
        values, standard = getattr(used, block), getattr(own, block)
        for name, field in type(values).model_fields.items():
            if ask_of(field).unit is Unit.RATE and name not in RULES_OF_OTHER_ANALYSES:
                labels[name] = ask_of(field).label
                pair = getattr(values, name), getattr(standard, name)
                rows.append((name, *pair, pair[0] != pair[1], standard.source))
    columns = [
        coded("parameter", _("Parameter"), labels),
        TableColumn("value", _("Used"), Unit.RATE),
        TableColumn("regime_value", _("Regime's value"), Unit.RATE),
        TableColumn("overridden", _("Overridden"), Unit.FLAG),
        coded("source", _("Source of the regime's value"), {text: text for text in SHOWN_SOURCES}),
    ]
    return table_of(_("Regime parameters"), columns, rows)


def product_terms(valuation: Valuation) -> Table:
    columns = [
        PRODUCT,
        TableColumn("unit_expense", _("Unit expense"), Unit.PRICE),
        TableColumn("guaranteed_rate", _("Guaranteed rate"), Unit.RATE),
        TableColumn("maturity_seniority", _("Maturity seniority"), Unit.INDEX),
        TableColumn("maturity_age", _("Maturity age"), Unit.INDEX),
        TableColumn("surrender_penalty", _("Penalty"), Unit.RATE),
        TableColumn("penalty_years", _("Penalty years"), Unit.INDEX),
        TableColumn("death_cover", _("Death cover"), Unit.TEXT, levels=COVERS),
        TableColumn("death_cover_share", _("Cover share"), Unit.RATE),
        TableColumn("death_cover_cap", _("Cover cap")),
        TableColumn("sharing_rate", _("Sharing rate"), Unit.RATE),
    ]
    rows = [
        {
            **product.terms.model_dump(),
            **asdict(product.contract),
            "product": product.name,
            "sharing_rate": product.sharing_rate,
        }
        for product in (value.product for value in valuation.products)
    ]
    return Table(_("Product terms"), columns, pd.DataFrame(rows))


def curve(valuation: Valuation) -> Table:
    """At each whole year to the horizon: given back as an input, it yields the same valuation."""
    years = np.arange(1, valuation.params.horizon + 1)
    columns = [
        TableColumn("maturity", _("Maturity (years)"), Unit.INDEX),
        TableColumn("rate", _("Zero-coupon rate"), Unit.RATE),
        TableColumn("discount_factor", _("Discount factor"), Unit.FACTOR),
    ]
    rows = list(zip(years, valuation.curve.zero_rates(years), valuation.discount, strict=True))
    return table_of(_("Curve used"), columns, rows, kind="curve")


def exit_rates(valuation: Valuation) -> Table:
    columns = [
        PRODUCT,
        TableColumn("basis", _("Basis"), Unit.TEXT, levels=BASES),
        AGE,
        SENIORITY,
        TableColumn("surrender", _("Surrender rate"), Unit.RATE),
        TableColumn("death", _("Death rate"), Unit.RATE),
        TableColumn("maturity", _("Maturity rate"), Unit.RATE),
    ]
    return Table(_("Exit rates used"), columns, pd.concat(map(_rates_met, valuation.products)))


def _rates_met(value: ProductValue) -> pd.DataFrame:
    """The completed table, over the ages and seniorities that the policies go through."""
    policies, contract, table = value.product.policies, value.product.contract, value.product.table
    years = active_years(value.run_off)

    def span(start: np.ndarray, maturity: int | None, edge: int) -> np.ndarray:
        first, highest = int(start.min()) + 1, int(start.max())
        last = min(highest + years, max(edge, highest + 1), maturity or highest + years)
        return np.arange(first, max(first, last) + 1)

    ages, seniorities = np.meshgrid(
        span(policies.age, contract.maturity_age, OLDEST_AGE_DRAWN),
        span(policies.seniority, contract.maturity_seniority, table.last_seniority),
        indexing="ij",
    )
    cells = {"product": value.product.name, "age": ages.ravel(), "seniority": seniorities.ravel()}
    return pd.concat(
        pd.DataFrame({**cells, "basis": basis, **dict(zip(CAUSES, rates, strict=True))})
        for basis, rates in zip(BASES, table.at(ages.ravel(), seniorities.ravel()), strict=True)
    )
