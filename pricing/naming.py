"""Find what a parameter names in a dataset, and name rows and levels in messages."""

from collections.abc import Iterable

import pandas as pd

from actuarial_site.core.errors import InputError
from actuarial_site.core.messages import _
from actuarial_site.core.names import find_name
from actuarial_site.intake.questions import excerpt, listing

MAX_LINES = 8


def level_named(given: str, levels: Iterable[str], template: str, where: str) -> str:
    """The level that `given` stands for. `template` refuses it, with `name` and `known`."""
    levels = list(levels)
    if (found := find_name(given, levels)) is None:
        error = InputError("unknown_level", template, name=excerpt(given), known=listing(levels))
        raise error.at(where)
    return found


def refuse_repeats(names: pd.Series, slot: str) -> None:
    if len(again := names[names.duplicated()]):
        template = _('Row {line}: "{name}" already has a row. Keep one.')
        error = InputError("repeated_row", template, line=again.index[0], name=again.iloc[0])
        raise error.at(f"inputs.{slot}")


def lines_of(rows: pd.Index) -> str:
    """The first lines of the file, such as "4, 17, 90"."""
    first = sorted(rows.unique())[: MAX_LINES + 1]
    return ", ".join([*map(str, first[:MAX_LINES]), *(["…"] if len(first) > MAX_LINES else [])])
