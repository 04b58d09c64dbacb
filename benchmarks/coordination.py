"""How long a Coordinator takes to answer, beside the national register."""

import time
from collections import Counter
from pathlib import Path

import numpy as np
import pandas as pd

import checker
from benchmarks import workloads


def measure(folder: Path) -> dict[str, object]:
    """The candidates are 300 of the register's rows on protected frequencies, moved about 10 km."""
    register, stations = (
        workloads.nation(folder / "national", 1_000_000, 200) / "assignments.csv",
        folder / "national" / "stations.csv",
    )
    rows = pd.read_csv(register, nrows=4000)
    rows = rows[checker.scan(rows, stations).assignments.verdict != "not-applicable"][:301]
    candidates = rows.assign(latitude_deg=rows.latitude_deg + 0.1).to_dict("records")
    start = time.perf_counter()
    coordinator = checker.Coordinator(register, stations)
    loading_s = time.perf_counter() - start
    taken_ms, verdicts = [], Counter()
    for candidate in candidates:
        start = time.perf_counter()
        verdicts.update(coordinator.check(candidate).assignments.verdict)
        taken_ms.append(1000 * (time.perf_counter() - start))
    median, most, worst = np.percentile(taken_ms[1:], [50, 95, 100]).round().tolist()
    return {
        "loading_s": round(loading_s, 1),
        "median_ms": median,
        "p95_ms": most,
        "worst_ms": worst,
        "verdicts": verdicts,
    }
