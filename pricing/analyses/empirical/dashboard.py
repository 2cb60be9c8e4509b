"""The page of an empirical tariff. It opens on the grid, or on the premium if there is none."""

from collections.abc import Sequence
from itertools import takewhile

from actuarial_site.core.dashboard import (
    Bars,
    Block,
    Dashboard,
    Lines,
    Pivot,
    Rows,
    Selector,
    Tab,
)
from actuarial_site.core.messages import Text, _, phrase
from actuarial_site.core.results import Result, Table
from pricing.rating.blocks import CLEANING_TAB, PREMIUM_BRIDGE

from .tables import RATES

MAX_BARS = 40


def dashboard(result: Result) -> Dashboard:
    tables = result.tables
    names = (column.name for column in tables["tariff"].columns)
    factors = list(takewhile(lambda name: name != "exposure", names))
    tabs = [Tab("premium", _("Premium"), _premium("categories" in tables))]
    if factors:
        tabs.insert(0, Tab("tariff", _("Tariff grid"), _grid(factors)))
        tabs.append(Tab("factors", _("By factor"), _one_way(tables["one_way"])))
    if factors and ("categories" in tables or "credibility" in tables):
        tabs.append(_by_category("credibility" in tables))
    if "years" in tables:
        tabs.append(Tab("years", _("By year"), _years("target_year" in result.figures)))
    if "cleaning" in tables:
        tabs.append(CLEANING_TAB)
    return Dashboard(
        headline=["commercial_premium", "pure_premium", "frequency", "average_cost", "exposure"],
        tabs=tabs,
        basis=_basis(result),
    )


def _basis(result: Result) -> Text:
    if target := result.figures.get("target_year"):
        template = _(
            "Premiums for one year of cover, over the whole portfolio: frequency × average cost "
            "by category, added up, with costs brought to {year:.0f}."
        )
        return phrase(template, year=target.value)
    return _(
        "Premiums for one year of cover, over the whole portfolio: frequency × average cost by "
        "category, added up, at past costs with no trend."
    )


def _grid(factors: Sequence[str]) -> Sequence[Block]:
    return [
        Pivot(
            title=_("Premium for one year of cover"),
            note=_("Merged cells are means weighted by exposure."),
            table="tariff",
            factors=factors,
            values=["commercial_premium", "pure_premium"],
            weight="exposure",
        ),
        Rows(title=_("Experience and premium of each cell"), table="tariff"),
    ]


def _premium(has_categories: bool) -> Sequence[Block]:
    if not has_categories:
        parts = Rows(title=_("Components"), table="bridge", columns=["step", "amount"], half=True)
        return [PREMIUM_BRIDGE, parts, Rows(title=_("Experience and premium"), table="portfolio")]
    return [
        PREMIUM_BRIDGE,
        Bars(
            title=_("Pure premium of the largest categories"),
            table="categories",
            where={"largest": True},
            x="category",
            y=["pure_premium"],
            horizontal=True,
            half=True,
        ),
        Rows(
            title=_("Premium by category"),
            note=_("Categories cover the same people, so their exposures are not added up."),
            table="categories",
            columns=["category", *(column.name for column in RATES), "share"],
            totals="portfolio",
        ),
    ]


def _one_way(table: Table) -> Sequence[Block]:
    sizes = table.frame["factor"].value_counts()
    charts = [
        Bars(
            title=phrase(_("Pure premium by {factor}"), factor=factor),
            table="one_way",
            where={"factor": factor},
            x="level",
            y=["pure_premium"],
            half=len(sizes) > 1,
        )
        for factor in table.frame["factor"].unique()
        if sizes[factor] <= MAX_BARS
    ]
    rows = Rows(
        title=_("Each factor on its own"),
        note=_(
            "Observed experience, with no credibility and no correction for the other factors. "
            "A relativity is the level's pure premium over the portfolio's."
        ),
        table="one_way",
    )
    return [*charts, rows]


def _by_category(has_credibility: bool) -> Tab:
    blocks = [Rows(title=_("Each cell in this category"), table="tariff_by_category")]
    if has_credibility:
        blocks.append(Rows(title=_("Credibility parameters"), table="credibility"))
    return Tab("categories", _("By category"), blocks, [Selector("tariff_by_category", "category")])


def _years(has_trend: bool) -> Sequence[Block]:
    return [
        Bars(
            title=_("Pure premium by year"),
            table="years",
            x="year",
            y=["pure_premium", "trended_premium"] if has_trend else ["pure_premium"],
        ),
        Lines(title=_("Frequency by year"), table="years", x="year", y=["frequency"], half=True),
        Lines(
            title=_("Average cost by year"), table="years", x="year", y=["average_cost"], half=True
        ),
        Rows(title=_("Experience by year"), note=_("At each year's own costs."), table="years"),
    ]
