"""Price given risks from a stored result."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TypeAlias

from .messages import Text
from .results import Result, Table

Risk: TypeAlias = Mapping[str, str | float]


@dataclass(frozen=True)
class RiskFactor:
    name: str
    label: Text
    levels: Sequence[str] = ()
    """None for a number, such as an age."""
    labels: Mapping[str, Text] = field(default_factory=dict)
    """Of the levels that are codes."""


@dataclass(frozen=True)
class Quoting:
    factors: Callable[[Result], Sequence[RiskFactor]]
    price: Callable[[Result, Sequence[Risk]], Table]
    """One row for each risk, in order. Raises `InputError` for a factor that is missing or
    unknown, and for an unseen level. It runs within the request, so it fits nothing."""
    detail: Callable[[Result, Risk], Table]
    """How one risk's premium is made up, for the page."""
