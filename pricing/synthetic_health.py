"""A made-up Moroccan health portfolio, whose true relativities are known."""

from dataclasses import dataclass
from functools import cache

import numpy as np
import pandas as pd

from actuarial_site.maths.arrays import Floats
from pricing.methods.exposure import by_calendar_year, days_of

SEED = 2016
PERSONS = 9_000
FIRST_DAY, LAST_DAY = np.array(["2023-01-01", "2025-12-31"], "datetime64[D]").astype(int).tolist()
AGE_BOUNDS = (5, 20, 35, 50, 60)
# Each range's share of the members, its rate of reimbursement and its effect on frequency.
RANGES = {
    "Essential": (0.40, 0.70, 0.80),
    "Comfort": (0.35, 0.80, 0.90),
    "Prestige": (0.25, 0.90, 1),
}
# Each region's share of the members, and its effects on frequency and on cost.
REGIONS = {
    "Casablanca-Settat": (0.27, 1.00, 1.00),
    "Rabat-Salé-Kénitra": (0.19, 1.00, 1.00),
    "Tanger-Tétouan-Al Hoceïma": (0.11, 0.82, 0.90),
    "Marrakech-Safi": (0.11, 0.82, 0.90),
    "Fès-Meknès": (0.09, 0.82, 0.90),
    "Souss-Massa": (0.08, 0.82, 0.90),
    "Oriental": (0.06, 0.60, 0.78),
    "Béni Mellal-Khénifra": (0.05, 0.60, 0.78),
    "Drâa-Tafilalet": (0.04, 0.60, 0.78),
}
BIRTH_GRANTS = {"Normal birth": 3_000, "Twin birth": 5_500, "Caesarean birth": 8_000}
MATERNITY_AGES = (21, 45)
BIRTH_RATE = 0.085


@dataclass(frozen=True)
class Care:
    """For a man of 21 to 35 in the top range, in Casablanca."""

    frequency: float
    cost: float
    shape: float
    """Of the gamma law of a claim's cost."""
    by_age: tuple[float, ...]
    women: float
    public_rate: float


CARE = {
    "Consultations": Care(0.80, 215, 9.0, (1.5, 0.8, 1, 1.2, 1.55, 2.0), 1.30, 0.08),
    "Pharmacy": Care(0.85, 400, 1.8, (1.3, 0.7, 1, 1.3, 1.9, 2.6), 1.25, 0.09),
    "Laboratory": Care(0.19, 760, 2.2, (0.5, 0.5, 1, 1.4, 2.0, 2.6), 1.45, 0.08),
    "Radiology": Care(0.09, 520, 2.0, (0.6, 0.6, 1, 1.3, 1.8, 2.2), 1.30, 0.08),
    "Dental care": Care(0.21, 730, 2.0, (0.2, 0.8, 1, 1.15, 1.15, 1.0), 1.10, 0.06),
    "Dental prostheses": Care(0.06, 3_400, 3.0, (0.2, 0.2, 1, 1.6, 2.1, 2.1), 1.00, 0.04),
    "Optical": Care(0.13, 1_450, 6.0, (0.3, 0.9, 1, 1.4, 1.9, 1.9), 1.15, 0.03),
    "Physiotherapy": Care(0.02, 2_100, 3.0, (0.4, 0.4, 1, 1.5, 2.2, 2.8), 1.00, 0.07),
    "Hospital": Care(0.035, 6_200, 0.7, (1.2, 0.6, 1, 1.3, 2.1, 3.2), 1.00, 0.09),
}
FRAILTY_SHAPE = 2.0
"""Each year, a person's frequency in a category is multiplied by a gamma variable of mean 1."""


def _effect(levels: pd.Series, table: dict[str, tuple[float, float, float]], place: int) -> Floats:
    return np.asarray(levels.map({name: row[place] for name, row in table.items()}), np.float64)


