"""The tables of an empirical tariff."""

from dataclasses import replace

import pandas as pd

from actuarial_site.core.messages import _, verbatim
from actuarial_site.core.results import Table, TableColumn, Unit
from pricing.methods.loadings import Loadings
from pricing.rating.cells import ALL, Cells
from pricing.rating.factors import EMPTY

from .params import EmpiricalParams
from .tariff import Tariff

LARGEST_CATEGORIES = 12

EXPOSURE = TableColumn("exposure", _("Exposure"), Unit.COUNT)
CLAIMS = (
    TableColumn("claim_count", _("Claims"), Unit.COUNT),
    TableColumn("claim_amount", _("Claim amount")),
    TableColumn("frequency", _("Frequency"), Unit.FACTOR),
    TableColumn("average_cost", _("Average cost"), Unit.PRICE),
)
PURE = TableColumn("pure_premium", _("Pure premium"), Unit.PRICE)
COMMERCIAL = TableColumn("commercial_premium", _("Commercial premium"), Unit.PRICE)
RATES = (EXPOSURE, *CLAIMS, PURE, COMMERCIAL)
OBSERVED = TableColumn("observed_premium", _("Before credibility"), Unit.PRICE)
WEIGHT = TableColumn("credibility", _("Credibility"), Unit.RATE)
THIN = TableColumn("thin", _("Few claims"), Unit.FLAG)
CATEGORY = TableColumn("category", _("Category"), Unit.TEXT)
SHARE = TableColumn("share", _("Share of premium"), Unit.RATE)
STEPS = {
    "pure_premium": _("Pure premium"),
    "expenses": _("Management expenses"),
    "acquisition": _("Acquisition costs"),
    "tax": _("Premium tax"),
    "commercial_premium": _("Commercial premium"),
}
TAKEN = {"cost", *(column.name for column in (*RATES, OBSERVED, WEIGHT, THIN, CATEGORY))}


def tabulate(cells: Cells, tariff: Tariff, params: EmpiricalParams) -> dict[str, Table]:
    loadings = params.loadings
    factors, levels = _factor_columns(cells)
    observed = (OBSERVED,) if params.credibility else ()
    weight = (WEIGHT,) if params.credibility else ()
    category = CATEGORY if cells.has_categories else replace(CATEGORY, levels={ALL: _("All")})

    grid = _loaded(tariff.grid, loadings).join(levels)
    grid["thin"] = grid["claim_count"] < params.thin_cell_claims
    whole = _loaded(tariff.portfolio.to_frame().T, loadings)
    tables = {
        "tariff": Table(_("Tariff grid"), (*factors, *RATES, *observed, THIN), grid),
        "portfolio": Table(_("Whole portfolio"), RATES, whole),
        "bridge": _bridge(tariff.portfolio["pure_premium"], loadings),
    }
    if cells.has_categories:
        tables["categories"] = _categories(cells, tariff, loadings)
    if factors:
        detail = _loaded(tariff.grid_by_category, loadings).reset_index("category").join(levels)
        detail["category"] = detail["category"].map(dict(enumerate(cells.categories)))
        columns = (*factors, category, *RATES, *observed, *weight)
        tables["tariff_by_category"] = Table(_("Tariff by category"), columns, detail)
        tables["one_way"] = _one_way(cells, tariff, loadings)
    if cells.has_years:
        tables["years"] = _years(tariff)
    if params.credibility:
        tables["credibility"] = _credibility(cells, tariff, category)
    return tables


def _loaded(rates: pd.DataFrame, loadings: Loadings) -> pd.DataFrame:
    return rates.assign(commercial_premium=rates["pure_premium"] * loadings.multiplier)


def _relative(rates: pd.DataFrame, tariff: Tariff) -> pd.Series:
    whole = tariff.portfolio["pure_premium"]
    return rates["pure_premium"] / (whole if whole > 0 else float("nan"))


def _factor_columns(cells: Cells) -> tuple[list[TableColumn], pd.DataFrame]:
    """A factor named like a result, such as "frequency" of payment, becomes `factor_frequency`."""
    columns, levels = [], pd.DataFrame(index=cells.codes.index)
    for factor in cells.factors:
        name = factor.name
        while name in TAKEN or name in levels or (name != factor.name and name in cells.codes):
            name = f"factor_{name}"
        label = verbatim(_capitalised(factor.name))
        in_order = {level: EMPTY if level == EMPTY else verbatim(level) for level in factor.levels}
        columns.append(TableColumn(name, label, Unit.TEXT, levels=in_order))
        levels[name] = cells.levels(factor)
    return columns, levels


def _capitalised(name: str) -> str:
    return name[:1].upper() + name[1:]


def _bridge(pure: float, loadings: Loadings) -> Table:
    added = loadings.amounts(pure)
    amounts = {"pure_premium": pure, **added, "commercial_premium": pure * loadings.multiplier}
    return Table(
        _("From pure to commercial premium"),
        (
            TableColumn("step", _("Component"), Unit.TEXT, levels=STEPS),
            TableColumn("amount", _("Per year of cover"), Unit.PRICE),
            TableColumn("total", _("Total"), Unit.FLAG),
        ),
        pd.DataFrame(
            [(step, amount, step not in added) for step, amount in amounts.items()],
            columns=["step", "amount", "total"],
        ),
    )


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
    labels = {factor.name: verbatim(_capitalised(factor.name)) for factor in cells.factors}
    return Table(
        _("Premium by factor"),
        (
            TableColumn("factor", _("Factor"), Unit.TEXT, levels=labels),
            TableColumn("level", _("Level"), Unit.TEXT, levels={EMPTY: EMPTY}),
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


def _credibility(cells: Cells, tariff: Tariff, category: TableColumn) -> Table:
    columns = (
        category,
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
