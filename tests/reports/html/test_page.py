import shutil
import subprocess
from pathlib import Path

import pyarrow as pa
import pytest

import checker
from checker.engine.results.tables import EVENTS
from checker.reports.html import content, events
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


def words(page, selector):
    return " ".join(page.inner_text(selector).split())


def listed(page):
    return page.locator("tr.pair td:first-child button").all_text_contents()


def test_the_answer_needs_no_script(opened):
    page = opened(usual(), java_script_enabled=False)
    assert page.inner_text("h1") == "3 of 7 assignments need attention, and 3 could not be assessed."
    assert page.inner_text("#at-risk h2").endswith("2 of 3")
    assert page.locator("#not-assessed td:first-child").all_inner_texts() == ["2", "1"]
    assert page.locator("#at-risk a").all_inner_texts() == ["S1", "S2"]
    assert page.inner_text("#other-stations") == "Other stations: 1 within all limits."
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


def test_a_finding_has_a_budget_that_adds_up_a_chart_and_a_meaning(opened):
    page = opened(usual())
    cells = [text.replace("−", "-") for text in page.locator(".budget tbody td").all_inner_texts()]
    assert (sum(map(float, cells[2:7])), cells[7]) == (-125, "-125.00 dBW")
    assert page.locator(".detail .curve").count() == 1
    assert "On its own, it is 20.00 dB above the limit" in page.inner_text(".meaning")
    for name, words in (("A9", "upper bound"), ("B", "20.10 dB above"), ("D", "eirp_dbw is missing")):
        page.get_by_role("button", name=name).filter(has_text=name).last.press("Enter")
        assert words in " ".join(page.locator(".meaning").all_inner_texts())


def test_the_map_and_the_stations_lead_to_their_details(opened):
    page = opened(usual())
    assert len(page.get_attribute("#map .land", "d")) > 1000
    page.click("#map use.contributes")
    assert listed(page) == ["B"]
    page.click("#at-risk a >> text=S1")
    assert page.locator(".card").count() == 1
    assert page.locator(".card .bar").count() == 3
    assert all(share in page.inner_text(".card") for share in ("20.0 dB above", "2.0 dB below"))
    assert page.locator(".card text.name").all_text_contents() == ["A10", "B", "C"]


def test_rows_with_no_eirp_come_in_order_of_what_they_may_send(opened):
    page = opened(scan(*(row(f"{dbw}", None, "unassessed", max_eirp_dbw=dbw) for dbw in (30, -12, 5))))
    assert listed(page) == ["-12", "5", "30"]
    assert "up to an EIRP of −12.00 dBW" in page.inner_text(".meaning")


def test_users_text_stays_text(opened):
    rows = [
        row(text, -5, licensee=text, name=f"<i>{text}", licence=f"<img src={text}", station_id=text) for text in HOSTILE
    ]
    output = scan(*rows, row("<i>x</i>", None, "invalid", reason="<img src=x>"), stations=HOSTILE)
    output.summary["warnings"] = ["<i>warned</i>"]
    page = opened(output)
    assert listed(page) == HOSTILE
    page.select_option("#group-by", "name")
    assert page.locator(".group button").all_text_contents() == [f"<i>{text}" for text in HOSTILE]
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
    rules = Path(__file__).parents[3] / "fixtures" / "rules"
    result = checker.scan(rules / "register.csv", rules=rules / "limits.yaml", ignore="sa1164-401-pfd")
    page = opened(result)
    page.fill("#search", "WIDE")
    page.click("#pairs tr.pair")
    assert "width violation 100 kHz 60 kHz Invented Decree 3" in " ".join(page.inner_text("#pairs .detail").split())
    assert "Rules that were ignored (--ignore sa1164-401-pfd)" in page.inner_text("header")
    assert "at_most: 22" in page.inner_text("#stationless")


def test_findings_are_grouped_and_counted_by_licensee_licence_or_name(opened):
    rows = [row(f"A{i}", -i, licensee="Alpha", licence=f"L{i % 2}", name="METEOR") for i in range(1, 5)]
    page = opened(scan(*rows, row("B", -9, "study", licensee="Alpha Two"), row("C", 3, licensee="Gamma")))
    assert words(page, "[data-count-by=licensee] tbody") == "Alpha 4 −4.0 Alpha Two 1 −9.0"
    page.select_option("#count-by", "licence")
    assert words(page, "[data-count-by=licence] tbody") == "L0 2 −4.0 L1 2 −3.0 Not given 1 −9.0"
    page.select_option("#group-by", "licence")
    assert (words(page, ".group >> nth=0"), listed(page)) == ("L0 2 assignments, 1 station violation −4.0", [])
    page.press(".group button >> nth=1", "Enter")
    assert listed(page) == ["A3", "A1"]
    assert "METEOR, licence L1" in page.inner_text("tr.pair >> nth=0")
    page.select_option("#count-by", "licensee")
    page.click("[data-value=Alpha]")
    assert listed(page) == ["A4", "A3", "A2", "A1"]
    page.click("#show-all")
    assert len(listed(page)) == 6


