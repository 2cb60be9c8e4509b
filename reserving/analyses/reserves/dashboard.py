"""The page of a reserving run."""

from collections.abc import Sequence

from actuarial_site.core.dashboard import (
    Bars,
    Block,
    Dashboard,
    Lines,
    Matrix,
    Rows,
    Selector,
    Tab,
)
from actuarial_site.core.messages import _, phrase
from actuarial_site.core.results import Result

from .params import METHOD_LABELS

MAX_CURVES = 20
MAX_SEGMENT_BARS = 30


def dashboard(result: Result) -> Dashboard:
    figures = result.figures
    methods = [key.removesuffix(".reserve") for key in figures if key.endswith(".reserve")]
    computed = [key for key in methods if figures[f"{key}.reserve"].value is not None] or methods
    with_error = [key for key in computed if f"{key}.standard_error" in figures]
    lead, fullest = computed[0], (with_error or computed)[0]
    errors = [f"{fullest}.standard_error", f"{fullest}.coefficient_of_variation"]

    segments = result.tables["factors"].frame["segment"].nunique()
    origins = result.tables["completed"].frame["origin"].nunique()
    by_segment = [Selector("factors", "segment")]
    tabs = [
        Tab("reserves", _("Reserves"), _reserves(fullest, bool(with_error)), by_segment),
        Tab("triangle", _("Triangle"), _triangles(), by_segment),
        Tab("development", _("Development"), _development(origins), by_segment),
        Tab("payments", _("Future payments"), _payments(), by_segment),
    ]
    if segments > 1:
        overview = _segments(fullest, bool(with_error), segments)
        tabs.insert(0, Tab("segments", _("Segments"), overview))
    return Dashboard(
        headline=[f"{lead}.reserve", *(errors if with_error else ()), "latest", f"{lead}.ultimate"],
        tabs=tabs,
        basis=_(
            "Volume-weighted chain ladder, undiscounted, with no tail beyond the last development. "
            "The reserve is the ultimate less the latest cumulative value."
        ),
    )


def _segments(method: str, has_error: bool, count: int) -> Sequence[Block]:
    table = Rows(title=_("Reserves by segment and method"), table="summary")
    chart = Bars(
        title=_("Reserve by segment"),
        note=_("Whiskers show one standard error.") if has_error else "",
        table="summary",
        where={"method": method},
        x="segment",
        y=["reserve"],
        error="standard_error" if has_error else "",
    )
    return [chart, table] if count <= MAX_SEGMENT_BARS else [table]


def _reserves(method: str, has_error: bool) -> Sequence[Block]:
    where = {"method": method}
    amounts = ["origin", "latest", "ultimate", "reserve"]
    return [
        Bars(
            title=_("Ultimate by origin: to date and still to come"),
            table="reserves",
            where=where,
            x="origin",
            y=["latest", "reserve"],
            y_title=_("Ultimate"),
            stacked=True,
            half=True,
        ),
        Bars(
            title=_("Reserve by origin"),
            note=_("Whiskers show one standard error.") if has_error else "",
            table="reserves",
            where=where,
            x="origin",
            y=["reserve"],
            error="standard_error" if has_error else "",
            half=True,
        ),
        Rows(
            title=phrase(_("Reserves by origin ({method})"), method=phrase(METHOD_LABELS[method])),
            note=_("Standard errors do not add up across origins.") if has_error else "",
            table="reserves",
            where=where,
            columns=[*amounts, "standard_error"] if has_error else amounts,
            totals="summary",
        ),
        Rows(title=_("Totals by method"), table="summary"),
    ]


def _triangles() -> Sequence[Block]:
    return [
        Matrix(
            title=title,
            note=_("Cells set apart are projected by the chain ladder."),
            table="completed",
            row="origin",
            across="development",
            value=value,
            projected="projected",
        )
        for title, value in (
            (_("Completed triangle"), "cumulative"),
            (_("Increments"), "increment"),
        )
    ]


def _development(origins: int) -> Sequence[Block]:
    legible = origins <= MAX_CURVES
    curves = Lines(
        title=_("Cumulative development of each origin"),
        note=_("Dashed where projected."),
        table="completed",
        x="development",
        y=["cumulative"],
        by="origin",
        projected="projected",
        half=True,
    )
    return [
        *([curves] if legible else []),
        Lines(
            title=_("Share of the ultimate reached at each development"),
            table="factors",
            x="development",
            y=["developed"],
            half=legible,
        ),
        Rows(title=_("Development factors"), table="factors"),
        Matrix(
            title=_("Link ratios"),
            note=_("Each cumulative value divided by the one before it."),
            table="link_ratios",
            row="origin",
            across="step",
            value="link_ratio",
        ),
    ]


def _payments() -> Sequence[Block]:
    return [
        Bars(
            title=_("Expected payments by calendar period"),
            note=_("Chain ladder, undiscounted. These are cash flows only for a paid triangle."),
            table="future_payments",
            x="period",
            y=["payment"],
            half=True,
        ),
        Rows(title=_("Run-off of the reserve"), table="future_payments", half=True),
    ]
