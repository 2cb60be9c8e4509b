"""The two things that a worker asks of its child. Each leaves its output in a folder."""

import json
from pathlib import Path
from typing import Any

import pandas as pd

from actuarial_site import intake
from actuarial_site.core import registry
from actuarial_site.core.analysis import Progress
from actuarial_site.core.documents import cells_of, dump_summary, load_result, load_table
from actuarial_site.core.messages import _, dump_text, load_text
from actuarial_site.core.results import Result
from actuarial_site.core.validation import validate

from .computation import Source, compute

OUTPUT_FILE = "output.json"
MAX_ROWS_IN_DATABASE = 50_000


def read_dataset(order: dict[str, Any], folder: Path, progress: Progress) -> dict[str, Any]:
    reading = intake.read(
        Path(order["file"]),
        registry.kind(order["kind"]),
        folder,
        intake.Mapping(**order["mapping"]) if order["mapping"] else None,
        remembered={key: intake.Mapping(**each) for key, each in order["remembered"].items()},
        progress=progress,
        language=order["language"],
    )
    return reading.model_dump(mode="json")


def _source(name: str, file: str, warnings: list[Any], multiplier: int) -> Source:
    return Source(name, Path(file), [load_text(each) for each in warnings], multiplier)


def compute_run(order: dict[str, Any], folder: Path, progress: Progress) -> dict[str, Any]:
    analysis = registry.analysis(order["analysis"])
    sources = {slot: [_source(**each) for each in given] for slot, given in order["inputs"].items()}
    result = compute(analysis, sources, validate(analysis.params, order["params"]), progress)
    progress(1, _("Storing the result"))
    cells = {}
    for name, table in result.tables.items():
        if len(table.frame) > MAX_ROWS_IN_DATABASE:
            table.frame.to_parquet(folder / f"{name}.parquet", index=False)
        else:
            cells[name] = cells_of(table.frame)
    dashboard = analysis.dashboard(result)
    summary = dump_summary(result)
    figures = {each["key"]: each for each in summary["figures"]}
    opening = {
        "figures": [figures[key] for key in dashboard.headline if key in figures],
        "basis": dump_text(dashboard.basis),
    }
    return {"summary": summary, "opening": opening, "cells": cells}


def load_output(output: dict[str, Any], folder: Path) -> Result:
    """The result that `compute_run` left."""

    def frame(name: str) -> pd.DataFrame:
        if name in output["cells"]:
            return pd.DataFrame(output["cells"][name], dtype=object)
        return pd.read_parquet(folder / f"{name}.parquet")

    summary = output["summary"]
    tables = {each["name"]: load_table(each, frame(each["name"])) for each in summary["tables"]}
    return load_result(summary, tables)


def carry_out(order: dict[str, Any], progress: Progress) -> None:
    folder = Path(order["folder"])
    action = {"read": read_dataset, "compute": compute_run}[order["action"]]
    output = json.dumps(action(order, folder, progress), allow_nan=False)
    (folder / OUTPUT_FILE).write_text(output, encoding="utf-8")
