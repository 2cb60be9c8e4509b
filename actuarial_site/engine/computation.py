"""From typed files and parameters to a result."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import pandas as pd

from actuarial_site.core import registry
from actuarial_site.core.analysis import Analysis, Progress, Slot
from actuarial_site.core.kinds import ColumnType
from actuarial_site.core.messages import Message, _
from actuarial_site.core.params import Params
from actuarial_site.core.results import Result
from actuarial_site.intake import load_frame


@dataclass(frozen=True)
class Source:
    """A dataset that is ready."""

    name: str
    typed_file: Path
    warnings: Sequence[Message]
    multiplier: int = 1
    """Brings its amounts to the run's scale."""


def compute(
    analysis: Analysis[Any],
    sources: Mapping[str, Sequence[Source]],
    params: Params,
    progress: Progress,
) -> Result:
    """The datasets' own warnings come first in the result, since its reader may not open them."""
    progress(0, _("Loading the data"))
    frames = {
        slot.name: _frame(slot, sources[slot.name])
        for slot in analysis.slots
        if slot.name in sources
    }
    result = analysis.compute(frames, params, progress)
    inherited = [
        Message(warning.code, _("{dataset}: {warning}"), dataset=source.name, warning=warning)
        for given in sources.values()
        for source in given
        for warning in source.warnings
    ]
    return replace(result, warnings=[*inherited, *result.warnings])


def _frame(slot: Slot, sources: Sequence[Source]) -> pd.DataFrame:
    amounts = [c.name for c in registry.kind(slot.kind).columns if c.type is ColumnType.AMOUNT]
    frames = []
    for source in sources:
        frame = load_frame(source.typed_file)
        if source.multiplier != 1:
            frame[frame.columns.intersection(amounts)] *= source.multiplier
        frames.append(frame.assign(source=source.name) if slot.many else frame)
    return pd.concat(frames) if slot.many else frames[0]
