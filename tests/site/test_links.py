"""Judgement, quotes, parameter sets, and runs that feed runs, on the probe's sampler."""

import re
from html import unescape
from operator import itemgetter

import pytest
from page_forms import fields_of

from actuarial_site.datasets.models import Dataset, Study
from actuarial_site.runs.launching import launch
from actuarial_site.runs.models import Run, StoredSet

SAMPLER = "probe.sampler"
SMALL = b"origin,development,value\n2020,1,10\n2020,2,30\n2021,1,20\n"


@pytest.fixture
def small(read):
    return read("triangle", SMALL)


@pytest.fixture
def sampled(compute, small):
    return compute(SAMPLER, parts=small)


def newest(work):
    work()
    return Run.objects.first()


def test_judgement_gives_a_new_run_that_shows_its_change(pages, sampled, work):
    form = fields_of(pages.get(f"/runs/{sampled.pk}/"), "judgement")
    path = f"/runs/{sampled.pk}/amend/"
    assert "Nothing is changed" in pages.post(path, form | {"reason": "None"}).text
    form |= {"b0_edit0_2": "on", "b1_edit0_0": "2,5", "b1_edit1_0": "up"}
    assert "Give the reason" in pages.post(path, form).text
    assert "2020" in pages.post(path, form | {"b1_edit0_0": "high", "reason": "x"}).text
    for forged in ({"b0_edit0_99": "on"}, {"b7_edit0_0": "on"}, {"b1_edit1_0": "sideways"}):
        assert "out of date" in pages.post(path, form | forged | {"reason": "x"}).text
    answer = pages.post(path, form | {"reason": "Large claim"})
    run = newest(work)
    assert answer["HX-Redirect"] == f"/runs/{run.pk}/?tab=judge"
    assert set(map(itemgetter("edit", "origin", "value", "comment"), run.params["notes"])) == {
        ("own", "2020", "0.025", "Large claim"),
        ("way", "2020", "up", "Large claim"),
        ("out", "2021", "True", "Large claim"),
    }
    page = pages.get(run.get_absolute_url())
    assert f"−20 since run #{sampled.pk}" in page.text

    cleared = fields_of(page, "judgement") | {"b0_edit0_2": "", "reason": "Restored"}
    pages.post(f"/runs/{run.pk}/amend/", cleared)
    restored = newest(work)
    assert (restored.result.figures["total"].value, len(restored.params["notes"])) == (60, 4)


def test_the_page_and_the_api_quote_alike(pages, api, sampled, reserves):
    page = pages.get(f"/runs/{sampled.pk}/?tab=quote&risk_origin=2020&risk_size=2,5")
    assert re.search(r'id="quoted".*?<dd>100<', page.text)
    assert "must be a number" in pages.get(f"/runs/{sampled.pk}/?tab=quote&risk_size=big").text
    path, risk = f"/api/v1/runs/{sampled.pk}/quote/", {"origin": "2020", "size": 2.5}
    assert api.post(path, {"risks": [risk]}).json() == {"quotes": [{"premium": 100}]}
    for risks in ([], [risk | {"origin": "1900"}], [risk | {"size": True}], [risk | {"size": []}]):
        assert api.post(path, {"risks": risks}).status_code == 400
    refused = api.post(f"/api/v1/runs/{reserves.pk}/quote/", {"risks": [risk]})
    assert "no tariff" in refused.json()["error"]["message"]


def test_gathered_datasets_are_added_in_units(read, small, analyst, work):
    thousands = read("triangle", SMALL, scale=1000)
    launch(SAMPLER, {"parts": [small.pk, thousands.pk]}, {}, analyst)
    run = newest(work)
    assert (run.result.figures["total"].value, run.money) == (60_060, "MAD")


def test_the_api_takes_the_table_of_a_run(api, sampled, small, work):
    table = {"run": sampled.pk, "table": "cells"}

    def post(analysis, **inputs):
        return api.post("/api/v1/runs/", {"analysis": analysis, "inputs": inputs})

    made = post(SAMPLER, parts=[table, small.pk]).json()["inputs"]["parts"]
    assert newest(work).result.figures["total"].value == 120
    assert post("reserving.reserves", triangle=table).json()["inputs"] == {"triangle": made[1]}
    assert Dataset.objects.get(pk=made[1]).source_run == sampled
    for inputs in (
        {"parts": [table, table]},
        {"parts": table | {"table": "view"}},
        {"parts": table | {"run": 999}},
        {"parts": []},
    ):
        assert post(SAMPLER, **inputs).status_code == 400
    assert post("reserving.reserves", triangle=[table, small.pk]).status_code == 400
    assert api.delete(f"/api/v1/runs/{sampled.pk}/").status_code == 409


