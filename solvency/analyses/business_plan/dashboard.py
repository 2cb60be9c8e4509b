"""How a plan is laid out."""

from actuarial_site.core.dashboard import Bars, Dashboard, Figures, Lines, Matrix, Rows, Tab
from actuarial_site.core.messages import _
from actuarial_site.core.results import Result

OF_DRAWS = (
    "mean_return", "chance_of_loss", "chance_of_missing_target", "required_premium",
    "prudent_premium",
)  # fmt: skip


def _fan(title: str, line: str, y_title: str, half: bool) -> Lines:
    return Lines(
        title=title,
        note=_("The median, with half and nine tenths of the simulations around it."),
        half=half,
        table="fan",
        where={"line": line},
        x="year",
        y=("median",),
        y_title=y_title,
        bands=(("q05", "q95"), ("q25", "q75")),
    )


# fmt: off
STATEMENT = Tab("statement", _("Income statement"), (
    Bars(
        title=_("Where each year's premiums go"), half=True, stacked=True, y_title=_("Amount"),
        table="income_statement", x="year",
        y=("claims", "commissions", "expenses", "technical_result"),
    ),
    Figures(
        title=_("Key figures"), half=True,
        keys=("pure_premium", "loss_ratio", "combined_ratio", "net_result", "roe", "return_on_scr"),
    ),
    Rows(
        title=_("Income statement"), table="income_statement",
        columns=(
            "year", "premiums", "commissions", "expenses", "claims", "technical_result",
            "investment_income", "tax", "net_result",
        ),
    ),
    Rows(title=_("Claims"), table="claim_lines"),
))

PREMIUM = Tab("premium", _("Required premium"), (
    Lines(
        title=_("Return on SCR by premium"), half=True,
        table="return_by_premium", x="premium", y=("return_on_scr", "target"),
    ),
    Bars(
        title=_("The premium that meets the target"), half=True, horizontal=True,
        table="required_premiums", x="basis", y=("required_premium",),
    ),
    Rows(
        title=_("Required premiums"), table="required_premiums",
        note=_("Every premium is tried on the same draws."),
    ),
))

CAPITAL = Tab("capital", _("Capital"), (
    Lines(
        title=_("SCR, solvency margin and MCR corridor"), half=True, y_title=_("Amount"),
        table="income_statement", x="year", y=("scr", "solvency_margin", "mcr_cap", "mcr_floor"),
    ),
    Figures(
        title=_("Capital"), half=True, keys=("sigma_premium", "sigma_reserve", "risk_margin"),
        note=_("The SCR covers premium and reserve risk alone. Its cost stops with the plan."),
    ),
    Rows(
        title=_("Capital and returns by year"), table="income_statement",
        columns=(
            "year", "outstanding", "solvency_margin", "roe", "reserve_volume", "scr",
            "return_on_scr", "mcr_floor", "mcr_cap",
        ),
    ),
    Rows(title=_("What the capital requirement takes from this run"), table="volumes"),
))

INSURED = Tab("insured", _("Insured"), (
    Bars(
        title=_("Insured by generation"), half=True, stacked=True,
        table="generations", x="year", y=("insured",), by="generation",
    ),
    Rows(
        title=_("New business and stock"), half=True, table="income_statement",
        note=_("New insured count for half of their first year."),
        columns=("year", "new_business", "stock", "insured"),
    ),
    Matrix(
        title=_("Mean number insured, by generation and year"),
        table="generations", row="generation", across="year", value="insured",
    ),
))

STOCHASTIC = Tab("stochastic", _("Stochastic"), (
    Figures(title=_("Simulations"), half=True, keys=[f"stochastic.{key}" for key in OF_DRAWS]),
    Bars(
        title=_("Simulated returns on SCR"), half=True,
        table="stochastic_returns", x="return_on_scr", y=("share",),
    ),
    _fan(_("Net result by year"), "net_result", _("Net result"), half=False),
    _fan(_("Premiums by year"), "premiums", _("Premiums"), half=True),
    _fan(_("SCR by year"), "scr", _("SCR"), half=True),
    Rows(title=_("Simulated net result"), table="fan", where={"line": "net_result"}),
    Rows(
        title=_("Volatilities used"), table="covariance", where={"diagonal": True},
        note=_("Relative to the central value."), columns=("one", "volatility"),
    ),
    Matrix(
        title=_("Correlations used"), table="covariance",
        row="one", across="other", value="correlation", heat="correlation",
    ),
))

STRESS = Tab("stress", _("Stress tests"), (
    Bars(
        title=_("What moves the return on SCR"), half=True, horizontal=True, stacked=True,
        note=_("Each assumption alone, at its two bounds."), y_title=_("Change in the return"),
        table="tornado", x="driver", y=("effect_low", "effect_high"),
    ),
    Bars(
        title=_("What moves the net result"), half=True, horizontal=True, stacked=True,
        note=_("Volumes move the result and the SCR alike."), y_title=_("Change in the result"),
        table="tornado", x="driver", y=("result_low", "result_high"),
    ),
    Rows(
        title=_("Effect of each assumption on the return"), table="tornado",
        columns=(
            "driver", "low", "high", "effect_low", "effect_high", "premium_low", "premium_high",
        ),
    ),
    Rows(title=_("Named shocks"), table="shocks"),
    Figures(
        title=_("Uniform draws between the bounds"), half=True,
        note=_("Each draw moves every assumption, and is run as a plan of its own."),
        keys=[f"stress.{key}" for key in OF_DRAWS],
    ),
    Bars(
        title=_("Returns on SCR of the draws"), half=True,
        table="stress_returns", x="return_on_scr", y=("share",),
    ),
))
# fmt: on


def dashboard(result: Result) -> Dashboard:
    return Dashboard(
        headline=("return_on_scr", "target_return", "premium", "required_premium", "net_result"),
        tabs=(STATEMENT, PREMIUM, CAPITAL, INSURED, STOCHASTIC, STRESS),
        basis=_(
            "The return is the plan's net results over its SCRs. Premiums exclude premium tax, and "
            "neither they nor claims are inflated."
        ),
    )
