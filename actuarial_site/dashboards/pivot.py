"""A grid on the factors that the reader picks."""

from collections.abc import Iterable, Sequence
from typing import Any

import pandas as pd
from django.utils.translation import gettext as _

from actuarial_site.core import dashboard as spec

from .formats import formatter, say, unit_label
from .grids import ROWS_BY_PAGE, Address, Choice, Grid, Header, cell, paged, row_of
from .selection import Slice

MAX_PIVOT_COLUMNS = 60


def pivot_grid(block: spec.Pivot, rows: Slice, address: Address, money: str) -> Grid:
    def choose(name: str, label: str, options: Sequence[tuple[str, str]]) -> str:
        given = address.get(name)
        value = given if given in dict(options) else options[0][0]
        choices.append(Choice(address.prefix + name, label, options, str(value)))
        return str(value)

    def labelled(names: Iterable[str]) -> list[tuple[str, str]]:
        return [(name, say(rows.column(name).label)) for name in names]

    choices: list[Choice] = []
    frame, weight = rows.frame, rows.column(block.weight)
    value = rows.column(choose("value", _("Show"), labelled([*block.values, block.weight])))
    down = choose("rows", _("Rows"), labelled(block.factors))
    others = [name for name in block.factors if name != down]
    narrow = [name for name in others if frame[name].nunique() <= MAX_PIVOT_COLUMNS]
    across = choose("columns", _("Columns"), [*labelled(narrow), ("", _("None"))])
    shows = {name: formatter(rows.column(name), frame[name]) for name in block.factors}
    for name in (name for name in others if name != across):
        levels = [(str(level), shows[name](level)) for level in rows.levels(name)]
        picked = choose(f"only_{name}", say(rows.column(name).label), [("", _("All")), *levels])
        frame = frame[frame[name].astype("str") == picked] if picked else frame

    def merged(*keys: str) -> dict[Any, float]:
        """By group: the weight's sum, or a value's weighted mean, unknown if a term of it is."""
        groups = [frame[key] for key in keys] or [pd.Series(0, frame.index)]
        weights = frame[weight.name]
        totals = weights.groupby(groups).sum()
        if value is not weight:
            terms = frame[value.name].where(weights > 0, 0) * weights
            totals = terms.groupby(groups).sum(skipna=False) / totals.where(totals > 0)
        return totals.to_dict()

    def present(name: str) -> list[Any]:
        kept = set(frame[name])
        return [level for level in rows.levels(name) if level in kept]

    show = formatter(value, rows.frame[value.name])
    tops = present(across) if across else []
    inner, by_row, by_top = (
        merged(down, across) if across else {},
        merged(down),
        merged(across or down),
    )
    shown, pager = paged(pd.DataFrame({"level": present(down)}), 2 * ROWS_BY_PAGE, address)
    known = pd.Series(list((inner or by_row).values()), dtype=float)
    lowest, highest = known.min(), known.max()

    def shaded(number: float | None) -> str:
        heat = None
        if number is not None and highest > lowest:
            heat = (lowest - number) / (highest - lowest)
        return cell(show(number), "number", heat=heat)

    body = [
        row_of(
            [
                cell(shows[down](level), tag="th"),
                *(shaded(inner.get((level, top))) for top in tops),
                cell(show(by_row.get(level)), "number margin")
                if across
                else shaded(by_row.get(level)),
            ]
        )
        for level in shown["level"]
    ]
    footer = [show(by_top.get(top)) for top in tops] + [show(merged().get(0))]
    corner = " \\ ".join(say(rows.column(name).label) for name in (down, across) if name)
    last = Header(_("All") if across else say(value.label))
    return Grid(
        [Header(corner, numeric=False), *(Header(shows[across](top)) for top in tops), last],
        body,
        pager,
        row_of([cell(_("All"), tag="th"), *(cell(text, "number") for text in footer)]),
        caption=unit_label(value.unit, money),
        choices=[choice for choice in choices if len(choice.options) > 1],
    )
