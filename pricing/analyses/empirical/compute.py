"""The steps of an empirical tariff: form the cells, price them, load and tabulate."""

import math

import pandas as pd

from actuarial_site.core.analysis import Inputs, Progress
from actuarial_site.core.messages import Message, _, phrase
from actuarial_site.core.results import Figure, Result, Unit

from .cautions import about_averaging, about_balance, about_cells, about_options
from .params import EmpiricalParams
from .sources import read_source
from .tables import tabulate
from .tariff import Tariff, price


def compute(inputs: Inputs, params: EmpiricalParams, progress: Progress) -> Result:
    progress(0.1, _("Forming the rating cells"))
    source = read_source(inputs, params)
    cells = source.cells

    progress(0.5, _("Pricing the cells"))
    tariff = price(cells, params)
    figures = _figures(tariff, params)
    grid_mean = _grid_mean(tariff.grid)
    if cells.factors:
        figures["cells"] = Figure(len(tariff.grid), _("Rating cells"), Unit.COUNT)
        figures["grid_premium"] = Figure(grid_mean, _("Mean pure premium of the grid"), Unit.PRICE)

    progress(0.8, _("Building the tables"))
    warnings = [
        *source.warnings,
        *about_averaging(cells, params),
        *about_options(cells, tariff, params),
        *about_cells(cells, tariff, params),
        *about_balance(grid_mean, tariff.portfolio["pure_premium"]),
    ]
    if figures["average_cost"].value is None:
        warnings.append(Message("no_claims", _("There is no claim to give an average cost.")))
    return Result(
        {**figures, **source.figures},
        {**tabulate(cells, tariff, params), **source.tables},
        warnings,
    )


def _figures(tariff: Tariff, params: EmpiricalParams) -> dict[str, Figure]:
    whole = tariff.portfolio
    pure, average_cost = whole["pure_premium"], whole["average_cost"]
    figures = {
        "commercial_premium": Figure(
            pure * params.loadings.multiplier, _("Commercial premium"), Unit.PRICE
        ),
        "pure_premium": Figure(pure, _("Pure premium"), Unit.PRICE),
        "frequency": Figure(whole["frequency"], _("Claims per year of cover"), Unit.FACTOR),
        "average_cost": Figure(
            None if math.isnan(average_cost) else average_cost, _("Average cost"), Unit.PRICE
        ),
        "exposure": Figure(whole["exposure"], _("Years of cover"), Unit.COUNT),
        "claim_count": Figure(whole["claim_count"], _("Claims"), Unit.COUNT),
        "claim_amount": Figure(whole["claim_amount"], _("Claim amount")),
    }
    if tariff.target_year:
        label = phrase(_("Year priced, at {rate:+.2%} a year"), rate=params.cost_trend)
        figures["target_year"] = Figure(tariff.target_year, label, Unit.INDEX)
    return figures


def _grid_mean(grid: pd.DataFrame) -> float | None:
    """Weighted by exposure. None if a cell with exposure has no premium."""
    exposed = grid[grid["exposure"] > 0]
    if exposed["pure_premium"].isna().any():
        return None
    return float((exposed["pure_premium"] * exposed["exposure"]).sum() / exposed["exposure"].sum())
