"""How the factors go together, each row counting for its exposure."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import combinations

import numpy as np
import pandas as pd

from actuarial_site.core.messages import Text, _
from actuarial_site.core.results import Table, TableColumn, Unit
from actuarial_site.maths.arrays import Floats
from pricing.methods.association import correspondence, cramers_v, crossed
from pricing.methods.totals import sums_by
from pricing.rating.book import Book
from pricing.rating.columns import CODED_LEVELS, factor_names
from pricing.rating.factors import Factor

MAX_MAPPED_LEVELS = 50
MAX_AXES = 10
CENTRE = 0.3
CONSUMPTION = "(consumption)"
CLASSES: dict[str, Text] = {
    "(no claim)": _("No claim"),
    "(low cost)": _("Low cost"),
    "(medium cost)": _("Medium cost"),
    "(high cost)": _("High cost"),
}


def relate(book: Book, factors: Sequence[Factor]) -> dict[str, Table]:
    exposed = book.exposure > 0
    weights, varied = book.exposure[exposed], []
    for factor in factors:
        present, codes = np.unique(factor.codes[exposed], return_inverse=True)
        if len(present) > 1:
            levels = tuple(factor.levels[each] for each in present)
            varied.append(Factor(factor.name, levels, codes.astype(np.int16)))
    if len(varied) < 2:
        return {}
    tables = {"associations": _associations(varied, weights)}
    mapped = [each for each in varied if len(each.levels) <= MAX_MAPPED_LEVELS]
    return tables | (_map(mapped, weights, _consumption(book, exposed)) if len(mapped) > 1 else {})


def _associations(factors: Sequence[Factor], weights: Floats) -> Table:
    ties = {}
    for a, b in combinations(factors, 2):
        ties[a.name, b.name] = ties[b.name, a.name] = cramers_v(crossed(a.codes, b.codes, weights))
    names = [each.name for each in factors]
    rows = [(a, b, ties.get((a, b), 1)) for a in names for b in names]
    columns = (
        factor_names(names, "first"),
        factor_names(names, "second"),
        TableColumn("cramers_v", _("Cramér's V"), Unit.FACTOR),
    )
    frame = pd.DataFrame(rows, columns=[column.name for column in columns])
    return Table(_("Cramér's V between factors"), columns, frame)


def _consumption(book: Book, exposed: np.ndarray) -> np.ndarray | None:
    """No claim, then the thirds of the others by cost. Only for rows that are persons' years."""
    cost = sums_by(book.claims["row"], book.claims["paid"], len(exposed))[exposed]
    if not (book.census and (cost > 0).any()):
        return None
    return np.searchsorted([0, *np.quantile(cost[cost > 0], [1 / 3, 2 / 3])], cost)


def _map(
    factors: Sequence[Factor], weights: Floats, classes: np.ndarray | None
) -> dict[str, Table]:
    found = correspondence([each.codes for each in factors], weights)
    inertias = found.inertias
    axes = {
        "axis": np.arange(len(inertias)) + 1,
        "inertia": inertias,
        "share": inertias / inertias.sum(),
        "corrected_share": found.corrected_shares,
    }
    axis_columns = (
        TableColumn("axis", _("Axis"), Unit.INDEX),
        TableColumn("inertia", _("Inertia"), Unit.FACTOR),
        TableColumn("share", _("Share of inertia"), Unit.RATE),
        TableColumn("corrected_share", _("Share, as corrected by Benzécri"), Unit.RATE),
    )
    tables = {"inertia": Table(_("Inertia"), axis_columns, pd.DataFrame(axes).head(MAX_AXES))}
    if len(inertias) < 2:
        return tables
    plane = found.coordinates[:, :2]
    frame = pd.DataFrame(plane, columns=["axis_1", "axis_2"]).assign(
        factor=[each.name for each in factors for _level in each.levels],
        level=[level for each in factors for level in each.levels],
    )
    frame[["contribution_1", "contribution_2"]] = found.masses[:, None] * plane**2 / inertias[:2]
    if classes is not None:
        # A supplementary level lies at the mean of its rows' levels, over the axis's inertia.
        table = np.hstack([crossed(classes, each.codes, weights) for each in factors])
        seen = table.any(axis=1)
        places = table[seen] / table[seen].sum(axis=1, keepdims=True) @ plane / inertias[:2]
        extra = pd.DataFrame(places, columns=["axis_1", "axis_2"])
        names = np.array(list(CLASSES))[: len(table)][seen]
        frame = pd.concat([frame, extra.assign(factor=CONSUMPTION, level=names)])
    central = np.hypot(frame["axis_1"], frame["axis_2"]) < CENTRE
    frame["label"] = frame["level"].mask(central, "")
    factor = factor_names([each.name for each in factors])
    columns = (
        replace(factor, levels={**factor.levels, CONSUMPTION: _("Yearly cost")}),
        TableColumn("level", _("Level"), Unit.TEXT, levels={**CODED_LEVELS, **CLASSES}),
        TableColumn("label", _("Label on the map"), Unit.TEXT, levels={**CODED_LEVELS, **CLASSES}),
        TableColumn("axis_1", _("Axis 1"), Unit.FACTOR),
        TableColumn("axis_2", _("Axis 2"), Unit.FACTOR),
        TableColumn("contribution_1", _("Contribution to axis 1"), Unit.RATE),
        TableColumn("contribution_2", _("Contribution to axis 2"), Unit.RATE),
    )
    return tables | {"factor_map": Table(_("Factor map"), columns, frame)}
