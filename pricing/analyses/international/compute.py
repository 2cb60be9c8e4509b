"""The steps of an international tariff: claims at home, costs abroad, premiums, sales."""

from collections.abc import Iterator, Mapping, Sequence

import pandas as pd

from actuarial_site.core.analysis import Inputs, Progress
from actuarial_site.core.errors import InputError
from actuarial_site.core.messages import Message, _
from actuarial_site.core.results import Figure, Result, Unit
from actuarial_site.intake.questions import listing

from .home import read_home
from .params import InternationalParams, Product
from .sales import mean_claims, sales_shares
from .tables import CELL, HOME, products_table, sales_tables, tariff_tables
from .zones import about_prices, costs_abroad, read_abroad_factors, read_prices, read_products

MAX_PARTS = 500_000
USUAL_ABROAD_FACTOR = 0.3


def compute(inputs: Inputs, params: InternationalParams, progress: Progress) -> Result:
    progress(0.1, _("Reading the claims at home"))
    home = read_home(inputs, params)
    prices = read_prices(inputs["zone_costs"], params.exchange_rates)
    products = read_products(prices, params.products)
    factors = read_abroad_factors(prices, products, params.abroad_factor)
    _limit(home.bands, products, params)

    progress(0.6, _("Pricing the products"))
    abroad = costs_abroad(prices, products, params)
    abroad["abroad_factor"] = abroad["zone"].map(factors).astype(float)
    parts = _parts(home.bands, products, abroad, params)
    tariff = _tariff(parts, params)
    figures = {
        "lowest_premium": Figure(
            tariff["commercial_premium"].min(), _("Lowest commercial premium"), Unit.PRICE
        ),
        "highest_premium": Figure(
            tariff["commercial_premium"].max(), _("Highest commercial premium"), Unit.PRICE
        ),
        "cells": Figure(len(tariff), _("Premiums in the tariff"), Unit.COUNT),
        "acquisition_rate": Figure(params.acquisition_rate, _("Acquisition costs"), Unit.RATE),
        "expense_rate": Figure(params.expense_rate, _("Management expenses"), Unit.RATE),
        "tax_rate": Figure(params.tax_rate, _("Premium tax"), Unit.RATE),
    }
    tables = tariff_tables(tariff, parts, home.bands, prices, abroad)
    tables |= {"products": products_table(products), **home.tables}

    if (shares := sales_shares(tariff, home.bands, params)) is not None:
        sold = tariff.assign(sales_share=shares)
        pure = float(shares @ tariff["pure_premium"])
        figures = _means(pure, params) | figures
        tables |= sales_tables(sold, mean_claims(parts.merge(sold[[*CELL, "sales_share"]])))
    warnings = [
        *home.warnings,
        *about_prices(prices, products, home.bands["average_cost"].mean()),
        *_about_choices(prices, products, abroad, factors, params),
    ]
    return Result(figures, tables, warnings)


def _limit(bands: pd.DataFrame, products: Sequence[Product], params: InternationalParams) -> None:
    places = sum(1 + len(product.zones) for product in products)
    if (count := len(bands) * len(params.deductibles) * places) > MAX_PARTS:
        template = _(
            "Products, zones, age bands and deductibles make {count:,} combinations, and the "
            "limit is {limit:,}. Use fewer of them."
        )
        raise InputError("too_many_cells", template, count=count, limit=MAX_PARTS)


def _parts(
    bands: pd.DataFrame,
    products: Sequence[Product],
    abroad: pd.DataFrame,
    params: InternationalParams,
) -> pd.DataFrame:
    """Frequency, average cost and pure premium of each cell, at home and in each of its zones."""
    cells = pd.MultiIndex.from_product(
        [[each.name for each in products], bands["age_band"], sorted(set(params.deductibles))],
        names=CELL,
    ).to_frame(index=False)
    cells = cells.astype({"deductible": float}).merge(
        bands[["age_band", "frequency", "average_cost"]], how="left"
    )
    at_home = cells.assign(place=HOME, frequency=params.home_factor * cells["frequency"])
    away = cells.merge(abroad)
    away = away.assign(
        place=away["zone"],
        frequency=away["abroad_factor"] * away["frequency"],
        average_cost=away["cost_per_claim"],
    )
    parts = pd.concat([at_home.assign(abroad=False), away[at_home.columns].assign(abroad=True)])
    parts["pure_premium"] = parts["frequency"] * parts["average_cost"]
    return parts.reset_index(drop=True)


def _tariff(parts: pd.DataFrame, params: InternationalParams) -> pd.DataFrame:
    pure = parts["pure_premium"]
    split = parts.assign(at_home=pure * ~parts["abroad"], abroad=pure * parts["abroad"])
    tariff = split.groupby(CELL, sort=False)[["at_home", "abroad", "pure_premium"]].sum()
    commercial = tariff["pure_premium"] * params.loadings.multiplier
    return tariff.assign(commercial_premium=commercial).reset_index()


def _means(pure: float, params: InternationalParams) -> dict[str, Figure]:
    commercial = pure * params.loadings.multiplier
    return {
        "mean_commercial_premium": Figure(commercial, _("Mean commercial premium"), Unit.PRICE),
        "mean_premium_before_tax": Figure(
            commercial / (1 + params.tax_rate), _("Mean premium before tax"), Unit.PRICE
        ),
        "mean_pure_premium": Figure(pure, _("Mean pure premium"), Unit.PRICE),
    }


def _about_choices(
    prices: pd.DataFrame,
    products: Sequence[Product],
    abroad: pd.DataFrame,
    factors: Mapping[str, float],
    params: InternationalParams,
) -> Iterator[Message]:
    if high := [zone for zone, factor in factors.items() if factor > 1]:
        template = _(
            "Members are assumed to claim more often in {zones} than they do at home today. The "
            "market sees about {usual} claims abroad for each one at home."
        )
        yield Message("high_abroad", template, zones=listing(high), usual=USUAL_ABROAD_FACTOR)
    if idle := [zone for zone, factor in factors.items() if factor == 0]:
        template = _("No claim is expected in {zones}, so the cover there is given for nothing.")
        yield Message("free_zone", template, zones=listing(idle))
    if not max(params.deductibles) or abroad.empty:
        return
    by_benefit = params.model_copy(update={"deductible_method": "by_benefit"})
    sound = costs_abroad(prices, products, by_benefit)["cost_per_claim"]
    if (gap := sound - abroad["cost_per_claim"]).max() > 1e-9 * sound.max():
        template = _(
            "The deductible is taken off the mean cost, which understates a claim abroad by up "
            'to {gap:,.0f} (in "{zone}"). Take it off each benefit\'s cost instead.'
        )
        yield Message("on_mean", template, gap=gap.max(), zone=abroad["zone"].iloc[gap.argmax()])
    sizes = prices["zone"].value_counts()
    if single := [zone for zone in factors if sizes[zone] == 1]:
        template = _(
            "The price list has a single cost for {zones}, so every claim there is taken to cost "
            "the mean. This overstates what a deductible saves: list the benefits one by one."
        )
        yield Message("single_price", template, zones=listing(single))
