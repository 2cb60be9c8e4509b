"""Every route, as each role and as nobody; restricted studies; the audit log."""

import io
import re
import zipfile

import pytest
from django.contrib.auth.models import User
from django.db import transaction
from django.test import Client
from page_forms import fields_of
from routes import all_routes

from actuarial_site.accounts.access import role_of
from actuarial_site.accounts.models import AuditEntry, Role
from actuarial_site.closing import approval, rolling
from actuarial_site.datasets.models import Study
from actuarial_site.runs.launching import launch
from actuarial_site.runs.models import Run

NOBODY, VIEWER, ANALYST, REVIEWER, ADMINISTRATOR = LADDER = [None, *Role]
SAMPLER = "probe.sampler"
SECRET = "Confidential"
TRIANGLE = b"origin,development,value\n2020,1,10\n2020,2,30\n2021,1,20\n2021,2,Private\n"

# The least role for each method. `*` is the dataset, run or study that the route names.
# What only an author may do is asked of others, so it takes an administrator.
PAGES = {
    "": {"GET": VIEWER},
    "login/": {"GET": NOBODY},
    "logout/": {"POST": VIEWER},
    "language/": {"POST": NOBODY},
    "account/": {"GET": VIEWER, "POST": VIEWER},
    "account/tokens/*/revoke/": {"POST": VIEWER},
    "studies/": {"GET": VIEWER, "POST": ANALYST},
    "studies/*/": {"GET": VIEWER},
    "studies/*/work/": {"GET": VIEWER},
    "studies/*/settings/": {"GET": ADMINISTRATOR, "POST": ADMINISTRATOR},
    "studies/*/roll-forward/": {"GET": ANALYST, "POST": ANALYST},
    "roll-forwards/*/": {"GET": ANALYST},
    "datasets/": {"GET": VIEWER},
    "datasets/upload/": {"GET": ANALYST, "POST": ANALYST},
    "datasets/templates/*.csv": {"GET": VIEWER},
    "datasets/*/": {"GET": VIEWER},
    "datasets/*/mapping/": {"GET": ANALYST, "POST": ANALYST},
    "datasets/*/retry/": {"POST": ANALYST},
    "datasets/*/file/": {"GET": ANALYST},
    "datasets/*/rejected.csv": {"GET": ANALYST},
    "datasets/*/delete/": {"POST": ADMINISTRATOR},
    "analyses/": {"GET": VIEWER},
    "analyses/*/": {"GET": ANALYST, "POST": ANALYST},
    "runs/": {"GET": VIEWER},
    "runs/*/": {"GET": VIEWER},
    "runs/*/compare/": {"GET": VIEWER},
    "runs/*/sign-off/": {"POST": REVIEWER},
    "runs/*/withdraw/": {"POST": REVIEWER},
    "runs/*/verify/": {"POST": ANALYST},
    "runs/*/amend/": {"POST": ANALYST},
    "runs/*/export.xlsx": {"GET": VIEWER},
    "runs/*/tables/*.csv": {"GET": VIEWER},
    "runs/*/tables/*/dataset/": {"POST": ANALYST},
    "runs/*/delete/": {"POST": ADMINISTRATOR},
    "verifications/*/": {"GET": VIEWER},
    **{f"{a}/*/progress/": {"GET": VIEWER} for a in ("datasets", "runs", "verifications")},
    **{f"{a}/*/cancel/": {"POST": ADMINISTRATOR} for a in ("datasets", "runs", "verifications")},
    "api/v1/docs/": {"GET": VIEWER},
}
API = {
    "schema/": {"GET": VIEWER},
    "analyses/": {"GET": VIEWER},
    "kinds/": {"GET": VIEWER},
    "kinds/*/template.csv": {"GET": VIEWER},
    "studies/": {"GET": VIEWER, "POST": ANALYST},
    "studies/*/": {"GET": VIEWER, "PATCH": ADMINISTRATOR},
    "studies/*/roll-forward/": {"POST": ANALYST},
    "roll-forwards/*/": {"GET": ANALYST},
    "datasets/": {"GET": VIEWER, "POST": ANALYST},
    "datasets/*/": {"GET": VIEWER, "DELETE": ADMINISTRATOR},
    "datasets/*/cancel/": {"POST": ADMINISTRATOR},
    "datasets/*/mapping/": {"POST": ANALYST},
    "datasets/*/file/": {"GET": ANALYST},
    "datasets/*/rejected.csv": {"GET": ANALYST},
    "runs/": {"GET": VIEWER, "POST": ANALYST},
    "runs/*/": {"GET": VIEWER, "DELETE": ADMINISTRATOR},
    "runs/*/cancel/": {"POST": ADMINISTRATOR},
    "runs/*/result/": {"GET": VIEWER},
    "runs/*/quote/": {"POST": VIEWER},
    "runs/*/compare/": {"GET": VIEWER},
    "runs/*/sign-off/": {"POST": REVIEWER},
    "runs/*/withdraw/": {"POST": REVIEWER},
    "runs/*/verify/": {"POST": ANALYST},
    "runs/*/export.xlsx": {"GET": VIEWER},
    "runs/*/tables/*.csv": {"GET": VIEWER},
    "runs/*/tables/*/dataset/": {"POST": ANALYST},
    "verifications/*/": {"GET": VIEWER},
}
RULES = PAGES | {f"api/v1/{route}": methods for route, methods in API.items()}


