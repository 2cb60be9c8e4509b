"""Charts of series against one axis: bars, lines and points."""

from collections.abc import Iterator
from html import unescape
from math import log10
from typing import Any

import pandas as pd
from django.utils.text import Truncator
from plotly.colors import hex_to_rgb, sample_colorscale, unlabel_rgb

from actuarial_site.core import dashboard as spec
from actuarial_site.core.results import Unit

from .axes import HEIGHT, INK, PALETTE, Plot, axis_of, plain, values_of, wrapped
from .formats import formatter, is_number, number_formatter, say
from .selection import Slice

BAR_HEIGHT = 22
MAX_LEGEND = 24
MAX_NAMED_POINTS = 40
MAX_TICK_CHARACTERS = 28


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


def series_chart(
    block: spec.SeriesChart, rows: Slice, money: str, marks: Slice | None
) -> tuple[list[Plot], Plot]:
    series = list(_series(block, rows))
    data: list[Plot] = []
    for (label, frame, name), colour in zip(series, _colours(len(series)), strict=True):
        trace = {
            "name": plain(label),
            "x": values_of(rows.column(block.x), frame[block.x]),
            "y": values_of(rows.column(name), frame[name]),
            "marker": {"color": colour, "size": 5},
            "hovertemplate": "%{x}<br>%{y}",
        }
        if isinstance(block, spec.Lines):
            data += _line_traces(block, rows, frame, name, trace)
        elif isinstance(block, spec.Scatter):
            data.append(_scatter_trace(block, rows, frame, name, trace))
        else:
            data.append(trace | {"type": "bar", "marker": {"color": colour}})
    layout: Plot = {
        "xaxis": axis_of(rows, block.x, money),
        "yaxis": axis_of(rows, block.y[0], money, block.y_title),
        "showlegend": 1 < len(series) <= MAX_LEGEND,
    }
    for axis, is_log in (("xaxis", block.log_x), ("yaxis", block.log_y)):
        if is_log:
            names = [block.x] if axis == "xaxis" else list(block.y)
            layout[axis] |= _logarithmic(pd.concat([rows.frame[name] for name in names]))
    if len(series) > len(PALETTE):
        layout["legend"] = {"orientation": "v", "tracegroupgap": 0}
    if block.marks and marks:
        layout |= _marks(block.marks, marks, block.log_x)
    if isinstance(block, spec.Bars):
        _shape_bars(block, rows, data, layout, series[-1][1] if series else rows.frame)
    else:
        layout["xaxis"] = wrapped(layout["xaxis"])
    if isinstance(block, spec.Lines) and block.behind:
        _put_behind(block, rows, money, data, layout)
    return data, layout


