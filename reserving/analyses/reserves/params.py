"""The choices of a reserving run."""

from typing import Annotated, Literal, TypeAlias

from pydantic import Field, field_validator

from actuarial_site.core.messages import _
from actuarial_site.core.params import Ask, Params
from reserving.methods.mack import LastSigma
from reserving.triangles.layout import DevelopmentAxis

MethodKey: TypeAlias = Literal["chain_ladder", "mack"]

METHOD_LABELS = {"chain_ladder": _("Chain ladder"), "mack": _("Mack")}


class ReservesParams(Params):
    methods: Annotated[
        tuple[MethodKey, ...],
        Ask(
            _("Methods"),
            help=_("Mack gives the chain ladder's reserve, with its standard error."),
            choices=METHOD_LABELS,
        ),
        Field(min_length=1),
    ] = ("chain_ladder", "mack")
    cumulative: Annotated[
        bool,
        Ask(
            _("Values are cumulative"),
            help=_("Turn this off if each cell holds only its own period's payments."),
        ),
    ] = True
    last_sigma: Annotated[
        LastSigma,
        Ask(
            _("Last sigma"),
            help=_("How Mack's sigma is extrapolated where there is only one link ratio."),
            advanced=True,
            choices={"mack": _("Mack's rule"), "log_linear": _("Log-linear fit")},
        ),
    ] = "mack"
    development_axis: Annotated[
        DevelopmentAxis,
        Ask(
            _("Development axis"),
            help=_("What the development numbers count. Dates and years need no choice."),
            advanced=True,
            choices={
                "auto": _("Detect"),
                "months": _("Months since the origin"),
                "quarters": _("Quarters since the origin"),
                "halves": _("Half-years since the origin"),
                "years": _("Years since the origin"),
                "calendar": _("Calendar periods, numbered like the origins"),
            },
        ),
    ] = "auto"
    empty_increments_are_zero: Annotated[
        bool,
        Ask(
            _("Empty increments are zero"),
            help=_("For increments: a row with an empty value means that nothing was paid."),
            advanced=True,
        ),
    ] = False

    @field_validator("methods")
    @classmethod
    def _once_each(cls, methods: tuple[MethodKey, ...]) -> tuple[MethodKey, ...]:
        return tuple(dict.fromkeys(methods))
