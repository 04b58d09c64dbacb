"""Every way of sharing the work gives the same bytes."""

import multiprocessing
import os
import shutil
import signal
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

import pytest

import checker
from tests.scans import random_scene, saved

TABLES = ("assignments.csv", "findings.csv", "stations.csv")


def written(result, folder):
    result.write(folder, "csv")
    return [(folder / name).read_bytes() for name in TABLES]


@pytest.fixture(scope="module")
def job(tmp_path_factory):
    folder = tmp_path_factory.mktemp("job")
    rows, stations = random_scene(5, 3000, 8)
    stations = [station | {"station_id": f"S{n}", "height_m": 5 + n} for n, station in enumerate(stations * 5)]
    inputs = saved(folder / "register.csv", rows), saved(folder / "stations.csv", stations)
    return inputs, written(checker.scan(*inputs, jobs=1), folder / "alone")


@pytest.mark.parametrize("platform", ["linux", "darwin"])
def test_several_cores(job, tmp_path, monkeypatch, platform):
    monkeypatch.setattr("checker.system.LINUX", platform == "linux")
    assert written(checker.scan(*job[0], jobs=3), tmp_path / "out") == job[1]


def test_stations_that_are_assessed_before_the_fork_keep_their_places(job, tmp_path, monkeypatch):
    monkeypatch.setattr("checker.engine.workers._MANY_FOR_EACH_SAMPLE", 1)
    assert written(checker.scan(*job[0], jobs=2), tmp_path / "out") == job[1]


def test_a_cluster_that_loses_a_worker_in_mid_scan(job, tmp_path):
    distributed = pytest.importorskip("distributed")
    options = {"host": "127.0.0.1", "dashboard_address": None, "threads_per_worker": 1, "silence_logs": 50}
    with distributed.LocalCluster(n_workers=2, **options) as cluster, distributed.Client(cluster) as client:
        workers, killed = client.run(os.getpid), []

        def kill_one(what, done, total):
            if what.startswith("Stations") and not killed:
                busy = [address for address, tasks in client.processing().items() if tasks]
                killed.append(workers[busy[0]])
                os.kill(killed[0], signal.SIGKILL)

        result = checker.scan(*job[0], scheduler=cluster.scheduler_address, progress=kill_one)
    assert killed
    assert written(result, tmp_path / "out") == job[1]


def test_an_address_that_is_no_scheduler_is_named(job):
    pytest.importorskip("distributed")
    with pytest.raises(checker.CheckerError, match="nonsense://"):
        checker.scan(*job[0], scheduler="nonsense://127.0.0.1:1")


@pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")
def test_ctrl_c_stops_the_workers_and_keeps_the_earlier_output(job, tmp_path):
    (register, stations), tables = job
    written(checker.scan(register, stations), tmp_path / "out")
    words = ["scan", register, "--stations", stations, "--out", tmp_path / "out", "--all-pairs", "--jobs", "2"]
    heed = partial(signal.signal, signal.SIGINT, signal.SIG_DFL)  # a shell's background job inherits it ignored
    with subprocess.Popen(
        [sys.executable, "-m", "checker", *words], stderr=subprocess.PIPE, start_new_session=True, preexec_fn=heed
    ) as run:
        while not (workers := Path(f"/proc/{run.pid}/task/{run.pid}/children").read_text().split()):
            assert run.poll() is None
            time.sleep(0.01)
        time.sleep(0.2)
        os.killpg(run.pid, signal.SIGINT)
        assert b"Traceback" not in run.stderr.read()
    assert run.returncode == 130
    assert not any(Path(f"/proc/{pid}").exists() for pid in workers)
    assert [(tmp_path / "out" / name).read_bytes() for name in TABLES] == tables


def test_a_scan_ends_only_its_own_processes(job):
    children = []

    def start_a_child(what, done, total):
        if what.startswith("Stations") and not children:
            children.append(multiprocessing.get_context("spawn").Process(target=time.sleep, args=(60,), daemon=True))
            children[0].start()

    checker.scan(*job[0], jobs=2, all_pairs=True, progress=start_a_child)
    children[0].join(0.2)
    assert multiprocessing.active_children() == children
    children[0].kill()
    children[0].join()


def test_two_scans_at_once_both_finish_and_neither_forks(job, tmp_path, monkeypatch):
    both = threading.Barrier(2, timeout=60)

    def scan():
        def meet(what, done, total):
            if what == "Rows read" or done == 1:
                both.wait()

        return checker.scan(*job[0], jobs=2, progress=meet)

    monkeypatch.delattr(os, "fork", raising=False)
    with ThreadPoolExecutor(1) as threads:
        other = threads.submit(scan)
        assert written(scan(), tmp_path / "a") == written(other.result(), tmp_path / "b") == job[1]


def test_a_worker_with_other_code_but_the_same_version_number_is_refused(job, tmp_path):
    distributed = pytest.importorskip("distributed")
    shutil.copytree(Path(checker.__file__).parent, tmp_path / "checker", ignore=shutil.ignore_patterns("__pycache__"))
    with open(tmp_path / "checker/radio/antennas.py", "a") as file:
        file.write("CHANGED = True\n")
    options = {"host": "127.0.0.1", "dashboard_address": None, "silence_logs": 50}
    with distributed.LocalCluster(n_workers=1, **options) as cluster, distributed.Client(cluster) as client:
        client.run(exec, f"import sys; sys.path.insert(0, {str(tmp_path)!r})")
        with pytest.raises(checker.CheckerError, match=r"A Dask worker has spectrum-checker version .* \(code "):
            checker.scan(*job[0], scheduler=cluster.scheduler_address)
