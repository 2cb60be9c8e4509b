"""The rating cells, from a claims experience or from insured persons and their claims."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import pandas as pd

from actuarial_site.core.analysis import Inputs
from actuarial_site.core.errors import InputError
from actuarial_site.core.messages import Message, _
from actuarial_site.core.results import Figure, Table
from pricing.census.cleaning import cleaning_tables
from pricing.census.experience import as_experience
from pricing.census.preparation import prepare
from pricing.methods.trend import trended
from pricing.rating.book import uses_census
from pricing.rating.cautions import (
    odd_categories,
    odd_rows,
    refuse_unexposed_categories,
    refuse_unusable,
)
from pricing.rating.cells import Cells, collapse
from pricing.rating.factors import odd_levels, read_factors

from .params import EmpiricalParams
from .schedule import about_schedule, rescheduled


@dataclass(frozen=True, eq=False)
class Source:
    cells: Cells
    warnings: Sequence[Message]
    figures: Mapping[str, Figure] = field(default_factory=dict)
    tables: Mapping[str, Table] = field(default_factory=dict)


def read_source(inputs: Inputs, params: EmpiricalParams) -> Source:
    bands = [(row.factor, row.upper_bounds) for row in params.bands]
    if uses_census(inputs):
        return _from_census(inputs, params, bands)
    if params.schedule:
        template = _("A schedule applies claim by claim: give insured persons and their claims.")
        raise InputError("schedule_without_claims", template).at("params.schedule")
    frame = inputs["experience"]
    refuse_unusable(frame)
    cells = collapse(frame, read_factors(frame, params.factors, bands))
    refuse_unexposed_categories(cells)
    levels = (note for factor in cells.factors for note in odd_levels(factor, frame))
    return Source(cells, [*odd_rows(frame), *odd_categories(cells), *levels])


def _from_census(
    inputs: Inputs, params: EmpiricalParams, bands: Sequence[tuple[str, Sequence[float]]]
) -> Source:
    census = prepare(inputs, params.cleaning)
    years, warnings, figures = census.years, list(census.warnings()), {}
    if params.schedule:
        figures["paid_before_schedule"] = Figure(census.claims["paid"].sum(), _("Really paid"))
        year = census.claims["date"].dt.year.astype("float64")
        target = params.target_year or int(years["year"].max()) + 1
        growth = trended(pd.Series(1.0, year.index), year, params.cost_trend, target)
        census = rescheduled(census, params.schedule, growth)
        warnings += about_schedule(census, params.schedule)
    factors = read_factors(years, params.factors, bands)
    codes = {f"code_{place}": factor.codes for place, factor in enumerate(factors)}
    frame = as_experience(
        replace(census, years=years[["year", "exposure"]].assign(**codes)), [*codes]
    )
    grouped = [
        replace(factor, codes=frame[name].to_numpy())
        for name, factor in zip(codes, factors, strict=True)
    ]
    cells = collapse(frame, grouped)
    warnings += odd_categories(cells)
    warnings += (note for factor in factors for note in odd_levels(factor, years))
    return Source(cells, warnings, figures, cleaning_tables(census.findings))
