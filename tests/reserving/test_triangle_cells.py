"""Zero, missing and future are three different things."""

import pandas as pd
import pytest
from numpy import nan

from actuarial_site.core.errors import InputError
from reserving.kinds import TRIANGLE


def first_factor(done):
    return done.table("factors")["factor"].iloc[0]


def test_a_zero_counts_in_the_factor_but_not_in_sigma(run, long, rows):
    rows[1][0] = 0
    done = run(long(rows))
    factor = 605 / 225
    assert first_factor(done) == pytest.approx(factor)
    variance = 100 * (1.8 - factor) ** 2 + 125 * (1.76 - factor) ** 2
    assert done.table("factors")["sigma"].iloc[0] ** 2 == pytest.approx(variance)
    assert "2002" in done.warnings["growth_from_zero"]


@pytest.mark.parametrize("hole", [None, nan])
def test_a_hole_removes_the_pairs_around_it(run, long, rows, hole):
    rows[1][1] = hole
    done = run(long(rows))
    assert done.table("factors")["factor"][:2].tolist() == pytest.approx([400 / 225, 210 / 180])
    cell = done.table("completed", origin="2002", development="2").iloc[0]
    assert pd.isna(cell["cumulative"])
    assert not cell["projected"]
    assert "origin 2002, development 2" in done.warnings["missing_cells"]


def test_one_factor_spans_a_missing_development(run, long, rows, reserve):
    done = run(long([[*row[:2], None, *row[2:]] for row in [rows[0], rows[1], rows[2]]] + [[130]]))
    assert done.reserve == pytest.approx(reserve)
    assert "between developments 2 and 4" in done.warnings["missing_developments"]


@pytest.mark.parametrize("developments", [None, [12, 24, 36, 48]])
@pytest.mark.parametrize("filler", ["zero", "latest"])
def test_a_padded_cumulative_grid(run, long, rows, filler, developments):
    grid = [row + [0 if filler == "zero" else row[-1]] * (4 - len(row)) for row in rows]
    done = run(long(grid, developments=developments))
    assert done.figures == run(long(rows)).figures
    assert list(done.warnings) == ["future_cells_emptied"]


def test_a_grid_padded_with_future_origins_and_developments(run, long, rows, reserve):
    done = run(long([row + [0] * (6 - len(row)) for row in [*rows, [], []]]))
    assert done.reserve == pytest.approx(reserve)
    assert len(done.table("completed")) == 16


def test_a_padded_grid_of_increments(run, long, increments, reserve):
    done = run(long([row + [0] * (4 - len(row)) for row in increments]), cumulative=False)
    assert done.reserve == pytest.approx(reserve)
    assert "6 cell(s)" in done.warnings["future_cells_emptied"]


def test_real_zeros_on_the_diagonal_are_kept(run, long):
    done = run(long([[100, 50, 20, 0], [100, 50, 0], [100, 0]]), cumulative=False)
    assert done.reserve == pytest.approx(100 * (320 / 300 - 1))
    assert "idle_diagonal" in done.warnings


def test_an_origin_at_zero_gets_no_reserve(run, long, rows):
    rows[3] = [0]
    done = run(long(rows))
    newest = done.table("reserves", method="mack", origin="2004").iloc[0]
    assert (newest["reserve"], newest["standard_error"]) == (0, 0)
    assert list(done.warnings) == ["zero_latest"]


def test_an_origin_short_of_the_diagonal(run, long, rows):
    rows[2] = [125]
    done = run(long(rows))
    assert "2003 at development 1" in done.warnings["short_of_diagonal"]
    payments = done.table("future_payments")
    assert payments["period"].iloc[0] == "2005"
    assert payments["payment"].sum() == pytest.approx(done.reserve)


def test_origins_without_values_are_reported(run, long, rows):
    done = run(long([rows[0], [], rows[2], [nan]]))
    assert "between 2001 and 2003" in done.warnings["missing_origins"]
    assert "2004" in done.warnings["empty_origins"]


