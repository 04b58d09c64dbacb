import random
from datetime import date

import pytest

from checker.errors import CheckerError
from checker.workflow.baseline import load_baseline
from checker.workflow.status import exit_status
from checker.workflow.waivers import load_waivers
from tests.invented_scan import HOSTILE, row, scan

TODAY = date(2026, 12, 1)


@pytest.fixture
def compare(tmp_path):
    def run(before, now, formats="csv"):
        now.since(load_baseline(before.write(tmp_path / "out", formats)))
        return [(item["assignment_id"], item["change"]) for item in now.tables["changes"].to_pylist()], exit_status(now)

    return run


@pytest.fixture
def waivers(tmp_path):
    def load(lines, header="assignment_id,station_id,reason,expires"):
        (tmp_path / "waivers.csv").write_text(f"{header}\n{lines}\n")
        return load_waivers(tmp_path / "waivers.csv")

    return load


@pytest.mark.parametrize(
    ("before", "now", "change", "status"),
    [
        (row("A", -5), row("A", -5.5), None, 0),
        (row("A", -5), row("A", -5.51), "worse", 1),
        (row("A", -5), row("A", -4), "better", 0),
        (row("A", -5), row("A", 2), "resolved", 0),
        (row("A", -5), row("A"), "resolved", 0),
        (row("A", -5), row("B"), "resolved", 0),
        (row("A", 0.1), row("A", -0.1), "new", 1),
        (row("A", 9), row("A", 2), None, 0),
        (row("A", 2), row("A", 2, "contributes"), "new", 1),
        (row("A", -9, "study"), row("A", -5), "new", 1),
        (row("A", -5), row("A", None, "invalid"), "unassessed", 3),
        (row("A", -5), row("A", None, "unassessed"), "unassessed", 3),
        (row("A", -5), row(None, None, "invalid"), "unassessed", 3),
    ],
)
def test_one_finding(compare, before, now, change, status):
    assert compare(scan(before), scan(now)) == ([("A", change)] if change else [], status)


def test_an_empty_export_resolves_nothing(compare):
    assert compare(scan(row("A", -5)), scan()) == ([("A", "unassessed")], 3)


def test_a_dropped_station_resolves_nothing(compare):
    now = scan(row("A"), stations=["S2"])
    assert compare(scan(row("A", -5)), now) == ([("A", "unassessed")], 3)
    assert now.summary["baseline"]["differences"] == ["The stations file differs from the baseline's."]


def test_a_sum_that_lacks_a_source_resolves_no_contributor(compare):
    now = scan(row("A", 2), row("B", None, "unassessed"), sums=[{"verdict": "unassessed", "unassessed": 1}])
    assert compare(scan(row("A", 2, "contributes")), now) == ([("A", "unassessed")], 3)


def test_an_old_violation_does_not_hide_an_unassessed_finding(compare):
    now = scan(row("A", -5), stations=["S1", "S2"], also=[row("A", None, "unassessed", row=1, station_id="S2")])
    assert compare(scan(row("A", -5)), now) == ([], 3)


def test_a_repeated_id_hides_nothing(compare):
    low, high = {"overlap_low_mhz": 8100.0}, {"overlap_low_mhz": 8300.0}
    before = scan(row("A", -20, **low), row("A", -5, **high))
    assert compare(before, scan(row("A", -5, **low), row("A", -20, **high))) == ([("A", "worse"), ("A", "better")], 1)
    assert compare(scan(row("A", -20)), scan(row("A", -3), row("A", -20))) == ([("A", "new")], 1)


@pytest.mark.parametrize("formats", ["csv", "parquet"])
def test_shuffled_rows_with_awkward_ids_change_nothing(compare, formats):
    chance = random.Random(2)
    rows = [row(chance.choice(HOSTILE), chance.randint(-30, 9), latitude_deg=chance.randint(1, 3)) for _ in range(200)]
    assert compare(scan(*rows), scan(*chance.sample(rows, len(rows))), formats) == ([], 0)


