"""Every way of writing the two axes gives the same triangle, or a refusal."""

import numpy as np
import pandas as pd
import pytest

from actuarial_site.core.errors import InputError
from reserving.kinds import TRIANGLE

YEARS = "2001|2002|2003|2004"


@pytest.mark.parametrize(
    ("origins", "next_period"),
    [
        (YEARS, "2005"),
        ("AY 2001|AY 2002|AY 2003|AY 2004", "2005"),
        ("2009/10|2010/11|2011/12|2012/13", "2013"),
        ("2001-01-01|2002-01-01|2003-01-01|2004-01-01", "2005"),
        ("2001-12-31|2002-12-31|2003-12-31|2004-12-31", "2005"),
        ("2001-06-30|2002-06-30|2003-06-30|2004-06-30", "2004-07/2005-06"),
        ("S1 2020|S2 2020|S1 2021|S2 2021", "2022H1"),
        ("2020Q3|2020Q4|2021Q1|2021Q2", "2021Q3"),
        ("2020-T3|2020-T4|2021-T1|2021-T2", "2021Q3"),
        ("T3 2020|T4 2020|T1 2021|T2 2021", "2021Q3"),
        ("3T20|4T20|1er trimestre 2021|2ème trim. 2021", "2021Q3"),
        ("202003|202004|202101|202102", "2021Q3"),
        ("2020-09-30|2020-12-31|2021-03-31|2021-06-30", "2021Q3"),
        ("2020-09|2020-12|2021-03|2021-06", "2021Q3"),
        ("2011-11|2011-12|2012-01|2012-02", "2012-03"),
        ("202011|202012|202101|202102", "2021-03"),
        ("11/2020|12/2020|01/2021|02/2021", "2021-03"),
        ("nov-20|déc.-20|janv-21|Février 2021", "2021-03"),
        ("8|9|10|11", "+1"),
        ("98|99|00|01", "+1"),
        ("N-3|N-2|N - 1|N", "+1"),
    ],
)
def test_origins(run, long, rows, reserve, origins, next_period):
    done = run(long(rows, origins.split("|"))[::-1])
    assert done.reserve == pytest.approx(reserve)
    assert done.table("reserves", method="mack")["latest"].tolist() == [220, 235, 220, 130]
    assert done.table("future_payments")["period"].iloc[0] == next_period
    assert done.warnings == {}


@pytest.mark.parametrize(
    "developments",
    [
        "0|1|2|3",
        "12|24|36|48",
        "0|12|24|36",
        "12 mois|24 mois|36 mois|48 mois",
        "12m|24m|36m|48m",
        "N|N+1|N + 2|N+3",
        "Dev 1|Dev_2|dev-3|Dév. 4",
        "Année 1|Année 2|Année 3|Année 4",
        "1ère année|2e année|3ème année|4th year",
        "12 mois|2 ans|3 ans|4 ans",
    ],
)
def test_developments(run, long, rows, reserve, developments):
    done = run(long(rows, developments=developments.split("|"))[::-1])
    assert done.reserve == pytest.approx(reserve)
    assert done.table("factors")["development"].tolist() == developments.split("|")
    assert done.table("future_payments")["period"].tolist() == ["2005", "2006", "2007"]
    assert done.warnings == {}


def test_a_closing_in_june(run, long, rows, reserve):
    done = run(long(rows, developments=[6, 18, 30, 42]))
    assert done.reserve == pytest.approx(reserve)
    assert done.table("future_payments")["period"].iloc[0] == "2004-07/2005-06"


def by_calendar(long, rows, origins, calendar):
    shifted = [[None] * place + row for place, row in enumerate(rows)]
    return long(shifted, origins.split("|"), calendar.split("|"))


@pytest.mark.parametrize(
    ("origins", "calendar", "next_period"),
    [
        (YEARS, YEARS, "2005"),
        (YEARS, "2001-12-31|2002-12-31|2003-12-31|2004-12-31", "2005"),
        (YEARS, "2001-01-01|2002-01-01|2003-01-01|2004-01-01", "2005"),
        (YEARS, "2002-01-01|2003-01-01|2004-01-01|2005-01-01", "2005"),
        (YEARS, "déc-01|déc-02|déc-03|déc-04", "2005"),
        ("2020Q1|2020Q2|2020Q3|2020Q4", "T1 2020|T2 2020|T3 2020|T4 2020", "2021Q1"),
        ("1|2|3|4", "1|2|3|4", "+1"),
        ("N-3|N-2|N-1|N", "N-3|N-2|N-1|N", "+1"),
    ],
)
def test_calendar_developments(run, long, rows, reserve, origins, calendar, next_period):
    done = run(by_calendar(long, rows, origins, calendar))
    assert done.reserve == pytest.approx(reserve)
    assert done.table("factors")["development"].tolist() == ["1", "2", "3", "4"]
    assert done.table("future_payments")["period"].iloc[0] == next_period
    assert done.warnings == {}


