"""The tabs on how the triangle develops, and on how well the methods follow it."""

from collections.abc import Sequence

from actuarial_site.core.dashboard import Bars, Block, Lines, Matrix, Rows, Scatter
from actuarial_site.core.messages import _
from actuarial_site.core.results import Result

from .amending import EXCLUDE, OVERRIDE, SELECT

MAX_CURVES = 20


def judgement(result: Result) -> Sequence[Block]:
    booked = result.tables["booked"].frame
    shown = ["origin", "method", "paid", "reserve", "ultimate", "loss_ratio"]
    return [
        Matrix(
            title=_("Link ratios"),
            note=_(
                "Click a link ratio to exclude it, or to restore it. Orange is above the factor "
                "and blue below. Those outside the window of diagonals cannot be clicked."
            ),
            table="link_ratios",
            row="origin",
            across="step",
            value="link_ratio",
            heat="heat",
            edit=EXCLUDE,
        ),
        Rows(
            title=_("Factors"),
            note=_("Type a factor to use it in place of the computed one. The last is the tail."),
            table="factors",
            columns=["development", "pairs", "mean", "average", "override", "cumulative_factor"],
            edits=[OVERRIDE],
        ),
        Rows(
            title=_("Method by origin"),
            note=_("A method that you pick is run too, if it was not yet."),
            table="booked",
            columns=[name for name in shown if name in booked],
            totals="booked_totals",
            edits=[SELECT],
        ),
        Rows(title=_("Choices made"), table="judgements"),
    ]


def triangle(origins: int) -> Sequence[Block]:
    return [*_cells(), *_development(origins)]


def _cells() -> Sequence[Block]:
    return [
        Matrix(
            title=title,
            note=_("Cells set apart are projected by the chain ladder, on the selected factors."),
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
        Rows(
            title=_("Development factors"),
            note=_("The factor of the last development is the tail."),
            table="factors",
            columns=[
                *("development", "pairs", "mean", "deviation", "variation", "factor"),
                *("cumulative_factor", "developed", "sigma", "sigma_extrapolated"),
            ],
        ),
    ]


def diagnostics() -> Sequence[Block]:
    scattered = _("They should scatter around zero, with no trend.")
    return [
        Scatter(
            title=_("Each origin before and after the step"),
            note=_("The chain ladder assumes that the points follow the line."),
            table="link_ratios",
            x="before",
            y=["after", "fitted"],
            lines=["fitted"],
            label="origin",
            half=True,
        ),
        *(
            Scatter(title=title, note=scattered, table="residuals", x=x, y=["residual"], half=True)
            for title, x in (
                (_("Residuals by development"), "development"),
                (_("Residuals by origin"), "origin"),
                (_("Residuals by calendar period"), "calendar"),
            )
        ),
        Rows(
            title=_("Mack's tests"),
            note=_(
                "An assumption is in doubt when its statistic falls outside the range. Mack sets "
                "the second at 50%, so half of all sound triangles fall outside it."
            ),
            table="assumptions",
        ),
        Rows(
            title=_("Fit of the GLMs"),
            note=_(
                "Each is on its own scale, so they cannot be compared. There is no p-value: at an "
                "estimated scale, that test cannot fail."
            ),
            table="fits",
        ),
    ]


def back_test() -> Sequence[Block]:
    return [
        Rows(
            title=_("Methods ranked on the diagonals held back"),
            note=_(
                "Each method is fitted without the last diagonals, and what it expects of them is "
                "compared with what happened. The typical gap is the root mean square."
            ),
            table="back_test",
        ),
        Bars(
            title=_("Actual less expected, by method"),
            table="back_test",
            x="method",
            y=["gap"],
            horizontal=True,
        ),
        Matrix(
            title=_("Actual less expected, by origin"),
            table="back_test_by_origin",
            row="method",
            across="origin",
            value="gap",
        ),
    ]
