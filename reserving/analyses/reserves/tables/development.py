"""The triangle, its link ratios and its factors."""

from collections.abc import Callable, Iterator
from functools import cache, partial
from itertools import pairwise

import numpy as np

from actuarial_site.core.messages import _
from actuarial_site.core.results import Table, TableColumn, Unit
from reserving.methods.chain_ladder import future_increments
from reserving.methods.diagnostics import mean_and_deviation
from reserving.methods.mack import residuals
from reserving.methods.triangle import ratio

from ..catalogue import ON_MACK
from ..closing import Closing
from ..projection import Projection
from .stacking import DEVELOPMENT, ORIGIN, Part, by_segment, segment_column, texts

HOTTEST_RESIDUAL = 2.0

CELLS = (
    ORIGIN,
    DEVELOPMENT,
    TableColumn("cumulative", _("Cumulative")),
    TableColumn("increment", _("Increment")),
    TableColumn("projected", _("Projected"), Unit.FLAG),
)
RESIDUAL = (
    TableColumn("calendar", _("Calendar period"), Unit.TEXT),
    TableColumn("residual", _("Standardised residual"), Unit.NUMBER),
)
LINK_RATIOS = (
    ORIGIN,
    DEVELOPMENT,
    TableColumn("step", _("Step"), Unit.TEXT),
    TableColumn("link_ratio", _("Link ratio"), Unit.FACTOR),
    TableColumn("before", _("Cumulative before the step")),
    TableColumn("after", _("Cumulative after the step")),
    TableColumn("fitted", _("Selected factor's line")),
    TableColumn("used", _("Used"), Unit.FLAG),
    TableColumn("excluded", _("Excluded"), Unit.FLAG),
    TableColumn("heat", _("Distance from the factor"), Unit.NUMBER),
)
FACTORS = (
    DEVELOPMENT,
    TableColumn("pairs", _("Origins used"), Unit.COUNT),
    TableColumn("mean", _("Mean link ratio"), Unit.FACTOR),
    TableColumn("deviation", _("Standard deviation"), Unit.FACTOR),
    TableColumn("variation", _("Deviation / mean"), Unit.RATE),
    TableColumn("average", _("Computed factor"), Unit.FACTOR),
    TableColumn("override", _("Your factor"), Unit.FACTOR),
    TableColumn("factor", _("Factor to next"), Unit.FACTOR),
    TableColumn("cumulative_factor", _("Factor to ultimate"), Unit.FACTOR),
    TableColumn("developed", _("Share developed"), Unit.RATE),
)
SIGMAS = (
    TableColumn("sigma", _("Sigma"), Unit.FACTOR),
    TableColumn("sigma_extrapolated", _("Sigma extrapolated"), Unit.FLAG),
)


def development_tables(closing: Closing) -> dict[str, Table]:
    table, segment = partial(by_segment, closing), segment_column(closing)
    calendar = cache(closing.portfolio.calendar_name)
    links = table("", (*LINK_RATIOS, *RESIDUAL), partial(_link_ratios, calendar)).frame
    fitted = links[links["used"] & links["residual"].notna()]
    with_sigmas = set(ON_MACK) & set(closing.params.all_methods)
    return {
        "completed": table(_("Completed triangle"), CELLS, _completed),
        "link_ratios": Table(_("Link ratios"), (segment, *LINK_RATIOS), links),
        "factors": table(
            _("Development factors"), (*FACTORS, *(SIGMAS if with_sigmas else ())), _factors
        ),
        "residuals": Table(_("Residuals"), (segment, ORIGIN, DEVELOPMENT, *RESIDUAL), fitted),
    }


def _completed(projection: Projection) -> Iterator[Part]:
    """A tail is one more column."""
    ladder, triangle = projection.pattern.selected, projection.segment.triangle
    cumulative, future, names = ladder.completed, triangle.future, triangle.developments
    increments = np.where(future, future_increments(triangle, cumulative), triangle.increments)
    if ladder.tail != 1:
        last = cumulative[:, -1]
        cumulative = np.column_stack([cumulative, last * ladder.tail])
        increments = np.column_stack([increments, last * (ladder.tail - 1)])
        future, names = np.column_stack([future, np.ones(len(last), bool)]), (*names, "∞")
    yield {
        "origin": texts(triangle.origins).repeat(len(names)),
        "development": names * len(triangle.origins),
        "cumulative": cumulative.ravel(),
        "increment": increments.ravel(),
        "projected": future.ravel(),
    }


def _link_ratios(calendar: Callable[[int, int], str], projection: Projection) -> Iterator[Part]:
    triangle, pattern = projection.segment.triangle, projection.pattern
    names = triangle.developments
    steps = texts([f"{before} → {after}" for before, after in pairwise(names)])
    rows, columns = cells = np.nonzero(~triangle.future[:, 1:])
    used, in_window = pattern.base.used[cells], pattern.in_window[cells]
    residual = residuals(pattern.base, projection.sigmas)[cells]
    before, diagonal = triangle.cumulative[cells], triangle.diagonal
    yield {
        "origin": texts(triangle.origins)[rows],
        "development": texts(names)[columns],
        "step": steps[columns],
        "link_ratio": triangle.link_ratios[cells],
        "before": before,
        "after": triangle.cumulative[rows, columns + 1],
        "fitted": before * pattern.selected.factors[columns],
        "used": used,
        "excluded": np.where(in_window, ~used, np.nan),
        "heat": np.where(in_window, residual / HOTTEST_RESIDUAL, np.nan),
        "calendar": [
            calendar(each, diagonal) for each in triangle.valuations[rows, columns + 1].tolist()
        ],
        "residual": residual,
    }


def _factors(projection: Projection) -> Iterator[Part]:
    """One row for each development. The factor of the last is the tail."""
    pattern, overrides = projection.pattern, projection.choices.overrides
    ladder, names = pattern.selected, projection.segment.triangle.developments
    mean, deviation = mean_and_deviation(pattern.base)
    of_steps = np.full((5, len(names)), np.nan)
    of_steps[:, :-1] = (
        ladder.used.sum(axis=0),
        mean,
        deviation,
        ratio(deviation, mean),
        np.sqrt(projection.sigmas.squared),
    )
    yield dict(zip(("pairs", "mean", "deviation", "variation", "sigma"), of_steps, strict=True)) | {
        "development": names,
        "average": pattern.averages,
        "override": [overrides[each].factor if each in overrides else np.nan for each in names],
        "factor": np.append(ladder.factors, ladder.tail),
        "cumulative_factor": ladder.to_ultimate,
        "developed": ladder.developed,
        "sigma_extrapolated": np.append(projection.sigmas.extrapolated, False),
    }
