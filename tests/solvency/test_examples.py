"""Every example goes through intake, and its dashboard names what its result holds."""

from dataclasses import replace

import pytest

from actuarial_site.core import registry
from actuarial_site.core.dashboard import Rows
from actuarial_site.dashboards.selection import can_draw
from solvency import synthetic
from solvency.examples import EXAMPLES


@pytest.mark.parametrize("example", EXAMPLES, ids=lambda each: each.name)
def test_the_dashboard_names_what_exists(examples, example):
    result = examples.result(example.name)
    dashboard = registry.analysis(example.analysis).dashboard(result)
    assert registry.analysis(example.analysis).dashboard(replace(result, tables={})).tabs
    assert 3 <= len(dashboard.headline) <= 5
    assert all(result.figures[key].value is not None for key in dashboard.headline)
    for tab in dashboard.tabs:
        assert all(each.column in result.tables[each.table].frame for each in tab.selectors)
        for block in tab.blocks:
            assert can_draw(block, result) or block.table == "repairs", block.title
            if isinstance(block, Rows) and block.columns:
                assert set(block.columns) <= set(result.tables[block.table].frame)
    for table in result.tables.values():
        for column in table.columns:
            named_by_the_user = column.name == "source"
            assert (
                named_by_the_user
                or not column.levels
                or set(table.frame[column.name]) <= set(column.levels)
            )


def test_the_synthetic_history_is_the_same_each_time():
    for first, second in zip(synthetic.history(20), synthetic.history(20), strict=True):
        assert first.equals(second)
