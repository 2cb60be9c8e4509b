"""The page of an international tariff."""

from actuarial_site.core.dashboard import Bars, Dashboard, Lines, Matrix, Rows, Selector, Tab
from actuarial_site.core.messages import _
from actuarial_site.core.results import Result


def dashboard(result: Result) -> Dashboard:
    headline = ["lowest_premium", "highest_premium", "cells"]
    if "mean_commercial_premium" in result.figures:
        means = ["mean_commercial_premium", "mean_premium_before_tax", "mean_pure_premium"]
        headline = [*means, *headline[:2]]
    return Dashboard(
        headline,
        [_tariff(), _make_up(), _sales(), _abroad(), _home()],
        _(
            "Yearly premiums per person: frequency × average cost at home, plus the same in each "
            "zone of the product, after the deductible on each claim abroad."
        ),
    )


def _tariff() -> Tab:
    grids = [
        Matrix(
            title=title, table="tariff", row="age_band", across="deductible", value=name, half=True
        )
        for name, title in (
            ("commercial_premium", _("Commercial premium")),
            ("pure_premium", _("Pure premium")),
        )
    ]
    chart = Lines(
        title=_("Commercial premium by age band, for each deductible"),
        table="tariff",
        x="age_band",
        y=["commercial_premium"],
        by="deductible",
    )
    cover = Rows(title=_("What the product covers abroad"), table="products")
    return Tab("tariff", _("Tariff"), [*grids, cover, chart], [Selector("tariff", "product")])


def _make_up() -> Tab:
    blocks = [
        Bars(
            title=_("Pure premium by place of care"),
            table="parts",
            x="age_band",
            y=["pure_premium"],
            by="place",
            stacked=True,
        ),
        Rows(title=_("From claims to the commercial premium"), table="tariff"),
    ]
    selectors = [Selector("tariff", "product"), Selector("tariff", "deductible")]
    return Tab("make_up", _("Make-up"), blocks, selectors)


def _sales() -> Tab:
    blocks = [
        Rows(
            title=_("Mean premium of each offer"),
            note=_("The last row gives the means over all the sales."),
            table="offers",
            totals="mean_premium",
        ),
        Rows(
            title=_("Claims per contract sold"),
            note=_('"Use in…" opens a business plan with these, and the premium before tax.'),
            table="mean_claims",
        ),
        Rows(title=_("Sales by age band"), table="sales", totals="mean_premium"),
    ]
    return Tab("sales", _("Sales mix"), blocks)


def _abroad() -> Tab:
    blocks = [
        Matrix(
            title=_("Paid per claim abroad"),
            note=_("After the product's exclusions and the deductible."),
            table="costs_abroad",
            row="zone",
            across="deductible",
            value="cost_per_claim",
        ),
        Rows(title=_("Price list"), table="prices"),
    ]
    return Tab("abroad", _("Costs abroad"), blocks, [Selector("costs_abroad", "product")])


def _home() -> Tab:
    charts = [
        Bars(title=title, table="age_bands", x="age_band", y=[name], half=True)
        for name, title in (
            ("frequency", _("Frequency by age band")),
            ("average_cost", _("Average cost by age band")),
        )
    ]
    tables = [
        Rows(title=_("Claims at home"), table="age_bands"),
        Rows(title=_("Cleaning rules"), table="cleaning"),
    ]
    return Tab("home", _("Claims at home"), [*charts, *tables])
