import shutil

import pytest


@pytest.fixture(scope="module")
def browser():
    if not (chromium := shutil.which("chromium") or shutil.which("chromium-browser")):
        pytest.skip("Chromium is not installed")
    with pytest.importorskip("playwright.sync_api").sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium)


@pytest.fixture
def opened(browser, tmp_path):
    """Opens a report, and afterwards checks that it loaded nothing else and raised no error."""
    faults, pages = [], []

    def open_report(output, **settings):
        output.write(tmp_path / "report", "html")
        address = (tmp_path / "report" / "report.html").as_uri()
        pages.append(page := browser.new_page(offline=True, **settings))
        page.on("pageerror", faults.append)
        page.on("console", faults.append)
        page.on("request", lambda request: request.url == address or faults.append(request.url))
        page.goto(address)
        return page

    yield open_report
    for page in pages:
        page.close()
    assert faults == []
