import csv
import datetime as dt
import gzip
import io
import random
import zipfile

import pandas as pd
import pyreadstat
import pytest
import xlwt
from hypothesis import given, settings
from hypothesis import strategies as st

from actuarial_site import intake

NAMES = ["policy_id", "product", "year", "seniority", "birth_date", "reserve"]
FRENCH = ["N° Police", "Libellé", "Année calcul", "Ancienneté", "Date de naissance", "Réserve (DH)"]

rows = st.tuples(
    st.text("0123456789", min_size=1, max_size=12),
    st.sampled_from(["NA", "Épargne", "Cœur; vie", 'Plan "A", B', "Total", "a|b", "12"]),
    st.integers(1990, 2030),
    st.integers(0, 50),
    st.dates(dt.date(1930, 1, 1), dt.date(2020, 12, 31)),
    st.integers(-(10**12), 10**12).map(lambda cents: cents / 100),
)
dialects = st.fixed_dictionaries(
    {
        "separator": st.sampled_from(",;\t|"),
        "encoding": st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"]),
        "line_end": st.sampled_from(["\n", "\r\n", "\r"]),
        "quoting": st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
        "marks": st.sampled_from(
            [("", "."), ("", ","), (",", "."), (".", ","), (" ", ","), ("\xa0", ",")]
        ),
        "negative": st.sampled_from(["-{}", "({})", "{}-"]),
        "currency": st.sampled_from(["", " €", " DH"]),
        "date": st.sampled_from(
            ["%Y-%m-%d", "%d/%m/%Y", "%m/%d/%Y", "%d.%m.%Y", "%d%b%Y", "%Y%m%d"]
        ),
        "headers": st.sampled_from([NAMES, FRENCH]),
        "order": st.permutations(range(len(NAMES))),
        "titles": st.sampled_from([[], [["Extraction, au 31/12"], []]]),
        "packed": st.booleans(),
    }
)


def written(table, dialect):
    marks = str.maketrans(dict(zip(",.", dialect["marks"], strict=True)))
    lines = [dialect["headers"]]
    for *start, born, reserve in table:
        amount = f"{abs(reserve):,.2f}".translate(marks) + dialect["currency"]
        amount = dialect["negative"].format(amount) if reserve < 0 else amount
        lines.append([*start, born.strftime(dialect["date"]), amount])
    writer = csv.writer(
        stream := io.StringIO(),
        delimiter=dialect["separator"],
        lineterminator=dialect["line_end"],
        quoting=dialect["quoting"],
    )
    writer.writerows(dialect["titles"] + [[line[at] for at in dialect["order"]] for line in lines])
    content = stream.getvalue().encode(dialect["encoding"])
    return gzip.compress(content) if dialect["packed"] else content


@settings(max_examples=100)
@given(st.lists(rows, max_size=8), dialects)
def test_any_dialect_reads_back_the_same_values(read, table, dialect):
    # A day above 12 makes the order of the dates a fact.
    table = [*table, ("1", "A", 2020, 1, dt.date(1980, 1, 25), 1.5)]
    content = written(table, dialect)
    outcome = read(content, "policies")
    expected = [(*start, born.isoformat(), reserve) for *start, born, reserve in table]
    assert list(zip(*(outcome[name] for name in NAMES), strict=True)) == expected
    again = read(content, "policies", **outcome.reading.survey.mapping.model_dump())
    assert again.frame.equals(outcome.frame)


def assert_is_clear(outcome):
    """Whatever the state, it is explained, and the mapping page can be drawn."""
    assert (outcome.reading.state == "ready") == (not outcome.messages)
    assert all(
        0 < len(line) < 3000 and line.isprintable() for line in outcome.messages.splitlines()
    )
    if (outcome.folder / intake.SAMPLE_FILE).exists():
        assert outcome.preview().model_dump_json()


@given(
    st.sampled_from(
        [b"", b"\xff\xfe", b"\x1f\x8b", b"PK\x03\x04", b"PAR1", bytes.fromhex("d0cf11e0a1b11ae1")]
    ),
    st.binary(max_size=600),
    st.sampled_from(["triangle", "experience"]),
)
def test_random_bytes_are_never_ready(read, start, content, kind):
    outcome = read(start + content, kind)
    assert outcome.reading.state != "ready"
    assert_is_clear(outcome)


@pytest.fixture(scope="module")
def triangles(xlsx, tmp_path_factory):
    cells = [["origin", "dev", "value"], [2020, 1, 1000.5], [2020, 2, 1500], [2021, 1, 900]]
    frame = pd.DataFrame(cells[1:], columns=cells[0])
    folder = tmp_path_factory.mktemp("triangles")
    pyreadstat.write_sas7bdat(frame, folder / "sas")
    frame.to_excel(folder / "book.ods", index=False)
    sheet = (book := xlwt.Workbook()).add_sheet("Data")
    for row, line in enumerate(cells):
        for column, cell in enumerate(line):
            sheet.write(row, column, cell)
    book.save(folder / "xls")
    grid = 'Titre\nSurvenance;0;1;Total\n2020;"1 000,5";1500;2500,5\n2021;900;-;\nTotal;1900,5;;'
    with zipfile.ZipFile(folder / "zip", "w") as archive:
        archive.writestr("a.csv", grid)
    return {
        "long": frame.to_csv(index=False).encode(),
        "wide": grid.encode(),
        "gzip": gzip.compress(grid.encode(), mtime=0),
        "xlsx": xlsx(Data=cells),
        "parquet": frame.to_parquet(),
        **{path.suffix[1:] or path.name: path.read_bytes() for path in folder.iterdir()},
    }


@pytest.mark.parametrize(
    "format", ["long", "wide", "gzip", "zip", "xlsx", "xls", "ods", "parquet", "sas"]
)
def test_mutated_files_never_crash(read, triangles, format):
    assert read(triangles[format], "triangle")["value"] == [1000.5, 1500, 900]
    chance = random.Random(format)
    for _attempt in range(25):
        content = bytearray(triangles[format])
        for _change in range(chance.randint(1, 4)):
            at = chance.randrange(len(content))
            content[at] = chance.choice([chance.randrange(256), chance.choice(b'\n\r";,. -')])
        assert_is_clear(read(bytes(content[: chance.choice([None, None, None, at])]), "triangle"))
