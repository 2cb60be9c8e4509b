"""The tables of the central plan."""

import numpy as np
import pandas as pd

from actuarial_site.core.messages import _
from actuarial_site.core.results import Table, TableColumn, Unit
from solvency.methods import plan
from solvency.risks import SEGMENTS
from solvency.tabulating import YEAR, coded, summed, table_of

from .study import Study

STATEMENT = (
    YEAR,
    summed("new_business", _("New insured"), Unit.COUNT),
    TableColumn("stock", _("Insured from earlier years"), Unit.COUNT),
    TableColumn("insured", _("Mean number insured"), Unit.COUNT),
    summed("premiums", _("Premiums")),
    summed("commissions", _("Commissions")),
    summed("expenses", _("Expenses")),
    summed("claims", _("Claims")),
    summed("technical_result", _("Technical result")),
    summed("investment_income", _("Investment income")),
    summed("tax", _("Tax")),
    summed("net_result", _("Net result")),
    TableColumn("outstanding", _("Outstanding claims")),
    TableColumn("solvency_margin", _("Solvency margin")),
    TableColumn("roe", _("ROE"), Unit.RATE),
    TableColumn("reserve_volume", _("Reserve volume")),
    TableColumn("scr", _("SCR")),
    TableColumn("return_on_scr", _("Return on SCR"), Unit.RATE),
    TableColumn("mcr_floor", _("Lowest MCR")),
    TableColumn("mcr_cap", _("Highest MCR")),
)


def income_statement(study: Study) -> Table:
    lines = vars(study.base.book) | vars(study.base.accounts)
    frame = pd.DataFrame({name: line[0] for name, line in lines.items() if name != "terms"})
    net, margin, scr = frame["net_result"], frame["solvency_margin"], frame["scr"]
    frame = frame.assign(
        year=study.years,
        roe=net / margin.where(margin > 0),
        return_on_scr=net / scr.where(scr > 0),
        mcr_floor=study.regime.minimum.floor * scr,
        mcr_cap=study.regime.minimum.cap * scr,
    )
    return Table(_("Income statement"), STATEMENT, frame)


def generations(study: Study) -> Table:
    insured = plan.generations(study.base.book.new_business[0], study.params.lapse_rate)
    columns = [
        TableColumn("generation", _("Generation"), Unit.INDEX),
        YEAR,
        TableColumn("insured", _("Mean number insured"), Unit.COUNT),
    ]
    rows = [
        (study.years[first], study.years[year], insured[year, first])
        for first, year in zip(*np.triu_indices(len(insured)), strict=True)
    ]
    return table_of(_("Insured by generation"), columns, rows)


def claim_lines(study: Study) -> Table:
    columns = [
        TableColumn("name", _("Line of claims"), Unit.TEXT),
        TableColumn("frequency", _("Claims for each insured"), Unit.FACTOR),
        TableColumn("average_cost", _("Average cost"), Unit.PRICE),
        summed("pure_premium", _("Pure premium"), Unit.PRICE),
    ]
    rows = [
        (line.name, line.frequency, line.average_cost, line.frequency * line.average_cost)
        for line in study.params.claims
    ]
    return table_of(_("Claims"), columns, rows)


def return_by_premium(study: Study) -> Table:
    """From below the lower of the premium and the required one, to above the higher."""
    known = [each for each in (study.params.premium, *study.base.required) if np.isfinite(each)]
    premiums = np.linspace(0.8 * min(known), 1.2 * max(known), 25)
    returns = plan.accounts(study.base.book, premiums).return_on_scr
    columns = [
        TableColumn("premium", _("Premium"), Unit.PRICE),
        TableColumn("return_on_scr", _("Return on SCR"), Unit.RATE),
        TableColumn("target", _("Target return"), Unit.RATE),
    ]
    rows = [(*point, study.params.target_return) for point in zip(premiums, returns, strict=True)]
    return table_of(_("Return by premium"), columns, rows)


def volumes(study: Study) -> Table:
    """Only sigmas that the user entered are handed over: the capital's regime has its own."""
    params = study.params
    year = params.capital_year or params.first_year
    columns = [
        coded("segment", _("Segment"), SEGMENTS),
        YEAR,
        TableColumn("premium_volume", _("Premium volume")),
        TableColumn("reserve_volume", _("Reserve volume")),
        TableColumn("sigma_premium", _("Own premium sigma"), Unit.RATE),
        TableColumn("sigma_reserve", _("Own reserve sigma"), Unit.RATE),
    ]
    premiums = study.base.accounts.premiums[0, year - params.first_year]
    reserves = study.base.book.reserve_volume[0, year - params.first_year]
    row = params.segment, year, premiums, reserves, params.sigma_premium, params.sigma_reserve
    return table_of(_("Volumes"), columns, [row], kind="volumes")