def test_satellites_with_no_licensee_are_counted_by_name(opened):
    rows = [row("A", -3, name="INVENTED-1", licensee="Alpha"), *(row(id, -2, name="INVENTED-2") for id in "BC")]
    assert words(opened(scan(*rows)), "#interferers tbody:visible") == "INVENTED-1 1 −3.0 INVENTED-2 2 −2.0"


def test_remarks_on_a_reason_do_not_split_its_group(opened):
    reasons = ["norad_id 1 is not known", "norad_id 2;3 is not known; with assumed eirp_dbw=5", "eirp_dbw is missing"]
    page = opened(scan(*(row("A", None, "unassessed", reason=reason) for reason in reasons)))
    assert page.locator("#not-assessed td:first-child").all_inner_texts() == ["2", "1"]


def test_the_map_works_from_the_keyboard_and_takes_the_full_width(opened):
    page = opened(usual())

    def mark():
        return page.locator("#map use.contributes").bounding_box()["x"]

    start = mark()
    page.press("#map", "ArrowRight")
    assert mark() == pytest.approx(start - 60, abs=1)
    page.press("#map", "Home")
    assert mark() == pytest.approx(start, abs=1)
    half = page.locator("#map").bounding_box()["width"]
    page.press("#widen", "Enter")
    assert page.locator("#map").bounding_box()["width"] > 2 * half
    for key in ("n", "n", "n", "p"):
        page.press("#map", key)
    assert page.inner_text("#map-status") == "B at S1: contributes"
    page.press("#map", "Enter")
    assert listed(page) == ["B"]


def test_the_budget_shows_the_mask_as_a_term(opened):
    output = scan(row("A", -5, "study", assumptions="emission-mask;skirt"))
    findings = output.tables["findings"]
    findings = findings.drop_columns([name for name in findings.column_names if name == "mask_db"])
    output.tables["findings"] = findings.append_column("mask_db", [[1.25]])
    page = opened(output)
    assert "Bandwidth correction, dB −1.75 Emission mask, dB −1.25" in words(page, ".budget")
    assert "its skirt is 5.00 dB above" in page.inner_text(".meaning")


def with_events(count):
    output = scan(row("007", -5, name="<i>SAT"), row("B", -2))
    times = [f"2026-12-{1 + i // 24:02}T{i % 24:02}:00" for i in range(count)]
    found = [
        {"station_id": "S1", "row": 1 + i % 2, "start": f"{time}:00Z", "end": f"{time}:30Z", "limit_db": -133}
        | {"peak_db": -110 if i == 90 else -130}
        for i, time in enumerate(times)
    ]
    output.tables["events"] = pa.Table.from_pylist(found[::-1], EVENTS)
    tracks = {"wanted": [[0, 0], [90, 45], [180, 0]], "interferer": [[270, -5], [0, 90], [200, 10]], "peak_index": 1}
    output.summary["worst_passes"] = [found[0] | tracks | {"tracks": "33591", "assignment_id": "007"}] if found else []
    return output


def test_events_have_a_time_line_and_a_sky_plot(opened, monkeypatch):
    monkeypatch.setattr(events, "MOST_EVENTS", 20)
    page = opened(with_events(100))
    assert (page.locator(".event").count(), page.locator("i").count()) == (20, 0)
    text = words(page, "#events")
    assert "2026-12-01 00:00:00 007, <i>SAT 30 s 3.0 dB" in text
    assert all(part in text for part in ("The tallest mark is +23.0 dB", "the first 10, and", "a few days only"))
    peaks = [[float(dot.get_attribute(axis)) for axis in ("cx", "cy")] for dot in page.locator(".sky .peak").all()]
    assert peaks == [pytest.approx([160 + 138 / 2, 160]), [160, 160]]  # halfway to the east, and the zenith
    assert page.get_attribute(".sky path.interferer", "d").startswith("M160 160L")  # not drawn below the horizon


def test_a_simulation_with_no_events_says_so(opened):
    assert "no satellite alone exceeds" in opened(with_events(0)).inner_text("#events")


def test_a_long_table_repeats_its_header_on_each_sheet_of_a4(opened, tmp_path):
    if not shutil.which("pdftotext"):
        pytest.skip("pdftotext is not installed")
    opened(scan(*(row(f"ROW-{index}", -1) for index in range(150)))).pdf(path=tmp_path / "a4.pdf", format="A4")
    sheets = subprocess.check_output(["pdftotext", tmp_path / "a4.pdf", "-"], text=True).split("\f")
    with_rows = [sheet for sheet in sheets if sheet.count("ROW-") > 30]
    assert len(with_rows) > 1 and all("Licensee" in sheet for sheet in with_rows)
