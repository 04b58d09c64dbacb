import shutil
from pathlib import Path
from types import SimpleNamespace

import pytest

import checker
from checker.reports.html import content
from checker.reports.html.outlines import outlines
from checker.workflow.baseline import load_baseline
from tests.invented_scan import HOSTILE, row, scan

ROWS = [
    row("A10", -20, licensee="Hydro-Québec"),
    row("A9", -3, "study", licensee="Beta", assumptions="pointing-unknown", station_id="S2", longitude_deg=5.4),
    row("B", 2, "contributes", licensee="Alpha", latitude_deg=52.6),
    row("C", 8),
    row("D", None, "unassessed", reason="eirp_dbw is missing"),
    row("E", None, "invalid", reason="row 6: height_m is 'x'"),
    row("F", None, "invalid", reason="row 7: height_m is 'y'"),
]
SUMS = [{"verdict": "violation", "level_db": -124.9, "limit_db": -145.0, "margin_db": -20.1, "window_mhz": 8200.0}]


def usual():
    return scan(*ROWS, stations=["S1", "S2", "S3"], sums=SUMS)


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
        address = (output.write(tmp_path / "report", "html") / "report.html").as_uri()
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


def listed(page):
    return page.locator("tr.pair td:first-child").all_text_contents()


def test_the_answer_needs_no_script(opened):
    page = opened(usual(), java_script_enabled=False)
    assert page.inner_text("h1") == "3 of 7 assignments need attention, and 3 could not be assessed."
    assert page.inner_text("#at-risk h2").endswith("2 of 3")
    assert page.locator("#not-assessed td:first-child").all_inner_texts() == ["2", "1"]
    assert "Flat paths" in page.inner_text("#limits")
    assert "Independent orbits" not in page.inner_text("#limits")


def test_sort_filter_and_search(opened):
    page = opened(usual())
    assert listed(page) == ["A10", "B", "A9", "D", "C"]
    page.click("#pairs th >> text=Assignment")
    assert listed(page) == ["A9", "A10", "B", "C", "D"]
    page.click("#pairs th >> text=Margin")
    assert listed(page) == ["A10", "A9", "B", "C", "D"]
    page.fill("#search", "quebec")
    assert listed(page) == ["A10"]
    page.fill("#search", "")
    page.select_option("#by-verdict", "study")
    assert listed(page) == ["A9"]


def test_a_finding_has_a_budget_that_adds_up_a_chart_and_a_remedy(opened):
    page = opened(usual())
    cells = [text.replace("−", "-") for text in page.locator(".budget tbody td").all_inner_texts()]
    assert (sum(map(float, cells[2:7])), cells[7]) == (-125, "-125.00 dBW")
    assert page.locator(".detail .curve").count() == 1
    assert "by at least 20.00 dB, to 20.00 dBW" in page.inner_text(".remedy")
    for name, words in (("A9", "upper bound"), ("B", "20.1 dB over"), ("D", "eirp_dbw is missing")):
        page.get_by_role("button", name=name).filter(has_text=name).last.press("Enter")
        assert words in " ".join(page.locator(".remedy").all_inner_texts())


def test_the_map_and_the_stations_lead_to_their_details(opened):
    page = opened(usual())
    assert len(page.get_attribute("#map .land", "d")) > 1000
    page.click("#map use.contributes")
    assert listed(page) == ["B"]
    page.click("#at-risk a >> text=S1")
    assert page.locator(".card").count() == 1
    assert page.locator(".card .bar").count() == 3
    assert all(share in page.inner_text(".card") for share in ("all, and 20.0 dB more", "63 %"))


def test_rows_with_no_eirp_come_in_order_of_what_they_may_send(opened):
    page = opened(scan(*(row(f"{dbw}", None, "unassessed", max_eirp_dbw=dbw) for dbw in (30, -12, 5))))
    assert listed(page) == ["-12", "5", "30"]
    assert "up to an EIRP of −12.00 dBW" in page.inner_text(".remedy")


def test_users_text_stays_text(opened):
    rows = [row(text, -5, licensee=text, station_id=text) for text in HOSTILE]
    output = scan(*rows, row("<i>x</i>", None, "invalid", reason="<img src=x>"), stations=HOSTILE)
    output.summary["warnings"] = ["<i>warned</i>"]
    page = opened(output)
    assert listed(page) == HOSTILE
    assert page.locator("i, img").count() == 0
    assert "<img src=x>" in page.inner_text("#not-assessed")


def test_a_cut_report_says_so_and_keeps_what_is_new_and_each_station(opened, tmp_path, monkeypatch):
    monkeypatch.setattr(content, "MOST_PAIRS", 120)
    old = [*(row(f"A{index}", -10 - index / 10) for index in range(300)), row("lone", -1, station_id="S2")]
    baseline = load_baseline(scan(*old, stations=["S1", "S2"]).write(tmp_path / "before"))
    page = opened(scan(*old, row("fresh", -2), stations=["S1", "S2"]).since(baseline))
    assert "Only 120 of the 302" in page.inner_text("#truncated")
    assert "fresh" in page.inner_text("#changes")
    page.click("#more")
    assert listed(page)[0] == "A299"
    assert listed(page)[-2:] == ["fresh", "lone"]
    page.check("#only-new")
    assert listed(page) == ["fresh"]


def test_it_fits_a_phone_and_prints_without_its_controls(opened):
    page = opened(usual(), viewport={"width": 390, "height": 800})
    assert page.evaluate("document.documentElement.scrollWidth") <= 390
    page.emulate_media(media="print")
    assert (page.is_visible("#search"), page.is_visible(".budget")) == (False, True)


@pytest.mark.parametrize(
    "rows", [[], [row("A")], [row("pole", -1, latitude_deg=-90.0), row("far", -1, longitude_deg=-170.0)]]
)
def test_sparse_and_far_flung_scans_draw(opened, rows):
    page = opened(scan(*rows))
    assert page.locator("#map use").count() == 1 + len(listed(page))


def test_the_map_crosses_the_antimeridian_by_the_short_way():
    fiji = outlines([(-17.0, 178.0), (-16.5, -179.5)])
    assert 170 < fiji["box"][0] < 178 and 180.5 < fiji["box"][2] < 190
    assert fiji["land"].count("z") > 10


def test_a_finding_without_a_station_shows_its_value_limit_and_source(opened):
    rules = Path(__file__).parents[2] / "fixtures" / "rules"
    result = checker.scan(rules / "register.csv", rules=rules / "limits.yaml", ignore="sa1164-401-pfd")
    page = opened(SimpleNamespace(write=lambda folder, formats: result.write(folder, formats) or folder))
    page.fill("#search", "WIDE")
    page.click("#pairs tr.pair")
    assert "width violation 100 kHz 60 kHz Invented Decree 3" in " ".join(page.inner_text("#pairs .detail").split())
    assert "Rules that were ignored (--ignore sa1164-401-pfd)" in page.inner_text("header")
    assert "at_most: 22" in page.inner_text("#stationless")
