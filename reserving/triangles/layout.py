"""Place each row of a dataset in time: the start of its origin and its age, in months."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal, TypeAlias

import numpy as np
import pandas as pd

from actuarial_site.core.errors import InputError
from actuarial_site.core.messages import Message, _

from .developments import Numbers, Valuations, read_developments
from .limits import MAX_VALUE, limit_cells, limit_periods, limit_segments
from .origins import Origins, is_pooled, read_origins
from .periods import GRAINS, HALF, MONTH, QUARTER, YEAR, grain_of, spacing

DevelopmentAxis: TypeAlias = Literal["auto", "months", "quarters", "halves", "years", "calendar"]

WHOLE_FILE = "all"
"""The segment of a file that has none."""
UNITS = {"months": MONTH, "quarters": QUARTER, "halves": HALF, "years": YEAR}


@dataclass(frozen=True, eq=False)
class Layout:
    cells: pd.DataFrame
    """line, segment, origin, development, value, start and age. The value may be missing."""
    origin_names: Mapping[int, str]
    age_names: Mapping[int, str]
    origin_grain: int
    step: int
    """Months from one development to the next."""
    dated: bool
    segmented: bool
    notes: tuple[Message, ...]


def lay_out(frame: pd.DataFrame, axis: DevelopmentAxis = "auto") -> Layout:
    cells, notes = _without_pooled(_cells(frame))
    origins = read_origins(_first_lines(cells, "origin"))
    developments = read_developments(_first_lines(cells, "development"), origins)
    cells["start"] = cells["origin"].map(origins.position).astype("int64")
    grain, age_names = origins.grain or YEAR, {}

    if isinstance(developments, Valuations):
        step = developments.grain
        cells["age"] = cells["development"].map(developments.end).astype("int64") - cells["start"]
    else:
        cells["number"] = cells["development"].map(developments.number).astype("int64")
        if _is_calendar(cells, origins, axis):
            step = grain
            cells["age"] = (cells["number"] - cells["start"] + 1) * grain
        else:
            grain, unit, inferred = _scales(cells, origins, developments, axis)
            notes += inferred
            gap = spacing(developments.number.values()) or max(1, cells["number"].iloc[0])
            step = grain_of(gap * unit)
            cells["age"] = cells["number"] * unit + (step if developments.from_zero else 0)
            age_names = _names(cells, "age", "development")
        if origins.grain is None:
            cells["start"] *= grain

    cells = _from_origin_on(cells)
    _limit_size(cells, grain, step)
    names = {
        start: origins.name[label] for start, label in _names(cells, "start", "origin").items()
    }
    return Layout(
        cells=cells,
        origin_names=names,
        age_names=_all_age_names(cells["age"], age_names, grain, step),
        origin_grain=grain,
        step=step,
        dated=origins.grain is not None,
        segmented="segment" in frame,
        notes=tuple(notes),
    )


def _cells(frame: pd.DataFrame) -> pd.DataFrame:
    cells = frame[["origin", "development", "value"]].assign(
        segment=frame.get("segment", WHOLE_FILE), line=frame.index
    )
    cells = cells.astype({"value": "float64"}).reset_index(drop=True)
    limit_segments(cells["segment"].nunique())
    huge = cells[cells["value"].abs() > MAX_VALUE]
    if len(huge):
        raise InputError(
            "value_too_large",
            _("Row {line}: {value:g} is too large to be an amount. Correct it."),
            line=huge["line"].iloc[0],
            value=huge["value"].iloc[0],
        )
    return cells


def _without_pooled(cells: pd.DataFrame) -> tuple[pd.DataFrame, list[Message]]:
    labels = cells["origin"].unique()
    limit_periods(len(labels), "origin")
    pooled = [label for label in labels if is_pooled(label)]
    cells = cells[~cells["origin"].isin(pooled)]
    _require_values(cells)
    template = _(
        'The row "{label}" pools several older origins, so it is left out of the factors and of '
        "every figure. No reserve is computed for it: add what is still owed on those years."
    )
    return cells, [Message("prior_left_out", template, label=label) for label in pooled]


def _require_values(cells: pd.DataFrame) -> None:
    if cells["value"].isna().all():
        raise InputError(
            "empty_triangle",
            _('The triangle holds no value. Give at least one, for an origin other than "prior".'),
        )


def _first_lines(cells: pd.DataFrame, column: str) -> dict[str, int]:
    first = cells.drop_duplicates(column)
    limit_periods(len(first), column)
    return dict(zip(first[column], first["line"], strict=True))


def _names(cells: pd.DataFrame, position: str, label: str) -> dict[int, str]:
    first = cells.drop_duplicates(position)
    return dict(zip(first[position], first[label], strict=True))


def _is_calendar(cells: pd.DataFrame, origins: Origins, axis: DevelopmentAxis) -> bool:
    """With origins 1, 2, 3, the development is the calendar if origin 3 starts at 3."""
    if axis == "calendar" and origins.grain is not None:
        raise InputError(
            "not_calendar",
            _(
                'The development "{label}" is not a calendar period like the origins. '
                "Let the development axis be detected, or choose its unit."
            ),
            label=cells["development"].iloc[0],
        ).at("params.development_axis")
    if axis != "auto" or origins.grain is not None:
        return axis == "calendar"
    filled = cells[cells["value"].fillna(0) != 0]
    delay = (filled["number"] - filled["start"]).groupby(filled["start"]).min()
    # A few cells before their origin are mistakes to refuse, not a sign of ages.
    return bool((delay == 0).sum() >= 2 and (delay < 0).sum() < (delay == 0).sum() / 2)


def _scales(
    cells: pd.DataFrame, origins: Origins, numbers: Numbers, axis: DevelopmentAxis
) -> tuple[int, int, list[Message]]:
    """Months in an origin period and in a unit of development.

    Where the labels are silent, the slope of the latest diagonal tells one from the other.
    """
    gap = spacing(numbers.number.values()) or next(iter(numbers.number.values()))
    unit = UNITS.get(axis) or numbers.unit or (MONTH if gap > 0 and gap % QUARTER == 0 else None)
    if unit and origins.grain:
        return origins.grain, unit, []
    gap = max(gap, 1)
    if unit:
        options = [(grain, unit) for grain in (grain_of(gap * unit), *GRAINS)]
    else:
        grain = origins.grain or YEAR
        options = [(grain, each) for each in (grain, *GRAINS)]
    reach = _reach(cells)
    first, last = cells["number"].min(), reach["number"].max()

    def cells_short(option: tuple[int, int]) -> int:
        start = reach["start"] * (1 if origins.grain else option[0])
        diagonal = (start + reach["number"] * option[1]).groupby(reach["segment"]).transform("max")
        due = np.minimum((diagonal - start) // option[1], last)
        return int(((due - reach["number"]) // gap).sum())

    best = min(options, key=cells_short) if last > first else options[0]
    if best == options[0]:
        return *best, []
    note = Message(
        "development_inferred",
        _(
            "From the shape of the triangle, an origin period is taken to last {origin} month(s) "
            "and a development period {development}. If that is wrong, set the development axis."
        ),
        origin=best[0],
        development=best[1] * gap,
    )
    return *best, [note]


def _reach(cells: pd.DataFrame) -> pd.DataFrame:
    """The last development of each origin, ignoring what only pads a grid out to its corner."""
    known = cells.dropna(subset="value").sort_values("number", kind="stable")
    keys = ["segment", "start"]
    reach = known.groupby(keys, as_index=False).agg(number=("number", "max"))
    if reach["number"].nunique() > 1:
        return reach
    moved = known[(known["value"] != 0) & (known.groupby(keys)["value"].diff() != 0)]
    return moved.groupby(keys, as_index=False).agg(number=("number", "max"))


def _from_origin_on(cells: pd.DataFrame) -> pd.DataFrame:
    """A grid by calendar period has blanks or zeros before each origin, and nothing else."""
    early = cells["age"] <= 0
    wrong = cells[early & (cells["value"].fillna(0) != 0)]
    if len(wrong):
        cell = wrong.iloc[0]
        raise InputError(
            "development_before_origin",
            _(
                'Row {line}: the development "{development}" comes before its origin "{origin}". '
                "Correct one of them."
            ),
            line=cell["line"],
            development=cell["development"],
            origin=cell["origin"],
        )
    _require_values(cells[~early])
    return cells[~early]


def _limit_size(cells: pd.DataFrame, grain: int, step: int) -> None:
    limit_periods((cells["start"].max() - cells["start"].min()) // grain + 1, "origin")
    limit_periods((cells["age"].max() - cells["age"].min()) // step + 1, "development")
    segments = cells.groupby("segment")
    widths = (segments["age"].max() - cells["age"].min()) // step + 1
    limit_cells(int((segments["start"].nunique() * widths).sum()))


def _all_age_names(
    ages: pd.Series, written: dict[int, str], grain: int, step: int
) -> dict[int, str]:
    """Ages keep the file's labels. Without one for each, they are ranks from 1, or months."""
    grid = range(ages.min(), ages.max() + 1, step)
    if written:
        return {age: written.get(age, f"{age}m") for age in grid}
    ranked = step == grain and ages.min() % step == 0
    return {age: str(age // step) if ranked else f"{age}m" for age in grid}
