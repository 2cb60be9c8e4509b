import datetime as dt

import pytest


@pytest.mark.parametrize(
    "cell",
    [
        "2001-08-23",
        "2001/8/23",
        "20010823",
        "23082001",
        "23/08/2001",
        "8/23/2001",
        "23.08.01",
        "23AUG2001",
        "23AUG2001:14:05:00",
        "23-août-01",
        "23 Aout 2001",
        "jeudi 23 août 2001",
        "Aug 23, 2001",
        "2001-08-23T23:30:00+01:00",
        "23/08/2001 00:00",
        "8/23/2001 2:05:00 PM",
        "37126",
        "37126,5",
    ],
)
def test_spellings_of_a_date(read_cells, cell):
    assert read_cells("date", cell, ".")["x"] == ["2001-08-23", None]


@pytest.mark.parametrize(
    "cell", ["31/02/2020", "2020-02-30", "29FEB2021", "2020", "45", "01/2020", "01/02/0020", "soon"]
)
def test_what_is_no_date_is_rejected(read_cells, cell):
    outcome = read_cells("date", "25/03/2020", cell)
    assert f'Row 3, column "x": {cell} is not a date.' in outcome.messages


def test_an_open_ended_date_is_kept(read_cells):
    assert read_cells("date", "31/12/9999")["x"] == ["9999-12-31"]


def test_the_order_comes_from_the_whole_column(read_cells, small_blocks):
    cells = ["01/02/2020"] * 200
    assert set(read_cells("date", *cells, "13/02/2020")["x"]) == {"2020-02-01", "2020-02-13"}
    assert set(read_cells("date", *cells, "02/13/2020")["x"]) == {"2020-01-02", "2020-02-13"}


def test_the_order_comes_from_another_column(read):
    outcome = read("insured_id,birth_date,start_date\n1,4/23/1980,1/2/2024", "insured")
    assert outcome["start_date"] == ["2024-01-02"]


def test_an_open_order_is_a_question(read_cells):
    assert read_cells("date", "01/02/2020").asked[1:] == (
        "unsure_date_order",
        "formats.x.date_order",
    )
    assert read_cells("date", "01/02/2020", date_order="month_first")["x"] == ["2020-01-02"]
    assert read_cells("date", "01/01/2020")["x"] == ["2020-01-01"]


def test_both_orders_in_a_column_are_a_question(read_cells):
    outcome = read_cells("date", "13/02/2020", "02/13/2020")
    assert outcome.asked[1] == "mixed_date_orders"
    assert "13/02/2020 on row 2" in outcome.messages


def test_a_french_file_reads_day_first_and_says_so(read_cells):
    outcome = read_cells("date", "01/02/2020", "01/03/2020", separator=";")
    assert (outcome["x"], outcome.warnings) == (["2020-02-01", "2020-03-01"], ["assumed_day_first"])


def test_firsts_of_the_month_written_month_first_are_not_assumed_french(read_cells):
    cells = "02/01/2020", "03/01/2020"
    assert read_cells("date", *cells, separator=",", name="effet").asked[1] == "unsure_date_order"
    assert read_cells("date", *cells, separator=";")["x"] == ["2020-01-02", "2020-01-03"]


def test_one_slip_does_not_silently_turn_a_french_column(read_cells):
    assert read_cells("date", "01/02/2020", "01/13/2020", separator=";").warnings == ["month_first"]


@pytest.mark.parametrize(
    ("name", "ahead", "shift"),
    [
        ("birth_date", -1, 0),
        ("birth_date", 1, -100),
        ("date", 10, 0),
        ("date", 11, -100),
        ("term_date", 40, 0),
    ],
)
def test_two_digit_years(read_cells, name, ahead, shift):
    year = dt.date.today().year + ahead
    outcome = read_cells("date", f"15/06/{year % 100:02d}", name=name)
    assert (outcome[name], outcome.notes) == ([f"{year + shift}-06-15"], ["two_digit_years"])


def test_serial_and_half_converted_dates_are_flagged(read_cells):
    assert read_cells("date", "43831").warnings == ["serial_dates"]
    assert read_cells("date", "2020-05-03", "25/03/2020").warnings == ["swapped_dates"]
