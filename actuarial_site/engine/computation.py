"""From typed files and parameters to a result."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from actuarial_site.core.analysis import Analysis, Progress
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


def compute(
    analysis: Analysis[Any], sources: Mapping[str, Source], params: Params, progress: Progress
) -> Result:
    """The datasets' own warnings come first in the result, since its reader may not open them."""
    progress(0, _("Loading the data"))
    frames = {slot: load_frame(source.typed_file) for slot, source in sources.items()}
    result = analysis.compute(frames, params, progress)
    inherited = [
        Message(warning.code, _("{dataset}: {warning}"), dataset=source.name, warning=warning)
        for source in sources.values()
        for warning in source.warnings
    ]
    return replace(result, warnings=[*inherited, *result.warnings])
