"""A real browser."""

import os
import shutil

import pytest
from playwright.sync_api import sync_playwright


@pytest.fixture(scope="module")
def window():
    """Each test gets a tab in it, as a window takes a second to open. The pages store nothing."""
    found = next(filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])), None)
    if not found:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("needs Chromium")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=found)
        context = browser.new_context(offline=True, viewport={"width": 1280, "height": 900})
        context.grant_permissions(["clipboard-read", "clipboard-write"])
        context.new_page()  # or the window would close with each tab
        yield context


@pytest.fixture
def page(window):
    page, faults, requests = window.new_page(), [], []
    page.on("pageerror", lambda error: faults.append(error))
    page.on("console", lambda message: faults.append(message.text))
    page.on("request", lambda request: requests.append(request.url))
    page.add_init_script(
        "window.tones = []; const start = OscillatorNode.prototype.start;"
        "OscillatorNode.prototype.start = function (t) { tones.push(this.frequency.value); start.call(this, t); };"
    )
    yield page
    assert faults == [] and all(url.startswith(("file:", "data:", "blob:")) for url in requests)
    page.close()
