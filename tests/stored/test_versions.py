"""Files as users stored them with each format version. They are invented, and must never be edited or made again."""

import csv
import json
import shutil
from pathlib import Path

import pytest

from checker.api import replay
from checker.output.stored import read_output, whole_table
from tests.scans import DEMO, command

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
    assert {(entry["rows"], entry["expected_rows"]) for entry in summary["baseline"]["shrunk"]} == {(5, 7)}
    assert summary["baseline"]["gaps"] == {"known": 1, "new": 0}
    assert [waiver.get("licence") for waiver in summary["waivers"]["applied"]] == ["L-1", None]
    assert [waiver.get("licensee") for waiver in summary["waivers"]["applied"]] == [None, "Invented Space"]
    assert command(*words, "--accept-shrinkage").returncode == 0


def test_the_options_defaults_kinds_and_mask_of_version_2(tmp_path):
    assert command("scan", "--config", VERSION_2 / "options.toml", "--out", tmp_path).returncode == 1
    findings = whole_table(read_output(tmp_path), "findings").to_pylist()
    own = {(row["assignment_id"], row["rule_id"]): row["verdict"] for row in findings if "invented" in row["rule_id"]}
    assert own == {
        ("WIDE", "invented-width"): "violation",
        ("WIDE", "invented-border"): "violation",
        ("SAT", "invented-pfd"): "study",
    }
    edge = next(row for row in findings if row["assignment_id"] == "EDGE")
    assert {"skirt", "assumed:mask=invented-mask", "assumed:bandwidth_khz=25"} <= set(edge["assumptions"].split(";"))
    assert edge["verdict"] == "study"
    options = json.loads((tmp_path / "summary.json").read_text())["options"]
    assert (options["days"], options["unwanted_emissions"]) == (2, True)


@pytest.mark.parametrize(
    ("name", "shown"), [("EDGE", "emission mask (skirt)"), ("INVENTED-2", "(simulated)"), ("L-2", "invented-width")]
)
def test_explain_on_an_output_of_version_2(name, shown):
    run = command("explain", VERSION_2 / "output", name)
    assert (run.returncode, run.stderr) == (0, "")
    assert shown in run.stdout


def test_convert_knows_its_own_output_of_version_2(tmp_path):
    names = [".converted.csv.convert.json", "converted.csv"]
    for name in names:
        shutil.copy(VERSION_2 / name, tmp_path)
    run = command("convert", DEMO / "assignments.csv", "--to", tmp_path / "converted.csv")
    assert run.returncode == 0, run.stderr
    assert sorted(path.name for path in tmp_path.iterdir()) == names  # no backup was needed


def test_every_table_and_the_replay_of_version_2():
    output = read_output(VERSION_2 / "output")
    rows = {name: whole_table(output, name).num_rows for name in output.table_names}
    assert rows.items() >= {"assignments": 5, "changes": 2, "station_changes": 2, "events": 26}.items()
    event = whole_table(output, "events").to_pylist()[0]
    assert (event["name"], event["start"], event["peak_db"]) == ("INVENTED-2", "2025-12-31T04:03:30.000Z", -118.66)
    setup, kept = replay.read(VERSION_2 / "output")
    assert (setup.rules.choice.enable, setup.rules.choice.ignore, setup.settings.days) == (
        ("invented",),
        ("sa1164",),
        2,
    )
    assert set(setup.catalogue.elements) == {"90001", "90002"}  # the tracked satellite is in no row
    assert kept["licence"].to_pylist() == ["L-1", "L-2", "L-3", "L-4", "L-5"]
    assert setup.settings.unwanted_emissions and "invented-mask" in setup.rules.masks
