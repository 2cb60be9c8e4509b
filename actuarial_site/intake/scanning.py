"""Reads a table from top to bottom, and again when its end overturns what its start suggested."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import Protocol

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from actuarial_site.core.analysis import Progress
from actuarial_site.core.errors import InputError
from actuarial_site.core.kinds import ColumnType, Kind
from actuarial_site.core.messages import Message, _

from . import limits
from .cells import UNCOMPUTED, Mask
from .conventions import Conventions, Ruling
from .mapping import Mapping
from .outcome import RejectedRow
from .plan import LINE_COLUMN, Field, Plan
from .profile import Profile
from .questions import excerpt, listing
from .records import Records, records_of
from .screening import Screen, Screened
from .sources.table import Block, Table
from .totals import Totals
from .values.evidence import Clue, Converted, Fault, Witness
from .values.readers import OtherReader, Reader, reader_for

FIRST_REJECTED = 100
EMPTY_CELL = _('Row {line}, column "{header}": the cell is empty.')
ALL_EMPTY = _("Row {line}: one of the columns {header} needs a value.")
NO_VALUE = _('Row {line}, column "{header}": {value} stands where a value is needed.')
NO_RESULT = _(
    'Row {line}, column "{header}": the formula was saved without its result. Open the workbook '
    "in a spreadsheet and save it again."
)


class Sink(Protocol):
    def keep(self, batch: pa.RecordBatch) -> None: ...

    def reject(self, line: int, reason: Message, cells: list[str]) -> None: ...


@dataclass
class Tally:
    """What one pass has found."""

    screen: Screen
    totals: Totals
    profiles: dict[str, Profile] = field(default_factory=dict)
    seen: int = 0
    kept: int = 0
    rejected: int = 0
    first_rejected: list[RejectedRow] = field(default_factory=list)
    rejected_sums: dict[str, float] = field(default_factory=dict)
    applied: dict[str, tuple] = field(default_factory=dict)
    """For each column, the choices under which its earlier blocks were converted."""
    stale: bool = False
    """One of those choices has changed: this pass only goes on to gather evidence."""

    @property
    def abandoned(self) -> bool:
        return self.rejected > limits.MAX_REJECTED_ROWS


class Scanner:
    def __init__(
        self, table: Table, plan: Plan, kind: Kind, mapping: Mapping, memory: Mapping | None
    ) -> None:
        self.table, self.plan, self.kind = table, plan, kind
        self.conventions = Conventions(plan.fields, table.separator, mapping, memory)
        self.readers: dict[str, Reader] = {
            each.name: OtherReader(each.column)
            if each.other
            else reader_for(each.column, mapping.codes.get(each.name, {}))
            for each in plan.fields
        }
        self.summed = [each for each in plan.fields if each.column.control_total]
        self.proven_totals: set[int] = set()
        self.rulings: dict[str, Ruling] = {}

    def scan(self, sink: Sink, progress: Progress) -> Tally:
        """One pass. If its tally is stale, the caller discards what the sink got and asks again."""
        plan = self.plan
        screen = Screen(plan, self.kind, self.table.separator, self.proven_totals)
        names, headers = [each.name for each in self.summed], [each.header for each in self.summed]
        money = [each.column.type == ColumnType.AMOUNT for each in self.summed]
        tally = Tally(screen, Totals(names, headers, money))
        for block, last in _flagging_last(self.table.blocks(plan.data_after, plan.width)):
            screened = screen.sort(block, last=last)
            records = records_of(block, screened, plan, self.kind)
            self._check_size(tally, records)
            if len(records.lines):
                self._take(block, screened, records, tally, sink)
            progress(0.05 + 0.9 * block.share, _("Reading the rows"))
            if tally.abandoned:
                break
        self._settle(tally)
        if not tally.stale and (proven := tally.totals.decide()):
            self.proven_totals |= proven
            tally.stale = True
        return tally

    def type_of(self, field: Field) -> ColumnType:
        reader = self.readers[field.name]
        is_text = isinstance(reader, OtherReader) and not reader.numeric
        return ColumnType.TEXT if is_text else field.column.type

    def _check_size(self, tally: Tally, records: Records) -> None:
        tally.seen += len(records.lines)
        limit = self.kind.max_rows
        if limit is not None and tally.seen > limit:
            raise InputError(
                "too_many_rows",
                _("The file has more than {limit} rows or cells, the limit for its kind."),
                limit=limit,
            )

    def _settle(self, tally: Tally) -> None:
        texts = {each.name for each in self.plan.fields if self.type_of(each) == ColumnType.TEXT}
        evidence = {name: each.evidence for name, each in self.readers.items() if name not in texts}
        self.rulings = self.conventions.settle(evidence)
        for name, earlier in tally.applied.items():
            now = self._choices(name)
            tally.stale |= any(
                was is not None and was != is_ for was, is_ in zip(earlier, now, strict=True)
            )

    def _choices(self, name: str) -> tuple:
        """Each choice that has a bearing on the cells seen so far, and None for the others."""
        ruling, reader = self.rulings[name], self.readers[name]
        numeric = not isinstance(reader, OtherReader) or reader.numeric
        bare_rates = reader.evidence.largest_bare > 0
        return numeric, ruling.decimal, ruling.date_order, ruling.percent if bare_rates else None

    def _take(
        self, block: Block, screened: Screened, records: Records, tally: Tally, sink: Sink
    ) -> None:
        lines = records.lines
        broken = _among(lines, screened.broken)
        totals = _among(lines, [line for line, (_label, sure) in screened.totals.items() if sure])
        for each in self.plan.fields:
            # Misplaced cells and the labels of totals are no evidence of a column's format.
            hidden = broken if each.column.control_total else broken | totals
            cells = records.cells[each.name]
            self.readers[each.name].observe(
                pc.if_else(hidden, "", cells) if hidden.any() else cells, lines
            )
        self._settle(tally)
        converted = {
            name: reader.convert(self.rulings[name].format) for name, reader in self.readers.items()
        }
        if tally.stale:
            return
        tally.applied = {name: self._choices(name) for name in self.readers}
        amounts = {each.name: np.asarray(converted[each.name].numbers) for each in self.summed}
        tally.totals.add(lines, list(amounts.values()), screened.totals)
        self._fill_with_zeros(converted, records, broken | totals)
        faults = list(self._faults(converted))
        rejected = broken.copy()
        for _field, fault in faults:
            rejected |= fault.cells
        rejected &= ~totals
        if rejected.any():
            for name, numbers in amounts.items():
                tally.rejected_sums[name] = tally.rejected_sums.get(name, 0) + np.nansum(
                    numbers[rejected]
                )
            self._reject(np.flatnonzero(rejected), block, screened, records, faults, tally, sink)
        dropped = rejected | totals
        if self.plan.layout == "wide" and self.kind.wide:
            dropped |= converted[self.kind.wide.value].empty
        self._keep(lines, converted, dropped, tally, sink)

    def _fill_with_zeros(
        self, converted: dict[str, Converted], records: Records, skipped: Mask
    ) -> None:
        """Rejecting a policy's row for having no claim would take its exposure away with it."""
        group = {name: converted[name] for name in self.kind.empty_together}
        nothing = np.logical_and.reduce(
            [each.empty | (each.numbers == 0) for each in group.values()]
        )
        for name, each in group.items():
            filled = each.empty & nothing & ~skipped
            if filled.any():
                witness = Witness(int(records.lines[filled.argmax()]), "")
                self.readers[name].evidence.clues.setdefault(Clue.EMPTY_AS_ZERO, witness)
                each.values, each.empty = pc.if_else(filled, 0, each.values), each.empty & ~filled

    def _faults(self, converted: dict[str, Converted]) -> Iterator[tuple[Field | str, Fault]]:
        """With the field at fault, or the headers of a group of alternatives."""
        for each in self.plan.fields:
            faults = converted[each.name].faults
            if not each.column.allow_empty:
                faults = [*faults, Fault(converted[each.name].empty, "empty_cell", EMPTY_CELL)]
            yield from ((each, fault) for fault in faults if fault.cells.any())
        for group in self.kind.one_of:
            present = [each for each in self.plan.fields if each.name in group]
            empty = np.logical_and.reduce([converted[each.name].empty for each in present])
            if empty.any() and len(present) == 1:
                yield present[0], Fault(empty, "empty_cell", EMPTY_CELL)
            elif empty.any():
                yield listing(each.header for each in present), Fault(empty, "all_empty", ALL_EMPTY)

    def _reject(
        self,
        positions: np.ndarray,
        block: Block,
        screened: Screened,
        records: Records,
        faults: list[tuple[Field | str, Fault]],
        tally: Tally,
        sink: Sink,
    ) -> None:
        tally.rejected += len(positions)
        for position, cells in zip(
            positions.tolist(), block.rows(records.rows[positions]), strict=True
        ):
            line = int(records.lines[position])
            reason = screened.broken.get(line) or self._reason(records, position, faults)
            if len(tally.first_rejected) < FIRST_REJECTED:
                tally.first_rejected.append(RejectedRow.model_construct(line=line, reason=reason))
            sink.reject(line, reason, cells)

    def _reason(
        self, records: Records, position: int, faults: list[tuple[Field | str, Fault]]
    ) -> Message:
        where, fault = next(each for each in faults if each[1].cells[position])
        line = int(records.lines[position])
        if isinstance(where, str):
            return Message(fault.code, fault.template, line=line, header=where)
        header = excerpt(records.header(self.plan, where, position))
        text = records.cells[where.name][position].as_py()
        template = NO_RESULT if text == UNCOMPUTED else fault.template
        if template == EMPTY_CELL and text.strip():
            template = NO_VALUE
        return Message(
            fault.code, template, line=line, header=header, value=excerpt(text), limit=fault.limit
        )

    def _keep(
        self,
        lines: np.ndarray,
        converted: dict[str, Converted],
        dropped: Mask,
        tally: Tally,
        sink: Sink,
    ) -> None:
        columns = {name: each.values for name, each in converted.items()}
        batch = pa.record_batch({**columns, LINE_COLUMN: pa.array(lines, pa.int64())})
        if dropped.any():
            batch = batch.filter(pa.array(~dropped))
        for each in self.plan.fields:
            profile = tally.profiles.setdefault(each.name, Profile(each, self.type_of(each)))
            profile.add(batch[each.name])
        tally.kept += len(batch)
        sink.keep(batch)


def _among(lines: np.ndarray, chosen: Iterable[int]) -> Mask:
    chosen = list(chosen)
    return np.isin(lines, chosen) if chosen else np.zeros(len(lines), bool)


def _flagging_last(blocks: Iterator[Block]) -> Iterator[tuple[Block, bool]]:
    current = next(blocks, None)
    while current:
        following = next(blocks, None)
        yield current, following is None
        current = following
