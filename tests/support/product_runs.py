"""Runs a pricing analysis on text or frames, through intake, and draws every tab of its result."""

import json
import re
import tempfile
from functools import cache
from pathlib import Path

import pandas as pd
import pytest
from django.http import QueryDict

from actuarial_site import intake
from actuarial_site.core import registry
from actuarial_site.core.analysis import no_progress
from actuarial_site.core.documents import dump_summary
from actuarial_site.core.errors import InputError
from actuarial_site.core.set_values import with_set_values
from actuarial_site.core.validation import validate
from actuarial_site.dashboards.page import draw_tab


@cache
def read(kind, content):
    with tempfile.TemporaryDirectory() as scratch:
        path = Path(scratch, "file")
        path.write_bytes(content)
        reading = intake.read(path, registry.kind(kind), Path(scratch))
        assert reading.state == "ready", reading.questions
        return intake.load_frame(Path(scratch, intake.TYPED_FILE))


def typed(kind, given):
    """A frame is taken as typed already. Text is CSV, whose lines may be indented."""
    if isinstance(given, pd.DataFrame):
        return given.set_axis(range(2, len(given) + 2))
    if isinstance(given, str):
        given = re.sub(r"\n\s+", "\n", given.strip()).encode()
    return read(kind, given).copy()


class Run:
    def __init__(self, key, inputs, **params):
        self.analysis = registry.analysis(f"pricing.{key}")
        kinds = {slot.name: slot.kind for slot in self.analysis.slots}
        self.inputs = {slot: typed(kinds[slot], given) for slot, given in inputs.items()}
        self.params = with_set_values(validate(self.analysis.params, params))
        self.result = self.analysis.compute(self.inputs, self.params, no_progress)
        json.dumps(dump_summary(self.result), allow_nan=False)
        self.figures = {name: figure.value for name, figure in self.result.figures.items()}
        self.warnings = {warning.code: str(warning) for warning in self.result.warnings}

    @classmethod
    def example(cls, key, **changes):
        example = next(each for each in registry.examples() if each.analysis == f"pricing.{key}")
        inputs = {slot: file.content() for slot, file in example.inputs.items()}
        return cls(key, inputs, **{**example.params, **changes})

    def table(self, name, *index):
        frame = self.result.tables[name].frame
        return frame.set_index(list(index)) if index else frame

    def draw(self):
        tabs = self.analysis.dashboard(self.result).tabs
        return [draw_tab(tab, self.result, QueryDict(), "MAD", True) for tab in tabs]


def refusal(run, *arguments, **params):
    with pytest.raises(InputError) as refused:
        run(*arguments, **params)
    return str(refused.value)
