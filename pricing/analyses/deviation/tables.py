"""The tables of a study of underwriting discounts."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np
import pandas as pd

from actuarial_site.core.messages import Text, _, phrase
from actuarial_site.core.results import Table, TableColumn, Unit

from . import views
from .book import UNKNOWN, Book
from .limits import Limits
from .params import DeviationParams

FIELDS = {"payroll": _("Payroll"), "reference_rate": _("Tariff rate"), "activity": _("Activity")}


def _rate(name: str, label: Text) -> TableColumn:
    return TableColumn(name, label, Unit.RATE)


def _count(name: str, label: Text, summed: bool = True) -> TableColumn:
    return TableColumn(name, label, Unit.COUNT, summed)


POLICY = TableColumn("policy_id", _("Policy"), Unit.TEXT)
YEAR = TableColumn("year", _("Year"), Unit.INDEX)
ACTIVITY = TableColumn("activity", _("Activity"), Unit.TEXT, levels={UNKNOWN: UNKNOWN})
REGION = TableColumn("region", _("Region"), Unit.TEXT, levels={UNKNOWN: UNKNOWN})
SIZE = TableColumn("size", _("Size in heads"), Unit.TEXT)
PAYROLL = TableColumn("payroll", _("Payroll"), summed=True)
TECHNICAL = TableColumn("technical_premium", _("Technical premium"), summed=True)
CHARGED = TableColumn("charged_premium", _("Premium charged"), summed=True)
DEVIATION = _rate("deviation", _("Deviation"))
LIMIT = _rate("limit", _("Lowest deviation allowed"))
AT_STAKE = TableColumn("at_stake", _("Premium at stake"), summed=True)
CLAIM_COUNT = _count("claim_count", _("Claims"))
OBSERVED = _rate("observed_loss_ratio", _("Observed loss ratio"))
LOSS_RATIO = _rate("loss_ratio", _("Adjusted loss ratio"))
RISK = (
    CLAIM_COUNT,
    _rate("frequency", _("Claims per head")),
    TableColumn("average_cost", _("Average cost")),
)
BREACHES = (
    _count("policies", _("Policies")),
    _count("below", _("Below their limit")),
    _rate("below_share", _("Share below")),
    CHARGED,
    DEVIATION,
    AT_STAKE,
)


@dataclass(frozen=True, eq=False)
class Tabulator:
    book: Book
    params: DeviationParams
    money_year: int

    def _named(self, frame: pd.DataFrame) -> pd.DataFrame:
        """Places become names."""
        lists = {"activity": self.book.activities, "region": self.book.regions}
        names = {
            key: pd.Series(levels, dtype="str").array.take(frame[key].to_numpy())
            for key, levels in lists.items()
            if key in frame and levels
        }
        if "policy" in frame:
            names["policy_id"] = self.book.policies.array.take(frame["policy"].to_numpy())
        return frame.assign(**names)

    def _table(self, label: str, columns: Sequence[TableColumn], frame: pd.DataFrame) -> Table:
        return Table(label, columns, self._named(frame))

    def _today(self, name: str, template: str) -> TableColumn:
        return TableColumn(name, phrase(template, year=self.money_year), summed=True)

    def deviations(self, cells: pd.DataFrame) -> dict[str, Table]:
        others = phrase(
            _("Without the largest {share:.3g}%"), share=100 * self.params.largest_share
        )
        difference = TableColumn("difference", _("Difference"), summed=True)
        gap = [TECHNICAL, CHARGED, difference, DEVIATION, _rate("deviation_of_others", others)]
        claims = TableColumn("claims", _("Cost of claims"), summed=True)
        yearly = [PAYROLL, *gap, claims, replace(OBSERVED, label=LOSS_RATIO.label)]
        layouts = {
            "portfolio": (_("Whole portfolio"), [], yearly),
            "by_year": (_("Deviation by year"), [YEAR], yearly),
            "by_activity": (_("Deviation by activity"), [ACTIVITY], gap),
            "by_size": (_("Deviation by size"), [SIZE], gap),
            "by_cell": (_("Deviation by year, activity and size"), [YEAR, ACTIVITY, SIZE], gap),
        }
        return {
            name: self._table(
                label, [*keys, *columns], views.deviations(cells, *(key.name for key in keys))
            )
            for name, (label, keys, columns) in layouts.items()
        }

    def curves(self, policies: pd.DataFrame, reviewed: pd.DataFrame) -> dict[str, Table]:
        even, charged = _rate("even", _("Even spread")), _rate(CHARGED.name, CHARGED.label)
        technical = _rate(TECHNICAL.name, TECHNICAL.label)
        shares = [
            _rate("policy_share", _("Share of the policies")),
            _rate("premium_share", _("Share of the technical premium")),
        ]
        return {
            "spread": Table(
                _("Spread of deviations"), [DEVIATION, *shares], views.spread(reviewed)
            ),
            "lorenz": Table(
                _("Lorenz curves of premiums"),
                [_rate("share", _("Policies, from the smallest")), technical, charged, even],
                views.concentration(reviewed),
            ),
            "selection": Table(
                _("Lorenz curves by deviation"),
                [
                    _rate("share", _("Technical premium, from the deepest discount")),
                    charged,
                    _rate("claims", _("Cost of claims")),
                    even,
                ],
                views.selection(policies),
            ),
        }

    def limits(self, limits: Limits) -> dict[str, Table]:
        segment = TableColumn("segment", _("Segment"), Unit.TEXT, levels=self._segments())
        amounts = [
            self._today("technical_today", _("Technical premium, {year} money")),
            self._today("claims_today", _("Cost of claims, {year} money")),
        ]
        blend = [OBSERVED, _rate("credibility", _("Credibility"))] if limits.credibility else []
        verdict = [LOSS_RATIO, DEVIATION, LIMIT]
        activities = limits.activities.sort_values("loss_ratio", ascending=False, kind="stable")
        return {
            "segments": Table(
                _("Segments of activities"),
                [segment, _count("activities", _("Activities")), *amounts, *RISK, *verdict],
                limits.segments.reset_index(),
            ),
            "activities": self._table(
                _("Limit of each activity"),
                [ACTIVITY, segment, *amounts, *RISK, *blend, *verdict],
                activities.reset_index(),
            ),
            "all_activities": Table(_("All activities"), [*RISK, OBSERVED, *verdict], limits.whole),
        }

    def _segments(self) -> dict[str, Text]:
        bounds = [100 * bound for bound in self.params.segment_bounds]
        labels = [
            phrase(_("Up to {high:.4g}%"), high=bounds[0]),
            *(phrase(_("{low:.4g} to {high:.4g}%"), low=a, high=b) for a, b in pairwise(bounds)),
            phrase(_("Above {low:.4g}%"), low=bounds[-1]),
        ]
        return {str(number): label for number, label in enumerate(labels, 1)}

    def breaches(self, policies: pd.DataFrame, reviewed: pd.DataFrame) -> dict[str, Table]:
        below = reviewed[reviewed["below"]].sort_values("at_stake", ascending=False, kind="stable")
        filled = TableColumn("filled", _("Payroll or rate filled"), Unit.FLAG)
        columns = [POLICY, ACTIVITY, SIZE, TECHNICAL, CHARGED, DEVIATION, LIMIT, AT_STAKE, filled]
        by_activity = views.breaches_by(reviewed, "activity").reset_index()
        return {
            "breaches": Table(
                _("Policies below their limit"), columns, self._named(below), row_level=True
            ),
            "breaches_by_activity": self._table(
                _("Breaches by activity"),
                [ACTIVITY, *BREACHES],
                by_activity.sort_values("at_stake", ascending=False, kind="stable"),
            ),
            "breaches_by_year": Table(
                _("Breaches by year"),
                [YEAR, *BREACHES],
                views.breaches_by(policies, "year").reset_index(),
            ),
        }

    def data(self, rows: pd.DataFrame, wages: pd.DataFrame) -> dict[str, Table]:
        counts = self.book.gaps.set_index("field")
        filled = (counts["same_year"] + counts["other_years"]) / counts.sum(axis="columns")
        gaps = [
            TableColumn("field", _("Column"), Unit.TEXT, levels=FIELDS),
            _count("given", _("Rows that give it"), False),
            _count("same_year", _("Filled from the same year"), False),
            _count("other_years", _("Filled from other years"), False),
            _count("none", _("Could not be filled"), False),
            _rate("filled_share", _("Share filled")),
        ]
        series = [
            YEAR,
            TableColumn("minimum_wage", _("Minimum wage")),
            TableColumn("smoothed_minimum_wage", _("Minimum wage, smoothed")),
            TableColumn("mean_wage", _("Mean wage")),
            TableColumn("smoothed_mean_wage", _("Mean wage, smoothed")),
            TableColumn("index", phrase(_("Index to {year}"), year=self.money_year), Unit.FACTOR),
        ]
        return {
            "gaps": Table(_("Gaps filled"), gaps, counts.assign(filled_share=filled).reset_index()),
            "wages": Table(_("Wages"), series, wages.reset_index()),
            "experience": self._experience(rows),
        }

    def _experience(self, rows: pd.DataFrame) -> Table:
        columns = [
            POLICY,
            YEAR,
            *([REGION] if self.book.regions else []),
            ACTIVITY,
            SIZE,
            TableColumn("seniority", _("Seniority"), Unit.INDEX),
            _count("exposure", _("Exposure in heads")),
            CLAIM_COUNT,
            self._today("claim_amount", _("Cost of claims, {year} money")),
        ]
        frame = self._named(rows).assign(
            size=rows["size"].cat.categories.take(np.asarray(rows["size"].cat.codes)),
            seniority=rows["year"] - self.book.first_years[rows["policy"]],
            claim_amount=rows["claims_today"],
        )
        return Table(_("Cleaned experience"), columns, frame, kind="experience", row_level=True)
