import io

import pandas as pd
import pytest

from actuarial_site.core.analysis import no_progress
from actuarial_site.core.kinds import ColumnType
from actuarial_site.core.set_values import with_set_values
from solvency.analyses.life_valuation import ANALYSIS
from solvency.kinds import KINDS

DTYPES = {ColumnType.INTEGER: "Int64", ColumnType.DATE: "datetime64[s]"} | dict.fromkeys(
    (ColumnType.NUMBER, ColumnType.AMOUNT, ColumnType.RATE), "float64"
)


class Life:
    """Builds inputs typed as intake hands them over, and values them."""

    def typed(self, kind, rows):
        frame = pd.read_csv(io.BytesIO(rows)) if isinstance(rows, bytes) else pd.DataFrame(rows)
        columns = next(each for each in KINDS if each.key == kind).columns
        dtypes = {c.name: DTYPES.get(c.type, "str") for c in columns if c.name in frame}
        return frame.astype(dtypes).set_axis(range(2, len(frame) + 2))

    def policies(self, *changes):
        usual = {"product": "P", "year": 2020, "age": 40, "seniority": 0, "reserve": 1000}
        return [{"policy_id": f"N{n}", **usual, **own} for n, own in enumerate(changes or [{}])]

    def rates(self, product="P", surrender=0.0, death=0.0, maturity=0.0):
        causes = {"surrender": surrender, "death": death, "maturity": maturity}
        every = {"product": product, "age": None, "seniority": 0}
        return [
            {**every, "cause": cause, "basis": basis, "rate": rate}
            for cause, rate in causes.items()
            for basis in ("amount", "count")
        ]

    def run(self, inputs, params, progress=no_progress):
        frames = {slot: self.typed(slot, rows) for slot, rows in inputs.items()}
        return ANALYSIS.compute(
            frames, with_set_values(ANALYSIS.params.model_validate(params)), progress
        )

    def value(self, policies=None, rates=None, curve=0.0, terms=None, **params):
        if isinstance(curve, float):
            curve = {"maturity": [1, 120], "rate": [curve, curve]}
        inputs = {
            "policies": self.policies() if policies is None else policies,
            "exit_rates": self.rates() if rates is None else rates,
            "curve": curve,
        }
        return self.run(inputs, {"products": {"P": {"unit_expense": 0, **(terms or {})}}, **params})

    def figures(self, *arguments, **options):
        result = self.value(*arguments, **options)
        return {key: figure.value for key, figure in result.figures.items()}

    def warnings(self, *arguments, **options):
        return {each.code: str(each) for each in self.value(*arguments, **options).warnings}


@pytest.fixture(scope="session")
def life():
    return Life()
