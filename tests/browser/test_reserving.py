import pytest
from playwright.sync_api import expect


@pytest.fixture
def reserve(page, site, data):
    """The first headline figure, on the tab where a new run's judgement is made."""
    triangle = site.upload("triangle", data / "study/work_injury_paid.csv")
    page.goto("/" + site.launch("reserving.reserves", {"triangle": triangle["id"]}))
    figure = page.locator(".headline dd").first
    expect(figure).to_contain_text("858,544")
    page.get_by_role("link", name="Judgement", exact=True).click()
    return figure


def apply(page, reason):
    page.get_by_label("Reason for your changes").fill(reason)
    page.get_by_role("button", name="Apply in a new run").click()
    expect(page.get_by_role("cell", name=reason).first).to_be_visible()


def test_judgement_on_the_page_moves_the_booked_reserve(page, reserve):
    page.locator("label.strike", has_text="8.2390").click()
    apply(page, "Payments were frozen in 2009")
    expect(reserve).to_contain_text("841,915")
    expect(page.locator(".headline")).to_contain_text("−16,629")
    expect(page.get_by_label("Excluded: all, 2009, 1")).to_be_checked()

    page.get_by_label("Your factor: all, 10").fill("1.02")
    page.get_by_label("Your method: all, 2014").select_option(label="London Chain")
    apply(page, "Annuities run on")
    expect(page.get_by_role("cell", name="Origin 2014 takes London Chain")).to_be_visible()
    expect(page.get_by_role("cell", name="development 10 is set to 1.02")).to_be_visible()
    expect(reserve).not_to_contain_text("841,915")
