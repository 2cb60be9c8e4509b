"""Comparison, sign-off, verification, roll forward and the study's report."""

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from page_forms import fields_of
from run_copies import copy_run

from actuarial_site.accounts.models import Role
from actuarial_site.closing import approval, rolling
from actuarial_site.closing.models import RollForward
from actuarial_site.closing.retained import retained_runs
from actuarial_site.datasets.models import Study
from actuarial_site.runs.launching import launch
from actuarial_site.runs.models import Run
from actuarial_site.runs.reuse import dataset_from_table

SAMPLER = "probe.sampler"
OLD = b"origin,development,value\n2020,1,10\n2020,2,30\n2021,1,20\n"
NEW = b"origin,development,value\n2020,1,10\n2020,2,35\n2021,1,20\n2021,2,50\n2022,1,5\n"


@pytest.fixture
def reviewer(person):
    return person("reviewer", Role.REVIEWER)


@pytest.fixture
def run_of(analyst, work):
    def run_of(analysis, inputs, params=None, **fields):
        run = launch(analysis, inputs, params or {}, analyst, **fields)
        work()
        return Run.objects.get(pk=run.pk)

    return run_of


@pytest.fixture
def chain(read, run_of, analyst):
    """A file, a run on it, and a second run that takes the first one's table and its total."""
    dataset = read("triangle", OLD, name="Paid 2025")
    first = run_of(SAMPLER, {"parts": dataset.pk})
    table = dataset_from_table(first, "cells", analyst)
    return dataset, first, run_of(SAMPLER, {"parts": table.pk}, {"extra": 60}, fed_by=first)


def test_two_runs_are_compared_figure_by_figure_and_row_by_row(pages, api, read, run_of):
    old = run_of(SAMPLER, {"parts": read("triangle", OLD).pk})
    new = run_of(SAMPLER, {"parts": read("triangle", NEW).pk}, {"extra": 1})
    found = api.get(f"/api/v1/runs/{new.pk}/compare/", {"with": old.pk}).json()
    assert [each["name"] for each in found["settings"]] == ["inputs.parts", "params.extra"]
    assert found["figures"]["total"] == {"before": 60, "after": 121, "change": 61}
    cells = found["tables"]["cells"]
    assert (cells["changed"], cells["added"], cells["removed"]) == (1, 2, 0)
    assert [row["value"] for row in cells["rows"]] == [5, 50, 5]
    page = pages.get(f"/runs/{new.pk}/compare/", {"table": "cells", "show": "after"}).text
    assert "101.67%" in page
    assert page.count(">Added<") == 2
    assert api.get(f"/api/v1/runs/{new.pk}/compare/").status_code == 400


def test_a_sign_off_needs_another_person_a_comment_and_a_result(
    api_of, reviewer, reserves, triangle, work
):
    own = launch("reserving.reserves", {"triangle": triangle.pk}, {}, reviewer)
    queued = launch("reserving.reserves", {"triangle": triangle.pk}, {}, reserves.author)

    def sign(run, comment="Checked"):
        return api_of(reviewer).post(f"/api/v1/runs/{run.pk}/sign-off/", {"comment": comment})

    assert [sign(each).status_code for each in (own, queued)] == [403, 400]
    assert sign(reserves, " ").status_code == 400
    assert sign(reserves).json()["sign_off"]["reviewer"] == "reviewer"
    assert "already" in sign(reserves).json()["error"]["message"]
    listed = api_of(reviewer).get("/api/v1/runs/", {"signed_off": "true"}).json()["results"]
    assert [each["id"] for each in listed] == [reserves.pk]


def test_a_sign_off_locks_all_that_the_run_rests_on(chain, reviewer, person, api_of, admin_client):
    dataset, first, last = chain
    approval.sign_off(last, reviewer, "Checked")
    for job in (last, last.used()[0][1], first, dataset):
        address = job.get_absolute_url()
        assert admin_client.delete(f"/api/v1{address}").status_code == 409
        page = admin_client.post(f"{address}delete/", follow=True).text
        assert "cannot be deleted" in page
        assert job is last or f'signed-off <a href="/runs/{last.pk}/">' in page
    assert admin_client.post(f"/admin/runs/run/{last.pk}/delete/").status_code == 403
    withdraw = f"/api/v1/runs/{last.pk}/withdraw/", {"comment": "Late claim"}
    assert api_of(person("other", Role.REVIEWER)).post(*withdraw).status_code == 403
    assert api_of(reviewer).post(*withdraw).json()["sign_off"] is None
    for job in (last, first, dataset):
        assert admin_client.delete(f"/api/v1{job.get_absolute_url()}").status_code == 204


def test_verify_finds_an_altered_figure_table_and_file(api, pages, reserves, triangle, work):
    def differences():
        started = api.post(f"/api/v1/runs/{reserves.pk}/verify/").json()
        work()
        found = api.get(f"/api/v1/verifications/{started['id']}/").json()["differences"]
        return [each["code"] for each in found]

    assert differences() == []
    assert "Verified on" in pages.get(reserves.get_absolute_url()).text
    reserves.summary["figures"][0]["value"] += 0.01
    Run.objects.filter(pk=reserves.pk).update(summary=reserves.summary)
    table = reserves.tables.get(name="reserves")
    table.cells["reserve"][3] += 1
    table.save()
    with triangle.file.open("ab") as file:
        file.write(b"\n")
    assert differences() == ["file_altered", "figure_differs", "table_differs"]
    assert "found differences" in pages.get(reserves.get_absolute_url()).text


