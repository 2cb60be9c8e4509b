"""The reserve of each method, and what is booked."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd

from actuarial_site.core.messages import _
from actuarial_site.core.results import Table, TableColumn, Unit
from reserving.methods.triangle import ratio

from ..catalogue import METHOD_LABELS, ON_PREMIUMS
from ..closing import Closing
from ..figures import error_of
from ..projection import Projection
from .reasons import judgements, left_out
from .stacking import METHOD, NO_TABLE, ORIGIN, Part, by_segment, segment_column, stacked

LATEST = TableColumn("latest", _("Latest"))
ULTIMATE = TableColumn("ultimate", _("Ultimate"))
RESERVE = TableColumn("reserve", _("Reserve"))
ERROR = TableColumn("standard_error", _("Standard error"))
VARIATION = TableColumn("coefficient_of_variation", _("Error / reserve"), Unit.RATE)
USED = replace(METHOD, levels=METHOD_LABELS | {"blend": _("Blend of methods")})


def reserve_tables(closing: Closing) -> dict[str, Table]:
    amounts, params = _booked_columns(closing), closing.params
    choice = TableColumn(
        "choice",
        _("Your method"),
        Unit.TEXT,
        levels={
            method: label
            for method, label in METHOD_LABELS.items()
            if method in params.all_methods or closing.has_premiums or method not in ON_PREMIUMS
        },
    )
    compared = [TableColumn(key, METHOD_LABELS[key], summed=True) for key in params.all_methods]
    booked = {each.segment.name: _booked(closing, each) for each in closing.projections}
    table = partial(by_segment, closing)

    def always(
        label: str, columns: Sequence[TableColumn], parts_of: Callable[[Projection], Iterator[Part]]
    ) -> Table:
        """With its columns, even if no method applies anywhere."""
        if (made := table(label, columns, parts_of)) is not NO_TABLE:
            return made
        columns = (segment_column(closing), *columns)
        return Table(label, columns, pd.DataFrame(columns=[each.name for each in columns]))

    summary = always(_("Summary"), (METHOD, LATEST, ULTIMATE, RESERVE, ERROR, VARIATION), _totals)
    totals = table(
        _("Booked reserve by segment"),
        amounts,
        lambda each: [_booked_total(each, booked[each.segment.name])],
    )
    overall = [_overall(totals)] if closing.is_whole and len(booked) > 1 else []
    return {
        "reserves": always(
            _("Reserves by origin"), (METHOD, ORIGIN, LATEST, ULTIMATE, RESERVE, ERROR), _reserves
        ),
        "totals": Table(
            _("Total reserves"), (segment_column(closing), METHOD, RESERVE, ERROR), summary.frame
        ),
        "summary": summary,
        "booked": table(
            _("Booked reserve by origin"),
            (ORIGIN, USED, *amounts, choice),
            lambda each: [booked[each.segment.name]],
        ),
        "booked_totals": totals,
        "booked_overall": stacked(_("Booked reserve"), amounts, overall),
        "comparison": table(
            _("Methods side by side"), (ORIGIN, *compared), partial(_compared, params.all_methods)
        ),
        "judgements": judgements(params),
        "left_out": left_out(closing),
    }


def _reserves(projection: Projection) -> Iterator[Part]:
    segment = projection.segment
    unknown = np.full(len(segment.triangle.origins), np.nan)
    for method, estimate in projection.estimates.items():
        yield {
            "method": method,
            "origin": segment.triangle.origins,
            "latest": segment.triangle.latest,
            "ultimate": segment.paid_to_date + estimate.reserve,
            "reserve": estimate.reserve,
            "standard_error": unknown
            if estimate.standard_error is None
            else estimate.standard_error,
        }


def _totals(projection: Projection) -> Iterator[Part]:
    latest, paid = projection.segment.triangle.latest.sum(), projection.segment.paid_to_date.sum()
    for method, estimate in projection.estimates.items():
        reserve, error = estimate.total, error_of(estimate)
        yield {
            "method": method,
            "latest": latest,
            "ultimate": paid + reserve,
            "reserve": reserve,
            "standard_error": error,
            "coefficient_of_variation": error / reserve if reserve > 0 else np.nan,
        }


def _compared(methods: tuple[str, ...], projection: Projection) -> Iterator[Part]:
    origins = projection.segment.triangle.origins
    reserves = {method: each.reserve for method, each in projection.estimates.items()}
    yield {"origin": origins} | dict.fromkeys(methods, np.full(len(origins), np.nan)) | reserves


def _booked_columns(closing: Closing) -> list[TableColumn]:
    """Only those that say something in this run."""
    params, incurred = closing.params, closing.is_incurred
    columns = [
        (True, TableColumn("paid", _("Paid to date") if incurred else _("Latest"))),
        (incurred, TableColumn("case_reserve", _("Case reserves"))),
        (incurred, TableColumn("ibnr", _("IBNR"))),
        (params.margin, TableColumn("selected", _("Selected reserve"))),
        (params.margin, TableColumn("margin", _("Margin"))),
        (True, TableColumn("reserve", _("Booked reserve"))),
        (params.error_method, ERROR),
        (True, ULTIMATE),
        (closing.has_premiums, TableColumn("premium", _("Premium"))),
        (closing.has_premiums, TableColumn("loss_ratio", _("Loss ratio"), Unit.RATE)),
    ]
    return [column for shown, column in columns if shown]


def _booked(closing: Closing, projection: Projection) -> Part:
    segment, selected, margin = projection.segment, projection.selected, closing.margin(projection)
    ultimate, errors = segment.paid_to_date + selected.reserve + margin, selected.standard_error
    blends = [projection.choices.selections.get(each, []) for each in segment.triangle.origins]
    return {
        "origin": segment.triangle.origins,
        "method": projection.methods_used,
        "paid": segment.paid_to_date,
        "case_reserve": segment.case_reserve,
        "ibnr": selected.reserve - segment.case_reserve,
        "selected": selected.reserve,
        "margin": margin,
        "reserve": selected.reserve + margin,
        "standard_error": np.full(len(margin), np.nan) if errors is None else errors,
        "ultimate": ultimate,
        "premium": segment.premium,
        "loss_ratio": ratio(ultimate, segment.premium),
        "choice": [blend[0].method if len(blend) == 1 else None for blend in blends],
    }


def _overall(totals: Table) -> Part:
    """Segments are taken as independent."""
    amounts = totals.frame.drop(columns="segment")
    sums: Part = {str(name): cells.sum(skipna=False) for name, cells in amounts.items()}
    return sums | {
        "standard_error": math.hypot(*amounts.get("standard_error", ())),
        "loss_ratio": float(ratio(sums["ultimate"], sums.get("premium", 0))),
    }


def _booked_total(projection: Projection, booked: Part) -> Part:
    sums = {name: cells.sum() for name, cells in booked.items() if isinstance(cells, np.ndarray)}
    return sums | {
        "standard_error": error_of(projection.selected),
        "loss_ratio": sums["ultimate"] / sums["premium"] if sums["premium"] > 0 else np.nan,
    }
