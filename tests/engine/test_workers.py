"""Every way of sharing the work gives the same bytes."""

import os
import signal
import subprocess
import sys
import time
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
