"""A synthetic work-injury portfolio whose true discounts and loss ratios are known."""

from functools import lru_cache

import numpy as np
import pandas as pd

from actuarial_site.core.analysis import Example, ExampleFile, ExampleTable
from actuarial_site.core.messages import _
from pricing.health_files import as_csv

SEED = 2015
POLICIES = 1_500
FIRST_YEAR, LAST_YEAR = 2007, 2014
MEAN_WAGE, WAGE_GROWTH = 48_000, 0.04
"""In the last year. The cost of claims grows with wages."""
# Share of the policies, tariff rate, true claims over technical premium, and true deviation.
ACTIVITIES = {
    "Building": (0.15, 0.040, 0.98, -0.22),
    "Mining": (0.04, 0.055, 0.80, -0.05),
    "Road transport": (0.09, 0.030, 1.05, -0.12),
    "Metalworking": (0.10, 0.026, 0.78, -0.18),
    "Agriculture": (0.10, 0.020, 0.62, 0.00),
    "Food industry": (0.12, 0.016, 0.58, -0.15),
    "Textiles": (0.12, 0.011, 0.44, -0.25),
    "Hotels": (0.08, 0.009, 0.42, -0.10),
    "Retail": (0.11, 0.008, 0.30, -0.20),
    "Offices": (0.09, 0.004, 0.25, -0.30),
}
# Share of the policies, and effect on the frequency.
REGIONS = {
    "Casablanca": (0.40, 1.10),
    "Rabat": (0.20, 1.00),
    "Tanger": (0.16, 1.00),
    "Marrakech": (0.14, 0.85),
    "Agadir": (0.10, 0.80),
}
LARGE_HEADS, LARGE_DISCOUNT = 50, 0.15
"""A firm above this size gets this much more off."""
NEW_POLICY_EFFECT, LARGE_FIRM_EFFECT = 1.2, 0.85
"""On the frequency."""
CLAIM_COST, COST_SHAPE = 22_000, 0.9
GAPS = {"payroll": 0.04, "reference_rate": 0.03, "activity": 0.02}


def _wage(year: np.ndarray) -> np.ndarray:
    return MEAN_WAGE * (1 + WAGE_GROWTH) ** (year - LAST_YEAR)


def _firms(random: np.random.Generator, count: int) -> pd.DataFrame:
    activities = pd.DataFrame(ACTIVITIES, ["share", "reference_rate", "loss_ratio", "deviation"]).T
    regions = pd.DataFrame(REGIONS, ["share", "effect"]).T
    trade, place = (
        each.iloc[random.choice(len(each), count, p=each["share"])]
        for each in (activities, regions)
    )
    heads = np.ceil(random.lognormal(2.3, 1.15, count))
    return trade.reset_index(names="activity").assign(
        policy_id=pd.Series(np.arange(1, count + 1)).astype("str").str.zfill(7),
        region=place.index,
        effect=place["effect"].to_numpy(),
        heads=heads,
        deviation=trade["deviation"].to_numpy() - LARGE_DISCOUNT * (heads > LARGE_HEADS),
        favour=random.lognormal(-(0.12**2) / 2, 0.12, count),
        first_year=random.integers(FIRST_YEAR - 4, LAST_YEAR + 1, count),
        month=np.where(random.random(count) < 0.6, 0, random.integers(0, 12, count)),
        years=4 + random.geometric(0.15, count),
    )


@lru_cache(maxsize=1)
def work_injury_portfolio(policies: int = POLICIES) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Yearly endorsements, some with gaps, and their Poisson claims of gamma cost."""
    random = np.random.default_rng(SEED)
    firms = _firms(random, policies)
    first = firms["first_year"].clip(lower=FIRST_YEAR)
    rows = firms.loc[firms.index.repeat(np.minimum(firms["years"], LAST_YEAR + 1 - first))]
    year = (first[rows.index] + rows.groupby(level=0).cumcount()).to_numpy()
    rows = rows.reset_index(drop=True)

    def day(years: np.ndarray) -> np.ndarray:
        months = 12 * (years - 1970) + rows["month"].to_numpy()
        return months.astype("datetime64[M]").astype("datetime64[D]")

    start, end, wage = day(year), day(year + 1) - 1, _wage(year + rows["month"].to_numpy() / 12)
    payroll = (rows["heads"] * wage * random.lognormal(0, 0.04, len(rows))).round()
    technical = payroll * rows["reference_rate"]
    endorsements = rows[["policy_id", "activity", "region", "reference_rate"]].assign(
        inception_date=day(rows["first_year"].to_numpy()),
        start_date=start,
        end_date=end,
        payroll=payroll,
        premium=(technical * (1 + rows["deviation"]) * rows["favour"]).round(),
    )
    for column, share in GAPS.items():
        renewal = endorsements["policy_id"].duplicated()
        endorsements[column] = endorsements[column].mask(
            renewal & (random.random(len(rows)) < share)
        )

    risk = rows["effect"] * np.where(year - rows["first_year"] < 2, NEW_POLICY_EFFECT, 1)
    risk *= technical * np.where(rows["heads"] > LARGE_HEADS, LARGE_FIRM_EFFECT, 1)
    totals = pd.DataFrame({"risk": risk, "technical": technical}).groupby(rows["activity"])
    risk_total, technical_total = totals.transform("sum").to_numpy().T
    cost = CLAIM_COST * wage / MEAN_WAGE
    expected = technical_total * rows["loss_ratio"] * risk / risk_total / cost
    of = np.repeat(np.arange(len(rows)), random.poisson(expected))
    claims = pd.DataFrame(
        {
            "policy_id": rows["policy_id"].array.take(of),
            "date": start[of] + random.integers(0, 365, len(of)),
            "incurred": np.ceil(random.gamma(COST_SHAPE, cost[of] / COST_SHAPE)),
        }
    )
    return endorsements, claims[claims["date"].dt.year <= LAST_YEAR].reset_index(drop=True)


DISCOUNTS = _("Work-injury discounts, 2007 to 2014 (synthetic)")
YEARS = np.arange(FIRST_YEAR, LAST_YEAR + 1)

EXAMPLES = (
    Example(
        name=DISCOUNTS,
        analysis="pricing.deviation",
        inputs={
            "endorsements": ExampleFile(
                _("Synthetic work-injury portfolio: endorsements"),
                "synthetic_endorsements.csv",
                lambda: as_csv(work_injury_portfolio()[0]),
            ),
            "claims": ExampleFile(
                _("Synthetic work-injury portfolio: claims"),
                "synthetic_work_injury_claims.csv",
                lambda: as_csv(work_injury_portfolio()[1]),
            ),
        },
        params={
            "credibility": True,
            "mean_wages": [
                {"year": year, "wage": round(wage)}
                for year, wage in zip(YEARS.tolist(), _wage(YEARS).tolist(), strict=True)
            ],
        },
    ),
    Example(
        name=_("Work-injury rates on payroll, blended with the market (synthetic)"),
        analysis="pricing.glm",
        inputs={"experience": ExampleTable(DISCOUNTS, "experience")},
        params={
            "factors": ["region", "activity", "size", "seniority"],
            "acquisition_rate": 0.12,
            "expense_rate": 0.15,
            "payroll": {
                "mean_wage": MEAN_WAGE,
                "own_weight": 0.7,
                "market_factor": "activity",
                "market_rates": {name: terms[1] for name, terms in ACTIVITIES.items()},
            },
        },
    ),
)
