from playwright.sync_api import expect

EXITS = """\
Extraction du 31/12/2024

NumContrat;Produit;Année Règlement;Type Prestation;Somme X;Date naissance;Date effet
00123;Epargne;2024;Rachat Total;12 500,50;14/03/1961;01/02/2015
00125;Retraite;2023;Sortie rente;(1 250,00);30/07/1959;23/01/2001
"""
BAD_DATE = "00126;Retraite;2023;Rachat partiel;4 000;31/02/1970;13/01/2011\n"


def upload(page, kind, file):
    page.goto("/datasets/")
    page.get_by_role("link", name="Upload a file").click()
    page.get_by_label("Kind").select_option(kind)
    page.get_by_label("File", exact=True).set_input_files(file)
    page.get_by_role("button", name="Upload").click()


def test_upload_launch_and_read_the_reserve(page, data):
    upload(page, "triangle", data / "study/work_injury_paid.csv")
    page.get_by_role("link", name="Run: Claims reserves").click()
    page.get_by_role("button", name="Launch").click()
    expect(page.locator(".headline dd").first).to_contain_text("858,544")
    expect(page.locator(".chart").first.locator(".barlayer .point")).to_have_count(20)
    buttons = page.locator(".chart").first.locator(".modebar-btn")
    assert not any(
        "cloud" in title.lower() or "share" in title.lower()
        for title in buttons.evaluate_all("all => all.map(each => each.dataset.title)")
    )

    page.get_by_role("link", name="Triangle", exact=True).click()
    expect(page.locator("table").first.locator(".projected")).to_have_count(45)
    page.reload()
    expect(page.get_by_role("heading", name="Completed triangle")).to_be_visible()
    page.get_by_text("CSV", exact=True).first.click()
    with page.expect_download() as download:
        page.get_by_role("link", name="For French Excel").first.click()
    assert "2014;1;17817" in download.value.path().read_text(encoding="utf-8-sig")


def test_the_mapping_page_previews_asks_and_remembers(page, tmp_path):
    file = tmp_path / "prestations.csv"
    file.write_text(EXITS + BAD_DATE, encoding="cp1252")
    upload(page, "exits", file)
    expect(page.locator(".notice.warning")).to_contain_text('"amount" is missing')
    expect(page.get_by_label("Separator")).to_contain_text("Semicolon (detected)")
    page.get_by_label("Amount", exact=True).select_option(label="Somme X")
    expect(page.locator("#typed")).to_contain_text("12,500.5")
    page.get_by_label("Sortie rente").select_option("maturity")
    expect(page.locator("#typed")).to_contain_text("−1,250")
    expect(page.locator("#typed .rejected")).to_contain_text("31/02/1970")
    page.get_by_role("button", name="Read the whole file").click()
    page.get_by_role("button", name="Go on without this row").click()
    expect(page.locator(".badge.ready")).to_be_visible()
    expect(page.get_by_role("cell", name="11,250.50")).to_be_visible()
    expect(page.get_by_role("cell", name="00123").last).to_be_visible()

    file.write_text(EXITS, encoding="cp1252")
    upload(page, "exits", file)
    expect(page.locator(".badge.ready")).to_be_visible()


def test_a_tariff_is_run_again_with_new_bands_and_pivoted(page, site):
    runs = site.get("runs/?analysis=pricing.empirical")["results"]
    run = next(each for each in runs if each["name"].startswith("Health tariff 2026"))
    page.goto(f"/runs/{run['id']}/")
    page.get_by_role("link", name="Run again with changes").click()
    page.get_by_role("button", name="Add a row").first.click()
    page.get_by_label("Factor", exact=True).select_option("age")
    for bound in ("30", "60"):
        page.locator("[data-growing] input").last.fill(bound)
    page.get_by_label("Premium tax").press("Enter")
    expect(page.get_by_role("rowheader", name="31–60")).to_be_visible()
    page.get_by_label("Rows", exact=True).select_option("plan")
    expect(page.get_by_role("rowheader", name="Comfort")).to_be_visible()
    page.go_back()
    expect(page.get_by_role("rowheader", name="31–60")).to_be_visible()


def test_every_chart_of_the_examples_is_drawn_within_the_page(page, site):
    for run in site.get("runs/?study=1")["results"]:
        page.goto(f"/runs/{run['id']}/")
        for position in range(page.locator(".tabs a").count()):
            page.locator(".tabs a").nth(position).click()
            expect(page.locator(".tabs a").nth(position)).to_have_attribute("aria-current", "page")
            expect(page.locator(".chart:not(:has(.main-svg))")).to_have_count(0)
            assert page.evaluate("() => document.documentElement.scrollWidth <= innerWidth")


def test_long_work_shows_its_step_and_can_be_cancelled(page, site):
    page.goto("/" + site.launch("probe.behave", seconds=300))
    expect(page.locator(".step strong")).to_have_text("Waiting")
    page.get_by_role("button", name="Cancel").click()
    expect(page.locator(".badge")).to_have_text("Cancelled")


def test_the_api_page_works_offline(page):
    page.get_by_role("link", name="API", exact=True).click()
    expect(
        page.get_by_text("/api/v1/runs/{id}/result/")
        .or_(page.locator('[data-path="/api/v1/runs/{id}/result/"]'))
        .first
    ).to_be_visible()
