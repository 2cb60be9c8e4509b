"""The page of a law reform."""

from actuarial_site.core.dashboard import Bars, Dashboard, Matrix, Rows, Tab
from actuarial_site.core.messages import _
from actuarial_site.core.results import Result


def dashboard(result: Result) -> Dashboard:
    benefits = [
        Bars(
            title=_("Extra cost by benefit"),
            table="by_benefit",
            x="benefit",
            y=["difference"],
            horizontal=True,
        ),
        Rows(title=_("Cost by benefit"), table="by_benefit", totals="total"),
    ]
    origins = [
        Bars(
            title=_("Cost by origin under each law"),
            table="by_origin",
            x="origin",
            y=["old_cost", "new_cost"],
            y_title=_("Cost"),
            half=True,
        ),
        Bars(title=_("Impact by origin"), table="by_origin", x="origin", y=["impact"], half=True),
        Rows(title=_("Cost by origin"), table="by_origin", totals="total"),
        Matrix(
            title=_("Impact by benefit and origin"),
            note=_("There is no rate where the former law granted nothing."),
            table="by_origin_and_benefit",
            row="benefit",
            across="origin",
            value="impact",
        ),
    ]
    claims = Rows(title=_("Claims that move most"), note=_("A thousand at most."), table="claims")
    return Dashboard(
        ["impact", "difference", "old_cost", "new_cost", "claims"],
        [
            Tab("benefits", _("By benefit"), benefits),
            Tab("origins", _("By origin"), origins),
            Tab("claims", _("Claims"), [claims]),
        ],
        _(
            "Each claim's benefits are valued under both laws, with annuities at their capital "
            "value. The new cost is the booked cost plus the difference."
        ),
    )
