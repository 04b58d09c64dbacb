import pyarrow as pa
import pytest

from checker.api.result import deliver
from checker.engine.options import ASSUMPTIONS
from checker.engine.results.tables import EVENTS
from checker.reports.text.assumptions import explained
from checker.reports.text.terminal import summary_text
from checker.workflow.baseline import load_baseline
from tests import scans
from tests.invented_scan import row, scan
from tests.scans import DISH, SONDE, ground


def said(output):
    return " ".join(summary_text(output, "out").split())


def delivered(result, folder):
    return " ".join(deliver(result, folder, "csv").split())


def test_a_scan_that_assessed_one_row_says_so(tmp_path):
    rows = [ground(eirp_dbw=-120), ground(frequency_mhz=406.0125), ground(frequency_mhz=900)]
    text = delivered(scans.scan(rows, [SONDE, DISH]), tmp_path)
    assert text.startswith("1 of 3 assignments passed. No criterion applies to the rest.")
    assert "1 assignment is on protected frequencies, and 1 was assessed. 1 of 2 stations has no transmitter" in text
    assert "(skirts) of 1 assignment reach a protected range, and were not assessed" in text


def test_an_incomplete_scan_does_not_read_as_a_pass_and_gives_its_reason_once():
    output = scan(row("A", 5))
    output.summary |= {"incomplete": ["It is cut short."], "warnings": ["It is cut short."]}
    text = said(output)
    assert text.startswith("The scan is incomplete, so it is not a pass. It is cut short.")
    assert text.count("cut short") == 1


def test_the_worst_rows_have_their_names_once_each():
    rows = [row(f"A{index}", -index, name=f"SAT-{index}", licence="L") for index in range(1, 9)]
    rows[7] |= {"criterion": "interpolated", "percent": 0.03}
    text = said(scan(*rows, also=[rows[7] | {"row": 8, "margin_db": -7.5}]))
    assert "A8 SAT-8 L violation -8.0 dB S1 between the long-term and short-term limits, at 0.03 % A7" in text
    assert ("A4" in text, "A3" in text) == (True, False)


def test_a_worse_sum_is_shown_when_no_finding_is_new(tmp_path):
    before, now = (scan(row("A", -5), sums=[{"verdict": "violation", "margin_db": db}]) for db in (-5, -8))
    text = said(now.since(load_baseline(before.write(tmp_path))))
    assert "Aggregate interference at stations: 0 new, 1 worse" in text
    assert "worse violation -8.0 dB S1 long-term" in text


def test_only_new_gaps_are_listed(tmp_path):
    old = ground("OLD", eirp_dbw=None)
    scans.scan([old], [SONDE]).write(tmp_path / "before", "csv")
    rows = [old, ground("FRESH", eirp_dbw=None), ground("FRESH-2", eirp_dbw=None)]
    text = delivered(scans.scan(rows, [SONDE], baseline=tmp_path / "before", accept_known_gaps=True), tmp_path / "out")
    assert "2 new, 1 known" in text and "OLD" not in text
    assert "row 2 (FRESH): eirp_dbw is missing (and 1 similar row)" in text


def test_a_gap_is_shown_though_its_row_has_a_violation():
    lacking = row("A", None, "unassessed", row=1, station_id="S2", reason="the noise is missing")
    assert "Not assessed: row 1 (A): the noise is missing" in said(scan(row("A", -5), also=[lacking]))


def test_a_waiver_is_named_by_its_licensee(tmp_path):
    waivers = scans.table([{"licensee": "Invented Ltd", "reason": "Invented"}])
    text = delivered(scans.scan([ground()], [SONDE], waivers=waivers), tmp_path)
    assert "Unused waivers: Invented Ltd at every station" in text


@pytest.mark.parametrize(("count", "words"), [(0, "no satellite alone"), (2, "2 times. The events table")])
def test_events_are_counted(count, words):
    output = scan(row("A", -5))
    output.tables["events"] = pa.Table.from_pylist([{"row": 1}] * count, EVENTS)
    assert words in said(output)
    assert ("a forecast for a few days only" in said(output)) == bool(count)


def test_every_assumption_of_the_engine_is_explained():
    assert [word for word in ASSUMPTIONS if not explained(word)] == []
