"""The page of a contract for a budget. It opens on the grid that a client would be handed."""

from actuarial_site.core.dashboard import (
    Bars,
    Block,
    Dashboard,
    Edit,
    Figures,
    Heatmap,
    Lines,
    Matrix,
    Rows,
    Scatter,
    Selector,
    Tab,
)
from actuarial_site.core.messages import _, phrase
from actuarial_site.core.results import Result

from .benefits import BOUNDS

VALUE = _(
    "The value to members is the weighted geometric mean of the shares paid of the cost left. It "
    "is 100% at the actual cost, and 0 if a valued benefit is not covered."
)


def dashboard(result: Result) -> Dashboard:
    has_survey = "respondents" in result.figures
    return Dashboard(
        ["grid_premium", "budget", "grid_pure_premium", "covered_share", "out_of_pocket"],
        [
            _grid(result),
            _allocation(),
            _terms(),
            _payers(),
            _weights(has_survey),
            _sensitivity(),
            _range(),
            _curves(),
            _market(),
        ],
        phrase(
            _(
                "The guarantees that members value most for {premium:,.2f} a head and a year, "
                "rounded within the budget. Members' use of care is taken to stay as it is."
            ),
            premium=result.figures["premium"].value,
        ),
    )


def _grid(result: Result) -> Tab:
    limits = ["lump_sum"] if result.tables["grid"].frame["lump_sum"].notna().any() else []
    grid = Rows(
        title=_("Table of guarantees"),
        note=_(
            "The contract pays on top of the public scheme, whose rates are averages, and never "
            "more than what the scheme leaves. Limits are for each person and calendar year."
        ),
        table="grid",
        columns=["category", "benefit", "public_rate", "contract_pays", *limits],
    )
    return Tab("grid", _("Guarantees"), [grid], handout=True)


def _allocation() -> Tab:
    blocks = [
        Rows(
            title=_("The optimum, and its rounding"),
            note=_(
                "A benefit that no constraint holds gets a pure premium in step with its weight."
            ),
            table="allocation",
            columns=[
                *("benefit", "weight", "cap", "pure_premium", "best", "held_by"),
                *("rounded", "pure_premium_rounded"),
            ],
        ),
        Rows(title=_("Orderings, before rounding"), table="orderings"),
        Figures(
            title=_("Use of the budget"),
            note=VALUE,
            keys=["pure_premium", "left_over", "unspent", "best_value", "members_value"],
        ),
    ]
    return Tab("allocation", _("Allocation"), blocks)


def _terms() -> Tab:
    terms = Rows(
        title=_("Forms, minimums and maximums"),
        note=_("Change them here, and the best grid is found again in a new run."),
        table="terms",
        edits=[Edit(name, ["benefit"], name) for name in ("form", *BOUNDS)],
    )
    return Tab("terms", _("Terms"), [terms])


def _payers() -> Tab:
    blocks = [
        Bars(
            title=_("Who pays each benefit, under the rounded grid"),
            table="payers",
            x="benefit",
            y=["public_share", "contract_share", "out_of_pocket_share"],
            y_title=_("Share of the cost"),
            stacked=True,
            horizontal=True,
        ),
        Rows(title=_("Per head and year"), table="payers", totals="all_payers"),
        Rows(title=_("Costs and public rates"), table="costs"),
        Rows(title=_("Cleaning rules"), note=_("Applied to the whole cost."), table="cleaning"),
    ]
    return Tab("payers", _("Who pays"), blocks)


def _weights(has_survey: bool) -> Tab:
    blocks = [
        Bars(
            title=_("Weight of each benefit"),
            table="weights",
            x="benefit",
            y=["weight"],
            error="margin" if has_survey else "",
            horizontal=True,
        ),
        Rows(
            title=_("Weights"),
            table="weights",
            columns=["benefit", "weight", "low", "high", "question"],
        ),
        Rows(title=_("Age mix of the survey"), table="survey_ages", half=True),
        Figures(
            title=_("Survey"),
            keys=["respondents", "effective_respondents", "confidence"],
            half=True,
        ),
    ]
    return Tab("weights", _("Weights"), blocks)


def _sensitivity() -> Tab:
    blocks = [
        Bars(
            title=_("Change in a benefit's pure premium when its weight falls or rises"),
            note=_("Before rounding. A benefit that a constraint holds does not move."),
            table="sensitivity",
            x="benefit",
            y=["change_down", "change_up"],
            y_title=_("Change in pure premium"),
            stacked=True,
            horizontal=True,
        ),
        Rows(title=_("Guarantee of a benefit when its weight falls or rises"), table="sensitivity"),
        Heatmap(
            title=_("Which benefits pay for the rise of a weight"),
            table="cross_sensitivity",
            x="benefit",
            y="shocked",
            value="change",
            centre=0,
        ),
    ]
    return Tab("sensitivity", _("Sensitivity"), blocks)


def _range() -> Tab:
    blocks = [
        Matrix(
            title=_("A range of contracts"),
            note=_("Built around this contract, so that no guarantee falls as the premium rises."),
            table="range",
            row="benefit",
            across="premium",
            value="rounded",
            strong="chosen",
        ),
        Rows(title=_("What each one does"), note=VALUE, table="range_outcomes", strong="chosen"),
    ]
    return Tab("range", _("Range"), blocks)


def _curves() -> Tab:
    blocks: list[Block] = [
        Lines(
            title=_("Share of the cost that the contract pays, against the premium"),
            note=_("Before rounding."),
            table="curves",
            x="premium",
            y=["contract_share"],
        ),
        Rows(
            title=_("Best guarantee at each premium"),
            table="curves",
            columns=["premium", "best", "contract_share", "pure_premium"],
        ),
    ]
    return Tab("curves", _("By premium"), blocks, [Selector("curves", "benefit")])


def _market() -> Tab:
    blocks = [
        Rows(title=_("Each contract, priced on our members"), note=VALUE, table="market"),
        Scatter(
            title=_("Value to members against the cost of the guarantees"),
            table="market",
            x="pure_premium",
            y=["members_value"],
            label="contract",
        ),
        Matrix(
            title=_("Guarantees side by side"),
            table="market_guarantees",
            row="benefit",
            across="contract",
            value="offered",
        ),
    ]
    return Tab("market", _("Market"), blocks)