def _persons(random: np.random.Generator, count: int) -> pd.DataFrame:
    def drawn(table: dict[str, tuple[float, float, float]]) -> np.ndarray:
        return random.choice(list(table), count, p=[row[0] for row in table.values()])

    relation = random.choice(["member", "spouse", "child"], count, p=[0.46, 0.22, 0.32])
    adult_age = random.triangular(21, 32, 74, count)
    age = np.where(relation == "child", random.uniform(-2.5, 22, count), adult_age)
    birth = FIRST_DAY - (age * 365.25).astype(int)
    start = np.maximum(FIRST_DAY + random.integers(-1800, 800, count), birth)
    end = np.maximum(start, FIRST_DAY) + 30 + random.exponential(4000, count).astype(int)
    women = random.random(count) < pd.Series(relation).map({"member": 0.38, "spouse": 0.75}).fillna(
        0.5
    )
    return pd.DataFrame(
        {
            "insured_id": [f"A{number:06d}" for number in range(1, count + 1)],
            "birth_date": birth.astype("datetime64[D]"),
            "start_date": start.astype("datetime64[D]"),
            "end_date": pd.Series(end.astype("datetime64[D]")).where(end < LAST_DAY),
            "sex": np.where(women, "female", "male"),
            "relation": relation,
            "product": drawn(RANGES),
            "region": drawn(REGIONS),
        }
    )


def _claims(random: np.random.Generator, insured: pd.DataFrame) -> pd.DataFrame:
    periods = insured.assign(start=days_of(insured["start_date"]), end=days_of(insured["end_date"]))
    years = by_calendar_year(periods, FIRST_DAY, LAST_DAY)
    age = (years["year"] - years["birth_date"].dt.year).to_numpy()
    woman, exposure = (years["sex"] == "female").to_numpy(), years["exposure"].to_numpy()
    usage = exposure * _effect(years["product"], RANGES, 2) * _effect(years["region"], REGIONS, 1)
    prices, rate = _effect(years["region"], REGIONS, 2), _effect(years["product"], RANGES, 1)

    parts = []
    for name, care in CARE.items():
        mean = usage * care.frequency * np.array(care.by_age)[np.searchsorted(AGE_BOUNDS, age)]
        frailty = random.gamma(FRAILTY_SHAPE, 1 / FRAILTY_SHAPE, len(years))
        counts = random.poisson(mean * np.where(woman, care.women, 1) * frailty)
        row = np.repeat(np.arange(len(years)), counts)
        cost = 1 + random.gamma(care.shape, care.cost * prices[row] / care.shape)
        amounts = {"cost": cost, "public_paid": cost * care.public_rate, "paid": cost * rate[row]}
        parts.append(pd.DataFrame({"row": row, "category": name, "act": name, **amounts}))

    mothers = woman & (age >= MATERNITY_AGES[0]) & (age <= MATERNITY_AGES[1])
    row = np.flatnonzero(random.random(len(years)) < BIRTH_RATE * exposure * mothers)
    caesarean = np.where(years["product"].to_numpy()[row] == "Prestige", 0.70, 0.40)
    kind = np.where(random.random(len(row)) < 0.06, 1, 2 * (random.random(len(row)) < caesarean))
    grant = np.array(list(BIRTH_GRANTS.values()), dtype=float)[kind]
    cost = grant * random.uniform(1.15, 1.8, len(row))
    amounts = {"cost": cost, "public_paid": cost * 0.1, "paid": grant}
    act = np.array(list(BIRTH_GRANTS))[kind]
    parts.append(pd.DataFrame({"row": row, "category": "Maternity", "act": act, **amounts}))

    claims = pd.concat(parts, ignore_index=True).round(2)
    cover = years.iloc[claims.pop("row")]
    day = random.integers(cover["start"], cover["end"], endpoint=True)
    claims.insert(0, "insured_id", cover["insured_id"].to_numpy())
    claims.insert(1, "date", day.astype("datetime64[D]"))
    return claims.sort_values("date", kind="stable", ignore_index=True)


@cache
def health_portfolio(persons: int = PERSONS, seed: int = SEED) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The insured persons and their claims, from 2023 to 2025, in MAD."""
    random = np.random.default_rng(seed)
    insured = _persons(random, persons)
    return insured, _claims(random, insured)
