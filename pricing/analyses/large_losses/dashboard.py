"""The page of a study of large losses."""

from actuarial_site.core.dashboard import Bars, Dashboard, Figures, Lines, Marks, Rows, Scatter, Tab
from actuarial_site.core.messages import _
from actuarial_site.core.results import Result


def _by_threshold(title: str, note: str, name: str, x: str) -> Lines:
    return Lines(
        title=title,
        note=note,
        table=name,
        x=x,
        y=[name],
        bands=[("low", "high")],
        log_x=name == "hill",
        marks=Marks("retained", x, "name"),
        half=True,
    )


def _quantile_plot(title: str, law: str) -> Scatter:
    return Scatter(
        title=title,
        table="quantile_plots",
        where={"law": law},
        x="fitted",
        y=["observed", "diagonal"],
        lines=["diagonal"],
        log_x=law == "lognormal",
        log_y=law == "lognormal",
        half=True,
    )


def dashboard(result: Result) -> Dashboard:
    threshold = [
        _by_threshold(
            _("Mean excess"),
            _("It is a straight line where the Pareto law holds."),
            "mean_excess",
            "threshold",
        ),
        _by_threshold(
            _("Hill plot"), _("It levels off where a heavy tail starts."), "hill", "exceedances"
        ),
        Rows(
            title=_("Thresholds tried"),
            note=_(
                "The suggestion is the lowest at which both p-values reach 0.10, else the best fit."
            ),
            table="thresholds",
            strong="retained",
        ),
    ]
    estimates = ["pareto.shape", "pareto.shape_error", "pareto.scale", "pareto.scale_error", "hill"]
    fits = [
        _quantile_plot(_("Q-Q plot: Pareto, above the threshold"), "pareto"),
        Figures(title=_("The fit"), keys=[*estimates, "suggested_threshold"], half=True),
        _quantile_plot(_("Q-Q plot: gamma, all losses"), "gamma"),
        _quantile_plot(_("Q-Q plot: lognormal, all losses"), "lognormal"),
    ]
    distribution = [
        Lines(
            title=_("Lorenz curve"),
            table="lorenz",
            x="loss_share",
            y=["cost_share", "diagonal"],
            half=True,
        ),
        Rows(title=_("Quantiles"), table="quantiles", half=True),
        Figures(title=_("All losses"), keys=["losses", "mean", "largest", "gini"]),
    ]
    tabs = [
        Tab("threshold", _("Threshold"), threshold),
        Tab("fits", _("Fits"), fits),
        Tab("distribution", _("Distribution"), distribution),
    ]
    if "years" in result.tables:
        chart = Bars(
            title=_("Cost above the threshold by year"), table="years", x="year", y=["excess"]
        )
        tabs.append(
            Tab("years", _("By year"), [chart, Rows(title=_("Losses by year"), table="years")])
        )
    basis = _(
        "A generalised Pareto law fitted by maximum likelihood to the excess over the threshold. "
        "Amounts are taken as they are, with no inflation."
    )
    return Dashboard(
        ["threshold", "exceedances", "excess_share", "pareto.shape", "hill"], tabs, basis
    )
