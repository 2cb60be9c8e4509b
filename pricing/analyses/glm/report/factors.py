"""Each factor on its own: actual against expected, and relativities with their intervals."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from actuarial_site.core.messages import _
from actuarial_site.core.results import Table, TableColumn, Unit
from actuarial_site.maths.arrays import Floats
from pricing.methods.totals import sums_by
from pricing.rating.columns import (
    AVERAGE_COST,
    CATEGORY,
    CLAIM_COUNT,
    EXPOSURE,
    FREQUENCY,
    PURE,
    TOTAL,
    factor_names,
    level_column,
)

from ..model.category import Priced
from ..model.portfolio import Portfolio
from ..model.tariff import Tariff
from ..model.terms import Predictor
from .axes import Axis
from .rows import number, quotient
from .statistics import Z_95


def by_level(priced: Priced, portfolio: Portfolio) -> pd.DataFrame:
    """Actual and expected sums for each level of each variable, whether it was kept or not."""
    sample, tariff, cells = priced.capped.sample, priced.final.tariff, portfolio.cells
    rows = {
        "exposure": sample.exposure,
        "claim_count": sample.count,
        "cost": sample.cost,
        "costed_count": sample.count * sample.costed,
        "capped": sample.capped * sample.costed,
    }
    sums = {name: sums_by(sample.cell, each, len(cells)) for name, each in rows.items()}
    sums["due_count"] = sums["exposure"] * tariff.frequency(cells)
    sums["due_cost"] = sums["exposure"] * tariff.premium(cells)
    sums["due_capped"] = sums["costed_count"] * tariff.average_cost(cells)
    parts = [
        pd.DataFrame(
            {name: sums_by(cells[:, place], each, variable.size) for name, each in sums.items()}
            | {"category": priced.brief.name, "factor": variable.name, "level": variable.levels}
        )
        for place, variable in enumerate(portfolio.variables)
    ]
    return pd.concat(parts, ignore_index=True)


def actual_expected(parts: Sequence[pd.DataFrame], portfolio: Portfolio) -> Table:
    sums = pd.concat(parts, ignore_index=True)
    if len(parts) > 1:
        total = sums.groupby(["factor", "level"], sort=False).sum(numeric_only=True).reset_index()
        total["exposure"] = np.concatenate(
            [
                sums_by(portfolio.cells[:, place], portfolio.exposure, variable.size)
                for place, variable in enumerate(portfolio.variables)
            ]
        )
        sums = pd.concat([total.assign(category=TOTAL), sums], ignore_index=True)
    sums = sums[(sums["exposure"] > 0) | (sums["cost"] != 0)]
    frame = sums.assign(
        actual_premium=quotient(sums["cost"], sums["exposure"]),
        pure_premium=quotient(sums["due_cost"], sums["exposure"]),
        actual_expected=quotient(sums["cost"], sums["due_cost"]),
        actual_frequency=quotient(sums["claim_count"], sums["exposure"]),
        frequency=quotient(sums["due_count"], sums["exposure"]),
        actual_cost=quotient(sums["capped"], sums["costed_count"]),
        average_cost=quotient(sums["due_capped"], sums["costed_count"]),
    )
    columns = (
        CATEGORY,
        factor_names([variable.name for variable in portfolio.variables]),
        *(level_column(frame["level"]), EXPOSURE, CLAIM_COUNT),
        *(number("actual_premium", _("Actual cost per head"), Unit.PRICE), PURE),
        number("actual_expected", _("Actual / expected"), Unit.RATE),
        *(number("actual_frequency", _("Actual frequency"), Unit.FACTOR), FREQUENCY),
        *(number("actual_cost", _("Actual average cost"), Unit.PRICE), AVERAGE_COST),
    )
    return Table(_("Actual against expected"), columns, frame)


def _errors(predictor: Predictor, axis: Axis, *others: Predictor | None) -> Floats:
    """Of each level's log relativity. NaN where it has none, or depends on `others` too."""
    unknown = np.full(len(axis.examples), np.nan)
    if any((axis.place,) in other.relativities() for other in others if other):
        return unknown
    for term, _estimates, errors in predictor.by_term():
        if term.variables == (axis.place,):
            return np.append(0, errors[1:])[np.maximum(term.groups[axis.examples], 0)]
    return np.zeros(len(unknown))


