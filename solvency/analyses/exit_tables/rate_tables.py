"""The raw and smoothed rates, and the back-test."""

from collections.abc import Callable, Sequence

import numpy as np
import pandas as pd

from actuarial_site.core.messages import _
from actuarial_site.core.results import Table, TableColumn, Unit
from solvency.methods.exit_rates import BASES, CAUSES
from solvency.methods.experience import Experience, ratio, wilson_interval
from solvency.methods.fit_statistics import pearson_residuals
from solvency.tabulating import AGE, PRODUCT, SENIORITY, YEAR, coded, summed

from .smoothing import Smoothed, SmoothedProduct

CAUSE = coded("cause", _("Cause"), CAUSES)
KEYS = (PRODUCT, CAUSE, coded("basis", _("Basis"), BASES))
OBSERVED = (
    summed("exits", _("Exits"), Unit.COUNT),
    summed("exposure", _("Exposure"), Unit.COUNT),
    TableColumn("raw_rate", _("Raw rate"), Unit.RATE),
)
SMOOTHED = TableColumn("rate", _("Smoothed rate"), Unit.RATE)
INTERVAL = (
    TableColumn("low", _("95% interval, low"), Unit.RATE),
    TableColumn("high", _("95% interval, high"), Unit.RATE),
)
TESTED = (
    TableColumn("actual", _("Actual"), Unit.COUNT),
    TableColumn("expected", _("Expected"), Unit.COUNT),
    TableColumn("ratio", _("Actual over expected"), Unit.RATE),
)
Products = Sequence[SmoothedProduct]
Build = Callable[[SmoothedProduct, tuple[str, str], Smoothed], pd.DataFrame]


def of_each_table(products: Products, build: Build) -> pd.DataFrame:
    return pd.concat(
        build(product, key, table).assign(product=product.counted.name, cause=key[0], basis=key[1])
        for product in products
        for key, table in product.tables.items()
    )


def exit_rates(products: Products) -> Table:
    def cells(product: SmoothedProduct, _key: tuple[str, str], table: Smoothed) -> pd.DataFrame:
        ages, seniorities = np.meshgrid(
            product.counted.ages, product.counted.seniorities, indexing="ij"
        )
        sizes = table.exposure / table.experience.unit
        grids = {
            "age": ages,
            "seniority": seniorities,
            "rate": table.rates,
            "raw_rate": table.raw,
            "drawn": np.minimum(table.raw, table.rates[product.exposed].max()),
            "exposure": table.exposure,
            "residual": pearson_residuals(table.raw, table.rates, sizes),
        }
        return pd.DataFrame({name: grid[product.exposed].ravel() for name, grid in grids.items()})

    columns = [
        *KEYS,
        AGE,
        SENIORITY,
        SMOOTHED,
        *OBSERVED[:0:-1],
        TableColumn("drawn", _("Raw rate, capped"), Unit.RATE),
        TableColumn("residual", _("Pearson residual"), Unit.NUMBER),
    ]
    return Table(_("Exit rates"), columns, of_each_table(products, cells), kind="exit_rates")


def by_seniority(products: Products, yearly_mean: bool) -> Table:
    return _margin(_("Rates by seniority"), SENIORITY, products, yearly_mean)


def by_age(products: Products, yearly_mean: bool) -> Table:
    return _margin(_("Rates by age"), AGE, products, yearly_mean)


def _margin(label: str, along: TableColumn, products: Products, yearly_mean: bool) -> Table:
    over = (2,) if along is AGE else (1,)

    def line(product: SmoothedProduct, _key: tuple[str, str], table: Smoothed) -> pd.DataFrame:
        seen = table.experience
        raw, exposure = seen.rates(yearly_mean, over), seen.exposure.sum(axis=(0, *over))
        low, high = wilson_interval(raw, seen.effective_size(yearly_mean, over))
        frame = pd.DataFrame(
            {
                along.name: product.counted.ages if along is AGE else product.counted.seniorities,
                "exits": seen.exits.sum(axis=(0, *over)),
                "exposure": exposure,
                "raw_rate": raw,
                "low": low,
                "high": high,
                "rate": ratio((table.rates * seen.exposure).sum(axis=(0, *over)), exposure),
            }
        )
        return frame[(frame["exits"] > 0) | (frame["exposure"] > 0)]

    return Table(
        label, [*KEYS, along, *OBSERVED, *INTERVAL, SMOOTHED], of_each_table(products, line)
    )


def by_year(products: Products, first_year: int) -> Table:
    """What the smoothed rates expect of each year's own stock shows a trend."""

    def years(_product: SmoothedProduct, _key: tuple[str, str], table: Smoothed) -> pd.DataFrame:
        seen = table.experience
        exits, exposure = seen.exits.sum(axis=(1, 2)), seen.exposure.sum(axis=(1, 2))
        expected = (table.rates * seen.exposure).sum(axis=(1, 2))
        lines = {"exits": exits, "exposure": exposure, "raw_rate": ratio(exits, exposure)}
        frame = pd.DataFrame(lines | {"rate": ratio(expected, exposure)})
        return frame.assign(year=first_year + frame.index)

    columns = [*KEYS, YEAR, *OBSERVED, SMOOTHED]
    return Table(_("Rates by year"), columns, of_each_table(products, years))


def backtest(earlier: Products, year: int) -> tuple[Table, Table]:
    """`earlier` was smoothed without the last year. In total, and by seniority."""

    def line(product: SmoothedProduct, key: tuple[str, str], table: Smoothed) -> pd.DataFrame:
        last: Experience = product.counted.tables[key].in_years(slice(-1, None))
        frame = pd.DataFrame(
            {
                "seniority": product.counted.seniorities,
                "actual": last.exits.sum(axis=(0, 1)),
                "expected": (table.rates * last.exposure).sum(axis=(0, 1)),
                "variance": (table.rates * (1 - table.rates) * last.exposure).sum(axis=(0, 1))
                * table.experience.unit,
            }
        )
        return frame[(last.exposure.sum(axis=(0, 1)) > 0) | (frame["actual"] > 0)]

    def with_ratio(frame: pd.DataFrame) -> pd.DataFrame:
        expected = frame["expected"].where(frame["expected"] > 1e-6)
        spread = np.sqrt(frame["variance"].where(frame["variance"] > 1e-6))
        gap = (frame["actual"] - frame["expected"]) / spread
        return frame.assign(year=year, ratio=frame["actual"] / expected, gap=gap)

    lines = of_each_table(earlier, line)
    totals = lines.groupby([key.name for key in KEYS], sort=False, as_index=False).sum()
    gap = TableColumn("gap", _("Gap, in standard deviations"), Unit.NUMBER)
    return (
        Table(_("Back-test"), [*KEYS, YEAR, *TESTED, gap], with_ratio(totals)),
        Table(_("Back-test by seniority"), [*KEYS, SENIORITY, *TESTED], with_ratio(lines)),
    )
