"""Adds up triangles, with every control, block and link that the platform offers."""

from typing import Annotated

import pandas as pd

from actuarial_site.core import dashboard as spec
from actuarial_site.core.analysis import Analysis, Handover, Slot
from actuarial_site.core.errors import InputError
from actuarial_site.core.params import Ask, Params
from actuarial_site.core.quoting import Quoting, RiskFactor
from actuarial_site.core.results import Figure, Result, Table, TableColumn, Unit
from probe.parameter_sets import Rules


class Cap(Params):
    amount: Annotated[float, Ask("Amount", unit=Unit.AMOUNT)] = 1e9


class Note(Params):
    edit: Annotated[str, Ask("Edit")]
    origin: Annotated[str, Ask("Origin", suggests=("parts", "origin"))]
    value: Annotated[str, Ask("Value")]
    comment: Annotated[str, Ask("Comment")] = ""


class Choices(Params):
    extra: Annotated[float, Ask("Extra", unit=Unit.AMOUNT)] = 0
    weight: Annotated[float | dict[str, float], Ask("Weight")] = 1.0
    cap: Annotated[Cap | None, Ask("Cap")] = None
    notes: Annotated[tuple[Note, ...], Ask("Notes")] = ()
    rules: Annotated[str, Ask("Rules", set_of="rules")] = "first"
    rules_values: Annotated[Rules | None, Ask("Rules", values_of="rules")] = None


COLUMNS = [
    TableColumn("origin", "Origin", Unit.TEXT),
    TableColumn("development", "Development", Unit.INDEX),
    TableColumn("value", "Value", summed=True),
]


def compute(inputs, params, progress):
    cells = inputs["parts"].groupby(["origin", "development"], as_index=False)["value"].sum()
    cells["development"] = cells["development"].astype(int)
    last = {(note.edit, note.origin): note.value for note in params.notes}
    view = cells.assign(
        out=[last.get(("out", each)) == "True" for each in cells["origin"]],
        own=[float(last.get(("own", each), "nan")) for each in cells["origin"]],
        way=[last.get(("way", each)) for each in cells["origin"]],
        heat=cells["value"] / cells["value"].max(),
        low=cells["value"] * 0.8,
        high=cells["value"] * 1.3,
    )
    more = [
        TableColumn("out", "Left out", Unit.FLAG),
        TableColumn("own", "Own rate", Unit.RATE),
        TableColumn("way", "Way", Unit.TEXT, levels={"up": "Upwards", "down": "Downwards"}),
        *(TableColumn(name, name.title(), Unit.NUMBER) for name in ("heat", "low", "high")),
    ]
    total = view.loc[~view["out"], "value"].sum() + params.extra
    return Result(
        {
            "total": Figure(total, "Total"),
            "shock": Figure(params.rules_values.shock, "Shock", Unit.RATE),
        },
        {
            "cells": Table("Cells", COLUMNS, cells, kind="triangle"),
            "view": Table("View", [*COLUMNS, *more], view),
            "people": Table("People", COLUMNS, cells.assign(origin="Private"), row_level=True),
        },
    )


def dashboard(result):
    first = {"table": "view", "where": {"development": 1}}
    out, own, way = (spec.Edit(name, ["origin"], name) for name in ("out", "own", "way"))
    grid = {"row": "origin", "across": "development", "value": "value"}
    judged = [
        spec.Matrix(title="Grid", table="view", heat="heat", edit=out, **grid),
        spec.Rows(title="Rows", columns=["origin", "value"], edits=[own, way], **first),
    ]
    around = {"y": ["value"], "bands": [("low", "high")], "half": True}
    marks = spec.Marks("view", "value", "origin")
    charts = [
        spec.Lines(title="Levels", x="origin", behind="heat", **around, **first),
        spec.Lines(title="Fan", table="view", x="development", by="origin", **around),
        spec.Scatter(
            title="Points", x="value", y=["low", "high"], lines=["high"], label="origin", **first
        ),
        spec.Scatter(title="Marks", x="value", y=["low"], log_x=True, marks=marks, **first),
        spec.Bars(
            title="Pyramid", x="origin", y=["low", "high"], mirrored=True, horizontal=True, **first
        ),
        spec.Heatmap(
            title="Heat", table="view", x="development", y="origin", value="heat", centre=0.5
        ),
    ]
    people = [spec.Rows(title="People", table="people")]
    tabs = {"judge": judged, "charts": charts, "people": people}
    return spec.Dashboard(["total", "shock"], [spec.Tab(k, k.title(), b) for k, b in tabs.items()])


def amend(params, changes, reason):
    notes = [
        Note(edit=each.edit, origin=each.keys["origin"], value=str(each.value), comment=reason)
        for each in changes
    ]
    return params.model_copy(update={"notes": (*params.notes, *notes)})


def price(result, risks):
    sums = result.tables["cells"].frame.groupby("origin")["value"].sum()
    if unseen := [each for each in risks if each.get("origin") not in sums]:
        raise InputError("unseen_level", "Unseen: {risk}", risk=str(unseen[0]))
    premiums = [sums[each["origin"]] * each["size"] for each in risks]
    return Table("Quotes", [TableColumn("premium", "Premium")], pd.DataFrame({"premium": premiums}))


def factors(result):
    origins = result.tables["cells"].frame["origin"].unique().tolist()
    return [RiskFactor("origin", "Origin", origins), RiskFactor("size", "Size")]


ANALYSIS = Analysis(
    "probe.sampler",
    "Sampler",
    "Adds up triangles.",
    (Slot("parts", "triangle", "Parts", many=True),),
    Choices,
    compute,
    dashboard,
    amend=amend,
    handovers=lambda result: [Handover("probe.sampler", {"extra": result.figures["total"].value})],
    quoting=Quoting(factors, price, lambda result, risk: price(result, [risk])),
)
