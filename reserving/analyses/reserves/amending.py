"""Turn the reader's changes on the page into parameters."""

from collections.abc import Sequence
from typing import Any

from actuarial_site.core.analysis import Change
from actuarial_site.core.dashboard import Edit
from actuarial_site.core.errors import InputError
from actuarial_site.core.messages import _
from reserving.triangles.layout import WHOLE_FILE

from .params import ReservesParams

EXCLUDE = Edit("exclusions", ["segment", "origin", "development"], "excluded")
OVERRIDE = Edit("overrides", ["segment", "development"], "override")
SELECT = Edit("selections", ["segment", "origin"], "choice")
VALUES = {OVERRIDE.name: "factor", SELECT.name: "method"}


def amend(params: ReservesParams, changes: Sequence[Change], reason: str) -> ReservesParams:
    """An edit is named after its list. A change replaces what the list held for that place."""
    amended = params.model_dump()
    for change in changes:
        kept = [row for row in amended[change.edit] if not _replaces(change, row)]
        if change.value is None or change.value is False:
            _refuse_if_still_chosen(change, kept)
        else:
            value = {VALUES[change.edit]: change.value} if change.edit in VALUES else {}
            kept.append({**change.keys, **value, "comment": reason})
        amended[change.edit] = kept
    return ReservesParams.model_validate(amended)


def _same_place(change: Change, row: dict[str, Any]) -> bool:
    return all(row[name] == key for name, key in change.keys.items() if name != "segment")


def _replaces(change: Change, row: dict[str, Any]) -> bool:
    segment = row["segment"] or WHOLE_FILE
    return _same_place(change, row) and segment == change.keys["segment"]


def _refuse_if_still_chosen(change: Change, rows: Sequence[dict[str, Any]]) -> None:
    if any(_same_place(change, row) and not row["segment"] for row in rows):
        template = _(
            "This choice was made for all segments at once, so it cannot be undone for one. Change "
            'it with "Run again with changes".'
        )
        raise InputError("choice_for_all_segments", template)
