import hashlib
import json

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import CommandError, call_command
from rest_framework.test import APIClient

from actuarial_site.accounts.models import Token
from actuarial_site.datasets import uploads
from actuarial_site.datasets.models import Dataset, Study
from actuarial_site.runs.models import Run

ODD_HEADERS = b"AAA,BBB,CCC\n2020,1,10\n2020,2,15\n2021,1,12\n"
COLUMNS = {"columns": {"origin": "AAA", "development": "BBB", "value": "CCC"}}


def send(api, content, kind="triangle", **fields):
    body = {"kind": kind, "file": SimpleUploadedFile("paid.csv", content), **fields}
    return api.post("/api/v1/datasets/", body, format="multipart")


def refusal(response, status=400):
    assert response.status_code == status
    error = response.json()["error"]
    assert set(error) == {"code", "message", "details"}
    return error["message"]


@pytest.mark.parametrize("route", ["analyses", "kinds", "studies", "datasets", "runs", "schema"])
def test_every_route_needs_a_token(api, route):
    assert api.get(f"/api/v1/{route}/").status_code == 200
    assert refusal(APIClient().get(f"/api/v1/{route}/"), 401)
    assert "unknown" in refusal(
        APIClient(HTTP_AUTHORIZATION="Token no").get(f"/api/v1/{route}/"), 401
    )


def test_the_token_command_stores_only_a_digest(analyst, capsys):
    call_command("token", "analyst")
    secret = capsys.readouterr().out.strip()
    client = APIClient(HTTP_AUTHORIZATION=f"Token {secret}")
    assert secret not in str(Token.objects.values())
    assert client.get("/api/v1/runs/").status_code == 200
    analyst.is_active = False
    analyst.save()
    assert client.get("/api/v1/runs/").status_code == 401
    with pytest.raises(CommandError, match="nobody"):
        call_command("token", "nobody")


def test_an_upload_is_read_later_by_a_worker(api, work, data):
    content = (data / "messy/triangle_excel_fr.csv").read_bytes()
    created = send(api, content)
    assert (created.status_code, created.json()["state"]) == (201, "reading")
    assert api.get("/api/v1/datasets/?state=reading").json()["count"] == 1
    work()
    path = f"/api/v1/datasets/{created.json()['id']}/"
    dataset = api.get(path).json()
    assert (dataset["state"], dataset["report"]["rows_kept"]) == ("ready", 55)
    assert dataset["sha256"] == hashlib.sha256(content).hexdigest()
    assert api.get(f"{path}file/").getvalue() == content


def test_a_missing_column_is_named_at_upload_and_at_launch(api, read):
    dataset = read("experience", b"exposure,claim_count\n10,2\n")
    shown = api.get(f"/api/v1/datasets/{dataset.pk}/").json()
    assert shown["state"] == "needs_mapping"
    assert shown["problems"][0]["where"] == "mapping.columns.claim_amount"
    body = {"analysis": "pricing.empirical", "inputs": {"experience": dataset.pk}}
    assert "claim_amount" in refusal(api.post("/api/v1/runs/", body))
    assert not Run.objects.exists()


def test_a_mapping_is_given_then_remembered(api, work):
    first = send(api, ODD_HEADERS).json()["id"]
    work()
    assert Dataset.objects.get(pk=first).state == "needs_mapping"
    assert api.post(f"/api/v1/datasets/{first}/mapping/", COLUMNS).json()["id"] == first
    assert "being read" in refusal(api.post(f"/api/v1/datasets/{first}/mapping/", COLUMNS))
    work()
    second = send(api, ODD_HEADERS + b"2022,1,9\n").json()["id"]
    work()
    assert [Dataset.objects.get(pk=pk).rows_kept for pk in (first, second)] == [3, 4]


def test_rejected_rows_are_dropped_only_once_accepted_and_runs_say_so(api, work, compute):
    content = ODD_HEADERS + b"2021,2,#REF!\n"
    pk = send(api, content, mapping=json.dumps(COLUMNS)).json()["id"]
    work()
    assert Dataset.objects.get(pk=pk).state == "needs_mapping"
    assert b"#REF!" in api.get(f"/api/v1/datasets/{pk}/rejected.csv").getvalue()
    api.post(f"/api/v1/datasets/{pk}/mapping/", COLUMNS | {"accept_rejected_rows": True})
    work()
    run = compute("reserving.reserves", triangle=Dataset.objects.get(pk=pk))
    assert run.result.warnings[0].code == "rows_left_out"
    again = send(api, content).json()["id"]
    work()
    assert Dataset.objects.get(pk=again).state == "needs_mapping"


