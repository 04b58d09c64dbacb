import csv
import shutil
from pathlib import Path

import pytest
import typer
from typer.testing import CliRunner

from checker.cli.audit import audit
from checker.errors import CheckerError

FIXTURES = Path(__file__).parents[2] / "fixtures/audit"


def run(*words):
    app = typer.Typer()
    app.command()(audit)
    return CliRunner().invoke(app, list(map(str, words)), catch_exceptions=False)


def test_an_audit_with_measurements(tmp_path):
    result = run(FIXTURES / "stations.csv", "--measurements", FIXTURES / "measurements.csv", "--out", tmp_path)
    with open(tmp_path / "audit.csv", newline="") as file:
        rows = list(csv.DictReader(file))
    found = [(row["station_id"], row["check"], row["flight_id"]) for row in rows if row["verdict"] == "violation"]
    assert found == [("DISH-1", "declared-long-term", ""), ("SONDE-1", "long-term", "F2")]
    assert result.exit_code == 1
    assert "5 dB below" in " ".join(result.stdout.split())


def test_an_audit_replaces_its_own_file_but_no_input(tmp_path):
    shutil.copy(FIXTURES / "stations.csv", tmp_path)
    assert [run(tmp_path / "stations.csv", "--out", tmp_path).exit_code for _ in range(2)] == [1, 1]
    shutil.copy(FIXTURES / "stations.csv", tmp_path / "audit.csv")
    with pytest.raises(CheckerError, match="is an input"):
        run(tmp_path / "audit.csv", "--out", tmp_path)