def relativities(
    tariffs: Sequence[Tariff],
    bases: Sequence[Sequence[int]],
    sums: Sequence[pd.DataFrame],
    axes: Sequence[Axis],
) -> Table:
    """To the base level, the other factors being at theirs. A flat excess is left out."""
    parts = []
    for axis in axes:
        levels = axis.levels
        for tariff, base, own in zip(tariffs, bases, sums, strict=True):
            cells = np.tile(base, (len(levels) + 1, 1))
            cells[1:, axis.place] = axis.examples
            values = {"frequency": tariff.frequency(cells), "severity": tariff.average_cost(cells)}
            values["premium"] = values["frequency"] * values["severity"]
            errors = {
                "frequency": _errors(tariff.rate, axis, tariff.zero_odds),
                "severity": _errors(tariff.cost, axis, *tariff.amount_odds),
            }
            errors["premium"] = np.hypot(errors["frequency"], errors["severity"])
            own = own[own["factor"] == axis.variable.name]
            part = {
                "category": own["category"].iloc[0],
                "factor": axis.variable.name,
                "level": levels,
            }
            part |= {
                name: sums_by(axis.level_of, own[name]) for name in ("exposure", "claim_count")
            }
            for name, value in values.items():
                relativity = quotient(value[1:], value[0])
                margin = np.exp(np.minimum(Z_95 * errors[name], 100))
                part |= {name: relativity, f"{name}_low": relativity / margin}
                part[f"{name}_high"] = relativity * margin
            parts.append(pd.DataFrame(part))
    frame = pd.concat(parts, ignore_index=True)
    labels = {
        "premium": (_("Premium"), _("Premium, 95% from"), _("Premium, 95% to")),
        "frequency": (_("Frequency"), _("Frequency, 95% from"), _("Frequency, 95% to")),
        "severity": (_("Average cost"), _("Average cost, 95% from"), _("Average cost, 95% to")),
    }
    columns: list[TableColumn] = [CATEGORY, factor_names([axis.variable.name for axis in axes])]
    columns += [level_column(frame["level"]), EXPOSURE, CLAIM_COUNT]
    for name, texts in labels.items():
        ends = zip(("", "_low", "_high"), texts, strict=True)
        columns += [number(name + end, text, Unit.FACTOR) for end, text in ends]
    return Table(_("Relativities"), columns, frame)


def zone_tables(portfolio: Portfolio) -> dict[str, Table]:
    if not portfolio.zoned:
        return {}
    factor = factor_names([each.variable.name for each in portfolio.zoned])
    trials = pd.concat(each.trials.assign(factor=each.variable.name) for each in portfolio.zoned)
    levels = pd.concat(each.levels.assign(factor=each.variable.name) for each in portfolio.zoned)
    tried = (
        factor,
        number("zones", _("Number of zones"), Unit.INDEX),
        number("unexplained", _("Variance left within zones"), Unit.RATE),
        number("silhouette", _("Mean silhouette"), Unit.FACTOR),
        TableColumn("retained", _("Retained"), Unit.FLAG),
    )
    placed = (
        *(factor, level_column(levels["level"]), TableColumn("zone", _("Zone"), Unit.TEXT)),
        EXPOSURE,
        number("frequency", _("Frequency, to the portfolio's"), Unit.FACTOR),
        number("average_cost", _("Average cost, to the portfolio's"), Unit.FACTOR),
    )
    return {
        "zones": Table(_("Zone of each level"), placed, levels),
        "zone_counts": Table(_("Numbers of zones tried"), tried, trials),
    }
