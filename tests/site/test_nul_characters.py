"""Fixed-width exports pad their text with NUL, which PostgreSQL cannot store."""

import io

import pandas as pd
import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from actuarial_site.datasets.models import Dataset

ROWS = {
    "category": ["dental\0\0", "optical\0"],
    "region\0": ["north\0", "so\0uth"],
    "exposure": ["10", "20\0"],
    "claim_count": ["2", "1"],
    "claim_amount": ["300", "100"],
}


def as_csv(columns):
    return "\n".join(map(",".join, [columns, *zip(*columns.values(), strict=True)])).encode()


def as_parquet(columns):
    saved = io.BytesIO()
    pd.DataFrame(columns).to_parquet(saved)
    return saved.getvalue()


@pytest.mark.parametrize("save", [as_csv, as_parquet])
def test_padded_cells_and_headers_are_read_without_their_padding(read, compute, api, save):
    dataset = read("experience", save(ROWS))
    assert dataset.state == "ready", dataset.problems
    run = compute("pricing.empirical", {"factors": ["region"]}, experience=dataset)
    assert run.state == "succeeded"
    assert b"south" in b"".join(api.get(f"/api/v1/runs/{run.pk}/tables/tariff.csv"))


@pytest.mark.parametrize("save", [as_csv, as_parquet])
@pytest.mark.parametrize(
    "columns",
    [ROWS | {"claim_count": ["2", "ma\0ny"]}, {"wh\0at": ["1\0"], "else\0": ["2"]}],
    ids=["bad value", "unknown headers"],
)
def test_a_message_can_quote_them(read, pages, save, columns):
    dataset = read("experience", save(columns))
    assert dataset.state == "needs_mapping"
    for page in ("", "mapping/"):
        assert pages.get(f"/datasets/{dataset.pk}/{page}").status_code == 200


@pytest.mark.parametrize("field", ["name", "kind", "mapping"])
def test_a_field_of_an_upload_that_holds_one_is_refused(api, field):
    text = '{"columns": {"category": "a\\u0000"}}' if field == "mapping" else "a\0b"
    body = {"kind": "experience", "file": SimpleUploadedFile("a.csv", as_csv(ROWS)), field: text}
    assert api.post("/api/v1/datasets/", body, format="multipart").status_code == 400
    assert not Dataset.objects.exists()


def test_a_file_name_loses_it(api):
    body = {"kind": "experience", "file": SimpleUploadedFile("a\0b.csv", as_csv(ROWS))}
    assert api.post("/api/v1/datasets/", body, format="multipart").json()["filename"] == "ab.csv"
