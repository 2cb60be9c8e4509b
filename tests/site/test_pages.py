import re

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from page_forms import fields_of, submit

from actuarial_site.datasets.models import Dataset
from actuarial_site.runs.models import Run

MARKUP = "<img src=x onerror=alert(1)>"


def test_a_polling_page_goes_to_the_login_when_its_session_has_ended(client):
    polled = client.get("/runs/1/progress/", headers={"HX-Request": "true"})
    assert polled.headers["HX-Redirect"].startswith("/login/")


def test_repeated_wrong_passwords_lock_the_login(client, analyst, settings):
    for _attempt in range(settings.AXES_FAILURE_LIMIT):
        client.post("/login/", {"username": "analyst", "password": "guess"})
    response = client.post("/login/", {"username": "analyst", "password": "a long password"})
    assert (response.status_code, "Too many attempts" in response.text) == (429, True)


@pytest.mark.parametrize(
    ("address", "advice"),
    [
        ("/", "No result yet"),
        ("/runs/", "Choose an analysis"),
        ("/datasets/", "There is no dataset yet"),
        ("/studies/", "Create the first one"),
        ("/analyses/solvency.life_valuation/", "None is ready"),
        ("/account/", "no token yet"),
    ],
)
def test_an_empty_page_says_what_to_do(pages, address, advice):
    response = pages.get(address)
    assert advice in response.text
    assert "script-src 'self';" in response.headers["Content-Security-Policy"]


@pytest.mark.parametrize(
    ("typed", "outcome"),
    [
        ("14", 0.14),
        ("7,5 %", 0.075),
        ("2,970", 0.0297),
        ("-3", "&quot;Premium tax&quot; must be at least 0%, not -3%."),
        ("much", "&quot;Premium tax&quot; must be a number"),
        ("", "&quot;Premium tax&quot; is required."),
    ],
)
def test_rates_are_typed_in_percent(pages, read, typed, outcome):
    read("experience", "study/health_experience.csv")
    response = submit(pages, "/analyses/pricing.empirical/", **{"params.tax_rate": typed})
    if isinstance(outcome, float):
        assert Run.objects.get().params["tax_rate"] == outcome
    else:
        assert outcome in response.text
        assert fields_of(response)["params.tax_rate"] == [typed]
        assert not Run.objects.exists()


def test_product_rows_follow_the_dataset_and_keep_what_was_typed(pages, read, life_inputs):
    address = "/analyses/solvency.life_valuation/"
    form = fields_of(pages.get(address))
    assert [form[f"params.products.{row}._key"] for row in (0, 1)] == [["Retirement"], ["Savings"]]
    other = read(
        "policies", b"policy_id,product,year,age,seniority,reserve\n1,Savings,2017,40,1,9\n"
    )
    changes = {"params.products.1.unit_expense": "1 250,5", "inputs.policies": other.pk}
    form = fields_of(pages.post(address, form | changes | {"action": "inputs"}))
    assert (len(form["params.products"]), form["params.products.0._key"]) == (1, ["Savings"])
    pages.post(address, form)
    assert Run.objects.get().params["products"]["Savings"]["unit_expense"] == 1250.5


def test_a_product_given_twice_is_refused(pages, life_inputs):
    response = submit(
        pages, "/analyses/solvency.life_valuation/", **{"params.products.0._key": "Savings"}
    )
    assert "two rows for" in response.text


def test_users_text_stays_text(pages, read, compute):
    content = f"exposure,claim_count,claim_amount,category,{MARKUP}\n"
    content += f"10,2,50,{MARKUP},{MARKUP}\n5,1,9,b,b\n"
    dataset = read("experience", content.encode(), name=MARKUP)
    run = compute("pricing.empirical", {"factors": [MARKUP]}, experience=dataset)
    tabs = [tab.key for tab in run.declared_analysis.dashboard(run.result).tabs]
    addresses = [
        "/",
        "/runs/",
        "/datasets/",
        dataset.get_absolute_url(),
        f"/datasets/{dataset.pk}/mapping/",
    ]
    addresses += [f"/analyses/pricing.empirical/?from={run.pk}"]
    for address in addresses + [f"/runs/{run.pk}/?tab={tab}" for tab in (*tabs, "details")]:
        page = pages.get(address).text
        assert "&lt;img" in page
        assert "<img src=x" not in page
        assert "\\u003Cimg" not in page, "Plotly would read it as markup"


def test_a_table_sorts_and_pages_with_the_total_of_all_its_rows(pages, compute):
    run = compute("probe.behave", {"rows": 120})
    page = pages.get(run.get_absolute_url(), {"b0_sort": "-value", "b0_page": "3"}).text
    assert re.findall(r'<td class="number">([\d.,]+)<', page)[::20] == ["19.50", "7,200.00"]
    assert "101–120 of 120" in page
    assert "Added later" not in page


@pytest.mark.parametrize(
    "query", ["tab=x", "b0_page=-1&b0_sort=nothing", "by_segment=%0A", "b0_page=1e99"]
)
def test_an_edited_address_still_shows_the_run(pages, reserves, query):
    assert "858,544" in pages.get(f"{reserves.get_absolute_url()}?{query}").text


