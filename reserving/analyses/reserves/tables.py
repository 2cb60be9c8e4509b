"""The tables of a reserving run. Each is built by segment, as arrays, then stacked."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from actuarial_site.core.messages import _
from actuarial_site.core.results import Table, TableColumn, Unit
from reserving.methods.chain_ladder import ChainLadder
from reserving.triangles.layout import WHOLE_FILE
from reserving.triangles.portfolio import Portfolio

from .params import METHOD_LABELS, ReservesParams
from .projection import Projection

Part: TypeAlias = dict[str, Any]
"""Some rows of a table: an array for each column, or one value for all of the rows."""

METHOD = TableColumn("method", _("Method"), Unit.TEXT, levels=METHOD_LABELS)
ORIGIN = TableColumn("origin", _("Origin"), Unit.TEXT)
DEVELOPMENT = TableColumn("development", _("Development"), Unit.TEXT)
STEP = TableColumn("step", _("Step"), Unit.TEXT)
LATEST = TableColumn("latest", _("Latest"))
ULTIMATE = TableColumn("ultimate", _("Ultimate"))
RESERVE = TableColumn("reserve", _("Reserve"))
ERROR = TableColumn("standard_error", _("Standard error"))
VARIATION = TableColumn("coefficient_of_variation", _("Error / reserve"), Unit.RATE)
CELL = (
    TableColumn("cumulative", _("Cumulative")),
    TableColumn("increment", _("Increment")),
    TableColumn("projected", _("Projected"), Unit.FLAG),
)
FACTORS = (
    TableColumn("pairs", _("Origins used"), Unit.COUNT),
    TableColumn("factor", _("Factor to next"), Unit.FACTOR),
    TableColumn("cumulative_factor", _("Factor to ultimate"), Unit.FACTOR),
    TableColumn("developed", _("Share developed"), Unit.RATE),
)
SIGMAS = (
    TableColumn("sigma", _("Sigma"), Unit.FACTOR),
    TableColumn("sigma_extrapolated", _("Sigma extrapolated"), Unit.FLAG),
)
PAYMENTS = (
    TableColumn("period", _("Calendar period"), Unit.TEXT),
    TableColumn("payment", _("Expected payments"), summed=True),
    TableColumn("outstanding", _("Reserve at period end")),
)


def tabulate(
    portfolio: Portfolio, projections: Mapping[str, Projection], params: ReservesParams
) -> dict[str, Table]:
    levels = {} if portfolio.segmented else {WHOLE_FILE: _("All")}
    segment = TableColumn("segment", _("Segment"), Unit.TEXT, levels=levels)

    def table(label: str, columns: Sequence[TableColumn], parts: Iterable[list[Part]]) -> Table:
        rows = [
            {"segment": name, **part}
            for name, of_segment in zip(projections, parts, strict=True)
            for part in of_segment
        ]
        return Table(label, (segment, *columns), _stack(rows, (segment, *columns)))

    every = list(projections.values())
    totals = [list(_totals(each)) for each in every]
    return {
        "reserves": table(
            _("Reserves by origin"),
            (METHOD, ORIGIN, LATEST, ULTIMATE, RESERVE, ERROR),
            (list(_reserves(each)) for each in every),
        ),
        "totals": table(_("Total reserves"), (METHOD, RESERVE, ERROR), totals),
        "summary": table(
            _("Summary"), (METHOD, LATEST, ULTIMATE, RESERVE, ERROR, VARIATION), totals
        ),
        "completed": table(
            _("Completed triangle"),
            (ORIGIN, DEVELOPMENT, *CELL),
            ([_completed(each.ladder)] for each in every),
        ),
        "link_ratios": table(
            _("Link ratios"),
            (ORIGIN, STEP, TableColumn("link_ratio", _("Link ratio"), Unit.FACTOR)),
            ([_link_ratios(each.ladder)] for each in every),
        ),
        "factors": table(
            _("Development factors"),
            (DEVELOPMENT, *FACTORS, *(SIGMAS if "mack" in params.methods else ())),
            ([_factors(each)] for each in every),
        ),
        "future_payments": table(
            _("Future payments"),
            PAYMENTS,
            ([_payments(each.ladder, portfolio)] for each in every),
        ),
    }


def _stack(parts: list[Part], columns: Sequence[TableColumn]) -> pd.DataFrame:
    names = [column.name for column in columns]
    arrays = [np.broadcast_arrays(*(np.atleast_1d(part[name]) for name in names)) for part in parts]
    stacked = dict(zip(names, map(np.concatenate, zip(*arrays, strict=True)), strict=False))
    return pd.DataFrame(stacked, columns=names)


def _reserves(projection: Projection) -> Iterator[Part]:
    triangle = projection.ladder.triangle
    for method, estimate in projection.estimates.items():
        error = estimate.standard_error
        yield {
            "method": method,
            "origin": triangle.origins,
            "latest": triangle.latest,
            "ultimate": triangle.latest + estimate.reserve,
            "reserve": estimate.reserve,
            "standard_error": np.nan if error is None else error,
        }


def _totals(projection: Projection) -> Iterator[Part]:
    latest = projection.ladder.triangle.latest.sum()
    for method, estimate in projection.estimates.items():
        reserve = estimate.reserve.sum()
        error = np.nan if estimate.total_standard_error is None else estimate.total_standard_error
        yield {
            "method": method,
            "latest": latest,
            "ultimate": latest + reserve,
            "reserve": reserve,
            "standard_error": error,
            "coefficient_of_variation": error / reserve if reserve > 0 else np.nan,
        }


def _completed(ladder: ChainLadder) -> Part:
    triangle = ladder.triangle
    return {
        "origin": np.repeat(triangle.origins, len(triangle.developments)),
        "development": np.tile(triangle.developments, len(triangle.origins)),
        "cumulative": ladder.completed.ravel(),
        "increment": ladder.increments.ravel(),
        "projected": triangle.future.ravel(),
    }


def _link_ratios(ladder: ChainLadder) -> Part:
    triangle = ladder.triangle
    names = triangle.developments
    steps = np.array([f"{names[j]} → {names[j + 1]}" for j in range(len(names) - 1)], dtype=str)
    rows, columns = np.nonzero(~triangle.future[:, 1:])
    return {
        "origin": np.array(triangle.origins)[rows],
        "step": steps[columns],
        "link_ratio": triangle.link_ratios[rows, columns],
    }


def _factors(projection: Projection) -> Part:
    """One row for each development. The last has no step ahead."""
    ladder = projection.ladder
    return {
        "development": ladder.triangle.developments,
        "pairs": np.append(ladder.triangle.pairs.sum(axis=0), np.nan),
        "factor": np.append(ladder.factors, np.nan),
        "cumulative_factor": ladder.to_ultimate,
        "developed": ladder.developed,
        "sigma": np.append(np.sqrt(projection.sigmas.squared), np.nan),
        "sigma_extrapolated": np.append(projection.sigmas.extrapolated, False),
    }


def _payments(ladder: ChainLadder, portfolio: Portfolio) -> Part:
    valuations, payments = ladder.future_payments(portfolio.calendar_grain)
    names = [portfolio.calendar_name(int(each), ladder.triangle.diagonal) for each in valuations]
    return {
        "period": np.array(names, dtype=str),
        "payment": payments,
        "outstanding": payments[::-1].cumsum()[::-1] - payments,
    }
