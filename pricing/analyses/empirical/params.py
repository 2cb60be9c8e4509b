"""The choices of an empirical tariff."""

from itertools import pairwise
from typing import Annotated, Self

from pydantic import Field, model_validator

from actuarial_site.core.errors import InputError
from actuarial_site.core.messages import _
from actuarial_site.core.params import Ask, Params
from actuarial_site.core.results import Unit
from pricing.methods.frequency_cost import Averaging
from pricing.methods.loadings import Loadings


class Bands(Params):
    factor: Annotated[str, Ask(_("Factor"), columns_of="experience"), Field(min_length=1)]
    upper_bounds: Annotated[
        tuple[float, ...],
        Ask(_("Upper bounds"), help=_("21 and 50 give three bands: to 21, to 50, and above.")),
        Field(max_length=200),
    ] = ()


class EmpiricalParams(Params):
    factors: Annotated[
        tuple[str, ...],
        Ask(
            _("Rating factors"),
            help=_("With none, the whole portfolio gets one premium."),
            columns_of="experience",
        ),
        Field(max_length=8),
    ] = ()
    acquisition_rate: Annotated[
        float,
        Ask(_("Acquisition costs"), help=_("A share of the premium before tax."), unit=Unit.RATE),
        Field(ge=0, lt=1),
    ] = 0
    expense_rate: Annotated[
        float,
        Ask(
            _("Management expenses"),
            help=_("A share of the premium net of tax and acquisition costs."),
            unit=Unit.RATE,
        ),
        Field(ge=0, lt=1),
    ] = 0
    tax_rate: Annotated[
        float,
        Ask(_("Premium tax"), help=_("Added to the loaded premium."), unit=Unit.RATE),
        Field(ge=0, lt=1),
    ] = 0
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
    cost_trend: Annotated[
        float,
        Ask(
            _("Yearly cost trend"),
            help=_("Brings each year's amounts to the target year."),
            unit=Unit.RATE,
            advanced=True,
        ),
        Field(ge=-0.5, le=0.5),
    ] = 0
    target_year: Annotated[
        int | None,
        Ask(
            _("Target year"),
            help=_("By default, the year after the last one in the file."),
            unit=Unit.INDEX,
            advanced=True,
        ),
        Field(ge=1900, le=2200),
    ] = None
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

    @property
    def loadings(self) -> Loadings:
        return Loadings(self.acquisition_rate, self.expense_rate, self.tax_rate)

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        for row in self.bands:
            if any(low >= high for low, high in pairwise(row.upper_bounds)):
                raise InputError(
                    "bands_not_increasing",
                    _('The upper bounds of "{name}" must increase, such as 21, 50.'),
                    name=row.factor,
                ).at("params.bands")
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
