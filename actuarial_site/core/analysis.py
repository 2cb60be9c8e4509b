"""The one declaration from which the form, the API, the task and the exports all follow."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, Generic, TypeAlias, TypeVar

import pandas as pd

from .dashboard import Dashboard
from .params import Params
from .results import Result

Inputs: TypeAlias = Mapping[str, pd.DataFrame]
"""A frame for each filled slot, typed as its kind says. Its index is the row's line in the file."""

Progress: TypeAlias = Callable[[float, str], None]
"""Takes the share done, from 0 to 1, and the name of the current step."""

P = TypeVar("P", bound=Params)


def no_progress(share: float, step: str) -> None:
    """The `Progress` of a caller that shows none."""


@dataclass(frozen=True)
class Slot:
    name: str
    kind: str
    label: str
    help: str = ""
    required: bool = True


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

    @property
    def field(self) -> str:
        return self.key.partition(".")[0]


@dataclass(frozen=True)
class ExampleFile:
    name: str
    """Shown as the dataset's name. Synthetic data says so here."""
    filename: str
    content: Callable[[], bytes]
    scale: int = 1
    """1000 when its amounts are in thousands."""


@dataclass(frozen=True)
class Example:
    """A run of the example study."""

    name: str
    analysis: str
    inputs: Mapping[str, ExampleFile]
    params: Mapping[str, Any] = field(default_factory=dict)
