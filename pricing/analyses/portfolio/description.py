"""Exposure, frequency and cost: in all, and by year, category and factor."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from actuarial_site.core.messages import _
from actuarial_site.core.results import Table, TableColumn, Unit
from pricing.census.preparation import MAX_AGE, Census
from pricing.methods.frequency_cost import ratio
from pricing.methods.totals import sums_by
from pricing.rating.book import Book
from pricing.rating.columns import (
    AVERAGE_COST,
    CATEGORY,
    CLAIM_AMOUNT,
    CLAIM_COUNT,
    EXPOSURE,
    FREQUENCY,
    factor_names,
    level_column,
)
from pricing.rating.factors import Factor

PYRAMID_STEP = 5
PER_HEAD = TableColumn("cost_per_head", _("Cost per head"), Unit.PRICE)
RATES = (EXPOSURE, CLAIM_COUNT, CLAIM_AMOUNT, FREQUENCY, AVERAGE_COST, PER_HEAD)
YEAR = TableColumn("year", _("Year"), Unit.INDEX)


def _rates(sums: pd.DataFrame) -> pd.DataFrame:
    sums = sums[sums[["exposure", "claim_count", "claim_amount"]].any(axis="columns")]
    return sums.assign(
        frequency=ratio(sums["claim_count"], sums["exposure"]),
        average_cost=ratio(sums["claim_amount"], sums["claim_count"]),
        cost_per_head=ratio(sums["claim_amount"], sums["exposure"]),
    )


def _by(book: Book, group: np.ndarray, labels: pd.DataFrame) -> pd.DataFrame:
    """`group` gives each row of the book a row of `labels`."""
    claims, size = book.claims, len(labels)
    return _rates(
        labels.assign(
            exposure=book.exposure_by(group, size),
            claim_count=sums_by(group[claims["row"]], claims["count"], size),
            claim_amount=sums_by(group[claims["row"]], claims["paid"], size),
        )
    )


def describe(book: Book, factors: Sequence[Factor]) -> dict[str, Table]:
    whole = _by(book, np.zeros(len(book.rows), dtype=np.int64), pd.DataFrame(index=[0]))
    tables = {"portfolio": Table(_("Whole portfolio"), RATES, whole)}
    if len(book.categories) > 1:
        tables["categories"] = _categories(book)
    if factors:
        frame = pd.concat(
            _by(book, each.codes, pd.DataFrame({"factor": each.name, "level": each.levels}))
            for each in factors
        )
        keys = (factor_names([each.name for each in factors]), level_column(frame["level"]))
        tables["factors"] = Table(_("Experience by factor"), (*keys, *RATES), frame)
    if "year" not in book.rows:
        return tables
    years, year = np.unique(book.rows["year"].to_numpy("int64"), return_inverse=True)
    by_year = _by(book, year, pd.DataFrame({"year": years}))
    tables["years"] = Table(_("Experience by year"), (YEAR, *RATES), by_year)
    if factors:
        parts = []
        for each in factors:
            pairs = pd.MultiIndex.from_product([years, each.levels], names=["year", "level"])
            labels = pairs.to_frame(index=False).assign(factor=each.name)
            parts.append(_by(book, year * len(each.levels) + each.codes, labels))
        label = _("Experience by factor and year")
        tables["factors_by_year"] = Table(label, (*keys, YEAR, *RATES), pd.concat(parts))
    return tables


def _categories(book: Book) -> Table:
    claims, size = book.claims, len(book.categories)
    sums = {
        "category": book.categories,
        "exposure": [book.exposure[book.rows_of(category)].sum() for category in range(size)],
        "claim_count": sums_by(claims["category"], claims["count"], size),
        "claim_amount": sums_by(claims["category"], claims["paid"], size),
    }
    frame = _rates(pd.DataFrame(sums)).sort_values("claim_amount", ascending=False)
    frame["share"] = frame["claim_amount"] / (frame["claim_amount"].sum() or np.nan)
    columns = [CATEGORY, *RATES, TableColumn("share", _("Share of the amount"), Unit.RATE)]
    if "cost" in claims:
        known = claims[claims["cost"] > 0].groupby("category")[["paid", "cost"]].sum()
        frame["paid_share"] = known["paid"] / known["cost"]
        columns.append(TableColumn("paid_share", _("Paid / cost"), Unit.RATE))
    return Table(_("Cost by category"), columns, frame)


def pyramid(census: Census) -> dict[str, Table]:
    """Of the last year studied."""
    years = census.years[census.years["year"] == census.years["year"].max()]
    band = years["age"].clip(upper=MAX_AGE).to_numpy() // PYRAMID_STEP
    sex = years.get("sex", pd.Series("", years.index)).fillna("")
    sexes = {"male": _("Male"), "female": _("Female"), "": _("Sex unknown")}
    starts = np.arange(band.max() + 1) * PYRAMID_STEP
    frame = pd.DataFrame({"age": [f"{low}–{low + PYRAMID_STEP - 1}" for low in starts]})
    columns = [TableColumn("age", _("Age"), Unit.TEXT)]
    for code, label in sexes.items():
        if (sex == code).any():
            frame[code or "unknown"] = sums_by(band, years["exposure"] * (sex == code))
            columns.append(TableColumn(code or "unknown", label, Unit.COUNT, summed=True))
    return {"pyramid": Table(_("Age pyramid"), columns, frame)}
