import html
import re

import pandas as pd
import pytest
from django.http import QueryDict
from django.utils import translation
from hypothesis import given
from hypothesis import strategies as st

from actuarial_site.core.dashboard import Bars, Lines, Matrix, Pivot, Rows, Selector, Tab
from actuarial_site.core.errors import InputError
from actuarial_site.core.messages import phrase
from actuarial_site.core.results import Figure, Result, Table, TableColumn, Unit
from actuarial_site.dashboards.formats import show_figure
from actuarial_site.dashboards.page import draw_tab
from actuarial_site.dashboards.typed_numbers import read_number, write_number

COLUMNS = [
    *(TableColumn(name, name, Unit.TEXT) for name in ("age", "zone", "plan")),
    TableColumn("heads", "heads", Unit.COUNT, summed=True),
    TableColumn("price", "price", Unit.PRICE, summed=True),
    TableColumn("guess", "guess", Unit.FLAG),
]
CELLS = [
    ("young", "north", "low", 1, 100, False),
    ("young", "north", "high", 3, 200, False),
    ("young", "south", "low", 4, 50, True),
    ("old", "north", "low", 2, 400, True),
]
PIVOT = Pivot(
    title="", table="grid", factors=["age", "zone", "plan"], values=["price"], weight="heads"
)


def draw(block, query="", cells=CELLS, selectors=()):
    frame = pd.DataFrame(cells, columns=[column.name for column in COLUMNS])
    result = Result({}, {"grid": Table("", COLUMNS, frame)})
    cards = draw_tab(Tab("tab", "", [block], selectors), result, QueryDict(query), "EUR").cards
    return cards[0] if cards else None


def texts(grid):
    rows = [*grid.rows, *filter(None, [grid.footer])]
    return [[html.unescape(cell) for cell in re.findall(r">([^<]*)</t", row)] for row in rows]


def test_a_pivot_merges_cells_by_their_weight():
    assert texts(draw(PIVOT).grid) == [
        ["young", "175.00", "50.00", "112.50"],
        ["old", "400.00", "—", "400.00"],
        ["All", "250.00", "50.00", "170.00"],
    ]


def test_a_pivot_gives_no_mean_over_a_cell_that_has_weight_but_no_value():
    cells = [
        *CELLS,
        ("old", "south", "low", 1, None, False),
        ("young", "south", "high", 0, None, False),
    ]
    assert [row[2:] for row in texts(draw(PIVOT, cells=cells).grid)] == [
        ["50.00", "112.50"],
        ["—", "—"],
        ["—", "—"],
    ]


def test_a_pivot_follows_the_readers_choices():
    grid = draw(PIVOT, "b0_value=heads&b0_rows=plan&b0_columns=&b0_only_age=young").grid
    assert texts(grid) == [["low", "5"], ["high", "3"], ["All", "8"]]


def test_a_pivot_with_no_cell_left_keeps_its_choices():
    grid = draw(PIVOT, "b0_rows=zone&b0_columns=&b0_only_age=old&b0_only_plan=high").grid
    assert (grid.rows, len(grid.choices)) == ([], 5)


def test_a_total_with_an_unknown_term_is_unknown():
    cells = [*CELLS, ("old", "south", "low", 1, None, False)]
    assert texts(draw(Rows(title="", table="grid"), cells=cells).grid)[-1][3:5] == ["11", "—"]


@pytest.mark.parametrize("labels", [["1", "2", "10"], ["dental", "Échographie", "Optical"]])
def test_labels_sort_as_people_expect(labels):
    cells = [(label, "north", "low", 1, 1, False) for label in reversed(labels)]
    rows = texts(draw(Rows(title="", table="grid"), "b0_sort=age", cells).grid)
    assert [row[0] for row in rows[:-1]] == labels


def test_a_selector_filters_and_hides_its_column():
    block = Rows(title="", table="grid", columns=["age", "zone", "heads"])
    assert texts(draw(block, "by_age=old", selectors=[Selector("grid", "age")]).grid) == [
        ["north", "2"]
    ]


def test_a_matrix_sets_projected_cells_apart_and_refuses_two_values():
    shape = {"title": "", "table": "grid", "row": "age", "across": "zone", "value": "price"}
    grid = draw(Matrix(**shape, where={"plan": "low"}, projected="guess")).grid
    assert texts(grid) == [["young", "100.00", "50.00"], ["old", "400.00", ""]]
    assert ["projected" in cell for cell in grid.rows[0].split("<td")[1:]] == [False, True]
    with pytest.raises(ValueError, match="duplicate"):
        draw(Matrix(**shape))


def test_a_block_on_a_column_that_an_older_run_lacks_is_left_out():
    assert draw(Bars(title="", table="grid", x="age", y=["added_later"])) is None


def test_a_projected_line_starts_at_the_last_observed_point():
    block = Lines(title="", table="grid", x="heads", y=["price"], projected="guess")
    chart = draw(block).chart
    assert [trace["y"] for trace in chart["data"]] == [[100, 200, None, None], [None, 200, 50, 400]]
    assert chart["layout"]["yaxis"]["title"]["text"] == "price (EUR)"


@pytest.mark.parametrize(
    ("value", "unit", "english", "french"),
    [
        (858543.5112, Unit.AMOUNT, "858,544", "858\xa0544"),
        (-1234.5, Unit.PRICE, "−1,234.50", "−1\xa0234,50"),
        (-1e-9, Unit.PRICE, "0.00", "0,00"),
        (0.0297, Unit.RATE, "2.97%", "2,97\xa0%"),
        (2014, Unit.INDEX, "2014", "2014"),
        (None, Unit.AMOUNT, "—", "—"),
    ],
)
def test_figures_follow_the_readers_language(value, unit, english, french):
    for language, expected in (("en", english), ("fr", french)):
        with translation.override(language):
            assert show_figure(Figure(value, "", unit), "EUR").value == expected


@given(st.floats(1e-6, 1e12) | st.floats(-1e12, -1e-6), st.sampled_from([Unit.RATE, Unit.AMOUNT]))
def test_a_number_comes_back_from_the_form_exactly(value, unit):
    assert read_number(write_number(value, unit), unit, phrase("Box")) == value


@pytest.mark.parametrize("typed", ["1 234,5", "1\u202f234.5", "1,234.5", "1234,50", "1.2345e3"])
def test_amounts_are_typed_in_french_or_english(typed):
    assert read_number(typed, Unit.AMOUNT, phrase("Box")) == 1234.5


@pytest.mark.parametrize("typed", ["1,234", "21 50", "1.2.3", "nan", "inf", "10%", "1_000"])
def test_a_doubtful_amount_is_refused(typed):
    with pytest.raises(InputError, match="Box"):
        read_number(typed, Unit.AMOUNT, phrase("Box"))
