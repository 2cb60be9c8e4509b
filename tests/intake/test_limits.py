import gzip
import io
import zipfile
from dataclasses import replace

import openpyxl
import pytest

from actuarial_site.core import registry
from actuarial_site.intake import limits

CURVE = "maturity,rate\n1,0.02\n"


def test_bytes(read, monkeypatch):
    monkeypatch.setattr(limits, "MAX_BYTES", 10)
    assert read(CURVE, "curve").asked[:2] == ("refused", "file_too_large")


def test_bombs(read, xlsx, monkeypatch):
    monkeypatch.setattr(limits, "RATIO_CHECKED_FROM", 1024**2)
    padding = b" " * 20 * 1024**2
    stream = io.BytesIO(xlsx(Data=[["maturity", "rate"]]))
    with zipfile.ZipFile(stream, "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/padding.xml", padding)
    for content in (gzip.compress(padding), stream.getvalue()):
        assert read(content, "curve").asked[:2] == ("refused", "unzipped_too_large")


@pytest.mark.parametrize("cell", ["XFD1", "ZZ1048576"])
def test_a_stray_cell_far_away(read, cell):
    book = openpyxl.Workbook()
    book.active["A1"], book.active[cell] = "maturity", 1
    book.save(stream := io.BytesIO())
    assert read(stream.getvalue(), "curve").asked[:2] == ("refused", "sheet_too_large")


@pytest.mark.parametrize(
    ("code", "text"),
    [
        ("too_many_columns", "a," * 2000),
        ("cell_too_long", CURVE + "2," + "9" * 40_000),
        ("cell_too_long", CURVE + '2,"' + "9" * 200_000 + '"'),
        ("line_too_long", "a" * 5_000_000),
    ],
    ids=lambda value: value[:16],
)
def test_shapes(read, code, text):
    assert read(text, "curve").asked[:2] == ("refused", code)


def test_rows_of_a_kind(read):
    kind = replace(registry.kind("curve"), max_rows=1)
    assert read(CURVE + "2,0.03", kind).asked[:2] == ("refused", "too_many_rows")


def test_periods_of_a_triangle(read):
    text = "origin,dev,value\n" + "".join(f"2020,{lag},1\n" for lag in range(limits.MAX_LEVELS + 1))
    assert read(text, "triangle").asked[:2] == ("refused", "too_many_periods")


def test_reading_stops_when_too_many_rows_are_rejected(read, monkeypatch, small_blocks):
    monkeypatch.setattr(limits, "MAX_REJECTED_ROWS", 50)
    outcome = read(CURVE + "1,x\n" * 1000, "curve", accept_rejected_rows=True)
    assert outcome.asked[:2] == ("needs_mapping", "too_many_rejected")
    assert outcome.reading.report.rows_read < 200
