"""The inputs and parameters that the tariffs share."""

from itertools import pairwise
from typing import Annotated, Self

from pydantic import Field, model_validator

from actuarial_site.core.analysis import Slot
from actuarial_site.core.errors import InputError
from actuarial_site.core.messages import _
from actuarial_site.core.params import Ask, Params
from actuarial_site.core.results import Unit
from pricing.census.preparation import CENSUS_SLOTS

SLOTS = (
    *CENSUS_SLOTS,
    Slot(
        "experience",
        "experience",
        _("Claims experience"),
        help=_("Exposure, claim counts and amounts, in place of the files above."),
        required=False,
    ),
)
EITHER = (("insured", "claims"), ("experience",))
RISKS = ("experience", "insured")
"""The slots whose columns are the rating factors."""
CATEGORIES = (("experience", "acts", "claims"), "category")

FactorName = Annotated[str, Ask(_("Factor"), columns_of=RISKS), Field(min_length=1)]
AnyCategory = Annotated[
    str | None, Ask(_("Category"), help=_("All of them when empty."), suggests=CATEGORIES)
]
AcquisitionRate = Annotated[
    float,
    Ask(_("Acquisition costs"), help=_("A share of the premium before tax."), unit=Unit.RATE),
    Field(ge=0, lt=1),
]
ExpenseRate = Annotated[
    float,
    Ask(
        _("Management expenses"),
        help=_("A share of the premium net of tax and acquisition costs."),
        unit=Unit.RATE,
    ),
    Field(ge=0, lt=1),
]
TaxRate = Annotated[
    float,
    Ask(_("Premium tax"), help=_("Added to the loaded premium."), unit=Unit.RATE),
    Field(ge=0, lt=1),
]
CostTrend = Annotated[
    float,
    Ask(
        _("Yearly cost trend"),
        help=_("Brings each year's amounts to the target year."),
        unit=Unit.RATE,
        advanced=True,
    ),
    Field(ge=-0.5, le=0.5),
]
TargetYear = Annotated[
    int | None,
    Ask(
        _("Target year"),
        help=_("By default, the year after the last one in the file."),
        unit=Unit.INDEX,
        advanced=True,
    ),
    Field(ge=1900, le=2200),
]
Seed = Annotated[int, Ask(_("Seed"), unit=Unit.INDEX, advanced=True), Field(ge=0, lt=2**32)]


class Bands(Params):
    factor: FactorName
    upper_bounds: Annotated[
        tuple[float, ...],
        Ask(_("Upper bounds"), help=_("21 and 50 give three bands: to 21, to 50, and above.")),
        Field(max_length=200),
    ] = ()

    @model_validator(mode="after")
    def _increasing(self) -> Self:
        if any(low >= high for low, high in pairwise(self.upper_bounds)):
            raise InputError(
                "bands_not_increasing",
                _('The upper bounds of "{name}" must increase, such as 21, 50.'),
                name=self.factor,
            ).at("params.bands")
        return self
