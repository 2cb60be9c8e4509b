"""The wanted rows of a block, as one record each, or one for each cell of a wide grid."""

from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from actuarial_site.core.kinds import Kind

from .cells import EMPTY_MARKS, Integers, to_mask
from .plan import Field, Plan
from .screening import Screened
from .sources.table import Block


@dataclass
class Records:
    lines: Integers
    rows: Integers
    """Each record's position in its block."""
    cells: dict[str, pa.Array]
    across: Integers | None = None
    """In a grid, the position of each record's cell in its row."""

    def header(self, plan: Plan, field: Field, record: int) -> str:
        if field.position is None and self.across is not None:
            return plan.headers[int(self.across[record])]
        return field.header


def records_of(block: Block, screened: Screened, plan: Plan, kind: Kind) -> Records:
    if plan.layout == "wide" and kind.wide:
        return _unpivot(block, screened, plan, kind.wide.value)
    rows = np.flatnonzero(screened.wanted)
    cells = {each.name: block.columns[each.position or 0] for each in plan.fields}
    if len(rows) == len(block.lines):
        return Records(block.lines, rows, cells)
    return Records(block.lines[rows], rows, {name: each.take(rows) for name, each in cells.items()})


def _unpivot(block: Block, screened: Screened, plan: Plan, value: str) -> Records:
    height = len(block.lines)
    stacked = pa.concat_arrays([block.columns[position] for position in plan.across])
    blank = pc.is_in(pc.utf8_trim_whitespace(stacked), pa.array(sorted(EMPTY_MARKS)))
    filled = ~to_mask(blank).reshape(len(plan.across), height).T & screened.wanted[:, None]
    # A broken row must be reported even when no cell of it fell under a period.
    filled[:, 0] |= np.isin(block.lines, list(screened.broken)) & ~filled.any(axis=1)
    rows, columns = np.nonzero(filled)
    labels = pa.array([plan.written[position] for position in plan.across])
    cells = {}
    for each in plan.fields:
        if each.position is not None:
            cells[each.name] = block.columns[each.position].take(rows)
        elif each.name == value:
            cells[each.name] = stacked.take(columns * height + rows)
        else:
            cells[each.name] = labels.take(columns)
    return Records(block.lines[rows], rows, cells, np.array(plan.across)[columns])
