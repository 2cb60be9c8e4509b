"""The steps of a reserving run: read the segments, project each, add up and tabulate."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from actuarial_site.core.analysis import Inputs, Progress
from actuarial_site.core.errors import InputError
from actuarial_site.core.messages import Message, _
from actuarial_site.core.results import Result
from actuarial_site.maths.curve import Curve
from reserving.methods.estimate import NotApplicable
from reserving.triangles.portfolio import refusal_of_all

from .catalogue import SIMULATED
from .cautions import run_warnings
from .choices import place_choices
from .closing import Closing
from .estimating import OVERFLOW
from .figures import overall_figures
from .params import ReservesParams
from .projection import Projector
from .sources import Segment, read_segments
from .tables import tabulate

MAX_SIMULATED_CELLS = 10_000_000_000


def compute(inputs: Inputs, params: ReservesParams, progress: Progress) -> Result:
    progress(0.05, _("Building the triangles"))
    portfolio, segments = read_segments(inputs, params)
    _limit_simulations(segments, params)
    choices = place_choices(params, portfolio)
    curve = Curve.from_frame(inputs["curve"]) if "curve" in inputs else None

    projector, projections, failed = Projector(portfolio, params, curve), [], {}
    for done, segment in enumerate(segments):

        def advance(share: float, done: int = done) -> None:
            progress(0.2 + 0.7 * (done + share) / len(segments), _("Projecting"))

        advance(0)
        try:
            with np.errstate(over="raise", divide="raise", invalid="raise"):
                projections.append(projector.project(segment, choices[segment.name], advance))
        except (FloatingPointError, NotApplicable):
            failed[segment.name] = Message("projection_overflow", OVERFLOW)
    if not projections:
        raise refusal_of_all(failed, portfolio.segmented)

    progress(0.9, _("Building the tables"))
    portfolio = replace(portfolio, unreadable={**portfolio.unreadable, **failed})
    closing = Closing(portfolio, params, projections, projector.totals)
    figures = overall_figures(closing)
    return Result(figures, tabulate(closing), run_warnings(closing, figures))


def _limit_simulations(segments: Sequence[Segment], params: ReservesParams) -> None:
    cells = sum(segment.triangle.cumulative.size for segment in segments)
    cells *= len(set(params.all_methods) & set(SIMULATED))
    if cells * params.simulations > MAX_SIMULATED_CELLS:
        template = _("Triangles of this size take at most {limit:,} simulations.")
        raise InputError("too_many_simulations", template, limit=MAX_SIMULATED_CELLS // cells).at(
            "params.simulations"
        )
