"""The steps of a portfolio review: clean, band, describe, and relate the factors."""

from collections.abc import Sequence
from typing import Annotated

import numpy as np
import pandas as pd
from pydantic import Field

from actuarial_site.core.analysis import Inputs, Progress
from actuarial_site.core.messages import Message, _
from actuarial_site.core.names import find_name, fold
from actuarial_site.core.params import Ask, Params
from actuarial_site.core.results import Figure, Result, Unit
from pricing.census.cleaning import Cleaning, CleaningChoice, cleaning_tables
from pricing.methods.grouping import fine_bounds
from pricing.rating.book import Book, read_book
from pricing.rating.choices import RISKS, Bands
from pricing.rating.factors import Factor, find_column, is_numeric, odd_levels, read_factors

from .description import describe, pyramid
from .relations import relate

MAX_FACTORS = 20
MAX_BANDS = 12
AGE_BANDS = (9, 19, 29, 39, 49, 59, 69)


class PortfolioParams(Params):
    factors: Annotated[
        tuple[str, ...],
        Ask(_("Factors"), help=_("With none, all the usual ones are shown."), columns_of=RISKS),
        Field(max_length=MAX_FACTORS),
    ] = ()
    bands: Annotated[
        tuple[Bands, ...],
        Ask(
            _("Bands"),
            help=_("By default, ages go by ten years and other numbers by equal exposure."),
            advanced=True,
        ),
        Field(max_length=MAX_FACTORS),
    ] = ()
    cleaning: CleaningChoice = Cleaning()


def compute(inputs: Inputs, params: PortfolioParams, progress: Progress) -> Result:
    progress(0.1, _("Preparing exposure and claims"))
    book = read_book(inputs, params.cleaning)
    factors = _factors(book, params)

    progress(0.6, _("Building the tables"))
    tables = describe(book, factors) | relate(book, factors)
    whole = tables["portfolio"]
    figures = {
        column.name: Figure(None if pd.isna(value) else value, column.label, column.unit)
        for column, value in zip(whole.columns, whole.frame.iloc[0], strict=True)
    }
    warnings = [*book.warnings, *(note for each in factors for note in odd_levels(each, book.rows))]
    if figures["average_cost"].value is None:
        warnings.append(Message("no_claims", _("There is no claim to give an average cost.")))
    if census := book.census:
        tables |= pyramid(census) | cleaning_tables(census.findings)
        age = np.average(census.years["age"], weights=book.exposure)
        figures["persons"] = Figure(len(np.unique(book.person)), _("Insured persons"), Unit.COUNT)
        figures["mean_age"] = Figure(age, _("Mean age"), Unit.YEARS)
    return Result(figures, tables, warnings)


def _factors(book: Book, params: PortfolioParams) -> list[Factor]:
    names = [find_column(book.rows, name) for name in params.factors]
    names = list(dict.fromkeys(names)) or list(book.usual_factors())[:MAX_FACTORS]
    bands: list[tuple[str, Sequence[float]]] = [
        (row.factor, row.upper_bounds) for row in params.bands
    ]
    by_hand = [find_name(row.factor, names) for row in params.bands]
    for name in names:
        values = book.rows[name]
        if name in by_hand or not is_numeric(values):
            continue
        if values.nunique() <= MAX_BANDS:
            bands.append((name, ()))
        elif fold(name) == "age":
            bands.append((name, AGE_BANDS))
        else:
            known = values.notna().to_numpy() & (book.exposure > 0)
            bounds = fine_bounds(values[known].to_numpy(float), book.exposure[known])
            bands.append((name, bounds[1::2] if len(bounds) > MAX_BANDS else bounds))
    return read_factors(book.rows, names, bands)
