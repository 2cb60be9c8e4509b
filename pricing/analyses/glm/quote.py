"""Price risks from the stored rating table, by the steps that an underwriter would follow."""

from collections.abc import Sequence
from math import isfinite

import numpy as np
import pandas as pd

from actuarial_site.core.errors import InputError
from actuarial_site.core.messages import _
from actuarial_site.core.names import find_name
from actuarial_site.core.quoting import Quoting, Risk, RiskFactor
from actuarial_site.core.results import Result, Table, TableColumn, Unit
from actuarial_site.maths.arrays import Floats
from pricing.rating.columns import (
    AVERAGE_COST,
    CATEGORY,
    CODED_LEVELS,
    COMMERCIAL,
    FREQUENCY,
    PURE,
    factor_column,
    factor_label,
    free_names,
)

from .model.variables import listed, unknown_level
from .report.payroll import RATES, on_payroll
from .report.rating_table import KEYS, RANKS
from .report.rows import quotient

OUTSIDE = TableColumn("outside_data", _("Outside the range of the data"), Unit.FLAG)


def _scales(result: Result) -> dict[str, pd.DataFrame]:
    """The rows of `levels` for each factor that the tariff uses."""
    levels = result.tables["levels"].frame.dropna(subset="level")
    return {str(name): rows for name, rows in levels.groupby("factor", sort=False)}


def factors(result: Result) -> list[RiskFactor]:
    return [
        RiskFactor(
            name,
            factor_label(name),
            () if rows["value"].isna().any() else [*rows["value"]],
            CODED_LEVELS,
        )
        for name, rows in _scales(result).items()
    ]


def _level(name: str, value: str | float, scale: pd.DataFrame) -> tuple[str, bool]:
    """With whether a number lies outside those of the data."""
    named, bands = scale.dropna(subset="value"), scale[scale["value"].isna()]
    known = dict(zip(named["value"], named["level"], strict=True))
    text = value.strip() if isinstance(value, str) else f"{value:.15g}"
    # Folding would take "-5" or "0.5" for "5", so numbers must match exactly.
    if found := text if text in known else any(map(str.isalpha, text)) and find_name(text, known):
        return known[str(found)], False
    if bands.empty:
        raise unknown_level(name, text, list(known))
    try:
        number = float(value)
    except ValueError:
        number = np.nan
    lowest, highest = bands[["lowest_seen", "highest_seen"]].iloc[0]
    if not isfinite(number) or number < 0 <= lowest:
        template = _(
            '"{factor}" must be a number such as those from {low:g} to {high:g}, not "{value}".'
        )
        raise InputError("bad_number", template, factor=name, low=lowest, high=highest, value=text)
    place = np.searchsorted(bands["up_to"].to_numpy()[:-1], number)
    return bands["level"].iloc[place], not lowest <= number <= highest


def _read(result: Result, risks: Sequence[Risk]) -> tuple[pd.DataFrame, list[bool]]:
    """Each risk's levels. A factor that the models dropped may be given, and plays no part."""
    scales, offered = _scales(result), result.tables["levels"].frame["factor"].unique().tolist()
    seen: dict[tuple[str, str | float], tuple[str, bool]] = {}
    rows, outside = [], []
    for place, risk in enumerate(risks):
        try:
            given = {_factor(name, offered): value for name, value in risk.items()}
            if lacking := [name for name in scales if name not in given]:
                raise InputError("missing_factor", _('Give the factor "{name}".'), name=lacking[0])
            for key in {(name, given[name]) for name in scales}.difference(seen):
                seen[key] = _level(*key, scales[key[0]])
        except InputError as error:
            raise error.at(f"risks.{place}") from None
        rows.append([seen[name, given[name]][0] for name in scales])
        outside.append(any(seen[name, given[name]][1] for name in scales))
    return pd.DataFrame(rows, columns=list(scales), index=range(len(risks))), outside


def _factor(name: str, offered: Sequence[str]) -> str:
    if (found := find_name(name, offered)) is None:
        template = _('"{name}" is not a factor of this tariff. Its factors are: {known}.')
        raise InputError("unknown_factor", template, name=name, known=listed(offered, 20) or "—")
    return found


