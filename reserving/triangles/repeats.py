"""Cells that a file gives more than once."""

import pandas as pd

from actuarial_site.core.errors import InputError, Problem
from actuarial_site.core.messages import Message, _, phrase

from .layout import Layout

KEYS = ["segment", "start", "age"]


def about(segment: str, message: Message, segmented: bool) -> Message:
    """The message, with its segment's name if the file has segments."""
    if not segmented:
        return message
    template = _('Segment "{segment}": {message}')
    return Message(message.code, template, segment=segment, message=message)


def first_conflict(layout: Layout) -> Message | None:
    """Describes the first cell that has two different values."""
    values = layout.cells.dropna(subset="value").drop_duplicates([*KEYS, "value"])
    repeats = values[values.duplicated(KEYS)]
    if repeats.empty:
        return None
    second = repeats.iloc[0]
    first = values[(values[KEYS] == second[KEYS]).all(axis="columns")].iloc[0]
    conflict = phrase(
        _(
            "Origin {origin}, development {development} is given twice: {first} on row "
            "{first_line} and {second} on row {second_line}."
        ),
        origin=first["origin"],
        development=first["development"],
        first=f"{first['value']:.15g}",
        first_line=first["line"],
        second=f"{second['value']:.15g}",
        second_line=second["line"],
    )
    return about(first["segment"], conflict, layout.segmented)


def merge_repeats(layout: Layout, cumulative: bool) -> tuple[pd.DataFrame, list[Message]]:
    """One row for each cell: increments add up, and cumulative values must agree."""
    cells = layout.cells
    if not cells.duplicated(KEYS).any():
        return cells, []
    if cumulative and (conflict := first_conflict(layout)):
        template = _(
            "{conflict} A cumulative cell has one value: remove one row, add a segment column "
            "that tells them apart, or declare the values as increments."
        )
        raise InputError.of([Problem(Message("conflicting_cell", template, conflict=conflict))])
    values = cells.groupby(KEYS, sort=False)["value"]
    merged = (values.first() if cumulative else values.sum(min_count=1)).reset_index()
    known = cells.dropna(subset="value")
    repeats = known[known.duplicated(KEYS)]
    if repeats.empty:
        return merged, []
    kept_once = _(
        "{count} row(s) repeat a cell with the same value, which is counted once. "
        "The first is row {line}: origin {origin}, development {development}."
    )
    added_up = _(
        "{count} row(s) repeat a cell, and their increments are added up. "
        "The first is row {line}: origin {origin}, development {development}."
    )
    first = repeats.iloc[0]
    note = Message(
        "repeated_cells" if cumulative else "increments_summed",
        kept_once if cumulative else added_up,
        count=len(repeats),
        line=first["line"],
        origin=first["origin"],
        development=first["development"],
    )
    return merged, [note]
