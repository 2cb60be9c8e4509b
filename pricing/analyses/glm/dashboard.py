"""The page of a GLM tariff: the tariff first, then how it was chosen, then how it holds."""

from collections.abc import Sequence
from itertools import takewhile

from actuarial_site.core.dashboard import (
    Bars,
    Block,
    Dashboard,
    Edit,
    Lines,
    Pivot,
    Rows,
    Scatter,
    Selector,
    Tab,
)
from actuarial_site.core.messages import Text, _, phrase
from actuarial_site.core.results import Result, Table
from pricing.rating.blocks import CLEANING_TAB, PREMIUM_BRIDGE

from .report.payroll import RATES

GRID_VALUES = (
    *(rate.name for rate in RATES[:3]),
    *("commercial_premium", "pure_premium", "frequency", "empirical_premium", "current_premium"),
)
PREMIUMS = ["exposure", "claim_count", "frequency", "average_cost", "pure_premium"]


def dashboard(result: Result) -> Dashboard:
    tables = result.tables
    wanted = ["commercial_rate", "commercial_premium", "pure_premium"]
    wanted += ["holdout.gini", "holdout.actual_expected", "exposure"]
    tabs = [
        Tab("tariff", _("Tariff"), [*_grid(tables.get("tariff")), *_premium(tables["models"])]),
        Tab("choices", _("Choices"), _choices(), [Selector("models", "category")]),
        _relativities(),
        Tab("holdout", _("Holdout"), _holdout(), [Selector("lift", "category")]),
        _fit(),
        _changes(),
        Tab("rating", _("Rating table"), _rating()),
        Tab("statistics", _("Statistics"), _statistics(), [Selector("models", "category")]),
        Tab("data", _("Data"), [*_zones(), *CLEANING_TAB.blocks], [Selector("zones", "factor")]),
    ]
    if details := tables.get("tariff_by_category"):
        selector = Selector("tariff_by_category", "category")
        tabs.insert(
            1, Tab("categories", _("Categories"), _grid(details, "tariff_by_category"), [selector])
        )
    tabs = [tab for tab in tabs if any(getattr(each, "table", "") in tables for each in tab.blocks)]
    return Dashboard([key for key in wanted if key in result.figures][:5], tabs, _basis(result))


def _basis(result: Result) -> Text:
    if target := result.figures.get("target_year"):
        template = _(
            "Mean premiums for one year of cover: frequency × average cost by GLM in each "
            "category, balanced to the observed cost brought to {year:.0f}."
        )
        return phrase(template, year=target.value)
    return _(
        "Mean premiums for one year of cover: frequency × average cost by GLM in each category, "
        "balanced to the observed cost, with no trend."
    )


def _grid(table: Table | None, name: str = "tariff") -> Sequence[Block]:
    names = [column.name for column in table.columns] if table else []
    factors = list(takewhile(lambda each: each not in ("category", "exposure"), names))
    if not factors:
        return []
    pivot = Pivot(
        title=_("Premium for one year of cover"),
        note=_(
            "Merged cells are means weighted by exposure. Cells where nobody was insured are "
            "priced in the list below."
        ),
        table=name,
        factors=factors,
        values=[each for each in GRID_VALUES if each in names],
        weight="exposure",
    )
    return [pivot, Rows(title=_("Premium of each cell"), table=name)]


def _premium(models: Table) -> Sequence[Block]:
    categories = Bars(
        title=_("Pure premium by category"),
        table="models",
        x="category",
        y=["pure_premium"],
        horizontal=True,
        half=True,
    )
    rows = Rows(
        title=_("Premium by category"),
        note=_("Categories cover the same people, so their exposures are not added up."),
        table="models",
        columns=["category", *PREMIUMS, "commercial_premium", "share"],
        totals="portfolio",
    )
    return [categories, PREMIUM_BRIDGE, rows] if len(models.frame) > 1 else [PREMIUM_BRIDGE]


def _choices() -> Sequence[Block]:
    return [
        Rows(title=_("What was chosen, and why"), table="decisions"),
        Rows(
            title=_("Change the laws or the cap"),
            note=_("An emptied law is chosen by fit again. An emptied cap is no cap."),
            table="models",
            columns=["frequency_law", "severity_law", "cap", "capped_claims", "excess_share"],
            edits=[
                Edit("frequency", ["category"], "frequency_law"),
                Edit("severity", ["category"], "severity_law"),
                Edit("cap", ["category"], "cap"),
            ],
        ),
        Rows(
            title=_("Factors kept or dropped, and why"),
            note=_(
                'Tick a factor to force it, or clear it to forbid it. To set bands, use "Run '
                'again with changes".'
            ),
            table="factor_choices",
            edits=[Edit("factor", ["category", "model", "factor"], "retained")],
        ),
        Rows(
            title=_("Laws compared"),
            note=_(
                "Without the holdout. The lowest BIC wins, but a zero-inflated law also needs a "
                "Vuong statistic above 1.645 against its plain one."
            ),
            table="laws",
            strong="retained",
        ),
    ]


