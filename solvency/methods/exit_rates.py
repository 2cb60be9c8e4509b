"""From rows of exit rates to a complete age × seniority table for each product."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from actuarial_site.core.errors import InputError
from actuarial_site.core.messages import Message, _, phrase
from actuarial_site.maths.arrays import Flags, Floats, Integers

BASES = {"amount": _("Amount"), "count": _("Count")}
CAUSES = {"surrender": _("Surrender"), "death": _("Death"), "maturity": _("Maturity")}
AMOUNT, COUNT = range(len(BASES))
SURRENDER, DEATH, MATURITY = range(len(CAUSES))

CELL = ["product", "cause", "basis", "age", "seniority"]
ROUNDING = 1e-6
"""Rates written to a few decimals may add up to this much over 1 without being worth a note."""


@dataclass(frozen=True, eq=False)
class ExitTable:
    rates: Floats
    """Shape (basis, cause, age, seniority), both from 0. Causes add up to 1 at most."""
    listed_ages: tuple[int, int] | None
    """The ages outside which some rate is held at an edge; None if every age has its rates."""
    notes: tuple[Message, ...]

    @property
    def last_seniority(self) -> int:
        return self.rates.shape[3] - 1

    def at(self, ages: Integers, seniorities: Integers) -> Floats:
        """Shape (basis, cause, *ages.shape). Past the table, its edge is held."""
        last_age = self.rates.shape[2] - 1
        return self.rates[
            :, :, np.minimum(ages, last_age), np.minimum(seniorities, self.last_seniority)
        ]


def scaled_to_one(rates: Floats) -> Floats:
    """Where the causes (axis 1) add up to more than 1, scale them down in proportion."""
    return rates / np.maximum(rates.sum(axis=1, keepdims=True), 1)


def distinct_rates(frame: pd.DataFrame) -> pd.DataFrame:
    """One row for each cell, with NaN for every age. Two rates for one cell are refused."""
    ages = frame["age"].astype("float64") if "age" in frame else np.nan
    rows = frame.assign(age=ages)[[*CELL, "rate"]].drop_duplicates()
    repeats = rows.duplicated(CELL).to_numpy()
    if repeats.any():
        second = int(repeats.argmax())
        first = int(rows.iloc[: second + 1].duplicated(CELL, keep="last").to_numpy().argmax())
        raise InputError(
            "conflicting_exit_rates",
            _(
                'Rows {first} and {second} of the exit rates give product "{product}" two rates '
                "for the same cause, basis, age and seniority. Keep one of them."
            ),
            first=rows.index[first],
            second=rows.index[second],
            product=rows["product"].iloc[second],
        )
    return rows


def exit_table(product: str, rows: pd.DataFrame) -> ExitTable:
    """Complete one product's `distinct_rates`.

    At each seniority a listed age comes first, then the rate for every age. What is still missing
    takes the rate listed before it, as in a table by bands; the edges are held.
    """
    parts = dict(iter(rows.groupby(["basis", "cause"])))
    wanted = [(basis, cause) for basis in BASES for cause in CAUSES]
    if missing := [part for part in wanted if part not in parts]:
        raise InputError(
            "missing_exit_rates",
            _(
                'The exit rates of product "{product}" lack these causes and bases: {missing}. '
                "Add them; if there is no such exit, one row with an empty age, seniority 0 and "
                "rate 0 says so."
            ),
            product=product,
            missing=", ".join(f"{cause}/{basis}" for basis, cause in missing),
        )
    shape = (int(rows["age"].fillna(0).max()) + 2, int(rows["seniority"].max()) + 1)
    listed = np.array([_listed_rates(parts[part], shape) for part in wanted])
    listed = listed.reshape(len(BASES), len(CAUSES), *shape)
    rates = _held(_held(listed, axis=2), axis=3)
    notes = (*_filling_notes(product, listed), *_scaling_notes(product, rates))
    return ExitTable(scaled_to_one(rates), _listed_ages(listed), notes)


def check_exit_rates(frame: pd.DataFrame) -> list[Message]:
    """What to tell the user who uploads these rates. One incomplete product spares the others."""
    rows = distinct_rates(frame)
    notes = []
    if repeated := len(frame) - len(rows):
        notes.append(
            Message(
                "repeated_exit_rates",
                _("Rows that repeat another with the same rate are read once ({rows:,} in all)."),
                rows=repeated,
            )
        )
    for product, own in rows.groupby("product", sort=False):
        try:
            notes.extend(exit_table(str(product), own).notes)
        except InputError as error:
            notes.extend(problem.message for problem in error.problems)
    return notes


def _listed_rates(rows: pd.DataFrame, shape: tuple[int, int]) -> Floats:
    """NaN where the file says nothing. The last age is past all those listed."""
    grid = np.full(shape, np.nan)
    general, specific = rows[rows["age"].isna()], rows[rows["age"].notna()]
    grid[:, general["seniority"].to_numpy(int)] = general["rate"].to_numpy()
    grid[specific["age"].to_numpy(int), specific["seniority"].to_numpy(int)] = specific["rate"]
    return grid


def _held(values: Floats, axis: int) -> Floats:
    """Along `axis`, replace NaN by the last value before it, or else by the first one after."""
    lines = np.moveaxis(values, axis, -1)
    known = ~np.isnan(lines)
    first = known.argmax(axis=-1, keepdims=True)
    source = np.maximum.accumulate(np.where(known, np.arange(lines.shape[-1]), first), axis=-1)
    return np.moveaxis(np.take_along_axis(lines, source, axis=-1), -1, axis)


def _gaps(known: Flags, axis: int) -> Flags:
    """Unknown cells that lie between two known ones along `axis`."""
    before = known.cumsum(axis=axis)
    return ~known & (before > 0) & (before < known.sum(axis=axis, keepdims=True))


def _listed_ages(listed: Floats) -> tuple[int, int] | None:
    covered = np.count_nonzero(~np.isnan(listed), axis=3) > 0
    if covered.all():
        return None
    youngest = covered.argmax(axis=2).max()
    oldest = covered.shape[2] - 1 - covered[:, :, ::-1].argmax(axis=2).max()
    return int(youngest), int(oldest)


def _part(basis: int, cause: int) -> Message:
    return phrase("{cause}/{basis}", cause=list(CAUSES)[cause], basis=list(BASES)[basis])


def _filling_notes(product: str, listed: Floats) -> Iterator[Message]:
    known = ~np.isnan(listed)
    some_age, every_age = known.sum(axis=2) > 0, known[:, :, -1]
    for basis, cause, seniority in np.argwhere(_gaps(some_age, axis=2))[:1]:
        yield Message(
            "exit_rates_skip_seniorities",
            _(
                'The exit rates of product "{product}" skip seniorities, first {seniority} in '
                "{part}. A skipped seniority takes the rates of the one listed before it."
            ),
            product=product,
            seniority=seniority,
            part=_part(basis, cause),
        )
    for basis, cause, age, seniority in np.argwhere(_gaps(known, axis=2))[:1]:
        yield Message(
            "exit_rates_skip_ages",
            _(
                'The exit rates of product "{product}" skip ages, first {age} at seniority '
                "{seniority} in {part}. A skipped age takes the rate of the one listed before it."
            ),
            product=product,
            age=age,
            seniority=seniority,
            part=_part(basis, cause),
        )
    partial = some_age & ~every_age & every_age.any(axis=2, keepdims=True)
    for basis, cause, seniority in np.argwhere(partial)[:1]:
        yield Message(
            "exit_rates_mix_ages",
            _(
                'In {part}, product "{product}" has a rate for every age at some seniorities but '
                "not at {seniority}, where the ages listed stand for all the others. If that is "
                "not meant, add a row with an empty age there."
            ),
            product=product,
            seniority=seniority,
            part=_part(basis, cause),
        )


def _scaling_notes(product: str, rates: Floats) -> Iterator[Message]:
    totals = rates.sum(axis=1)
    if totals.max() > 1 + ROUNDING:
        yield Message(
            "exit_rates_scaled",
            _(
                'The three exit rates of product "{product}" add up to as much as {total:.2%}, at '
                "seniority {seniority}. Wherever they exceed 100% they are scaled down to it."
            ),
            product=product,
            total=totals.max(),
            seniority=int(totals.max(axis=(0, 1)).argmax()),
        )
