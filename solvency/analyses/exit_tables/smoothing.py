"""Smooth the six tables of a product, on the years that were chosen and without the last one."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from actuarial_site.maths.arrays import Floats
from solvency.methods.exit_rates import BASES, CAUSES, scaled_to_one
from solvency.methods.experience import Experience
from solvency.methods.exponential_fit import published_rates
from solvency.methods.graduation import Graduation, find_spikes, graduate

from .counting import ProductExperience
from .params import ExitTablesParams

NEARLY_ALL = 0.8


@dataclass(frozen=True, eq=False)
class Smoothed:
    """One table. Arrays have the shape (age, seniority)."""

    experience: Experience
    raw: Floats
    """NaN where nothing was exposed."""
    rates: Floats
    graduation: Graduation | None
    """None under the published method."""

    @property
    def exposure(self) -> Floats:
        return self.experience.exposure.sum(axis=0)


@dataclass(frozen=True, eq=False)
class SmoothedProduct:
    counted: ProductExperience
    tables: Mapping[tuple[str, str], Smoothed]
    spikes: Mapping[str, tuple[list[int], list[int]]]
    """For each cause, places among the ages and among the seniorities."""
    exposed: tuple[slice, slice]
    """The ages and seniorities from the first exposed to the last. Past them, rates are held."""


def smooth_product(
    counted: ProductExperience, years: slice, params: ExitTablesParams
) -> SmoothedProduct | None:
    """None when nothing is exposed in those years, in amount or in count."""
    seen = {key: table.in_years(years) for key, table in counted.tables.items()}
    in_amount, in_count = (seen["death", basis].exposure.sum(axis=0) > 0 for basis in BASES)
    if not (in_amount.any() and in_count.any()):
        return None
    ages, seniorities = (
        slice(places.min(), places.max() + 1) for places in np.nonzero(in_amount | in_count)
    )
    margins = [
        (part.start, size - part.stop)
        for part, size in zip((ages, seniorities), in_count.shape, strict=True)
    ]
    yearly_mean = params.averaging == "yearly_mean"
    raw = {key: table.rates(yearly_mean) for key, table in seen.items()}
    spikes = {cause: _spikes(counted, seen, cause, params) for cause in CAUSES}

    terms = _terms(seen["maturity", "count"], spikes["maturity"])

    graduations: dict[tuple[str, str], Graduation] = {}
    rates = {}
    for key in [(cause, basis) for cause in CAUSES for basis in ("count", "amount")]:
        cause, table = key[0], seen[key]
        if params.smoothing == "published":
            fitted = published_rates(raw[key][ages, seniorities])
        else:
            exposure = table.exposure.sum(axis=0)
            exits = np.nan_to_num(raw[key]) * exposure if yearly_mean else table.exits.sum(axis=0)
            rows = {*spikes[cause][0], *terms[0]}
            columns = {*spikes[cause][1], *terms[1], *_first_year(counted)}
            # A few large deaths would pass for a pattern in amount, so the counts set its λ.
            by_count = graduations.get(("death", "count")) if cause == "death" else None
            graduations[key] = graduate(
                exits[ages, seniorities] / table.unit,
                exposure[ages, seniorities] / table.unit,
                [row - ages.start for row in sorted(rows)],
                [column - seniorities.start for column in sorted(columns)],
                (by_count and by_count.smoothing)
                or (params.age_smoothing, params.seniority_smoothing),
            )
            fitted = graduations[key].rates
        rates[key] = np.pad(fitted, margins, mode="edge")

    scaled = scaled_to_one(np.array([[rates[cause, basis] for cause in CAUSES] for basis in BASES]))
    tables = {
        key: Smoothed(seen[key], raw[key], scaled[b, c], graduations.get(key))
        for c, cause in enumerate(CAUSES)
        for b, basis in enumerate(BASES)
        for key in [(cause, basis)]
    }
    return SmoothedProduct(counted, tables, spikes, (ages, seniorities))


def _first_year(counted: ProductExperience) -> list[int]:
    """Seniority 0 is only part of a year, so it has a level of its own."""
    return [0] if counted.seniorities[0] == 0 else []


def _terms(maturities: Experience, spikes: tuple[list[int], list[int]]) -> list[list[int]]:
    """The spikes at which nearly everything matures, which leaves no room for the other causes."""
    return [
        [place for place in places if maturities.rates(False, over)[place] > NEARLY_ALL]
        for places, over in zip(spikes, ((2,), (1,)), strict=True)
    ]


def _spikes(
    counted: ProductExperience,
    seen: Mapping[tuple[str, str], Experience],
    cause: str,
    params: ExitTablesParams,
) -> tuple[list[int], list[int]]:
    """A spike in either basis is kept in both."""
    if cause == "death" or params.smoothing == "published":
        return [], []
    named = np.isin(counted.seniorities, params.tax_anniversaries) & (cause == "surrender")
    named &= seen[cause, "count"].exposure.sum(axis=(0, 1)) > 0
    ages, seniorities = list[int](), np.flatnonzero(named).tolist()
    for basis in ("count", "amount") if params.find_spikes else ():
        table = seen[cause, basis]
        exits, exposure = (each.sum(axis=0) / table.unit for each in (table.exits, table.exposure))
        known = [*_first_year(counted), *seniorities]
        seniorities += find_spikes(exits.sum(axis=0), exposure.sum(axis=0), known)
        # An age is not a spike merely because many of its policies are at such a seniority.
        rest = ~np.isin(np.arange(len(named)), seniorities)
        ages += find_spikes(exits @ rest, exposure @ rest, ages)
    return sorted(ages), sorted(seniorities)
