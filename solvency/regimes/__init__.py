"""Regulatory numbers: one named, dated and sourced parameter file for each regime."""

import tomllib
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from importlib.resources import files


@dataclass(frozen=True)
class LifeRules:
    """The numbers of a life valuation. Shocks are sizes, so a fall of 50% is 0.5."""

    lapse_up: float
    lapse_down: float
    expense: float
    expense_inflation: float
    catastrophe: float
    mortality: float
    longevity: float
    cost_of_capital: float
    margin_on_reserves: float
    reserve_retention_floor: float
    margin_on_capital_at_risk: float
    capital_retention_floor: float
    highest_penalty: float
    penalty_years: int


@dataclass(frozen=True)
class Regime:
    name: str
    year: int
    official_calibration: bool
    life: LifeRules
    sources: Mapping[str, str]
    """Where each field of `life` comes from."""


@cache
def load_regime(key: str) -> Regime:
    stored = tomllib.loads(files(__name__).joinpath(f"{key}.toml").read_text(encoding="utf-8"))
    entries = stored["life"].items()
    return Regime(
        name=stored["name"],
        year=stored["year"],
        official_calibration=stored["official_calibration"],
        life=LifeRules(**{name: entry["value"] for name, entry in entries}),
        sources={name: stored["sources"][entry["source"]] for name, entry in entries},
    )
