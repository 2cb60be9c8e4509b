"""What all categories share: the factors, the cells and the holdout."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from math import isfinite

import numpy as np
import pandas as pd

from actuarial_site.core.errors import InputError
from actuarial_site.core.messages import Message, _
from actuarial_site.core.names import find_name, fold
from actuarial_site.maths.arrays import Flags, Floats, Integers
from pricing.methods.glm.design import distinct_rows
from pricing.methods.grouping import fine_bounds
from pricing.rating.book import Book
from pricing.rating.factors import EMPTY, find_column, is_numeric, odd_levels

from ..params import MAX_FACTORS, GlmParams
from .variables import Variable, is_whole, parse_band, variable_of
from .zones import Zoned, outside_numbers, zone

MIN_PERSONS = 200
MAX_LEVELS = 1_200
FEW_VALUES = 20
SEX = ("sex", "sexe", "gender", "genre")


@dataclass(frozen=True, eq=False)
class Portfolio:
    book: Book
    variables: Sequence[Variable]
    cell: Integers
    """Of each row of the book."""
    cells: np.ndarray
    """Cells × variables: the level of each."""
    exposure: Floats
    """Of each cell, people being counted once."""
    held: Flags
    """The rows of the holdout."""
    zoned: Sequence[Zoned]
    warnings: Sequence[Message]

    def place(self, name: str, where: str) -> int:
        names = [variable.name for variable in self.variables]
        return names.index(_among(name, names, where))


def _among(name: str, names: Sequence[str], where: str) -> str:
    if (found := find_name(name, names)) is None:
        template = _('"{name}" is not among the rating factors. Add it to them, or remove it here.')
        raise InputError("not_a_factor", template, name=name).at(where)
    return found


def read_portfolio(book: Book, params: GlmParams, outside: pd.DataFrame | None) -> Portfolio:
    warnings: list[Message] = []
    held = _holdout(book, params, warnings)
    names = _factor_names(book, params, warnings)
    variables = {
        name: variable_of(name, book.rows[name], _bounds(name, names, book, ~held, params))
        for name in names
    }
    warnings += [note for each in variables.values() for note in odd_levels(each, book.rows)]
    warnings += [note for each in variables.values() for note in _stray_text(each, book)]
    zoned = []
    for name, choice in {_among(z.factor, names, "params.zones"): z for z in params.zones}.items():
        zoned.append(zone(variables[name], choice, book, ~held, outside, params.seed))
        variables[name] = zoned[-1].variable
    if outside is not None:
        _check_outside(outside, zoned)
    if (levels := sum(each.size for each in variables.values())) > MAX_LEVELS:
        raise InputError(
            "too_many_levels",
            _("The factors have {count} levels in all, and the limit is {limit}. Make zones."),
            count=levels,
            limit=MAX_LEVELS,
        ).at("params.factors")

    cell, example = distinct_rows([each.codes for each in variables.values()], len(book.rows))
    cells = np.empty((len(example), len(variables)), dtype=np.int16, order="F")
    for place, variable in enumerate(variables.values()):
        cells[:, place] = variable.codes[example]
    exposure = book.exposure_by(cell, len(cells))
    return Portfolio(book, [*variables.values()], cell, cells, exposure, held, zoned, warnings)


def _holdout(book: Book, params: GlmParams, warnings: list[Message]) -> Flags:
    persons = int(book.person.max()) + 1
    held = np.zeros(persons, dtype=bool)
    if params.holdout and persons < MIN_PERSONS:
        template = _(
            "With under {limit} persons, or rows in a category, none is set aside: the model is "
            "not tested on a holdout."
        )
        warnings.append(Message("no_holdout", template, limit=MIN_PERSONS))
    elif params.holdout:
        drawn = np.random.default_rng(params.seed).permutation(persons)
        held[drawn[: round(params.holdout * persons)]] = True
    rows = held[book.person]
    return rows if book.exposure[~rows].any() else rows & False


def _factor_names(book: Book, params: GlmParams, warnings: list[Message]) -> list[str]:
    if params.factors or params.selection == "none":
        return list(dict.fromkeys(find_column(book.rows, name) for name in params.factors))
    premium = fold(params.current_premium.column) if params.current_premium else ""
    names = [name for name in book.usual_factors() if fold(name) not in (*SEX, premium)]
    if names:
        template = _(
            "No factor was picked, so these were tried: {names}. Check that each is known when a "
            "risk is quoted. The year and the sex are only used if you pick them."
        )
        warnings.append(Message("default_factors", template, names=", ".join(names[:MAX_FACTORS])))
    return names[:MAX_FACTORS]


def _bounds(
    name: str, names: Sequence[str], book: Book, training: Flags, params: GlmParams
) -> list[float]:
    """Every bound that some model may use. None for a factor whose values are its levels."""
    values = book.rows[name]
    rows = [row for row in params.bands if _among(row.factor, names, "params.bands") == name]
    if any(not row.upper_bounds for row in rows) or not (rows or is_numeric(values)):
        return []
    bounds = {bound for row in rows for bound in row.upper_bounds}
    for fixed in params.fixed:
        if _among(fixed.factor, names, "params.fixed") == name:
            bounds.update(filter(isfinite, parse_band(fixed.level, is_whole(values)) or ()))
    if not any(row.category is None and row.model == "both" for row in rows):
        if params.selection == "none" and not bounds and values.nunique() <= FEW_VALUES:
            return []
        numbers = pd.to_numeric(values, errors="coerce").to_numpy("float64", na_value=np.nan)
        known = training & ~np.isnan(numbers) & (book.exposure > 0)
        bounds.update(fine_bounds(numbers[known], book.exposure[known]))
    return sorted(bounds)


def _stray_text(variable: Variable, book: Book) -> Iterator[Message]:
    levels = [level for level in variable.members if level != EMPTY]
    words = pd.to_numeric(pd.Series(levels), errors="coerce").isna()
    if len(levels) > FEW_VALUES and 0 < words.mean() < 0.1:
        word = levels[int(words.argmax())]
        template = _(
            '"{name}" holds numbers but also text, such as "{word}" in row {line}, so its values '
            "are grouped in no order. To have it banded, correct or empty these cells."
        )
        line = book.rows.index[variable.codes == variable.members[word]][0]
        yield Message("numbers_as_text", template, name=variable.name, word=word, line=line)


def _check_outside(outside: pd.DataFrame, zoned: Sequence[Zoned]) -> None:
    levels = {fold(level) for each in zoned for level in each.variable.members}
    if not outside["level"].map(fold).isin(levels).any() or outside_numbers(outside).empty:
        raise InputError(
            "outside_unused",
            _(
                "The outside variables give no number for any level of a factor listed under "
                '"Zones by k-means". Add the factor there, or remove the table.'
            ),
        ).at("inputs.level_variables")
