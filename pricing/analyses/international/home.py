"""The frequency and average cost at home by age band, as given or from the experience."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field

import pandas as pd

from actuarial_site.core.analysis import Inputs
from actuarial_site.core.errors import InputError
from actuarial_site.core.messages import Message, _
from actuarial_site.core.results import Table
from actuarial_site.intake.questions import listing
from pricing.census.cleaning import cleaning_tables
from pricing.census.experience import as_experience
from pricing.census.preparation import prepare
from pricing.methods.frequency_cost import add_categories, by_category, insured_exposure
from pricing.naming import level_named, refuse_repeats
from pricing.rating.cautions import (
    odd_categories,
    odd_rows,
    refuse_absurd,
    refuse_unexposed_categories,
    refuse_unusable,
)
from pricing.rating.cells import collapse
from pricing.rating.factors import odd_levels, read_factors

from .params import FromExperience, InternationalParams

UNKNOWN_CATEGORY = _('The claims have no category "{name}". Their categories are: {known}.')
NO_AGES = _('The experience has no column of ages "{name}". Its columns are: {known}.')
THIN_CLAIMS = 30


@dataclass(frozen=True, eq=False)
class Home:
    bands: pd.DataFrame
    """`age_band`, `frequency`, `average_cost`, and perhaps `exposure` and `claim_count`."""
    warnings: Sequence[Message]
    tables: Mapping[str, Table] = field(default_factory=dict)


def read_home(inputs: Inputs, params: InternationalParams) -> Home:
    if sum(slot in inputs for slot in ("age_bands", "experience", "claims")) > 1:
        raise InputError(
            "two_sources",
            _("Give the claims at home once: by age band, as an experience, or as claims."),
        ).at("inputs")
    if "age_bands" in inputs:
        bands = inputs["age_bands"]
        refuse_repeats(bands["age_band"], "age_bands")
        refuse_absurd(bands, list(bands.columns.drop("age_band")))
        return Home(bands, list(_about_bands(bands)))
    if "experience" in inputs:
        return _from_experience(inputs["experience"], params.from_experience)
    census = prepare(inputs, params.cleaning)
    home = _from_experience(as_experience(census, ["age"]), params.from_experience)
    return Home(home.bands, [*census.warnings(), *home.warnings], cleaning_tables(census.findings))


def _from_experience(frame: pd.DataFrame, choices: FromExperience) -> Home:
    where = "params.from_experience"
    known = frame["category"].unique() if "category" in frame else []
    if wanted := [
        level_named(each, known, UNKNOWN_CATEGORY, f"{where}.categories")
        for each in choices.categories
    ]:
        frame = frame[frame["category"].isin(wanted)]
    refuse_unusable(frame)
    column = level_named(choices.age_column, frame.columns, NO_AGES, f"{where}.age_column")
    bounds = [(column, choices.age_bounds)] if pd.api.types.is_numeric_dtype(frame[column]) else []
    [age] = read_factors(frame, [column], bounds)
    cells = collapse(frame, [age])
    refuse_unexposed_categories(cells)

    experience = cells.experience.assign(cost=cells.experience["claim_amount"])
    rates = by_category(experience, "cell", "pooled")
    bands = add_categories(rates, insured_exposure(experience, "cell"))
    bands = bands.assign(age_band=cells.levels(age))
    unpriced = bands["pure_premium"].isna() | (bands["pure_premium"] < 0)
    unpriced |= bands["average_cost"].isna() & (bands["pure_premium"] != 0)
    if unpriced.any():
        raise InputError(
            "band_without_rate",
            _(
                "The ages {bands} have no exposure, a cost with no claim, or a negative cost. "
                "Correct their rows, or widen the age bands."
            ),
            bands=listing(bands["age_band"][unpriced]),
        ).at(f"{where}.age_bounds")
    bands = bands.fillna({"average_cost": 0})
    warnings = [*odd_rows(frame), *odd_categories(cells), *odd_levels(age, frame)]
    if len(known) > 1 and not wanted:
        template = _(
            "All the categories count as hospital claims: {names}. Tick the right ones under "
            '"Deriving the age bands", or the frequency abroad is far too high.'
        )
        warnings.append(Message("all_categories", template, names=listing(known, 10)))
    return Home(bands, [*warnings, *_about_bands(bands)])


def _about_bands(bands: pd.DataFrame) -> Iterator[Message]:
    names = bands["age_band"]
    if len(idle := names[bands["frequency"] * bands["average_cost"] == 0]):
        template = _("The ages {bands} cost nothing at home, so their premium is too low.")
        yield Message("band_without_claims", template, bands=listing(idle))
    if len(high := names[bands["frequency"] > 1]):
        template = _(
            "The ages {bands} have more than one claim per head and year, which is rare for "
            "hospital care. Check that the frequencies are not percentages."
        )
        yield Message("high_frequency", template, bands=listing(high))
    if "claim_count" in bands and len(thin := names[bands["claim_count"] < THIN_CLAIMS]):
        template = _("The ages {bands} rest on fewer than {limit} claims. Consider wider bands.")
        yield Message("thin_bands", template, bands=listing(thin), limit=THIN_CLAIMS)
