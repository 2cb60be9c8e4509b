"""The page of a regulatory evaluation: the answer, then each step in the rule's order."""

from actuarial_site.core.dashboard import Bars, Dashboard, Figures, Lines, Matrix, Rows, Tab
from actuarial_site.core.messages import _
from actuarial_site.core.results import Result

from .tables import EVALUATIONS


def _triangle(title: str, table: str) -> Matrix:
    return Matrix(title=title, table=table, row="origin", across="development", value="value")


RETAINED = [
    Bars(
        title=_("The three evaluations by origin"),
        table="reserves",
        x="origin",
        y=list(EVALUATIONS),
        y_title=_("Reserve"),
        half=True,
    ),
    Bars(
        title=_("Total by method"),
        table="totals",
        x="method",
        y=["reserve"],
        horizontal=True,
        half=True,
    ),
    Rows(
        title=_("The three evaluations and the reserve retained"),
        note=_(
            "The shortfall is that of case by case against the method with the largest total, "
            "whose top-up is spread in proportion to the shortfall. Older years keep their case "
            "reserve."
        ),
        table="reserves",
    ),
]
COSTS_AND_COUNTS = [
    Rows(
        title=_("Step 1: average cost of the claims closed"),
        note=_("All that was paid on them, divided by their number."),
        table="closed_claims",
        totals="closed_total",
    ),
    Rows(
        title=_("Step 2: late claims"),
        note=_("Claims reported × (factor to ultimate − 1), by chain ladder on the counts."),
        table="late_claims",
        half=True,
    ),
    Rows(title=_("Factors of the claims reported"), table="count_factors", half=True),
    _triangle(_("Triangle of claims reported"), "counts"),
]
CASE_BY_CASE = [
    Figures(title=_("Terms of the formula"), keys=["mean_cost", "late_claims"]),
    Rows(
        title=_("Step 3: case by case"),
        note=_("Case reserve + late claims × average cost. The ultimate adds what is paid."),
        table="case_by_case",
    ),
]
AVERAGE_COST = [
    Figures(title=_("Terms of the formula"), keys=["mean_cost", "threshold"]),
    Rows(
        title=_("Step 4: average cost"),
        note=_(
            "Claims × average cost − paid, where the case reserve's share of the ultimate reaches "
            "the rule's threshold. Elsewhere, the case-by-case reserve."
        ),
        table="average_cost",
    ),
]
PAYMENT_PATTERN = [
    Rows(
        title=_("Step 5: share paid by development"),
        note=_("Over the origins that have reached each development."),
        table="pattern",
        half=True,
    ),
    Lines(
        title=_("Share paid by development"),
        table="pattern",
        x="development",
        y=["paid_share"],
        half=True,
    ),
    Rows(
        title=_("Step 6: payment pattern"),
        note=_("Paid × (1 − share paid) / share paid."),
        table="payment_pattern",
    ),
    _triangle(_("Paid triangle"), "paid"),
]


def dashboard(result: Result) -> Dashboard:
    return Dashboard(
        ["retained.reserve", *(f"{key}.reserve" for key in EVALUATIONS), "top_up"],
        [
            Tab("retained", _("Reserve retained"), RETAINED),
            Tab("late_claims", _("Cost and late claims"), COSTS_AND_COUNTS),
            Tab("case_by_case", _("Case by case"), CASE_BY_CASE),
            Tab("average_cost", _("Average cost"), AVERAGE_COST),
            Tab("payment_pattern", _("Payment pattern"), PAYMENT_PATTERN),
        ],
        _(
            "The reserve retained is the largest of three evaluations, taken in total or origin by "
            "origin. Both are computed: check which one the rule in force requires."
        ),
    )
