"""Fixtures and helpers for tests in the system's Chromium."""

import os
import shutil
import subprocess

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect, sync_playwright

from tests.making import signed_in

PHONE = {"viewport": {"width": 360, "height": 740}, "has_touch": True, "is_mobile": True}
DESKTOP = {"viewport": {"width": 1280, "height": 900}}
_WCAG = ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa", "wcag22aa"]
_MISSING = "CHROMIUM IS MISSING, so the browser tests did not run. Install it, or set CHROMIUM to its path."


def chromium_path():
    names = [os.environ.get("CHROMIUM", ""), "chromium", "chromium-browser", "google-chrome"]
    return next(filter(None, map(shutil.which, names)), None)


def pytest_terminal_summary(terminalreporter):
    if any(_MISSING in report.longreprtext for report in terminalreporter.stats.get("skipped", [])):
        terminalreporter.write_sep("!", _MISSING, red=True, bold=True)


@pytest.fixture(scope="session")
def browser():
    if not chromium_path():
        pytest.skip(_MISSING)
    # As long as Playwright waits for a click. Its five seconds would test the machine's speed.
    expect.set_options(timeout=30_000)
    with sync_playwright() as playwright:
        chromium = playwright.chromium.launch(executable_path=chromium_path(), args=["--disable-gpu"])
        yield chromium
        chromium.close()


@pytest.fixture
def new_page(browser, live_server, transactional_db):
    """Opens a page in a browser of its own. A script error or a breach of the CSP fails the test."""
    contexts, faults = [], []

    def open_page(user=None, **options):
        context = browser.new_context(base_url=live_server.url, **(DESKTOP | options))
        contexts.append(context)
        if user:
            session = signed_in(user).cookies["sessionid"].value
            context.add_cookies([{"name": "sessionid", "value": session, "url": live_server.url}])
        page = context.new_page()
        page.on("pageerror", lambda error: faults.append(str(error)))
        page.on("console", lambda line: "Content Security Policy" in line.text and faults.append(line.text))
        return page

    yield open_page
    for context in contexts:
        context.close()
    assert faults == []


def accessibility_faults(page):
    results = Axe().run(page, options={"runOnly": _WCAG, "resultTypes": ["violations"]})
    return [(rule["id"], node["html"]) for rule in results.response["violations"] for node in rule["nodes"]]


def scrolls_sideways(page):
    return page.evaluate("document.documentElement.scrollWidth > document.documentElement.clientWidth")


def printed_pages(page, paper):
    if not shutil.which("pdftotext"):
        pytest.skip("Reading a PDF needs pdftotext, from poppler-utils.")
    pdf = page.pdf(format=paper, prefer_css_page_size=False)
    text = subprocess.run(["pdftotext", "-", "-"], input=pdf, capture_output=True, check=True).stdout.decode()
    return [" ".join(one.split()) for one in text.split("\f")[:-1]]
