"""Whole commands with default options: wall time, and the memory of all their processes together."""

import json
import os
import statistics
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path

from benchmarks import workloads

_CHECKER = [sys.executable, "-m", "checker"]
_PANDAS = "import sys, pandas; pandas.read_csv(sys.argv[1]).to_csv(sys.argv[2], index=False)"


def run(words: list, repeats: int = 3, **environment: str) -> dict[str, float]:
    """The median of some runs, and the highest memory seen in any."""
    seconds, peak_kb = [], 0
    for _ in range(repeats):
        start = time.perf_counter()
        with subprocess.Popen(words, stdout=subprocess.DEVNULL, env=os.environ | environment) as process:
            while process.returncode is None:
                with suppress(subprocess.TimeoutExpired):
                    process.wait(0.25)
                peak_kb = max(peak_kb, _memory_kb(process.pid))
        seconds.append(time.perf_counter() - start)
        if process.returncode not in (0, 1, 3):
            raise RuntimeError(f"{words} ended with status {process.returncode}")
    return {"seconds": round(statistics.median(seconds), 2), "peak_mb": round(peak_kb / 1024)}


def _memory_kb(pid: int) -> int:
    """Linux's proportional set size, which counts a page that processes share once."""
    try:
        lines = Path(f"/proc/{pid}/smaps_rollup").read_text().splitlines()
        children = Path(f"/proc/{pid}/task/{pid}/children").read_text().split()
    except OSError:
        return 0
    return sum(int(line.split()[1]) for line in lines if line.startswith("Pss:")) + sum(
        _memory_kb(int(child)) for child in children
    )


def scan(folder: Path, repeats: int = 3, *options: object) -> dict[str, object]:
    inputs = [folder / "assignments.csv", "--stations", folder / "stations.csv"]
    found = run([*_CHECKER, "scan", *inputs, "--out", folder / "out", *map(str, options)], repeats)
    summary = json.loads((folder / "out" / "summary.json").read_text())
    return {**found, "pairs": summary["pairs"], "verdicts": {name: n for name, n in summary["verdicts"].items() if n}}


def pandas_s(folder: Path) -> float:
    """P: the time that pandas takes to read and write the million-row register."""
    register = folder / "national" / "assignments.csv"
    if not register.exists():
        workloads.nation(register.parent, 1_000_000, 200)
    return run([sys.executable, "-c", _PANDAS, register, folder / "copy.csv"], 1)["seconds"]


def start_up(folder: Path) -> dict[str, object]:
    demo, cache = [*_CHECKER, "demo", "--out", folder / "demo"], str(folder / "compiled")
    return {
        "first_demo": run(demo, 1, NUMBA_CACHE_DIR=cache),
        "demo": run(demo, 5, NUMBA_CACHE_DIR=cache),
        "help": run([*_CHECKER, "--help"], 5),
    }


def national(folder: Path) -> dict[str, object]:
    scan(workloads.nation(folder / "small", 20_000, 200), 1, "--unwanted-emissions")  # compiles
    big = workloads.nation(folder / "national", 1_000_000, 200)
    return {
        "scan": scan(big),
        "with_unwanted_emissions": scan(big, 3, "--unwanted-emissions"),
        "a_tenth_of_the_rows": scan(workloads.nation(folder / "tenth", 100_000, 200)),
    }


def continental(folder: Path) -> dict[str, object]:
    return scan(workloads.nation(folder / "continental", 10_000_000, 1000), 1)


def crowded(folder: Path) -> dict[str, object]:
    return {
        f"{kind}_{rows}": scan(workloads.crowd(folder / f"{kind}-{rows}", rows, kind))
        for kind in ("radiosonde-omni", "leo-8200-b")
        for rows in (10_000, 100_000)
    }


def satellites(folder: Path) -> dict[str, object]:
    scan(workloads.sky(folder / "few", 20, 1), 1)  # compiles
    return scan(workloads.sky(folder / "sky", 500, 20))


def in_time(folder: Path) -> dict[str, object]:
    def simulated(path: Path, repeats: int, *options: object) -> dict[str, object]:
        return scan(path, repeats, "--orbits", path / "orbits.csv", "--as-of", workloads.EPOCH, *options)

    one = workloads.tracked_sky(folder / "one", 120, 1)
    simulated(one, 1)  # compiles
    return {
        "one_station_120_satellites": simulated(one, 3, "--jobs", 1),
        "the_same_for_1_day": simulated(one, 3, "--jobs", 1, "--days", 1),
        "the_same_for_365_days": simulated(one, 1, "--jobs", 1, "--days", 365),
        "50_stations_1000_satellites": simulated(workloads.tracked_sky(folder / "many", 1000, 50), 1),
    }
