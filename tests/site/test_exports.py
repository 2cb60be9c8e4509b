import csv
import io

import openpyxl
import pytest

from actuarial_site.core import registry

FORMULAS = ["=1+1", "+33 6", "-x", "@SUM(A1)", " =1", "{=A1}"]


def rows_of(response, separator):
    assert response.status_code == 200
    content = response.getvalue()
    assert content.startswith(b"\xef\xbb\xbf")
    return list(csv.DictReader(io.StringIO(content.decode("utf-8-sig")), delimiter=separator))


def book_of(response):
    return openpyxl.load_workbook(io.BytesIO(response.getvalue()))


def test_csv_holds_the_unrounded_result_in_both_dialects(api, pages, reserves):
    path = f"/runs/{reserves.pk}/tables/reserves.csv"
    exact = [
        row["reserve"]
        for row in api.get(f"/api/v1/runs/{reserves.pk}/result/").json()["tables"]["reserves"]
    ]
    standard = rows_of(api.get(f"/api/v1{path}", headers={"Accept": "text/csv"}), ",")
    french = rows_of(api.get(f"/api/v1{path}?dialect=french"), ";")
    assert [float(row["reserve"]) for row in standard] == exact
    assert [row["reserve"] for row in french] == [
        row["reserve"].replace(".", ",") for row in standard
    ]
    labelled = rows_of(pages.get(path), ";")
    assert [row["Reserve (MAD)"] for row in labelled] == [row["reserve"] for row in french]
    assert (french[0]["method"], labelled[0]["Method"]) == ("chain_ladder", "Chain ladder")
    assert pages.get(f"{path}?dialect=dutch").status_code == 400


@pytest.mark.parametrize("text", FORMULAS)
def test_text_is_never_a_formula(pages, compute, text):
    run = compute("probe.behave", {"text": text})
    field = rows_of(pages.get(f"/runs/{run.pk}/tables/rows.csv"), ";")[0]["Text"]
    assert field == (text if text.startswith("{") else f"'{text}")
    book = book_of(pages.get(f"/runs/{run.pk}/export.xlsx"))
    assert book["Rows"]["A4"].value == text
    assert all(cell.data_type != "f" for sheet in book for row in sheet.rows for cell in row)


def test_the_workbook_traces_its_figures(api, reserves, triangle):
    book = book_of(api.get(f"/api/v1/runs/{reserves.pk}/export.xlsx"))
    figure = next(row for row in book["Summary"].rows if row[3].value == "chain_ladder.reserve")
    assert figure[1].value == pytest.approx(858_543.5112)
    assert figure[1].number_format == "#,##0"
    assert ("Last sigma", "Mack's rule", "last_sigma", '"mack"') in list(book["Parameters"].values)
    assert book["Inputs"]["F4"].value == triangle.sha256
    grid = book["Completed triangle"]
    assert (grid["A13"].value, grid["B13"].value) == ("2014", 17_817)
    assert (grid["B13"].font.italic, grid["C13"].font.italic) == (False, True)


def test_a_table_longer_than_a_sheet_goes_on_in_the_next(pages, compute, monkeypatch):
    monkeypatch.setattr("actuarial_site.dashboards.workbook.MAX_ROWS", 2)
    book = book_of(pages.get(f"/runs/{compute('probe.behave').pk}/export.xlsx"))
    values = [row[1] for name in ("Rows", "Rows 2") for row in list(book[name].values)[3:]]
    assert values == [0.5, 1.5, 2.5]


@pytest.mark.parametrize("kind", registry.kinds())
def test_every_template_can_be_uploaded_as_it_is(pages, read, kind):
    reports = [
        read(kind, pages.get(f"/datasets/templates/{kind}.csv?dialect={dialect}").getvalue()).report
        for dialect in ("french", "standard")
    ]
    assert reports[0].rows_kept == len(registry.kind(kind).template)
    assert [c.mean for c in reports[0].columns] == [c.mean for c in reports[1].columns]
