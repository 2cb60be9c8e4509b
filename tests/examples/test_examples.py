"""The example studies, loaded once: every analysis through every part of the site."""

import io
import os
import re

import openpyxl
import polib
import pytest
from catalogue import PO, ROOT
from django.contrib.auth.models import User
from django.core.management import call_command
from django.test import Client
from django.utils import translation
from interface import interface
from jobs import drain
from page_forms import submit

from actuarial_site.accounts.access import give_role
from actuarial_site.accounts.models import Role
from actuarial_site.closing import approval
from actuarial_site.closing.models import Verification
from actuarial_site.core import registry
from actuarial_site.dashboards.selection import can_draw
from actuarial_site.datasets.models import Dataset, Study
from actuarial_site.runs import demo
from actuarial_site.runs.models import Run
from actuarial_site.runs.reuse import dataset_from_table, next_analyses

pytestmark = pytest.mark.django_db


def client_of(role, language="en"):
    user = User.objects.get_or_create(username=role)[0]
    give_role(user, role)
    client = Client(headers={"Accept-Language": language})
    client.force_login(user)
    client.user = user
    return client


@pytest.fixture(scope="module")
def runs(django_db_setup, django_db_blocker):
    with django_db_blocker.unblock():
        author = client_of(Role.ANALYST).user
        demo.load(author, drain)
        demo.load(author, drain)
        for run in Run.objects.order_by("pk"):
            approval.verify(run, author)
        drain()
        yield list(Run.objects.all())
        call_command("flush", interactive=False)


@pytest.fixture(autouse=True)
def _english_afterwards():
    yield
    translation.deactivate()


def tabs_of(run):
    return run.declared_analysis.dashboard(run.result).tabs


def test_every_analysis_has_an_example_that_succeeds(runs):
    assert len(runs) == len(registry.examples())
    assert [(run.name, run.problem_messages) for run in runs if run.state != "succeeded"] == []
    built_in = {k for k, each in registry.analyses().items() if each.field != "probe"}
    assert {run.analysis for run in runs} == built_in
    assert all(3 <= len(run.headline) <= 5 for run in runs)


def test_every_tab_is_drawn(runs):
    pages = client_of(Role.ANALYST)
    for run in runs:
        for tab in tabs_of(run):
            if drawn := [block for block in tab.blocks if can_draw(block, run.result)]:
                page = pages.get(run.get_absolute_url(), {"tab": tab.key}).text
                assert page.count('<section class="card') == len(drawn), (run, tab.key)
                assert not re.search(r"\b(nan|NaN)\b|&lt;NA&gt;", page), (run, tab.key)
        details = pages.get(run.get_absolute_url(), {"tab": "details"}).text
        assert all(dataset.sha256 in details for _slot, dataset in run.used())
        report = pages.get(run.study.get_absolute_url()).text
        assert (f'id="run-{run.pk}"' in report) == bool(run.declared_analysis.topic), run
    for dataset in Dataset.objects.all():
        assert "Preview" in pages.get(dataset.get_absolute_url()).text
        assert "As Mizan reads it" in pages.get(f"/datasets/{dataset.pk}/mapping/").text
    assert pages.get("/").text.count('class="chart"') == 3


def test_no_table_that_names_people_or_policies_reaches_a_viewer(runs):
    viewer = client_of(Role.VIEWER)
    for run in runs:
        for table in viewer.get(f"/api/v1/runs/{run.pk}/result/").json()["tables"].values():
            assert not [name for row in table[:1] for name in row if name.endswith("_id")], run


def test_the_form_gives_back_the_parameters_that_it_was_filled_with(runs):
    pages = client_of(Role.ANALYST)
    for run in runs:
        submit(pages, f"/analyses/{run.analysis}/?from={run.pk}")
        again = Run.objects.get(copied_from=run)
        assert (again.params, again.datasets()) == (run.params, run.datasets())
        again.delete()


def test_every_table_that_can_feed_a_run_is_read_without_a_question(runs):
    pages = client_of(Role.ANALYST)
    for run in runs:
        for table in run.tables.exclude(kind=""):
            dataset = dataset_from_table(run, table.name, pages.user)
            assert (dataset.state, dataset.problem_messages) == ("ready", []), (run, table)
        for analysis in next_analyses(run):
            assert pages.get(f"/analyses/{analysis.key}/?after={run.pk}").status_code == 200


def test_every_run_comes_out_the_same_a_second_time(runs):
    outcomes = [(each.name, each.state, each.differences) for each in Verification.objects.all()]
    assert outcomes == [(run.name, "succeeded", []) for run in runs]


def test_every_page_and_workbook_is_wholly_in_french(runs, monkeypatch):
    """Catches text that reaches a page without having been marked, which no catalogue shows."""
    known, asked = {each.msgid for each in polib.pofile(ROOT / PO)}, set()

    def gettext(text):
        asked.add(text)
        return translation.gettext(text)

    monkeypatch.setattr("actuarial_site.dashboards.formats.gettext", gettext)
    pages = client_of(Role.ANALYST, "fr-MA,fr;q=0.9")
    for run in runs:
        for key in [*(tab.key for tab in tabs_of(run)), "quote", "details"]:
            assert "Modifier et relancer" in pages.get(run.get_absolute_url(), {"tab": key}).text
        pages.get(f"/analyses/{run.analysis}/?from={run.pk}")
        content = pages.get(f"/runs/{run.pk}/export.xlsx").getvalue()
        assert (
            openpyxl.load_workbook(io.BytesIO(content), read_only=True).sheetnames[0] == "Synthèse"
        )
    for dataset in Dataset.objects.all():
        pages.get(dataset.get_absolute_url())
    asked |= {each.name for model in (Study, Run) for each in model.objects.all()}
    asked |= {each.name for each in Dataset.objects.filter(source_run=None)}
    has_words = re.compile(r"(?<![{\w])[A-Za-z]{2,}").search
    assert sorted(text for text in asked - known - {"Sampler"} if has_words(text)) == []


def test_the_interface_is_the_pinned_one(runs, data):
    path, present = data / "interface.txt", interface(runs)
    pinned = set(path.read_text(encoding="utf-8").splitlines())
    if os.environ.get("MIZAN_TEST_EXTEND_INTERFACE"):
        pinned |= present
        path.write_text("".join(f"{line}\n" for line in sorted(pinned)), encoding="utf-8")
    assert sorted(pinned - present) == [], "programs written for a release rely on these"
    assert sorted(present - pinned) == [], "pin these with MIZAN_TEST_EXTEND_INTERFACE=1"
