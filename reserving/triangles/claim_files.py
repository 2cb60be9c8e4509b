"""What follows from the transactions of each claim: its case reserve, report and closing."""

from collections.abc import Iterator
from functools import cached_property

import numpy as np
import pandas as pd

from actuarial_site.core.errors import InputError
from actuarial_site.core.messages import Message, _
from actuarial_site.maths.arrays import Flags, Floats, Integers

from .ledger import Ledger, days_of, months_of

NEVER = np.iinfo("int32").max
FEWEST_FOLLOWED = 20


class ClaimFiles:
    """A claim is an identifier within a segment."""

    def __init__(self, ledger: Ledger) -> None:
        self.ledger = ledger
        self.claims = pd.factorize(ledger.frame["claim_id"])[0]
        if len(ledger.names) > 1:
            self.claims = pd.factorize(self.claims * len(ledger.names) + ledger.segments)[0]
        self.count = int(self.claims.max()) + 1
        self.rows = np.zeros(self.count, "int64")
        """A row of each claim."""
        self.rows[self.claims] = np.arange(len(self.claims))
        if (moved := ledger.starts != ledger.starts[self.rows][self.claims]).any():
            template = _(
                "Rows {line} and {other} give claim {claim} accident dates in different periods. "
                "Correct one, or give each claim a number of its own."
            )
            row, lines = moved.argmax(), ledger.frame.index
            raise InputError(
                "claim_in_two_origins",
                template,
                line=lines[row],
                other=lines[self.rows[self.claims[row]]],
                claim=ledger.frame["claim_id"].iloc[row],
            ).at("inputs.transactions")

    def _column(self, name: str) -> pd.Series:
        if name not in self.ledger.frame or self.ledger.frame[name].isna().all():
            template = _('The transactions need values in a column "{column}" for this.')
            raise InputError("column_needed", template, column=name).at("inputs.transactions")
        return self.ledger.frame[name]

    @cached_property
    def _revisions(self) -> tuple[Integers, Floats, Flags]:
        """Rows that give a case reserve, by claim, date and line; their balances; each first."""
        ledger, balances = self.ledger, self._column("case_reserve").to_numpy(float)
        rows = np.flatnonzero(ledger.seen & ~np.isnan(balances))
        rows = rows[np.argsort(self.claims[rows] * 2**32 + ledger.days[rows], kind="stable")]
        return rows, balances[rows], np.diff(self.claims[rows], prepend=-1) != 0

    @cached_property
    def _last_revisions(self) -> tuple[Integers, Floats]:
        rows, balances, first = self._revisions
        last = np.roll(first, -1)
        return rows[last], balances[last]

    @cached_property
    def closed_on(self) -> np.ndarray:
        """By claim. `NEVER` if it is open at the valuation, or was given a case reserve since."""
        ledger, closed = self.ledger, np.full(self.count, -NEVER, "int32")
        if "closed_date" in ledger.frame:
            dates = ledger.frame["closed_date"]
            given = np.flatnonzero(dates.notna())
            days = days_of(dates.iloc[given])
            by_then = days <= ledger.last_day
            np.maximum.at(closed, self.claims[given[by_then]], days[by_then])
        rows, balances = self._last_revisions
        reopened = (balances != 0) & (ledger.days[rows] > closed[self.claims[rows]])
        closed[self.claims[rows[reopened]]] = -NEVER
        return np.where(closed == -NEVER, NEVER, closed)

    def case_reserves(self) -> Floats:
        """By segment, origin and development: each claim's last balance, until it is closed."""
        rows, balances, first = self._revisions
        moves = balances - np.where(first, 0, np.roll(balances, 1))
        last_rows, last_balances = self._last_revisions
        closed = self.closed_on[self.claims[last_rows]]
        released = (closed != NEVER) & (last_balances != 0)
        return self.ledger.cumulated(
            np.append(rows, last_rows[released]),
            np.append(self.ledger.months[rows], months_of(closed[released])),
            np.append(moves, -last_balances[released]),
        )

    def reported(self) -> Floats:
        """Claims reported, by segment, origin and development: at the first transaction at most."""
        ledger, days = self.ledger, np.full(self.count, NEVER, "int32")
        np.minimum.at(days, self.claims, ledger.days)
        if "report_date" in ledger.frame:
            dates = ledger.frame["report_date"]
            given = np.flatnonzero(dates.notna())
            np.minimum.at(days, self.claims[given], days_of(dates.iloc[given]))
        months = np.maximum(months_of(days), ledger.starts[self.rows])
        return ledger.cumulated(self.rows, months, (months < ledger.valuation) * 1.0)

    def closed_claims(self) -> pd.DataFrame:
        """year, paid and count. Years are counted back from the valuation."""
        self._column("closed_date")
        ledger, closed = self.ledger, self.closed_on != NEVER
        years_ago = (ledger.valuation - 1 - months_of(self.closed_on[closed])) // 12
        paid = np.bincount(self.claims, ledger.amounts)[closed]
        claims = pd.DataFrame({"year": (ledger.valuation - 1) // 12 - years_ago, "paid": paid})
        return claims.groupby("year", as_index=False).agg(
            paid=("paid", "sum"), count=("paid", "size")
        )

    def doubts(self, about_history: bool) -> Iterator[Message]:
        """`about_history` when past case reserves matter, and not only the latest."""
        ledger, (rows, balances, first) = self.ledger, self._revisions
        changed = ~first & (balances != np.roll(balances, 1))
        tied = np.zeros(len(self.claims), dtype=bool)
        tied[rows] = changed & (ledger.days[rows] == np.roll(ledger.days[rows], 1))
        if tied.any():
            template = _(
                "{count:,} row(s) give a claim a second case reserve on the same day, such as row "
                "{line}. The last one in the file is kept."
            )
            yield Message("same_day_reserves", template, **ledger.about(tied))
        followed = int((~first).sum())
        if about_history and followed >= FEWEST_FOLLOWED and not changed.any():
            template = _(
                "No claim's case reserve ever changes from one row to the next. If the column "
                "repeats today's reserve, the incurred triangle is wrong: use the paid one."
            )
            yield Message("case_reserves_never_change", template)
