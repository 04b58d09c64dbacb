"""The time that report.html adds to a scan of a million rows with 300,000 findings. The results are invented."""

import tempfile
import time
from pathlib import Path

import numpy as np
import pyarrow as pa

from checker.engine.results.tables import ASSIGNMENTS, FINDINGS
from tests.invented_scan import WRITERS, Scan, row, scan, summary

ROWS, FOUND, STATIONS = 1_000_000, 300_000, 200


def large_scan() -> Scan:
    chance = np.random.default_rng(1)
    names = [f"ES-{index:03}" for index in range(STATIONS)]
    rows = np.sort(chance.choice(ROWS, FOUND))
    ids = pa.array(np.arange(ROWS)).cast(pa.string())
    margin_db = np.round(chance.normal(-5, 12, FOUND), 2)
    low_mhz = np.round(chance.uniform(8025, 8390, FOUND), 2)
    verdicts = np.full(ROWS, "not-applicable", object)
    verdicts[::50] = "unassessed"
    verdicts[rows] = np.where(margin_db < 0, "violation", "pass")
    model = scan(row("A", -5, licensee="An invented operator")).tables

    def table(name: str, schema: pa.Schema, count: int, **columns: object) -> pa.Table:
        copies = model[name].take(np.zeros(count, np.int64))
        return pa.table({name: columns.get(name, copies[name]) for name in schema.names}).cast(schema)

    model["assignments"] = table(
        "assignments", ASSIGNMENTS, ROWS, row=np.arange(1, ROWS + 1), assignment_id=ids, verdict=verdicts
    )
    model["findings"] = table(
        "findings",
        FINDINGS,
        FOUND,
        row=rows + 1,
        assignment_id=ids.take(rows),
        station_id=pa.array(names).take(chance.integers(STATIONS, size=FOUND)),
        verdict=pa.array(np.where(margin_db < 0, "violation", "pass")),
        margin_db=margin_db,
        overlap_low_mhz=low_mhz,
        overlap_high_mhz=low_mhz + 10,
        latitude_deg=np.round(chance.uniform(48, 60, FOUND), 4),
        longitude_deg=np.round(chance.uniform(0, 18, FOUND), 4),
    )
    counts = {entry["values"]: entry["counts"] for entry in model["assignments"]["verdict"].value_counts().to_pylist()}
    return Scan(summary(counts, names), model)


def measure() -> dict:
    output = large_scan()
    with tempfile.TemporaryDirectory() as folder:
        started, cpu = time.perf_counter(), time.process_time()
        WRITERS["html"].write(output, Path(folder))  # its imports are timed too
        return {
            "seconds": round(time.perf_counter() - started, 2),
            "cpu_seconds": round(time.process_time() - cpu, 2),
            "megabytes": round((Path(folder) / "report.html").stat().st_size / 1e6, 2),
        }


if __name__ == "__main__":
    print(measure())
