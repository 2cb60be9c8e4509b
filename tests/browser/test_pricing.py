from playwright.sync_api import expect

from pricing.synthetic_health import health_portfolio

FRENCH = {
    "insured_id": "Matricule",
    "birth_date": "Date de naissance",
    "start_date": "Date d'effet",
    "end_date": "Date de sortie",
    "date": "Date de soins",
    "paid": "Montant remboursé",
    "cost": "Frais réels",
    "product": "Gamme",
}


def test_from_two_uploads_to_a_quote(page, site, tmp_path):
    insured, claims = health_portfolio(1500)
    claims = claims[claims["category"].isin(["Pharmacy", "Optical"])]
    for kind, frame in {"insured": insured, "claims": claims}.items():
        file = tmp_path / f"our_{kind}.csv"
        french = {"sep": ";", "decimal": ",", "date_format": "%d/%m/%Y"}
        frame.rename(columns=FRENCH).to_csv(file, index=False, **french)
        page.goto("/datasets/")
        page.get_by_role("link", name="Upload a file").click()
        page.get_by_label("Kind").select_option(kind)
        page.get_by_label("File", exact=True).set_input_files(file)
        page.get_by_role("button", name="Upload").click()
        expect(page.locator(".badge.ready")).to_be_visible()

    page.get_by_text("Use in…").click()
    page.locator(".menu").get_by_role("link", name="Tariff by GLM").click()
    for label, kind in (("Insured persons", "insured"), ("Claims", "claims")):
        expect(page.get_by_label(label, exact=True).locator("option:checked")).to_contain_text(
            f"our_{kind}"
        )
    for factor in ("Age", "Product"):
        page.get_by_role("checkbox", name=factor, exact=True).first.check()
    page.get_by_label("Premium tax").fill("14")
    page.get_by_role("button", name="Launch").click()
    expect(page.get_by_role("columnheader", name="Prestige")).to_be_visible()

    page.get_by_role("link", name="Choices", exact=True).click()
    page.get_by_label("Law of the average cost: Optical").select_option("lognormal")
    page.get_by_label("Reason for your changes").fill("As last year")
    page.get_by_role("button", name="Apply in a new run").click()
    expect(page.get_by_role("cell", name="Lognormal, as you asked.")).to_be_visible()

    page.get_by_role("link", name="Quote", exact=True).click()
    page.get_by_label("Age", exact=True).fill("42")
    page.get_by_label("Product", exact=True).select_option("Prestige")
    page.get_by_role("button", name="Price it").click()
    run = page.url.removeprefix(f"{site.url}/").partition("?")[0]
    (quote,) = site.post(f"{run}quote/", risks=[{"age": 42, "product": "Prestige"}])["quotes"]
    grid = site.get(f"{run}result/")["tables"]["tariff"]
    (cell,) = [row for row in grid if (row["age"], row["product"]) == (quote["age"], "Prestige")]
    assert round(quote["commercial_premium"], 6) == round(1.14 * cell["pure_premium"], 6)
    expect(page.locator("#quoted")).to_contain_text(f"{cell['commercial_premium']:,.2f}")
