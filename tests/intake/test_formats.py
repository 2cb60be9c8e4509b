import datetime as dt
import gzip
import io
import zipfile
from decimal import Decimal

import openpyxl
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pyreadstat
import pytest
import xlsxwriter
import xlwt
from odf import opendocument, table, text

from actuarial_site.intake.sources import columnar

HEADERS = ["Matricule", "Date de naissance", "Date d'effet", "Produit", "Poids"]
ROWS = [
    ["007", dt.date(1980, 4, 3), dt.date(2024, 1, 2), "Sérénité", 1.234],
    ["008", dt.date(1955, 2, 1), dt.date(2023, 3, 1), "Cœur", 12345678901.0],
]
FRAME = pd.DataFrame(ROWS, columns=HEADERS)
CURVE = b"maturity,rate\n1,0.02\n"


def assert_is_the_table(outcome, format):
    assert outcome.reading.survey.format == format
    assert outcome.frame.index.tolist() == [2, 3]
    assert outcome["insured_id"] == ["007", "008"]
    assert outcome["birth_date"] == ["1980-04-03", "1955-02-01"]
    assert outcome["product"] == ["Sérénité", "Cœur"]
    assert outcome["Poids"] == [1.234, 12345678901]
    assert outcome.preview().typed[0].cells == [
        "007",
        "1980-04-03",
        "2024-01-02",
        "Sérénité",
        1.234,
    ]


def zipped(members):
    with zipfile.ZipFile(stream := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return stream.getvalue()


def saved(book):
    book.save(stream := io.BytesIO())
    return stream.getvalue()


@pytest.mark.parametrize("separator", ",;\t|")
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_text(read, separator, encoding):
    assert_is_the_table(
        read(FRAME.to_csv(sep=separator, index=False).encode(encoding), "insured"), "text"
    )


@pytest.mark.parametrize(
    "pack",
    [
        gzip.compress,
        lambda content: zipped({"a.txt": content, "__MACOSX/._a": "x", "b.pdf": "%PDF"}),
    ],
)
def test_archives(read, pack):
    assert_is_the_table(read(pack(FRAME.to_csv(index=False).encode()), "insured"), "text")


def test_xlsx(read, xlsx):
    content = xlsx(Notes=[["Read me"]], Empty=[], Data=[HEADERS, *ROWS])
    assert_is_the_table(read(content, "insured"), "xlsx")
    assert_is_the_table(read(zipped({"book.xlsx": content}), "insured"), "xlsx")


def test_xls(read):
    book = xlwt.Workbook()
    sheet, as_date = book.add_sheet("Data"), xlwt.easyxf(num_format_str="dd/mm/yyyy")
    for row, cells in enumerate([HEADERS, *ROWS]):
        for column, cell in enumerate(cells):
            sheet.write(row, column, cell, *[as_date] * isinstance(cell, dt.date))
    assert_is_the_table(read(saved(book), "insured"), "xls")


def test_ods(read):
    FRAME.to_excel(stream := io.BytesIO(), engine="odf", index=False)
    assert_is_the_table(read(stream.getvalue(), "insured"), "ods")


def test_parquet(read):
    assert_is_the_table(read(FRAME.to_parquet(), "insured"), "parquet")


def test_parquet_types(read):
    columns = {
        "insured_id": pa.array([12345678901.0]),
        "birth_date": pa.array([dt.datetime(1950, 1, 2, 23, 30)]),
        "start_date": pa.array([dt.datetime(2020, 1, 1, 23, 30)], pa.timestamp("s", "+01:00")),
        "product": pa.array(["A"]).dictionary_encode(),
        "share": pa.array([Decimal("1.500")]),
    }
    pq.write_table(pa.table(columns), stream := io.BytesIO())
    outcome = read(stream.getvalue(), "insured")
    assert [outcome[name][0] for name in columns] == [
        "12345678901",
        "1950-01-02",
        "2020-01-02",
        "A",
        1.5,
    ]


def test_sas(read, tmp_path, monkeypatch):
    monkeypatch.setattr(columnar, "SAS_CELLS_PER_CALL", len(HEADERS))
    names = ["MATRICULE", "DT_NAISSANCE", "DATE_EFFET", "PRODUIT", "Poids"]
    pyreadstat.write_sas7bdat(FRAME.set_axis(names, axis=1), tmp_path / "data")
    assert_is_the_table(read(tmp_path / "data", "insured"), "sas7bdat")


@pytest.mark.parametrize(
    ("encoding", "level"), [("cp1256", "تأمين"), ("cp850", "Décès"), ("mac_roman", "Décès")]
)
def test_other_code_pages_are_a_question(read, small_blocks, encoding, level):
    content = "category,exposure,claim_count,claim_amount\n" + "A,1,0,0\n" * 200 + f"{level},1,0,0"
    outcome = read(content.encode(encoding), "experience")
    assert outcome.asked == ("needs_mapping", "unsure_encoding", "encoding")
    assert outcome.reading.survey.mapping.encoding is None
    assert read(content.encode(encoding), "experience", encoding=encoding)["category"][-1] == level


def test_utf8_joined_with_cp1252(read):
    start = "category,exposure,claim_count,claim_amount\nDécès,1,0,0\n".encode()
    outcome = read(start + "Décès,2,0,0\n".encode("cp1252"), "experience")
    assert (outcome["category"], outcome.warnings) == (["Décès"] * 2, ["mixed_encodings"])


def test_several_fitting_sheets_or_members_are_a_question(read, xlsx):
    book = xlsx(A=[["maturity", "rate"], [1, 0.01]], B=[["Title"], ["maturity", "rate"], [1, 0.02]])
    for content in (book, zipped({"A": CURVE.replace(b"2", b"1"), "B": CURVE})):
        outcome = read(content, "curve")
        assert outcome.asked == ("needs_mapping", "several_sheets", "sheet")
        assert outcome.reading.survey.sheets == ["A", "B"]
        assert read(content, "curve", sheet="B")["rate"] == [0.02]
        assert read(content, "curve", sheet="C").asked[1] == "unknown_sheet"


def test_hidden_sheets_and_merged_labels(read, xlsx):
    rows = [["segment", "origin", 1, 2], ["Auto", 2020, 5, 6], [None, 2021, 7]]
    book = openpyxl.load_workbook(io.BytesIO(xlsx(Old=rows, New=rows)))
    book["Old"].sheet_state = "hidden"
    book["New"].merge_cells("A2:A3")
    outcome = read(saved(book), "triangle")
    assert (outcome.reading.survey.mapping.sheet, outcome["segment"]) == ("New", ["Auto"] * 3)


def test_stored_numbers_do_not_follow_the_mark_of_text_cells(read, xlsx):
    content = xlsx(Data=[["origin", 1, 2], [2020, 1.234, "2,5"]])
    assert read(content, "triangle", decimal=",")["value"] == [1.234, 2.5]


def assert_reports_both_cells(outcome):
    assert 'Row 2, column "2": #REF! is not a number.' in outcome.messages
    assert 'Row 2, column "3": the formula was saved without its result.' in outcome.messages


def test_errors_and_bare_formulas_in_xlsx(read, xlsx):
    content = xlsx(Data=[["origin", 1, 2, 3], [2020, 5, "#REF!", "=B2*2"]])
    assert_reports_both_cells(read(content, "triangle"))


@pytest.mark.parametrize(("result", "state"), [(0, "needs_mapping"), (10, "ready")])
def test_a_library_s_zero_is_not_a_result(read, result, state):
    with xlsxwriter.Workbook(stream := io.BytesIO()) as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ["origin", 1, 2])
        sheet.write_row(1, 0, [2020, 5])
        sheet.write_formula(1, 2, "=B2*2", None, result)
    assert read(stream.getvalue(), "triangle").reading.state == state


