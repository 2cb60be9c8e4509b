"""The actuary's own choices, each with its comment."""

from typing import Annotated, TypeAlias

from pydantic import Field

from actuarial_site.core.messages import _
from actuarial_site.core.params import Ask, Params
from actuarial_site.core.results import Unit
from reserving.methods.chain_ladder import Average
from reserving.methods.tails import TailCurve

from .catalogue import METHOD_LABELS, MethodKey

SOURCES = ("triangle", "transactions")
TAIL_YEARS = 10
AVERAGES = {
    "volume": _("Weighted by volume"),
    "simple": _("Simple mean"),
    "without_high_low": _("Simple mean without the highest and the lowest"),
}
TAIL_CURVES = {
    "constant": _("Constant factor"),
    "exponential": _("Exponential decay"),
    "inverse_power": _("Inverse power"),
}

Comment: TypeAlias = Annotated[str, Field(max_length=500), Ask(_("Comment"))]
Origin: TypeAlias = Annotated[str, Ask(_("Origin"), suggests=("triangle", "origin"))]
Development: TypeAlias = Annotated[
    str, Ask(_("From development"), suggests=("triangle", "development"))
]
Segment: TypeAlias = Annotated[
    str, Ask(_("Segment"), _("All of them if empty."), suggests=(SOURCES, "segment"))
]


class Exclusion(Params):
    origin: Origin
    development: Development
    segment: Segment = ""
    comment: Comment = ""


class Override(Params):
    development: Development
    factor: Annotated[float, Field(gt=0, le=1e6), Ask(_("Development factor"), unit=Unit.FACTOR)]
    segment: Segment = ""
    comment: Comment = ""


class Selection(Params):
    origin: Origin
    method: Annotated[MethodKey, Ask(_("Method"), choices=METHOD_LABELS)]
    weight: Annotated[float, Field(gt=0, le=1), Ask(_("Weight"), unit=Unit.RATE)] = 1
    segment: Segment = ""
    comment: Comment = ""


class Averaging(Params):
    average: Annotated[Average, Ask(_("Average"), choices=AVERAGES)] = "volume"
    diagonals: Annotated[
        int | None,
        Field(ge=1, le=600),
        Ask(_("Latest diagonals used"), _("All of them if empty."), Unit.COUNT),
    ] = None
    comment: Comment = ""


class Tail(Params):
    curve: Annotated[TailCurve, Ask(_("Curve"), choices=TAIL_CURVES)] = "exponential"
    factor: Annotated[
        float | None,
        Field(gt=0, le=100),
        Ask(_("Tail factor"), _("For a constant factor only."), Unit.FACTOR),
    ] = None
    years: Annotated[
        int,
        Field(ge=1, le=100),
        Ask(
            _("Length in years"),
            _("A curve stops there. A constant factor is paid evenly over this time."),
            Unit.COUNT,
        ),
    ] = TAIL_YEARS
    fitted_from: Annotated[
        int,
        Field(ge=1, le=600),
        Ask(_("First factor fitted"), _("3 leaves the first two out of the curve."), Unit.COUNT),
    ] = 1
    comment: Comment = ""


class Margin(Params):
    rate: Annotated[
        float, Field(ge=0, le=1), Ask(_("Share of the selected reserve"), unit=Unit.RATE)
    ] = 0
    amount: Annotated[
        float,
        Field(ge=0, le=1e18),
        Ask(_("Further amount"), _("Spread in proportion to the reserves."), Unit.AMOUNT),
    ] = 0
    comment: Comment = ""
