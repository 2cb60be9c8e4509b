import json

import pandas as pd
import pytest

from actuarial_site.core.analysis import no_progress
from actuarial_site.core.documents import dump_summary
from actuarial_site.core.validation import validate
from pricing.analyses.empirical import ANALYSIS


class Priced:
    def __init__(self, frame, **params):
        params = validate(ANALYSIS.params, params)
        self.result = ANALYSIS.compute({"experience": frame}, params, no_progress)
        json.dumps(dump_summary(self.result), allow_nan=False)
        self.figures = {key: figure.value for key, figure in self.result.figures.items()}
        self.warnings = {warning.code: str(warning) for warning in self.result.warnings}
        self.pure = self.figures["pure_premium"]
        self.tables = {name: table.frame for name, table in self.result.tables.items()}
        self.grid = self.tables["tariff"]


def _experience(other_columns, *rows):
    """Each row ends with its exposure, claim count and claim amount."""
    measures = ["exposure", "claim_count", "claim_amount"]
    frame = pd.DataFrame(rows, columns=[*other_columns.split(), *measures])
    types = dict.fromkeys(measures, float) | ({"year": "Int64"} if "year" in frame else {})
    return frame.astype(types).set_axis(frame.index + 2)


@pytest.fixture(scope="session")
def price():
    return Priced


@pytest.fixture(scope="session")
def experience():
    return _experience


@pytest.fixture
def zones():
    return _experience(
        "year zone category",
        (2023, "North", "Dental", 100, 40, 4000),
        (2023, "North", "Optical", 100, 0, 0),
        (2024, "North", "Dental", 300, 60, 12000),
        (2024, "North", "Optical", 300, 30, 6000),
        (2023, "South", "Dental", 50, 20, 3000),
        (2023, "South", "Optical", 50, 10, 1000),
        (2024, "South", "Dental", 50, 30, 5000),
        (2024, "South", "Optical", 50, 10, 2000),
    )
