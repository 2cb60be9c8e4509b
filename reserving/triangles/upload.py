"""What can be said of a triangle when it is uploaded, before any parameter is known."""

import pandas as pd

from actuarial_site.core.messages import Message, _

from .layout import lay_out
from .repeats import first_conflict


def check_triangle(frame: pd.DataFrame) -> list[Message]:
    """Refuses unreadable labels. Two values in a cell are only flagged: increments may repeat."""
    conflict = first_conflict(lay_out(frame))
    if conflict is None:
        return []
    template = _("{conflict} The file can therefore be used only as increments, which add up.")
    return [Message("conflicting_cell", template, conflict=conflict)]
