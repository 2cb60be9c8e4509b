"""The choices of a contract for a budget."""

from collections.abc import Sequence
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from actuarial_site.core.analysis import Change
from actuarial_site.core.errors import InputError
from actuarial_site.core.messages import _
from actuarial_site.core.names import find_name
from actuarial_site.core.params import Ask, Params
from actuarial_site.core.results import Unit
from pricing.census.cleaning import Cleaning, CleaningChoice
from pricing.methods.guarantees import Distribution

FORMS = {"percent": _("Percentage"), "lump_sum": _("Lump sum"), "full": _("In full")}
BENEFITS = ("benefits", "benefit")

Share = Annotated[float, Field(ge=0, le=1)]
Amount = Annotated[float, Field(ge=0, le=1e12)]
Premium = Annotated[float, Field(ge=0.01, le=1e12)]
PaidShare = Annotated[float, Field(ge=0.001, le=1)]
Name = Annotated[str, Field(min_length=1)]


class Terms(Params):
    benefit: Annotated[Name, Ask(_("Benefit"), suggests=BENEFITS)]
    form: Annotated[
        Literal["percent", "lump_sum", "full"] | None, Ask(_("Form"), choices=FORMS)
    ] = None
    min_rate: Annotated[Share | None, Ask(_("Lowest percentage"), unit=Unit.RATE)] = None
    max_rate: Annotated[Share | None, Ask(_("Highest percentage"), unit=Unit.RATE)] = None
    min_amount: Annotated[Amount | None, Ask(_("Lowest lump sum"), unit=Unit.AMOUNT)] = None
    max_amount: Annotated[Amount | None, Ask(_("Highest lump sum"), unit=Unit.AMOUNT)] = None
    weight: Annotated[
        Amount | None,
        Ask(_("Weight"), help=_("On the table's scale. A survey's add up to 1."), advanced=True),
    ] = None
    question: Annotated[
        str, Ask(_("Column of the survey"), help=_("If it has another name."), advanced=True)
    ] = ""
    public_rate: Annotated[
        Share | None, Ask(_("Public scheme's rate"), unit=Unit.RATE, advanced=True)
    ] = None
    frequency: Annotated[Amount | None, Ask(_("Claims per head"), advanced=True)] = None
    cost_cv: Annotated[
        float | None, Ask(_("Coefficient of variation"), advanced=True), Field(ge=0, le=100)
    ] = None
    comment: Annotated[str, Ask(_("Reason"), advanced=True), Field(max_length=2_000)] = ""


class Ordering(Params):
    better: Annotated[Name, Ask(_("This benefit"), suggests=BENEFITS)]
    worse: Annotated[Name, Ask(_("Is covered at least as well as"), suggests=BENEFITS)]


class AgeShare(Params):
    from_age: Annotated[int, Ask(_("From age"), unit=Unit.INDEX), Field(ge=0, le=120)]
    share: Annotated[Share, Ask(_("Share of the members"), unit=Unit.RATE)]


class SurveyChoices(Params):
    lowest_mark: Annotated[Amount, Ask(_("Lowest mark of the scale"))] = 0
    highest_mark: Annotated[Amount, Ask(_("Highest mark of the scale"))] = 10
    missing: Annotated[
        Literal["drop", "own_mean"],
        Ask(
            _("When an answer is missing"),
            choices={
                "drop": _("Leave the respondent out"),
                "own_mean": _("Use the mean of the respondent's other marks"),
            },
        ),
    ] = "drop"
    age_mix: Annotated[
        tuple[AgeShare, ...],
        Ask(_("Age mix to restore"), help=_("By default, that of the adults in the insured file.")),
        Field(max_length=30),
    ] = ()
    confidence: Annotated[
        float, Ask(_("Level of the intervals"), unit=Unit.RATE), Field(ge=0.5, le=0.999)
    ] = 0.95


class FromClaims(Params):
    benefits_by: Annotated[
        Literal["category", "act"],
        Ask(
            _("Without a table, a benefit is"),
            choices={"category": _("A category of claims"), "act": _("An act")},
        ),
    ] = "category"
    public_rates: Annotated[
        Literal["given", "mean", "line"],
        Ask(
            _("Public scheme's rates"),
            choices={
                "given": _("The table's, else as the claims show"),
                "mean": _("The mean of the claims"),
                "line": _("Linear in the claim's cost, where the data show it"),
            },
        ),
    ] = "given"
    cost_trend: Annotated[
        float,
        Ask(
            _("Yearly cost trend"),
            help=_("Brings the claims to the year after their last one."),
            unit=Unit.RATE,
        ),
        Field(ge=-0.5, le=0.5),
    ] = 0


