"""The choices of an empirical tariff."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from actuarial_site.core.errors import InputError
from actuarial_site.core.messages import _
from actuarial_site.core.params import Ask, Params
from actuarial_site.core.results import Unit
from pricing.census.cleaning import Cleaning, CleaningChoice
from pricing.methods.frequency_cost import Averaging
from pricing.methods.loadings import Loadings
from pricing.rating.choices import (
    RISKS,
    AcquisitionRate,
    Bands,
    CostTrend,
    ExpenseRate,
    TargetYear,
    TaxRate,
)

from .schedule import Schedule


class EmpiricalParams(Params):
    factors: Annotated[
        tuple[str, ...],
        Ask(
            _("Rating factors"),
            help=_("With none, the whole portfolio gets one premium."),
            columns_of=RISKS,
        ),
        Field(max_length=8),
    ] = ()
    acquisition_rate: AcquisitionRate = 0
    expense_rate: ExpenseRate = 0
    tax_rate: TaxRate = 0
    bands: Annotated[
        tuple[Bands, ...],
        Ask(
            _("Bands"),
            help=_('For numeric factors. Without a row here, "age" is cut at 21 and 50.'),
            advanced=True,
        ),
        Field(max_length=8),
    ] = ()
    averaging: Annotated[
        Averaging,
        Ask(
            _("Averaging over the years"),
            help=_("Skipping the years without a claim overstates rare benefits."),
            advanced=True,
            choices={
                "pooled": _("Totals of all years"),
                "yearly_mean": _("Mean of the years"),
                "years_with_claims": _("Mean of the years with claims"),
            },
        ),
    ] = "pooled"
    cost_trend: CostTrend = 0
    target_year: TargetYear = None
    credibility: Annotated[
        bool,
        Ask(
            _("Bühlmann-Straub credibility"),
            help=_("Draws each cell towards the whole portfolio. It needs two years or more."),
            advanced=True,
        ),
    ] = False
    thin_cell_claims: Annotated[
        int,
        Ask(
            _("Thin cell threshold"),
            help=_("A cell with fewer claims than this is flagged. Its premium does not change."),
            unit=Unit.COUNT,
            advanced=True,
        ),
        Field(ge=0, le=1_000_000),
    ] = 30
    schedule: Annotated[
        Schedule | None,
        Ask(
            _("Price another schedule of benefits"),
            help=_("What it would have paid is worked out from the cost of each claim."),
            advanced=True,
        ),
    ] = None
    cleaning: CleaningChoice = Cleaning()

    @property
    def loadings(self) -> Loadings:
        return Loadings(self.acquisition_rate, self.expense_rate, self.tax_rate)

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.credibility and not self.factors:
            raise InputError(
                "credibility_without_factors",
                _("Credibility weighs cells against the whole, so choose at least one factor."),
            ).at("params.credibility")
        if self.credibility and self.averaging != "pooled":
            raise InputError(
                "credibility_not_pooled",
                _(
                    "Credibility weighs the years by their exposure, so it needs the averaging "
                    '"Totals of all years" (pooled).'
                ),
            ).at("params.credibility")
        return self
