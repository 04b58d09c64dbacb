"""The HTTP service on loopback, beside the national register: python -m benchmarks.service [ROWS [REQUESTS]]"""

import json
import re
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from http.client import HTTPConnection
from pathlib import Path

import numpy as np
import pandas as pd

import checker
from benchmarks import workloads

CLIENTS = 8


def measure(folder: Path, rows: int = 1_000_000, requests: int = 2000) -> dict[str, object]:
    """The candidates are up to 300 of the register's rows on protected frequencies, moved about 10 km.

    One client measures the time of an answer. Then eight send all the requests, and each answer is compared with
    that of a Coordinator. Memory is read from /proc, so this runs on Linux only.
    """
    nation = workloads.nation(folder / "national", rows, 200)
    register, stations = nation / "assignments.csv", nation / "stations.csv"
    sample = pd.read_csv(register, nrows=4000)
    sample = sample[checker.scan(sample, stations).assignments.verdict != "not-applicable"][: min(300, requests)]
    candidates = json.loads(sample.assign(latitude_deg=sample.latitude_deg + 0.1).to_json(orient="records"))
    coordinator = checker.Coordinator(register, stations)
    results = map(coordinator.check, candidates)
    expected = [(each.assignments.verdict[0], sorted(each.findings.margin_db.dropna())) for each in results]

    words = [sys.executable, "-m", "checker", "serve", "--existing", register, "--stations", stations, "--port", "0"]
    start = time.perf_counter()
    with subprocess.Popen(words, stdout=subprocess.PIPE, text=True) as server:
        try:
            port = int(re.search(r":(\d+)/", server.stdout.readline())[1])
            loading_s = time.perf_counter() - start

            def client(numbers: range, remedies: bool = False) -> list[tuple[float, bool]]:
                with closing(HTTPConnection("127.0.0.1", port)) as connection:
                    places = (number % len(candidates) for number in numbers)
                    return [_ask(connection, candidates[at], expected[at], remedies) for at in places]

            alone, together, memory_mb = client(range(len(candidates))), [], []
            start, quarter = time.perf_counter(), requests // 4
            for first in range(0, 4 * quarter, quarter):
                with ThreadPoolExecutor(CLIENTS) as pool:
                    shares = (range(first + n, first + quarter, CLIENTS) for n in range(CLIENTS))
                    together += [answer for share in pool.map(client, shares) for answer in share]
                memory_mb.append(_resident_mb(server.pid))
            together_s = time.perf_counter() - start
            failing = [n for n, (verdict, _) in enumerate(expected) if verdict in ("violation", "contributes")][:5]
            with_remedies = [answer for n in failing for answer in client(range(n, n + 1), remedies=True)]
        finally:
            server.terminate()
    return {
        "loading_s": round(loading_s, 1),
        "one_client": _times(alone),
        "eight_clients": _times(together) | {"per_second": round(len(together) / together_s)},
        "memory_mb_after_each_quarter": memory_mb,
        "with_remedies": _times(with_remedies) if with_remedies else None,
    }


def _ask(connection: HTTPConnection, candidate: dict, expected: tuple, remedies: bool) -> tuple[float, bool]:
    """The time in ms, and whether the verdict and every margin are right."""
    body, start = json.dumps({"candidates": [candidate], "remedies": remedies}).encode(), time.perf_counter()
    connection.request("POST", "/v1/check", body, {"Content-Type": "application/json"})
    (result,) = json.load(connection.getresponse())["results"]
    margins_db = sorted(found["margin_db"] for found in result["findings"] if found["margin_db"] is not None)
    return 1000 * (time.perf_counter() - start), (result["verdict"], margins_db) == expected


def _times(answers: list[tuple[float, bool]]) -> dict[str, int]:
    median, most, worst = np.percentile([ms for ms, _ in answers], [50, 95, 100]).round().astype(int).tolist()
    wrong = sum(not right for _, right in answers)
    return {"requests": len(answers), "wrong": wrong, "median_ms": median, "p95_ms": most, "worst_ms": worst}


def _resident_mb(pid: int) -> int:
    return int(re.search(r"VmRSS:\s*(\d+)", Path(f"/proc/{pid}/status").read_text())[1]) // 1024


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        print(json.dumps(measure(Path(scratch), *map(int, sys.argv[1:])), indent=2))
