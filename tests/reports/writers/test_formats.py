import csv
import json
from datetime import date
from xml.etree import ElementTree

import jsonschema
import openpyxl
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from checker.engine.results.tables import EVENTS
from checker.output.stored import read_output, whole_table
from checker.reports.text.terminal import summary_text
from checker.reports.writers import workbook
from checker.resources import data_folder
from checker.workflow.baseline import load_baseline
from checker.workflow.waivers import load_waivers
from tests.invented_scan import HOSTILE, WRITERS, row, scan

EVERYTHING = ",".join(WRITERS)


def hostile():
    return scan(*(row(text, -5, licensee=text) for text in HOSTILE))


@pytest.fixture(scope="module")
def out(tmp_path_factory):
    return hostile().write(tmp_path_factory.mktemp("out"), EVERYTHING)


@pytest.fixture
def nightly(tmp_path):
    baseline = load_baseline(scan(row("old", -5)).write(tmp_path / "out"))
    waivers = load_waivers(pa.table({"assignment_id": ["waived", "gone"], "reason": ["agreed", "agreed"]}))
    rows = [row("old", -5), row("new\x1b", -2), row("waived", -3), row("fine"), row("fine")]
    rows += [row("bad", None, "invalid", reason="eirp_dbw: 'x'"), row("far", None, "not-applicable")]
    return scan(*rows).waived(waivers, date(2026, 12, 1)).since(baseline)


def test_csv_disarms_formulas_and_reads_back_whole(tmp_path):
    folder = hostile().write(tmp_path)
    with open(folder / "assignments.csv", newline="", encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    assert [cells["licensee"] for cells in rows[:5]] == ["007", "'=1+1", "''=1+1", "'-5", "'@A1"]
    assert rows[0]["margin_db"] == "-5"
    assert whole_table(read_output(folder), "findings")["assignment_id"].to_pylist() == HOSTILE


def test_workbook_cells_stay_text(out):
    sheet = openpyxl.load_workbook(out / "results.xlsx")["assignments"]
    assert [(cell.value, cell.data_type) for cell in sheet["B"][1:]] == [(text, "s") for text in HOSTILE]
    assert sheet["J2"].value == -5


def test_a_long_table_goes_on_in_another_sheet(tmp_path, monkeypatch):
    monkeypatch.setattr(workbook, "SHEET_ROWS", 6)
    book = openpyxl.load_workbook(hostile().write(tmp_path, "xlsx") / "results.xlsx")
    assert [cell.value for name in ("assignments", "assignments 2") for cell in book[name]["B"][1:]] == HOSTILE


def test_parquet_keeps_text_and_the_curve(out):
    findings = pq.read_table(out / "findings.parquet")
    assert findings["assignment_id"].to_pylist() == HOSTILE
    assert findings["curve_db"][0][6].as_py() == -140


def test_geojson_has_longitude_first_and_no_place_for_a_satellite(tmp_path):
    folder = scan(row("007", -5, licensee="L"), row("sat", 3, latitude_deg=None)).write(tmp_path, "geojson")
    station, ground, satellite = json.loads((folder / "findings.geojson").read_bytes())["features"]
    assert station["properties"].items() >= {"verdict": "violation", "margin_db": -5, "named": 1}.items()
    assert ground["geometry"] == {"type": "Point", "coordinates": [4.6, 52.2]}
    assert ground["properties"].items() >= {"assignment_id": "007", "licensee": "L"}.items()
    assert satellite["geometry"] is None


def test_junit_fails_what_the_exit_status_fails(nightly, tmp_path):
    suite = ElementTree.parse(nightly.write(tmp_path / "out", "junit") / "junit.xml").find("testsuite")
    assert {case.get("name"): [inside.tag for inside in case] for case in suite.iter("testcase")} == {
        **{"(the input)": [], "old": ["skipped"], "new\ufffd": ["failure"], "waived": ["skipped"]},
        **{"fine": [], "fine #2": [], "bad": ["error"]},
    }
    assert [suite.get(name) for name in ("tests", "failures", "errors", "skipped")] == ["7", "1", "1", "2"]


def test_junit_keeps_text(out):
    assert [case.get("name") for case in ElementTree.parse(out / "junit.xml").iter("testcase")][1:] == HOSTILE


def test_an_empty_scan_is_written_in_every_format_and_is_no_pass(tmp_path):
    folder = scan(stations=[]).write(tmp_path, EVERYTHING)
    assert ElementTree.parse(folder / "junit.xml").getroot().get("errors") == "1"
    assert "nothing was checked" in (folder / "report.html").read_text(encoding="utf-8")
    assert (folder / "findings.csv").read_text().startswith("row,assignment_id,")


def test_every_file_is_the_same_byte_for_byte(out, tmp_path):
    again = hostile().write(tmp_path, EVERYTHING)
    assert [path.name for path in out.iterdir() if path.read_bytes() != (again / path.name).read_bytes()] == []


def test_the_summary_fits_its_schema(nightly, tmp_path):
    schema = json.loads((data_folder("schemas") / "summary.schema.json").read_bytes())
    summary = json.loads((nightly.write(tmp_path / "out", EVERYTHING) / "summary.json").read_bytes())
    jsonschema.validate(summary, schema)
    assert set(schema["required"]) <= set(summary) <= set(schema["properties"])


def test_the_terminal_gives_the_answer_and_no_escape_codes(nightly, tmp_path):
    text = summary_text(nightly, tmp_path)
    assert text.startswith("3 of 7 assignments need attention, and 1 could not be assessed.")
    for words in ("2 new", "row 6 (bad): eirp_dbw: 'x'", "Unused waivers: gone", "No terrain was given"):
        assert words in text
    assert "\x1b" not in text


@pytest.mark.parametrize("formats", ["csv,xlsx", "parquet,xlsx"])
def test_events_are_written_and_read_back(tmp_path, formats):
    event = {"station_id": "S1", "row": 1, "assignment_id": "007", "name": "=SAT", "peak_db": -120.5, "limit_db": -133}
    event |= {"start": "2026-12-01T10:00:00Z", "end": "2026-12-01T10:00:30Z"}
    output = scan(row("007", -5))
    output.tables["events"] = pa.Table.from_pylist([event], EVENTS)
    assert whole_table(read_output(output.write(tmp_path, formats)), "events").to_pylist() == [event]
    assert openpyxl.load_workbook(tmp_path / "results.xlsx")["events"]["E2"].value == event["start"]
