"""The page of a reserving run."""

from collections.abc import Sequence

from actuarial_site.core.dashboard import (
    Bars,
    Block,
    Dashboard,
    Figures,
    Lines,
    Marks,
    Matrix,
    Rows,
    Selector,
    Tab,
)
from actuarial_site.core.messages import _, phrase
from actuarial_site.core.results import Result

from . import development_tabs
from .catalogue import METHOD_LABELS, SIMULATED, name_of

MAX_SEGMENT_BARS = 30
WHISKERS = _("Whiskers show one standard error.")
SCALED = _(
    "VaR is the quantile of the reserve itself, and TVaR the mean beyond it. The scaled columns "
    "bring the simulations' mean to the selected reserve."
)


def dashboard(result: Result) -> Dashboard:
    segments = result.tables["factors"].frame["segment"].nunique()
    origins = result.tables["completed"].frame["origin"].nunique()
    by_segment = [Selector("factors", "segment")]
    by_step = [*by_segment, Selector("link_ratios", "step")]
    tabs = [
        Tab("reserves", _("Reserves"), _reserves(result), by_segment),
        Tab("methods", _("Methods"), _methods(result), by_segment),
        Tab("judgement", _("Judgement"), development_tabs.judgement(result), by_segment),
        Tab("triangle", _("Triangle"), development_tabs.triangle(origins), by_segment),
        Tab("distribution", _("Distribution"), _distribution(result, segments), by_segment),
        Tab("diagnostics", _("Diagnostics"), development_tabs.diagnostics(), by_step),
        Tab("back_test", _("Back-test"), development_tabs.back_test(), by_segment),
        Tab("payments", _("Payments"), _payments(result, segments), by_segment),
    ]
    if segments > 1:
        tabs.insert(0, Tab("segments", _("Segments"), _segments(result, segments)))
    return Dashboard(_headline(result), tabs, _basis(result))


def _headline(result: Result) -> list[str]:
    wanted = [
        "booked.reserve",
        "selected.standard_error",
        "best_estimate",
        "risk_margin",
        "booked.loss_ratio",
        "selected.coefficient_of_variation",
        "latest",
        "booked.ultimate",
    ]
    return [key for key in wanted if key in result.figures][:5]


def _basis(result: Result) -> str:
    if "case_reserves" in result.figures:
        return _(
            "The booked reserve is the ultimate of the incurred triangle less what is paid, so it "
            'includes the case reserves. It is undiscounted. The "Judgement" tab lists each choice.'
        )
    if "judgements" in result.tables:
        return _(
            "The booked reserve is the ultimate less the latest cumulative value, undiscounted. It "
            'follows the choices listed on the "Judgement" tab.'
        )
    return _(
        "The booked reserve is the ultimate less the latest cumulative value, undiscounted, with "
        'no tail and no margin. Change it on the "Judgement" tab.'
    )


def _error(result: Result, table: str) -> str:
    frame = result.tables[table].frame
    known = "standard_error" in frame and frame["standard_error"].notna().any()
    return "standard_error" if known else ""


def _simulated(result: Result) -> list[str]:
    return [method for method in SIMULATED if f"{method}.reserve" in result.figures]


VOLUMES = Rows(
    title=_("Volumes for the capital"),
    note=_(
        "The premiums of the last twelve months, and the selected reserve with its one-year sigma. "
        "The reserve is discounted if there is a curve."
    ),
    table="volumes",
)


def _segments(result: Result, count: int) -> Sequence[Block]:
    error = _error(result, "booked_totals")
    chart = Bars(
        title=_("Booked reserve by segment"),
        note=WHISKERS if error else "",
        table="booked_totals",
        x="segment",
        y=["reserve"],
        error=error,
    )
    reserves = [f"{method}.reserve" for method in METHOD_LABELS]
    return [
        *([chart] if count <= MAX_SEGMENT_BARS else []),
        Rows(title=_("Booked reserve by segment"), table="booked_totals", totals="booked_overall"),
        Figures(title=_("All segments, by method"), keys=reserves),
        Rows(title=_("Reserves by segment and method"), table="summary"),
        *_simulations(result, "overall_distribution", "overall_quantiles"),
        _risk_figures(result),
        _economic_figures(),
        Rows(title=_("Economic value by segment"), table="economic_value"),
        VOLUMES,
        Rows(title=_("Left out"), table="left_out"),
    ]


