"""A result as JSON: the form that is stored, and the one that is published."""

from collections.abc import Iterator, Mapping
from typing import Any

import pandas as pd

from .messages import Translate, _, dump_text, load_text
from .results import Figure, Result, Table, TableColumn, Unit

FORMAT_VERSION = 1


def cells_of(frame: pd.DataFrame) -> dict[str, list[Any]]:
    """Each column as plain values, with None for what is missing."""
    return {
        str(name): cells.astype(object).where(cells.notna(), None).tolist()
        for name, cells in frame.items()
    }


def rows_of(table: Table) -> Iterator[tuple[Any, ...]]:
    return zip(*cells_of(table.frame).values(), strict=True)


def records_of(table: Table) -> list[dict[str, Any]]:
    names = [column.name for column in table.columns]
    return [dict(zip(names, row, strict=True)) for row in rows_of(table)]


def publish(result: Result, translate: Translate = _) -> dict[str, Any]:
    """The document of `mizan compute` and of the API."""
    return {
        "figures": {key: figure.value for key, figure in result.figures.items()},
        "tables": {name: records_of(table) for name, table in result.tables.items()},
        "warnings": [
            {"code": warning.code, "message": warning.render(translate)}
            for warning in result.warnings
        ],
    }


def dump_summary(result: Result) -> dict[str, Any]:
    """Everything but the tables' cells. Order is kept in lists, as PostgreSQL sorts JSON keys."""
    return {
        "format": FORMAT_VERSION,
        "figures": [
            {"key": key, "value": each.value, "label": dump_text(each.label), "unit": each.unit}
            for key, each in result.figures.items()
        ],
        "tables": [
            {
                "name": name,
                "label": dump_text(table.label),
                "kind": table.kind,
                "row_level": table.row_level,
                "rows": len(table.frame),
                "columns": [_dump_column(column) for column in table.columns],
            }
            for name, table in result.tables.items()
        ],
        "warnings": [dump_text(warning) for warning in result.warnings],
    }


def _dump_column(column: TableColumn) -> dict[str, Any]:
    return {
        "name": column.name,
        "label": dump_text(column.label),
        "unit": column.unit,
        "summed": column.summed,
        "levels": [[level, dump_text(label)] for level, label in column.levels.items()],
    }


def load_figures(summary: dict[str, Any]) -> dict[str, Figure]:
    return {
        each["key"]: Figure(each["value"], load_text(each["label"]), Unit(each["unit"]))
        for each in summary["figures"]
    }


def load_table(described: dict[str, Any], frame: pd.DataFrame) -> Table:
    columns = [
        TableColumn(
            each["name"],
            load_text(each["label"]),
            Unit(each["unit"]),
            each["summed"],
            {level: load_text(label) for level, label in each["levels"]},
        )
        for each in described["columns"]
    ]
    label, row_level = load_text(described["label"]), described["row_level"]
    return Table(label, columns, frame, described["kind"], row_level)


def load_result(summary: dict[str, Any], tables: Mapping[str, Table]) -> Result:
    return Result(load_figures(summary), tables, [load_text(each) for each in summary["warnings"]])