def test_a_ready_dataset_is_read_again_as_a_new_one(api, triangle, work):
    copy = api.post(f"/api/v1/datasets/{triangle.pk}/mapping/", {"decimal": "."}).json()["id"]
    work()
    assert copy != triangle.pk
    assert api.delete(f"/api/v1/datasets/{triangle.pk}/").status_code == 204
    assert api.get(f"/api/v1/datasets/{copy}/file/").getvalue().startswith(b"origin")


@pytest.mark.parametrize(
    ("fields", "words"),
    [
        ({"kind": "pyramid"}, "pyramid"),
        ({"study": "999"}, "study"),
        ({"study": "9" * 30}, "study"),
        ({"mapping": "{"}, "not valid JSON"),
        ({"mapping": "[]"}, "mapping"),
        ({"mapping": '{"seperator": ";"}'}, "seperator"),
        ({"colour": "red"}, "colour"),
    ],
)
def test_a_bad_upload_is_refused_by_name(api, fields, words):
    assert words in refusal(send(api, ODD_HEADERS, **fields))
    assert not Dataset.objects.exists()


def test_a_file_past_the_limit_is_refused(api, monkeypatch):
    monkeypatch.setattr(uploads, "MAX_BYTES", 10)
    assert "limit" in refusal(send(api, ODD_HEADERS))


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"analysis": "reserving.guess"}, "reserving.guess"),
        ({"inputs": {}}, "triangle"),
        ({"inputs": {"triangle": 999}}, "999"),
        ({"inputs": {"triangle": 10**30}}, "inputs.triangle"),
        ({"inputs": {"triangel": 1}}, "triangel"),
        ({"params": {"methodes": []}}, "methodes"),
        ({"params": {"methods": ["magic"]}}, "magic"),
        ({"params": {"cumulative": "no"}}, "cumulative"),
        ({"params": [1]}, "params"),
        ({"parameters": {}}, "parameters"),
    ],
)
def test_a_bad_launch_is_refused_by_name(api, triangle, change, words):
    body = {"analysis": "reserving.reserves", "inputs": {"triangle": triangle.pk}}
    assert words in refusal(api.post("/api/v1/runs/", body | change))
    assert not Run.objects.exists()


@pytest.mark.parametrize("body", [b"{", b"[]", b"null", b"\xff\xfe", b"[" * 100_000])
def test_a_body_that_is_no_launch_is_refused(api, body):
    assert refusal(api.post("/api/v1/runs/", body, content_type="application/json"))


def test_names_that_the_dataset_lacks_are_refused_before_computing(api, read, triangle):
    experience = read("experience", "study/health_experience.csv")
    body = {"analysis": "pricing.empirical", "inputs": {"experience": experience.pk}}
    assert "region" in refusal(
        api.post("/api/v1/runs/", body | {"params": {"factors": ["region"]}})
    )
    assert "kind" in refusal(
        api.post("/api/v1/runs/", body | {"inputs": {"experience": triangle.pk}})
    )


def test_amounts_in_two_currencies_never_meet(api, triangle):
    euros = api.post("/api/v1/studies/", {"name": "France", "currency": "EUR"}).json()["id"]
    body = {"analysis": "reserving.reserves", "inputs": {"triangle": triangle.pk}, "study": euros}
    assert "EUR" in refusal(api.post("/api/v1/runs/", body))


def test_a_run_keeps_its_complete_parameters_and_its_unit(api, read, compute):
    study = Study.objects.create(name="France", currency="EUR")
    triangle = read("triangle", "study/work_injury_paid.csv", study=study, scale=1000)
    run = compute("reserving.reserves", triangle=triangle)
    shown = api.get(f"/api/v1/runs/{run.pk}/").json()
    assert (shown["params"]["last_sigma"], shown["inputs"]) == ("mack", {"triangle": triangle.pk})
    assert (shown["study"], run.money) == (study.pk, "EUR thousands")


def test_an_idempotency_key_gives_one_run(api):
    def post(rows):
        body = {"analysis": "probe.behave", "params": {"rows": rows}}
        return api.post("/api/v1/runs/", body, headers={"Idempotency-Key": "closing"})

    first, second = post(1), post(1)
    assert (first.status_code, second.status_code) == (201, 200)
    assert first.json()["id"] == second.json()["id"] == Run.objects.get().pk
    assert "another request" in refusal(post(2), 409)


