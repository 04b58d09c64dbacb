"""Status 2 means that nothing was changed, and no failure gives status 1. All inputs are invented."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

from checker.api.result import deliver
from checker.errors import CheckerError
from checker.hookspecs import Writer
from checker.sources.formats.databases import connected
from tests.postgres import postgres_url  # noqa: F401
from tests.scans import SONDE, command, ground, saved, scan

SCAN = ["scan", "register.csv", "--stations", "stations.csv", "--zone", "inland", "--write", "csv", "--out", "out"]
URL = "mysql://clerk:s3cret@127.0.0.1/db"  # refused by its scheme, so nothing connects
full_disk = pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs a device that is always full")


@pytest.fixture(autouse=True)
def here(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    saved("stations.csv", [SONDE])
    saved("register.csv", [ground(eirp_dbw=-100)])


@pytest.fixture(scope="module")
def quiet_and_loud():
    return scan([ground(eirp_dbw=-100)], [SONDE]), scan([ground(eirp_dbw=0)], [SONDE])


def everything():
    return {path: path.is_file() and path.read_bytes() for path in Path().rglob("*")}


def printing_to(stream, *words):
    return subprocess.run([sys.executable, "-m", "checker", *words], stdout=stream, stderr=stream).returncode


@full_disk
def test_a_scan_that_cannot_print_keeps_its_status():
    saved("register.csv", [ground(eirp_dbw="x")])
    with open("/dev/full", "w") as full:
        assert printing_to(full, *SCAN) == 3


@full_disk
def test_a_command_that_only_prints_fails_if_it_cannot():
    with open("/dev/full", "w") as full:
        assert printing_to(full, "rules", "list") == 2


@pytest.mark.parametrize(("words", "status"), [(SCAN, 0), (["--help"], 0), (["scan", "--absent"], 2)])
def test_a_closed_pipe_changes_no_status(words, status):
    reading, writing = os.pipe()
    os.close(reading)
    with open(writing, "w") as pipe:
        assert printing_to(pipe, *words) == status


@pytest.mark.parametrize("earlier", [True, False], ids=["an earlier scan", "the first scan"])
def test_a_folder_that_fails_leaves_the_database_as_it_was(quiet_and_loud, earlier, monkeypatch):
    def fail(output, folder):
        raise OSError(28, "full")

    quiet, loud = quiet_and_loud
    if earlier:
        deliver(quiet, Path("new/out"), "csv", "archive/a.db")
    before = everything()
    monkeypatch.setattr(loud, "_replay", Writer("replay", "", fail))
    with pytest.raises(CheckerError, match="No space"):
        deliver(loud, Path("new/out"), "csv", "archive/a.db")
    assert everything() == before


@pytest.mark.parametrize("folder", ["absent", "its own", "shared"])
def test_a_commit_that_fails_brings_the_earlier_folder_back(quiet_and_loud, postgres_url, folder):  # noqa: F811
    quiet, loud = quiet_and_loud
    schema = folder.replace(" ", "_")
    url = f"{postgres_url}?options=-csearch_path%3D{schema}"
    run(url, f"CREATE SCHEMA {schema}")
    deliver(quiet, Path("first" if folder == "absent" else "out"), "csv", url)
    if folder == "shared":
        Path("out/notes.txt").write_text("mine")
    # The server checks this constraint only at the commit.
    run(url, "ALTER TABLE spectrum_checker_findings ADD UNIQUE (assignment_id) DEFERRABLE INITIALLY DEFERRED")
    before = everything()
    with pytest.raises(CheckerError, match="duplicate key"):
        deliver(loud, Path("out"), "csv", url)
    assert everything() == before


def run(url, statement):
    with connected(url, read_only=False) as connection, connection.cursor() as cursor:
        cursor.execute(statement)
        connection.commit()


def test_the_database_may_lie_in_the_output_folder(quiet_and_loud):
    for result in quiet_and_loud:
        deliver(result, Path("out"), "csv", "out/a.db")
    assert "violation" in Path("out/findings.csv").read_text()
    assert b"violation" in Path("out/a.db").read_bytes()


@pytest.mark.parametrize(
    "words",
    [[*SCAN, "--out", URL], [*SCAN, "--write-to", f" jdbc:{URL}"], [*SCAN, "--config", URL], ["plugins", URL]],
    ids=["out", "write-to", "config", "a usage error"],
)
def test_a_password_is_neither_shown_nor_made_a_files_name(words):
    before = everything()
    done = command(*words, env={"CHECKER_TRACEBACK": "1"})
    assert (done.returncode, everything()) == (2, before)
    assert "s3cret" not in done.stdout + done.stderr and "127.0.0.1" in done.stderr
