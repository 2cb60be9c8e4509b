"""The steps of a GLM tariff: prepare, model each category, then write the tariff and test it."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from actuarial_site.core.analysis import Inputs, Progress
from actuarial_site.core.errors import InputError
from actuarial_site.core.messages import Message, _, phrase
from actuarial_site.core.results import Figure, Result, Table, Unit
from actuarial_site.maths.arrays import Floats, Integers
from pricing.census.cleaning import cleaning_tables
from pricing.rating.book import read_book
from pricing.rating.columns import TOTAL, bridge

from .cautions import Cautions
from .model.brief import Brief, brief_of
from .model.category import price_category
from .model.portfolio import Portfolio, read_portfolio
from .model.sample import target_year
from .model.tariff import Tariff
from .params import GlmParams
from .report import comparison, decisions, factors, grid, statistics
from .report.axes import Axis, axes_of
from .report.benefits import benefits, unpaid_care
from .report.holdout import Holdout, holdout_tables
from .report.payroll import Market, market_of
from .report.rating_table import rating_tables
from .report.rows import Sheets

ROW_FINDINGS = {
    "claims_without_exposure": _(
        "{count} row(s) have claims but no exposure, the first being row {line}. They are left "
        "out of the frequency, and their cost is spread over the premiums."
    ),
    "count_without_amount": _(
        "{count} row(s) have claims with no amount, the first being row {line}. They count in the "
        "frequency alone: if their cost is still unknown, the premium is too low."
    ),
    "amount_without_count": _(
        "{count} row(s) have an amount but no claim, the first being row {line}. They are left "
        "out of the average cost, and their cost is spread over the premiums."
    ),
}
FIT_FIGURES = {
    "frequency.log_likelihood": "frequency_log_likelihood",
    "frequency.deviance": "frequency_deviance",
    "frequency.aic": "aic",
    "frequency.bic": "bic",
    "frequency.alpha": "alpha",
    "frequency.zero_probability": "zero_probability",
    "severity.log_likelihood": "severity_log_likelihood",
    "severity.deviance": "severity_deviance",
    "severity.dispersion": "dispersion",
}


class Modelled:
    """What is kept of every category once it is priced."""

    def __init__(self, portfolio: Portfolio, params: GlmParams) -> None:
        self.portfolio, self.params = portfolio, params
        self.sheets, self.cautions = Sheets(), Cautions(portfolio, params)
        self.holdout = Holdout(portfolio, self.sheets)
        self.tariffs: list[Tariff] = []
        self.costs: list[tuple[Integers, Floats]] = []
        self.by_level: list[pd.DataFrame] = []

    def add(self, category: int, brief: Brief) -> None:
        portfolio, params, sheets = self.portfolio, self.params, self.sheets
        priced = price_category(category, portfolio, brief, params)
        decisions.add_model(sheets, priced, portfolio, params)
        statistics.add_coefficients(sheets, priced, portfolio)
        statistics.add_laws(sheets, priced)
        statistics.add_tests(sheets, priced, portfolio)
        statistics.add_residuals(sheets, priced, params.seed)
        self.holdout.add(category, priced)
        self.cautions.add(priced)
        self.tariffs.append(priced.final.tariff)
        sample = priced.capped.sample
        self.costs.append((sample.cell[sample.cost != 0], sample.cost[sample.cost != 0]))
        if portfolio.variables:
            self.by_level.append(factors.by_level(priced, portfolio))


def compute(inputs: Inputs, params: GlmParams, progress: Progress) -> Result:
    progress(0.02, _("Preparing exposure and claims"))
    book = read_book(inputs, params.cleaning)
    _require_cost(book.claims)
    portfolio = read_portfolio(book, params, inputs.get("level_variables"))
    briefs = [brief_of(name, portfolio, params) for name in book.categories]
    market, year = market_of(params.payroll, portfolio), target_year(portfolio, params)
    warnings = [*map(_in_own_words, book.warnings), *portfolio.warnings]
    current = None
    if params.current_premium:
        current = comparison.current_premiums(portfolio, params.current_premium)
        warnings += comparison.unknown_premiums(portfolio, current)

    modelled = Modelled(portfolio, params)
    for category, brief in enumerate(briefs):
        progress(0.1 + 0.8 * category / len(briefs), _("Fitting the categories"))
        modelled.add(category, brief)
    modelled.holdout.add_total()
    warnings += modelled.cautions.messages()

    progress(0.9, _("Writing the tariff"))
    sheets, tariffs = modelled.sheets, modelled.tariffs
    names = [variable.name for variable in portfolio.variables]
    axes = axes_of(portfolio.variables, tariffs, market.place if market else None)
    tables = _tariff_tables(modelled, axes, market, current)
    if "tariff" not in tables:
        template = _("The grid would have {cells:,} cells, too many to list: use the rating table.")
        warnings.append(Message("grid_too_large", template, cells=grid.grid_size(axes)))
    if params.target_year and not year:
        warnings.append(
            Message("no_trend", _("The target year has no effect, as the cost trend is zero."))
        )
    tables |= decisions.decision_tables(sheets, names) | statistics.statistics_tables(sheets, names)
    tables |= holdout_tables(sheets) | factors.zone_tables(portfolio)
    if axes:
        bases = [brief.bases for brief in briefs]
        tables["relativities"] = factors.relativities(tariffs, bases, modelled.by_level, axes)
    if names:
        tables["actual_expected"] = factors.actual_expected(modelled.by_level, portfolio)
    models = tables["models"].frame
    tables["portfolio"] = _whole(tables["models"], portfolio)
    tables["bridge"] = bridge(models["pure_premium"].sum(), params.loadings)
    if len(tariffs) > 1:
        tables["benefits"] = benefits(book, models, tariffs)
        warnings += unpaid_care(book)
    if book.census:
        tables |= cleaning_tables(book.census.findings)
    figures = _figures(tables, params, market, year)
    figures["cells"] = Figure(grid.grid_size(axes), _("Rating cells"), Unit.COUNT)
    return Result(figures, tables, warnings)


def _require_cost(claims: pd.DataFrame) -> None:
    if not claims["paid"].any():
        raise InputError("no_claims", _("No claim has an amount, so there is nothing to price."))


def _in_own_words(warning: Message) -> Message:
    """The models treat odd rows otherwise than the empirical tariff does."""
    return Message(
        warning.code, ROW_FINDINGS.get(warning.code, warning.template), **warning.arguments
    )


def _tariff_tables(
    modelled: Modelled, axes: Sequence[Axis], market: Market | None, current: Floats | None
) -> dict[str, Table]:
    portfolio, params, tariffs = modelled.portfolio, modelled.params, modelled.tariffs
    multiplier, tables, rivals = params.loadings.multiplier, {}, {}
    if current is not None:
        rivals["current"] = comparison.current_rival(portfolio, current, tariffs, multiplier)
    size = grid.grid_size(axes)
    if size <= grid.MAX_CELLS and size * len(tariffs) <= grid.MAX_CELL_CATEGORIES:
        cells = grid.Grid(portfolio, axes, tariffs, modelled.costs)
        tables = cells.tables(params, market, rivals.get("current"))
        if len((empirical := cells.empirical_rival(multiplier)).cell):
            rivals["empirical"] = empirical
    new = multiplier * np.sum([tariff.premium(portfolio.cells) for tariff in tariffs], axis=0)
    mean = np.full(len(new), np.average(new, weights=portfolio.exposure))
    rivals["flat"] = comparison.Rival(np.arange(len(new)), portfolio.exposure, mean, new)
    tables |= rating_tables(portfolio, axes, tariffs, multiplier, market)
    return tables | comparison.comparison_tables(rivals, portfolio, axes)


def _whole(models: Table, portfolio: Portfolio) -> Table:
    """Categories cover the same people, so their exposures are not added up."""
    added = [
        "claim_count",
        "claim_amount",
        "frequency",
        "pure_premium",
        "commercial_premium",
        "share",
    ]
    row = models.frame[added].sum().to_frame().T.assign(exposure=portfolio.exposure.sum())
    row["average_cost"] = row["pure_premium"] / row["frequency"]
    return replace(
        models,
        label=_("Whole portfolio"),
        columns=[c for c in models.columns if c.name in row],
        frame=row,
    )


def _figures(
    tables: dict[str, Table], params: GlmParams, market: Market | None, year: int | None
) -> dict[str, Figure]:
    models, whole = tables["models"], tables["portfolio"]
    figures = {
        column.name: Figure(whole.frame[column.name].iloc[0], column.label, column.unit)
        for column in whole.columns
        if column.name != "share"
    }
    earned = models.frame["pure_premium"] @ models.frame["exposure"]
    figures["tariff_total"] = Figure(float(earned), _("Pure premiums of the whole exposure"))
    if len(models.frame) == 1:
        for key, name in FIT_FIGURES.items():
            value, column = models.frame[name].iloc[0], models.column(name)
            figures[key] = Figure(None if pd.isna(value) else value, column.label, column.unit)
    if "holdout" in tables:
        scores = tables["holdout"].frame.iloc[0]
        labels = {
            "gini": _("Gini on the holdout"),
            "actual_expected": _("Actual / expected on the holdout"),
        }
        for name, label in labels.items():
            if pd.notna(scores[name]) and (scores["scope"] == TOTAL or len(models.frame) == 1):
                figures[f"holdout.{name}"] = Figure(scores[name], label, Unit.RATE)
    if year:
        priced = phrase(_("Year priced, at {rate:+.2%} a year"), rate=params.cost_trend)
        figures["target_year"] = Figure(year, priced, Unit.INDEX)
    if payroll := params.payroll:
        rate = whole.frame["commercial_premium"].iloc[0] / payroll.mean_wage
        figures["commercial_rate"] = Figure(rate, _("Commercial rate on payroll"), Unit.RATE)
        figures["mean_wage"] = Figure(payroll.mean_wage, _("Mean yearly wage"))
        own = payroll.own_weight if market else 1
        figures["own_weight"] = Figure(own, _("Weight of our own rate"), Unit.RATE)
        if market and market.place is None:
            figures["market_rate"] = Figure(market.rates[0], _("Market rate"), Unit.RATE)
    return figures
