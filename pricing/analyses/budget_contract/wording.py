"""A guarantee in words, so that percentages and lump sums can share a column."""

from collections.abc import Mapping

import pandas as pd

from actuarial_site.core.messages import Text, _, phrase
from actuarial_site.core.results import TableColumn, Unit

PLAIN = {
    "actual_cost": _("Actual cost"),
    "none": _("Not covered"),
    "nothing_left": _("Nothing left to pay"),
}
SHORT = PLAIN | {
    "percent": _("{rate:.4g}%"),
    "lump_sum": _("{amount:,.12g} a year"),
    "limited_percent": _("{rate:.4g}%, up to {amount:,.12g} a year"),
}
FOR_CLIENTS = PLAIN | {
    "percent": _("{rate:.4g}% of the cost"),
    "lump_sum": _("Actual cost, up to the yearly limit"),
}


def worded(
    frame: pd.DataFrame, name: str, label: Text, suffix: str = "", words: Mapping[str, str] = SHORT
) -> TableColumn:
    """Adds the column `name` to a frame that has `pays`, `guarantee` and `lump_sum`."""
    columns = [f"{each}{suffix}" for each in ("pays", "guarantee", "lump_sum")]
    keys, levels = [], {}
    for pays, rate, amount in frame[columns].fillna(0).itertuples(index=False):
        text = phrase(words[pays], rate=round(100 * rate, 2), amount=round(amount, 2))
        keys.append(str(text))
        levels[keys[-1]] = text
    frame[name] = keys
    return TableColumn(name, label, Unit.TEXT, levels=levels)
