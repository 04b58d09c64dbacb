import errno
import itertools
import os
import signal
import sys

import pytest

from checker.errors import CheckerError
from checker.hookspecs import Writer
from checker.output.folder import check_destination, publish, write_output
from checker.workflow.baseline import load_baseline
from tests.invented_scan import WRITERS, row, scan

posix = pytest.mark.skipif(sys.platform == "win32", reason="needs fork and resource limits")


def content(folder):
    files = (path for path in folder.rglob("*") if path.is_file() and ".spectrum-checker-writing" not in path.parts)
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in files}


def writing(files):
    def write(output, folder):
        for name, data in files.items():
            (folder / name).parent.mkdir(exist_ok=True)
            (folder / name).write_bytes(data)

    return Writer("copy", "", write)


def killed_at(step, job):
    """Run the job in a child that kills itself before its nth change to the disk. False if it got to its end."""
    if not (child := os.fork()):
        steps = itertools.count()

        def watch(event, _):
            if event in ("open", "os.rename", "os.remove", "os.mkdir", "os.rmdir") and next(steps) == step:
                os.kill(os.getpid(), signal.SIGKILL)

        try:
            sys.addaudithook(watch)
            job()
            os._exit(0)
        finally:
            os._exit(1)
    status = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
    assert status in (0, -signal.SIGKILL)
    return status != 0


@posix
@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
@pytest.mark.parametrize("shared", [False, True], ids=["a folder of its own", "beside a user's file"])
def test_a_kill_at_any_step_leaves_one_whole_scan_that_serves_as_the_baseline(tmp_path, shared):
    out, own = tmp_path / "out", {"notes.txt": b"mine"} if shared else {}
    before = scan(row("A", -5))
    old = content(before.write(out)) | own
    writing(own).write(None, out)
    now = scan(row("A", -9), row("B", -1)).since(load_baseline(out))
    files = content(now.write(tmp_path / "model")) | {"replay/input": b"kept for explain"}
    writers = [writing({name: data for name, data in files.items() if name != "summary.json"})]
    write_output(now, tmp_path / "model", writers, [])
    new, outcomes = content(tmp_path / "model") | own, []

    while killed_at(len(outcomes), lambda: write_output(now, out, writers, [])):
        if sys.platform == "linux" and not shared:
            assert content(out) in (old, new)  # at once, with no recovery
        rows = load_baseline(out).findings.num_rows
        assert content(out) == {1: old, 2: new}[rows]
        outcomes.append(rows)
        assert content(before.write(out)) == old
        assert sorted(path.name for path in tmp_path.iterdir()) == ["model", "out"]
    assert set(outcomes) == {1, 2}
    assert content(out) == new


@posix
@pytest.mark.parametrize("name", WRITERS)
def test_a_write_that_the_system_cuts_short_leaves_the_baseline_whole(tmp_path, name):
    import resource

    old = content(out := scan(row("A", -5)).write(tmp_path / "out"))
    now = scan(*(row(f"A{index}", -index / 7) for index in range(100))).since(load_baseline(out))
    now.write(tmp_path / "warm", name)  # imports must not meet the limit
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (4000, limits[1]))
    try:
        with pytest.raises(CheckerError, match="Any earlier output is unchanged"):
            now.write(out, name)
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert content(out) == old
    assert sorted(path.name for path in tmp_path.iterdir()) == ["out", "warm"]


@pytest.mark.parametrize("fault", [OSError(errno.ENOSPC, "full"), KeyboardInterrupt()])
def test_a_full_disk_or_ctrl_c_at_any_rename_is_undone(tmp_path, monkeypatch, fault):
    out = scan(row("A", -5)).write(tmp_path / "out")
    (out / "notes.txt").write_text("mine")
    old, rename = content(out), os.rename
    for step in range(12):  # 3 out of the writer's folder, the journal, 4 out and 4 in
        calls = itertools.count(-step)

        def failing(*paths, calls=calls):
            if next(calls) == 0:
                raise fault
            rename(*paths)

        monkeypatch.setattr(os, "rename", failing)
        with pytest.raises((CheckerError, KeyboardInterrupt)):
            scan(row("B", -1)).write(out)
        assert content(out) == old


def test_only_the_earlier_scans_files_are_removed(tmp_path):
    scan(row("A", -5)).write(tmp_path, "csv,junit")
    (tmp_path / "notes.txt").write_text("mine")
    publish(tmp_path, lambda folder: (folder / "audit.csv").write_text("audit"), [])
    scan(row("A", -5)).write(tmp_path, "geojson")
    visible = sorted(name for name in content(tmp_path) if not name.startswith("."))
    assert visible == ["audit.csv", "findings.geojson", "notes.txt", "summary.json"]


def test_an_input_or_a_strangers_file_is_never_overwritten(tmp_path):
    (tmp_path / "stations.csv").write_text("mine")
    with pytest.raises(CheckerError, match="is an input"):
        check_destination(tmp_path, [tmp_path / "stations.csv"], ["stations.csv"])
    with pytest.raises(CheckerError, match="not listed as the output"):
        scan(row("A")).write(tmp_path)
    with pytest.raises(CheckerError, match="is a file"):
        check_destination(tmp_path / "stations.csv" / "out", [], [])
    assert content(tmp_path) == {"stations.csv": b"mine"}


@posix
def test_two_runs_do_not_write_to_one_folder(tmp_path):
    nested = Writer("nested", "", lambda output, folder: output.write(tmp_path / "out"))
    with pytest.raises(CheckerError, match="Another run"):
        write_output(scan(row("A")), tmp_path / "out", [nested], [])


def test_a_failing_writer_stops_the_one_that_runs_beside_it(tmp_path):
    output = scan(row("A", -5))
    output.batches = lambda name: itertools.cycle(output.tables[name].to_batches())
    output.tables = {"assignments": output.tables["assignments"]}  # without end

    def fail(output, folder):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        write_output(output, tmp_path / "out", [WRITERS["csv"], Writer("failing", "", fail)], [])
    assert list(tmp_path.iterdir()) == []
