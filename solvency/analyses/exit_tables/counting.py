"""Choose the years, and count each product's exits and exposure in them."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from actuarial_site.core.errors import InputError
from actuarial_site.core.messages import Message, _
from actuarial_site.maths.arrays import Floats, Integers
from solvency.methods.exit_rates import CAUSES
from solvency.methods.experience import Experience

from .matching import History
from .params import ExitTablesParams

YEARS_AVERAGED, YEARS_WANTED, MAX_YEARS = 3, 10, 50
CAUSE_OF = {
    "partial_surrender": "surrender",
    "full_surrender": "surrender",
    "death": "death",
    "maturity": "maturity",
}


@dataclass(frozen=True)
class Window:
    first: int
    last: int
    stock_years: frozenset[int]
    exit_years: frozenset[int]

    @property
    def first_counted(self) -> int:
        """A single year is back-tested on the one before it."""
        alone = self.first == self.last and self.first - 1 in self.exit_years
        return self.first - alone


def window_of(history: History, params: ExitTablesParams) -> Window:
    stock_years = frozenset(history.policies["year"].unique().tolist())
    exit_years = frozenset(history.exits["year"].unique().tolist())
    earliest = max(min(stock_years), min(exit_years, default=0))
    latest = min(max(stock_years) + 1, max(exit_years, default=0))
    if earliest > latest:
        raise InputError(
            "no_common_year",
            _(
                "No exit falls in the years of the policies, {first} to {last}, or in the year "
                "after. Check the payment years and the policy numbers."
            ),
            first=min(stock_years),
            last=max(stock_years),
        ).at("inputs.exits")
    closed = max(stock_years)
    last = params.last_year or (
        closed if max(earliest, min(stock_years) + 1) <= closed < latest else latest
    )
    first = params.first_year or max(earliest, last - YEARS_AVERAGED + 1)
    if not earliest <= first <= last <= latest or last - first >= MAX_YEARS:
        raise InputError(
            "years_not_covered",
            _(
                "The years {first} to {last} cannot be used. Choose from {earliest} to {latest}, "
                "which both files cover, in order and {limit} years at most."
            ),
            first=first,
            last=last,
            earliest=earliest,
            latest=latest,
            limit=MAX_YEARS,
        ).at("params.first_year" if earliest <= last <= latest else "params.last_year")
    return Window(first, last, stock_years, exit_years)


def window_warnings(window: Window) -> Iterator[Message]:
    years = set(range(window.first, window.last + 1))
    if len(window.stock_years) < YEARS_WANTED:
        yield Message(
            "short_history",
            _(
                "The policies cover {years} year end(s). With fewer than {wanted}, the rates may "
                "not reflect a whole cycle of markets and tax anniversaries."
            ),
            years=len(window.stock_years),
            wanted=YEARS_WANTED,
        )
    doubts = {
        "no_opening_stock": (
            {year for year in years if year - 1 not in window.stock_years},
            _("There is no stock at the start of {years}, so only that year's new policies count."),
        ),
        "no_closing_stock": (
            years - window.stock_years,
            _("There is no stock at the end of {years}, so that year's new policies do not count."),
        ),
        "years_without_exits": (
            years - window.exit_years,
            _("There is no exit at all in {years}. If some are missing, the rates are too low."),
        ),
    }
    for code, (concerned, template) in doubts.items():
        if concerned:
            yield Message(code, template, years=", ".join(map(str, sorted(concerned))))


@dataclass(frozen=True, eq=False)
class ProductExperience:
    name: str
    ages: Integers
    seniorities: Integers
    tables: dict[tuple[str, str], Experience]
    """By cause and basis, from `Window.first_counted` to the last year."""


def count_product(name: str, history: History, window: Window) -> ProductExperience | None:
    """None when the product has neither stock nor exits in those years."""
    policies = history.policies[history.policies["product"] == name].drop(columns="policy_id")
    exits = history.exits[history.exits["product"] == name]
    opened, closed = (
        (exits["year"] - 1).isin(policies["year"]),
        exits["year"].isin(window.stock_years),
    )
    exits = exits[opened.where(exits["seniority"] > 0, closed)]
    exits = exits[exits["year"].between(window.first_counted, window.last)]
    exposed = _exposed(policies, exits)
    exposed = exposed[exposed["year"].between(window.first_counted, window.last)]
    if exposed.empty:
        return None

    cells = pd.concat([exposed[["age", "seniority"]], exits[["age", "seniority"]]])
    ages, seniorities = (np.arange(cells[name].min(), cells[name].max() + 1) for name in cells)
    shape = window.last - window.first_counted + 1, len(ages), len(seniorities)

    def totals(rows: pd.DataFrame, *weights: ArrayLike) -> list[Floats]:
        corner = np.array([window.first_counted, ages[0], seniorities[0]])
        places = rows[["year", "age", "seniority"]] - corner
        flat = np.ravel_multi_index(tuple(places.to_numpy().T), shape)
        sums = (np.bincount(flat, own, np.prod(shape)).astype(float) for own in weights)
        return [each.reshape(shape).clip(0) for each in sums]

    squares = exposed["reserve"] ** 2 / exposed["count"].clip(lower=1)
    reserves, reserve_squares, counts = totals(
        exposed, exposed["reserve"], squares, exposed["count"]
    )
    tables, causes = {}, exits["type"].map(CAUSE_OF)
    for cause in CAUSES:
        own = exits[causes == cause]
        paid, paid_squares, ended = totals(own, own["amount"], own["amount"] ** 2, own["ends"])
        tables[cause, "amount"] = Experience(paid, reserves, paid_squares, reserve_squares)
        tables[cause, "count"] = Experience(ended, counts, ended, counts)
    return ProductExperience(name, ages, seniorities, tables)


def _exposed(policies: pd.DataFrame, exits: pd.DataFrame) -> pd.DataFrame:
    """The stock a year on. At seniority 0: the year's closing stock, plus what left during it."""
    names = ["year", "age", "seniority", "reserve", "count"]
    a_year_on = policies[names] + np.array([1, 1, 1, 0, 0])
    left = exits[exits["seniority"] == 0].rename(columns={"amount": "reserve", "ends": "count"})
    new = [policies.loc[policies["seniority"] == 0, names], left[names].astype({"count": float})]
    return pd.concat([a_year_on, *new], ignore_index=True)
