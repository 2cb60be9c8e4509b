"""What a reader should know about a triangle before trusting its projection."""

from collections.abc import Iterator

import numpy as np

from actuarial_site.core.messages import Message, _
from actuarial_site.maths.arrays import Floats
from reserving.methods.triangle import Triangle

MIN_PAIRS = 3


def wrong_basis(values: Floats, cumulative: bool) -> Iterator[Message]:
    """Increments fade away along an origin, and cumulative values hardly ever fall."""
    before, after = values[:, :-1], values[:, 1:]
    pairs = (before > 0) & ~np.isnan(after)
    if (count := np.count_nonzero(pairs)) < MIN_PAIRS:
        return
    steep_falls = np.count_nonzero(pairs & (after < 0.9 * before)) / count
    if cumulative and steep_falls >= 1 / 3:
        yield Message(
            "looks_incremental",
            _(
                "The values are declared cumulative, but {share:.0%} of them are well below the "
                "one before. If they are increments, the reserve is wrong: run again with "
                '"Values are cumulative" off.'
            ),
            share=steep_falls,
        )
    if not cumulative and steep_falls <= 0.1:
        yield Message(
            "looks_cumulative",
            _(
                "The values are declared as increments, but they hardly ever fall along an origin. "
                'If they are cumulative, the reserve is wrong: run again with "Values are '
                'cumulative" on.'
            ),
        )


def odd_cells(triangle: Triangle) -> Iterator[Message]:
    values, future = triangle.cumulative, triangle.future
    is_latest = np.arange(values.shape[1]) == triangle.latest_index[:, None]
    overdue = future & (triangle.valuations <= triangle.diagonal)
    falls = np.zeros(values.shape, dtype=bool)
    falls[:, 1:] = values[:, 1:] < values[:, :-1]
    findings = {
        "missing_cells": (
            np.isnan(values) & ~future,
            _(
                "{count} cell(s) inside the triangle are missing, such as origin {origin}, "
                "development {development}. The link ratios on both sides of each are left out."
            ),
        ),
        "short_of_diagonal": (
            is_latest & overdue.any(axis=1, keepdims=True),
            _(
                "{count} origin(s) stop short of the latest diagonal, such as {origin} at "
                "development {development}. Each is projected from its last known value, so its "
                "reserve includes whatever has been paid since."
            ),
        ),
        "zero_latest": (
            is_latest & (values == 0) & future.any(axis=1, keepdims=True),
            _(
                "{count} open origin(s) stand at zero, such as {origin} at development "
                "{development}. Development factors give them no reserve: assess them another way."
            ),
        ),
        "growth_from_zero": (
            (values[:, :-1] == 0) & (np.abs(values[:, 1:]) > 0),
            _(
                "{count} cumulative zero(s) are followed by a value, such as origin {origin}, "
                "development {development}. They count in the factors: empty any that stands for "
                "an unknown value."
            ),
        ),
        "negative_values": (
            values < 0,
            _(
                "{count} cumulative value(s) are negative, such as origin {origin}, development "
                "{development}. They are used as they are: check their sign."
            ),
        ),
        "negative_increments": (
            falls,
            _(
                "{count} increment(s) are negative, such as origin {origin}, development "
                "{development}. They are kept, and lower the factors."
            ),
        ),
    }
    for code, (cells, template) in findings.items():
        if count := int(np.count_nonzero(cells)):
            yield Message(code, template, count=count, **triangle.first_cell(cells))


def odd_shape(triangle: Triangle, origin_grain: int, step: int) -> Iterator[Message]:
    origins, developments = triangle.origins, triangle.developments
    starts, ages = triangle.starts, triangle.ages
    if len(skips := (starts[1:] - starts[:-1] > origin_grain).nonzero()[0]):
        yield Message(
            "missing_origins",
            _("No value is given for the origins between {before} and {after}: none is reserved."),
            before=origins[skips[0]],
            after=origins[skips[0] + 1],
        )
    if len(skips := (ages[1:] - ages[:-1] > step).nonzero()[0]):
        yield Message(
            "missing_developments",
            _("No value is given between developments {before} and {after}: one factor spans it."),
            before=developments[skips[0]],
            after=developments[skips[0] + 1],
        )
    yield from _unfinished(triangle, origin_grain)
    if not triangle.future.any():
        yield Message(
            "nothing_to_project",
            _(
                "Every origin has reached the last development, {development}, so there is nothing "
                "to project inside the triangle. If some cells are forecasts, remove them."
            ),
            development=developments[-1],
        )


def _unfinished(triangle: Triangle, length: int) -> Iterator[Message]:
    if (months := triangle.diagonal - triangle.starts[-1]) < length:
        template = _(
            "Origin {origin} has run for only {months} of its {length} months. It is projected as "
            "a whole period, so its reserve includes accidents that have not happened yet."
        )
        origin = triangle.origins[-1]
        yield Message("unfinished_origin", template, origin=origin, months=months, length=length)
