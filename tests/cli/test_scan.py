import csv
import io
import json
import os
import pty
import subprocess
import sys

import jsonschema
import numba
import pytest
from typer.main import get_command

import checker
from checker.cli import app, progress
from checker.engine.results.tables import VERDICTS
from checker.resources import data_folder
from tests.scans import SONDE, command, ground, saved


def rows_of(path):
    with open(path, newline="") as file:
        return list(csv.DictReader(file))


@pytest.fixture
def here(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    saved("stations.csv", [SONDE])
    saved("register.csv", [ground(eirp_dbw=0)])
    return tmp_path


def test_the_demo_shows_every_verdict_and_recommendation(tmp_path):
    run = command("demo", "--out", tmp_path)
    assert (run.returncode, run.stderr) == (0, "")
    assert "invented" in run.stdout
    assert {row["verdict"] for row in rows_of(tmp_path / "assignments.csv")} == set(VERDICTS)
    assert {row["source"].split()[0] for row in rows_of(tmp_path / "findings.csv")} == {
        "RS.1263-1",
        "SA.1026-4",
        "SA.1164-4",
        "M.1318-1",
    }
    schema = json.loads((data_folder("schemas") / "summary.schema.json").read_text())
    jsonschema.validate(json.loads((tmp_path / "summary.json").read_text()), schema)


@pytest.mark.parametrize(
    ("rows", "status"), [([ground(eirp_dbw=-90)], 0), ([ground(eirp_dbw=0)], 1), ([ground(eirp_dbw="x")], 3), ([], 3)]
)
def test_exit_statuses(here, rows, status):
    if rows:
        saved("register.csv", rows)
    else:
        (here / "register.csv").write_text("assignment_id,frequency_mhz\n")
    assert command("scan", "register.csv", "--stations", "stations.csv", "--out", "out").returncode == status
    assert len(rows_of("out/assignments.csv")) == len(rows)


@pytest.mark.parametrize(
    ("words", "named"),
    [
        (["--zone", "coast"], "'coast'"),
        (["--assume", "eirp_dbw"], "COLUMN=VALUE"),
        (["--write", "pdf"], "'pdf'"),
        (["--jobs", "0"], "--jobs"),
        (["--reserve-db", "nan"], "--reserve-db"),
        (["--model", "P.1"], "'P.1'"),
        (["--out", "."], "is an input"),
    ],
)
def test_a_bad_option_gives_one_message_and_no_output(here, words, named):
    run = command("scan", "register.csv", "--stations", "stations.csv", "--out", "out", *words)
    assert (run.returncode, run.stdout, run.stderr.count("\n")) == (2, "", 1)
    assert named in run.stderr
    assert sorted(os.listdir()) == ["register.csv", "stations.csv"]


def test_options_from_a_file_yield_to_the_command_line(here):
    (here / "job").mkdir()
    lines = [
        "version = 1",
        'assignments = "../register.csv"',
        'stations = "../stations.csv"',
        'out = "out"',
        'zone = "sea"',
    ]
    lines += [
        "as-of = 2020-02-03",
        "all-pairs = true",
        "no-screening = false",
        "reserve_db = 2",
        "assume = {height_m = 9}",
    ]
    (here / "job" / "a.toml").write_text("\n".join(lines))
    assert command("scan", "--config", "job/a.toml", "--zone", "inland").returncode == 1
    summary = json.loads((here / "job" / "out" / "summary.json").read_text())
    expected = {"zone": "inland", "all_pairs": True, "screening": True, "reserve_db": 2, "assume": {"height_m": "9"}}
    assert summary["options"].items() >= expected.items()
    assert summary["as_of"] == "2020-02-03"


@pytest.mark.parametrize(
    ("text", "named"), [("", "version"), ("version = 1\nzoen = 'sea'", "'zoen'"), ("version =", "line 1")]
)
def test_a_bad_file_of_options(here, text, named):
    (here / "a.toml").write_text(text + "\n")
    run = command("scan", "--config", "a.toml")
    assert run.returncode == 2
    assert "a.toml" in run.stderr and named in run.stderr


def test_progress_shows_in_a_terminal(here):
    reading, writing = pty.openpty()
    words = ["scan", "register.csv", "--stations", "stations.csv", "--out", "out"]
    subprocess.run([sys.executable, "-m", "checker", *words], stderr=writing, stdout=subprocess.DEVNULL)
    assert b"Stations assessed: 1 of 2" in os.read(reading, 10_000)


def test_a_terminal_is_told_when_a_kernel_is_compiled_and_only_then(monkeypatch):
    monkeypatch.setattr(sys, "stderr", terminal := io.StringIO())
    terminal.isatty = lambda: True
    double = numba.njit(lambda number: 2 * number)
    for times in (1, 1):
        with progress.shown():
            double(1)
        assert terminal.getvalue().count(progress.COMPILING) == times


def test_every_command_has_an_example():
    commands = [get_command(app)]
    for each in commands:
        commands += getattr(each, "commands", {}).values()
        assert "Example: spectrum-checker" in each.help
    assert len(commands) > 10


def test_every_public_name_exists():
    assert all(getattr(checker, name) for name in checker.__all__)
    assert not hasattr(checker, "Setup")


def test_a_plain_scan_does_not_wait_for_pandas(tmp_path):
    run = command("demo", "--out", tmp_path, env={"PYTHONPROFILEIMPORTTIME": "1"})
    assert " numba\n" in run.stderr and " pandas\n" not in run.stderr
