"""A page follows the user's latest choice, however late the answers to earlier ones come."""

import re

import pytest
from live_site import eventually
from playwright.sync_api import expect


def hold(page, pattern, **options):
    held = []
    page.route(re.compile(pattern), lambda route: held.append(route), **options)
    return held


def wait_for(page, held, count):
    eventually(lambda: page.wait_for_timeout(10) or len(held) == count)


def release(page, route):
    with page.expect_request_finished(lambda request: request.url == route.request.url):
        route.continue_()
    page.wait_for_timeout(200)


@pytest.mark.parametrize("order", [(0, 1), (1, 0)])
def test_the_last_tab_clicked_is_shown(page, order):
    page.goto("/runs/1/")
    tabs, held = page.locator(".tabs a"), hold(page, r"\?tab=")
    wanted = tabs.nth(2).inner_text()
    tabs.nth(1).click()
    tabs.nth(2).click()
    wait_for(page, held, 2)
    for position in order:
        release(page, held[position])
    expect(page.locator(".tabs a[aria-current]")).to_have_text(wanted, timeout=5000)
    assert page.url == held[1].request.url


def test_a_choice_made_while_the_last_one_loads_is_kept(page, site):
    runs = site.get("runs/?study=1&analysis=pricing.empirical")["results"]
    run = next(each for each in runs if each["name"].startswith("Health tariff 2026"))
    page.goto(f"/runs/{run['id']}/")
    rows, held = page.get_by_label("Rows", exact=True), hold(page, r"\?tab=", times=1)
    wanted = rows.input_value()
    rows.select_option("plan")
    rows.select_option(wanted)
    wait_for(page, held, 1)
    release(page, held[0])
    expect(page).to_have_url(re.compile(f"={wanted}"), timeout=5000)
    expect(rows).to_have_value(wanted)


def test_a_list_that_refreshes_itself_still_follows_its_filter(page, site):
    run = site.launch("probe.behave", seconds=300)
    try:
        page.goto("/runs/")
        held = hold(page, "nothing-of-that-name", times=1)
        page.locator("[name=search]").fill("nothing-of-that-name")
        wait_for(page, held, 1)
        page.wait_for_timeout(1500)
        release(page, held[0])
        expect(page.locator("#listing tbody a")).to_have_count(0, timeout=5000)
    finally:
        site.post(f"{run}cancel/")
