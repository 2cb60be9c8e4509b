import os
import shutil

import pytest
from live_site import site_with_probe
from playwright.sync_api import expect, sync_playwright
from servers import lacking

BROWSERS = ("chromium", "chromium-browser", "google-chrome")
QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-quic"]


@pytest.fixture(scope="session")
def chromium():
    path = os.environ.get("MIZAN_TEST_CHROMIUM") or next(
        filter(None, map(shutil.which, BROWSERS)), None
    )
    if not path:
        lacking("Chromium is not on the PATH; MIZAN_TEST_CHROMIUM can name it")
    return path


@pytest.fixture(scope="module")
def browser(chromium):
    expect.set_options(timeout=30_000)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium, args=QUIET)


@pytest.fixture(scope="session")
def site(chromium, tmp_path_factory):
    with site_with_probe(tmp_path_factory.mktemp("home"), "--demo", "--workers=1") as site:
        yield site


@pytest.fixture
def page(browser, site):
    """Logged in. The test fails on any console error, and on any request to another host."""
    page = browser.new_page(base_url=site.url, viewport={"width": 1280, "height": 800})
    faults = []
    local = (f"{site.url}/", "data:", "blob:")
    page.on("console", lambda message: message.type == "error" and faults.append(message.text))
    page.on("pageerror", lambda error: faults.append(str(error)))
    page.on("request", lambda sent: sent.url.startswith(local) or faults.append(sent.url))
    page.goto("/")
    page.get_by_label("Username").fill("admin")
    page.get_by_label("Password").fill(site.password)
    page.get_by_role("button", name="Log in").click()
    expect(page.get_by_role("heading", name="Latest results")).to_be_visible()
    yield page
    page.close()
    assert faults == []
    assert "Traceback" not in site.output