def test_a_result_exists_only_once_the_run_has_succeeded(api, read, compute):
    queued = api.post("/api/v1/runs/", {"analysis": "probe.behave"}).json()["id"]
    assert "queued" in refusal(api.get(f"/api/v1/runs/{queued}/result/"), 409)
    for _twice in range(2):
        assert api.post(f"/api/v1/runs/{queued}/cancel/").json()["state"] == "cancelled"
    refused = compute(
        "reserving.reserves", triangle=read("triangle", "messy/triangle_duplicate.csv")
    )
    assert "2009" in refusal(api.get(f"/api/v1/runs/{refused.pk}/result/"))
    assert "refused" in refusal(api.post(f"/api/v1/runs/{refused.pk}/cancel/"), 409)


def test_only_the_author_or_staff_cancels_and_deletes(api, reserves, triangle, django_user_model):
    other = APIClient()
    other.force_authenticate(django_user_model.objects.create_user("other"))
    assert other.get(f"/api/v1/runs/{reserves.pk}/result/").status_code == 200
    assert refusal(other.post(f"/api/v1/runs/{reserves.pk}/cancel/"), 403)
    assert refusal(other.delete(f"/api/v1/runs/{reserves.pk}/"), 403)
    assert "depends" in refusal(api.delete(f"/api/v1/datasets/{triangle.pk}/"), 409)


def test_lists_are_paged_and_filtered(api, reserves):
    for _run in range(3):
        api.post("/api/v1/runs/", {"analysis": "probe.behave"})
    page = api.get("/api/v1/runs/?state=queued&page_size=2").json()
    assert (page["count"], len(page["results"]), bool(page["next"])) == (3, 2, True)
    found = api.get("/api/v1/runs/?analysis=reserving.reserves").json()["results"]
    assert [run["id"] for run in found] == [reserves.pk]
    assert "stat" in refusal(api.get("/api/v1/runs/?stat=queued"))
    assert "state" in refusal(api.get("/api/v1/runs/?state=done"))


@pytest.mark.parametrize(
    "path", ["nothing/", "runs/999/", f"runs/{10**30}/export.xlsx", "kinds/x/template.csv"]
)
def test_a_wrong_address_has_the_same_error_shape(api, path):
    assert refusal(api.get(f"/api/v1/{path}"), 404)


def test_a_result_table_becomes_the_input_of_another_run(api, life_inputs, compute, work):
    params = {"products": {name: {"unit_expense": 50} for name in ("Savings", "Retirement")}}
    first = compute("solvency.life_valuation", params, **life_inputs)
    made = api.post(f"/api/v1/runs/{first.pk}/tables/curve/dataset/").json()
    work()
    curve = Dataset.objects.get(pk=made["id"])
    second = compute("solvency.life_valuation", params, **life_inputs | {"curve": curve})
    assert (curve.source_run, curve.source_table) == (first, "curve")
    key = "best_estimate.guarantees"
    assert second.result.figures[key].value == pytest.approx(first.result.figures[key].value)
    assert refusal(api.delete(f"/api/v1/runs/{first.pk}/"), 409)
    assert "bridge" in refusal(api.post(f"/api/v1/runs/{first.pk}/tables/bridge/dataset/"))


def test_the_catalogue_gives_slots_columns_and_a_schema(api):
    analyses = {each["key"]: each for each in api.get("/api/v1/analyses/").json()["results"]}
    kinds = {each["key"]: each for each in api.get("/api/v1/kinds/").json()["results"]}
    pricing = analyses["pricing.empirical"]
    assert {slot["name"]: slot["kind"] for slot in pricing["slots"]}["experience"] == "experience"
    assert ["insured", "claims"] in pricing["either"]
    assert pricing["params"]["properties"]["tax_rate"]["x-unit"] == "rate"
    assert kinds["experience"]["columns"][0]["name"] == "exposure"


def test_the_openapi_document_is_valid(tmp_path):
    file = tmp_path / "schema.json"
    call_command("spectacular", "--validate", "--fail-on-warn", "--format=openapi-json", file=file)
    schema = json.loads(file.read_text())
    assert "/api/v1/runs/{id}/tables/{name}.csv" in schema["paths"]
    assert (
        "last_sigma" in schema["components"]["schemas"]["reserving.reserves.params"]["properties"]
    )
