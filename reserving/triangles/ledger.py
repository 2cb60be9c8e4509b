"""Triangles from claim transactions. Time is in months, as in `periods`, or in days since 1970."""

from collections.abc import Iterator
from datetime import date
from functools import cached_property

import numpy as np
import pandas as pd

from actuarial_site.core.errors import InputError
from actuarial_site.core.messages import Message, _
from actuarial_site.maths.arrays import Flags, Floats, Integers
from reserving.methods.triangle import Triangle, without_residue

from .cautions import odd_cells, odd_shape
from .layout import WHOLE_FILE
from .limits import limit_cells, limit_periods, limit_segments
from .periods import YEAR, period_name
from .portfolio import Portfolio

EPOCH = 1970 * 12
QUIET_DAYS_BY_MONTH = 2
QUIET_WEEKEND = 3
THIN_DIAGONAL = 0.2
BUSY_DIAGONAL = 20


def days_of(dates: pd.Series) -> np.ndarray:
    return dates.to_numpy().astype("datetime64[D]").view("int64").astype("int32")


def months_of(days: np.ndarray) -> np.ndarray:
    """Through a table of the days in use, as numpy's calendar is slow on millions of dates."""
    if not len(days):
        return days
    first = days.min()
    calendar = np.arange(first, days.max() + 1).astype("datetime64[D]").astype("datetime64[M]")
    return (calendar.view("int64") + EPOCH).astype("int32")[days - first]


