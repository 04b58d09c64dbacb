"""Files as users stored them with each format version. They are invented, and must never be edited or made again."""

import csv
from pathlib import Path

from tests.scans import command

VERSION_1 = Path(__file__).with_name("version-1")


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
