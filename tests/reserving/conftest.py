import json
from pathlib import Path

import pandas as pd
import pytest

from actuarial_site.core import registry
from actuarial_site.core.analysis import no_progress
from actuarial_site.core.documents import dump_summary
from actuarial_site.core.errors import InputError
from actuarial_site.core.kinds import ColumnType
from actuarial_site.core.set_values import with_set_values
from actuarial_site.core.validation import validate

DTYPES = {ColumnType.INTEGER: "Int64", ColumnType.DATE: "datetime64[s]"} | dict.fromkeys(
    (ColumnType.NUMBER, ColumnType.AMOUNT, ColumnType.RATE), "float64"
)


def _long(rows, origins=None, developments=None, **other):
    """A frame as intake gives it. None is a cell without a row, NaN a row without a value."""
    origins = origins or range(2001, 2001 + len(rows))
    developments = list(developments or range(1, 1 + max(map(len, rows))))
    cells = [
        (str(origin), str(development), float(value))
        for origin, row in zip(origins, rows, strict=True)
        for development, value in zip(developments, row, strict=False)
        if value is not None
    ]
    frame = pd.DataFrame(cells, columns=["origin", "development", "value"]).assign(**other)
    return frame.set_axis(frame.index + 2)


def _read(path):
    frame = pd.read_csv(path, dtype={"origin": str, "development": str, "value": float})
    return frame.set_axis(frame.index + 2)


def _typed(kind, rows):
    """As intake hands them over."""
    frame = pd.read_csv(rows) if isinstance(rows, Path) else pd.DataFrame(rows)
    columns = registry.kind(kind).columns
    dtypes = {c.name: DTYPES.get(c.type, "str") for c in columns if c.name in frame}
    return frame.astype(dtypes).set_axis(range(2, len(frame) + 2))


class Run:
    """Of the reserves on a triangle, unless it is told otherwise."""

    def __init__(self, frame=None, inputs=None, analysis="reserves", **params):
        declared = registry.analysis(f"reserving.{analysis}")
        kinds = {slot.name: slot.kind for slot in declared.slots}
        frames = {name: _typed(kinds[name], rows) for name, rows in (inputs or {}).items()}
        frames |= {} if frame is None else {"triangle": frame}
        self.params = with_set_values(validate(declared.params, params))
        self.result = declared.compute(frames, self.params, no_progress)
        json.dumps(dump_summary(self.result), allow_nan=False)
        self.figures = {key: figure.value for key, figure in self.result.figures.items()}
        self.warnings = {warning.code: str(warning) for warning in self.result.warnings}
        self.reserve = self.figures.get("chain_ladder.reserve")
        self.error = self.figures.get("mack.standard_error")

    def table(self, name, **where):
        frame = self.result.tables[name].frame
        for column, value in where.items():
            frame = frame[frame[column] == value]
        return frame


@pytest.fixture(scope="session")
def long():
    return _long


@pytest.fixture(scope="session")
def read():
    return _read


@pytest.fixture(scope="session")
def run():
    return Run


@pytest.fixture(scope="session")
def refusal():
    """The code and the words of a refused run."""

    def refused(*arguments, **params):
        with pytest.raises(InputError) as caught:
            Run(*arguments, **params)
        return caught.value.problems[0].message.code, str(caught.value)

    return refused


@pytest.fixture
def premiums(data):
    return data / "study" / "work_injury_premiums.csv"


@pytest.fixture
def paid(data):
    return _read(data / "study" / "work_injury_paid.csv")


@pytest.fixture
def rows():
    return [[100, 180, 210, 220], [110, 205, 235], [125, 220], [130]]


@pytest.fixture
def increments():
    return [[100, 80, 30, 10], [110, 95, 30], [125, 95], [130]]


@pytest.fixture
def reserve():
    """The chain ladder reserve of `rows`, worked out apart."""
    first, second, third = 605 / 335, 445 / 385, 220 / 210
    return 235 * (third - 1) + 220 * (second * third - 1) + 130 * (first * second * third - 1)
