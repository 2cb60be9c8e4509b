"""The dashboard and the examples."""

from io import BytesIO

import pandas as pd
import pytest

from actuarial_site.core.dashboard import Pivot
from pricing.analyses.empirical import ANALYSIS
from pricing.examples import EXAMPLES

COLUMN_FIELDS = {
    "x",
    "y",
    "step",
    "value",
    "total",
    "factors",
    "values",
    "weight",
    "columns",
    "where",
}


def columns_named(block):
    for field in COLUMN_FIELDS & set(vars(block)):
        named = getattr(block, field)
        yield from [named] if isinstance(named, str) else named


@pytest.mark.parametrize(
    ("dropped", "params"),
    [
        ([], {}),
        (["year", "category"], {}),
        (["year"], {"factors": ["zone"]}),
        ([], {"factors": ["zone", "year"], "cost_trend": 0.02}),
        (["category"], {"factors": ["zone"], "credibility": True}),
    ],
)
def test_every_block_finds_its_table_and_columns(price, zones, dropped, params):
    done = price(zones.drop(columns=dropped), **params)
    page = ANALYSIS.dashboard(done.result)
    assert set(page.headline) <= set(done.figures)
    assert isinstance(page.tabs[0].blocks[0], Pivot) == ("factors" in params)
    for tab in page.tabs:
        assert all(each.column in done.tables[each.table] for each in tab.selectors)
        for block in tab.blocks:
            assert set(columns_named(block)) <= set(done.tables[block.table])
            assert getattr(block, "totals", "") in ("", *done.tables)


@pytest.mark.parametrize(("example", "cells"), list(zip(EXAMPLES[:2], (1, 45), strict=True)))
def test_examples_are_reproducible_and_price_without_warnings(price, example, cells):
    file = example.inputs["experience"]
    assert file.content() == file.content()
    done = price(pd.read_csv(BytesIO(file.content())), **example.params)
    assert len(done.grid) == cells
    assert done.warnings == {}
