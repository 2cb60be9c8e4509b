"""Chart blocks as Plotly figures. Plain dicts: plotly.py's validation would slow every page."""

import pandas as pd
from django.utils.translation import gettext as _

from actuarial_site.core import dashboard as spec

from .axes import GUIDE, HEIGHT, INK, PALETTE, Plot, axis_of, values_of, wrapped
from .formats import formatter, separators
from .selection import Slice, spread
from .series import series_chart

HEAT = [[0, "#F2F7FB"], [0.35, "#8CC4E8"], [0.7, "#0072B2"], [1, "#0B2F4A"]]
TWO_SIDED = [[0, "#0072B2"], [0.5, "#F7F7F7"], [1, "#D55E00"]]
MAX_POINTS = 60_000
MAX_LABELLED_CELLS = 150
MAX_LABELLED_COLUMNS = 12


def figure(
    block: spec.TableBlock, rows: Slice, money: str, marks: Slice | None = None
) -> Plot | None:
    """None when there is too much to draw."""
    if len(rows.frame) > MAX_POINTS:
        return None
    if isinstance(block, spec.SeriesChart):
        data, layout = series_chart(block, rows, money, marks)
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
    return {"data": data, "layout": base | layout, "words": _words()}


def _words() -> dict[str, str]:
    """Those of Plotly's own that a reader can meet."""
    return {
        "Download plot as a PNG": _("Save as a picture"),
        "Zoom": _("Zoom"),
        "Reset axes": _("Show it all"),
        "Double-click to zoom back out": _("Double-click to zoom back out"),
        "Double-click on legend to isolate one trace": _("Double-click a name to show it alone"),
        "Image download succeeded": _("The picture is saved"),
    }


def _heatmap(block: spec.Heatmap, rows: Slice, money: str) -> tuple[list[Plot], Plot]:
    grid = spread(rows.frame, block.y, block.x, block.value)
    value = rows.column(block.value)
    scale = axis_of(rows, block.value, money)
    trace = {
        "type": "heatmap",
        "x": values_of(rows.column(block.x), grid.columns.to_series()),
        "y": values_of(rows.column(block.y), grid.index.to_series()),
        "z": [values_of(value, cells) for _level, cells in grid.iterrows()],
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
    known = rows.frame[block.value].dropna()
    if block.centre is not None:
        trace |= {"colorscale": TWO_SIDED, "zmid": block.centre}
    elif (known >= 0).all():
        trace |= {"zmin": 0, "zmax": float(rows.frame[block.value].fillna(0).max()) or 1}
    if grid.size <= MAX_LABELLED_CELLS and grid.shape[1] <= MAX_LABELLED_COLUMNS:
        show = formatter(value, known)
        texts = [["" if pd.isna(each) else show(each) for each in row] for row in grid.to_numpy()]
        trace |= {"text": texts, "texttemplate": "%{text}", "xgap": 1, "ygap": 1}
    axes = {"xaxis": axis_of(rows, block.x, money), "yaxis": axis_of(rows, block.y, money)}
    return [trace], {
        name: axis | {"zeroline": False, "showgrid": False} for name, axis in axes.items()
    }


def _waterfall(block: spec.Waterfall, rows: Slice, money: str) -> tuple[list[Plot], Plot]:
    frame, value = rows.frame, rows.column(block.value)
    trace = {
        "type": "waterfall",
        "x": values_of(rows.column(block.step), frame[block.step]),
        "y": values_of(value, frame[block.value]),
        "text": values_of(value, frame[block.value], as_text=True),
        "textposition": "outside",
        "cliponaxis": False,
        "constraintext": "none",
        "textfont": {"size": 11},
        "measure": ["absolute" if total else "relative" for total in frame[block.total]],
        "totals": {"marker": {"color": PALETTE[0]}},
        "increasing": {"marker": {"color": PALETTE[1]}},
        "decreasing": {"marker": {"color": PALETTE[2]}},
        "connector": {"line": {"color": GUIDE, "width": 1}},
        "hovertemplate": "%{x}<br>%{text}<extra></extra>",
    }
    return [trace], {
        "xaxis": wrapped(axis_of(rows, block.step, money)),
        "yaxis": axis_of(rows, block.value, money),
    }
