"""The steps of the study: fill gaps, earn, index, compare with the tariff, set limits."""

import pandas as pd

from actuarial_site.core.analysis import Handover, Inputs, Progress
from actuarial_site.core.errors import InputError
from actuarial_site.core.messages import _, phrase
from actuarial_site.core.results import Figure, Result, Unit

from .book import read_book
from .cautions import about_gaps, about_heads, about_limits, about_payrolls, about_years
from .earning import earn
from .indexing import about_wages, in_todays_money, wage_series, with_sizes
from .limits import Limits, deviation, policy_years, set_limits
from .params import DeviationParams
from .tables import Tabulator
from .views import PREMIUMS, by_cell, deviations

GLM_FACTORS = ("region", "activity", "size", "seniority")


def compute(inputs: Inputs, params: DeviationParams, progress: Progress) -> Result:
    progress(0.05, _("Filling the gaps"))
    book = read_book(inputs["endorsements"], params.reading)

    progress(0.3, _("Earning the premiums"))
    earned = earn(book, inputs["claims"], params)
    years = range(earned.rows["year"].min(), earned.rows["year"].max() + 1)
    money_year = params.indexing.money_year or years[-1]
    wages = wage_series(years, money_year, params)
    rows = with_sizes(in_todays_money(earned.rows, wages, params), params)

    progress(0.6, _("Setting the limits"))
    cells = by_cell(rows)
    limits = set_limits(cells, params)
    policies = policy_years(rows, limits)
    reviewed = _reviewed(policies, params.review_year or years[-1])

    progress(0.8, _("Building the tables"))
    whole = deviations(cells).iloc[0]
    figures = _figures(whole, limits, reviewed, params) | {
        "unearned_premium": Figure(earned.unearned, _("Premium not earned in the period studied")),
        "money_year": Figure(money_year, _("Year of today's money"), Unit.INDEX),
        "mean_wage": Figure(wages["smoothed_mean_wage"][money_year], _("Today's mean wage")),
    }
    if len(declared := rows.loc[~rows["filled"], PREMIUMS]):
        value = deviation(declared.sum().to_frame().T).iloc[0]
        figures["declared_deviation"] = Figure(
            value, _("Deviation where nothing was filled"), Unit.RATE
        )
    tabulator = Tabulator(book, params, money_year)
    tables = {
        **tabulator.deviations(cells),
        **tabulator.curves(policies, reviewed),
        **tabulator.limits(limits),
        **tabulator.breaches(policies, reviewed),
        **tabulator.data(rows, wages),
    }
    warnings = [
        *book.warnings,
        *about_gaps(book),
        *about_payrolls(book, whole["deviation"], params),
        *earned.warnings,
        *about_wages(wages, params),
        *about_heads(rows),
        *about_years(earned, deviations(cells, "year"), params),
        *about_limits(book, limits, params),
    ]
    return Result(figures, tables, warnings)


def _reviewed(policies: pd.DataFrame, year: int) -> pd.DataFrame:
    if (reviewed := policies[policies["year"] == year]).empty:
        raise InputError(
            "no_review_year",
            _("No policy is covered in {year}. The years studied run from {first} to {last}."),
            year=year,
            first=policies["year"].min(),
            last=policies["year"].max(),
        ).at("params.review_year")
    return reviewed


def _figures(
    whole: pd.Series, limits: Limits, reviewed: pd.DataFrame, params: DeviationParams
) -> dict[str, Figure]:
    year, mature = reviewed["year"].iloc[0], limits.whole.iloc[0]
    return {
        "deviation": Figure(whole["deviation"], _("Deviation from the tariff"), Unit.RATE),
        "limit": Figure(mature["limit"], _("Lowest deviation allowed"), Unit.RATE),
        "loss_ratio": Figure(mature["loss_ratio"], _("Adjusted loss ratio"), Unit.RATE),
        "policies_below": Figure(
            reviewed["below"].sum(),
            phrase(_("Policies below their limit in {year}"), year=year),
            Unit.COUNT,
        ),
        "premium_at_stake": Figure(
            reviewed["at_stake"].sum(), phrase(_("Premium at stake in {year}"), year=year)
        ),
        "review_year": Figure(year, _("Year reviewed"), Unit.INDEX),
        "target_loss_ratio": Figure(params.target_loss_ratio, _("Target loss ratio"), Unit.RATE),
        "technical_premium": Figure(whole["technical_premium"], _("Technical premium earned")),
        "charged_premium": Figure(whole["charged_premium"], _("Premium charged and earned")),
    }


def handovers(result: Result) -> list[Handover]:
    """With the wage at which heads were counted, the GLM's tariff is a rate on payroll."""
    factors = [name for name in GLM_FACTORS if name in result.tables["experience"].frame]
    payroll = {"mean_wage": result.figures["mean_wage"].value}
    return [Handover("pricing.glm", {"factors": factors, "payroll": payroll})]
