from playwright.sync_api import expect

MARKUP = "<b>Bold</b><img src=x onerror=alert(1)>"
PASSWORD = "a long password"


def test_a_reviewer_signs_off_verifies_and_reads_the_report_in_french(page, site, data):
    study = site.post("studies/", name="Closing 2014")
    dataset = site.upload("triangle", data / "study/work_injury_paid.csv")
    body = {"analysis": "reserving.reserves", "inputs": {"triangle": dataset["id"]}}
    run = f"runs/{site.post('runs/', study=study['id'], **body)['id']}/"
    site.wait(run)
    page.goto("/admin/auth/user/add/")
    page.locator("[name=username]").fill("reviewer")
    page.locator("[name=role]").select_option("reviewer")
    for name in ("password1", "password2"):
        page.locator(f"[name={name}]").fill(PASSWORD)
    page.locator("[name=_save]").click()
    page.goto("/")
    page.get_by_role("button", name="Log out").click()
    page.get_by_role("button", name="Français").click()
    page.locator("[name=username]").fill("reviewer")
    page.get_by_label("Mot de passe").fill(PASSWORD)
    page.get_by_role("button", name="Connexion").click()
    page.goto(f"/{run}")
    page.get_by_text("Valider", exact=True).click()
    page.get_by_label("Commentaire").fill("Rapproché de la comptabilité")
    page.get_by_role("button", name="Confirmer").click()
    page.get_by_role("button", name="Vérifier").click()
    expect(page.locator(".notice.success")).to_contain_text("Aucun écart")
    page.goto(f"/studies/{study['id']}/")
    expect(page.locator(".latest dd").first).to_contain_text("858 544")
    expect(page.locator(".latest .approval")).to_contain_text("Rapproché de la comptabilité")
    expect(page.locator(".chart .ytick").last).to_contain_text(" 000")
    assert page.pdf().startswith(b"%PDF")


def test_markup_in_a_name_or_a_cell_stays_text_on_pages_and_in_charts(page, site, tmp_path):
    file = tmp_path / "cells.csv"
    rows = [f"{MARKUP},{MARKUP},10,2,300", f"{MARKUP},plain,20,1,100", "plain,plain,20,1,100"]
    file.write_text("\n".join([f"category,{MARKUP},exposure,claim_count,claim_amount", *rows]))
    dataset = site.upload("experience", file)["id"]
    body = {"inputs": {"experience": dataset}, "params": {"factors": [MARKUP]}, "name": MARKUP}
    run = site.post("runs/", analysis="pricing.empirical", **body)["id"]
    site.wait(f"runs/{run}/")
    page.goto(f"/runs/{run}/")
    tabs = [f"/runs/{run}/{each.get_attribute('href')}" for each in page.locator(".tabs a").all()]
    others = [f"/datasets/{dataset}/", f"/datasets/{dataset}/mapping/", "/runs/", "/"]
    in_charts = 0
    for address in (*tabs, *others, f"/analyses/pricing.empirical/?from={run}"):
        page.goto(address)
        expect(page.locator("main")).to_contain_text(MARKUP)
        expect(page.locator(".chart:not(:has(.main-svg))")).to_have_count(0)
        expect(page.locator('main :is(img, b, tspan[style*="bold"])')).to_have_count(0)
        in_charts += page.locator(".chart text", has_text="<b>Bold").count()
    assert in_charts


def test_no_figure_of_the_report_runs_into_the_next(page):
    page.get_by_role("button", name="Français").click()
    expect(page.get_by_role("link", name="Accueil")).to_be_visible()
    page.goto("/studies/1/")
    figures = page.locator(".latest dl > div")
    assert figures.count() > 50
    too_wide = "all => all.filter(each => each.scrollWidth > each.clientWidth + 1).length"
    for width in (1280, 1000, 760):
        page.set_viewport_size({"width": width, "height": 800})
        assert figures.evaluate_all(too_wide) == 0
