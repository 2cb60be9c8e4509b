"""Tells total rows from data, and checks them against the sums of the data."""

import re
from collections import defaultdict
from dataclasses import dataclass, field
from itertools import chain

import numpy as np

from actuarial_site.core.messages import Message, _

from .cells import Floats, Integers, Mask
from .questions import excerpt

TOTAL_PATTERN = (
    r"(?i)(^|[^a-zà-ÿ])((sous|sub|s/)?-?tota(l|ls|ux))($|[^a-zà-ÿ])"
    r"|^\s*(somme|sum|ensemble|cumul|المجموع)\s*:?\s*$"
)
TOTAL_LABEL = re.compile(TOTAL_PATTERN)
PLAIN_TOTAL = re.compile(r"(?i)(grand |sous.|sub.?)?tota(l|ls|ux)\b|(somme|sum|ensemble|المجموع)$")

NESTING_SEARCHED = 500


@dataclass
class Candidate:
    """A row that says it is a total."""

    line: int
    label: str
    certain: bool
    """It cannot be data. Otherwise it is kept until the sums show it to be a total."""
    stated: Floats
    """One figure for each summed column, NaN where it has none."""
    above: Floats
    """The sums of the rows of data above it."""
    rows_above: int


@dataclass
class Totals:
    names: list[str]
    headers: list[str]
    money: list[bool]
    """Which columns are amounts. A total adds those up, but may repeat an exposure."""
    candidates: list[Candidate] = field(default_factory=list)
    rows: int = 0
    last_line: int = 0
    kept: Candidate | None = None
    """The first row plainly labelled as a total that turned out to be data."""

    def __post_init__(self) -> None:
        self.sums: Floats = np.zeros(len(self.names))

    def add(
        self, lines: Integers, amounts: list[Floats], labels: dict[int, tuple[str, bool]]
    ) -> None:
        """`labels` gives, by line, the label of each candidate and whether it is certain."""
        if not len(lines):
            return
        self.last_line = int(lines[-1])
        if not labels:
            self.sums = self.sums + [np.nansum(column) for column in amounts]
            self.rows += len(lines)
            return
        figures = np.array(amounts).reshape(len(amounts), len(lines)).T
        is_data: Mask = ~np.isin(lines, list(labels))
        running = self.sums + np.nancumsum(figures * is_data[:, None], axis=0)
        counts = self.rows + np.cumsum(is_data)
        for line, (label, certain) in sorted(labels.items()):
            start, end = np.searchsorted(lines, [line, line + 1])
            if start < end:
                own = figures[start:end]
                stated = _sum_of(own)
                above = running[start].copy()
                self.candidates.append(
                    Candidate(line, label, certain, stated, above, int(counts[start]))
                )
        self.sums, self.rows = running[-1].copy(), int(counts[-1])

    def decide(self) -> set[int]:
        """The lines that were kept as data and that the sums show to be totals."""
        proven: set[int] = set()
        # "Vol total" is judged first: if it is data, it counts in the sum that "Total" states.
        for rank in range(3):
            by_label = defaultdict(list)
            for index, row in enumerate(self.candidates):
                if not row.certain and _rank(row.label) == rank:
                    by_label[row.label].append(index)
            data: set[int] = set()
            for indices in by_label.values():
                lines = (self.candidates[index].line for index in indices)
                (proven if self._are_totals(indices) else data).update(lines)
            self._count_as_data(data)
        return proven

    def _are_totals(self, indices: list[int]) -> bool:
        rows = [self.candidates[index] for index in indices]
        first = rows[0]
        last = first.line == self.last_line and self.rows > 1
        if not first.label:
            return last and _equal(first.stated, self.sums, slack=0)
        near = bool(np.allclose(first.stated, self.sums, rtol=0.1) and self.sums.any())
        plain = bool(PLAIN_TOTAL.match(first.label))
        # NaN takes a column out of the comparison.
        judged = np.where(
            np.array(self.money, bool) | (not plain or not any(self.money)), 1, np.nan
        )
        return (
            (last and near and plain)
            or self._add_up_to_all(rows, judged)
            or all(self._adds_up(index, judged) for index in indices)
        )

    def _count_as_data(self, lines: set[int]) -> None:
        added, count = np.zeros(len(self.names)), 0
        for row in self.candidates if lines else ():
            row.above, row.rows_above = row.above + added, row.rows_above + count
            if row.line in lines:
                added, count = added + np.nan_to_num(row.stated), count + 1
                self.kept = self.kept or (row if PLAIN_TOTAL.match(row.label) else None)
        self.candidates = [row for row in self.candidates if row.line not in lines]
        self.sums, self.rows = self.sums + added, self.rows + count

    def _add_up_to_all(self, rows: list[Candidate], judged: Floats | float = 1) -> bool:
        overall = judged * _sum_of(np.array([row.stated for row in rows]))
        return _equal(overall, self.sums, _slack(overall, self.rows))

    def _adds_up(self, index: int, judged: Floats | float = 1) -> bool:
        """It is the sum of all the rows, or of those between it and another total or an end."""
        row = self.candidates[index]
        near = (index + side * step for step in range(1, NESTING_SEARCHED) for side in (-1, 1))
        between = (_span(row, self.candidates[at]) for at in near if 0 <= at < len(self.candidates))
        to_the_ends = [
            (row.above, row.rows_above),
            (self.sums, self.rows),
            (self.sums - row.above, self.rows - row.rows_above),
        ]
        return any(
            count and _equal(judged * row.stated, sums, _slack(row.stated, count))
            for sums, count in chain(to_the_ends, between)
        )

    def stated(self) -> dict[str, float]:
        """What the file gives as the total of each column."""
        rows = [row for row in self.candidates if row.certain]
        if not rows:
            return {}
        figures = np.array([row.stated for row in rows])
        choices = np.vstack([figures, _sum_of(figures)])
        return {
            name: float(column[np.nanargmin(abs(column - total))])
            for name, column, total in zip(self.names, choices.T, self.sums, strict=True)
            if not np.isnan(column).all()
        }

    def warnings(self) -> list[Message]:
        rows = [row for row in self.candidates if row.certain]
        parts = [
            row for row in rows if not _equal(row.stated, self.sums, _slack(row.stated, self.rows))
        ]
        wrong = (
            row
            for index, row in enumerate(self.candidates)
            if row.certain and not np.isnan(row.stated).all() and not self._adds_up(index)
        )
        first = None if not parts or self._add_up_to_all(parts) else next(wrong, None)
        return ([self._disagreement(first)] if first else []) + self._kept_as_data()

    def _disagreement(self, row: Candidate) -> Message:
        earlier = [each for each in self.candidates if each.rows_above < row.rows_above]
        spans = [row.above if row.rows_above else self.sums]
        spans += [row.above - each.above for each in earlier[-1:]]
        sums = min(spans, key=lambda each: np.nansum(abs(each - row.stated)))
        worst = int(np.nanargmax(abs(row.stated - sums) / (abs(sums) + 1)))
        return Message(
            "total_disagrees",
            _(
                'The total on row {line} gives {stated} for "{header}", but its rows add up to '
                "{sum}. Check that no row is missing."
            ),
            line=row.line,
            header=excerpt(self.headers[worst]),
            stated=f"{row.stated[worst]:.2f}",
            sum=f"{sums[worst]:.2f}",
        )

    def _kept_as_data(self) -> list[Message]:
        return [
            Message(
                "total_kept",
                _(
                    'Row {line} is labelled "{label}" but is not the sum of other rows, so it was '
                    "kept as data. If it is a total, delete it."
                ),
                line=row.line,
                label=excerpt(row.label),
            )
            for row in filter(None, [self.kept])
        ]


def _rank(label: str) -> int:
    return 2 if not label else 1 if PLAIN_TOTAL.match(label) else 0


def _sum_of(figures: Floats) -> Floats:
    return np.where(np.isnan(figures).all(axis=0), np.nan, np.nansum(figures, axis=0))


def _slack(stated: Floats, count: int) -> Floats:
    """Rounded figures drift from their total as the square root of their number."""
    unit = np.where(stated == np.round(stated), 1, 0.01) * np.sqrt(count)
    return np.minimum(unit, 1e-3 * abs(stated))


def _span(row: Candidate, other: Candidate) -> tuple[Floats, int]:
    sign = 1 if other.line < row.line else -1
    return sign * (row.above - other.above), abs(row.rows_above - other.rows_above)


def _equal(stated: Floats, sums: Floats, slack: Floats | float) -> bool:
    given = ~np.isnan(stated)
    close = abs(stated - sums) <= slack + 1e-9 * abs(sums)
    return bool(close[given].all() and stated[given].any())
