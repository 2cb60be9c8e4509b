"""The three product analyses, from their examples' pages."""

import re

from playwright.sync_api import expect

from pricing.product_examples import health_contract, international, work_injury


def open_example(page, site, example):
    runs = site.get(f"runs/?analysis={example.analysis}")["results"]
    page.goto(f"/runs/{min(run['id'] for run in runs if run['name'] == example.name)}/")


def open_tab(page, key):
    page.locator(f"#tab-{key}").click()
    expect(page.locator(f"#tab-{key}")).to_have_attribute("aria-current", "page")


def row(page, name):
    return page.get_by_role("row").filter(has=page.get_by_text(name, exact=True)).first


def use_in(page, label):
    page.get_by_text("Use in…", exact=True).click()
    page.locator(".menu").get_by_role("link", name=label).click()


def test_a_minimum_set_on_the_page_gives_a_new_grid_that_prints_for_a_client(page, site):
    open_example(page, site, health_contract.EXAMPLES[0])
    expect(row(page, "Specialist")).to_contain_text("20% of the cost")
    open_tab(page, "payers")
    expect(page.locator(".chart .barlayer .point")).to_have_count(3 * 27)
    open_tab(page, "terms")
    page.get_by_label("Lowest percentage: Specialist").fill("40")
    page.get_by_label("Reason for your changes").fill("Asked by the client")
    page.get_by_role("button", name="Apply in a new run").click()
    expect(page.locator(".headline .change").first).to_be_visible()
    open_tab(page, "allocation")
    expect(row(page, "Specialist")).to_contain_text("Its minimum")

    open_tab(page, "grid")
    page.emulate_media(media="print")
    expect(row(page, "Specialist")).to_contain_text("40% of the cost")
    assert page.locator(".scroll").evaluate("box => box.scrollHeight <= box.clientHeight")
    assert "premium" not in page.locator("body").inner_text().lower()
    assert len(re.findall(rb"/Type\s*/Page\b", page.pdf(prefer_css_page_size=True))) in (1, 2)


def test_the_international_tariff_is_quoted_and_opens_a_business_plan(page, site):
    open_example(page, site, international.EXAMPLES[0])
    expect(row(page, "0-18")).to_contain_text("409.91")
    page.get_by_label("Product").select_option("World")
    expect(page.get_by_role("cell", name="Europe, World")).to_be_visible()
    open_tab(page, "quote")
    expect(page.locator("#quoted dd").first).to_contain_text("409.91")
    use_in(page, "Business plan")
    expect(page.locator("[name='params.premium']")).to_have_value(re.compile(r"1\s?785\.15"))
    page.get_by_role("button", name="Launch").click()
    expect(page.locator(".headline")).to_be_visible()


def test_the_discounts_lead_to_the_policies_in_breach_and_on_to_a_glm(page, site):
    open_example(page, site, work_injury.EXAMPLES[0])
    expect(page.locator(".headline dd").first).to_contain_text("−20.95%")
    open_tab(page, "limits")
    expect(page.locator(".chart .scatterlayer .point")).to_have_count(len(work_injury.ACTIVITIES))
    open_tab(page, "breaches")
    expect(page.get_by_text(re.compile(r"1–50 of \d{3}"))).to_be_visible()
    use_in(page, "GLM")
    expect(page.get_by_label("Mean yearly wage")).to_have_value(re.compile(r"48\s?000"))
    page.get_by_role("button", name="Launch").click()
    expect(page.locator(".headline")).to_contain_text("payroll")
