"""The stock and the exits of every year in the files, and what was repaired."""

import pandas as pd

from actuarial_site.core.messages import _
from actuarial_site.core.results import Table, TableColumn, Unit
from solvency.tabulating import PRODUCT, YEAR, coded, summed, table_of

from .cleaning import FILES, REPAIRS, Repairs
from .matching import History

TYPES = {
    "partial_surrender": _("Partial surrender"),
    "full_surrender": _("Full surrender"),
    "death": _("Death"),
    "maturity": _("Maturity"),
}


def stock(history: History) -> Table:
    rows = history.policies
    sums = (
        pd.DataFrame(
            {
                "count": rows["count"],
                "reserve": rows["reserve"],
                "new": rows["count"] * (rows["seniority"] == 0),
                "age": rows["count"] * rows["age"],
                "seniority": rows["count"] * rows["seniority"],
            }
        )
        .groupby([rows["product"], rows["year"]])
        .sum()
    )
    count = sums["count"].where(sums["count"] > 0)
    means = {f"mean_{name}": sums[name] / count for name in ("reserve", "age", "seniority")}
    columns = [
        PRODUCT,
        YEAR,
        TableColumn("count", _("Policies"), Unit.COUNT),
        TableColumn("new", _("Of which new"), Unit.COUNT),
        TableColumn("reserve", _("Reserve")),
        TableColumn("mean_reserve", _("Mean reserve")),
        TableColumn("mean_age", _("Mean age"), Unit.YEARS),
        TableColumn("mean_seniority", _("Mean seniority"), Unit.YEARS),
    ]
    return Table(_("Stock by year end"), columns, sums.assign(**means).reset_index())


def exits(history: History) -> Table:
    frame = history.exits.groupby(["product", "year", "type"], as_index=False).agg(
        payments=("amount", "size"), ended=("ends", "sum"), amount=("amount", "sum")
    )
    places = frame["type"].map({name: place for place, name in enumerate(TYPES)})
    frame = frame.assign(place=places).sort_values(["product", "year", "place"])
    columns = [
        PRODUCT,
        YEAR,
        coded("type", _("Type"), TYPES),
        summed("payments", _("Payments"), Unit.COUNT),
        summed("ended", _("Policies ended"), Unit.COUNT),
        summed("amount", _("Amount")),
    ]
    return Table(_("Exits by year"), columns, frame)


def repairs(made: Repairs) -> Table:
    columns = [
        coded("file", _("File"), FILES),
        coded("repair", _("Repair"), REPAIRS),
        summed("rows", _("Rows"), Unit.COUNT),
        TableColumn("lines", _("First rows"), Unit.TEXT),
    ]
    return table_of(_("Repairs"), columns, made.made)