def _by_category(result: Result, levels: pd.DataFrame) -> tuple[Floats, Floats, Floats]:
    """Risks × categories: the frequency, the pure premium and the commercial one."""
    table = result.tables["rating_table"].frame
    values = table.drop(columns=KEYS, errors="ignore")
    keys = table.reindex(columns=KEYS)

    def part(name: str, absent: float) -> Floats:
        rows = keys[keys["part"] == name]
        if rows.empty:
            return np.full((len(levels), values.shape[1]), absent)
        base = values.loc[rows.index[0]].to_numpy(float)
        product = np.tile(np.nan_to_num(base, nan=absent), (len(levels), 1))
        for (first, second), own in rows[1:].groupby(["factor", "second_factor"], dropna=False):
            names = [first] if pd.isna(second) else [first, second]
            labels = pd.MultiIndex.from_frame(own[["level", "second_level"][: len(names)]])
            places = labels.get_indexer(pd.MultiIndex.from_frame(levels[names]))
            product *= values.loc[own.index].fillna(1).to_numpy()[places]
        return product

    frequency = part("frequency", 0) / (1 + part("zero_odds", 0))
    ranks = [rank for rank in RANKS if (keys["part"] == f"odds_{rank}").any()] or [1]
    odds = np.array([part(f"odds_{rank}", float(rank == 1)) for rank in ranks])
    amounts = np.array([part(f"amount_{rank}", 1) for rank in ranks])
    cost = part("severity", 0) * (amounts * odds).sum(axis=0) / odds.sum(axis=0)
    pure = frequency * cost * part("balance", 1) * part("excess_factor", 1)
    pure += part("excess_amount", 0) * (frequency > 0)
    return frequency, pure, pure * part("loading", 1)


def _market_rates(result: Result, levels: pd.DataFrame) -> Floats | None:
    for name, scale in _scales(result).items():
        if "market_rate" in scale and scale["market_rate"].notna().all():
            return levels[name].map(scale.groupby("level")["market_rate"].first()).to_numpy(float)
    market = result.figures.get("market_rate")
    return np.full(len(levels), market.value) if market else None


def price(result: Result, risks: Sequence[Risk]) -> Table:
    levels, outside = _read(result, risks)
    frequency, pure, commercial = (each.sum(axis=1) for each in _by_category(result, levels))
    frame = pd.DataFrame({"commercial_premium": commercial, "pure_premium": pure})
    if wage := result.figures.get("mean_wage"):
        weight = result.figures["own_weight"].value or 0
        frame = on_payroll(frame, wage.value or 1, weight, _market_rates(result, levels))
    frame = frame.assign(frequency=frequency, outside_data=outside)
    results = (*RATES[:2], COMMERCIAL, PURE, *RATES[2:], FREQUENCY, OUTSIDE)
    columns = [column for column in results if column.name in frame]
    names = free_names(list(levels.columns), [column.name for column in results], "factor")
    for name, factor in zip(names, levels.columns, strict=True):
        frame[name] = levels[factor]
        columns.append(factor_column(name, factor, []))
    return Table(_("Quotes"), columns, frame)


def detail(result: Result, risk: Risk) -> Table:
    levels, outside = _read(result, [risk])
    frequency, pure, commercial = (each[0] for each in _by_category(result, levels))
    frame = result.tables["models"].frame[["category"]]
    frame = frame.assign(frequency=frequency, average_cost=quotient(pure, frequency))
    summed = [TableColumn(each.name, each.label, each.unit, True) for each in (PURE, COMMERCIAL)]
    label = _("Premium by category. Caution: this risk lies outside the range of the data")
    return Table(
        label if outside[0] else _("Premium by category"),
        (CATEGORY, FREQUENCY, AVERAGE_COST, *summed),
        frame.assign(pure_premium=pure, commercial_premium=commercial),
    )


QUOTING = Quoting(factors, price, detail)
