"""Give each claim its category, clean its amounts, and join it to a year of cover."""

import numpy as np
import pandas as pd

from actuarial_site.core.errors import InputError
from actuarial_site.core.messages import _
from actuarial_site.core.names import fold
from actuarial_site.maths.arrays import Integers
from pricing.methods.exposure import NEVER, days_of
from pricing.rating.cautions import refuse_absurd
from pricing.rating.cells import ALL

from .cleaning import Cleaning, Finding

NO_CATEGORY = _("(no category)")
AMOUNTS = ["paid", "cost", "public_paid"]
CENT = 0.005


class Ledger:
    """The claims that are left, and what each rule did to them."""

    def __init__(self, claims: pd.DataFrame, acts: pd.DataFrame | None, ids: pd.Index) -> None:
        refuse_absurd(claims, list(claims.columns.intersection([*AMOUNTS, "units"])))
        known = claims.columns.intersection(["insured_id", "date", "act", "units", *AMOUNTS])
        self.findings: list[Finding] = []
        self.rows = claims[known].assign(
            paid=claims["paid"].fillna(0),
            category=_categories(claims, acts),
            person=ids.get_indexer(pd.Index(claims["insured_id"])),
            day=days_of(claims["date"]),
        )

    def apply(
        self, rule: str, action: str, met: pd.Series, mended: pd.DataFrame | None = None
    ) -> None:
        before = self.rows
        if mended is not None:
            self.rows = mended
        elif action == "drop" and met.any():
            self.rows = before[~met]
        removed = float(before["paid"].sum() - self.rows["paid"].sum())
        self.findings.append(Finding(rule, action, "claims", before["insured_id"][met], removed))

    def clean_amounts(self, rules: Cleaning) -> None:
        self.apply("empty_amounts", rules.empty_amounts, self.rows["paid"] == 0)
        negative = self.rows["paid"] < 0
        netted = _netted(self.rows) if rules.negative_amounts == "net" and negative.any() else None
        self.apply("negative_amounts", rules.negative_amounts, negative, netted)
        if "cost" in self.rows:
            paid, cost = self.rows["paid"], self.rows["cost"]
            above = (paid > cost + CENT) & (cost > 0)
            limit = rules.paid_above_cost == "limit"
            limited = self.rows.assign(paid=paid.mask(above, cost)) if limit else None
            self.apply("paid_above_cost", rules.paid_above_cost, above, limited)
        cost = self.rows.get("cost", self.rows["paid"]).fillna(self.rows["paid"])
        self.apply("cost_below_floor", "drop", cost.abs() < rules.cost_floor)

    def join(self, years: pd.DataFrame, rules: Cleaning) -> None:
        """Adds `row`, a place in `years`, which are sorted by person and start."""
        self.apply("unknown_insured", "drop", ~self.rows["person"].isin(years["person"]))
        row, gap = _nearest(years, self.rows["person"].to_numpy(), self.rows["day"].to_numpy())
        self.rows = self.rows.assign(row=row)
        outside = pd.Series(gap > 0, self.rows.index)
        self.apply("claims_without_cover", rules.claims_without_cover, outside)
        self.apply("act_without_category", "apart", self.rows["category"] == NO_CATEGORY)

    def counts(self, rules: Cleaning) -> pd.Series:
        """A reversal that is kept lowers the cost, and is not one more claim."""
        counted = (self.rows["paid"] >= 0).astype("float64")
        if rules.count == "rows":
            return counted
        if "units" not in self.rows:
            raise InputError(
                "no_units", _('The claims have no column "units". Add it, or count rows.')
            ).at("params.cleaning.count")
        return counted * self.rows["units"].where(self.rows["units"] > 0, 1)


def _categories(claims: pd.DataFrame, acts: pd.DataFrame | None) -> pd.Series:
    """From the table of acts, else the file's own category, else the act."""
    own = claims.get("category")
    if acts is None:
        named = own if own is not None else claims.get("act", pd.Series(ALL, claims.index))
        return named.fillna(NO_CATEGORY).astype("category")
    if "act" not in claims:
        raise InputError(
            "no_act", _('The claims have no column "act" to look up. Add it, or remove the table.')
        ).at("inputs.acts")
    table = acts.assign(key=acts["act"].map(fold)).drop_duplicates(["key", "category"])
    if len(twice := table[table.duplicated("key")]):
        raise InputError(
            "act_in_two_categories",
            _('Row {line}: the act "{act}" already has another category. Keep one.'),
            line=twice.index[0],
            act=twice["act"].iloc[0],
        ).at("inputs.acts")
    category_of = dict(zip(table["key"], table["category"], strict=True))
    spelt = {act: category_of.get(fold(act)) for act in claims["act"].dropna().unique()}
    found = claims["act"].map(spelt).astype("str")
    return (found if own is None else found.fillna(own)).fillna(NO_CATEGORY).astype("category")


def _netted(rows: pd.DataFrame) -> pd.DataFrame:
    """A reversal cancels a claim of the same size, on the same day if there is one.

    Otherwise it lowers the person's claims in that category, in proportion and to zero at most.
    """
    involved = rows["person"].isin(rows["person"][rows["paid"] < 0])
    part = rows[involved].assign(size=lambda each: each["paid"].abs().round(2))
    for keys in (["person", "category", "size", "day"], ["person", "category", "size"]):
        rank = part.groupby([*keys, part["paid"] < 0]).cumcount()
        part = part[~part[keys].assign(rank=rank).duplicated(keep=False) | (part["paid"] == 0)]
    groups = [part["person"], part["category"]]
    claimed = part["paid"] >= 0
    for name in part.columns.intersection(AMOUNTS):
        gross = part[name].where(claimed).groupby(groups).transform("sum")
        reversed_ = part[name].where(~claimed).abs().groupby(groups).transform("sum")
        part[name] *= (1 - reversed_ / gross.where(gross > 0)).clip(lower=0).fillna(1)
    part = part[claimed & ((part["paid"] > 0) | (rows["paid"].reindex(part.index) == 0))]
    return pd.concat([rows[~involved], part.drop(columns="size")]).sort_index()


def _nearest(years: pd.DataFrame, person: Integers, day: Integers) -> tuple[Integers, Integers]:
    """The person's piece of cover that is nearest to each day, and how many days away it is."""
    owner, start, end = (years[name].to_numpy() for name in ("person", "start", "end"))
    after = np.searchsorted(owner * 2 * NEVER + start, person * 2 * NEVER + day, side="right")
    before, after = np.maximum(after - 1, 0), np.minimum(after, len(years) - 1)

    def gap(row: Integers) -> Integers:
        days = np.maximum(np.maximum(start[row] - day, day - end[row]), 0)
        return np.where(owner[row] == person, days, 2 * NEVER)

    row = np.where(gap(before) <= gap(after), before, after)
    return row, gap(row)
