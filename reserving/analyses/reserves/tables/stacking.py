"""Each table is built by segment, as arrays, then stacked."""

from collections.abc import Callable, Iterable, Sequence
from itertools import chain
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from actuarial_site.core.messages import Text, _
from actuarial_site.core.results import Table, TableColumn, Unit
from reserving.triangles.layout import WHOLE_FILE

from ..catalogue import METHOD_LABELS
from ..closing import Closing
from ..projection import Projection

Part: TypeAlias = dict[str, Any]
"""Some rows of a table: a sequence for each column, or one value for all of the rows."""

SEQUENCES = (np.ndarray, tuple, list)
NO_TABLE = Table("", (), pd.DataFrame())

METHOD = TableColumn("method", _("Method"), Unit.TEXT, levels=METHOD_LABELS)
ORIGIN = TableColumn("origin", _("Origin"), Unit.TEXT)
DEVELOPMENT = TableColumn("development", _("Development"), Unit.TEXT)


def segment_column(closing: Closing) -> TableColumn:
    levels = {} if closing.portfolio.segmented else {WHOLE_FILE: _("All")}
    return TableColumn("segment", _("Segment"), Unit.TEXT, levels=levels)


def by_segment(
    closing: Closing,
    label: Text,
    columns: Sequence[TableColumn],
    parts_of: Callable[[Projection], Iterable[Part]],
) -> Table:
    parts = [
        part | {"segment": projection.segment.name}
        for projection in closing.projections
        for part in parts_of(projection)
    ]
    return stacked(label, (segment_column(closing), *columns), parts)


def stacked(label: Text, columns: Sequence[TableColumn], parts: Sequence[Part]) -> Table:
    """In every part, a column is a sequence or it is one value."""
    if not parts:
        return NO_TABLE
    long = [name for name, value in parts[0].items() if isinstance(value, SEQUENCES)]
    sizes = [len(part[long[0]]) if long else 1 for part in parts]

    def cells(name: str) -> Any:
        values = [part[name] for part in parts]
        if name not in long:
            return pd.Series(values).array.repeat(sizes)
        if isinstance(values[0], np.ndarray):
            return np.concatenate(values)
        return list(chain.from_iterable(values))

    return Table(label, columns, pd.DataFrame({each.name: cells(each.name) for each in columns}))


def texts(names: Sequence[str]) -> np.ndarray:
    return np.array(names, dtype=object)
