"""Pricing runs of the example study."""

from importlib.resources import files

import numpy as np
import pandas as pd

from actuarial_site.core.analysis import Example, ExampleFile
from actuarial_site.core.messages import _
from pricing.methods.extremes import Pareto
from pricing.product_examples import PRODUCT_EXAMPLES

from .health_files import HEALTH_CLAIMS, HEALTH_INSURED, as_csv
from .synthetic_health import MATERNITY_AGES

SEED = 2016
YEARS = range(2022, 2026)
COST_TREND = 0.04
MEMBERS = 30_000
# Each level's share of the members, and its effect: on frequency by region, on cost by plan.
REGIONS = {
    "Casablanca": (0.38, 1.12),
    "Rabat": (0.24, 1.05),
    "Marrakech": (0.16, 0.92),
    "Tanger": (0.13, 0.88),
    "Oujda": (0.09, 0.78),
}
PLANS = {"Basic": (0.45, 0.80), "Comfort": (0.35, 1.00), "Premium": (0.20, 1.30)}
# Frequency at age 35, its growth with each year of age, and the average cost in MAD.
CATEGORIES = {
    "Consultations": (1.60, 0.008, 190),
    "Pharmacy": (1.90, 0.016, 310),
    "Dental": (0.28, 0.006, 1250),
    "Optical": (0.16, 0.014, 1400),
    "Hospital": (0.06, 0.026, 8200),
}


def synthetic_health_portfolio() -> pd.DataFrame:
    """Made-up experience by year, age, region, plan and category: Poisson counts, gamma costs."""
    random = np.random.default_rng(SEED)
    ages = np.arange(2, 78, 3)
    pyramid = np.exp(-(((ages - 30) / 28) ** 2))
    cells = pd.MultiIndex.from_product(
        [YEARS, ages, list(REGIONS), list(PLANS)], names=["year", "age", "region", "plan"]
    ).to_frame(index=False)
    region_share, region_effect = np.array([REGIONS[name] for name in cells["region"]]).T
    plan_share, plan_effect = np.array([PLANS[name] for name in cells["plan"]]).T
    age_share = cells["age"].map(dict(zip(ages, pyramid / pyramid.sum(), strict=True)))
    elapsed = cells["year"] - YEARS[0]
    members = MEMBERS * 1.06**elapsed * age_share * region_share * plan_share
    exposure = (members * random.uniform(0.9, 1.1, len(cells))).round(1)

    parts = []
    for category, (frequency, ageing, cost) in CATEGORIES.items():
        expected = exposure * frequency * np.exp(ageing * (cells["age"] - 35)) * region_effect
        count = random.poisson(expected)
        amount = random.gamma(count, cost * plan_effect * (1 + COST_TREND) ** elapsed).round()
        parts.append(
            cells.assign(
                category=category, exposure=exposure, claim_count=count, claim_amount=amount
            )
        )
    return pd.concat(parts, ignore_index=True)


def synthetic_losses() -> pd.DataFrame:
    """Made-up losses over ten years: lognormal, with a generalised Pareto tail above 60,000."""
    random = np.random.default_rng(SEED)
    amounts = random.lognormal(9.3, 1.15, 4_000)
    large = amounts > 60_000
    amounts[large] = 60_000 + Pareto(0.45, 55_000).excess_at(1 - random.random(large.sum()))
    days = np.datetime64("2016-01-01") + np.sort(random.integers(0, 3653, len(amounts)))
    return pd.DataFrame({"date": days, "amount": amounts.round()})


SYNTHETIC_LOSSES = ExampleFile(
    name=_("Synthetic work-injury losses, 2016 to 2025"),
    filename="synthetic_losses.csv",
    content=lambda: as_csv(synthetic_losses()),
)
PUBLISHED_HEALTH = ExampleFile(
    name=_("Top-range health cover, ages 21 to 50 (rebuilt from a 2016 Moroccan study)"),
    filename="health_experience.csv",
    content=(files("pricing") / "example_data" / "health_experience.csv").read_bytes,
)
SYNTHETIC_HEALTH = ExampleFile(
    name=_("Synthetic health portfolio, 2022 to 2025"),
    filename="synthetic_health_experience.csv",
    content=lambda: as_csv(synthetic_health_portfolio()),
)
LOADINGS = {"acquisition_rate": 0.10, "expense_rate": 0.10, "tax_rate": 0.14}
HEALTH_FILES = {"insured": HEALTH_INSURED, "claims": HEALTH_CLAIMS}
NO_MATERNITY = [
    ("sex", "male"),
    ("age", f"< {MATERNITY_AGES[0]}"),
    ("age", f"> {MATERNITY_AGES[1]}"),
]

EXAMPLES = (
    Example(
        name=_("Top-range health premium, ages 21 to 50"),
        analysis="pricing.empirical",
        inputs={"experience": PUBLISHED_HEALTH},
        params=LOADINGS,
    ),
    Example(
        name=_("Health tariff 2026 by age, region and plan (synthetic)"),
        analysis="pricing.empirical",
        inputs={"experience": SYNTHETIC_HEALTH},
        params={"factors": ["age", "region", "plan"], "cost_trend": COST_TREND, **LOADINGS},
    ),
    Example(
        name=_("Health portfolio, 2023 to 2025 (synthetic)"),
        analysis="pricing.portfolio",
        inputs=HEALTH_FILES,
    ),
    Example(
        name=_("Large work-injury losses (synthetic)"),
        analysis="pricing.large_losses",
        inputs={"losses": SYNTHETIC_LOSSES},
    ),
    Example(
        name=_("Health tariff by GLM (synthetic)"),
        analysis="pricing.glm",
        inputs=HEALTH_FILES,
        params={
            "factors": ["age", "product", "sex", "region"],
            "zones": [{"factor": "region"}],
            "fixed": [
                {"category": "Maternity", "factor": factor, "level": level, "relativity": 0}
                for factor, level in NO_MATERNITY
            ],
            **LOADINGS,
        },
    ),
    *PRODUCT_EXAMPLES,
)
