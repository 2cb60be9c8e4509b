"""Apply the chosen methods to one segment."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

from actuarial_site.core.messages import Message, _, phrase
from reserving.methods.chain_ladder import ChainLadder, chain_ladder
from reserving.methods.estimate import Estimate, NotApplicable
from reserving.methods.mack import Sigmas, mack, sigmas
from reserving.methods.triangle import Triangle

from .params import METHOD_LABELS, ReservesParams

LEFT_OUT = "method_left_out"


@dataclass(frozen=True)
class Method:
    estimate: Callable[[ChainLadder, ReservesParams], Estimate]
    has_standard_error: bool


METHODS = {
    "chain_ladder": Method(lambda ladder, params: Estimate(ladder.reserve), False),
    "mack": Method(lambda ladder, params: mack(ladder, params.last_sigma), True),
}


@dataclass(frozen=True, eq=False)
class Projection:
    ladder: ChainLadder
    sigmas: Sigmas
    estimates: Mapping[str, Estimate]
    """Of the methods that apply."""
    notes: tuple[Message, ...]


def project(triangle: Triangle, params: ReservesParams) -> Projection:
    ladder = chain_ladder(triangle)
    estimates: dict[str, Estimate] = {}
    notes = list(ladder.notes)
    for key in params.methods:
        try:
            estimates[key] = METHODS[key].estimate(ladder, params)
            notes += estimates[key].notes
        except NotApplicable as obstacle:
            template = _("{method} is left out, and has no overall figure. {reason}")
            method = phrase(METHOD_LABELS[key])
            notes.append(Message(LEFT_OUT, template, method=method, reason=obstacle.reason))
    return Projection(ladder, sigmas(ladder, params.last_sigma), estimates, tuple(notes))