def _reserves(result: Result) -> Sequence[Block]:
    error, booked = _error(result, "booked"), result.tables["booked"]
    return [
        Bars(
            title=_("Ultimate by origin: to date and still to come"),
            table="booked",
            x="origin",
            y=["paid", "reserve"],
            y_title=_("Ultimate"),
            stacked=True,
            half=True,
        ),
        Bars(
            title=_("Reserve by origin"),
            note=WHISKERS if error else "",
            table="booked",
            x="origin",
            y=["reserve"],
            error=error,
            half=True,
        ),
        Rows(
            title=_("Booked reserve by origin"),
            note=_("Standard errors do not add up across origins.") if error else "",
            table="booked",
            columns=[column.name for column in booked.columns if column.name != "choice"],
            totals="booked_totals",
        ),
        Lines(title=_("Booked loss ratio by origin"), table="booked", x="origin", y=["loss_ratio"]),
    ]


def _methods(result: Result) -> Sequence[Block]:
    error, compared = _error(result, "summary"), result.tables["comparison"].frame
    methods = [each for each in METHOD_LABELS if each in compared and compared[each].notna().any()]
    # These only repeat the chain ladder's line.
    alike = ("mack", "one_year", "glm_odp", *SIMULATED) if "chain_ladder" in methods else ()
    distinct = [each for each in methods if each not in alike]
    by_origin = Lines(
        title=_("Reserve by origin and method"),
        table="comparison",
        x="origin",
        y=distinct,
        y_title=_("Reserve"),
    )
    return [
        Bars(
            title=_("Total reserve by method"),
            note=WHISKERS if error else "",
            table="summary",
            x="method",
            y=["reserve"],
            error=error,
            horizontal=True,
        ),
        Rows(title=_("Totals by method"), table="summary"),
        *([by_origin] if len(distinct) > 1 else []),
        *(
            Matrix(title=title, table="reserves", row="method", across="origin", value=value)
            for title, value in (
                (_("Reserves by origin"), "reserve"),
                (_("Standard errors by origin"), error),
            )
            if value
        ),
        Rows(title=_("Left out"), table="left_out"),
    ]


def _simulations(result: Result, histogram: str, quantiles: str) -> Sequence[Block]:
    charts = [
        Bars(
            title=phrase(_("Simulated reserve ({method})"), method=name_of(method)),
            note=_(
                "Dotted lines mark the quantiles. The most extreme 0.1% are not drawn. A negative "
                "expected amount is simulated with its sign."
            ),
            table=histogram,
            where={"method": method},
            x="reserve",
            y=["share"],
            marks=Marks(quantiles, "value_at_risk", "level"),
            half=True,
        )
        for method in _simulated(result)
    ]
    return [*charts, Rows(title=_("Quantiles"), note=SCALED, table=quantiles)]


def _risk_figures(result: Result) -> Block:
    names = ("value_at_risk", "tail_value_at_risk", "adequacy")
    keys = [f"{method}.{name}" for method in _simulated(result) for name in names]
    return Figures(title=_("Risk in the total reserve"), keys=keys)


def _distribution(result: Result, segments: int) -> Sequence[Block]:
    blocks = _simulations(result, "distribution", "quantiles")
    return blocks if segments > 1 else [*blocks[:-1], _risk_figures(result), blocks[-1]]


def _economic_figures() -> Block:
    return Figures(
        title=_("Economic value"),
        note=_(
            "Payments are discounted from mid-period. The risk margin is the cost of holding the "
            "one-year capital, run off with the best estimate."
        ),
        keys=[
            "discount",
            "best_estimate",
            "duration",
            "reserve_capital",
            "risk_margin",
            "technical_provisions",
        ],
    )


def _payments(result: Result, segments: int) -> Sequence[Block]:
    discounted = "best_estimate" in result.figures
    return [
        *([_economic_figures()] if segments == 1 else []),
        Bars(
            title=_("Expected payments by calendar period"),
            note=_(
                "The selected reserve, before any margin, on the pattern of the payments. An "
                "incurred triangle needs the paid one beside it for these to be cash flows."
            ),
            table="future_payments",
            x="period",
            y=["payment", "present_value"] if discounted else ["payment"],
            half=not discounted,
        ),
        Rows(title=_("Run-off of the reserve"), table="future_payments", half=not discounted),
        *([VOLUMES] if segments == 1 else []),
    ]
