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
    file.write_text(f"origin,development,value\n{MARKUP},1,10\n{MARKUP},2,30\nother,1,20\n")
    inputs = {"parts": site.upload("triangle", file)["id"]}
    run = f"runs/{site.post('runs/', analysis='probe.sampler', inputs=inputs, name=MARKUP)['id']}/"
    site.wait(run)
    for address in (f"{run}?tab=judge", f"{run}?tab=quote", "runs/", f"{run}?tab=charts"):
        page.goto(f"/{address}")
        expect(page.locator("main")).to_contain_text(MARKUP)
        expect(page.locator("main :is(img, b)")).to_have_count(0)
    expect(page.locator(".legendtext", has_text=MARKUP)).to_have_count(1)
    expect(page.locator(".annotation-text", has_text=MARKUP)).to_have_count(1)
    expect(page.locator('.chart tspan[style*="bold"]')).to_have_count(0)
