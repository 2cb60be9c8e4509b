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
PLAIN_TOTAL = re.compile(r"(?i)(grand |sous.|sub.?)?tota(l|ls|ux)\b|somme|sum|ensemble|المجموع")

MOST_DOUBTFUL = 20_000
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
    candidates: list[Candidate] = field(default_factory=list)
    rows: int = 0
    last_line: int = 0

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
            if start < end and (certain or len(self.candidates) < MOST_DOUBTFUL):
                own = figures[start:end]
                stated = np.where(np.isnan(own).all(axis=0), np.nan, np.nansum(own, axis=0))
                above = running[start].copy()
                self.candidates.append(
                    Candidate(line, label, certain, stated, above, int(counts[start]))
                )
        self.sums, self.rows = running[-1].copy(), int(counts[-1])

    def proven_lines(self) -> set[int]:
        """The rows that were kept as data and that the sums show to be totals."""
        by_label = defaultdict(list)
        for index, candidate in enumerate(self.candidates):
            if not candidate.certain:
                by_label[candidate.label].append(index)
        proven: set[int] = set()
        for label, indices in by_label.items():
            rows = [self.candidates[index] for index in indices]
            last = rows[0].line == self.last_line and self.rows > 1
            if not label:
                is_total = last and _equal(rows[0].stated, self.sums, slack=0)
            else:
                near = bool(np.allclose(rows[0].stated, self.sums, rtol=0.1) and self.sums.any())
                is_total = (
                    (last and near and bool(PLAIN_TOTAL.match(label)))
                    or self._add_up_to_all(rows)
                    or all(self._adds_up(index) for index in indices)
                )
            proven.update(row.line for row in rows if is_total)
        return proven

    def _add_up_to_all(self, rows: list[Candidate]) -> bool:
        stated = np.array([row.stated for row in rows])
        overall = np.where(np.isnan(stated).all(axis=0), np.nan, np.nansum(stated, axis=0))
        return _equal(overall, self.sums, self._slack(rows[0], self.rows))

    def _adds_up(self, index: int) -> bool:
        """It is the sum of the rows since an earlier total, of those up to a later one, or of all."""
        row = self.candidates[index]
        around = self.candidates[max(0, index - NESTING_SEARCHED) : index + NESTING_SEARCHED]
        around.sort(key=lambda each: abs(each.line - row.line))
        spans = [(row.above, row.rows_above), (self.sums, self.rows)]
        spans.append((self.sums - row.above, self.rows - row.rows_above))
        return any(
            count and _equal(row.stated, sums, self._slack(row, count))
            for sums, count in chain(spans, (_span(row, each) for each in around))
        )

    def _slack(self, row: Candidate, count: int) -> Floats:
        """Rounded figures drift from their total as the square root of their number."""
        unit = np.where(row.stated == np.round(row.stated), 1, 0.01) * np.sqrt(count)
        return np.minimum(unit, 1e-3 * abs(row.stated))

    def stated(self) -> dict[str, float]:
        """What the file gives as the total of each column."""
        rows = [row for row in self.candidates if row.certain]
        if not rows:
            return {}
        figures = np.array([row.stated for row in rows])
        together = np.where(np.isnan(figures).all(axis=0), np.nan, np.nansum(figures, axis=0))
        choices = np.vstack([figures, together])
        return {
            name: float(column[np.nanargmin(abs(column - total))])
            for name, column, total in zip(self.names, choices.T, self.sums, strict=True)
            if not np.isnan(column).all()
        }

    def warnings(self) -> list[Message]:
        rows = [row for row in self.candidates if row.certain]
        grand = [row for row in rows if _equal(row.stated, self.sums, self._slack(row, self.rows))]
        parts = [row for row in rows if not any(row is each for each in grand)]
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
        kept = [row for row in self.candidates if not row.certain and PLAIN_TOTAL.match(row.label)]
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
            for row in kept[:1]
        ]


def _span(row: Candidate, other: Candidate) -> tuple[Floats, int]:
    sign = 1 if other.line < row.line else -1
    return sign * (row.above - other.above), abs(row.rows_above - other.rows_above)


def _equal(stated: Floats, sums: Floats, slack: Floats | float) -> bool:
    given = ~np.isnan(stated)
    close = abs(stated - sums) <= slack + 1e-9 * abs(sums)
    return bool(close[given].all() and stated[given].any())
