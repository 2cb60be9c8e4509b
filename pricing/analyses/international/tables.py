"""The tables of an international tariff."""

from collections.abc import Sequence

import pandas as pd

from actuarial_site.core.messages import _
from actuarial_site.core.results import Table, TableColumn, Unit

from .params import Product
from .zones import ALL_ZONES

HOME = _("Home country")
CELL = ["product", "age_band", "deductible"]

PRODUCT = TableColumn("product", _("Product"), Unit.TEXT, levels={ALL_ZONES: ALL_ZONES})
AGE_BAND = TableColumn("age_band", _("Age band"), Unit.TEXT)
DEDUCTIBLE = TableColumn("deductible", _("Deductible"))
ZONE = TableColumn("zone", _("Zone"), Unit.TEXT)
PLACE = TableColumn("place", _("Place of care"), Unit.TEXT, levels={HOME: HOME})
FREQUENCY = TableColumn("frequency", _("Frequency"), Unit.RATE)
AVERAGE_COST = TableColumn("average_cost", _("Average cost"))
PURE = TableColumn("pure_premium", _("Pure premium"), Unit.PRICE)
COMMERCIAL = TableColumn("commercial_premium", _("Commercial premium"), Unit.PRICE)
AT_HOME = TableColumn("at_home", _("Claims at home"), Unit.PRICE)
ABROAD = TableColumn("abroad", _("Claims abroad"), Unit.PRICE)
SALES_SHARE = TableColumn("sales_share", _("Share of sales"), Unit.RATE, summed=True)


def tariff_tables(
    tariff: pd.DataFrame,
    parts: pd.DataFrame,
    bands: pd.DataFrame,
    prices: pd.DataFrame,
    abroad: pd.DataFrame,
) -> dict[str, Table]:
    cell = [PRODUCT, AGE_BAND, DEDUCTIBLE]
    volumes = [
        TableColumn("exposure", _("Exposure"), Unit.COUNT, summed=True),
        TableColumn("claim_count", _("Claims"), Unit.COUNT, summed=True),
    ]
    conversion = [
        TableColumn("cost", _("Listed cost"), Unit.NUMBER),
        TableColumn("currency", _("Currency"), Unit.TEXT),
        TableColumn("exchange_rate", _("Exchange rate"), Unit.FACTOR),
    ]
    return {
        "tariff": Table(_("Tariff"), [*cell, AT_HOME, ABROAD, PURE, COMMERCIAL], tariff),
        "parts": Table(
            _("Pure premium by place of care"), [*cell, PLACE, FREQUENCY, AVERAGE_COST, PURE], parts
        ),
        "age_bands": Table(
            _("Claims at home"),
            [AGE_BAND, *(each for each in volumes if each.name in bands), FREQUENCY, AVERAGE_COST],
            bands,
        ),
        "costs_abroad": Table(
            _("Cost of a claim abroad"),
            [
                PRODUCT,
                ZONE,
                DEDUCTIBLE,
                TableColumn("abroad_factor", _("Claims for each claim at home"), Unit.NUMBER),
                TableColumn("cost_per_claim", _("Paid per claim")),
            ],
            abroad,
        ),
        "prices": Table(
            _("Price list"),
            [
                ZONE,
                TableColumn("benefit", _("Benefit"), Unit.TEXT),
                *(conversion if prices["currency"].notna().any() else []),
                TableColumn("converted", _("Cost")),
                TableColumn("share", _("Share of the zone's claims"), Unit.RATE),
            ],
            prices,
        ),
    }


def products_table(products: Sequence[Product]) -> Table:
    columns = [
        PRODUCT,
        TableColumn("zones", _("Zones"), Unit.TEXT),
        TableColumn("excluded_benefits", _("Benefits left out abroad"), Unit.TEXT),
    ]
    rows = [
        (each.name, ", ".join(each.zones) or None, ", ".join(each.excluded_benefits) or None)
        for each in products
    ]
    return Table(_("Products"), columns, pd.DataFrame(rows, columns=[c.name for c in columns]))


def sales_tables(sold: pd.DataFrame, claims: pd.DataFrame) -> dict[str, Table]:
    premiums = [PURE.name, COMMERCIAL.name]
    sold = sold[sold["sales_share"] > 0]
    weighted = sold.assign(**{name: sold[name] * sold["sales_share"] for name in premiums})
    offers = weighted.groupby(["product", "deductible"], sort=False)[["sales_share", *premiums]]
    sums = offers.sum()
    means = sums.assign(**{name: sums[name] / sums["sales_share"] for name in premiums})
    summed = [
        TableColumn("frequency", _("Frequency"), Unit.RATE, summed=True),
        AVERAGE_COST,
        TableColumn("pure_premium", _("Pure premium"), Unit.PRICE, summed=True),
    ]
    return {
        "sales": Table(
            _("Sales mix"), [PRODUCT, AGE_BAND, DEDUCTIBLE, SALES_SHARE, PURE, COMMERCIAL], sold
        ),
        "offers": Table(
            _("Mean premium of each offer"),
            [PRODUCT, DEDUCTIBLE, SALES_SHARE, PURE, COMMERCIAL],
            means.reset_index(),
        ),
        "mean_premium": Table(_("Mean premium"), [PURE, COMMERCIAL], sums.sum().to_frame().T),
        "mean_claims": Table(_("Claims per contract sold"), [PLACE, *summed], claims),
    }
