"""The running profile of a column, over the rows that are kept."""

import datetime as dt
import math
from collections import Counter, defaultdict

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from actuarial_site.core.kinds import ColumnType
from actuarial_site.core.messages import Message, _

from . import limits
from .mapping import ColumnFormat
from .outcome import ColumnProfile
from .plan import Field
from .questions import excerpt, listing
from .values.texts import level_key

_LEVELLED = (ColumnType.TEXT, ColumnType.CODE, ColumnType.PERIOD, ColumnType.INTEGER)


class Profile:
    def __init__(self, field: Field, type: ColumnType) -> None:
        self.field, self.type = field, type
        self.filled = self.empty = 0
        self.sums: list[float] = []
        self.extremes: list = []
        self.levels: Counter[str] | None = Counter() if type in _LEVELLED else None

    def add(self, values: pa.Array) -> None:
        self.empty += values.null_count
        self.filled += len(values) - values.null_count
        if values.null_count == len(values):
            return
        if pa.types.is_primitive(values.type):
            present = values.drop_null().to_numpy()
            self.extremes += [present.min().item(), present.max().item()]
            if self.type != ColumnType.DATE:
                self.sums.append(float(present.sum(dtype=float)))
        if self.levels is not None:
            self._count(values, self.levels)

    def _count(self, values: pa.Array, levels: Counter[str]) -> None:
        encoded = pc.dictionary_encode(values)
        counts = np.bincount(encoded.indices.drop_null().to_numpy())
        used = np.flatnonzero(counts)[: limits.MAX_LEVELS + 1]
        names = map(str, encoded.dictionary.take(used).to_pylist())
        levels.update(dict(zip(names, counts[used].tolist(), strict=True)))
        if len(levels) > limits.MAX_LEVELS:
            self.levels = None

    @property
    def total(self) -> float:
        return math.fsum(self.sums)

    def finish(self, format: ColumnFormat) -> ColumnProfile:
        low, high = (_plain(pick(self.extremes, default=None)) for pick in (min, max))
        return ColumnProfile(
            name=self.field.name,
            header=self.field.header,
            type=self.type,
            format=format,
            filled=self.filled,
            empty=self.empty,
            minimum=low,
            maximum=high,
            mean=self.total / self.filled if self.sums else None,
            levels=None
            if self.levels is None
            else dict(sorted(self.levels.items(), key=_in_order)),
        )

    def warnings(self) -> list[Message]:
        """Levels that a person would take for the same one."""
        alike = defaultdict(list)
        for level in self.levels or ():
            alike[level_key(level)].append(level)
        return [
            Message(
                "similar_levels",
                _(
                    'In column "{header}", {levels} differ only by case, accents or punctuation, '
                    "and were kept as different levels."
                ),
                header=excerpt(self.field.header),
                levels=listing(levels, 5),
            )
            for levels in alike.values()
            if len(levels) > 1
        ][:3]


def _plain(value: float | dt.datetime | None) -> float | str | None:
    return value.date().isoformat() if isinstance(value, dt.datetime) else value


def _in_order(level: tuple[str, int]) -> tuple[float, str]:
    text = level[0]
    is_whole = len(text) < 19 and text.removeprefix("-").isdecimal()
    return int(text) if is_whole else math.inf, text
