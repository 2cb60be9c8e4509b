"""What earlier versions stored opens, whole, in this one."""

import io
import re
from pathlib import Path

import openpyxl
import pytest
from django.contrib.auth.models import User
from django.core.management import call_command
from django.db import connection

from actuarial_site.closing import approval
from actuarial_site.closing.models import SignOff, Verification
from actuarial_site.datasets.models import Dataset, Study
from actuarial_site.runs.models import Run

ARCHIVES = sorted((Path(__file__).parents[1] / "data/stored").glob("*.zip"))
# A later version may correct a figure or add a warning, but may drop nothing.
ALLOWED = {"figure_differs", "table_differs", "new_warning"}


@pytest.mark.parametrize("archive", ARCHIVES, ids=lambda path: path.stem)
def test_every_stored_run_opens_exports_and_can_be_computed_again(client, work, archive):
    call_command("restore", archive)
    connection.close()
    reviewer = User.objects.get(username="reviewer")
    client.force_login(reviewer)

    def get(address, **query):
        response = client.get(address, query)
        assert response.status_code == 200, (address, query)
        return response

    runs = list(Run.objects.all())
    assert len(runs) >= 20
    for run in runs:
        address = run.get_absolute_url()
        for tab in re.findall(r'id="tab-(\w+)"', get(address).text):
            get(address, tab=tab)
        result = get(f"/api/v1{address}result/").json()
        assert {name: len(rows) for name, rows in result["tables"].items()} == {
            each["name"]: each["rows"] for each in run.summary["tables"]
        }
        for name in result["tables"]:
            assert get(f"{address}tables/{name}.csv").getvalue()
        book = io.BytesIO(get(f"{address}export.xlsx").getvalue())
        assert len(openpyxl.load_workbook(book, read_only=True).sheetnames) > len(result["tables"])
        get(f"/analyses/{run.analysis}/", **{"from": run.pk})
        approval.verify(run, reviewer)
    for each in (*Dataset.objects.all(), *Study.objects.all()):
        get(each.get_absolute_url())
    assert "Signed off" in get(SignOff.objects.get().run.get_absolute_url()).text
    work()
    for verification in Verification.objects.all():
        assert verification.state == "succeeded", verification.problem_messages
        assert {each.code for each in verification.difference_messages} <= ALLOWED
