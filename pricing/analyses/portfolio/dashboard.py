"""The page of a portfolio review."""

from collections.abc import Sequence

from actuarial_site.core.dashboard import (
    Bars,
    Block,
    Dashboard,
    Heatmap,
    Lines,
    Matrix,
    Rows,
    Scatter,
    Selector,
    Tab,
)
from actuarial_site.core.messages import _
from actuarial_site.core.results import Result
from pricing.rating.blocks import CLEANING_TAB


def dashboard(result: Result) -> Dashboard:
    tables = result.tables
    optional = {
        "factors": Tab("factors", _("By factor"), _factors(), [Selector("factors", "factor")]),
        "categories": Tab("categories", _("By category"), _categories()),
        "associations": Tab("relations", _("Between factors"), _relations()),
        "cleaning": CLEANING_TAB,
    }
    tabs = [Tab("overview", _("Overview"), _overview(result))]
    tabs += [tab for table, tab in optional.items() if table in tables]
    wanted = ["cost_per_head", "frequency", "average_cost", "exposure", "persons"]
    basis = _("Per year of cover, at past costs. Claims are taken as final and are not capped.")
    return Dashboard([key for key in wanted if key in result.figures], tabs, basis)


def _overview(result: Result) -> Sequence[Block]:
    blocks: list[Block] = [
        Bars(
            title=_("Cost per head by year"),
            table="years",
            x="year",
            y=["cost_per_head"],
            half=True,
        )
    ]
    if pyramid := result.tables.get("pyramid"):
        sexes = [column.name for column in pyramid.columns[1:]]
        blocks.append(
            Bars(
                title=_("Age pyramid of the last year"),
                table="pyramid",
                x="age",
                y=sexes,
                y_title=_("Exposure"),
                horizontal=True,
                mirrored=len(sexes) > 1,
                half=True,
            )
        )
    if "years" in result.tables:
        return [*blocks, Rows(title=_("Experience by year"), table="years", totals="portfolio")]
    return [Rows(title=_("Whole portfolio"), table="portfolio")]


def _factors() -> Sequence[Block]:
    def chart(title: str, column: str, half: bool = True) -> Lines:
        return Lines(
            title=title, table="factors", x="level", y=[column], behind="exposure", half=half
        )

    return [
        chart(_("Cost per head"), "cost_per_head", half=False),
        chart(_("Frequency"), "frequency"),
        chart(_("Average cost"), "average_cost"),
        Rows(
            title=_("Each level"),
            note=_("As observed, with no correction for the other factors."),
            table="factors",
            totals="portfolio",
        ),
        Matrix(
            title=_("Cost per head by level and year"),
            table="factors_by_year",
            row="level",
            across="year",
            value="cost_per_head",
        ),
        Rows(title=_("Each level and year"), table="factors_by_year"),
    ]


def _categories() -> Sequence[Block]:
    return [
        Bars(
            title=_("Cost per head by category"),
            table="categories",
            x="category",
            y=["cost_per_head"],
            horizontal=True,
        ),
        Rows(title=_("Cost by category"), table="categories", totals="portfolio"),
    ]


def _relations() -> Sequence[Block]:
    return [
        Heatmap(
            title=_("Cramér's V between factors"),
            note=_("0 for independent factors. Above 0.7, one of the two is enough for a tariff."),
            table="associations",
            x="second",
            y="first",
            value="cramers_v",
            half=True,
        ),
        Bars(
            title=_("Inertia of the correspondence analysis"),
            note=_("Raw shares understate the first axes, which the correction makes up for."),
            table="inertia",
            x="axis",
            y=["share", "corrected_share"],
            half=True,
        ),
        Scatter(
            title=_("Factor map"),
            note=_(
                "Levels that lie together are held by the same people. Costs do not shape the "
                "axes. Levels near the centre are not named."
            ),
            table="factor_map",
            x="axis_1",
            y=["axis_2"],
            by="factor",
            label="label",
        ),
        Rows(
            title=_("Coordinates and contributions"),
            table="factor_map",
            columns=["factor", "level", "axis_1", "axis_2", "contribution_1", "contribution_2"],
        ),
    ]
