"""How values are shown. A column's rounding is decided once, from all of its values."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

import pandas as pd
from django.utils.translation import gettext

from actuarial_site.core.documents import rows_of
from actuarial_site.core.messages import Text, number_marks, render_text
from actuarial_site.core.results import Figure, Table, TableColumn, Unit

MISSING = "—"
MONEY = (Unit.AMOUNT, Unit.PRICE)
FIXED_DECIMALS = {Unit.INDEX: 0, Unit.PRICE: 2, Unit.FACTOR: 4, Unit.YEARS: 2}


def say(text: Text) -> str:
    return render_text(text, gettext)


def is_number(unit: Unit) -> bool:
    return unit not in (Unit.TEXT, Unit.FLAG)


def decimals_for(unit: Unit, values: pd.Series) -> int:
    """For a rate, the decimals of its percentage."""
    if unit in FIXED_DECIMALS:
        return FIXED_DECIMALS[unit]
    known = values.dropna().astype(float)
    largest = known.abs().max() if len(known) else 0
    if unit is Unit.RATE:
        return 4 if 0 < largest < 0.001 else 2
    if (known == known.round()).all() or largest >= 10_000:
        return 0
    if unit is Unit.AMOUNT:
        return 2 if largest < 100 else 0
    if unit is Unit.COUNT:
        return 2 if largest < 100 else 1
    return 4 if largest < 10 else 2


def separators() -> tuple[str, str]:
    """The reader's decimal and thousands marks."""
    marks = number_marks(gettext)
    return marks[ord(".")], marks[ord(",")]


def number_formatter(unit: Unit, decimals: int | None) -> Callable[[float], str]:
    """Without `decimals`, every significant digit is shown."""
    marks = number_marks(gettext) | {ord("-"): "−"}
    precision = ".14g" if decimals is None else f".{decimals}f"
    spec = f"z{'' if unit is Unit.INDEX else ','}{precision}"
    factor, suffix = (100, "%") if unit is Unit.RATE else (1, "")
    return lambda value: (format(value * factor, spec) + suffix).translate(marks)


def formatter(column: TableColumn, values: pd.Series) -> Callable[[Any], str]:
    show: Callable[[Any], str]
    if is_number(column.unit):
        show = number_formatter(column.unit, decimals_for(column.unit, values))
    elif column.unit is Unit.FLAG:
        show = {True: gettext("Yes"), False: gettext("No")}.__getitem__
    else:
        labels = {level: say(label) for level, label in column.levels.items()}

        def show(value: Any) -> str:
            return labels.get(value, str(value))

    return lambda value: MISSING if pd.isna(value) else show(value)


def labelled_rows(table: Table) -> Iterator[tuple[Any, ...]]:
    """For an export: coded values in the reader's words, and numbers as they are."""
    labels = [{level: say(text) for level, text in each.levels.items()} for each in table.columns]
    for values in rows_of(table):
        yield tuple(named.get(each, each) for named, each in zip(labels, values, strict=True))


def unit_label(unit: Unit, money: str) -> str:
    if unit in MONEY:
        return money
    return gettext("years") if unit is Unit.YEARS else ""


def titled(label: Text, unit: Unit, money: str) -> str:
    """A label with its unit, for an axis or a spreadsheet's header."""
    shown = unit_label(unit, money)
    return f"{say(label)} ({shown})" if shown else say(label)


@dataclass(frozen=True)
class ShownFigure:
    label: str
    value: str
    unit: str


def show_figure(figure: Figure, money: str) -> ShownFigure:
    if figure.value is None:
        return ShownFigure(say(figure.label), MISSING, "")
    show = formatter(TableColumn("", "", figure.unit), pd.Series([figure.value]))
    return ShownFigure(say(figure.label), show(figure.value), unit_label(figure.unit, money))
