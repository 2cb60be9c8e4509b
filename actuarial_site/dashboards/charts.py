"""Chart blocks as Plotly figures. Plain dicts: plotly.py's validation would slow every page."""

from collections.abc import Iterator
from html import escape, unescape
from textwrap import wrap
from typing import Any, TypeAlias

import pandas as pd
from django.utils.text import Truncator
from plotly.colors import sample_colorscale

from actuarial_site.core import dashboard as spec
from actuarial_site.core.messages import Text
from actuarial_site.core.results import TableColumn, Unit

from .formats import decimals_for, formatter, is_number, say, separators, titled
from .selection import Slice, spread

Plot: TypeAlias = dict[str, Any]

# Okabe and Ito's palette, which readers with any colour vision can tell apart.
PALETTE = ("#0072B2", "#E69F00", "#009E73", "#CC79A7", "#56B4E9", "#D55E00", "#5B6470")
HEAT = [[0, "#F2F7FB"], [0.35, "#8CC4E8"], [0.7, "#0072B2"], [1, "#0B2F4A"]]
INK, RULE = "#3D4856", "#E6EAEF"
HEIGHT = 340
BAR_HEIGHT = 22
MAX_POINTS = 60_000
MAX_LEGEND = 24
MAX_WRAPPED_LABELS = 12
MAX_TICK_CHARACTERS = 28
ABBREVIATED_FROM = 2_000_000


def figure(block: spec.TableBlock, rows: Slice, money: str) -> Plot | None:
    """None when there is too much to draw."""
    if len(rows.frame) > MAX_POINTS:
        return None
    if isinstance(block, spec.SeriesChart):
        data, layout = _series_chart(block, rows, money)
    elif isinstance(block, spec.Heatmap):
        data, layout = _heatmap(block, rows, money)
    elif isinstance(block, spec.Waterfall):
        data, layout = _waterfall(block, rows, money)
    else:
        raise TypeError(f"{type(block).__name__} is not a chart.")
    base = {
        "height": HEIGHT,
        "font": {"size": 12, "color": INK},
        "margin": {"l": 10, "r": 10, "t": 16, "b": 10},
        "paper_bgcolor": "#FFFFFF",
        "plot_bgcolor": "#FFFFFF",
        "separators": "".join(separators()),
        "legend": {
            "orientation": "h",
            "x": 0,
            "y": 1.02,
            "yanchor": "bottom",
            "traceorder": "normal",
        },
        "hoverlabel": {"namelength": -1},
        "showlegend": False,
    }
    return {"data": data, "layout": base | layout}


def _text(text: str) -> str:
    """Plotly reads a subset of HTML in every label."""
    return escape(text, quote=False)


def _values(column: TableColumn, cells: pd.Series, as_text: bool = False) -> list[Any]:
    if as_text or not is_number(column.unit):
        show = formatter(column, cells)
        return [_text(show(value)) for value in cells]
    return cells.astype(object).where(cells.notna(), None).tolist()


def _number_format(column: TableColumn, cells: pd.Series) -> str:
    if column.unit is Unit.INDEX:
        return "d"
    return f",.{decimals_for(column.unit, cells)}{'%' if column.unit is Unit.RATE else 'f'}"


def _axis(rows: Slice, name: str, money: str, title: Text = "") -> Plot:
    column, cells = rows.column(name), rows.frame[name]
    axis: Plot = {
        "title": {
            "text": _text(titled(title or column.label, column.unit, money)),
            "standoff": 10,
            "font": {"size": 12},
        },
        "automargin": True,
        "ticklabelstandoff": 4,
        "gridcolor": RULE,
        "zerolinecolor": "#B9C2CD",
    }
    if not is_number(column.unit):
        order = _values(column, pd.Series(rows.levels(name)), as_text=True)
        return axis | {"type": "category", "categoryarray": order, "showgrid": False}
    axis |= {"hoverformat": _number_format(column, cells), "exponentformat": "none"}
    if column.unit is Unit.INDEX:
        few = cells.nunique() > 0 and cells.max() - cells.min() <= 8
        return axis | {"tickformat": "d", "showgrid": False} | ({"dtick": 1} if few else {})
    if column.unit is Unit.RATE:
        return axis | {"tickformat": ",~%"}
    if cells.abs().max() >= ABBREVIATED_FROM:
        return axis | {"tickformat": "", "exponentformat": "B"}
    return axis | {"tickformat": ",~f"}


def _wrapped(axis: Plot) -> Plot:
    """A few long labels read better on several lines than on a slant."""
    labels = axis.get("categoryarray", [])
    if not 0 < len(labels) <= MAX_WRAPPED_LABELS:
        return axis
    lines = [wrap(label, 11, break_long_words=False) for label in labels]
    return axis | {"tickvals": labels, "ticktext": ["<br>".join(each) for each in lines]}


def _series(block: spec.SeriesChart, rows: Slice) -> Iterator[tuple[str, pd.DataFrame, str]]:
    """Each series' name, rows and value column."""
    for name in block.y:
        label = say(rows.column(name).label)
        if not block.by:
            yield label, rows.frame, name
            continue
        show = formatter(rows.column(block.by), rows.frame[block.by])
        for level, frame in rows.frame.groupby(block.by, sort=False):
            yield f"{label}: {show(level)}" if len(block.y) > 1 else show(level), frame, name


def _colours(count: int) -> list[str]:
    if count <= len(PALETTE):
        return list(PALETTE[:count])
    return list(sample_colorscale("Viridis", [0.9 * n / (count - 1) for n in range(count)]))


