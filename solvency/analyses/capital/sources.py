"""Put the datasets of a slot and the rows typed in the form end to end."""

from collections import Counter
from collections.abc import Sequence

import numpy as np
import pandas as pd

from actuarial_site.core.errors import InputError
from actuarial_site.core.messages import Message, _, phrase, verbatim
from actuarial_site.core.params import Params
from solvency.rows import LARGEST_AMOUNT
from solvency.tabulating import coded

TYPED = "(typed)"
SOURCE = coded("source", _("Source"), {TYPED: _("Typed in the form")})


def gather(
    given: pd.DataFrame | None, typed: Sequence[Params], dtypes: dict[str, str]
) -> pd.DataFrame:
    """With `source` and `line`. Two datasets of one name are told apart by a number."""
    frames = []
    if given is not None:
        lines = given.index.to_numpy()
        starts = (given["source"] != given["source"].shift()) | (np.diff(lines, prepend=0) <= 0)
        seen = Counter([TYPED])
        for _number, own in given.groupby(starts.to_numpy().cumsum()):
            name = own["source"].iloc[0]
            seen[name] += 1
            source = name if seen[name] == 1 else f"{name} ({seen[name]})"
            frames.append(own.assign(source=source, line=own.index))
    rows = [row.model_dump() | {"source": TYPED, "line": n} for n, row in enumerate(typed, 1)]
    dtypes = dtypes | {"source": "str", "line": "int64"}
    frames.append(pd.DataFrame(rows))
    alike = [frame.reindex(columns=list(dtypes)).astype(dtypes) for frame in frames]
    gathered = pd.concat(alike, ignore_index=True)
    huge = (gathered.select_dtypes("float64") > LARGEST_AMOUNT).any(axis=1)
    for row in gathered[huge].to_dict("records")[:1]:
        template = _("{source}, row {line}: a number is too large to be real. Correct it.")
        raise InputError(
            "impossible_amount", template, source=source_name(row["source"]), line=row["line"]
        ).at("inputs")
    return gathered


def source_name(source: object) -> Message:
    return phrase(_("Typed in the form")) if source == TYPED else verbatim(f'"{source}"')
