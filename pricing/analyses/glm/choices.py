"""The groups and rows in the parameters of a GLM tariff."""

from typing import Annotated, Literal, TypeAlias

from pydantic import Field

from actuarial_site.core.messages import _
from actuarial_site.core.params import Ask, Params
from actuarial_site.core.results import Unit
from pricing.rating.choices import CATEGORIES, RISKS, AnyCategory, Bands, FactorName

Side: TypeAlias = Literal["frequency", "severity"]
SIDES: tuple[Side, ...] = ("frequency", "severity")
Frequency: TypeAlias = Literal["auto", "poisson", "negative_binomial", "zip", "zinb"]
Severity: TypeAlias = Literal["auto", "gamma", "inverse_gaussian", "lognormal", "flat"]
MAX_FLAT_AMOUNTS = 12

MODELS = {"frequency": _("Frequency"), "severity": _("Average cost")}
COUNT_LAWS = {
    "poisson": _("Poisson"),
    "negative_binomial": _("Negative binomial"),
    "zip": _("Zero-inflated Poisson"),
    "zinb": _("Zero-inflated negative binomial"),
}
COST_LAWS = {
    "gamma": _("Gamma"),
    "inverse_gaussian": _("Inverse Gaussian"),
    "lognormal": _("Lognormal"),
    "flat": _("Flat benefit"),
}
AUTO = {"auto": _("The best fit")}
FREQUENCY = Ask(_("Law of the claim count"), choices=AUTO | COUNT_LAWS)
SEVERITY = Ask(_("Law of the average cost"), choices=AUTO | COST_LAWS)

Reason = Annotated[str, Ask(_("Reason"), advanced=True), Field(max_length=500)]
AnySide = Annotated[
    Literal["both", "frequency", "severity"], Ask(_("Model"), choices={"both": _("Both")} | MODELS)
]


class Cap(Params):
    quantile: Annotated[
        float,
        Ask(_("Quantile"), help=_("Of the claims of each category."), unit=Unit.RATE),
        Field(ge=0.5, lt=1),
    ] = 0.995
    amount: Annotated[
        float | None,
        Ask(_("Or an amount"), help=_("It replaces the quantile."), unit=Unit.AMOUNT),
        Field(gt=0),
    ] = None
    spread: Annotated[
        Literal["proportional", "flat"],
        Ask(
            _("Spread of the excess"),
            choices={
                "proportional": _("In proportion to the premium"),
                "flat": _("The same amount for everyone"),
            },
        ),
    ] = "proportional"


class ModelBands(Bands):
    category: AnyCategory = None
    model: AnySide = "both"


class Zones(Params):
    factor: FactorName
    zones: Annotated[
        int | None,
        Ask(_("Number of zones"), help=_("By default, by silhouette."), unit=Unit.INDEX),
        Field(ge=2, le=50),
    ] = None
    variables: Annotated[
        tuple[str, ...],
        Ask(
            _("Outside variables"),
            help=_("Numeric columns, averaged by level."),
            columns_of=RISKS,
            advanced=True,
        ),
        Field(max_length=20),
    ] = ()


class Interaction(Params):
    first: FactorName
    second: Annotated[str, Ask(_("With"), columns_of=RISKS), Field(min_length=1)]
    model: AnySide = "frequency"
    category: AnyCategory = None


class Fixed(Params):
    factor: FactorName
    level: Annotated[
        str,
        Ask(
            _("Level"),
            help=_('For a number, a band such as "<= 20", "21-35" or "> 60".'),
            suggests=(RISKS, "factor"),
        ),
        Field(min_length=1),
    ]
    relativity: Annotated[
        float,
        Ask(_("Relativity"), help=_("To the base level. 0 means that it is not covered.")),
        Field(ge=0, le=1000),
    ]
    category: AnyCategory = None
    model: Annotated[
        Literal["premium", "frequency", "severity"],
        Ask(_("Applies to"), choices={"premium": _("Premium")} | MODELS, advanced=True),
    ] = "premium"


class FactorChoice(Params):
    factor: FactorName
    choice: Annotated[
        Literal["force", "forbid"],
        Ask(_("Choice"), choices={"force": _("Force it in"), "forbid": _("Forbid it")}),
    ]
    category: AnyCategory = None
    model: AnySide = "both"
    reason: Reason = ""


class CategoryChoice(Params):
    category: Annotated[str, Ask(_("Category"), suggests=CATEGORIES), Field(min_length=1)]
    frequency: Annotated[Frequency | None, FREQUENCY] = None
    severity: Annotated[Severity | None, SEVERITY] = None
    cap: Annotated[float | None, Ask(_("Claims cap"), unit=Unit.AMOUNT), Field(gt=0)] = None
    uncapped: Annotated[bool, Ask(_("No cap"), advanced=True)] = False
    flat_amounts: Annotated[
        tuple[Annotated[float, Field(gt=0, le=1e15)], ...],
        Ask(
            _("Amounts of a flat benefit"),
            help=_("Each claim counts as the nearest one."),
            unit=Unit.AMOUNT,
            advanced=True,
        ),
        Field(max_length=MAX_FLAT_AMOUNTS),
    ] = ()
    reason: Reason = ""


class CurrentPremium(Params):
    column: Annotated[str, Ask(_("Column"), columns_of=RISKS), Field(min_length=1)]
    basis: Annotated[
        Literal["yearly", "earned"],
        Ask(
            _("It is the premium of"),
            choices={"yearly": _("A full year of cover"), "earned": _("The row's exposure")},
        ),
    ] = "yearly"


class Payroll(Params):
    mean_wage: Annotated[
        float,
        Ask(_("Mean yearly wage"), help=_("Exposure must be in heads."), unit=Unit.AMOUNT),
        Field(ge=1e-6, le=1e15),
    ]
    market_rate: Annotated[
        float | None,
        Ask(_("Market rate"), help=_("A commercial rate to blend with."), unit=Unit.RATE),
        Field(gt=0, le=1),
    ] = None
    own_weight: Annotated[
        float, Ask(_("Weight of our own rate"), unit=Unit.RATE), Field(ge=0, le=1)
    ] = 0.5
    market_factor: Annotated[
        str | None, Ask(_("Market rates differ by"), columns_of=RISKS, advanced=True)
    ] = None
    market_rates: Annotated[
        dict[str, Annotated[float, Field(gt=0, le=1)]],
        Ask(
            _("Market rate of each level"),
            help=_("Other levels take the market rate above."),
            unit=Unit.RATE,
            advanced=True,
        ),
    ] = {}
