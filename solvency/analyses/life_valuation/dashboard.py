"""How a valuation is laid out."""

from actuarial_site.core.dashboard import (
    Bars,
    Dashboard,
    Figures,
    Heatmap,
    Lines,
    Matrix,
    Rows,
    Selector,
    Tab,
    Waterfall,
)
from actuarial_site.core.messages import _
from actuarial_site.core.results import Result
from solvency.regimes.choice import basis_of, draft_note

EXIT_AMOUNTS = ("surrender_amount", "death_amount", "maturity_amount")
EXIT_COUNTS = ("surrender_count", "death_count", "maturity_count")
CASH_FLOWS = (
    "year", "interest", *EXIT_AMOUNTS, "closing_reserve", "penalties", "death_cover", "expenses",
    "present_value",
)  # fmt: skip

# fmt: off
PROVISIONS = Tab("provisions", _("Provisions"), (
    Waterfall(
        title=_("From the statutory reserve to technical provisions"),
        note=_("Interest, death cover and penalties are shown before discounting."),
        table="bridge", step="step", value="amount", total="total",
    ),
    Rows(
        title=_("Best estimate by product"),
        note=_("The surplus is the statutory reserve less guarantees and expenses."),
        table="by_product",
    ),
    Bars(
        title=_("Statutory reserve and best estimate by product"), half=True,
        table="by_product", x="product", y=("statutory_reserve", "best_estimate"),
        y_title=_("Amount"),
    ),
    Figures(
        title=_("Key figures"), half=True,
        keys=(
            "best_estimate.guarantees", "best_estimate.expenses", "best_estimate.discretionary",
            "risk_margin.retained", "technical_provisions", "statutory_surplus", "duration",
            "policy_count",
        ),
    ),
))

CAPITAL = Tab("capital", _("Capital"), (
    Bars(title=_("SCR by risk"), half=True, table="scr_by_risk", x="risk", y=("scr",)),
    Figures(
        title=_("Life SCR and the former margin"), half=True,
        keys=(
            "scr.lapse", "scr.expense", "scr.catastrophe", "scr.mortality", "scr.longevity",
            "scr.life", "former_margin", "capital_at_risk",
        ),
    ),
    Rows(
        title=_("SCR by product"), table="scr_by_product",
        note=_(
            "Lapse is each product's loss under the shock that is worst for the portfolio. Its SCR "
            "is its share after any diversification."
        ),
    ),
    Rows(
        title=_("Guarantees and expenses under each shock"), table="shocks",
        note=_("A gain offsets no other product's loss, nor under Solvency II another policy's."),
    ),
    Bars(
        title=_("SCR held in each future year"), half=True,
        note=_("It runs off in step with guarantees and expenses."),
        table="capital_run_off", x="year", y=("scr",),
    ),
    Figures(
        title=_("The two risk margins"), half=True,
        note=_("The duration formula charges the cost of capital on the liability, not the SCR."),
        keys=("risk_margin.cost_of_capital", "risk_margin.duration_formula", "duration"),
    ),
    Rows(title=_("Cost of capital by year"), table="capital_run_off"),
))

EXIT_RATES = Tab(
    "exit_rates", _("Exit rates"),
    tuple(
        Heatmap(title=title, note=note, table="exit_rates_used", x="age", y="seniority", value=rate)
        for rate, title, note in (
            ("surrender", _("Surrender rate by age and seniority"),
             _("Yearly rates, with gaps filled and the table's edges held.")),
            ("death", _("Death rate by age and seniority"), ""),
            ("maturity", _("Maturity rate by age and seniority"),
             _("Besides these rates, everything matures at the product's age or seniority.")),
        )
    ),
    selectors=(Selector("exit_rates_used", "product"), Selector("exit_rates_used", "basis")),
)

CURVE = Tab("curve", _("Curve"), (
    Lines(
        title=_("Guarantees and expenses when rates move"), half=True,
        table="curve_sensitivity", x="shift", y=("value",),
    ),
    Rows(
        title=_("Sensitivity to the curve"), half=True, table="curve_sensitivity",
        note=_("Parallel shifts. Exit rates and credited interest do not react."),
    ),
    Lines(
        title=_("Zero-coupon rate by maturity"), half=True,
        note=_("Linear between the points given, and flat past the last."),
        table="curve", x="maturity", y=("rate",),
    ),
    Rows(title=_("Curve used"), half=True, table="curve"),
))

ASSUMPTIONS = Tab("assumptions", _("Assumptions"), (
    Rows(title=_("Product terms"), table="product_terms"),
    Rows(title=_("Regime parameters"), table="regime"),
))


def _regimes(result: Result) -> Tab:
    return Tab("regimes", _("Both regimes"), (
        Matrix(
            title=_("Capital and provisions under each regime"), note=draft_note(result), half=True,
            table="regimes", row="item", across="regime", value="amount", strong="total",
        ),
        Bars(
            title=_("Charges under each regime"), half=True, table="regimes",
            where={"is_charge": True}, x="item", y=("amount",), by="regime",
        ),
        Rows(
            title=_("What the capital requirement takes from this run"), table="charges",
            note=_("It picks the rows of its own regime, and the worst of the surrender shocks."),
            columns=("regime", "module", "risk", "amount"),
        ),
    ))


def _run_off(key: str, title: str, table: str, *selectors: Selector) -> Tab:
    return Tab(key, title, (
        Bars(
            title=_("Reserves leaving each year, by cause"), half=True, stacked=True,
            table=table, x="year", y=EXIT_AMOUNTS, y_title=_("Amount"),
        ),
        Bars(
            title=_("Policies leaving each year, by cause"), half=True, stacked=True,
            table=table, x="year", y=EXIT_COUNTS, y_title=_("Policies"),
        ),
        Rows(
            title=_("Run-off in amount"), table=table, columns=CASH_FLOWS,
            note=_("Flows fall at year end. Their present value is guarantees plus expenses."),
        ),
        Rows(
            title=_("Run-off in count"), table=table,
            columns=("year", *EXIT_COUNTS, "closing_count"),
        ),
    ), selectors)
# fmt: on


def dashboard(result: Result) -> Dashboard:
    run_offs = [_run_off("run_off", _("Run-off"), "run_off")]
    if "by_product" in result.tables and len(result.tables["by_product"].frame) > 1:
        product = Selector("run_off_by_product", "product")
        run_offs.append(_run_off("products", _("By product"), product.table, product))
    return Dashboard(
        headline=(
            "technical_provisions",
            "best_estimate.total",
            "risk_margin.retained",
            "scr.life",
            "statutory_reserve",
        ),
        tabs=(
            PROVISIONS,
            *run_offs,
            CAPITAL,
            _regimes(result),
            EXIT_RATES,
            CURVE,
            ASSUMPTIONS,
        ),
        basis=basis_of(
            _(
                "Policies in force at the end of {year:.0f}, run off without new premiums and "
                "gross of reinsurance, under {regime}."
            ),
            result,
            year=result.figures["valuation_year"].value,
        ),
    )