@pytest.mark.parametrize("start", [[0, 0], [5, -5], [0.1 + 0.2, -0.3], [-1, -1]])
def test_a_factor_without_a_positive_denominator_is_one(run, long, start):
    done = run(long([[start[0], 10, 12], [start[1], 20], [7]]))
    assert first_factor(done) == 1
    assert "development 1" in done.warnings["factor_set_to_one"]


def test_negative_increments_can_give_a_negative_reserve(run, long):
    done = run(long([[100, 95, 94], [100, 97], [100]]))
    assert done.reserve == pytest.approx(97 * (94 / 95 - 1) + 96 * 94 / 95 - 100)
    assert done.figures["mack.coefficient_of_variation"] is None
    assert {"negative_increments", "no_variation"} <= set(done.warnings)


def test_conflicting_cumulative_cells(run, long, rows):
    frame = long(rows)
    frame.loc[40] = ["2002", "2", 206.5]
    cell = "Origin 2002, development 2 is given twice: 205 on row 7 and 206.5 on row 40"
    with pytest.raises(InputError, match=cell):
        run(frame)
    assert [cell in str(note) for note in TRIANGLE.check(frame)] == [True]


def test_a_cumulative_cell_repeated_alike_counts_once(run, long, rows, reserve):
    frame = long(rows)
    frame.loc[40], frame.loc[41] = ["2002", "2", 205.0], ["2002", "2", nan]
    done = run(frame)
    assert done.reserve == pytest.approx(reserve)
    assert "row 40" in done.warnings["repeated_cells"]


def test_repeated_increments_add_up(run, long, increments, reserve):
    half = long(increments).assign(value=lambda frame: frame["value"] / 2)
    done = run(pd.concat([half, half]), cumulative=False)
    assert done.reserve == pytest.approx(reserve)
    assert list(done.warnings) == ["increments_summed"]


def test_an_absent_increment_is_zero_and_an_empty_one_is_unknown(run, long, increments):
    def with_cell(value):
        return long([increments[0], [110, value, 30], [125, None], [130]])

    expected = run(long([[100, 180, 210, 220], [110, 110, 140], [125, 125], [130]])).figures
    absent = run(with_cell(None), cumulative=False)
    assert absent.figures == expected
    assert "2 increment(s)" in absent.warnings["absent_increments"]
    with pytest.raises(InputError, match="origin 2002, development 2 is empty"):
        run(with_cell(nan), cumulative=False)
    assert run(with_cell(nan), cumulative=False, empty_increments_are_zero=True).figures == expected


def test_increments_cut_at_either_end_of_the_calendar(run, paid):
    increments = paid.assign(value=paid.groupby("origin")["value"].diff().fillna(paid["value"]))
    calendar = paid["origin"].astype(int) + paid["development"].astype(int) - 1
    assert "truncated_history" in run(increments[calendar >= 2009], cumulative=False).warnings
    increments.loc[99] = ["2014", "2", 12.0]
    assert "2014" in run(increments, cumulative=False).warnings["sparse_diagonal"]


def test_the_wrong_basis_is_noticed(run, long, rows, increments, paid):
    assert "looks_incremental" in run(long(increments)).warnings
    assert "looks_cumulative" in run(long(rows), cumulative=False).warnings
    assert "looks_cumulative" in run(paid, cumulative=False).warnings
    assert run(long(increments), cumulative=False).warnings == {}


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        ([[nan, nan], [nan]], "holds no value"),
        ([[None, None, 3], [None, 2], [1]], "No origin has a value at both"),
        ([[1, 1e300], [1]], "Row 3"),
        ([[1e-300, 1e18], [1e18]], "too large to compute"),
    ],
)
def test_unusable_values_are_refused(run, long, cells, expected):
    with pytest.raises(InputError, match=expected):
        run(long(cells))
