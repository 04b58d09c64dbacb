"""Files as users stored them with each format version. They are invented, and must never be edited or made again."""

import csv
import json
from pathlib import Path

from checker.api import replay
from checker.output.stored import read_output, whole_table
from tests.scans import command

VERSION_1 = Path(__file__).with_name("version-1")
VERSION_2 = Path(__file__).with_name("version-2")


def test_options_mapping_rules_waivers_and_baseline_of_version_1(tmp_path):
    run = command("scan", "--config", VERSION_1 / "options.toml", "--baseline", VERSION_1 / "output", "--out", tmp_path)
    assert run.returncode == 0, run.stdout + run.stderr
    with open(tmp_path / "findings.csv", newline="") as file:
        found = {
            (row["assignment_id"], row["rule_id"], row["waiver"])
            for row in csv.DictReader(file)
            if row["verdict"] == "violation"
        }
    assert found == {("'=LOUD", "invented-sonde", ""), ("007", "sa1026-8200-b", "Invented")}


def test_explain_on_an_output_of_version_1():
    text = command("explain", VERSION_1 / "output", "=LOUD").stdout
    assert "S, long-term (invented-sonde; Invented): violation" in text
    assert "EIRP: at most" in text


def test_a_baseline_of_version_2_keeps_its_known_gap_its_waivers_and_its_earlier_count(tmp_path):
    words = "scan", "--config", VERSION_2 / "options.toml", "--baseline", VERSION_2 / "output", "--out", tmp_path
    assert command(*words).returncode == 3
    summary = json.loads((tmp_path / "summary.json").read_text())
    assert {(entry["rows"], entry["expected_rows"]) for entry in summary["baseline"]["shrunk"]} == {(4, 6)}
    assert summary["baseline"]["gaps"] == {"known": 1, "new": 0}
    assert [waiver["licence"] for waiver in summary["waivers"]["applied"]] == ["L-1"]
    assert command(*words, "--accept-shrinkage").returncode == 0


def test_every_table_and_the_replay_of_version_2():
    output = read_output(VERSION_2 / "output")
    rows = {name: whole_table(output, name).num_rows for name in output.table_names}
    assert rows.items() >= {"assignments": 4, "changes": 2, "station_changes": 2, "events": 0}.items()
    setup, kept = replay.read(VERSION_2 / "output")
    assert (setup.rules.choice.enable, setup.rules.choice.ignore, setup.settings.days) == (
        ("invented",),
        ("sa1164",),
        2,
    )
    assert set(setup.catalogue.elements) == {"90001", "90002"}  # the tracked satellite is in no row
    assert kept["licence"].to_pylist() == ["L-1", "L-2", "L-3", "L-4"]
