"""What in an experience file makes it unusable, and what could distort a tariff."""

from collections.abc import Iterator, Sequence

import pandas as pd

from actuarial_site.core.errors import InputError
from actuarial_site.core.messages import Message, _, phrase

from .cells import MEASURES, Cells
from .factors import alike_levels

EXPOSURE_TOLERANCE = 0.005
MAX_VALUE = 1e18
MIN_DIVISOR = 1e-18
DIVISORS = ("exposure", "claim_count", "units")


def refuse_unusable(frame: pd.DataFrame) -> None:
    if (negative := frame["exposure"] < 0).any():
        raise InputError(
            "negative_exposure",
            _("{count} row(s) have a negative exposure, the first being row {line}. Correct them."),
            count=int(negative.sum()),
            line=frame.index[negative][0],
        )
    if not (frame["exposure"] > 0).any():
        raise InputError(
            "no_exposure", _("No row has any exposure, so there is nothing to divide claims by.")
        )
    refuse_absurd(frame, MEASURES)


def refuse_absurd(frame: pd.DataFrame, columns: Sequence[str]) -> None:
    for column in columns:
        size = frame[column].abs()
        absurd = size > MAX_VALUE
        if column in DIVISORS:
            absurd |= (size > 0) & (size < MIN_DIVISOR)
        if absurd.any():
            raise InputError(
                "value_out_of_range",
                _('Row {line}, column "{column}": {value:g} is out of any real range. Correct it.'),
                line=frame.index[absurd][0],
                column=column,
                value=frame[column][absurd].iloc[0],
            )


def refuse_unexposed_categories(cells: Cells) -> None:
    totals = cells.experience.groupby("category")[MEASURES].sum()
    unexposed = totals.index[(totals["exposure"] == 0) & totals.ne(0).any(axis="columns")]
    if len(unexposed):
        raise InputError(
            "category_without_exposure",
            _(
                'The category "{category}" has claims but no exposure. Each category\'s rows carry '
                "their own exposure: repeat it on them."
            ),
            category=cells.categories[unexposed[0]],
        )


def odd_rows(frame: pd.DataFrame) -> Iterator[Message]:
    exposure, count, amount = (frame[column] for column in MEASURES)
    findings = {
        "claims_without_exposure": (
            (exposure == 0) & ((count > 0) | (amount != 0)),
            _(
                "{count} row(s) have claims but no exposure, the first being row {line}. Their "
                "claims are set against the exposure of the other rows of their cell and category."
            ),
        ),
        "count_without_amount": (
            (count > 0) & (amount == 0),
            _(
                "{count} row(s) have claims with no amount, the first being row {line}. They count "
                "as nil claims: if their cost is still unknown, the premium is too low."
            ),
        ),
        "amount_without_count": (
            (count == 0) & (amount != 0),
            _(
                "{count} row(s) have an amount but no claim, the first being row {line}. They "
                "distort the split between frequency and average cost."
            ),
        ),
        "negative_amounts": (
            amount < 0,
            _(
                "{count} row(s) have a negative amount, the first being row {line}. They are kept "
                "as recoveries, and lower the premium."
            ),
        ),
    }
    for code, (rows, template) in findings.items():
        if rows.any():
            yield Message(code, template, count=int(rows.sum()), line=frame.index[rows][0])


def odd_categories(cells: Cells) -> Iterator[Message]:
    """Categories normally cover the same people, so their exposures should agree."""
    yield from alike_levels("category", cells.categories)
    experience = cells.experience
    exposures = experience.groupby(["cell", "year"])["exposure"]
    largest = exposures.transform("max")

    lacking = (exposures.transform("size") < len(cells.categories)) & (largest > 0)
    if lacking.any():
        first = experience[lacking].iloc[0]
        beside = experience[experience[["cell", "year"]].eq(first[["cell", "year"]]).all(axis=1)]
        absent = min(set(range(len(cells.categories))) - set(beside["category"]))
        yield Message(
            "category_absent",
            _(
                'The category "{category}" has no row for {place}. Wherever a category has none, '
                "it is taken as not covered, and its rate rests on its other rows alone. If it was "
                "covered without a claim, add those rows with their exposure, or the portfolio's "
                "premium is too high."
            ),
            category=cells.categories[absent],
            place=_place(cells, first),
        )

    short = experience["exposure"] < (1 - EXPOSURE_TOLERANCE) * largest
    if short.any():
        first = experience[short].iloc[0]
        yield Message(
            "exposures_disagree",
            _(
                'Categories do not all have the same exposure: for {place}, "{category}" has '
                "{exposure} against {largest} for another. Each is divided by its own, so the "
                "premium is that of someone covered for all of them."
            ),
            place=_place(cells, first),
            category=cells.categories[int(first["category"])],
            exposure=f"{first['exposure']:.10g}",
            largest=f"{largest[short].iloc[0]:.10g}",
        )


def _place(cells: Cells, row: pd.Series) -> str | Message:
    parts = [cells.describe(int(row["cell"])), str(int(row["year"])) if cells.has_years else ""]
    return ", ".join(filter(None, parts)) or phrase(_("the whole portfolio"))
