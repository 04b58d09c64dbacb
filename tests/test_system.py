"""The code for Windows, with stand-ins for its system calls. It shows our logic, and not that Windows agrees."""

import errno
import os
import sqlite3
import sys
import time
from contextlib import closing
from pathlib import Path, PureWindowsPath
from types import SimpleNamespace

import pytest

from checker import system
from checker.errors import CheckerError
from checker.hookspecs import Writer
from checker.output.folder import check_destination, write_output
from tests.invented_scan import row, scan

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="the stand-ins need Linux")


@pytest.fixture
def windows(monkeypatch):
    """Locks fail as `msvcrt.locking` does, and an open file cannot be removed or renamed."""
    import fcntl

    def locking(descriptor, mode, length):
        try:
            fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise PermissionError(errno.EACCES, "Permission denied") from None

    def unless_open(call):
        def guarded(path, *more, **options):
            if os.path.realpath(path) in {os.path.realpath(link) for link in Path("/proc/self/fd").iterdir()}:
                raise PermissionError(errno.EACCES, "It is being used by another process")
            return call(path, *more, **options)

        return guarded

    monkeypatch.setattr(system, "WINDOWS", True)
    monkeypatch.setattr(system, "LINUX", False)
    monkeypatch.setitem(sys.modules, "msvcrt", SimpleNamespace(locking=locking, LK_NBLCK=2))
    for name in ("unlink", "rename"):
        monkeypatch.setattr(os, name, unless_open(getattr(os, name)))


def test_a_second_run_is_refused_and_the_first_leaves_no_work_folder(windows, tmp_path):
    def second_run(output, folder):
        with pytest.raises(CheckerError, match="Another run"):
            output.write(tmp_path / "out")
        (folder / "first").touch()

    scan(row("A")).write(tmp_path / "out")
    write_output(scan(row("A")), tmp_path / "out", [Writer("nested", "", second_run)], [])
    assert sorted(path.name for path in tmp_path.rglob("*")) == ["first", "out", "summary.json"]


def test_a_result_that_is_open_in_excel_is_named_before_the_scan(windows, tmp_path):
    out = scan(row("A")).write(tmp_path / "out")
    with open(out / "findings.csv"), pytest.raises(CheckerError, match=r"findings\.csv is open in another program"):
        check_destination(out, [], [])
    check_destination(out, [], [])


def test_ctrl_c_is_raised_and_does_not_kill(windows, monkeypatch):
    import signal

    monkeypatch.delattr(os, "kill")
    earlier = signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job inherits it ignored
    try:
        with pytest.raises(KeyboardInterrupt):
            system.press_ctrl_c()
            time.sleep(1)
    finally:
        signal.signal(signal.SIGINT, earlier)


def test_sqlite_takes_the_address_of_a_share(tmp_path):
    assert system.sqlite_uri(PureWindowsPath(r"C:\my data\a.db")) == "file:///C:/my%20data/a.db"
    share = PureWindowsPath(f"/{tmp_path}/a.db")  # Linux reads //tmp/... as /tmp/...
    with pytest.raises(sqlite3.OperationalError, match="authority"):
        sqlite3.connect(share.as_uri(), uri=True)
    with closing(sqlite3.connect(system.sqlite_uri(share), uri=True)) as database:
        database.execute("CREATE TABLE t (a)")
    assert (tmp_path / "a.db").stat().st_size