def _series_chart(block: spec.SeriesChart, rows: Slice, money: str) -> tuple[list[Plot], Plot]:
    series = list(_series(block, rows))
    data: list[Plot] = []
    for (label, frame, name), colour in zip(series, _colours(len(series)), strict=True):
        trace = {
            "name": _text(label),
            "x": _values(rows.column(block.x), frame[block.x]),
            "y": _values(rows.column(name), frame[name]),
            "marker": {"color": colour, "size": 5},
            "hovertemplate": "%{x}<br>%{y}",
        }
        if isinstance(block, spec.Lines):
            data += _lines(trace, frame[block.projected].tolist() if block.projected else [])
        else:
            data.append(trace | {"type": "bar", "marker": {"color": colour}})
    layout: Plot = {
        "xaxis": _axis(rows, block.x, money),
        "yaxis": _axis(rows, block.y[0], money, block.y_title),
        "showlegend": 1 < len(series) <= MAX_LEGEND,
    }
    if len(series) > len(PALETTE):
        layout["legend"] = {"orientation": "v", "tracegroupgap": 0}
    if isinstance(block, spec.Bars):
        _shape_bars(block, rows, data, layout, series[-1][1] if series else rows.frame)
    return data, layout


def _lines(trace: Plot, projected: list[bool]) -> Iterator[Plot]:
    mode = "lines+markers" if len(trace["x"]) <= 30 else "lines"
    line = {"color": trace["marker"]["color"], "width": 2}
    trace = trace | {"type": "scatter", "mode": mode, "line": line, "legendgroup": trace["name"]}
    if not any(projected):
        yield trace
        return
    following = [*projected[1:], False]
    points = list(zip(trace["y"], projected, following, strict=True))
    yield trace | {"y": [None if flag else y for y, flag, _next in points]}
    # The dashed part starts at the last observed point, so that the two meet.
    yield trace | {
        "y": [y if flag or then else None for y, flag, then in points],
        "mode": "lines",
        "line": line | {"dash": "dot"},
        "showlegend": False,
    }


def _shape_bars(
    block: spec.Bars, rows: Slice, data: list[Plot], layout: Plot, last: pd.DataFrame
) -> None:
    layout |= {"barmode": "relative" if block.stacked else "group", "bargap": 0.3}
    if rows.frame[block.x].nunique() < 3:
        layout["bargap"] = 0.55
    if block.error and data:
        data[-1]["error_x" if block.horizontal else "error_y"] = {
            "array": _values(rows.column(block.error), last[block.error]),
            "color": INK,
            "thickness": 1.2,
        }
    if not block.horizontal:
        layout["xaxis"] = _wrapped(layout["xaxis"])
    else:
        for trace in data:
            trace |= {
                "x": trace["y"],
                "y": trace["x"],
                "orientation": "h",
                "hovertemplate": "%{y}<br>%{x}",
            }
        layout["xaxis"], layout["yaxis"] = (
            layout["yaxis"],
            layout["xaxis"] | {"autorange": "reversed"},
        )
        if labels := layout["yaxis"].get("categoryarray"):
            short = [
                _text(Truncator(unescape(label)).chars(MAX_TICK_CHARACTERS)) for label in labels
            ]
            layout["yaxis"] |= {"tickvals": labels, "ticktext": short}
        layout["height"] = max(HEIGHT, 80 + BAR_HEIGHT * min(100, rows.frame[block.x].nunique()))


def _heatmap(block: spec.Heatmap, rows: Slice, money: str) -> tuple[list[Plot], Plot]:
    grid = spread(rows.frame, block.y, block.x, block.value)
    value = rows.column(block.value)
    scale = _axis(rows, block.value, money)
    trace = {
        "type": "heatmap",
        "x": _values(rows.column(block.x), grid.columns.to_series()),
        "y": _values(rows.column(block.y), grid.index.to_series()),
        "z": [_values(value, cells) for _level, cells in grid.iterrows()],
        "colorscale": HEAT,
        "colorbar": {
            "title": {"text": scale["title"]["text"], "side": "right"},
            "tickformat": scale["tickformat"],
            "thickness": 10,
            "outlinewidth": 0,
        },
        "hoverongaps": False,
        "hovertemplate": f"%{{x}}, %{{y}}<br>%{{z:{scale['hoverformat']}}}<extra></extra>",
    }
    if (rows.frame[block.value].dropna() >= 0).all():
        trace |= {"zmin": 0, "zmax": float(rows.frame[block.value].fillna(0).max()) or 1}
    axes = {"xaxis": _axis(rows, block.x, money), "yaxis": _axis(rows, block.y, money)}
    return [trace], {name: axis | {"zeroline": False} for name, axis in axes.items()}


def _waterfall(block: spec.Waterfall, rows: Slice, money: str) -> tuple[list[Plot], Plot]:
    frame, value = rows.frame, rows.column(block.value)
    trace = {
        "type": "waterfall",
        "x": _values(rows.column(block.step), frame[block.step]),
        "y": _values(value, frame[block.value]),
        "text": _values(value, frame[block.value], as_text=True),
        "textposition": "outside",
        "cliponaxis": False,
        "constraintext": "none",
        "textfont": {"size": 11},
        "measure": ["absolute" if total else "relative" for total in frame[block.total]],
        "totals": {"marker": {"color": PALETTE[0]}},
        "increasing": {"marker": {"color": PALETTE[1]}},
        "decreasing": {"marker": {"color": PALETTE[2]}},
        "connector": {"line": {"color": "#B9C2CD", "width": 1}},
        "hovertemplate": "%{x}<br>%{text}<extra></extra>",
    }
    return [trace], {
        "xaxis": _wrapped(_axis(rows, block.step, money)),
        "yaxis": _axis(rows, block.value, money),
    }
