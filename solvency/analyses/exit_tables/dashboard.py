"""How the exit tables are laid out."""

from actuarial_site.core.dashboard import (
    Bars,
    Dashboard,
    Heatmap,
    Lines,
    Matrix,
    Rows,
    Selector,
    Tab,
)
from actuarial_site.core.messages import _, phrase
from actuarial_site.core.results import Result

ONE_TABLE = tuple(Selector("totals", name) for name in ("product", "cause", "basis"))


# fmt: off
def _curve(title: str, table: str, x: str) -> Lines:
    return Lines(
        title=title, table=table, x=x, y=("raw_rate", "rate"), y_title=_("Rate"),
        note=_("Raw rates with their 95% interval, and the exposure behind."),
        points=("raw_rate",), bands=(("low", "high"),), behind="exposure",
    )


def _surface(title: str, note: str, value: str, centre: float | None = None) -> Heatmap:
    return Heatmap(
        title=title, note=note, half=True,
        table="exit_rates", x="age", y="seniority", value=value, centre=centre,
    )


TABS = (
    Tab("seniority", _("By seniority"), (
        _curve(_("Raw and smoothed rates by seniority"), "by_seniority", "seniority"),
        Rows(
            title=_("Rates by seniority"), table="by_seniority",
            note=_("Exits and exposure are amounts or policies, as the basis says."),
        ),
    ), ONE_TABLE),
    Tab("age", _("By age"), (
        _curve(_("Raw and smoothed rates by age"), "by_age", "age"),
        Rows(title=_("Rates by age"), table="by_age"),
    ), ONE_TABLE),
    Tab("tables", _("Age and seniority"), (
        _surface(_("Raw rates"), _("Capped at the highest smoothed rate."), "drawn"),
        _surface(_("Smoothed rates"), _("Extrapolated where nothing was exposed."), "rate"),
        _surface(_("Exposure"), _("What the rates rest on."), "exposure"),
        _surface(_("Pearson residuals"), _("A good fit leaves no pattern."), "residual", 0),
        Matrix(
            title=_("The smoothed table"),
            table="exit_rates", row="age", across="seniority", value="rate",
        ),
    ), ONE_TABLE),
    Tab("fit", _("Fit"), (
        Rows(
            title=_("Fit statistics"), table="fit",
            note=_(
                "The published GLM is shown before and after rates above 100% are corrected. Its "
                "deviance, AIC and BIC are a normal model's, and do not compare with those of "
                "Whittaker-Henderson, whose Shapiro-Wilk test needs cells that expect 5 exits."
            ),
        ),
        Rows(title=_("Exits before and after smoothing"), table="totals"),
        Rows(title=_("Spikes kept"), half=True, table="spikes"),
        Bars(
            title=_("Each year's rate, and what the table expects of it"), half=True,
            table="by_year", x="year", y=("raw_rate", "rate"), y_title=_("Rate"),
        ),
        Rows(title=_("GLM of each seniority"), table="fit_by_seniority"),
    ), ONE_TABLE),
    Tab("backtest", _("Back-test"), (
        Rows(
            title=_("The last year, predicted from the years before it"), table="backtest",
            note=_("The gap counts only the chance of that year, not the error of the rates."),
        ),
        *(
            Bars(
                title=title, half=True, y_title=y_title, table="backtest_by_seniority",
                where={"basis": basis}, x="seniority", y=("actual", "expected"),
            )
            for basis, title, y_title in (
                ("amount", _("Actual and expected exits, in amount"), _("Amount")),
                ("count", _("Actual and expected exits, in count"), _("Policies")),
            )
        ),
    ), ONE_TABLE[:2]),
    Tab("history", _("History"), (
        Bars(title=_("Reserves by year end"), half=True, table="stock", x="year", y=("reserve",)),
        Bars(
            title=_("Exits by year and type"), half=True, stacked=True,
            table="exits_by_year", x="year", y=("amount",), by="type",
        ),
        Rows(title=_("Repairs"), note=_("In all products."), table="repairs"),
        Rows(title=_("Stock by year end"), table="stock"),
        Rows(title=_("Exits by year"), table="exits_by_year"),
    ), (Selector("stock", "product"),)),
)
# fmt: on


def dashboard(result: Result) -> Dashboard:
    return Dashboard(
        headline=(
            "rate.surrender.amount",
            "rate.surrender.count",
            "rate.death.count",
            "backtest.amount",
            "policy_years",
        ),
        tabs=TABS,
        basis=phrase(
            _(
                "Exits of {first:.0f} to {last:.0f}, over the stock of the year before. Partial "
                "surrenders count in amount only."
            ),
            first=result.figures["first_year"].value,
            last=result.figures["last_year"].value,
        ),
    )
