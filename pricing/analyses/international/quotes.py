"""Read one risk's premium off a stored tariff."""

from collections.abc import Sequence
from dataclasses import replace

import pandas as pd

from actuarial_site.core.errors import InputError
from actuarial_site.core.messages import _
from actuarial_site.core.quoting import Quoting, Risk, RiskFactor
from actuarial_site.core.results import Result, Table
from actuarial_site.intake.questions import excerpt, listing

from .tables import ABROAD, AT_HOME, AVERAGE_COST, CELL, COMMERCIAL, FREQUENCY, PLACE, PURE


def _written(value: object) -> str:
    return f"{value:.15g}" if isinstance(value, float | int) else str(value)


def _cells(table: Table) -> pd.DataFrame:
    return table.frame[CELL].map(_written)


def factors(result: Result) -> list[RiskFactor]:
    tariff = result.tables["tariff"]
    cells = _cells(tariff)
    return [
        RiskFactor(name, tariff.column(name).label, list(cells[name].unique())) for name in CELL
    ]


def _keys(result: Result, risks: Sequence[Risk]) -> list[tuple[str, ...]]:
    offered = {factor.name: factor.levels for factor in factors(result)}
    for risk in risks:
        if set(risk) != set(CELL):
            template = _("A risk needs these factors and no other: {names}.")
            raise InputError("bad_factors", template, names=listing(CELL))
        for name, levels in offered.items():
            if (given := _written(risk[name])) not in levels:
                raise InputError(
                    "unseen_level",
                    _('The tariff has no "{name}" of "{given}". It has: {known}.'),
                    name=name,
                    given=excerpt(given),
                    known=listing(levels),
                )
    return [tuple(_written(risk[name]) for name in CELL) for risk in risks]


def _rows(table: Table, keys: list[tuple[str, ...]]) -> pd.DataFrame:
    return table.frame.set_index(pd.MultiIndex.from_frame(_cells(table))).loc[keys]


def price(result: Result, risks: Sequence[Risk]) -> Table:
    rows = _rows(result.tables["tariff"], _keys(result, risks))
    return Table(_("Quotes"), [COMMERCIAL, PURE, AT_HOME, ABROAD], rows)


def detail(result: Result, risk: Risk) -> Table:
    rows = _rows(result.tables["parts"], _keys(result, [risk]))
    columns = [PLACE, FREQUENCY, AVERAGE_COST, replace(PURE, summed=True)]
    return Table(_("Pure premium by place of care"), columns, rows)


QUOTING = Quoting(factors, price, detail)
