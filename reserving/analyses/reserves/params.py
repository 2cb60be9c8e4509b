"""The choices of a reserving run."""

from typing import Annotated, Literal, TypeAlias

from pydantic import Field, field_validator

from actuarial_site.core.messages import _
from actuarial_site.core.params import Ask, Params
from actuarial_site.core.results import Unit
from reserving.methods.mack import LastSigma
from reserving.triangles.layout import DevelopmentAxis
from reserving.triangles.valuation_date import ValuationDate

from .catalogue import METHOD_LABELS, TO_ULTIMATE, MethodKey
from .judgements import Averaging, Exclusion, Margin, Override, Selection, Tail

Grain: TypeAlias = Literal["years", "halves", "quarters", "months"]

GRAIN_LABELS = {
    "years": _("Years"),
    "halves": _("Half-years"),
    "quarters": _("Quarters"),
    "months": _("Months"),
}
MAX_JUDGEMENTS = 5_000


class ReservesParams(Params):
    methods: Annotated[
        tuple[MethodKey, ...],
        Ask(
            _("Methods"),
            help=_(
                "Mack gives the chain ladder's standard error, and a bootstrap its distribution. "
                "Bornhuetter-Ferguson, Benktander and Cape Cod need premiums."
            ),
            choices=METHOD_LABELS,
        ),
        Field(min_length=1),
    ] = ("chain_ladder", "mack")
    cumulative: Annotated[
        bool,
        Ask(
            _("Values are cumulative"),
            help=_("For triangles. Turn this off if each cell holds only its own period's amount."),
        ),
    ] = True
    basis: Annotated[
        Literal["paid", "incurred"],
        Ask(
            _("Triangle to build"),
            _("For transactions. Incurred adds their case reserves to the payments."),
            choices={"paid": _("Paid"), "incurred": _("Incurred")},
        ),
    ] = "paid"
    origin_grain: Annotated[
        Grain, Ask(_("Origin periods"), _("For transactions."), choices=GRAIN_LABELS)
    ] = "years"
    development_grain: Annotated[
        Literal["auto", Grain],
        Ask(
            _("Development periods"),
            _("For transactions."),
            advanced=True,
            choices={"auto": _("As the origin periods"), **GRAIN_LABELS},
        ),
    ] = "auto"
    valuation_date: ValuationDate = ""
    link_ratios: Annotated[Averaging, Ask(_("Link ratios"))] = Averaging()
    tail: Annotated[Tail | None, Ask(_("Tail"), _("Development past the last column."))] = None
    margin: Annotated[
        Margin | None, Ask(_("Management margin"), _("Booked on top of the selected reserve."))
    ] = None
    booked_method: Annotated[
        Literal["auto", MethodKey],
        Ask(
            _("Method booked"),
            _("For the origins that are given no method of their own."),
            advanced=True,
            choices={"auto": _("The chain ladder if it is run, else the first"), **METHOD_LABELS},
        ),
    ] = "auto"
    loss_ratio: Annotated[
        float | None,
        Field(ge=0, le=10),
        Ask(
            _("Expected loss ratio"),
            _("For the origins that have none in the premiums."),
            Unit.RATE,
            advanced=True,
        ),
    ] = None
    exclusions: Annotated[
        tuple[Exclusion, ...],
        Field(max_length=MAX_JUDGEMENTS),
        Ask(
            _("Excluded link ratios"),
            _('These three lists are easier to fill on the "Judgement" tab of a run.'),
            advanced=True,
        ),
    ] = ()
    overrides: Annotated[
        tuple[Override, ...],
        Field(max_length=MAX_JUDGEMENTS),
        Ask(_("Own factors"), _("That of the last development is the tail."), advanced=True),
    ] = ()
    selections: Annotated[
        tuple[Selection, ...],
        Field(max_length=MAX_JUDGEMENTS),
        Ask(
            _("Methods by origin"),
            _("To blend methods, give an origin several rows whose weights add up to 100%."),
            advanced=True,
        ),
    ] = ()
    simulations: Annotated[
        int, Field(ge=100, le=1_000_000), Ask(_("Simulations"), unit=Unit.COUNT, advanced=True)
    ] = 10_000
    seed: Annotated[int, Field(ge=0, lt=2**53), Ask(_("Seed"), unit=Unit.INDEX, advanced=True)] = 1
    confidence: Annotated[
        float,
        Field(ge=0.5, le=0.9999),
        Ask(_("Level of the value at risk"), unit=Unit.RATE, advanced=True),
    ] = 0.995
    back_test: Annotated[
        int,
        Field(ge=0, le=600),
        Ask(_("Diagonals held back"), _("For the back-test; 0 for none."), Unit.COUNT, True),
    ] = 1
    cost_of_capital: Annotated[
        float,
        Field(ge=0, le=1),
        Ask(_("Cost of capital"), _("For the risk margin, with a curve."), Unit.RATE, True),
    ] = 0.06
    capital_multiple: Annotated[
        float,
        Field(ge=0, le=20),
        Ask(
            _("Capital, in one-year errors"),
            _("3 is the multiple of the Solvency II standard formula."),
            advanced=True,
        ),
    ] = 3
    solvency_segment: Annotated[
        str,
        Field(max_length=200),
        Ask(
            _("Solvency segment"),
            _("The line that these reserves belong to in the capital. By default, their own name."),
            advanced=True,
        ),
    ] = ""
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

    @property
    def default_method(self) -> str:
        """Booked where no other is selected."""
        usual = "chain_ladder" if "chain_ladder" in self.methods else self.methods[0]
        return usual if self.booked_method == "auto" else self.booked_method

    @property
    def all_methods(self) -> tuple[str, ...]:
        """A method that is booked somewhere is run too."""
        selected = (each.method for each in self.selections)
        return tuple(dict.fromkeys([*self.methods, self.default_method, *selected]))

    @property
    def error_method(self) -> str | None:
        """Whose standard error is scaled to the selected reserve."""
        able = [each for each in TO_ULTIMATE if each in self.all_methods]
        return self.default_method if self.default_method in able else next(iter(able), None)
