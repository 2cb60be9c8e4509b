"""The mix of sales over the tariff's cells, and the business plan that starts from it."""

import pandas as pd

from actuarial_site.core.analysis import Handover
from actuarial_site.core.errors import InputError
from actuarial_site.core.messages import _
from actuarial_site.core.results import Result
from pricing.naming import level_named

from .params import InternationalParams, Sale

UNKNOWN_PRODUCT = _('There is no product "{name}". The products are: {known}.')
UNKNOWN_BAND = _('There is no age band "{name}". The bands are: {known}.')
ROUNDING = 0.005


def sales_shares(
    tariff: pd.DataFrame, bands: pd.DataFrame, params: InternationalParams
) -> pd.Series | None:
    """Each cell's share of the sales. None if the user gave no mix at all."""
    if not params.sales_mix and not params.age_mix:
        return None
    sales = params.sales_mix or (Sale(share=1),)
    _require_whole(sum(sale.share for sale in sales), "params.sales_mix")
    ages = _age_mix(bands, params)
    shares = pd.Series(0.0, tariff.index)
    for place, sale in enumerate(sales):
        spread = _spread(sale, tariff, ages, f"params.sales_mix.{place}")
        shares += sale.share * spread / spread.sum()
    return shares / shares.sum()


def _require_whole(total: float, where: str) -> None:
    if abs(total - 1) > ROUNDING:
        template = _("The shares add up to {total:.1%}. Make them add up to 100%.")
        raise InputError("shares_not_whole", template, total=total).at(where)


def _age_mix(bands: pd.DataFrame, params: InternationalParams) -> dict[str, float] | None:
    names, where = bands["age_band"], "params.age_mix"
    if params.age_mix:
        _require_whole(sum(params.age_mix.values()), where)
        return {level_named(k, names, UNKNOWN_BAND, where): x for k, x in params.age_mix.items()}
    if "exposure" in bands and bands["exposure"].any():
        return dict(zip(names, bands["exposure"], strict=True))
    return {names.iloc[0]: 1} if len(names) == 1 else None


def _spread(
    sale: Sale, tariff: pd.DataFrame, ages: dict[str, float] | None, where: str
) -> pd.Series:
    if sale.age_band:
        ages = {level_named(sale.age_band, tariff["age_band"].unique(), UNKNOWN_BAND, where): 1}
    if ages is None:
        raise InputError(
            "no_age_mix",
            _("Give the age mix of the sales, or an age band in each row of the sales mix."),
        ).at("params.age_mix")
    spread = tariff["age_band"].map(ages).fillna(0)
    if sale.product:
        product = level_named(sale.product, tariff["product"].unique(), UNKNOWN_PRODUCT, where)
        spread *= tariff["product"] == product
    if sale.deductible is not None:
        if not (sold := tariff["deductible"] == sale.deductible).any():
            template = _("The tariff has no deductible of {amount:,.15g}. Add it, or sell another.")
            raise InputError("unknown_deductible", template, amount=sale.deductible).at(where)
        spread *= sold
    return spread


def mean_claims(parts: pd.DataFrame) -> pd.DataFrame:
    """Claims per contract sold, at home and in each zone. They add up to the mean pure premium."""
    weighted = parts[["frequency", "pure_premium"]].mul(parts["sales_share"], axis="index")
    claims = weighted.groupby(parts["place"], sort=False).sum().query("frequency > 0")
    return claims.assign(average_cost=claims["pure_premium"] / claims["frequency"]).reset_index()


def handovers(result: Result) -> list[Handover]:
    if "mean_claims" not in result.tables or not result.figures["mean_premium_before_tax"].value:
        return []
    claims = result.tables["mean_claims"].frame.rename(columns={"place": "name"})
    params = {
        "premium": result.figures["mean_premium_before_tax"].value,
        "claims": claims[["name", "frequency", "average_cost"]].to_dict("records"),
        "commission_rate": result.figures["acquisition_rate"].value,
        "expense_rate": result.figures["expense_rate"].value,
    }
    return [Handover("solvency.business_plan", params)]
