import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from actuarial_site.core.differences import compare_tables
from actuarial_site.core.results import Table, TableColumn, Unit

COLUMNS = [
    TableColumn("segment", "Segment", Unit.TEXT),
    TableColumn("year", "Year", Unit.INDEX),
    TableColumn("method", "Method", Unit.TEXT),
    TableColumn("reserve", "Reserve", summed=True),
]
CELLS = st.dictionaries(
    st.tuples(st.sampled_from(["a", "b", None]), st.integers(2020, 2023)), st.integers(-9, 9)
)


def table(*rows):
    return Table("", COLUMNS, pd.DataFrame(rows, columns=[each.name for each in COLUMNS]))


def table_of(cells):
    return table(*((*key, "mack", value) for key, value in cells.items()))


@given(CELLS, CELLS)
def test_the_changes_add_up_to_the_change_of_the_total(before, after):
    change = compare_tables(table_of(before), table_of(after)).as_table("change")
    assert change.frame["reserve"].sum() == sum(after.values()) - sum(before.values())


@given(CELLS, st.randoms(use_true_random=False))
def test_the_order_of_rows_is_no_difference(cells, random):
    shuffled = dict(random.sample(list(cells.items()), len(cells)))
    assert compare_tables(table_of(cells), table_of(shuffled)).status.empty


@pytest.mark.parametrize(
    ("row", "statuses"),
    [
        (("a", 2020, "mack", 1e6 + 1e-6), []),
        (("a", 2020, "mack", 1e6 + 0.01), ["changed"]),
        (("a", 2020, "mack", None), ["changed"]),
        (("a", 2020, "cape_cod", 1e6), ["changed"]),
        (("a", 2022, "mack", 1e6), ["added", "removed"]),
    ],
)
def test_what_counts_as_a_difference(row, statuses):
    same = ("a", 2021, "mack", None)
    found = compare_tables(table(("a", 2020, "mack", 1e6), same), table(row, same))
    assert found.status.tolist() == statuses
