"""Life tables, and the capital value of an annuity."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np
import pandas as pd

from actuarial_site.core.errors import InputError
from actuarial_site.core.messages import Message, _
from actuarial_site.maths.arrays import Floats, Integers

RADIX = 100_000
MOST_LEFT_ALIVE = 0.01


@dataclass(frozen=True, eq=False)
class LifeTable:
    ages: Integers
    """Consecutive, up to the last with a survivor. Nobody outlives it."""
    survivors: Floats

    @classmethod
    def from_frame(cls, frame: pd.DataFrame) -> Self:
        """From `lx` if it is complete, else from `qx`."""
        rows = frame.sort_values("age", kind="stable")
        ages = rows["age"].to_numpy("int64")
        if len(breaks := np.flatnonzero(np.diff(ages) != 1)):
            template = _(
                "Row {line}: age {age} follows age {before}. A mortality table takes each age "
                "once, with no gap, and for one sex or generation."
            )
            row = breaks[0] + 1
            raise InputError(
                "broken_ages", template, line=rows.index[row], age=ages[row], before=ages[row - 1]
            )
        if "lx" in rows and rows["lx"].notna().all():
            survivors = rows["lx"].to_numpy(float)
        elif "qx" in rows and rows["qx"].notna().all():
            survivors = RADIX * np.append(1, 1 - rows["qx"].to_numpy(float)).cumprod()
        else:
            raise InputError("incomplete_table", _('Give "lx" at every age, or "qx" at every age.'))
        if len(rises := np.flatnonzero(np.diff(survivors) > 0)):
            template = _("Row {line}: there are more survivors at age {age} than a year before.")
            row = rises[0] + 1
            raise InputError("survivors_rise", template, line=rows.index[row], age=ages[row])
        alive = int((survivors > 1e-100).sum())
        if alive < 2:
            raise InputError("no_survivors", _("The table needs survivors at two ages at least."))
        return cls(ages[0] + np.arange(alive), survivors[:alive])

    def doubts(self) -> Iterator[Message]:
        left = self.survivors[-1] / self.survivors[0]
        if left > MOST_LEFT_ALIVE:
            template = _(
                "The mortality table ends at age {age} with {share:.0%} still alive. Nobody is "
                "taken to live longer, so life annuities are too cheap: add the later ages."
            )
            yield Message("short_table", template, age=self.ages[-1], share=left)


def check_mortality(frame: pd.DataFrame) -> list[Message]:
    return list(LifeTable.from_frame(frame).doubts())


@dataclass(frozen=True, eq=False)
class Tariff:
    table: LifeTable
    interest_rate: float
    loading: float
    payments_per_year: int

    @cached_property
    def discounted(self) -> Floats:
        """D(x) = v^x·l(x)."""
        return self.table.survivors * (1 + self.interest_rate) ** -self.table.ages.astype(float)

    @cached_property
    def summed(self) -> Floats:
        """N(x) = D(x) + D(x+1) + ..."""
        return self.discounted[::-1].cumsum()[::-1]

    def endowment(self, ages: Integers, terms: Floats) -> Floats:
        """nEx = D(x+n) / D(x). An infinite term is for life."""
        return self._at(self.discounted, ages + terms) / self._at(self.discounted, ages)

    def annuity(self, ages: Integers, terms: Floats) -> Floats:
        """a(x:n) = (N(x+1) − N(x+n+1)) / D(x): yearly, in arrears."""
        paid = self._at(self.summed, ages + 1) - self._at(self.summed, ages + terms + 1)
        return paid / self._at(self.discounted, ages)

    def price(self, ages: Integers, terms: Floats) -> Floats:
        """(a(x:n) + (m − 1)/(2m)·(1 − nEx))·(1 + loading), for 1 a year paid in m parts."""
        m = self.payments_per_year
        sooner = (m - 1) / (2 * m) * (1 - self.endowment(ages, terms))
        return (self.annuity(ages, terms) + sooner) * (1 + self.loading)

    def _at(self, column: Floats, ages: Floats | Integers) -> Floats:
        places = np.minimum(ages - self.table.ages[0], len(column)).astype(int)
        return np.append(column, 0)[places]
