"""The steps of a reserving run: read the triangles, project each, add up and tabulate."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping

import numpy as np

from actuarial_site.core.analysis import Inputs, Progress
from actuarial_site.core.errors import InputError
from actuarial_site.core.messages import Message, _, phrase
from actuarial_site.core.results import Figure, Result, Unit
from reserving.triangles.portfolio import Portfolio, read_portfolio
from reserving.triangles.repeats import about

from .params import METHOD_LABELS, ReservesParams
from .projection import LEFT_OUT, METHODS, Projection, project
from .tables import tabulate

MAX_ALIKE = 5


def compute(inputs: Inputs, params: ReservesParams, progress: Progress) -> Result:
    progress(0.05, _("Reading the triangle"))
    portfolio = read_portfolio(
        inputs["triangle"],
        params.cumulative,
        params.development_axis,
        params.empty_increments_are_zero,
    )
    try:
        with np.errstate(over="raise"):
            projections = {}
            for done, (segment, triangle) in enumerate(portfolio.triangles.items()):
                progress(0.3 + 0.5 * done / len(portfolio.triangles), _("Projecting"))
                projections[segment] = project(triangle, params)
            progress(0.8, _("Building the tables"))
            tables = tabulate(portfolio, projections, params)
    except FloatingPointError:
        raise InputError(
            "projection_overflow",
            _("The factors are too large to compute with. Look for values that are nearly zero."),
        ) from None

    latest = math.fsum(triangle.latest.sum() for triangle in portfolio.triangles.values())
    figures = {"latest": Figure(latest, _("Latest cumulative"))}
    warnings = [*portfolio.notes, *_segment_warnings(portfolio, projections)]
    for method in params.methods:
        overall, notes = _overall(method, latest, projections)
        figures |= overall
        warnings += notes
    return Result(figures, tables, warnings)


def _overall(
    method: str, latest: float, projections: Mapping[str, Projection]
) -> tuple[dict[str, Figure], list[Message]]:
    """A method's figures over all segments: null if it is left out of any."""
    estimates = [
        each.estimates[method] for each in projections.values() if method in each.estimates
    ]
    reserve = ultimate = error = variation = None
    name, notes = phrase(METHOD_LABELS[method]), []
    if len(estimates) == len(projections):
        reserve = math.fsum(estimate.reserve.sum() for estimate in estimates)
        ultimate = latest + reserve
        if METHODS[method].has_standard_error:
            error = math.hypot(*(estimate.total_standard_error or 0 for estimate in estimates))
            if reserve > 0:
                variation = error / reserve
            else:
                template = _("{method} has no coefficient of variation without a positive reserve.")
                notes.append(Message("no_variation", template, method=name))
            if len(estimates) > 1:
                template = _(
                    "The overall standard error ({method}) assumes that the segments are "
                    "independent. If they move together, it is too low."
                )
                notes.append(Message("segments_independent", template, method=name))

    def figure(value: float | None, label: str, unit: Unit = Unit.AMOUNT) -> Figure:
        return Figure(value, phrase(label, method=name), unit)

    figures = {
        f"{method}.reserve": figure(reserve, _("Reserve ({method})")),
        f"{method}.ultimate": figure(ultimate, _("Ultimate ({method})")),
    }
    if METHODS[method].has_standard_error:
        figures[f"{method}.standard_error"] = figure(error, _("Standard error ({method})"))
        figures[f"{method}.coefficient_of_variation"] = figure(
            variation, _("Error / reserve ({method})"), Unit.RATE
        )
    return figures, notes


def _segment_warnings(
    portfolio: Portfolio, projections: Mapping[str, Projection]
) -> Iterator[Message]:
    """A warning that many segments share is spelt out for the first few, and lists the rest."""
    by_code = defaultdict(list)
    for segment, projection in projections.items():
        for note in (*portfolio.segment_notes[segment], *projection.notes):
            by_code[note.code].append((segment, note))
    for code, found in by_code.items():
        shown = len(found) if code == LEFT_OUT else MAX_ALIKE
        for segment, note in found[:shown]:
            yield about(segment, note, portfolio.segmented)
        if others := [segment for segment, note in found[shown:]]:
            template = _("The warning above also applies to {count} more segment(s): {segments}.")
            yield Message(code, template, count=len(others), segments=", ".join(others))
