"""The price lists in the study's currency, and what each product covers of them."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np
import pandas as pd

from actuarial_site.core.errors import InputError
from actuarial_site.core.messages import Message, _
from actuarial_site.intake.questions import listing
from pricing.methods.cover_abroad import cost_per_claim
from pricing.naming import level_named, lines_of
from pricing.rating.cautions import refuse_absurd

from .params import InternationalParams, Product

ALL_ZONES = _("All zones")
UNKNOWN_ZONE = _('The price list has no zone "{name}". Its zones are: {known}.')
UNKNOWN_BENEFIT = _('The price list has no benefit "{name}". Its benefits are: {known}.')
UNKNOWN_CURRENCY = _('The price list has no cost in "{name}". Its currencies are: {known}.')
MAX_ZONES = 200
CHEAP = 0.75


def read_prices(costs: pd.DataFrame, rates: Mapping[str, float]) -> pd.DataFrame:
    """Adds `exchange_rate`, the `converted` cost and each benefit's `share` of its zone."""
    refuse_absurd(costs, ["cost", "weight"])
    if (count := costs["zone"].nunique()) > MAX_ZONES:
        template = _("The price list has {count} zones, and the limit is {limit}. Group them.")
        error = InputError("too_many_zones", template, count=count, limit=MAX_ZONES)
        raise error.at("inputs.zone_costs")
    currency = costs.get("currency", pd.Series(None, costs.index, dtype="str"))
    known = currency.dropna().unique()
    if rates and not len(known):
        raise InputError(
            "no_currency",
            _('The price list names no currency. Add a column "currency", or remove the rates.'),
        ).at("params.exchange_rates")
    rates = {
        level_named(name, known, UNKNOWN_CURRENCY, "params.exchange_rates"): rate
        for name, rate in rates.items()
    }
    if len(lacking := currency[currency.notna() & ~currency.isin(list(rates))]):
        raise InputError(
            "unknown_currency",
            _(
                "No exchange rate is given for {names}, first used in row {line} of the price "
                "list. Add it, with a rate of 1 for the study's own currency."
            ),
            names=listing(lacking.unique()),
            line=lacking.index[0],
        ).at("params.exchange_rates")
    total = costs.groupby("zone")["weight"].transform("sum")
    if (total == 0).any():
        raise InputError(
            "zone_without_weight",
            _('Every weight of the zone "{zone}" is zero. Give its benefits a weight.'),
            zone=costs["zone"][total == 0].iloc[0],
        ).at("inputs.zone_costs")
    rate = currency.map(rates).astype("float64").fillna(1)
    return costs.assign(
        currency=currency,
        exchange_rate=rate,
        converted=costs["cost"] * rate,
        share=costs["weight"] / total,
    )


def read_products(prices: pd.DataFrame, given: Sequence[Product]) -> list[Product]:
    """With their zones and benefits spelt as in the price list."""
    zones, benefits = prices["zone"].unique(), prices["benefit"].unique()

    def spelt(place: int, product: Product) -> Product:
        where = f"params.products.{place}"
        own = (level_named(each, zones, UNKNOWN_ZONE, f"{where}.zones") for each in product.zones)
        excluded = (
            level_named(each, benefits, UNKNOWN_BENEFIT, f"{where}.excluded_benefits")
            for each in product.excluded_benefits
        )
        return Product(
            name=product.name, zones=tuple(dict.fromkeys(own)), excluded_benefits=tuple(excluded)
        )

    products = [spelt(place, product) for place, product in enumerate(given)]
    return products or [Product(name=ALL_ZONES, zones=tuple(zones))]


def read_abroad_factors(
    prices: pd.DataFrame, products: Sequence[Product], given: float | Mapping[str, float]
) -> dict[str, float]:
    used = list(dict.fromkeys(zone for product in products for zone in product.zones))
    if not isinstance(given, Mapping):
        return dict.fromkeys(used, given)
    where, zones = "params.abroad_factor", prices["zone"].unique()
    factors = {level_named(name, zones, UNKNOWN_ZONE, where): x for name, x in given.items()}
    if lacking := [zone for zone in used if zone not in factors]:
        template = _("Give the claims abroad for each claim at home in {zones}.")
        raise InputError("zone_without_factor", template, zones=listing(lacking)).at(where)
    return {zone: factors[zone] for zone in used}


def costs_abroad(
    prices: pd.DataFrame, products: Sequence[Product], params: InternationalParams
) -> pd.DataFrame:
    """K, as `cost_per_claim`, for each product, zone and deductible."""
    deductibles, rows = np.unique(params.deductibles).astype(float), []
    lists = dict(list(prices.groupby("zone")))
    for product in products:
        for zone in product.zones:
            cost, weight = lists[zone][["converted", "weight"]].to_numpy().T
            covered = ~lists[zone]["benefit"].isin(product.excluded_benefits).to_numpy()
            if not weight[covered].any():
                raise InputError(
                    "nothing_covered",
                    _('"{product}" leaves out every benefit of "{zone}". Remove that zone.'),
                    product=product.name,
                    zone=zone,
                ).at("params.products")
            if params.exclusions == "reweighted":
                weight = weight * covered
            paid = cost_per_claim(cost, weight, covered, deductibles, params.deductible_method)
            rows += [(product.name, zone, *pair) for pair in zip(deductibles, paid, strict=True)]
    frame = pd.DataFrame(rows, columns=["product", "zone", "deductible", "cost_per_claim"])
    return frame.astype({"deductible": float, "cost_per_claim": float})


def about_prices(
    prices: pd.DataFrame, products: Sequence[Product], home_cost: float
) -> Iterator[Message]:
    means = (prices["converted"] * prices["share"]).groupby(prices["zone"]).sum()
    if len(cheap := means.index[means < CHEAP * home_cost]):
        template = _(
            "A claim costs much less in {zones} than at home. Check that the price list names its "
            "currency, and that each exchange rate is the right way round."
        )
        yield Message("cheap_abroad", template, zones=listing(cheap, 10))
    if len(again := prices.index[prices.duplicated(["zone", "benefit"])]):
        template = _(
            "Row(s) {lines} of the price list repeat a zone and a benefit. Each row counts, with "
            "its own weight."
        )
        yield Message("repeated_price", template, lines=lines_of(again))
    if 0 < len(bare := prices.index[prices["currency"].isna()]) < len(prices):
        template = _(
            "Row(s) {lines} of the price list name no currency, and are read in the study's."
        )
        yield Message("price_without_currency", template, lines=lines_of(bare))
    if len(free := prices.index[(prices["cost"] == 0) & (prices["weight"] > 0)]):
        template = _(
            "Row(s) {lines} of the price list cost nothing, which lowers their zone's mean. If "
            "the price is unknown, remove the row."
        )
        yield Message("zero_price", template, lines=lines_of(free))
    if home := [product.name for product in products if not product.zones]:
        template = _("These products have no zone, so cover the home country alone: {names}.")
        yield Message("home_only", template, names=listing(home))
