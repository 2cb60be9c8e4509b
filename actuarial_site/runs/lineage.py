"""What a run rests on, down to the uploaded files."""

from collections.abc import Iterator
from dataclasses import dataclass

from actuarial_site.core.messages import _
from actuarial_site.datasets.models import Dataset

from .models import Run

MAX_SHOWN_DEPTH = 4


@dataclass(frozen=True)
class Link:
    depth: int
    role: str
    dataset: Dataset | None
    run: Run | None
    """The run that made the dataset, or that handed over parameters."""


def lineage_of(run: Run) -> list[Link]:
    """Depth first. A run that is met twice has its own inputs listed once."""
    seen = set()

    def below(run: Run, depth: int) -> Iterator[Link]:
        seen.add(run.pk)
        shown = min(depth, MAX_SHOWN_DEPTH)
        links = [Link(shown, slot.label, each, each.source_run) for slot, each in run.used()]
        if run.fed_by:
            links.append(Link(shown, _("Parameters"), None, run.fed_by))
        for link in links:
            yield link
            if link.run and link.run.pk not in seen:
                yield from below(link.run, depth + 1)

    return list(below(run, 0))