class BudgetParams(Params):
    premium: Annotated[Premium, Ask(_("Yearly premium"), help=_("Per head."), unit=Unit.PRICE)] = (
        365
    )
    loading: Annotated[
        float,
        Ask(
            _("Loading"),
            help=_("Expenses and taxes, added to the budget for claims."),
            unit=Unit.RATE,
        ),
        Field(ge=0, le=10),
    ] = 0
    terms: Annotated[
        tuple[Terms, ...],
        Ask(
            _("Terms of a benefit"),
            help=_(
                "Percentages are of the whole cost, on top of the public scheme. You can also set "
                "forms and bounds on the result."
            ),
        ),
        Field(max_length=300),
    ] = ()
    orderings: Annotated[
        tuple[Ordering, ...],
        Ask(_("Orderings"), help=_("Lump sums are compared by the share of the cost they pay.")),
        Field(max_length=40),
    ] = ()
    order_on: Annotated[
        Literal["contract", "total"],
        Ask(
            _("Orderings compare"),
            advanced=True,
            choices={
                "contract": _("What the contract pays"),
                "total": _("What the contract and the public scheme pay together"),
            },
        ),
    ] = "contract"
    default_weight: Annotated[
        Amount | None,
        Ask(
            _("Weight of a benefit that has none"),
            help=_("With no weight and no survey, 1 values all benefits alike."),
            advanced=True,
        ),
    ] = None
    paid_share: Annotated[
        PaidShare | dict[str, PaidShare] | None,
        Ask(
            _("Share of the cost that was paid"),
            help=_(
                "Only where the amounts are what a contract paid, and not the cost of the care: "
                "one share for all benefits, or one for each."
            ),
            unit=Unit.RATE,
            advanced=True,
        ),
    ] = None
    rate_step: Annotated[
        float,
        Ask(_("Step of the percentages"), unit=Unit.RATE, advanced=True),
        Field(ge=0.0001, le=1),
    ] = 0.05
    amount_step: Annotated[
        Premium, Ask(_("Step of the lump sums"), unit=Unit.PRICE, advanced=True)
    ] = 5
    cost_distribution: Annotated[
        Distribution,
        Ask(
            _("Law of a claimant's yearly cost"),
            help=_("Prices the lump sums where there are no claims to price them on."),
            advanced=True,
            choices={"gamma": _("Gamma"), "lognormal": _("Lognormal")},
        ),
    ] = "gamma"
    weight_shock: Annotated[
        float,
        Ask(_("Change in each weight, for the sensitivities"), unit=Unit.RATE, advanced=True),
        Field(gt=0, le=0.99),
    ] = 0.2
    range_premiums: Annotated[
        tuple[Premium, ...],
        Ask(
            _("Other premiums of the range"),
            help=_("By default, from half to one and a half times the premium."),
            unit=Unit.PRICE,
            advanced=True,
        ),
        Field(max_length=12),
    ] = ()
    survey: Annotated[SurveyChoices, Ask(_("Reading the survey"), advanced=True)] = SurveyChoices()
    from_claims: Annotated[FromClaims, Ask(_("Reading the claims"), advanced=True)] = FromClaims()
    cleaning: CleaningChoice = Cleaning()

    def budget_of(self, premium: float) -> float:
        return premium / (1 + self.loading)

    def premium_of(self, budget: float) -> float:
        return budget * (1 + self.loading)

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.survey.lowest_mark >= self.survey.highest_mark:
            error = InputError("empty_scale", _("The highest mark must be above the lowest."))
            raise error.at("params.survey.highest_mark")
        ages = [row.from_age for row in self.survey.age_mix]
        total = sum(row.share for row in self.survey.age_mix)
        if ages and (len(set(ages)) < len(ages) or abs(total - 1) > 0.005):
            template = _(
                "Each age needs one row, and the shares must add up to 100%, not {total:.1%}."
            )
            raise InputError("bad_age_mix", template, total=total).at("params.survey.age_mix")
        return self


def amend(params: BudgetParams, changes: Sequence[Change], reason: str) -> BudgetParams:
    """Each edit is named after the field of `Terms` that it sets."""
    terms = {row.benefit: row.model_dump() for row in params.terms}
    for change in changes:
        name = find_name(change.keys["benefit"], terms) or change.keys["benefit"]
        terms.setdefault(name, {"benefit": name}).update(
            {change.edit: change.value, "comment": reason}
        )
    return params.model_copy(update={"terms": tuple(Terms(**row) for row in terms.values())})
