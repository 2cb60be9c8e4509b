"""The engine against a scalar projection that shares no code with it."""

import random
from itertools import product

import numpy as np
import pytest

CAUSES, BASES = ("surrender", "death", "maturity"), ("amount", "count")
AGES, SENIORITIES = range(38, 46), range(2, 7)


def flows_of(row, terms, table, horizon, cause="death", factor=1.0, addition=0.0, fall=1):
    """One (outflow, expense) for each year."""
    reserve, count, flows = row["reserve"], row["count"], []
    for j in range(1, horizon + 1):
        age, seniority = row["age"] + j, row["seniority"] + j
        cell = min(max(age, AGES[0]), AGES[-1]), min(max(seniority, 2), SENIORITIES[-1])
        last = j == horizon or age >= terms["maturity_age"]
        q = {}
        for basis in BASES:
            own = {each: table[row["product"], each, basis, *cell] for each in CAUSES}
            own = {each: rate / max(1, sum(own.values())) for each, rate in own.items()}
            if last or seniority >= terms["maturity_seniority"]:
                own = {"surrender": 0, "death": 0, "maturity": 1}
            others = sum(own.values()) - own[cause]
            shocked = max(own[cause] * factor, own[cause] - fall)
            own[cause] = min(shocked + addition * (j == 1), 1 - others)
            q[basis] = own
        reserve *= 1 + terms["guaranteed_rate"]
        benefit = row["death_benefit"]
        if benefit is None:
            savings = reserve / count if count > 0 else 0
            insured = savings if terms["death_cover"] == "savings" else row["initial_premium"]
            benefit = min(terms["death_cover_share"] * insured, terms["death_cover_cap"])
        outflow = reserve * sum(q["amount"].values()) + count * q["count"]["death"] * benefit
        if seniority < 10:
            outflow -= reserve * q["amount"]["surrender"] * terms["surrender_penalty"]
        reserve *= 1 - sum(q["amount"].values())
        count *= 1 - sum(q["count"].values())
        flows.append((outflow, count * terms["unit_expense"]))
    return np.array(flows)


def naive_figures(policies, products, table, curve, horizon):
    years = np.arange(1, horizon + 1)
    v = (1 + np.interp(years, curve["maturity"], curve["rate"])) ** -years

    def flows(**shock):
        return [
            sum(
                flows_of(r, terms, table, horizon, **shock)
                for r in policies
                if r["product"] == name
            )
            for name, terms in products.items()
        ]

    central = flows()

    def loss(**shock):
        pairs = zip(flows(**shock), central, strict=True)
        return sum(max(0, (after - before).sum(axis=1) @ v) for after, before in pairs)

    outflow, expenses = sum(central).T
    charges = {
        "scr.lapse": max(loss(cause="surrender", factor=1.5), loss(cause="surrender", factor=0.5)),
        "scr.expense": expenses * (0.10 + 0.01 * (years - 1)) @ v,
        "scr.catastrophe": loss(addition=0.0015),
        "scr.mortality": loss(factor=1.15),
        "scr.longevity": loss(factor=0.8),
    }
    scr = sum(charges.values())
    left = [(outflow + expenses)[t:] @ v[t:] / (v[t - 1] if t else 1) for t in range(horizon)]
    return charges | {
        "scr.life": scr,
        "best_estimate.guarantees": outflow @ v,
        "best_estimate.expenses": expenses @ v,
        "duration": years * outflow @ v / (outflow @ v),
        "risk_margin.cost_of_capital": 0.06 * scr * (left @ v) / left[0],
    }


def naive_solvency_2(policies, products, table, curve, horizon):
    years = np.arange(1, horizon + 1)
    v = (1 + np.interp(years, curve["maturity"], curve["rate"])) ** -years

    def flows(**shock):
        return np.array(
            [flows_of(r, products[r["product"]], table, horizon, **shock) for r in policies]
        )

    central = flows()
    values = central.sum(axis=2) @ v

    def loss(**shock):
        return np.maximum(flows(**shock).sum(axis=2) @ v - values, 0).sum()

    paid = [
        r["reserve"] * (1 - products[r["product"]]["surrender_penalty"] * (r["seniority"] < 10))
        for r in policies
    ]
    m, g, e, s, c = charges = (
        loss(factor=1.15),
        loss(factor=0.8),
        central[:, :, 1].sum(axis=0) * (1.1 * 1.01**years - 1) @ v,
        max(
            loss(cause="surrender", factor=1.5),
            loss(cause="surrender", factor=0.5, fall=0.2),
            0.4 * np.maximum(paid - values, 0).sum(),
        ),
        loss(addition=0.0015),
    )
    crossed = 0.25 * (-m * g + m * e + m * c + g * e + g * s + e * c + s * c) + 0.5 * e * s
    life = np.sqrt(np.dot(charges, charges) + 2 * crossed)
    names = ("mortality", "longevity", "expense", "lapse", "catastrophe", "life")
    return {f"scr.{name}": own for name, own in zip(names, (*charges, life), strict=True)}


@pytest.mark.parametrize("seed", range(8))
def test_random_portfolios(life, seed):
    draw = random.Random(seed)
    products = {
        name: {
            "unit_expense": draw.uniform(0, 300),
            "guaranteed_rate": draw.uniform(0, 0.08),
            "maturity_seniority": draw.randint(6, 25),
            "maturity_age": draw.randint(50, 70),
            "surrender_penalty": draw.uniform(0, 0.05),
            "death_cover": cover,
            "death_cover_share": draw.uniform(0.3, 1),
            "death_cover_cap": draw.uniform(5_000, 30_000),
        }
        for name, cover in (("A", "savings"), ("B", "initial_premium"), ("C", "savings"))
    }
    highest = 0.6 if seed % 2 else 0.1
    table = {
        cell: draw.uniform(0, highest)
        for cell in product(products, CAUSES, BASES, AGES, SENIORITIES)
    }
    policies = life.policies(
        *(
            {
                "product": name,
                "age": draw.choice([30, 40, 41, 55]),
                "seniority": draw.choice([0, 3, 8, 10]),
                "reserve": draw.uniform(0, 100_000),
                "count": draw.choice([1, 2.5, 7]),
                "death_benefit": draw.choice([None, None, 0, 20_000]),
                "initial_premium": draw.uniform(1_000, 60_000),
            }
            for name in [*products] * 8
        )
    )
    columns = ("product", "cause", "basis", "age", "seniority", "rate")
    rates = [dict(zip(columns, (*cell, rate), strict=True)) for cell, rate in table.items()]
    curve = {"maturity": [2, 5.5, 12], "rate": [draw.uniform(-0.01, 0.06) for _ in range(3)]}
    horizon = draw.randint(5, 30)

    shocks = {"mortality": 0.15, "longevity": 0.2}
    result = life.value(policies, rates, curve, products=products, horizon=horizon, shocks=shocks)
    found = {key: figure.value for key, figure in result.figures.items()}
    expected = naive_figures(policies, products, table, curve, horizon)
    assert {key: found[key] for key in expected} == pytest.approx(expected, rel=1e-9, abs=1e-6)

    beside = result.tables["regimes"].frame.query("regime == 'solvency_2'")
    found = dict(zip("scr." + beside["item"].replace("scr", "life"), beside["amount"], strict=True))
    expected = naive_solvency_2(policies, products, table, curve, horizon)
    assert {key: found[key] for key in expected} == pytest.approx(expected, rel=1e-9, abs=1e-6)
