"""The one declaration from which the form, the API, the task and the exports all follow."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from enum import StrEnum
from typing import Any, Generic, Literal, TypeAlias, TypeVar

import pandas as pd

from .dashboard import Dashboard
from .messages import _
from .params import Params
from .quoting import Quoting
from .results import Result

Inputs: TypeAlias = Mapping[str, pd.DataFrame]
"""A frame for each filled slot, typed as its kind says. Its index is the row's line in the file."""

Progress: TypeAlias = Callable[[float, str], None]
"""Takes the share done, from 0 to 1, and the name of the current step."""

P = TypeVar("P", bound=Params)


def no_progress(share: float, step: str) -> None:
    """The `Progress` of a caller that shows none."""


class Topic(StrEnum):
    """The sections of a study's report, in order."""

    RESERVES = _("Claims reserves")
    TARIFFS = _("Tariffs")
    PROVISIONS = _("Life technical provisions")
    PLANS = _("Business plans")
    CAPITAL = _("Capital requirement and its cover")


@dataclass(frozen=True)
class Slot:
    name: str
    kind: str
    label: str
    help: str = ""
    required: bool = True
    money: bool = True
    """False when its values are not amounts, as in a triangle of counts."""
    many: bool = False
    """Takes several datasets, end to end, and adds the column `source` with each one's name.
    Every amount that the analysis gets is then in units, whatever its dataset's scale."""


@dataclass(frozen=True)
class Change:
    """What the reader did with an `Edit`. `value` is None when a box was emptied."""

    edit: str
    keys: Mapping[str, Any]
    value: bool | float | str | None


@dataclass(frozen=True)
class Handover:
    """Another analysis, whose form a result can open with these parameters filled in."""

    analysis: str
    params: Mapping[str, Any]


@dataclass(frozen=True)
class Analysis(Generic[P]):
    key: str
    """`field.name`, such as `reserving.reserves`."""
    label: str
    description: str
    slots: tuple[Slot, ...]
    params: type[P]
    compute: Callable[[Inputs, P, Progress], Result]
    dashboard: Callable[[Result], Dashboard]
    either: Sequence[Sequence[str]] = ()
    """Groups of optional slots, of which one at least must be filled in full."""
    amend: Callable[[P, Sequence[Change], str], P] | None = None
    """The parameters of a new run, from the reader's changes and the reason given for them."""
    handovers: Callable[[Result], Sequence[Handover]] | None = None
    quoting: Quoting | None = None
    topic: Topic | None = None
    """Where the study's report shows its runs. Supporting work has none."""

    @property
    def field(self) -> str:
        return self.key.partition(".")[0]

    @property
    def main_slots(self) -> list[Slot]:
        """Those that are required, and those of the first alternative."""
        first = next(iter(self.either), ())
        return [slot for slot in self.slots if slot.required or slot.many or slot.name in first]


@dataclass(frozen=True)
class ExampleFile:
    name: str
    """Shown as the dataset's name. Synthetic data says so here."""
    filename: str
    content: Callable[[], bytes]
    scale: int = 1
    """1000 when its amounts are in thousands."""


@dataclass(frozen=True)
class ExampleTable:
    """A table of another example's result, in any field."""

    example: str
    table: str


ExampleInput: TypeAlias = ExampleFile | ExampleTable


@dataclass(frozen=True)
class Example:
    """A run of the example study."""

    name: str
    analysis: str
    inputs: Mapping[str, ExampleInput | tuple[ExampleInput, ...]]
    params: Mapping[str, Any] = field(default_factory=dict)
    currency: Literal["MAD", "EUR"] = "MAD"
    """Each has an example study of its own."""