def test_other_rules_options_and_a_shorter_export_are_told(compare):
    now = scan(row("A"))
    now.summary["options"]["zone"] = "sea"
    now.summary["rule_files"][0]["sha256"] = "2" * 64
    compare(scan(row("A"), row("B")), now)
    told = " ".join(now.summary["baseline"]["differences"])
    assert all(words in told for words in ("rules.yaml", "it is sea, and was auto", "--accept-shrinkage"))


def test_a_folder_that_is_no_scan_is_refused(tmp_path):
    with pytest.raises(CheckerError, match="no such folder"):
        load_baseline(tmp_path / "absent")
    folder = scan(row("A", -5)).write(tmp_path / "out")
    (folder / "findings.csv").write_bytes((folder / "findings.csv").read_bytes()[:-40])
    with pytest.raises(CheckerError, match=r"findings\.csv is damaged"):
        load_baseline(folder)
    (folder / "summary.json").write_text('{"written_by": "spectrum-checker", "format_version": 2}')
    with pytest.raises(CheckerError, match="format version 2"):
        load_baseline(folder)


def test_waivers_hold_through_their_last_day_at_their_station(waivers):
    loaded = waivers("007,,agreed,2026-12-01\nB,S2,elsewhere,2027-01-01\nC,,old,2026-11-30\nD,S1,forever,")
    now = scan(*(row(name, -5) for name in ("007", "7", "B", "C", "D"))).waived(loaded, TODAY)
    assert now.tables["findings"]["waiver"].to_pylist() == ["agreed", None, None, None, "forever"]
    listed = {kind: [item["assignment_id"] for item in now.summary["waivers"][kind]] for kind in ("unused", "lapsed")}
    assert listed == {"unused": ["B"], "lapsed": ["C"]}


def test_a_waiver_lifts_status_1_but_never_3(waivers):
    loaded = waivers("A,,agreed,2027-01-01")
    assert exit_status(scan(row("A", -5)).waived(loaded, TODAY)) == 0
    assert exit_status(scan(row("A", None, "unassessed")).waived(loaded, TODAY)) == 3
    assert exit_status(scan().waived(loaded, TODAY)) == 3
    assert exit_status(scan(row("A", -5)).waived(waivers(""), TODAY)) == 1


def test_a_lapsed_waiver_fails_despite_the_baseline(compare, waivers):
    loaded = waivers("A,,agreed,2026-12-01")
    before, now = (scan(row("A", -5)).waived(loaded, day) for day in (TODAY, date(2026, 12, 2)))
    assert compare(before, now) == ([("A", "new")], 1)


def test_a_misspelt_column_does_not_widen_a_waiver(waivers):
    with pytest.raises(CheckerError, match="expirs"):
        waivers("A,agreed,2020-01-01", header="assignment_id,reason,expirs")


def test_fail_on_chooses_what_gives_status_1():
    study, broken = scan(row("A", -5, "study")), scan(row("A", None, "invalid"))
    assert (exit_status(study), exit_status(study, "violation, contributes")) == (1, 0)
    assert (exit_status(broken, "violation"), exit_status(broken, ["violation", "invalid"])) == (3, 1)
    with pytest.raises(CheckerError, match="'violations' is not one"):
        exit_status(study, "violations")


def test_what_only_an_emission_mask_gave_is_not_resolved_by_turning_masks_off(compare):
    before = scan(row("A", -5, "study", assumptions="no-terrain;emission-mask"), row("B", -5))
    now = scan(row("A"), row("B"))
    before.summary["options"] |= {"unwanted_emissions": True, "days": 30}
    now.summary["options"] |= {"unwanted_emissions": False, "days": 10}
    assert compare(before, now) == ([("A", "unassessed"), ("B", "resolved")], 3)
    assert [text.split()[2] for text in now.summary["baseline"]["differences"]] == ["unwanted_emissions", "days"]


def test_new_options_at_their_defaults_do_not_differ_from_a_baseline_of_the_first_release(compare):
    now = scan(row("A"))
    now.summary["options"] |= {"unwanted_emissions": False, "days": 30, "enable": [], "ignore": []}
    compare(scan(row("A")), now)
    assert now.summary["baseline"]["differences"] == []
