"""What all charts share: their colours, their axes, and values as Plotly takes them."""

from html import escape
from textwrap import wrap
from typing import Any, TypeAlias

import pandas as pd
from django.utils.translation import get_language

from actuarial_site.core.messages import Text
from actuarial_site.core.results import TableColumn, Unit

from .formats import decimals_for, formatter, is_number, titled
from .selection import Slice

Plot: TypeAlias = dict[str, Any]

# Okabe and Ito's palette, which readers with any colour vision can tell apart.
PALETTE = ("#0072B2", "#E69F00", "#009E73", "#CC79A7", "#56B4E9", "#D55E00", "#5B6470")
INK, RULE, GUIDE = "#3D4856", "#E6EAEF", "#B9C2CD"
HEIGHT = 340
MAX_WRAPPED_LABELS = 12
ABBREVIATED_FROM = 2_000_000
NEAR_A_BILLION = 400_000_000


def plain(text: str) -> str:
    """Plotly reads a subset of HTML in every label."""
    return escape(text, quote=False)


def values_of(column: TableColumn, cells: pd.Series, as_text: bool = False) -> list[Any]:
    if as_text or not is_number(column.unit):
        show = formatter(column, cells)
        return [plain(show(value)) for value in cells]
    return cells.astype(object).where(cells.notna(), None).tolist()


def _number_format(column: TableColumn, cells: pd.Series) -> str:
    if column.unit is Unit.INDEX:
        return "d"
    return f",.{decimals_for(column.unit, cells)}{'%' if column.unit is Unit.RATE else 'f'}"


def axis_of(rows: Slice, name: str, money: str, title: Text = "") -> Plot:
    column, cells = rows.column(name), rows.frame[name]
    axis: Plot = {
        "title": {
            "text": plain(titled(title or column.label, column.unit, money)),
            "standoff": 10,
            "font": {"size": 12},
        },
        "automargin": True,
        "ticklabelstandoff": 4,
        "gridcolor": RULE,
        "zerolinecolor": GUIDE,
    }
    if not is_number(column.unit):
        order = values_of(column, pd.Series(rows.levels(name)), as_text=True)
        return axis | {"type": "category", "categoryarray": order, "showgrid": False}
    axis |= {"hoverformat": _number_format(column, cells), "exponentformat": "none"}
    if column.unit is Unit.INDEX:
        few = cells.nunique() > 0 and cells.max() - cells.min() <= 8
        return axis | {"tickformat": "d", "showgrid": False} | ({"dtick": 1} if few else {})
    if column.unit is Unit.RATE:
        return axis | {"tickformat": ",~%"}
    largest = cells.abs().max()
    # Plotly's "B" for a thousand millions would be read as "billion", a million millions in French.
    if largest >= ABBREVIATED_FROM and (largest < NEAR_A_BILLION or get_language() == "en"):
        return axis | {"tickformat": "", "exponentformat": "B"}
    return axis | {"tickformat": ",~f"}


def wrapped(axis: Plot) -> Plot:
    """A few long labels read better on several lines than on a slant."""
    labels = axis.get("categoryarray", [])
    if not 0 < len(labels) <= MAX_WRAPPED_LABELS:
        return axis
    lines = [wrap(label, 11, break_long_words=False) for label in labels]
    return axis | {"tickvals": labels, "ticktext": ["<br>".join(each) for each in lines]}