def _relativities() -> Tab:
    def chart(title: str, column: str, note: str = "") -> Lines:
        return Lines(
            title=title,
            note=note,
            table="relativities",
            x="level",
            y=[column],
            y_title=_("Relativity"),
            bands=[(f"{column}_low", f"{column}_high")],
            behind="exposure",
            half=not note,
        )

    note = _("Against the base level, all else being equal, with 95% intervals over exposure bars.")
    shown = ["level", "exposure", "claim_count", "frequency", "severity", "premium"]
    blocks = [
        chart(_("Relativity of the premium"), "premium", note),
        chart(_("Relativity of the frequency"), "frequency"),
        chart(_("Relativity of the average cost"), "severity"),
        Rows(
            title=_("Relativities"),
            table="relativities",
            columns=[*shown, "premium_low", "premium_high"],
        ),
    ]
    selectors = [Selector("relativities", "category"), Selector("relativities", "factor")]
    return Tab("relativities", _("Relativities"), blocks, selectors)


def _holdout() -> Sequence[Block]:
    return [
        Bars(
            title=_("Lift: actual and expected cost per head"),
            note=_("On persons whom the models had not seen. The bars should rise together."),
            table="lift",
            x="tenth",
            y=["expected", "actual"],
            y_title=_("Cost per head"),
            half=True,
        ),
        Lines(
            title=_("Lorenz curve"),
            note=_("The further below the diagonal, the better the tariff tells risks apart."),
            table="lorenz",
            x="exposure_share",
            y=["cost_share", "diagonal"],
            half=True,
        ),
        Rows(
            title=_("Scores on the holdout"),
            note=_("A gain is the share of the deviance saved against one premium for all."),
            table="holdout",
        ),
    ]


def _fit() -> Tab:
    def chart(title: str, modelled: str, actual: str, half: bool = True) -> Lines:
        return Lines(
            title=title,
            table="actual_expected",
            x="level",
            y=[modelled, actual],
            points=[actual],
            behind="exposure",
            half=half,
        )

    blocks = [
        chart(_("Cost per head, actual and expected"), "pure_premium", "actual_premium", False),
        chart(_("Frequency, actual and expected"), "frequency", "actual_frequency"),
        chart(_("Capped average cost, actual and expected"), "average_cost", "actual_cost"),
        Rows(title=_("Actual against expected"), note=_("On all rows."), table="actual_expected"),
    ]
    selectors = [Selector("actual_expected", "category"), Selector("actual_expected", "factor")]
    return Tab("fit", _("Fit"), blocks, selectors)


def _changes() -> Tab:
    blocks = [
        Bars(
            title=_("How much premiums change"), table="changes", x="range", y=["share"], half=True
        ),
        Bars(
            title=_("Who pays more, and who less"),
            table="changes_by_level",
            x="level",
            y=["more", "less"],
            y_title=_("Share of exposure"),
            half=True,
        ),
        Rows(
            title=_("Change in the commercial premium, by level"),
            note=_("A change of under 2% counts as neither more nor less."),
            table="changes_by_level",
        ),
    ]
    selectors = [Selector("changes", "against"), Selector("changes_by_level", "factor")]
    return Tab("changes", _("Impact"), blocks, selectors)


def _rating() -> Sequence[Block]:
    return [
        Rows(title=_("How to price by hand"), table="rating_steps"),
        Rows(title=_("Rating table"), table="rating_table"),
        Rows(
            title=_("Level of each value"),
            note=_("A factor with no level is not used."),
            table="levels",
        ),
    ]


def _statistics() -> Sequence[Block]:
    def quantiles(title: str, model: str) -> Scatter:
        return Scatter(
            title=title,
            table="quantiles",
            where={"model": model},
            x="normal",
            y=["residual", "diagonal"],
            lines=["diagonal"],
            half=True,
        )

    def residuals(title: str, model: str) -> Scatter:
        where = {"model": model}
        return Scatter(
            title=title, table="residuals", where=where, x="fitted", y=["residual"], half=True
        )

    fit = ["frequency_log_likelihood", "frequency_deviance", "alpha", "zero_probability"]
    fit += ["severity_log_likelihood", "severity_deviance", "dispersion"]
    return [
        Rows(title=_("Coefficients"), table="coefficients"),
        Rows(
            title=_("Type III tests"),
            note=_(
                "Each factor against the model without it. Bands chosen on these data flatter it."
            ),
            table="tests",
        ),
        Rows(title=_("Measures of fit"), table="models", columns=fit),
        quantiles(_("Q-Q plot of the claim counts"), "frequency"),
        quantiles(_("Q-Q plot of the average costs"), "severity"),
        residuals(_("Residuals of a sample of claim counts"), "frequency"),
        residuals(_("Residuals of a sample of average costs"), "severity"),
    ]


def _zones() -> Sequence[Block]:
    return [
        Lines(
            title=_("Elbow: variance left within zones"),
            table="zone_counts",
            x="zones",
            y=["unexplained"],
            half=True,
        ),
        Lines(
            title=_("Mean silhouette"), table="zone_counts", x="zones", y=["silhouette"], half=True
        ),
        Scatter(
            title=_("Experience of each level"),
            table="zones",
            x="frequency",
            y=["average_cost"],
            by="zone",
            label="level",
        ),
        Rows(title=_("Zone of each level"), table="zones"),
    ]
