import datetime as dt

import pytest

CELLS = {("2020", "0", 100), ("2020", "1", 150), ("2020", "2", 160), ("2021", "0", 110)}


def cells_of(outcome):
    return set(zip(outcome["origin"], outcome["development"], outcome["value"], strict=True))


@pytest.mark.parametrize(
    "text",
    [
        "origin,0,1,2\n2020,100,150,160\n2021,110,,",
        "origin,0,1,2\n2020,100,150,160\n2021,110",
        ",0,1,2\n2020,100,150,160\n2021,110,-,.",
        "2,1,0,Exercice\n160,150,100,2020\n,,110,2021",
        "Paid\n;Développement;;\nAnnée;0;1;2\n2020;100;150;160\n2021;110;;",
        "Développement;0;1;2\n2020;100;150;160\n2021;110;;",
        ";;;;\n;Survenance;0.0;1.0;2.0\n;2020.0;100;150;160\n;2021.0;110;;",
        "origin,0,1,2,Total\n2020,100,150,160,410\n2021,110,,,110\nTotal,210,150,160,520",
        "Développement;2020;2021\n0;100;110\n1;150;\n2;160;",
        '"Année de\nsurvenance";0;1;2\n2020;100;150;160\n2021;110;;',
        "Triangle;2020;2021\n\norigin;0;1;2\n2020;100;150;160\n2021;110;;",
        "origin 0 1 2\n2020   100 150 160\n2021   110",
    ],
)
def test_layouts_of_a_grid(read, text):
    outcome = read(text, "triangle")
    assert (cells_of(outcome), outcome.warnings) == (CELLS, [])
    again = read(text, "triangle", **outcome.reading.survey.mapping.model_dump())
    assert cells_of(again) == CELLS


@pytest.mark.parametrize(
    ("written", "delivered"),
    [
        (["N", "N+1"], ["N", "N+1"]),
        (["12  mois", "24 mois"], ["12 mois", "24 mois"]),
        (["2020T1", "2020T2"], ["2020T1", "2020T2"]),
        (["janv-20", "févr-20"], ["janv-20", "févr-20"]),
        (["01/12/2020", "31/12/2021"], ["2020-12-01", "2021-12-31"]),
        (["44196", "44561"], ["2020-12-31", "2021-12-31"]),
        (["paid_1", "paid_2", "paid_3"], ["paid_1", "paid_2", "paid_3"]),
    ],
)
def test_labels_across(read, written, delivered):
    text = f"origin;{';'.join(written)}\n2020" + ";5" * len(written)
    assert read(text, "triangle")["development"] == delivered


@pytest.mark.parametrize(
    "label", ["Antérieur", "2004 et antérieurs", "<2005", "avant 2005", "≤ 2004"]
)
def test_the_prior_row(read, label):
    assert read(f"origin;1;2\n{label};5;6\n2005;7;", "triangle")["origin"] == ["prior"] * 2 + [
        "2005"
    ]


@pytest.mark.parametrize("corner", ["Branche;Survenance", ";"])
def test_segments_and_their_totals(read, corner):
    rows = "Auto;2020;1;2\nAuto;2021;3;\nTotal Auto;;4;2\nAT;2020;5;6\nAT;2021;7;\nTotal AT;;12;6"
    outcome = read(f"{corner};1;2\n{rows}", "triangle")
    assert (outcome["segment"], outcome.warnings) == (["Auto"] * 3 + ["AT"] * 3, [])
    assert outcome.frame.index.tolist() == [2, 2, 3, 5, 5, 6]


def test_the_columns_of_a_grid_share_one_format(read):
    assert read("origin;1;2\n2020;1.200;2.300,5\n2021;1.400;", "triangle")["value"] == [
        1200,
        2300.5,
        1400,
    ]


def test_a_bad_cell_is_rejected_alone_under_its_own_header(read):
    outcome = read("origin,12,24\n2020,5,#REF!\n2021,7,", "triangle")
    assert 'Row 2, column "24": #REF! is not a number.' in outcome.messages
    report = outcome.reading.report
    assert (report.rows_read, report.rows_kept, report.rows_rejected) == (3, 2, 1)


def test_a_column_under_a_broken_header_does_not_vanish(read):
    assert read("origin,1,#REF!,3\n2020,5,6,7", "triangle").rejected == {2: "error_cell"}
    assert read("origin,1,,3\n2020,5,6,7", "triangle").rejected == {2: "empty_cell"}


def test_what_is_left_out_of_a_grid_is_flagged(read):
    outcome = read(
        "origin;1;2;Ultime\n2020;5;6;9\nCharges\norigin;1;2;Ultime\n2020;7;8;9", "triangle"
    )
    assert outcome.warnings == ["not_periods", "repeated_headers", "heading_rows"]


@pytest.mark.parametrize(
    "text",
    ["a,b,c,d\nAuto,2020T1,2020T2,1200\nAuto,2020T1,2020T3,1300", "2020,100,150\n2021,110,170"],
)
def test_a_row_of_data_is_not_taken_for_the_header_of_a_grid(read, text):
    assert read(text, "triangle").asked[:2] == ("needs_mapping", "missing_column")


def test_a_long_triangle_keeps_its_empty_cells(read):
    assert read("origin,dev,value\n2020,1,5\n2020,2,", "triangle")["value"] == [5, None]


def test_a_workbook_with_dates_across(read, xlsx):
    rows = [
        [],
        [None, None, dt.date(2020, 12, 31), dt.date(2021, 12, 31)],
        [None, 2020, 1.234, 2.345],
    ]
    outcome = read(xlsx(Paid=rows), "triangle")
    assert cells_of(outcome) == {("2020", "2020-12-31", 1.234), ("2020", "2021-12-31", 2.345)}
    assert outcome.frame.index.tolist() == [3, 3]


def test_a_year_may_carry_a_thousands_separator(read):
    text = "origin;development;value\n2,005;1;5\n2.006;2.000;5\n2 007;1;5\n1 999;1;5"
    outcome = read(text, "triangle")
    assert outcome["origin"] == ["2005", "2006", "2007", "1999"]
    assert outcome["development"] == ["1", "2", "1", "1"]
