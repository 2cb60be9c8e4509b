"""Replace the levels of a factor by zones, which every category then shares."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from actuarial_site.core.errors import InputError
from actuarial_site.core.messages import _
from actuarial_site.core.names import fold
from actuarial_site.maths.arrays import Flags, Floats
from pricing.methods.totals import sums_by
from pricing.methods.zoning import k_means
from pricing.rating.book import Book
from pricing.rating.factors import find_column, is_numeric

from ..choices import Zones
from .variables import Variable, listed

PRIOR_CLAIMS = 30
"""A level's experience is drawn to the portfolio's, as if it had this many ordinary claims more."""
LARGE = 0.99
MIN_LEVELS = 3


@dataclass(frozen=True, eq=False)
class Zoned:
    variable: Variable
    trials: pd.DataFrame
    levels: pd.DataFrame
    """Each original `level`, with its `zone`, `exposure`, `frequency` and `average_cost`."""


def zone(
    variable: Variable,
    choice: Zones,
    book: Book,
    training: Flags,
    outside: pd.DataFrame | None,
    seed: int,
) -> Zoned:
    if variable.bounds or variable.size < MIN_LEVELS:
        raise InputError(
            "cannot_zone",
            _(
                'Zones need a factor with three levels or more, which "{name}" is not. If its '
                "numbers are codes, give it a row of bands with no bounds."
            ),
            name=variable.name,
        ).at("params.zones")
    exposure = sums_by(variable.codes, book.exposure * training, variable.size)
    weights = exposure + exposure.sum() * 1e-9
    frequency, cost = _experience(variable, book, training)
    features = np.log([frequency, cost]).T
    # An outside variable weighs as much as frequency or cost, whichever varies more.
    spread = max(_deviation(each, weights) for each in features.T) or 1
    for values in _outside(variable, choice, book, outside):
        if deviation := _deviation(values, weights):
            features = np.column_stack([features, values * spread / deviation])
    found = k_means(features, weights, choice.zones, seed)

    risk = sums_by(found.zones, weights * frequency * cost) / sums_by(found.zones, weights)
    zones = risk.argsort().argsort()[found.zones]
    names = tuple(f"Zone {place + 1}" for place in range(len(risk)))
    members = dict(zip(variable.levels, zones.tolist(), strict=True))
    columns = {
        "level": variable.levels,
        "zone": np.array(names)[zones],
        "exposure": book.exposure_by(variable.codes, variable.size),
        "frequency": frequency,
        "average_cost": cost,
    }
    zoned = Variable(variable.name, names, zones.astype(np.int16)[variable.codes], members)
    return Zoned(zoned, found.trials, pd.DataFrame(columns).iloc[zones.argsort(kind="stable")])


def _experience(variable: Variable, book: Book, training: Flags) -> tuple[Floats, Floats]:
    """Actual over expected claims and average cost, given each level's mix of categories."""
    sums = np.zeros((3, variable.size))
    claims = book.claims[training[book.claims["row"]]]
    claims = claims[(claims["count"] > 0) & (claims["paid"] > 0)]
    for category, own in claims.groupby("category"):
        rows = book.rows_of(int(str(category)))
        exposure = sums_by(variable.codes[rows], (book.exposure * training)[rows], variable.size)
        average = own["paid"] / own["count"]
        paid = average.clip(upper=float(average.quantile(LARGE))) * own["count"]
        level, count = variable.codes[own["row"]], own["count"].sum()
        sums[0] += exposure * count / max(exposure.sum(), 1e-300)
        sums[1] += sums_by(level, own["count"], variable.size)
        sums[2] += sums_by(level, paid * count / paid.sum(), variable.size)
    expected, actual, cost = sums + PRIOR_CLAIMS
    return actual / expected, cost / actual


def _deviation(values: Floats, weights: Floats) -> float:
    centred = values - np.average(values, weights=weights)
    return float(np.sqrt(np.average(centred**2, weights=weights))) if np.ptp(values) else 0.0


def outside_numbers(table: pd.DataFrame) -> pd.DataFrame:
    """A column of text is no variable. One with a stray word is, and has a gap there."""
    numbers = table.drop(columns="level").apply(pd.to_numeric, errors="coerce")
    return numbers.where(np.isfinite(numbers.astype("float64"))).dropna(axis="columns", how="all")


def _outside(
    variable: Variable, choice: Zones, book: Book, table: pd.DataFrame | None
) -> list[Floats]:
    """From columns of the book, and from the table if it names any level of this factor."""
    columns = {}
    for name in choice.variables:
        values = book.rows[find_column(book.rows, name, "params.zones")]
        known = values if is_numeric(values) else pd.Series(np.nan, values.index)
        columns[name] = known.groupby(variable.codes).mean().reindex(range(variable.size))
    keys = [fold(level) for level in variable.levels]
    if table is not None and table["level"].map(fold).isin(keys).any():
        numbers = outside_numbers(table).groupby(table["level"].map(fold)).mean()
        columns |= {str(name): values for name, values in numbers.reindex(keys).items()}
    for name, values in columns.items():
        if values.isna().any():
            raise InputError(
                "outside_variable_missing",
                _('The outside variable "{name}" has no number for: {levels}. Give it one.'),
                name=name,
                levels=listed(
                    [variable.levels[each] for each in np.flatnonzero(values.isna())], 10
                ),
            ).at("params.zones")
    return [values.to_numpy(float) for values in columns.values()]
