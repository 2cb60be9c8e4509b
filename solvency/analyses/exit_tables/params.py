"""What the user chooses."""

from typing import Annotated, Literal

from pydantic import Field

from actuarial_site.core.messages import _
from actuarial_site.core.params import Ask, Params
from actuarial_site.core.results import Unit
from solvency.rows import OLDEST_AGE

CALENDAR_YEAR = Field(ge=1900, le=2200)
STRENGTH = Field(ge=0.01, le=1e6)
LIKELIEST = _("Whittaker-Henderson's λ. Empty finds the most likely one for each table.")


# fmt: off
class ExitTablesParams(Params):
    first_year: Annotated[int | None, CALENDAR_YEAR, Ask(
        _("First year"), _("Of the exits that are averaged. Empty takes three years."), Unit.INDEX,
    )] = None
    last_year: Annotated[int | None, CALENDAR_YEAR, Ask(
        _("Last year"), _("Empty means the latest that both files cover."), Unit.INDEX,
    )] = None
    averaging: Annotated[Literal["pooled", "yearly_mean"], Ask(
        _("Averaging"),
        choices={
            "pooled": _("All exits over all exposure"),
            "yearly_mean": _("Yearly mean, as published"),
        },
    )] = "pooled"
    smoothing: Annotated[Literal["whittaker_henderson", "published"], Ask(
        _("Smoothing"),
        choices={
            "whittaker_henderson": _("Whittaker-Henderson"),
            "published": _("GLM on age, as published"),
        },
    )] = "whittaker_henderson"
    tax_anniversaries: Annotated[
        tuple[Annotated[int, Field(ge=1, le=OLDEST_AGE)], ...], Field(max_length=10), Ask(
            _("Tax anniversaries"), _("Seniorities whose surrenders are not smoothed away."),
            Unit.INDEX,
        ),
    ] = ()
    find_spikes: Annotated[bool, Ask(
        _("Find other spikes"),
        _("Also keep the seniorities and ages at which surrenders or maturities clearly peak."),
        advanced=True,
    )] = True
    age_smoothing: Annotated[float | None, STRENGTH, Ask(
        _("Smoothing by age"), LIKELIEST, advanced=True,
    )] = None
    seniority_smoothing: Annotated[float | None, STRENGTH, Ask(
        _("Smoothing by seniority"), LIKELIEST, advanced=True,
    )] = None
    keep_unmatched: Annotated[bool, Ask(
        _("Count exits that match no policy"),
        _("Those whose policy is not in the stock of the year before."), advanced=True,
    )] = True
    # fmt: on
