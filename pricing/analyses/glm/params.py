"""The choices of a GLM tariff."""

from typing import Annotated, Literal

from pydantic import Field

from actuarial_site.core.messages import _
from actuarial_site.core.params import Ask, Params
from actuarial_site.core.results import Unit
from pricing.census.cleaning import Cleaning, CleaningChoice
from pricing.methods.loadings import Loadings
from pricing.rating.choices import (
    RISKS,
    AcquisitionRate,
    CostTrend,
    ExpenseRate,
    Seed,
    TargetYear,
    TaxRate,
)

from .choices import (
    FREQUENCY,
    SEVERITY,
    Cap,
    CategoryChoice,
    CurrentPremium,
    FactorChoice,
    Fixed,
    Frequency,
    Interaction,
    ModelBands,
    Payroll,
    Severity,
    Zones,
)

MAX_FACTORS = 20


class GlmParams(Params):
    factors: Annotated[
        tuple[str, ...],
        Ask(
            _("Rating factors"),
            help=_("Those that do not matter are dropped. With none, the usual ones are tried."),
            columns_of=RISKS,
        ),
        Field(max_length=MAX_FACTORS),
    ] = ()
    acquisition_rate: AcquisitionRate = 0
    expense_rate: ExpenseRate = 0
    tax_rate: TaxRate = 0
    frequency: Annotated[Frequency, FREQUENCY] = "auto"
    severity: Annotated[Severity, SEVERITY] = "auto"
    selection: Annotated[
        Literal["aic", "bic", "none"],
        Ask(
            _("Selection of factors and levels"),
            advanced=True,
            choices={
                "aic": _("Stepwise on AIC"),
                "bic": _("Stepwise on BIC, which keeps fewer"),
                "none": _("None: keep them all"),
            },
        ),
    ] = "aic"
    merge_levels: Annotated[
        bool, Ask(_("Merge levels that do not differ, when selecting"), advanced=True)
    ] = True
    significance: Annotated[
        float,
        Ask(
            _("Significance level"), help=_("For bands and merges."), unit=Unit.RATE, advanced=True
        ),
        Field(gt=0, le=0.5),
    ] = 0.05
    association_limit: Annotated[
        float,
        Ask(
            _("Limit on Cramér's V"),
            help=_("Of two factors more closely tied, the weaker is dropped."),
            advanced=True,
        ),
        Field(gt=0, le=1),
    ] = 0.7
    cap: Annotated[
        Cap | None,
        Ask(_("Cap large claims"), help=_("The excess is spread back."), advanced=True),
    ] = Cap()
    banding: Annotated[
        Literal["chaid", "tree"],
        Ask(
            _("Automatic bands"),
            advanced=True,
            choices={"chaid": _("CHAID"), "tree": _("Pruned regression tree")},
        ),
    ] = "chaid"
    separate_bands: Annotated[
        bool, Ask(_("Band frequency and average cost separately"), advanced=True)
    ] = False
    bands: Annotated[
        tuple[ModelBands, ...],
        Ask(
            _("Bands by hand"),
            help=_("A row with no bounds makes each number a level of its own."),
            advanced=True,
        ),
        Field(max_length=200),
    ] = ()
    zones: Annotated[
        tuple[Zones, ...],
        Ask(
            _("Zones by k-means"),
            help=_("Without a row here, a factor with many levels is grouped by CHAID."),
            advanced=True,
        ),
        Field(max_length=3),
    ] = ()
    base_levels: Annotated[
        dict[str, str],
        Ask(
            _("Base levels"),
            help=_("By default, the level with the most exposure."),
            columns_of=RISKS,
            suggests=(RISKS, ""),
            advanced=True,
        ),
    ] = {}
    factor_choices: Annotated[
        tuple[FactorChoice, ...],
        Ask(
            _("Forced and forbidden factors"),
            help=_("The European Union forbids pricing by sex. The last row prevails."),
            advanced=True,
        ),
        Field(max_length=2000),
    ] = ()
    interactions: Annotated[
        tuple[Interaction, ...], Ask(_("Interactions"), advanced=True), Field(max_length=20)
    ] = ()
    fixed: Annotated[
        tuple[Fixed, ...], Ask(_("Fixed relativities"), advanced=True), Field(max_length=200)
    ] = ()
    inflation_factors: Annotated[
        tuple[str, ...],
        Ask(
            _("Factors of the zero inflation"),
            help=_("With none, the share of people who never claim is constant."),
            columns_of=RISKS,
            advanced=True,
        ),
        Field(max_length=MAX_FACTORS),
    ] = ()
    by_category: Annotated[
        tuple[CategoryChoice, ...],
        Ask(_("Choices for one category"), advanced=True),
        Field(max_length=500),
    ] = ()
    min_claims: Annotated[
        int,
        Ask(
            _("Fewest claims for a model"),
            help=_("A category with fewer is priced at its mean."),
            unit=Unit.COUNT,
            advanced=True,
        ),
        Field(ge=1, le=1_000_000),
    ] = 30
    holdout: Annotated[
        float,
        Ask(
            _("Holdout"),
            help=_("The share of persons set aside to test the model. The tariff uses them all."),
            unit=Unit.RATE,
            advanced=True,
        ),
        Field(ge=0, le=0.5),
    ] = 0.2
    seed: Seed = 1
    cost_trend: CostTrend = 0
    target_year: TargetYear = None
    current_premium: Annotated[
        CurrentPremium | None, Ask(_("Compare with the current premium"), advanced=True)
    ] = None
    payroll: Annotated[Payroll | None, Ask(_("Give rates on payroll"), advanced=True)] = None
    cleaning: CleaningChoice = Cleaning()

    @property
    def loadings(self) -> Loadings:
        return Loadings(self.acquisition_rate, self.expense_rate, self.tax_rate)
