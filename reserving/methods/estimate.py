"""What every reserving method returns."""

from dataclasses import dataclass

from actuarial_site.core.messages import Message
from actuarial_site.maths.arrays import Floats


@dataclass(frozen=True, eq=False)
class Estimate:
    reserve: Floats
    """By origin."""
    standard_error: Floats | None = None
    total_standard_error: float | None = None
    """Not the root of the sum of squares, as origins share their estimated parameters."""
    notes: tuple[Message, ...] = ()


class NotApplicable(Exception):
    """A method's assumptions fail on a triangle. The reason names the cell."""

    def __init__(self, reason: Message) -> None:
        super().__init__(str(reason))
        self.reason = reason