def _logarithmic(values: pd.Series) -> Plot:
    """Ticks at 1, 2 and 5 over a short span, and at the powers of ten over a long one."""
    positive = values[values > 0]
    decades = log10(positive.max() / positive.min()) if len(positive) else 0
    ticks = {} if decades < 1 else {"dtick": "D2" if decades < 2 else 1 + decades // 7}
    return {"type": "log", "minorloglabels": "complete", **ticks}


def _line_traces(
    block: spec.Lines, rows: Slice, frame: pd.DataFrame, name: str, trace: Plot
) -> Iterator[Plot]:
    def values(column: str) -> list[Any]:
        return values_of(rows.column(column), frame[column])

    colour = trace["marker"]["color"]
    bands = block.bands if name == block.y[0] else ()
    if bands and not is_number(rows.column(block.x).unit):
        low, high = bands[0]
        trace["error_y"] = {
            "array": values_of(rows.column(name), frame[high] - frame[name]),
            "arrayminus": values_of(rows.column(name), frame[name] - frame[low]),
            "symmetric": False,
            "color": colour,
            "thickness": 1.2,
        }
        bands = ()
    for low, high in bands:
        edge = {"type": "scatter", "mode": "lines", "x": trace["x"], "line": {"width": 0}}
        edge |= {"showlegend": False, "legendgroup": trace["name"], "hovertemplate": "%{x}<br>%{y}"}
        yield edge | {"y": values(low), "name": plain(say(rows.column(low).label))}
        yield edge | {
            "y": values(high),
            "name": plain(say(rows.column(high).label)),
            "fill": "tonexty",
            "fillcolor": _pale(colour),
        }
    if name in block.points:
        yield trace | {"type": "scatter", "mode": "markers", "marker": {"color": colour, "size": 7}}
    else:
        yield from _lines(trace, frame[block.projected].tolist() if block.projected else [])


def _pale(colour: str) -> str:
    red, green, blue = hex_to_rgb(colour) if colour.startswith("#") else unlabel_rgb(colour)
    return f"rgba({red:.0f},{green:.0f},{blue:.0f},0.16)"


def _scatter_trace(
    block: spec.Scatter, rows: Slice, frame: pd.DataFrame, name: str, trace: Plot
) -> Plot:
    colour = trace["marker"]["color"]
    if name in block.lines:
        ordered = frame.sort_values(block.x) if is_number(rows.column(block.x).unit) else frame
        return trace | {
            "type": "scatter",
            "mode": "lines",
            "x": values_of(rows.column(block.x), ordered[block.x]),
            "y": values_of(rows.column(name), ordered[name]),
            "line": {"color": colour, "width": 1.5},
        }
    crowded = len(rows.frame) > MAX_NAMED_POINTS
    marker = {"color": colour, "size": 5 if crowded else 8, "opacity": 0.7 if crowded else 1}
    trace |= {"type": "scatter", "mode": "markers", "marker": marker}
    if block.label:
        trace |= {
            "text": values_of(rows.column(block.label), frame[block.label], as_text=True),
            "mode": "markers" if crowded else "markers+text",
            "textposition": "top center",
            "textfont": {"size": 10},
            "cliponaxis": False,
            "hovertemplate": "%{text}<br>%{x}<br>%{y}",
        }
    return trace


def _marks(marks: spec.Marks, rows: Slice, log_x: bool) -> Plot:
    frame = rows.frame.dropna(subset=marks.x).sort_values(marks.x)
    frame = frame[frame[marks.x] > 0] if log_x else frame
    places = frame[marks.x].astype(float).tolist()
    labels = values_of(rows.column(marks.label), frame[marks.label], as_text=True)
    rule = {"type": "line", "yref": "paper", "y0": 0, "y1": 1}
    rule |= {"line": {"color": INK, "width": 1, "dash": "dot"}}
    note = {"yref": "paper", "yanchor": "top", "xanchor": "left", "showarrow": False}
    note |= {"font": {"size": 11}, "bgcolor": "rgba(255,255,255,0.8)"}
    return {
        "shapes": [rule | {"x0": x, "x1": x} for x in places],
        # Staggered, as quantiles lie close together. Plotly places notes by their logarithm.
        "annotations": [
            note | {"x": log10(x) if log_x else x, "y": 1 - 0.07 * (rank % 6), "text": label}
            for rank, (x, label) in enumerate(zip(places, labels, strict=True))
        ],
    }


def _put_behind(block: spec.Lines, rows: Slice, money: str, data: list[Plot], layout: Plot) -> None:
    """The bars take the first axis, since Plotly draws the second one above it."""
    frame = rows.frame.drop_duplicates([block.x, block.behind])
    for trace in data:
        trace["yaxis"] = "y2"
    bars = {
        "type": "bar",
        "name": plain(say(rows.column(block.behind).label)),
        "x": values_of(rows.column(block.x), frame[block.x]),
        "y": values_of(rows.column(block.behind), frame[block.behind]),
        "marker": {"color": "#DFE6EE"},
        "hovertemplate": "%{x}<br>%{y}",
    }
    data.append(bars)
    layout["yaxis2"] = layout["yaxis"] | {"overlaying": "y", "side": "left", "tickmode": "auto"}
    layout["yaxis"] = axis_of(rows, block.behind, money) | {"side": "right", "showgrid": False}
    layout |= {"showlegend": len(data) <= MAX_LEGEND, "barmode": "stack", "bargap": 0.3}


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
    if rows.column(block.x).unit not in (Unit.TEXT, Unit.FLAG, Unit.INDEX):
        layout["bargap"] = 0.03
    if block.mirrored and data:
        _mirror(data, layout)
    if block.error and data:
        data[-1]["error_x" if block.horizontal else "error_y"] = {
            "array": values_of(rows.column(block.error), last[block.error]),
            "color": INK,
            "thickness": 1.2,
        }
    if not block.horizontal:
        layout["xaxis"] = wrapped(layout["xaxis"])
    else:
        for trace in data:
            trace |= {
                "x": trace["y"],
                "y": trace["x"],
                "orientation": "h",
                "hovertemplate": "%{y}<br>%{hovertext}" if block.mirrored else "%{y}<br>%{x}",
            }
        layout["xaxis"], layout["yaxis"] = (
            layout["yaxis"],
            layout["xaxis"] | {"autorange": block.mirrored or "reversed"},
        )
        if labels := layout["yaxis"].get("categoryarray"):
            short = [
                plain(Truncator(unescape(label)).chars(MAX_TICK_CHARACTERS)) for label in labels
            ]
            layout["yaxis"] |= {"tickvals": labels, "ticktext": short}
        if not block.mirrored:
            bars = min(100, rows.frame[block.x].nunique())
            layout["height"] = max(HEIGHT, 80 + BAR_HEIGHT * bars)


def _mirror(data: list[Plot], layout: Plot) -> None:
    """Sizes stay positive in the ticks and on hover."""
    show = number_formatter(Unit.NUMBER, None)
    for trace in data:
        sizes = ["" if y is None else show(round(y, 2)) for y in trace["y"]]
        trace |= {"hovertext": sizes, "hovertemplate": "%{hovertext}"}
    largest = max(abs(y or 0) for trace in data for y in trace["y"]) or 1
    data[0]["y"] = [y and -y for y in data[0]["y"]]
    step = float(f"{largest / 3:.1g}")
    ticks = [step * n for n in range(-5, 6)]
    layout["yaxis"] |= {"tickvals": ticks, "ticktext": [show(abs(tick)) for tick in ticks]}
    layout |= {"barmode": "relative", "bargap": 0.1}
