"""The two costs by origin, by benefit and for the claims that move most."""

from dataclasses import replace

import numpy as np
import pandas as pd

from actuarial_site.core.messages import _
from actuarial_site.core.results import Table, TableColumn, Unit
from actuarial_site.maths.arrays import Floats
from reserving.methods.injury_benefits import BENEFITS
from reserving.methods.triangle import ratio
from reserving.triangles.by_origin import OriginLabels

MOST_CLAIMS = 1_000

LABELS = {
    "daily_allowance": _("Daily allowances"),
    "disability_capital": _("Disability capitals"),
    "disability_annuity": _("Disability annuities"),
    "spouse": _("Spouses"),
    "divorced_spouse": _("Divorced spouses"),
    "child": _("Children"),
    "full_orphan": _("Full orphans"),
    "parent": _("Parents"),
    "other": _("Care and other costs"),
}
ORIGIN = TableColumn("origin", _("Origin"), Unit.TEXT, levels={"prior": _("Prior")})
BENEFIT = TableColumn("benefit", _("Benefit"), Unit.TEXT, levels=LABELS)
CLAIMS = TableColumn("claims", _("Claims"), Unit.COUNT)
COSTS = (
    TableColumn("old_cost", _("Former law")),
    TableColumn("new_cost", _("New law")),
    TableColumn("difference", _("Difference")),
    TableColumn("impact", _("Impact"), Unit.RATE),
)


def _compared(old: Floats, new: Floats, **keys: object) -> pd.DataFrame:
    costs = {"old_cost": old, "new_cost": new, "difference": new - old}
    return pd.DataFrame({**keys, **costs, "impact": ratio(new - old, old)})


def tabulate(claims: pd.DataFrame, old: Floats, new: Floats) -> dict[str, Table]:
    """What the benefits leave of the booked cost is the same under both laws."""
    granted = np.append(((old > 0) | (new > 0)).sum(axis=0), np.nan)
    rest = claims["incurred"].to_numpy(float) - old.sum(axis=1)
    old, new, names = (
        np.column_stack([old, rest]),
        np.column_stack([new, rest]),
        [*BENEFITS, "other"],
    )

    read = OriginLabels(claims).read
    positions = read.position if read else {}
    origins = sorted(claims["origin"].unique(), key=lambda each: positions.get(each, -np.inf))
    rows = pd.Index(origins).get_indexer(claims["origin"])
    old_by, new_by = (pd.DataFrame(each).groupby(rows).sum().to_numpy() for each in (old, new))

    by_origin = _compared(
        old_by.sum(axis=1), new_by.sum(axis=1), origin=origins, claims=np.bincount(rows)
    )
    by_benefit = _compared(old_by.sum(axis=0), new_by.sum(axis=0), benefit=names, claims=granted)
    both = _compared(
        old_by.ravel(),
        new_by.ravel(),
        origin=np.repeat(origins, len(names)),
        benefit=names * len(origins),
    )
    total = _compared(np.array([old_by.sum()]), np.array([new_by.sum()]))
    largest = np.argsort(-np.abs((new - old).sum(axis=1)), kind="stable")[:MOST_CLAIMS]
    named = {name: claims[name].iloc[largest].to_numpy() for name in ("claim_id", "origin")}
    by_claim = _compared(old[largest].sum(axis=1), new[largest].sum(axis=1), **named)
    return {
        "by_origin": Table(
            _("Cost by origin"), (ORIGIN, replace(CLAIMS, summed=True), *COSTS), by_origin
        ),
        "by_benefit": Table(_("Cost by benefit"), (BENEFIT, CLAIMS, *COSTS), by_benefit),
        "by_origin_and_benefit": Table(
            _("Cost by origin and benefit"), (ORIGIN, BENEFIT, *COSTS), both
        ),
        "total": Table(_("Whole portfolio"), COSTS, total),
        "claims": Table(
            _("Claims that move most"),
            (TableColumn("claim_id", _("Claim"), Unit.TEXT), ORIGIN, *COSTS),
            by_claim,
            row_level=True,
        ),
    }
