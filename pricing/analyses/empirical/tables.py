"""The tables of an empirical tariff."""

import pandas as pd

from actuarial_site.core.messages import _
from actuarial_site.core.results import Table, TableColumn, Unit
from pricing.methods.loadings import Loadings
from pricing.rating.cells import Cells
from pricing.rating.columns import (
    AVERAGE_COST,
    CATEGORY,
    CLAIM_AMOUNT,
    CLAIM_COUNT,
    COMMERCIAL,
    EXPOSURE,
    FREQUENCY,
    PURE,
    SHARE,
    bridge,
    factor_column,
    factor_names,
    free_names,
    level_column,
)

from .params import EmpiricalParams
from .tariff import Tariff

LARGEST_CATEGORIES = 12

CLAIMS = (CLAIM_COUNT, CLAIM_AMOUNT, FREQUENCY, AVERAGE_COST)
RATES = (EXPOSURE, *CLAIMS, PURE, COMMERCIAL)
OBSERVED = TableColumn("observed_premium", _("Before credibility"), Unit.PRICE)
WEIGHT = TableColumn("credibility", _("Credibility"), Unit.RATE)
THIN = TableColumn("thin", _("Few claims"), Unit.FLAG)
TAKEN = {"cost", *(column.name for column in (*RATES, OBSERVED, WEIGHT, THIN, CATEGORY))}


def tabulate(cells: Cells, tariff: Tariff, params: EmpiricalParams) -> dict[str, Table]:
    loadings = params.loadings
    factors, levels = _factor_columns(cells)
    observed = (OBSERVED,) if params.credibility else ()
    weight = (WEIGHT,) if params.credibility else ()

    grid = _loaded(tariff.grid, loadings).join(levels)
    grid["thin"] = grid["claim_count"] < params.thin_cell_claims
    whole = _loaded(tariff.portfolio.to_frame().T, loadings)
    tables = {
        "tariff": Table(_("Tariff grid"), (*factors, *RATES, *observed, THIN), grid),
        "portfolio": Table(_("Whole portfolio"), RATES, whole),
        "bridge": bridge(tariff.portfolio["pure_premium"], loadings),
    }
    if cells.has_categories:
        tables["categories"] = _categories(cells, tariff, loadings)
    if factors:
        detail = _loaded(tariff.grid_by_category, loadings).reset_index("category").join(levels)
        detail["category"] = detail["category"].map(dict(enumerate(cells.categories)))
        columns = (*factors, CATEGORY, *RATES, *observed, *weight)
        tables["tariff_by_category"] = Table(_("Tariff by category"), columns, detail)
        tables["one_way"] = _one_way(cells, tariff, loadings)
    if cells.has_years:
        tables["years"] = _years(tariff)
    if params.credibility:
        tables["credibility"] = _credibility(cells, tariff)
    return tables


def _loaded(rates: pd.DataFrame, loadings: Loadings) -> pd.DataFrame:
    return rates.assign(commercial_premium=rates["pure_premium"] * loadings.multiplier)


def _relative(rates: pd.DataFrame, tariff: Tariff) -> pd.Series:
    whole = tariff.portfolio["pure_premium"]
    return rates["pure_premium"] / (whole if whole > 0 else float("nan"))


def _factor_columns(cells: Cells) -> tuple[list[TableColumn], pd.DataFrame]:
    names = free_names([factor.name for factor in cells.factors], TAKEN, "factor")
    named = dict(zip(names, cells.factors, strict=True))
    columns = [factor_column(name, factor.name, factor.levels) for name, factor in named.items()]
    levels = {name: cells.levels(factor) for name, factor in named.items()}
    return columns, pd.DataFrame(levels, index=cells.codes.index)


def _categories(cells: Cells, tariff: Tariff, loadings: Loadings) -> Table:
    rates = tariff.categories.sort_values("pure_premium", ascending=False, kind="stable")
    frame = _loaded(rates, loadings).assign(
        category=[cells.categories[category] for category in rates.index],
        share=_relative(rates, tariff),
        largest=[rank < LARGEST_CATEGORIES for rank in range(len(rates))],
    )
    largest = TableColumn("largest", _("Among the largest"), Unit.FLAG)
    return Table(_("Premium by category"), (CATEGORY, *RATES, SHARE, largest), frame)


def _one_way(cells: Cells, tariff: Tariff, loadings: Loadings) -> Table:
    parts = [
        rates.assign(factor=factor.name, level=[factor.levels[code] for code in rates.index])
        for factor in cells.factors
        for rates in [tariff.one_way[factor.name]]
    ]
    frame = _loaded(pd.concat(parts, ignore_index=True), loadings)
    return Table(
        _("Premium by factor"),
        (
            factor_names([factor.name for factor in cells.factors]),
            level_column(frame["level"]),
            *RATES,
            TableColumn("relativity", _("Relativity"), Unit.FACTOR),
        ),
        frame.assign(relativity=_relative(frame, tariff)),
    )


def _years(tariff: Tariff) -> Table:
    trended = TableColumn("trended_premium", _("At target-year costs"), Unit.PRICE)
    columns = (TableColumn("year", _("Year"), Unit.INDEX), EXPOSURE, *CLAIMS, PURE)
    return Table(
        _("Experience by year"),
        (*columns, trended) if tariff.target_year else columns,
        tariff.years.assign(year=tariff.years.index),
    )


def _credibility(cells: Cells, tariff: Tariff) -> Table:
    columns = (
        CATEGORY,
        TableColumn("collective_mean", _("Collective mean"), Unit.PRICE),
        TableColumn("between_variance", _("Variance between cells"), Unit.NUMBER),
        TableColumn("within_variance", _("Variance within cells"), Unit.NUMBER),
    )
    rows = [
        (cells.categories[code], fit.collective_mean, fit.between_variance, fit.within_variance)
        for code, fit in tariff.credibility.items()
    ]
    frame = pd.DataFrame(rows, columns=[column.name for column in columns])
    return Table(_("Credibility parameters"), columns, frame)