@pytest.fixture
def held(analyst, read, work):
    """One of everything, in a study that its author may restrict."""
    study, following = (Study.objects.create(name=f"{SECRET} {n}", owner=analyst) for n in "AB")
    study.members.add(analyst)
    accepted = {"accept_rejected_rows": True}
    dataset = read("triangle", TRIANGLE, study=study, name=SECRET, mapping=accepted)
    run = launch(SAMPLER, {"parts": dataset.pk}, {}, analyst, name=SECRET)
    work()
    run = Run.objects.get(pk=run.pk)
    launch(SAMPLER, {"parts": dataset.pk}, {"extra": 1}, analyst, name=SECRET)
    verification = approval.verify(run, analyst)
    successor = read("triangle", TRIANGLE, study=following, name=SECRET, mapping=accepted)
    roll = rolling.start(study, following, [run.pk], {dataset.pk: successor.pk}, {}, analyst)
    work()
    return {
        "studies": study.pk,
        "datasets": dataset.pk,
        "runs": run.pk,
        "verifications": verification.pk,
        "roll-forwards": roll.pk,
    }


def address(route, held):
    names = held | {"tables": "cells", "templates": "triangle", "kinds": "triangle"}
    names |= {"analyses": SAMPLER, "tokens": 0}
    return "/" + re.sub(r"([\w-]+)/\*", lambda m: f"{m[1]}/{names[m[1]]}", route)


def text_of(response):
    content = response.getvalue()
    if content.startswith(b"PK"):
        with zipfile.ZipFile(io.BytesIO(content)) as book:
            content = b"".join(map(book.read, book.namelist()))
    return content.decode(errors="replace")


def ask(user, method, path, **query):
    """Whatever the request does is undone."""
    client = Client()
    with transaction.atomic():
        if user:
            client.force_login(user)
        if method == "GET":
            response = client.get(path, query)
        elif path.startswith("/api/") and not path.endswith("v1/datasets/"):
            response = client.generic(method, path, "{}", "application/json")
        else:
            response = client.post(path, {"tab": "judge"})
        response.shown = text_of(response)
        transaction.set_rollback(True)
    return response


def is_let_in(response):
    to_login = "login/" in response.get("Location", "")
    assert response.status_code < 500
    assert response.status_code not in (404, 405)
    return response.status_code not in (401, 403) and not to_login


def test_every_route_has_a_rule():
    assert {route for route in all_routes() if not route.startswith("admin/")} == set(RULES)


def test_every_route_as_each_role_and_as_nobody(held, person):
    for rank, role in enumerate(LADDER):
        user = role and person(f"some_{role}", role)
        for route, methods in RULES.items():
            for method, least in methods.items():
                response = ask(user, method, address(route, held))
                if route != "logout/":
                    assert is_let_in(response) == (rank >= LADDER.index(least)), (role, route)
                if role in (NOBODY, VIEWER):
                    assert "Private" not in response.shown, route
                assert role or SECRET not in response.shown, route
        for route in all_routes():
            if route.startswith("admin/") and role != ADMINISTRATOR and route != "admin/login/":
                response = ask(user, "GET", "/" + route.replace("*", "1"))
                assert response.status_code == 302, (role, route)
        assert (ask(user, "GET", "/admin/auth/user/").status_code == 200) == (role == ADMINISTRATOR)


def test_a_viewer_sees_no_row_where_an_analyst_does(held, person, analyst):
    viewer, run, dataset = person("viewer", VIEWER), held["runs"], held["datasets"]
    for path, query in [
        (f"/runs/{run}/", {"tab": "people"}),
        (f"/runs/{run}/export.xlsx", {}),
        (f"/runs/{run}/tables/people.csv", {}),
        (f"/datasets/{dataset}/", {}),
        (f"/api/v1/runs/{run}/result/", {}),
        (f"/api/v1/runs/{run}/tables/people.csv", {}),
        (f"/api/v1/datasets/{dataset}/", {}),
    ]:
        assert "Private" in ask(analyst, "GET", path, **query).shown, path
        assert "Private" not in ask(viewer, "GET", path, **query).shown, path
    assert (
        "people"
        not in ask(viewer, "GET", f"/api/v1/runs/{run}/compare/", **{"with": run + 1}).shown
    )
    assert 'id="judgement"' not in ask(viewer, "GET", f"/runs/{run}/").shown


def test_a_viewer_is_not_told_the_cells_that_stopped_a_file(read, person, analyst):
    stopped, viewer = read("triangle", TRIANGLE), person("viewer", VIEWER)
    for path in (f"/datasets/{stopped.pk}/", f"/api/v1/datasets/{stopped.pk}/"):
        assert "Private" in ask(analyst, "GET", path).shown
        assert "Private" not in ask(viewer, "GET", path).shown


