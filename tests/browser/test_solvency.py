import re

from playwright.sync_api import expect

from solvency import synthetic


def upload(page, kind, file):
    page.goto(f"/datasets/upload/?kind={kind}")
    page.get_by_label("File", exact=True).set_input_files(file)
    page.get_by_role("button", name="Upload").click()
    expect(page.locator(".badge.ready")).to_be_visible()


def use_in(page, analysis):
    page.get_by_text("Use in…").click()
    page.locator(".menu").get_by_role("link", name=analysis).click()


def launch(page, name):
    page.get_by_label("Name of the run").fill(name)
    page.get_by_role("button", name="Launch").click()
    expect(page.locator(".headline")).to_be_visible()


def headline(page, label):
    shown = page.locator(".headline div", has=page.get_by_text(label, exact=True)).locator("dd")
    return float(re.match(r"[\d,.]+", shown.inner_text())[0].replace(",", ""))


def test_from_two_uploads_to_the_coverage_ratio_and_back(page, data, tmp_path):
    upload(page, "curve", data / "study/zero_curve_2017.csv")
    for kind, rows in zip(("policies", "exits"), synthetic.history(40), strict=True):
        rows.to_csv(file := tmp_path / f"our_{kind}.csv", index=False)
        upload(page, kind, file)
    page.get_by_role("link", name="Run: Exit tables").click()
    launch(page, "Our exit tables")
    expect(page.get_by_text("Exits of 2015 to 2017")).to_be_visible()

    use_in(page, "Life valuation")
    expect(page.get_by_label("Unit expense")).to_have_count(2)
    for product in range(2):
        page.get_by_label("Unit expense").nth(product).fill("150")
        page.get_by_label("Guaranteed rate").nth(product).fill("2")
    launch(page, "Our valuation")
    life_scr = headline(page, "Life SCR")

    use_in(page, "Capital requirement")
    page.get_by_label("Own funds", exact=True).fill("9 000 000")
    page.locator('[value="add:params.charges"]').click()
    page.get_by_label("Module", exact=True).select_option("market")
    page.get_by_label("Risk", exact=True).select_option("equity")
    page.get_by_label("Amount", exact=True).fill("4 000 000")
    launch(page, "Our solvency")
    assert headline(page, "SCR") == life_scr + 4e6
    assert headline(page, "Coverage ratio") == round(100 * 9e6 / (life_scr + 4e6), 2)
    expect(page.locator(".notice.warning")).to_contain_text(
        "is a draft with no official calibration"
    )

    page.get_by_role("link", name="Inputs and parameters").click()
    expect(page.get_by_role("link", name="Our exit tables")).to_be_visible()
    page.get_by_role("link", name="our_exits").click()
    expect(page.locator(".badge.ready")).to_be_visible()
