"""Price the cells, and each summary of them, with the same estimator."""

from collections.abc import Mapping
from dataclasses import dataclass

import pandas as pd

from actuarial_site.core.errors import InputError
from actuarial_site.core.messages import _
from pricing.methods.credibility import Credibility, buhlmann_straub
from pricing.methods.frequency_cost import (
    Averaging,
    add_categories,
    by_category,
    insured_exposure,
    ratio,
)
from pricing.methods.trend import trended
from pricing.rating.cells import Cells

from .params import EmpiricalParams


@dataclass(frozen=True, eq=False)
class Tariff:
    """Each frame has exposure, claims, frequency, average cost and pure premium."""

    portfolio: pd.Series
    categories: pd.DataFrame
    grid: pd.DataFrame
    grid_by_category: pd.DataFrame
    years: pd.DataFrame
    one_way: Mapping[str, pd.DataFrame]
    credibility: Mapping[int, Credibility]
    """For each category whose variances can be estimated."""
    target_year: int | None
    """None without a trend."""


def price(cells: Cells, params: EmpiricalParams) -> Tariff:
    _require_years(cells, params)
    experience, target_year = cells.experience, None
    cost = experience["claim_amount"]
    if params.cost_trend:
        target_year = params.target_year or int(experience["year"].max()) + 1
        cost = trended(cost, experience["year"], params.cost_trend, target_year)
    experience = experience.assign(cost=cost)

    categories, whole = _price_by(experience, 0, params.averaging)
    grid_by_category, grid = _price_by(experience, experience["cell"], params.averaging)
    fits = _fit_credibility(experience) if params.credibility else {}
    if params.credibility:
        grid_by_category = _blend(grid_by_category, fits)
        blended = add_categories(grid_by_category, grid["exposure"])["pure_premium"]
        grid = grid.assign(observed_premium=grid["pure_premium"], pure_premium=blended)

    observed = experience.assign(cost=experience["claim_amount"])
    years = _price_by(observed, experience["year"], "pooled")[1]
    if target_year:
        at_target = _price_by(experience, experience["year"], "pooled")[1]
        years["trended_premium"] = at_target["pure_premium"]
    one_way = {
        name: _price_by(experience, experience["cell"].map(cells.codes[name]), params.averaging)[1]
        for name in cells.codes.columns
    }
    return Tariff(
        portfolio=whole.iloc[0],
        categories=categories.droplevel("group"),
        grid=grid,
        grid_by_category=grid_by_category,
        years=years,
        one_way=one_way,
        credibility=fits,
        target_year=target_year,
    )


def _require_years(cells: Cells, params: EmpiricalParams) -> None:
    needs = {
        "averaging": params.averaging != "pooled",
        "cost_trend": params.cost_trend != 0,
        "credibility": params.credibility,
    }
    for name, needed in needs.items():
        if needed and not cells.has_years:
            raise InputError(
                "year_required",
                _(
                    'This choice of "{name}" needs a "year" column, which the file lacks. '
                    "Add the column, or go back to the default."
                ),
                name=name,
            ).at(f"params.{name}")


def _price_by(
    experience: pd.DataFrame, group: pd.Series | int, averaging: Averaging
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Rates by group and category, and by group."""
    grouped = experience.assign(group=group)
    rates = by_category(grouped, "group", averaging)
    return rates, add_categories(rates, insured_exposure(grouped, "group"))


def _fit_credibility(experience: pd.DataFrame) -> dict[int, Credibility]:
    """Category by category, since each has its own exposure and its own variances."""
    exposed = experience[experience["exposure"] > 0].set_index("category")
    fits = {}
    for category in exposed.index.unique():
        rows = exposed.loc[[category]].reset_index()
        costs = ratio(rows["cost"], rows["exposure"])
        if fit := buhlmann_straub(rows["cell"], costs, rows["exposure"]):
            fits[category] = fit
    if not fits:
        raise InputError(
            "credibility_undefined",
            _(
                "Credibility needs two cells with exposure, one of them over two years or more. "
                "Add years, change the factors, or turn credibility off."
            ),
        ).at("params.credibility")
    return dict(sorted(fits.items()))


def _blend(rates: pd.DataFrame, fits: Mapping[int, Credibility]) -> pd.DataFrame:
    """A category that has no fit keeps its observed premiums."""
    observed = rates["pure_premium"]
    blended = pd.concat(
        {
            category: pd.DataFrame(
                {"pure_premium": fit.blend(observed.xs(category, level=1)), "weight": fit.weights}
            )
            for category, fit in fits.items()
        }
    )
    blended = blended.swaplevel().reindex(rates.index)
    return rates.assign(
        observed_premium=observed,
        credibility=blended["weight"],
        pure_premium=blended["pure_premium"].fillna(observed),
    )