def test_a_restricted_study_does_not_exist_for_others(held, person):
    Study.objects.update(restricted=True)
    outsider = person("outsider", REVIEWER)
    for route, methods in RULES.items():
        for method in methods:
            response = ask(outsider, method, address(route, held))
            assert SECRET not in response.shown, route
            if any(f"{name}/*/" in route for name in held) and "progress" not in route:
                assert response.status_code == 404, route
    for query in ({"from": held["runs"]}, {"after": held["runs"]}, {"dataset": held["datasets"]}):
        assert SECRET not in ask(outsider, "GET", f"/analyses/{SAMPLER}/", **query).shown
    Study.objects.get(pk=held["studies"]).members.add(outsider)
    assert SECRET in ask(outsider, "GET", f"/runs/{held['runs']}/").shown


def test_restricted_data_stays_in_its_study(held, person, api, api_of, triangle):
    study, outsider = held["studies"], api_of(person("outsider", ANALYST))
    assert api.patch(f"/api/v1/studies/{study}/", {"restricted": True}).status_code == 200

    def refusal(client, parts, **more):
        body = {"analysis": SAMPLER, "inputs": {"parts": parts}, **more}
        return client.post("/api/v1/runs/", body).json()["error"]["message"]

    assert "does not exist" in refusal(outsider, held["datasets"])
    assert "has no table" in refusal(outsider, {"run": held["runs"], "table": "cells"})
    assert "study" in refusal(outsider, triangle.pk, study=study)
    assert "Launch the run there" in refusal(api, held["datasets"], study=triangle.study_id)


def test_a_study_s_settings_are_checked(held, api, analyst, triangle):
    def refusal(study, **changes):
        return api.patch(f"/api/v1/studies/{study}/", changes).json()["error"]["message"]

    assert "cannot change" in refusal(held["studies"], currency="EUR")
    assert "nobody" in refusal(held["studies"], members=["nobody"])
    launch(SAMPLER, {"parts": held["datasets"]}, {}, analyst, triangle.study)
    assert "in another study" in refusal(held["studies"], restricted=True)
    Study.objects.update(owner=analyst)
    assert "stays open" in refusal(triangle.study_id, restricted=True)


def test_the_author_of_a_restricted_study_stays_a_member(pages, analyst):
    pages.post("/studies/", {"name": "Own", "currency": "EUR", "restricted": "on"})
    assert list(Study.objects.get(restricted=True).members.all()) == [analyst]


def test_an_administrator_gives_roles_and_one_always_remains(admin_client, admin_user):
    passwords = dict.fromkeys(("password1", "password2"), "a long password")
    admin_client.post("/admin/auth/user/add/", {"username": "new", "role": REVIEWER, **passwords})
    new = User.objects.get(username="new")
    assert (role_of(new), new.is_staff, new.check_password("a long password")) == (
        REVIEWER,
        False,
        True,
    )
    own = f"/admin/auth/user/{admin_user.pk}/change/"
    form = fields_of(admin_client.get(own), "user_form")
    assert "last administrator" in admin_client.post(own, form | {"role": VIEWER}).text
    assert AuditEntry.objects.get().detail == "role=reviewer active=True"


def test_the_audit_log_follows_a_run_from_its_file_to_its_deletion(
    pages, api, reserves, person, admin_client
):
    run, dataset = reserves.pk, reserves.used()[0][1].pk
    pages.get(f"/datasets/{dataset}/file/")
    pages.get(f"/runs/{run}/export.xlsx")
    api.get(f"/api/v1/runs/{run}/tables/totals.csv")
    reviewer = person("reviewer", REVIEWER)
    approval.sign_off(reserves, reviewer, "Tied to the ledger")
    assert api.delete(f"/api/v1/runs/{run}/").status_code == 409
    approval.withdraw(reserves, reviewer, "Wrong file")
    pages.post(f"/runs/{run}/delete/")
    entries = AuditEntry.objects.order_by("pk")
    assert list(entries.values_list("username", "action", "subject")) == [
        ("analyst", "upload", f"dataset {dataset}"),
        ("analyst", "launch", f"run {run}"),
        ("analyst", "download", f"dataset {dataset}"),
        ("analyst", "download", f"run {run}"),
        ("analyst", "download", f"run {run}"),
        ("reviewer", "sign_off", f"run {run}"),
        ("reviewer", "withdraw", f"run {run}"),
        ("analyst", "delete", f"run {run}"),
    ]
    log = "/admin/accounts/auditentry/"
    chosen = {"action": "export", "_selected_action": [each.pk for each in entries]}
    assert "Tied to the ledger" in text_of(admin_client.post(log, chosen))
    assert admin_client.post(f"{log}{entries[0].pk}/delete/", {"post": "yes"}).status_code == 403


def test_a_nul_is_refused_before_it_reaches_the_database(client, pages):
    assert pages.get("/runs/", {"search": "a\0"}).status_code == 400
    form = "application/x-www-form-urlencoded"
    assert pages.post("/studies/", "name=a%00&currency=MAD", form).status_code == 400
