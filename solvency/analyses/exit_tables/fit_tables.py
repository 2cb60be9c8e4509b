"""How each table was smoothed, and how well it fits."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from actuarial_site.core.messages import _
from actuarial_site.core.results import Table, TableColumn, Unit
from solvency.methods import fit_statistics as statistics
from solvency.methods.exponential_fit import corrected, fit_exponentials
from solvency.tabulating import AGE, PRODUCT, SENIORITY, coded, table_of

from .params import ExitTablesParams
from .rate_tables import CAUSE, KEYS, Products, of_each_table
from .smoothing import Smoothed, SmoothedProduct

MODEL = coded(
    "model",
    _("Model"),
    {
        "whittaker_henderson": _("Whittaker-Henderson"),
        "before": _("GLM, before correction"),
        "after": _("GLM, after correction"),
    },
)
STATISTICS = (
    TableColumn("cells", _("Cells"), Unit.COUNT),
    TableColumn("parameters", _("Parameters"), Unit.NUMBER),
    TableColumn("deviance", _("Deviance"), Unit.NUMBER),
    TableColumn("pearson", _("Pearson"), Unit.NUMBER),
    TableColumn("aic", _("AIC"), Unit.NUMBER),
    TableColumn("bic", _("BIC"), Unit.NUMBER),
    TableColumn("shapiro_w", _("Shapiro-Wilk W"), Unit.FACTOR),
    TableColumn("shapiro_p", _("Its p-value"), Unit.FACTOR),
    TableColumn("error_over_range", _("Mean error over range"), Unit.RATE),
)


def fit_tables(products: Products) -> tuple[Table, Table]:
    """For each table, and for each seniority of the published GLM."""
    fits = of_each_table(products, lambda product, _key, own: pd.DataFrame(_fits(product, own)))
    whole = fits["seniority"].isna()
    return (
        Table(_("Fit statistics"), [*KEYS, MODEL, *STATISTICS], fits[whole]),
        Table(_("GLM of each seniority"), [*KEYS, SENIORITY, MODEL, *STATISTICS], fits[~whole]),
    )


def _fits(product: SmoothedProduct, table: Smoothed) -> Iterator[dict[str, Any]]:
    seen = ~np.isnan(table.raw)
    if table.graduation:
        sizes, parameters = (
            table.exposure[seen] / table.experience.unit,
            table.graduation.parameters,
        )
        fit = statistics.binomial_fit(table.raw[seen], table.rates[seen], sizes, parameters)
        yield {"model": "whittaker_henderson", "seniority": None} | vars(fit)
    before = fit_exponentials(table.raw)
    mended = corrected(table.raw)
    after = fit_exponentials(mended) if (table.raw > 1).any() else before
    lines = []
    for model, raw, fitted in (("before", table.raw, before), ("after", mended, after)):
        parts = {
            seniority: statistics.normal_fit(raw[cells, place], fitted[cells, place])
            for place, seniority in enumerate(product.counted.seniorities)
            if (cells := seen[:, place]).any()
        }
        together = statistics.normal_fits_together(list(parts.values()), raw[seen], fitted[seen])
        yield {"model": model, "seniority": None} | vars(together)
        lines += [{"model": model, "seniority": key} | vars(part) for key, part in parts.items()]
    yield from sorted(lines, key=lambda line: line["seniority"])


def totals(products: Products) -> Table:
    def row(_product: SmoothedProduct, _key: tuple[str, str], table: Smoothed) -> pd.DataFrame:
        exits, exposure = table.experience.exits.sum(), table.exposure.sum()
        smoothed = (table.rates * table.exposure).sum()
        strengths = (table.graduation and table.graduation.smoothing) or (None, None)
        above = (table.raw > 1 + 1e-9).sum()
        cells = exits, exposure, exits / exposure, smoothed, above, *strengths
        return pd.DataFrame([cells], columns=[column.name for column in columns])

    columns = [
        TableColumn("exits", _("Exits"), Unit.COUNT),
        TableColumn("exposure", _("Exposure"), Unit.COUNT),
        TableColumn("raw_rate", _("Raw rate"), Unit.RATE),
        TableColumn("smoothed_exits", _("Exits after smoothing"), Unit.COUNT),
        TableColumn("cells_above_one", _("Cells above 100%"), Unit.COUNT),
        TableColumn("age_smoothing", _("λ by age"), Unit.NUMBER),
        TableColumn("seniority_smoothing", _("λ by seniority"), Unit.NUMBER),
    ]
    return Table(_("Totals of each table"), [*KEYS, *columns], of_each_table(products, row))


def spikes(products: Products, params: ExitTablesParams) -> Table:
    rows: list[tuple[str, str, int | None, int | None, str]] = []
    for product in products:
        own = product.counted
        for cause, (ages, seniorities) in product.spikes.items():
            named = params.tax_anniversaries if cause == "surrender" else ()
            rows += [
                (own.name, cause, seniority, None, "named" if seniority in named else "found")
                for seniority in own.seniorities[seniorities]
            ]
            rows += [(own.name, cause, None, age, "found") for age in own.ages[ages]]
    reasons = {"named": _("You named it"), "found": _("Found in the data")}
    columns = [PRODUCT, CAUSE, SENIORITY, AGE, coded("reason", _("Why"), reasons)]
    return table_of(_("Spikes kept"), columns, rows)
