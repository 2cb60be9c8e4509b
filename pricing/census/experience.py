"""Add a census up into an `experience` table."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from actuarial_site.core.errors import InputError
from actuarial_site.core.messages import _
from pricing.methods.totals import sums_by

from .preparation import Census

MAX_ROWS = 5_000_000


def as_experience(census: Census, columns: Sequence[str] = ()) -> pd.DataFrame:
    """A row for each year, category and combination of these columns of `census.years`.

    Everyone is covered in every category. The index is a line of the insured file in that group.
    """
    keys = list(dict.fromkeys([*columns, "year"]))
    group = census.years.groupby(keys, dropna=False, sort=False).ngroup().to_numpy()
    firsts = np.unique(group, return_index=True)[1]
    width = len(census.categories)
    size = len(firsts) * width
    if size > MAX_ROWS:
        raise InputError(
            "too_many_cells", _("The factors have too many combinations. Use fewer of them.")
        ).at("params.factors")
    claims = census.claims
    place = group[claims["row"]] * width + claims["category"].cat.codes.to_numpy()
    rows = census.years[keys].iloc[np.repeat(firsts, width)]
    return rows.assign(
        category=np.tile(census.categories, len(firsts)),
        exposure=np.repeat(sums_by(group, census.years["exposure"]), width),
        claim_count=sums_by(place, claims["count"], size),
        claim_amount=sums_by(place, claims["paid"], size),
    )
