"""Seeded, made-up portfolios for the examples and the benchmarks."""

import numpy as np
import pandas as pd

CLOSING = np.datetime64("2025-12-31")


def synthetic_mortality() -> pd.DataFrame:
    """Gompertz and Makeham's law, with infant mortality."""
    ages = np.arange(111)
    deaths = 1 - np.exp(-(0.0004 + 0.00003 * 1.1**ages + 0.015 * np.exp(-2.0 * ages)))
    return pd.DataFrame(
        {"age": ages, "lx": (1e6 * np.append(1, 1 - deaths[:-1]).cumprod()).round()}
    )


def synthetic_curve() -> pd.DataFrame:
    maturities = np.arange(1, 31)
    rates = 0.045 - 0.018 * np.exp(-maturities / 8)
    return pd.DataFrame({"maturity": maturities, "rate": rates.round(5)})


def synthetic_transactions(claims: int = 4_000, years: int = 12) -> pd.DataFrame:
    """Each claim is opened with a reserve, then paid in three parts. Larger ones take longer."""
    random = np.random.default_rng(18)
    accident = CLOSING - random.integers(0, int(365.25 * years) - 1, claims)
    reported = accident + random.gamma(0.5, 160, claims).astype(int)
    cost = random.lognormal(9.6, 0.8, claims)
    waits = random.gamma(2, 150, (claims, 3)) * (cost[:, None] / cost.mean()) ** 0.3 + 1
    dates = reported[:, None] + np.pad(waits.cumsum(axis=1).astype(int), ((0, 0), (1, 0)))
    paid = np.pad(cost[:, None] * random.dirichlet([2, 3, 3], claims), ((0, 0), (1, 0)))
    owed = (cost[:, None] - paid.cumsum(axis=1)) * random.lognormal(-0.12, 0.25, (claims, 4))
    closed = np.where(dates[:, -1] <= CLOSING, dates[:, -1], np.datetime64("NaT", "D"))
    frame = pd.DataFrame(
        {
            "claim_id": pd.Series(np.arange(claims).repeat(4)).astype("str").radd("S"),
            "accident_date": accident.repeat(4),
            "date": dates.ravel(),
            "amount": paid.ravel().round(2),
            "report_date": reported.repeat(4),
            "case_reserve": np.abs(owed.ravel()).round(),
            "closed_date": closed.repeat(4),
        }
    )
    return frame[frame["date"] <= CLOSING]


def synthetic_injuries(count: int = 5_000) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Claims and dependants. One victim in fifty dies, and one in four is left disabled."""
    random = np.random.default_rng(12)
    yearly = random.lognormal(10.6, 0.4, count)
    period = random.choice(3, count, p=[0.6, 0.15, 0.25])
    fatal = random.random(count) < 0.02
    disabled = ~fatal & (random.random(count) < 0.25)
    rate = np.where(disabled, random.beta(1.2, 7, count).round(2).clip(0.01), 0)
    days = np.where(fatal, 0, random.gamma(1.5, 20 + 150 * rate).round())
    care = random.lognormal(7.5, 0.8, count)
    annuities = 26 * np.maximum(rate / 2, 1.5 * rate - 0.3) + 17 * fatal
    claims = pd.DataFrame(
        {
            "claim_id": [f"AT{number:05}" for number in range(count)],
            "origin": random.integers(2010, 2015, count),
            "incurred": (care + yearly * (days / 400 + annuities)).round(),
            "wage": (yearly / np.array([12, 52, 2288])[period]).round(2),
            "wage_period": np.array(["monthly", "weekly", "hourly"])[period],
            "days_off": days,
            "disability_rate": rate,
            "age": random.integers(18, 61, count),
        }
    )
    people: list[tuple[object, ...]] = []
    for claim, age in claims.loc[fatal, ["claim_id", "age"]].itertuples(index=False):
        married = random.random() < 0.8
        if married:
            people.append((claim, "spouse", max(18, age - random.integers(0, 8)), None, None))
        elif random.random() < 0.3:
            people.append((claim, "divorced_spouse", age, None, 6_000))
        for years in random.integers(0, min(26, age - 17), random.poisson(2)):
            older = random.choice(
                ["student", "apprentice", "ordinary", "disabled"], p=[0.5, 0.2, 0.25, 0.05]
            )
            status = older if years >= 16 else "ordinary"
            people.append((claim, "child" if married else "full_orphan", years, status, None))
        people += [(claim, "parent", age + 26, None, None)] * random.binomial(2, 0.3)
    columns = ["claim_id", "relation", "age", "status", "alimony"]
    return claims, pd.DataFrame(people, columns=columns)