def test_blanks_and_zeros_before_the_origin_are_not_cells(run, long, rows, reserve):
    for filler in (0, np.nan):
        grid = [[filler] * place + row for place, row in enumerate(rows)]
        assert run(long(grid, developments=YEARS.split("|"))).reserve == pytest.approx(reserve)


@pytest.mark.parametrize(
    ("developments", "params", "inferred"),
    [
        (range(3, 37, 3), {}, False),
        (range(1, 13), {}, True),
        (range(1, 13), {"development_axis": "quarters"}, False),
    ],
)
def test_yearly_origins_developed_by_quarter(run, long, developments, params, inferred):
    increments = [[60 / age for age in range(1, count + 1)] for count in (12, 8, 4)]
    done = run(long(increments, developments=developments), cumulative=False, **params)
    assert done.reserve == pytest.approx(sum(60 / age for age in [*range(9, 13), *range(5, 13)]))
    assert done.table("future_payments")["period"].tolist()[:2] == ["2004Q1", "2004Q2"]
    assert ("development_inferred" in done.warnings) is inferred
    assert "absent_increments" not in done.warnings


def test_dates_are_shown_as_their_period(run, long, rows):
    done = run(long(rows, [f"{year}-12-31" for year in YEARS.split("|")]))
    assert done.table("reserves", method="mack")["origin"].tolist() == YEARS.split("|")


@pytest.mark.parametrize("label", ["prior", "2000 et antérieurs", "<2001", "Avant 2001"])
def test_pooled_rows(run, long, rows, reserve, label):
    done = run(long([[9000, 9001, 9002, 9003, 9004], *rows], [label, *YEARS.split("|")]))
    assert done.reserve == pytest.approx(reserve)
    assert label in done.warnings["prior_left_out"]


@pytest.mark.parametrize(
    ("origins", "developments", "expected"),
    [
        ("2001|2002|20O3|2004", "1|2|3|4", 'Row 9: the origin "20O3"'),
        ("2001|2002|203|2004", "1|2|3|4", 'the origin "203"'),
        ("2001|2002|2003|2004Q1", "1|2|3|4", '"2004Q1" is not the same sort'),
        ("2020Q2|2020Q3|2020Q4|2020Q5", "1|2|3|4", '"2020Q5"'),
        ("2020-01-05|2020-01-09|2020-02-01|2020-03-01", "1|2|3|4", "same month"),
        (YEARS, "1|2|3|Ultime", 'Row 5: the development "Ultime"'),
        (YEARS, "1|2|3|3.5", '"3.5"'),
        (YEARS, "-1|0|1|2", '"-1" comes before its origin "2001"'),
        (YEARS, YEARS, 'Row 6: the development "2001" comes before its origin "2002"'),
        ("1|2|3|4", YEARS, "the origins are not"),
        ("2001Q1|2001Q2|2001Q3|2001Q4", YEARS, "longer than an origin period"),
        (YEARS, "2004-12-31|2005-12-31|2006-12-31|2007-06-30", '"2007-06-30" is out of step'),
        (YEARS, "1|2|3|999", "the limit is 600"),
    ],
)
def test_refused_at_upload(long, rows, origins, developments, expected):
    with pytest.raises(InputError, match=expected):
        TRIANGLE.check(long(rows, origins.split("|"), developments.split("|")))


def test_calendar_axis_needs_calendar_labels(run, long, rows):
    with pytest.raises(InputError) as refusal:
        run(long(rows), development_axis="calendar")
    assert refusal.value.problems[0].where == "params.development_axis"


def test_the_template_is_a_clean_triangle():
    frame = pd.DataFrame(TRIANGLE.template, columns=[column.name for column in TRIANGLE.columns])
    assert TRIANGLE.check(frame.astype({"origin": str, "development": str})) == []


def test_size_limits(long):
    corners = long([[1, *[None] * 498, 2], *[[1]] * 499], range(1, 501))
    with pytest.raises(InputError, match="750000 cells"):
        TRIANGLE.check(pd.concat([corners.assign(segment=name) for name in "abc"]))
    many = pd.DataFrame({"origin": "2020", "development": "1", "value": 1.0}, index=range(1001))
    with pytest.raises(InputError, match="1001 segments"):
        TRIANGLE.check(many.assign(segment=many.index.astype(str)))
