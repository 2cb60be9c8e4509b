"""What the user chooses."""

from collections.abc import Iterator
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from actuarial_site.core.errors import InputError, Problem
from actuarial_site.core.messages import Message, _
from actuarial_site.core.params import Ask, Params
from actuarial_site.core.results import Unit
from solvency.regimes.choice import Chosen, TwoRegimes
from solvency.rows import LARGEST_AMOUNT, OLDEST_AGE

Amount = Annotated[float, Field(ge=0, le=LARGEST_AMOUNT)]
SignedAmount = Annotated[float, Field(ge=-LARGEST_AMOUNT, le=LARGEST_AMOUNT)]
Count = Annotated[float, Field(ge=1, le=LARGEST_AMOUNT)]
MONEY = Field(ge=0, le=LARGEST_AMOUNT)
SHARE = Field(ge=0, le=1)
YEARS = Field(ge=1, le=OLDEST_AGE)
THREE_YEARS = Field(max_length=3)

COVERS = {
    "none": _("No cover"),
    "initial_premium": _("Share of the first premium"),
    "savings": _("Share of the savings"),
}
RISK_MARGINS = {
    "cost_of_capital": _("Cost of capital"),
    "duration_formula": _("Duration formula, as published"),
}


def _more(label: str, unit: Unit, help: str = "") -> Ask:
    return Ask(label, help, unit, advanced=True)


# fmt: off
class ProductParams(Params):
    unit_expense: Annotated[float | None, MONEY, Ask(
        _("Unit expense"), _("For each policy in force, each year."), Unit.PRICE,
    )] = None
    guaranteed_rate: Annotated[float, Field(ge=0, le=0.2), Ask(
        _("Guaranteed rate"), _("Credited to the reserve each year."), Unit.RATE,
    )] = 0
    maturity_seniority: Annotated[int | None, YEARS, Ask(
        _("Maturity seniority"), _("Every policy matures at this seniority."), Unit.INDEX,
    )] = None
    maturity_age: Annotated[int | None, YEARS, Ask(
        _("Maturity age"), _("Every policy matures at this age."), Unit.INDEX,
    )] = None
    past_expenses: Annotated[tuple[Amount, ...], THREE_YEARS, _more(
        _("Past expenses"), Unit.AMOUNT, _("The last three years, instead of a unit expense."),
    )] = ()
    past_counts: Annotated[tuple[Count, ...], THREE_YEARS, _more(
        _("Past policy counts"), Unit.COUNT, _("Policies in force in the same years."),
    )] = ()
    death_cover: Annotated[Literal["none", "initial_premium", "savings"], Ask(
        _("Death cover"), _("Paid on top of the reserve, on rows with no death benefit of theirs."),
        advanced=True, choices=COVERS,
    )] = "none"
    death_cover_share: Annotated[float | None, Field(gt=0, le=10), _more(
        _("Cover share"), Unit.RATE,
        _("Such as 50% of the first premium, or 100% of the savings."),
    )] = None
    death_cover_cap: Annotated[float | None, Field(gt=0, le=LARGEST_AMOUNT), _more(
        _("Cover cap"), Unit.AMOUNT, _("The most paid for one policy. Empty means no cap."),
    )] = None
    surrender_penalty: Annotated[float, SHARE, _more(
        _("Surrender penalty"), Unit.RATE,
        _("Kept from surrenders in a policy's first years, within the regime's limits."),
    )] = 0
    profit_sharing_provision: Annotated[float, MONEY, _more(
        _("Profit-sharing provision"), Unit.AMOUNT, _("Not part of the policies' reserves."),
    )] = 0
    backing_assets: Annotated[float | None, MONEY, _more(
        _("Backing assets"), Unit.AMOUNT, _("The value of the assets that back the product."),
    )] = None
    past_profit_sharing: Annotated[tuple[Amount, ...], THREE_YEARS, _more(
        _("Past profit sharing"), Unit.AMOUNT, _("Granted in each of the last three years."),
    )] = ()
    past_technical_results: Annotated[tuple[SignedAmount, ...], THREE_YEARS, _more(
        _("Past technical results"), Unit.AMOUNT, _("In the same years."),
    )] = ()


