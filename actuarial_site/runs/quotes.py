"""Price a risk from a stored tariff."""

from typing import Any

from django.http import QueryDict

from actuarial_site.core.errors import InputError
from actuarial_site.core.messages import _, verbatim
from actuarial_site.core.quoting import Quoting, RiskFactor
from actuarial_site.core.results import Figure, Unit
from actuarial_site.dashboards.formats import MONEY, say, show_figure
from actuarial_site.dashboards.grids import Address, rows_grid
from actuarial_site.dashboards.selection import select
from actuarial_site.dashboards.typed_numbers import read_number

from .models import Run

MAX_RISKS = 10_000
PREFIX = "risk_"


def quoting_of(run: Run) -> Quoting:
    if run.declared_analysis.quoting is None:
        template = _('The analysis "{key}" gives no tariff to quote from.')
        raise InputError("no_quote", template, key=run.analysis)
    return run.declared_analysis.quoting


def quote_form(run: Run, query: QueryDict) -> dict[str, Any]:
    """The risk is in the address, so that a quote can be sent on."""
    quoting = quoting_of(run)
    factors = quoting.factors(run.result)
    typed = {
        each.name: query.get(PREFIX + each.name, next(iter(each.levels), "")) for each in factors
    }
    form: dict[str, Any] = {
        "fields": [(PREFIX + each.name, each, _options(each), typed[each.name]) for each in factors]
    }
    if all(each.strip() for each in typed.values()):
        try:
            risk = {each.name: _value(each, typed[each.name]) for each in factors}
            priced, detail = quoting.price(run.result, [risk]), quoting.detail(run.result, risk)
        except InputError as error:
            return form | {"errors": [problem.message for problem in error.problems]}
        first = priced.frame.iloc[0].dropna()
        form["figures"] = [
            show_figure(Figure(first[each.name], each.label, each.unit), run.money)
            for each in priced.columns
            if each.name in first and each.name not in typed and each.unit in (*MONEY, Unit.RATE)
        ]
        form["title"] = detail.label
        form["grid"] = rows_grid(select(detail, {}), (), None, Address(query), run.money)
    return form


def _options(factor: RiskFactor) -> list[tuple[str, str]]:
    return [(each, say(factor.labels.get(each, verbatim(each)))) for each in factor.levels]


def _value(factor: RiskFactor, typed: str) -> str | float:
    return typed if factor.levels else read_number(typed, Unit.NUMBER, verbatim(say(factor.label)))