class Ledger:
    """Transactions placed in cells. Development periods are counted back from the valuation."""

    def __init__(self, frame: pd.DataFrame, grain: int, step: int, valued: date | None) -> None:
        if valued:
            frame = _occurred_by(frame, valued)
        self.frame, self.grain, self.step, self.valued = frame, grain, step, valued
        accident_days, self.days = days_of(frame["accident_date"]), days_of(frame["date"])
        self.early = self.days < accident_days
        np.maximum(self.days, accident_days, out=self.days)
        self.months = months_of(self.days)
        self.starts = months_of(accident_days) // grain * grain
        last = int(self.months.max())
        self.valuation = valued.year * 12 + valued.month if valued else (last // step + 1) * step
        self.seen = self.months < self.valuation
        self.segmented = "segment" in frame
        if self.segmented:
            codes, names = pd.factorize(frame["segment"], sort=True)
            self.segments, self.names = codes.astype("int32"), [str(name) for name in names]
        else:
            self.segments, self.names = np.zeros(len(frame), "int32"), [WHOLE_FILE]

        first = int(self.starts.min())
        self.origins = np.arange(first, int(self.starts.max()) + 1, grain)
        self.ages = np.arange((self.valuation - 1) % step + 1, self.valuation - first + 1, step)
        limit_segments(len(self.names))
        limit_periods(len(self.origins), "accident_date")
        limit_periods(len(self.ages), "date")
        self.shape = len(self.names), len(self.origins), len(self.ages)
        limit_cells(int(np.prod(self.shape)))

    @cached_property
    def last_day(self) -> int:
        """The valuation date."""
        return (
            int(np.datetime64(self.valuation - EPOCH, "M").astype("datetime64[D]").view("i8")) - 1
        )

    @cached_property
    def amounts(self) -> Floats:
        """Zero after the valuation."""
        amounts = self.frame["amount"].to_numpy(float)
        return np.where(self.seen & ~np.isnan(amounts), amounts, 0)

    @cached_property
    def paid(self) -> Floats:
        return self.cumulated(slice(None), self.months, self.amounts)

    def cumulated(self, rows: Integers | slice, months: np.ndarray, moves: Floats) -> Floats:
        """By segment, origin and development: `moves` fall in `months`, on the claims of `rows`."""
        starts = self.starts[rows]
        delays = np.minimum(months, self.valuation - 1) - starts
        cells = self.segments[rows] * self.shape[1] + (starts - int(self.origins[0])) // self.grain
        cells = cells.astype("int64") * self.shape[2]
        cells += (delays + (self.step - int(self.ages[0]))) // self.step

        def added(values: Floats) -> Floats:
            return np.bincount(cells, values, np.prod(self.shape)).astype(float).reshape(self.shape)

        increments, sizes = added(moves), added(np.abs(moves))
        increments = without_residue(increments, sizes)
        return without_residue(increments.cumsum(axis=2), sizes.cumsum(axis=2))

    def portfolio(self, cumulative: Floats) -> Portfolio:
        """Each segment starts at its own first origin."""
        due = self.origins[:, None] + self.ages <= self.valuation
        ranked = self.step == self.grain == self.ages[0]
        whole = (
            tuple(period_name(start, self.grain) for start in self.origins.tolist()),
            tuple(str(age // self.step) if ranked else f"{age}m" for age in self.ages.tolist()),
            self.origins,
            self.ages,
        )
        firsts = np.full(len(self.names), self.valuation, "int32")
        np.minimum.at(firsts, self.segments, self.starts)
        triangles = {
            name: Triangle(values, *whole).restricted(due & (self.origins >= first)[:, None])
            for name, values, first in zip(self.names, cumulative, firsts, strict=True)
        }
        notes = {
            name: [*odd_shape(triangle, self.grain, self.step), *odd_cells(triangle)]
            for name, triangle in triangles.items()
        }
        doubts = (*self._odd_rows(), *self._odd_ends())
        return Portfolio(triangles, self.segmented, True, self.grain, self.step, doubts, notes)

    def about(self, rows: Flags) -> dict[str, int]:
        """The arguments of a message about some rows."""
        return {"count": int(rows.sum()), "line": self.frame.index[rows].min()}

    def _odd_rows(self) -> Iterator[Message]:
        blank = self.frame[self.frame.columns.intersection(["amount", "case_reserve"])].isna()
        findings = {
            "paid_before_accident": (
                self.early,
                _(
                    "{count:,} transaction(s) are dated before their accident, such as row {line}. "
                    "They are counted on the accident date: check both dates."
                ),
            ),
            "after_valuation": (
                ~self.seen,
                _(
                    "{count:,} transaction(s) after the valuation date are left out, such as row "
                    "{line}."
                ),
            ),
            "no_amount": (
                blank.all(axis="columns").to_numpy(),
                _("{count:,} row(s) have no amount, such as row {line}. They add no payment."),
            ),
        }
        for code, (rows, template) in findings.items():
            if rows.any():
                yield Message(code, template, **self.about(rows))

    def _odd_ends(self) -> Iterator[Message]:
        latest = int(self.days.max())
        valued = str(np.datetime64(self.last_day, "D"))
        on_last = int((self.seen & (self.months >= self.valuation - self.step)).sum())
        before = int((self.seen & (self.months >= self.valuation - 2 * self.step)).sum()) - on_last
        quiet = self.last_day - latest > QUIET_WEEKEND + QUIET_DAYS_BY_MONTH * self.step
        if quiet or (before >= BUSY_DIAGONAL and on_last < THIN_DIAGONAL * before):
            template = _(
                "The triangle is valued at {valued}, but its last period looks incomplete: it has "
                "{count:,} transaction(s) against {before:,} in the one before, and the file ends "
                "on {latest}. If so the reserve is too low: set the valuation date."
            )
            yield Message(
                "incomplete_diagonal",
                template,
                valued=valued,
                count=on_last,
                before=before,
                latest=str(np.datetime64(latest, "D")),
            )
        if self.months.min() >= self.origins[0] + self.grain + YEAR:
            template = _(
                "The transactions start on {first}, well after origin {origin} does. If earlier "
                "ones were cut from the extract, the factors and the reserve are too high: add "
                "them, or remove the origins that they belong to."
            )
            first = str(np.datetime64(int(self.days.min()), "D"))
            origin = period_name(int(self.origins[0]), self.grain)
            yield Message("truncated_history", template, first=first, origin=origin)


def _occurred_by(frame: pd.DataFrame, valued: date) -> pd.DataFrame:
    end = pd.Timestamp(valued) + pd.Timedelta(days=1)
    occurred = frame["accident_date"] < end
    if not (occurred & (frame["date"] < end)).any():
        template = _("No transaction is dated {valued} or earlier. Choose a later valuation date.")
        raise InputError("nothing_by_then", template, valued=valued.isoformat()).at(
            "params.valuation_date"
        )
    return frame if occurred.all() else frame[occurred]