class Shocks(Params):
    """Each field overrides the regime's value of the same name."""

    lapse_up: Annotated[float | None, Field(ge=0, le=10), Ask(
        _("Rise in surrenders"), unit=Unit.RATE,
    )] = None
    lapse_down: Annotated[float | None, SHARE, Ask(_("Fall in surrenders"), unit=Unit.RATE)] = None
    lapse_mass: Annotated[float | None, SHARE, Ask(_("Mass surrender"), unit=Unit.RATE)] = None
    expense: Annotated[float | None, SHARE, Ask(_("Rise in expenses"), unit=Unit.RATE)] = None
    expense_inflation: Annotated[float | None, Field(ge=0, le=0.2), Ask(
        _("Further rise in expenses each year"), unit=Unit.RATE,
    )] = None
    catastrophe: Annotated[float | None, Field(ge=0, le=0.1), Ask(
        _("Catastrophe deaths"), unit=Unit.RATE,
    )] = None
    mortality: Annotated[float | None, SHARE, Ask(_("Rise in deaths"), unit=Unit.RATE)] = None
    longevity: Annotated[float | None, SHARE, Ask(_("Fall in deaths"), unit=Unit.RATE)] = None


class LifeValuationParams(TwoRegimes):
    products: Annotated[dict[str, ProductParams], Ask(
        _("Products"), _("One row for each product in the policies."),
        levels_of=("policies", "product"),
    )] = {}
    valuation_year: Annotated[int | None, Field(ge=1900, le=2200), _more(
        _("Valuation year"), Unit.INDEX, _("Empty means the latest year in the policies."),
    )] = None
    horizon: Annotated[int, YEARS, _more(
        _("Horizon"), Unit.INDEX, _("In years. Whatever is still in force then matures."),
    )] = 60
    risk_margin: Annotated[Literal["cost_of_capital", "duration_formula"], Ask(
        _("Risk margin"), _("Both are shown; this one goes into the technical provisions."),
        advanced=True, choices=RISK_MARGINS,
    )] = "cost_of_capital"
    catastrophe_method: Annotated[Literal["first_year", "published"], Ask(
        _("Catastrophe method"), advanced=True,
        choices={
            "first_year": _("Added to the first year's death rates"),
            "published": _("Relative rise in every year, as published"),
        },
    )] = "first_year"
    retention: Annotated[float, SHARE, _more(
        _("Retention"), Unit.RATE, _("The share kept after reinsurance, for the former margin."),
    )] = 1
    shocks: Annotated[Shocks, Ask(
        _("Shocks"), _("An empty shock keeps the regime's value."), advanced=True,
    )] = Shocks()
    # fmt: on

    @property
    def applied(self) -> Chosen:
        """The regime, with the user's shocks in place of its own."""
        rules = self.chosen.rules
        life = rules.life.model_copy(update=self.shocks.model_dump(exclude_none=True))
        return Chosen(self.regime, rules.model_copy(update={"life": life}))

    @model_validator(mode="after")
    def _products_are_complete(self) -> Self:
        problems = [
            Problem(Message(code, template, product=name), "params.products")
            for name, product in self.products.items()
            for code, template in _faults(product)
        ]
        if problems:
            raise InputError.of(problems)
        return self


def _faults(product: ProductParams) -> Iterator[tuple[str, str]]:
    """The code and the template of each thing to mend in one product."""
    has_history = bool(product.past_expenses or product.past_counts)
    if has_history == (product.unit_expense is not None):
        yield "expense_source", _(
            'Product "{product}": give either a unit expense (unit_expense) or past expenses and '
            "policy counts (past_expenses, past_counts), and not both."
        )
    elif len(product.past_expenses) != len(product.past_counts):
        yield "expense_history", _(
            'Product "{product}": give one policy count (past_counts) for each year of expenses '
            "(past_expenses)."
        )

    if product.death_cover != "none" and product.death_cover_share is None:
        yield "cover_without_share", _(
            'Product "{product}": give the share (death_cover_share) that its death cover pays.'
        )
    if product.death_cover == "none" and (product.death_cover_share or product.death_cover_cap):
        yield "cover_without_basis", _(
            'Product "{product}" has a cover share or cap but no death cover. Choose one '
            "(death_cover), or clear them."
        )

    shared, results = product.past_profit_sharing, product.past_technical_results
    if len(shared) != len(results) or bool(results) != (product.backing_assets is not None):
        yield "profit_sharing_incomplete", _(
            'Product "{product}": future profit sharing needs the backing assets (backing_assets), '
            "and the sharing and technical results of the same years (past_profit_sharing, "
            "past_technical_results). Give all three, or none."
        )
    elif results and sum(results) < 0.01:
        yield "no_technical_profit", _(
            'Product "{product}": the past technical results (past_technical_results) add up to no '
            "profit, so they give no sharing rate. Enter representative years, or keep only the "
            "profit-sharing provision."
        )
