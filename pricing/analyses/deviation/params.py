"""The choices of a study of underwriting discounts."""

from datetime import date
from itertools import pairwise
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from actuarial_site.core.errors import InputError
from actuarial_site.core.messages import _
from actuarial_site.core.params import Ask, Params
from actuarial_site.core.results import Unit
from pricing.minimum_wages import FAMILY, MinimumWages

Year = Annotated[int, Field(ge=1900, le=2200)]


class MeanWage(Params):
    year: Annotated[Year, Ask(_("Year"), unit=Unit.INDEX)]
    wage: Annotated[float, Ask(_("Mean yearly wage"), unit=Unit.AMOUNT), Field(ge=1, le=1e12)]


class Reading(Params):
    payroll_basis: Annotated[
        Literal["period", "yearly"],
        Ask(
            _("The payroll of a row is"),
            help=_("This only matters for rows that do not last twelve months."),
            choices={"period": _("That of its period"), "yearly": _("A yearly amount")},
        ),
    ] = "period"
    end_dates: Annotated[
        Literal["auto", "covered", "not_covered"],
        Ask(
            _("The end date of a row is"),
            choices={
                "auto": _("Detected from the renewals"),
                "covered": _("Its last day of cover"),
                "not_covered": _("The day after its cover"),
            },
        ),
    ] = "auto"
    overlaps: Annotated[
        Literal["add", "replace", "refuse"],
        Ask(
            _("When two rows of a policy overlap"),
            choices={
                "add": _("Both count, as with an adjustment"),
                "replace": _("The later one replaces the earlier while it lasts"),
                "refuse": _("Refuse the file"),
            },
        ),
    ] = "add"
    first_year: Annotated[
        Year | None,
        Ask(_("First year studied"), help=_("By default, the first one covered."), unit=Unit.INDEX),
    ] = None
    valuation_date: Annotated[
        str | None,
        Ask(
            _("Premiums are earned up to"),
            help=_("As 2014-12-31. By default, the end of the month of the last claim."),
        ),
    ] = None


class Indexing(Params):
    money_year: Annotated[
        Year | None,
        Ask(_("In the money of"), help=_("By default, the last year studied."), unit=Unit.INDEX),
    ] = None
    index: Annotated[
        Literal["minimum_wage", "mean_wage"],
        Ask(
            _("The index follows"),
            choices={"minimum_wage": _("The minimum wage"), "mean_wage": _("The mean wage")},
        ),
    ] = "minimum_wage"
    smoothing: Annotated[
        float,
        Ask(_("Smoothing of wages"), help=_("Whittaker-Henderson's λ. 0 leaves them as they are.")),
        Field(ge=0, le=1e6),
    ] = 10


class DeviationParams(Params):
    target_loss_ratio: Annotated[
        float,
        Ask(_("Target loss ratio"), help=_("Claims over the premium charged."), unit=Unit.RATE),
        Field(ge=0.01, le=2),
    ] = 0.75
    credibility: Annotated[
        bool,
        Ask(
            _("Bühlmann-Straub credibility"),
            help=_("Draws the loss ratio of a small activity towards the portfolio's."),
        ),
    ] = False
    limit_by: Annotated[
        Literal["activity", "segment"],
        Ask(
            _("Set a limit for"),
            choices={"activity": _("Each activity"), "segment": _("Each segment of activities")},
        ),
    ] = "activity"
    mean_wages: Annotated[
        tuple[MeanWage, ...],
        Ask(
            _("Mean wages"),
            help=_("They turn payroll into heads. Years with no row follow the minimum wage."),
        ),
        Field(max_length=100),
    ] = ()
    minimum_wages: Annotated[str, Ask(_("Minimum wages"), set_of=FAMILY)] = "morocco_2014"
    minimum_wage_values: Annotated[
        MinimumWages | None, Ask(_("Minimum wages used"), values_of="minimum_wages")
    ] = None
    review_year: Annotated[
        Year | None,
        Ask(
            _("Year reviewed"),
            help=_("Its policies are checked against the limits. By default, the last one."),
            unit=Unit.INDEX,
            advanced=True,
        ),
    ] = None
    recent_years: Annotated[
        int,
        Ask(
            _("Recent years left out of the loss ratios"),
            help=_("Their claims are not fully developed."),
            unit=Unit.COUNT,
            advanced=True,
        ),
        Field(ge=0, le=50),
    ] = 0
    development_factors: Annotated[
        tuple[Annotated[float, Field(ge=0.1, le=100)], ...],
        Ask(
            _("Factors to ultimate"),
            help=_("They multiply the claims of the last year, the one before, and so on."),
            advanced=True,
        ),
        Field(max_length=60),
    ] = ()
    segment_bounds: Annotated[
        tuple[Annotated[float, Field(gt=0, le=100)], ...],
        Ask(_("Upper loss ratios of the segments"), unit=Unit.RATE, advanced=True),
        Field(min_length=1, max_length=20),
    ] = (0.35, 0.5, 0.7, 0.9)
    size_bounds: Annotated[
        tuple[Annotated[int, Field(ge=1, le=10**9)], ...],
        Ask(_("Upper headcounts of the sizes"), unit=Unit.COUNT, advanced=True),
        Field(min_length=1, max_length=20),
    ] = (5, 20, 50, 250)
    largest_share: Annotated[
        float,
        Ask(
            _("Largest premiums set apart"),
            help=_("Deviations are also shown without this share of each year's policies."),
            unit=Unit.RATE,
            advanced=True,
        ),
        Field(ge=0, le=0.5),
    ] = 0.05
    reading: Annotated[Reading, Ask(_("Reading the endorsements"), advanced=True)] = Reading()
    indexing: Annotated[Indexing, Ask(_("Wage index"), advanced=True)] = Indexing()

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        for name in ("segment_bounds", "size_bounds"):
            if any(low >= high for low, high in pairwise(getattr(self, name))):
                error = InputError("bands_not_increasing", _("The upper bounds must increase."))
                raise error.at(f"params.{name}")
        years = [row.year for row in self.mean_wages]
        if twice := [year for year in years if years.count(year) > 1]:
            template = _("{year} has two mean wages. Keep one.")
            raise InputError("repeated_year", template, year=twice[0]).at("params.mean_wages")
        if self.indexing.index == "mean_wage" and len(years) < 2:
            raise InputError(
                "no_mean_wages", _("To index on the mean wage, give it for two years at least.")
            ).at("params.mean_wages")
        return self

    @property
    def valuation_day(self) -> int | None:
        if not (given := self.reading.valuation_date):
            return None
        try:
            return (date.fromisoformat(given.strip()) - date(1970, 1, 1)).days
        except ValueError:
            template = _('"{given}" is not a date. Write it as 2014-12-31.')
            error = InputError("not_a_date", template, given=given[:60])
            raise error.at("params.reading.valuation_date") from None