def test_use_in_fills_the_next_form_and_the_lineage_reaches_the_files(pages, sampled, small, work):
    links = re.findall(r'href="([^"]*\?after=\d+)"', pages.get(sampled.get_absolute_url()).text)
    assert f"/analyses/reserving.reserves/?after={sampled.pk}" in links
    form = fields_of(pages.get(f"/analyses/{SAMPLER}/?after={sampled.pk}"), "launch")
    pages.post(f"/analyses/{SAMPLER}/", form)
    run = newest(work)
    assert (run.fed_by, run.result.figures["total"].value) == (sampled, 120)
    details = pages.get(f"/runs/{run.pk}/?tab=details").text
    assert sampled.get_absolute_url() in details
    assert details.count(small.sha256) == 1


def test_a_run_takes_the_unused_datasets_of_its_tables_with_it(api, sampled, small):
    api.post(f"/api/v1/runs/{sampled.pk}/tables/cells/dataset/")
    assert api.delete(f"/api/v1/runs/{sampled.pk}/").status_code == 204
    assert list(Dataset.objects.all()) == [small]


@pytest.mark.parametrize(
    "params",
    [{"weight": 2.5}, {"weight": {"North": 1.5, "South": 0}}, {"cap": {"amount": 12_345.5}}, {}],
)
def test_every_control_gives_back_what_it_was_given(pages, compute, small, params):
    first = compute(SAMPLER, params, parts=small)
    path = f"/analyses/{SAMPLER}/"
    pages.post(path, fields_of(pages.get(f"{path}?from={first.pk}"), "launch"))
    assert (Run.objects.first().copied_from, Run.objects.first().params) == (first, first.params)


def test_a_set_is_copied_checked_and_never_changes_a_stored_run(admin_client, compute, small):
    add = "/admin/runs/storedset/add/?family=rules&copy=first"
    assert add in unescape(admin_client.get("/admin/runs/storedset/").text)
    form = fields_of(admin_client.get(add), "launch") | {"key": "mine", "params.shock": "25"}
    impossible = {"params.links.1.0": "0.9", "params.links.2.0": "0.9", "params.links.2.1": "-0.9"}
    for changes, words in [
        (impossible, "contradict each other"),
        ({"params.links.1.0": "1.2"}, "from −1 to 1"),
        ({"params.dated": "soon"}, "is not a date"),
        ({"key": "first"}, "is taken"),
        ({"key": "a b"}, "letters, digits"),
    ]:
        assert words in admin_client.post(add, form | changes).text
    assert admin_client.post(add, form).status_code == 302
    before = compute(SAMPLER, {"rules": "mine"}, parts=small)
    change = f"/admin/runs/storedset/{StoredSet.objects.get().pk}/change/"
    admin_client.post(
        change, fields_of(admin_client.get(change), "launch") | {"params.shock": "40"}
    )
    after = compute(SAMPLER, {"rules": "mine"}, parts=small)
    before.refresh_from_db()
    assert [run.params["rules_values"]["shock"] for run in (before, after)] == [0.25, 0.4]
    assert [run.result.figures["shock"].value for run in (before, after)] == [0.25, 0.4]


def test_other_values_cannot_pass_for_a_known_set(api, sampled, small):
    def post(**params):
        body = {"analysis": SAMPLER, "inputs": {"parts": small.pk}, "params": params}
        return api.post("/api/v1/runs/", body)

    own = sampled.params["rules_values"] | {"shock": 0.5}
    assert "differs from the set" in post(rules_values=own).json()["error"]["message"]
    assert "must be one of first" in post(rules="third").json()["error"]["message"]
    assert post(rules="own", rules_values=own).status_code == 201
    assert post(**sampled.params).status_code == 201


def test_a_copy_follows_its_new_inputs_into_their_study(pages, reserves, read):
    later = read("triangle", SMALL, study=Study.objects.create(name="Next"))
    path = "/analyses/reserving.reserves/"
    form = fields_of(pages.get(f"{path}?from={reserves.pk}"), "launch")
    redrawn = pages.post(path, form | {"inputs.triangle": later.pk, "action": "inputs"})
    pages.post(path, fields_of(redrawn, "launch"))
    assert Run.objects.first().study == later.study


def test_a_triangle_of_counts_is_not_proposed_as_amounts(pages, triangle, read, compute):
    def proposed():
        return pages.get("/analyses/reserving.reserves/").context["form"].datasets["triangle"]

    counts = read("triangle", "study/work_injury_counts.csv")
    assert proposed() == [counts]
    others = {
        name: read(name, f"study/work_injury_{name}.csv")
        for name in ("case_reserves", "closed_claims")
    }
    compute("reserving.regulatory", paid=triangle, counts=counts, **others)
    assert proposed() == [triangle]
