"""A made-up life portfolio whose true exit rates are known, and made-up Treasury rates."""

from datetime import date, timedelta

import numpy as np
import pandas as pd

from actuarial_site.maths.arrays import Floats, Integers

SEED = 2018
FIRST_SALES, FIRST_YEAR_END, LAST_YEAR = 1992, 2007, 2017
SAVINGS, RETIREMENT = "Savings", "Retirement"
SAVINGS_TERM, RETIREMENT_AGE, EARLY_RETIREMENT_AGE, TAX_ANNIVERSARY = 20, 65, 60, 8
TYPES = ("full_surrender", "death", "maturity", "partial_surrender")
PARTIAL_SHARE = 0.3
"""Of the reserve, in a partial surrender."""


def true_chances(product: str, age: Integers, seniority: Integers) -> Floats:
    """Of each of `TYPES`, in the year when the policy reaches this age and seniority."""
    level = 0.09 if product == SAVINGS else 0.04
    shape = (0.5 + 0.5 * np.exp(-seniority / 6)) * np.where(seniority == TAX_ANNIVERSARY, 3, 1)
    surrender = level * shape * np.exp(-0.018 * (age - 40))
    death = 0.0004 + 0.00003 * np.exp(0.095 * age)
    if product == SAVINGS:
        maturity = 1.0 * (seniority >= SAVINGS_TERM)
    else:
        early = [age >= RETIREMENT_AGE, age > EARLY_RETIREMENT_AGE, age == EARLY_RETIREMENT_AGE]
        maturity = np.select(early, [1, 0.1, 0.35], 0)
    running = maturity < 1
    chances = np.array([surrender * running, death * running, maturity, surrender * running / 2])
    return chances * np.where(seniority == 0, 0.5, 1)


def history(yearly_sales: int = 400, seed: int = SEED) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The policies at eleven year ends, and the exits of the ten years between them."""
    random = np.random.default_rng(seed)
    books = [_book(product, yearly_sales, random) for product in (SAVINGS, RETIREMENT)]
    policies, exits = (pd.concat(parts, ignore_index=True) for parts in zip(*books, strict=True))
    return policies, exits


def _book(
    product: str, sales: int, random: np.random.Generator
) -> tuple[pd.DataFrame, pd.DataFrame]:
    start = np.repeat(np.arange(FIRST_SALES, LAST_YEAR + 1), sales)
    saves = product == SAVINGS
    birth = start - random.integers(25, 66 if saves else 56, len(start))
    premium = random.lognormal(11 if saves else 10.2, 0.7, len(start)).round(-2)
    ids = np.array([f"SYN-{product[0]}{number:06}" for number in range(len(start))], dtype=object)
    effective = (start - 1970).astype("datetime64[Y]") + random.integers(0, 365, len(start)).astype(
        "timedelta64[D]"
    )
    reserve, alive = premium.copy(), np.ones(len(start), dtype=bool)
    stocks, payments = [], []
    for year in range(FIRST_SALES, LAST_YEAR + 1):
        rows = np.flatnonzero(alive & (start <= year))
        age, seniority = year - birth[rows], year - start[rows]
        drawn = (random.random(len(rows)) >= true_chances(product, age, seniority).cumsum(0)).sum(0)
        paid = (reserve[rows] * np.array([1, 1, 1, PARTIAL_SHARE, 0])[drawn]).round(2)
        alive[rows] = drawn >= TYPES.index("partial_surrender")
        growth = np.where(seniority == 0, 1, 1.04 if saves else 1.1)
        reserve[rows] = ((reserve[rows] - paid) * growth).round(2)
        if year < FIRST_YEAR_END:
            continue
        own = pd.DataFrame({"policy_id": ids[rows], "product": product, "year": year, "age": age})
        held = {"seniority": seniority, "reserve": reserve[rows], "initial_premium": premium[rows]}
        stocks.append(own.assign(**held)[alive[rows]])
        if year > FIRST_YEAR_END:
            types = np.array([*TYPES, ""])[drawn]
            left = own.assign(type=types, amount=paid, effective_date=effective[rows])
            payments.append(left[drawn < len(TYPES)])
    return pd.concat(stocks), pd.concat(payments)


def treasury_export() -> bytes:
    """In the layout of Bank Al-Maghrib's export."""
    today = date(LAST_YEAR, 12, 29)
    lines = [
        '"Taux de référence des bons du Trésor (données synthétiques)"',
        '"En millions de dirhams"',
        '"Date d\'échéance";Transaction;"Taux moyen pondéré";"Date de la valeur"',
    ]
    for days in (45, 94, 185, 353, 535, 745, 1200, 1830, 2590, 3660, 5480, 7310, 9140, 10600):
        rate = f"{4.9 - 2.75 * np.exp(-days / 5500):.3f}".replace(".", ",")
        lines.append(f'{today + timedelta(days):%d/%m/%Y};-;"{rate} %";{today:%d/%m/%Y}')
    return "\n".join([*lines, "Total;0,00;;", ""]).encode()
