import io

import pandas as pd
import pytest

from actuarial_site import intake
from actuarial_site.core import registry
from actuarial_site.core.analysis import ExampleTable, no_progress
from actuarial_site.core.errors import InputError
from actuarial_site.core.kinds import ColumnType
from actuarial_site.core.set_values import with_set_values
from actuarial_site.core.validation import validate
from actuarial_site.engine import computation
from solvency.analyses.life_valuation import ANALYSIS

DTYPES = {ColumnType.INTEGER: "Int64", ColumnType.DATE: "datetime64[s]"} | dict.fromkeys(
    (ColumnType.NUMBER, ColumnType.AMOUNT, ColumnType.RATE), "float64"
)


def typed(kind, rows):
    """As intake hands them over."""
    frame = pd.read_csv(io.BytesIO(rows)) if isinstance(rows, bytes) else pd.DataFrame(rows)
    columns = registry.kind(kind).columns
    dtypes = {c.name: DTYPES.get(c.type, "str") for c in columns if c.name in frame}
    return frame.astype(dtypes).set_axis(range(2, len(frame) + 2))


class Outcome:
    """A result, as plain values."""

    def __init__(self, result):
        self.result = result
        self.figures = {key: figure.value for key, figure in result.figures.items()}
        self.tables = {name: table.frame for name, table in result.tables.items()}
        self.warnings = {each.code: str(each) for each in result.warnings}


class Runner:
    """Runs one analysis. A slot that takes many datasets gets a dict of them by name."""

    def __init__(self, name):
        self.analysis = registry.analysis(f"solvency.{name}")

    def __call__(self, inputs=None, **params):
        frames = {}
        for slot in self.analysis.slots:
            if (given := (inputs or {}).get(slot.name)) is None:
                continue
            named = given.items() if slot.many else ()
            parts = [typed(slot.kind, rows).assign(source=name) for name, rows in named]
            frames[slot.name] = pd.concat(parts) if slot.many else typed(slot.kind, given)
        params = with_set_values(validate(self.analysis.params, params))
        result = self.analysis.compute(frames, params, no_progress)
        self.analysis.dashboard(result)
        return Outcome(result)

    def refusal(self, inputs=None, **params):
        with pytest.raises(InputError) as caught:
            self(inputs, **params)
        return caught.value.problems[0].message.code, str(caught.value)


@pytest.fixture(scope="session")
def runner():
    return Runner


class Examples:
    """Computes examples through intake, each after those whose tables it takes, in units."""

    def __init__(self, folders):
        self.folders, self.results, self.sources = folders, {}, {}
        self.by_name = {each.name: each for each in registry.examples()}

    def result(self, name):
        if name not in self.results:
            self.results[name] = self.compute(name)
        return self.results[name]

    def compute(self, name, progress=no_progress, **replaced):
        example = self.by_name[name]
        analysis, sources = registry.analysis(example.analysis), {}
        for slot in analysis.slots:
            if given := replaced.get(slot.name) or example.inputs.get(slot.name):
                parts = given if isinstance(given, tuple) else [given]
                sources[slot.name] = [self.source(each, slot) for each in parts]
        params = with_set_values(validate(analysis.params, example.params))
        return computation.compute(analysis, sources, params, progress)

    def source(self, given, slot):
        if given not in self.sources:
            folder = self.folders.mktemp("example")
            if isinstance(given, ExampleTable):
                name, path, scale = given.example, folder / "table.parquet", 1
                self.result(name).tables[given.table].frame.to_parquet(path)
            else:
                name, path, scale = given.name, folder / given.filename, given.scale
                path.write_bytes(given.content())
            reading = intake.read(path, registry.kind(slot.kind), folder)
            assert reading.state == "ready", reading.questions
            file = folder / intake.TYPED_FILE
            self.sources[given] = computation.Source(name, file, reading.report.warnings, scale)
        return self.sources[given]


@pytest.fixture(scope="session")
def examples(tmp_path_factory):
    return Examples(tmp_path_factory)


class Life:
    """Builds small portfolios, and values them."""

    typed = staticmethod(typed)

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
        frames = {slot: typed(slot, rows) for slot, rows in inputs.items()}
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
