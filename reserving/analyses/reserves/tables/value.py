"""Future payments, their value today, and the volumes that the capital takes from them."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cache, partial

import numpy as np

from actuarial_site.core.messages import _
from actuarial_site.core.results import Table, TableColumn, Unit
from reserving.methods.triangle import ratio

from ..closing import Closing
from ..projection import Projection
from .stacking import Part, by_segment, stacked

PAYMENTS = (
    TableColumn("period", _("Calendar period"), Unit.TEXT),
    TableColumn("payment", _("Expected payments"), summed=True),
    TableColumn("outstanding", _("Reserve at period end")),
)
DISCOUNTED = (
    TableColumn("time", _("Mid-period"), Unit.YEARS),
    TableColumn("discount_factor", _("Discount factor"), Unit.FACTOR),
    TableColumn("present_value", _("Present value"), summed=True),
)
VALUES = (
    TableColumn("reserve", _("Selected reserve"), summed=True),
    TableColumn("best_estimate", _("Best estimate"), summed=True),
    TableColumn("duration", _("Duration"), Unit.YEARS),
    TableColumn("sigma", _("One-year error / reserve"), Unit.RATE),
    TableColumn("capital", _("Capital"), summed=True),
    TableColumn("risk_margin", _("Risk margin"), summed=True),
)
VOLUMES = (
    TableColumn("segment", _("Solvency segment"), Unit.TEXT),
    TableColumn("premium_volume", _("Premium volume"), summed=True),
    TableColumn("reserve_volume", _("Reserve volume"), summed=True),
    TableColumn("sigma_premium", _("Premium sigma"), Unit.RATE),
    TableColumn("sigma_reserve", _("Reserve sigma"), Unit.RATE),
)


def value_tables(closing: Closing) -> dict[str, Table]:
    columns = (*PAYMENTS, *(DISCOUNTED if closing.projections[0].value else ()))
    payments = partial(_payments, cache(closing.portfolio.calendar_name))
    volumes = stacked(_("Volumes for the capital"), VOLUMES, list(_volumes(closing)))
    return {
        "future_payments": by_segment(closing, _("Future payments"), columns, payments),
        "economic_value": by_segment(closing, _("Economic value"), VALUES, _values),
        "volumes": replace(volumes, kind="volumes"),
    }


def _payments(calendar: Callable[[int, int], str], projection: Projection) -> Iterator[Part]:
    payments, diagonal = projection.payments, projection.segment.triangle.diagonal
    amounts = payments.amounts
    part = {
        "period": [calendar(diagonal + end, diagonal) for end in payments.ends.tolist()],
        "payment": amounts,
        "outstanding": amounts[::-1].cumsum()[::-1] - amounts,
    }
    if value := projection.value:
        factors = value.discount_factors
        part |= {
            "time": payments.times,
            "discount_factor": factors,
            "present_value": amounts * factors,
        }
    yield part


def _values(projection: Projection) -> Iterator[Part]:
    if value := projection.value:
        yield {
            "reserve": projection.selected.total,
            "best_estimate": value.best_estimate,
            "duration": float(ratio(value.timed, value.best_estimate)),
            "sigma": projection.one_year_sigma,
            "capital": value.capital,
            "risk_margin": value.risk_margin,
        }


def _volumes(closing: Closing) -> Iterator[Part]:
    """The last twelve months' premiums and the best estimate. None if a segment is missing."""
    lines = defaultdict(list)
    for each in closing.projections if closing.is_whole else ():
        triangle = each.segment.triangle
        recent = triangle.starts >= triangle.diagonal - 12
        reserve = each.value.best_estimate if each.value else each.selected.total
        error = each.one_year_sigma * reserve if reserve > 0 else 0
        line = closing.params.solvency_segment.strip() or each.segment.name
        lines[line].append((np.nansum(each.segment.premium[recent]), reserve, error))
    for line, parts in lines.items():
        premiums, reserves, errors = zip(*parts, strict=True)
        yield {
            "segment": line,
            "premium_volume": sum(premiums) if closing.has_premiums else np.nan,
            "reserve_volume": max(sum(reserves), 0),
            "sigma_premium": np.nan,
            "sigma_reserve": float(ratio(math.hypot(*errors), sum(reserves))),
        }