def test_errors_and_bare_formulas_in_xls(read):
    book = xlwt.Workbook()
    sheet = book.add_sheet("Data")
    for column, cell in enumerate(["origin", 1, 2, 3]):
        sheet.write(0, column, cell)
    for column, cell in ((0, 2020), (1, 5), (3, xlwt.Formula("B2*2"))):
        sheet.write(1, column, cell)
    sheet.row(1).set_cell_error(2, "#REF!")
    assert_reports_both_cells(read(saved(book), "triangle"))


def test_errors_and_bare_formulas_in_ods(read):
    def number(value):
        return table.TableCell(valuetype="float", value=value)

    error = table.TableCell(formula="of:=#REF!", valuetype="string", stringvalue="")
    error.addElement(text.P(text="#REF!"))
    book, sheet = opendocument.OpenDocumentSpreadsheet(), table.Table(name="Data")
    for cells in (
        [table.TableCell(), *map(number, (1, 2, 3))],
        [number(2020), number(5), error, table.TableCell(formula="of:=[.B2]*2")],
    ):
        sheet.addElement(row := table.TableRow())
        for cell in cells:
            row.addElement(cell)
    book.spreadsheet.addElement(sheet)
    assert_reports_both_cells(read(saved(book), "triangle"))


@pytest.mark.parametrize(
    ("content", "code"),
    [
        (b"", "empty_file"),
        (b"\n \n", "empty_file"),
        (b"maturity,rate\n", "no_rows"),
        (gzip.compress(CURVE * 50)[:-9], "damaged_file"),
        (zipped({"a": CURVE})[:-30], "damaged_file"),
        (zipped({}), "empty_archive"),
        (b"<html><table></table></html>", "not_a_table"),
        (bytes(range(256)), "unknown_format"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_refusals(read, content, code):
    assert read(content, "curve").asked == ("refused", code, "")


def test_zeros_that_a_cell_format_adds_are_kept(read):
    book = openpyxl.Workbook()
    book.active.append(["policy_id", "product", "year", "age", "seniority", "reserve"])
    book.active.append([123, "Savings", 2024, 40, 3, 250])
    for cell in ("A2", "E2", "F2"):
        book.active[cell].number_format = "000000"
    book.save(stream := io.BytesIO())
    outcome = read(stream.getvalue(), "policies")
    assert (outcome["policy_id"], outcome["seniority"], outcome["reserve"]) == (
        ["000123"],
        [3],
        [250],
    )
