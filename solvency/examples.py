"""Example runs, in dirhams: a published savings cohort and a synthetic portfolio."""

from collections.abc import Callable
from functools import partial
from importlib.resources import files

import numpy as np
import pandas as pd

from actuarial_site.core.analysis import Example, ExampleFile
from actuarial_site.core.messages import _

SEED = 2018
YEAR = 2017
SAVINGS, RETIREMENT = "Savings", "Retirement"


def synthetic_policies(rows: int = 5_000) -> pd.DataFrame:
    """Made-up policies, none past its maturity: 20 years for savings, age 65 for retirement."""
    random = np.random.default_rng(SEED)
    retirement = random.random(rows) < 0.4
    seniority = (random.geometric(0.16, rows) - 1) % 20
    entry_age = np.where(retirement, random.integers(25, 46, rows), random.integers(25, 66, rows))
    premium = random.lognormal(np.where(retirement, 10.2, 11), 0.9).round(-2)
    paid_since = np.where(retirement, 0.45, 0.08) * seniority * random.uniform(0.5, 1.5, rows)
    return pd.DataFrame(
        {
            "policy_id": [f"SYN{number:07}" for number in range(1, rows + 1)],
            "product": np.where(retirement, RETIREMENT, SAVINGS),
            "year": YEAR,
            "age": entry_age + seniority,
            "seniority": seniority,
            "reserve": (premium * (1 + paid_since) * 1.03**seniority).round(2),
            "initial_premium": premium,
        }
    )


def synthetic_exit_rates() -> pd.DataFrame:
    """Made-up rates: surrenders fall with age and peak at a tax anniversary; deaths rise."""
    age, seniority = (grid.ravel() for grid in np.mgrid[18:91, 0:31])
    death = 0.0004 + 0.00003 * np.exp(0.095 * age)
    frames = []
    for product, level, maturity in (
        (SAVINGS, 0.09, 0.008 * np.maximum(seniority - 7, 0)),
        (RETIREMENT, 0.04, 0.2 / (1 + np.exp((60 - age) / 1.5))),
    ):
        by_seniority = (
            0.4 + 0.6 * np.exp(-seniority / 6) + 0.9 * np.exp(-((seniority - 8) ** 2) / 2)
        )
        surrender = level * by_seniority * np.exp(-0.018 * (age - 40))
        # Small policies leave sooner, so rates in count are the higher.
        for basis, weight in (("amount", 1), ("count", 1.15)):
            for cause, rate in (("surrender", surrender), ("death", death), ("maturity", maturity)):
                cell = {"product": product, "cause": cause, "basis": basis, "age": age}
                rates = {"seniority": seniority, "rate": (weight * rate).round(6)}
                frames.append(pd.DataFrame(cell | rates))
    return pd.concat(frames, ignore_index=True)


def _published(name: str, filename: str) -> ExampleFile:
    return ExampleFile(
        name, filename, files("solvency").joinpath("example_data", filename).read_bytes
    )


def _as_csv(build: Callable[[], pd.DataFrame]) -> bytes:
    return build().to_csv(index=False, lineterminator="\n").encode()


CURVE_2017 = _published(_("Zero-coupon curve, end of 2017 (2018 study)"), "zero_curve_2017.csv")

EXAMPLES = (
    Example(
        name=_("Savings cohort of a 2018 Moroccan study"),
        analysis="solvency.life_valuation",
        inputs={
            "policies": _published(_("Savings cohort (2018 study)"), "savings_cohort.csv"),
            "exit_rates": _published(
                _("Savings exit rates (2018 study)"), "savings_exit_rates.csv"
            ),
            "curve": CURVE_2017,
        },
        params={"products": {"X": {"unit_expense": 100, "maturity_seniority": 14}}},
    ),
    Example(
        name=_("Synthetic savings and retirement portfolio"),
        analysis="solvency.life_valuation",
        inputs={
            "policies": ExampleFile(
                _("Synthetic life policies"),
                "synthetic_life_policies.csv",
                partial(_as_csv, synthetic_policies),
            ),
            "exit_rates": ExampleFile(
                _("Synthetic exit rates"),
                "synthetic_exit_rates.csv",
                partial(_as_csv, synthetic_exit_rates),
            ),
            "curve": CURVE_2017,
        },
        params={
            "products": {
                SAVINGS: {
                    "unit_expense": 180,
                    "guaranteed_rate": 0.02,
                    "maturity_seniority": 20,
                    "surrender_penalty": 0.02,
                    "death_cover": "initial_premium",
                    "death_cover_share": 0.5,
                    "death_cover_cap": 500_000,
                    "profit_sharing_provision": 4_000_000,
                    "backing_assets": 440_000_000,
                    "past_profit_sharing": [5_200_000, 5_600_000, 6_100_000],
                    "past_technical_results": [7_400_000, 8_100_000, 8_600_000],
                },
                RETIREMENT: {
                    "unit_expense": 140,
                    "guaranteed_rate": 0.03,
                    "maturity_age": 65,
                    "death_cover": "savings",
                    "death_cover_share": 1,
                    "death_cover_cap": 200_000,
                },
            },
            "shocks": {"mortality": 0.15},
        },
    ),
)
