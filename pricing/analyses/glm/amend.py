"""Turn the choices that a reader changed on the page into parameters."""

from collections.abc import Sequence
from typing import Any

from actuarial_site.core.analysis import Change
from actuarial_site.core.names import fold

from .params import GlmParams


def amend(params: GlmParams, changes: Sequence[Change], reason: str) -> GlmParams:
    """An emptied law is chosen by fit again, and an emptied cap is no cap."""
    own = {fold(row.category): row.model_dump() for row in params.by_category}
    factors = [row.model_dump() for row in params.factor_choices]
    for change in changes:
        category = change.keys["category"]
        if change.edit == "factor":
            choice = "force" if change.value else "forbid"
            factors = [row for row in factors if not change.keys.items() <= row.items()]
            factors.append({**change.keys, "choice": choice, "reason": reason})
            continue
        row: dict[str, Any] = own.setdefault(fold(category), {"category": category})
        row["reason"] = reason
        if change.edit == "cap":
            row |= {"cap": change.value, "uncapped": change.value is None}
        else:
            row[change.edit] = change.value or "auto"
    given = params.model_dump() | {"by_category": [*own.values()], "factor_choices": factors}
    return GlmParams.model_validate(given)
