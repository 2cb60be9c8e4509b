"""Legal numbers: the shape of each set here, and its values in a dated file beside it."""

from typing import Annotated, TypeAlias

from pydantic import Field, field_validator

from actuarial_site.core.messages import _
from actuarial_site.core.parameter_sets import ParameterSet
from actuarial_site.core.params import Ask, Params
from actuarial_site.core.results import Unit

Share: TypeAlias = Annotated[float, Field(ge=0, le=1)]
Positive: TypeAlias = Annotated[float, Field(ge=1, le=10_000)]
Age: TypeAlias = Annotated[int, Field(ge=0, le=130)]

FOR_LIFE = _("Empty if it is for life.")


class ClaimsRules(ParameterSet):
    origins: Annotated[
        int, Field(ge=1, le=100), Ask(_("Origins evaluated"), _("Older ones are pooled."))
    ]
    closed_years: Annotated[
        int, Field(ge=1, le=100), Ask(_("Years of closed claims in the average cost"))
    ]
    open_share: Annotated[
        Share,
        Ask(
            _("Threshold of the average cost"),
            _("The average cost is used where case reserves reach this share of the ultimate."),
            Unit.RATE,
        ),
    ]


class Band(Params):
    start: Annotated[Share, Ask(_("From a disability of"), unit=Unit.RATE)]
    slope: Annotated[float, Field(ge=0, le=10), Ask(_("Each further point counts for"))]


class EndAges(Params):
    ordinary: Annotated[Age | None, Ask(_("Ordinary"), FOR_LIFE)] = None
    apprentice: Annotated[Age | None, Ask(_("Apprentice"), FOR_LIFE)] = None
    student: Annotated[Age | None, Ask(_("Student"), FOR_LIFE)] = None
    disabled: Annotated[Age | None, Ask(_("Disabled"), FOR_LIFE)] = None


class InjuryLaw(ParameterSet):
    """Annuities are shares of the annual wage."""

    allowance_share: Annotated[Share, Ask(_("Daily allowance / daily wage"), unit=Unit.RATE)]
    hours_by_day: Annotated[Positive, Ask(_("Hours in a day"))]
    days_by_week: Annotated[Positive, Ask(_("Days in a week"))]
    days_by_month: Annotated[Positive, Ask(_("Days in a month"))]
    hours_by_year: Annotated[Positive, Ask(_("Hours in a year"))]
    weeks_by_year: Annotated[Positive, Ask(_("Weeks in a year"))]
    months_by_year: Annotated[Positive, Ask(_("Months in a year"))]
    disability_bands: Annotated[
        tuple[Band, ...],
        Field(min_length=1, max_length=20),
        Ask(_("Disability annuity"), _("Each band adds to the share of the wage that is paid.")),
    ]
    capital_below: Annotated[
        Share, Ask(_("An adult gets a capital below a disability of"), unit=Unit.RATE)
    ]
    adult_age: Annotated[Age, Ask(_("Age of an adult"))]
    spouses: Annotated[Share, Ask(_("Spouses, together"), unit=Unit.RATE)]
    older_spouses: Annotated[Share, Ask(_("Older spouses, together"), unit=Unit.RATE)]
    older_spouse_age: Annotated[Age, Ask(_("Age of an older spouse"))]
    divorced_cap: Annotated[Share, Ask(_("Divorced spouses, at most"), unit=Unit.RATE)]
    children: Annotated[
        tuple[Share, ...],
        Field(min_length=1, max_length=20),
        Ask(_("One, two, three children, together"), unit=Unit.RATE),
    ]
    further_child: Annotated[Share, Ask(_("Each further child"), unit=Unit.RATE)]
    full_orphan: Annotated[Share, Ask(_("Each child who lost both parents"), unit=Unit.RATE)]
    end_ages: Annotated[EndAges, Ask(_("Age at which a child's annuity ends"))]
    parent: Annotated[Share, Ask(_("Each parent"), unit=Unit.RATE)]
    parents_cap: Annotated[Share, Ask(_("Parents, at most"), unit=Unit.RATE)]
    dependants_cap: Annotated[Share, Ask(_("All dependants, at most"), unit=Unit.RATE)]

    @field_validator("disability_bands")
    @classmethod
    def _in_order(cls, bands: tuple[Band, ...]) -> tuple[Band, ...]:
        return tuple(sorted(bands, key=lambda band: band.start))
