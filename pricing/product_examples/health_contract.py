"""A contract for one euro a day on published French costs, with a synthetic survey and rivals."""

import io

import numpy as np
import pandas as pd

from actuarial_site.core.analysis import Example, ExampleFile
from actuarial_site.core.messages import _
from pricing.health_files import as_csv

from .international import DATA

SEED = 2021
# The first age of each band, with its share of the members and of the respondents.
AGES = {18: (0.22, 0.40), 30: (0.30, 0.32), 45: (0.27, 0.19), 60: (0.21, 0.09)}
# Marks gained for each ten years of age.
AGEING = {"Hearing aids": 0.9, "Dental prostheses": 0.4, "Spa treatment": 0.5, "Maternity": -0.8}
MARKS_PER_WEIGHT = 175
# Each lump sum's maximum here, then its amount in the two made-up rivals.
LUMP_SUMS = {
    "Dental prostheses": (None, 75, 300),
    "Reimbursed contact lenses": (100, 30, 100),
    "Other contact lenses": (150, 30, 120),
    "Frames": (100, 30, 100),
    "Lenses": (None, 70, 200),
    "Hearing aids": (400, 100, 400),
    "Spa treatment": (200, 50, 150),
    "Unlisted medicines": (50, 10, 50),
    "Maternity": (300, 100, 400),
}
# Each rival's premium, and the share of the cost that it pays where it has no lump sum.
RIVALS = {"Rival Essential": (330, 0.25), "Rival Comfort": (520, 0.40)}

BENEFITS = ExampleFile(
    _("Health costs per head, in euros (from a 2021 French study)"),
    "health_benefits.csv",
    (DATA / "health_benefits.csv").read_bytes,
)


def _benefits() -> pd.DataFrame:
    return pd.read_csv(io.BytesIO(BENEFITS.content()), index_col="benefit")


def synthetic_survey(respondents: int = 400) -> pd.DataFrame:
    """Marks out of 10 around the published weights, from too many young members."""
    random, weights = np.random.default_rng(SEED), _benefits().query("form != 'full'")["weight"]
    first = random.choice(list(AGES), respondents, p=[share for _members, share in AGES.values()])
    age = first + random.integers(0, np.where(first == min(AGES), 12, 15))
    ageing = np.outer((age - 45) / 10, [AGEING.get(name, 0) for name in weights.index])
    leniency = random.normal(1, 0.1, (respondents, 1))
    means = leniency * (MARKS_PER_WEIGHT * weights.to_numpy() + ageing)
    marks = pd.DataFrame(random.normal(means, 1.5).round().clip(0, 10), columns=weights.index)
    names = [f"S{number:04}" for number in range(1, respondents + 1)]
    return pd.concat([pd.DataFrame({"respondent": names, "age": age}), marks.astype(int)], axis=1)


def synthetic_rivals() -> pd.DataFrame:
    rows = [
        (name, benefit, None, LUMP_SUMS[benefit][place], premium)
        if benefit in LUMP_SUMS
        else (name, benefit, 1 if form == "full" else rate, None, premium)
        for place, (name, (premium, rate)) in enumerate(RIVALS.items(), 1)
        for benefit, form in _benefits()["form"].items()
    ]
    return pd.DataFrame(rows, columns=["contract", "benefit", "rate", "lump_sum", "premium"])


EXAMPLES = (
    Example(
        name=_("Health contract for one euro a day (synthetic survey)"),
        currency="EUR",
        analysis="pricing.budget_contract",
        inputs={
            "benefits": BENEFITS,
            "survey": ExampleFile(
                _("Synthetic survey of members"),
                "synthetic_survey.csv",
                lambda: as_csv(synthetic_survey()),
            ),
            "market": ExampleFile(
                _("Synthetic market contracts, in euros"),
                "synthetic_market_contracts.csv",
                lambda: as_csv(synthetic_rivals()),
            ),
        },
        params={
            "premium": 360,
            "loading": 0.2,
            "terms": [
                {"benefit": "Hospital stay", "min_rate": 0.2},
                *(
                    {"benefit": name, "form": "lump_sum", "max_amount": amounts[0]}
                    for name, amounts in LUMP_SUMS.items()
                ),
            ],
            "orderings": [
                {"better": "Medicines at 65%", "worse": "Medicines at 30%"},
                {"better": "Medicines at 30%", "worse": "Medicines at 15%"},
            ],
            "order_on": "total",
            "survey": {"age_mix": [{"from_age": a, "share": s[0]} for a, s in AGES.items()]},
        },
    ),
)
