"""The choices of an international hospital cover."""

from itertools import pairwise
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from actuarial_site.core.errors import InputError
from actuarial_site.core.messages import _
from actuarial_site.core.params import Ask, Params
from actuarial_site.core.results import Unit
from pricing.census.cleaning import Cleaning, CleaningChoice
from pricing.methods.cover_abroad import DeductibleMethod
from pricing.methods.loadings import Loadings
from pricing.rating.choices import CATEGORIES, AcquisitionRate, ExpenseRate, TaxRate

Multiple = Annotated[float, Field(ge=0, le=100)]
Share = Annotated[float, Field(ge=0, le=1)]


class Product(Params):
    name: Annotated[str, Ask(_("Name")), Field(min_length=1, max_length=100)]
    zones: Annotated[
        tuple[str, ...], Ask(_("Zones"), levels_of=("zone_costs", "zone")), Field(max_length=200)
    ]
    excluded_benefits: Annotated[
        tuple[str, ...],
        Ask(_("Benefits left out abroad"), levels_of=("zone_costs", "benefit"), advanced=True),
        Field(max_length=1_000),
    ] = ()


class Sale(Params):
    product: Annotated[str, Ask(_("Product"))] = ""
    deductible: Annotated[float | None, Ask(_("Deductible"), unit=Unit.AMOUNT)] = None
    age_band: Annotated[str, Ask(_("Age band"), suggests=("age_bands", "age_band"))] = ""
    share: Annotated[Share, Ask(_("Share of sales"), unit=Unit.RATE)]


class FromExperience(Params):
    categories: Annotated[
        tuple[str, ...],
        Ask(
            _("Hospital categories"),
            help=_("With none ticked, all the claims count."),
            levels_of=CATEGORIES,
        ),
    ] = ()
    age_column: Annotated[str, Ask(_("Column of ages or age bands")), Field(min_length=1)] = "age"
    age_bounds: Annotated[
        tuple[float, ...],
        Ask(_("Upper bounds of the age bands")),
        Field(min_length=1, max_length=120),
    ] = (18, 30, 40, 50, 60, 79)


class InternationalParams(Params):
    products: Annotated[
        tuple[Product, ...],
        Ask(
            _("Products"),
            help=_("Each covers the home country and its zones. With none, one covers all zones."),
        ),
        Field(max_length=20),
    ] = ()
    abroad_factor: Annotated[
        Multiple | dict[str, Multiple],
        Ask(
            _("Claims abroad for each claim at home"),
            help=_("In each zone: one number for all, or one for each. The market sees about 0.3."),
            levels_of=("zone_costs", "zone"),
        ),
    ]
    deductibles: Annotated[
        tuple[Annotated[float, Field(ge=0, le=1e12)], ...],
        Ask(_("Deductibles"), help=_("On each claim abroad."), unit=Unit.AMOUNT),
        Field(min_length=1, max_length=20),
    ] = (0,)
    exchange_rates: Annotated[
        dict[str, Annotated[float, Field(gt=0, le=1e9)]],
        Ask(
            _("Exchange rates"),
            help=_("What one unit of each currency of the price list is worth in the study's."),
            levels_of=("zone_costs", "currency"),
        ),
    ] = {}
    acquisition_rate: AcquisitionRate = 0
    expense_rate: ExpenseRate = 0
    tax_rate: TaxRate = 0
    sales_mix: Annotated[
        tuple[Sale, ...],
        Ask(
            _("Sales mix"),
            help=_(
                "Gives the mean premium, and opens a business plan. A row with no product or no "
                "deductible is spread evenly over them; with no age band, by the age mix."
            ),
        ),
        Field(max_length=500),
    ] = ()
    age_mix: Annotated[
        dict[str, Share],
        Ask(
            _("Age mix of the sales"),
            help=_("By default, that of the exposure at home."),
            unit=Unit.RATE,
            levels_of=("age_bands", "age_band"),
        ),
    ] = {}
    home_factor: Annotated[
        Multiple,
        Ask(
            _("Multiple of the claims at home"),
            help=_("Above 1 if this cover's members will claim more at home than today's do."),
            advanced=True,
        ),
    ] = 1
    deductible_method: Annotated[
        DeductibleMethod,
        Ask(
            _("The deductible is taken off"),
            help=_("Taking it off the mean understates the premium."),
            advanced=True,
            choices={"by_benefit": _("Each benefit's cost"), "on_mean": _("The zone's mean cost")},
        ),
    ] = "by_benefit"
    exclusions: Annotated[
        Literal["unpaid", "reweighted"],
        Ask(
            _("Claims for a benefit that is left out"),
            help=_("Choose the second only if the claims abroad already leave them out."),
            advanced=True,
            choices={
                "unpaid": _("Still occur, and are not paid"),
                "reweighted": _("Are replaced by claims for the other benefits"),
            },
        ),
    ] = "unpaid"
    from_experience: Annotated[
        FromExperience,
        Ask(_("Deriving the age bands"), help=_("From an experience or claims."), advanced=True),
    ] = FromExperience()
    cleaning: CleaningChoice = Cleaning()

    @property
    def loadings(self) -> Loadings:
        return Loadings(self.acquisition_rate, self.expense_rate, self.tax_rate)

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        names = [product.name for product in self.products]
        if twice := [name for name in names if names.count(name) > 1]:
            template = _('Two products are named "{name}". Rename one.')
            raise InputError("repeated_product", template, name=twice[0]).at("params.products")
        if any(low >= high for low, high in pairwise(self.from_experience.age_bounds)):
            raise InputError(
                "bands_not_increasing", _("The upper bounds must increase, such as 18, 30, 50.")
            ).at("params.from_experience.age_bounds")
        return self
