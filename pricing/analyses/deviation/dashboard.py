"""The page of a study of underwriting discounts."""

from actuarial_site.core.dashboard import Bars, Dashboard, Figures, Lines, Pivot, Rows, Scatter, Tab
from actuarial_site.core.messages import _, phrase
from actuarial_site.core.results import Result

BOTH = ["deviation", "deviation_of_others"]
MAX_BARS = 40


def dashboard(result: Result) -> Dashboard:
    year = int(result.figures["review_year"].value or 0)
    few = len(result.tables["activities"].frame) <= MAX_BARS
    return Dashboard(
        ["deviation", "limit", "loss_ratio", "policies_below", "premium_at_stake"],
        [_years(), _where(few), _spread(year), _limits(), _breaches(year), _data()],
        phrase(
            _(
                "The deviation is the premium charged over tariff rate × payroll, less 1: a "
                "discount is negative. The limit brings claims to {target:.1%} of the premium."
            ),
            target=result.figures["target_loss_ratio"].value,
        ),
    )


def _years() -> Tab:
    blocks = [
        Lines(title=_("Deviation by year"), table="by_year", x="year", y=BOTH, half=True),
        Bars(
            title=_("Premiums earned and claims by year"),
            table="by_year",
            x="year",
            y=["technical_premium", "charged_premium", "claims"],
            y_title=_("Amount"),
            half=True,
        ),
        Rows(
            title=_("Each year"),
            note=_("In each year's money. The total loss ratio weighs them in today's."),
            table="by_year",
            totals="portfolio",
        ),
    ]
    return Tab("years", _("By year"), blocks)


def _where(few_activities: bool) -> Tab:
    activities = Bars(
        title=_("Deviation by activity"),
        table="by_activity",
        x="activity",
        y=BOTH,
        horizontal=True,
        half=True,
    )
    blocks = [
        *([activities] if few_activities else []),
        Bars(title=_("Deviation by size"), table="by_size", x="size", y=BOTH, half=True),
        Rows(title=_("Each size"), table="by_size", totals="portfolio"),
        Rows(title=_("Each activity"), table="by_activity", totals="portfolio"),
        Pivot(
            title=_("Deviation by activity, size and year"),
            table="by_cell",
            factors=["activity", "size", "year"],
            values=["deviation"],
            weight="technical_premium",
        ),
    ]
    return Tab("activities", _("By activity and size"), blocks)


def _spread(year: int) -> Tab:
    blocks = [
        Lines(
            title=phrase(_("Deviations granted in {year}"), year=year),
            note=_("To the nearest 5 points. Those beyond ±100% are shown at ±100%."),
            table="spread",
            x="deviation",
            y=["policy_share", "premium_share"],
            y_title=_("Share"),
        ),
        Lines(
            title=phrase(_("Lorenz curves of premiums in {year}"), year=year),
            note=_("The lower the curve, the more of the premium a few large policies hold."),
            table="lorenz",
            x="share",
            y=["technical_premium", "charged_premium", "even"],
            y_title=_("Cumulative share"),
            half=True,
        ),
        Lines(
            title=_("Lorenz curves by deviation, all years"),
            note=_("Where claims lie above the premium charged, the discounts were not justified."),
            table="selection",
            x="share",
            y=["charged_premium", "claims", "even"],
            y_title=_("Cumulative share"),
            half=True,
        ),
    ]
    return Tab("spread", _("Concentration"), blocks)


def _limits() -> Tab:
    verdict = ["loss_ratio", "deviation", "limit"]
    blocks = [
        Rows(
            title=_("Segments of activities"),
            note=_("The adjusted loss ratio is claims over technical premium, in today's money."),
            table="segments",
            totals="all_activities",
        ),
        Scatter(
            title=_("Deviation granted against the limit"),
            note=_("An activity under the line was sold below its limit."),
            table="activities",
            x="loss_ratio",
            y=["deviation", "limit"],
            lines=["limit"],
            label="activity",
        ),
        Rows(
            title=_("Limit of each activity"),
            table="activities",
            columns=[
                *("activity", "segment", "claim_count", "frequency", "average_cost"),
                *("observed_loss_ratio", "credibility", *verdict),
            ],
            totals="all_activities",
        ),
    ]
    return Tab("limits", _("Limits"), blocks)


def _breaches(year: int) -> Tab:
    blocks = [
        Rows(
            title=phrase(_("Breaches by activity in {year}"), year=year),
            note=_("The premium at stake would bring each policy up to its limit."),
            table="breaches_by_activity",
        ),
        Rows(title=phrase(_("Policies below their limit in {year}"), year=year), table="breaches"),
        Rows(title=_("Each year against the same limits"), table="breaches_by_year"),
    ]
    return Tab("breaches", _("Breaches"), blocks)


def _data() -> Tab:
    raw = ["minimum_wage", "mean_wage"]
    controls = ["technical_premium", "charged_premium", "unearned_premium", "declared_deviation"]
    blocks = [
        Rows(title=_("Gaps filled"), table="gaps"),
        Figures(title=_("Control totals"), keys=[*controls, "mean_wage"], half=True),
        Lines(
            title=_("Wages, raw and smoothed"),
            table="wages",
            x="year",
            y=[*raw, *(f"smoothed_{name}" for name in raw)],
            points=raw,
            y_title=_("Yearly wage"),
            half=True,
        ),
        Rows(title=_("Wages and index"), table="wages"),
        Rows(
            title=_("Cleaned experience"),
            note=_('"Use in…" takes it to a GLM, which gives a new rate on payroll.'),
            table="experience",
        ),
    ]
    return Tab("data", _("Data"), blocks)