def test_runs_are_filtered(pages, reserves, compute):
    compute("probe.behave")
    assert [run.pk for run in pages.get("/runs/?search=reserves").context["jobs"]] == [reserves.pk]
    assert "Nothing matches" in pages.get("/runs/?state=failed").text


def test_a_dataset_in_use_is_not_deleted(pages, triangle, reserves):
    assert "cannot be deleted" in pages.post(f"/datasets/{triangle.pk}/delete/", follow=True).text
    pages.post(f"/runs/{reserves.pk}/delete/")
    pages.post(f"/datasets/{triangle.pk}/delete/")
    assert not Dataset.objects.exists()


@pytest.mark.parametrize("address", ["/datasets/upload/", "/admin/datasets/dataset/add/"])
def test_the_page_and_the_admin_upload_the_same_way(admin_client, data, work, address):
    def send(content):
        file = SimpleUploadedFile("règlements.csv", content)
        return admin_client.post(address, {"kind": "triangle", "file": file}, follow=True)

    assert 'name="kind"' in admin_client.get(address).text
    assert "empty" in send(b"").text
    assert "Waiting for a worker" in send((data / "messy/triangle_excel_fr.csv").read_bytes()).text
    work()
    dataset = Dataset.objects.get()
    assert (dataset.rows_kept, dataset.name, dataset.study.name) == (
        55,
        "règlements.csv",
        "General",
    )
    assert dataset.sha256 in admin_client.get(f"/admin/datasets/dataset/{dataset.pk}/change/").text


def test_the_admin_shows_runs_and_edits_none(admin_client, reserves):
    assert reserves.name in admin_client.get("/admin/runs/run/").text
    assert "last_sigma" in admin_client.get(f"/admin/runs/run/{reserves.pk}/change/").text
    assert admin_client.post(f"/admin/runs/run/{reserves.pk}/change/", {}).status_code == 403


def test_an_ambiguous_number_is_settled_on_the_mapping_page(pages, read, work):
    dataset = read("triangle", b"origin\tdevelopment\tvalue\n2020\t1\t1,234\n2020\t2\t2,345\n")
    address = f"/datasets/{dataset.pk}/mapping/"
    assert pages.get(dataset.get_arrival_url()).url == address
    assert "three decimals" in pages.get(address).text
    submit(pages, address, **{"formats.value.decimal": "."})
    work()
    assert Dataset.objects.get().report.totals[0].kept == 3579


def test_a_file_in_thousands_is_not_labelled_in_units_in_silence(pages, read, compute, work):
    dataset = read("triangle", "messy/triangle_excel_fr.csv")
    run = compute("reserving.reserves", triangle=dataset)
    for address in (dataset.get_absolute_url(), run.get_absolute_url()):
        assert "mentions &quot;milliers&quot;" in pages.get(address).text
    submit(pages, f"/datasets/{dataset.pk}/mapping/", scale="1000")
    work()
    again = Dataset.objects.exclude(pk=dataset.pk).get()
    assert (again.money, again.doubts_on_scale()) == ("MAD thousands", [])


def test_a_triangle_is_previewed_in_its_shape(pages, read):
    dataset = read(
        "triangle", b"origin,development,value\nT1 2021,3,5\nT4 2020,12,9\nT4 2020,3,7\n"
    )
    grid = pages.get(dataset.get_absolute_url()).context["triangle"]
    assert [header.label for header in grid.headers[1:]] == ["3", "12"]
    assert [re.findall(r">([^<]*)</t", row) for row in grid.rows] == [
        ["T4 2020", "7", "9"],
        ["T1 2021", "5", ""],
    ]


def test_a_spelling_far_down_the_file_stays_asked_while_other_settings_change(pages, read):
    rows = [
        f"P,rachat,montant,{age},{seniority},0.1" for age in range(120) for seniority in range(120)
    ]
    content = "\n".join(
        ["product,cause,basis,age,seniority,rate", *rows, "P,rente,montant,1,1,0.1"]
    )
    address = f"/datasets/{read('exit_rates', content.encode()).pk}/mapping/"

    def asked(**changes):
        page = pages.post(address, changes, headers={"HX-Request": "true"})
        return page.context["form"].asked & {"codes.cause.rachat", "codes.cause.rente"}

    assert asked(separator="comma") == {"codes.cause.rente"}
    assert asked(**{"codes.cause.rente": "maturity"}) == set()


def test_arabic_text_is_read_by_choosing_its_encoding(pages, read, work):
    content = "exposure;claim_count;claim_amount;category\n10;1;5;صيدلية\n10;1;7;أسنان\n"
    dataset = read("experience", content.encode("cp1256"))
    submit(pages, f"/datasets/{dataset.pk}/mapping/", encoding="cp1256")
    work()
    assert "صيدلية" in Dataset.objects.first().levels("category")


def test_a_token_is_shown_once_and_can_be_revoked(pages, analyst):
    secret = pages.post("/account/", {"action": "token"}).context["secret"]
    assert secret not in pages.get("/account/").text
    pages.post(f"/account/tokens/{analyst.tokens.get().pk}/revoke/")
    assert (
        pages.get("/api/v1/runs/", headers={"Authorization": f"Token {secret}"}).status_code == 401
    )
