"""Line up a file of totals by origin, such as premiums, with the origins of a triangle."""

from collections.abc import Iterable, Sequence

import numpy as np
import pandas as pd

from actuarial_site.core.errors import InputError
from actuarial_site.core.messages import Message, _
from actuarial_site.core.names import find_name
from actuarial_site.maths.arrays import Integers
from reserving.methods.triangle import Triangle

from .limits import limit_periods
from .origins import is_pooled, read_origins
from .portfolio import Portfolio

OLDER, ELSEWHERE = -1, -2


def check_origins(frame: pd.DataFrame) -> list[Message]:
    OriginLabels(frame)
    _refuse_repeats(frame, "origin")
    return []


def check_closed_claims(frame: pd.DataFrame) -> list[Message]:
    _refuse_repeats(frame, "year")
    return []


def _refuse_repeats(frame: pd.DataFrame, column: str) -> None:
    repeats = frame[frame.duplicated([name for name in (column, "segment") if name in frame])]
    if len(repeats):
        template = _(
            "Row {line}: {label} is given a second time. Keep one row for it, or add a segment "
            "column that tells them apart."
        )
        label = str(repeats[column].iloc[0])
        raise InputError("repeated_period", template, line=repeats.index[0], label=label)


class OriginLabels:
    """The origins of a file, in time."""

    def __init__(self, frame: pd.DataFrame) -> None:
        first = frame["origin"].drop_duplicates()
        limit_periods(len(first), "origin")
        lines = dict(zip(first, first.index, strict=True))
        lines = {label: line for label, line in lines.items() if not is_pooled(label)}
        self.read = read_origins(lines) if lines else None

    def rows_in(self, labels: Iterable[str], triangle: Triangle, portfolio: Portfolio) -> Integers:
        """Each label's row in the triangle, `OLDER` or `ELSEWHERE`. Quarters fall in their year."""
        named = {name: row for row, name in enumerate(triangle.origins)}
        grain = portfolio.origin_grain

        def row_of(label: str) -> int:
            if label in named:
                return named[label]
            if self.read is None or label not in self.read.position:
                return OLDER
            if portfolio.dated != (self.read.grain is not None) or (self.read.grain or 0) > grain:
                return ELSEWHERE
            month = self.read.position[label] * (1 if portfolio.dated else grain)
            row = int(np.searchsorted(triangle.starts, month, side="right")) - 1
            return row if row == OLDER or month < triangle.starts[row] + grain else ELSEWHERE

        return np.array([row_of(label) for label in labels], dtype="int64")


def matching_segment(segment: str, ours: int, theirs: Sequence[str], segmented: bool) -> str | None:
    """The segment of another file that goes with one of ours. Two lone ones need no names."""
    if ours == len(theirs) == 1 and not segmented:
        return theirs[0]
    return find_name(segment, theirs)