def test_roll_forward_launches_the_whole_chain_in_order(pages, chain, read, work):
    dataset, first, last = chain
    target = Study.objects.create(name="Closing 2026")
    read("triangle", OLD, study=target, name="Counts 2026")
    successor = read("triangle", NEW, study=target, name="Paid 2026")
    page = f"/studies/{dataset.study_id}/roll-forward/"
    form = fields_of(pages.get(page, {"target": target.pk}), "roll")
    assert form[f"datasets.{dataset.pk}"] == [str(successor.pk)]
    assert "Choose a ready dataset" in pages.post(page, form | {f"datasets.{dataset.pk}": ""}).text
    followed = pages.post(
        page, form | {"runs": [last.pk], f"names.{last.pk}": "Final"}, follow=True
    )
    assert "Waiting" in followed.text
    work()
    rolling.advance()
    second, start = target.runs.all()
    assert (start.copied_from, second.copied_from, second.fed_by) == (first, last, start)
    assert (start.name, second.name) == ("Sampler: Paid 2026", "Final")
    assert second.used()[0][1].source_run == start
    assert second.result.figures["total"].value == 240
    assert "check that they suit" in pages.get(second.get_absolute_url()).text


def test_a_figure_that_the_author_typed_is_not_renewed(api, chain, read, run_of, work):
    dataset, first, _last = chain
    own = run_of(SAMPLER, {"parts": dataset.pk}, {"extra": 7}, fed_by=first)
    target = Study.objects.create(name="Next")
    body = {
        "target": target.pk,
        "runs": [own.pk],
        "datasets": {dataset.pk: read("triangle", NEW).pk},
    }
    assert api.post(f"/api/v1/studies/{first.study_id}/roll-forward/", body).status_code == 201
    work()
    assert target.runs.first().result.figures["total"].value == 127


def test_what_rests_on_a_stopped_run_is_not_launched(api, chain, read):
    dataset, first, _last = chain
    path, target = f"/api/v1/studies/{first.study_id}/roll-forward/", Study.objects.create(name="B")
    euros = Study.objects.create(name="C", currency="EUR")
    body = {"target": target.pk, "datasets": {dataset.pk: dataset.pk}}
    for fault in (
        {"target": euros.pk},
        {"target": first.study_id},
        {"datasets": {}},
        {"runs": [0]},
    ):
        assert api.post(path, body | fault).status_code == 400
    thousands = {"datasets": {dataset.pk: read("triangle", NEW, scale=1000).pk}}
    assert "one unit" in api.post(path, body | thousands).json()["error"]["message"]
    assert not RollForward.objects.exists()
    roll = api.post(path, body).json()
    api.post(f"/api/v1/runs/{roll['steps'][0]['run']}/cancel/")
    rolling.advance()
    steps = api.get(f"/api/v1/roll-forwards/{roll['id']}/").json()["steps"]
    assert [step["state"] for step in steps] == ["cancelled", "skipped"]
    assert "gave no result" in steps[1]["problems"][0]["message"]


def test_the_report_keeps_signed_runs_and_the_latest_drafts(pages, reserves, reviewer, run_of):
    def copy(run):
        return run_of(run.analysis, {"triangle": run.used()[0][1].pk}, copied_from=run)

    study = reserves.study
    approval.sign_off(reserves, reviewer, "Agreed with <b>finance</b>")
    draft = copy(copy(reserves))
    assert retained_runs(study) == [draft, reserves]
    page = pages.get(study.get_absolute_url()).text
    assert "Results signed off: 1 of 2" in page
    assert "858,544" in page
    assert "Agreed with &lt;b&gt;finance" in page
    approval.sign_off(draft, reviewer, "Another line of business")
    assert retained_runs(study) == [draft, reserves]


def test_no_page_asks_more_of_the_database_as_runs_pile_up(pages, reserves):
    dataset, study = reserves.used()[0][1], reserves.study
    addresses = ["/", "/runs/", "/datasets/", "/studies/", "/analyses/reserving.reserves/"]
    addresses += [f"/studies/{study.pk}/", f"/studies/{study.pk}/work/", f"/datasets/{dataset.pk}/"]
    addresses += [f"/runs/{reserves.pk}/{rest}" for rest in ("", "?tab=details", "compare/")]
    addresses += ["/api/v1/runs/", "/api/v1/datasets/", "/api/v1/studies/"]

    def queries_after(more):
        copy_run(reserves, more)
        counts = {}
        for address in addresses:
            with CaptureQueriesContext(connection) as asked:
                assert pages.get(address).status_code == 200
            counts[address] = len(asked)
        return counts

    assert queries_after(3) == queries_after(40)
