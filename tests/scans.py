"""Small invented scans, and the real command."""

import os
import subprocess
import sys

import numpy as np
import pyarrow as pa
import pyarrow.csv

import checker
from checker.resources import data_folder

DEMO = data_folder("fixtures/demo")
SITE = {"latitude_deg": 52.0, "longitude_deg": 5.0, "height_m": 10}
SONDE = {"station_id": "S", "station_type": "radiosonde-omni", **SITE}
DISH = {"station_id": "D", "station_type": "leo-8200-b", **SITE}
RNSS = {"station_id": "R", "station_type": "rnss-1215", "threshold_dbw_hz": -200, "protection_margin_db": 6, **SITE}


def ground(name="A", **changes):
    """A transmitter 2.2 km north of SITE."""
    place = {"latitude_deg": 52.02, "longitude_deg": 5.0, "height_m": 30}
    return {"assignment_id": name, "frequency_mhz": 403, "bandwidth_khz": 25, "eirp_dbw": -40, **place, **changes}


def satellite(name="A", **changes):
    return {
        "assignment_id": name,
        "platform": "space",
        "frequency_mhz": 402,
        "bandwidth_khz": 25,
        "eirp_dbw": 0,
        **changes,
    }


def table(rows):
    names = dict.fromkeys(name for row in rows for name in row)
    return pa.table(
        {
            name: pa.array([None if row.get(name) is None else str(row[name]) for row in rows], pa.string())
            for name in names
        }
    )


def saved(path, rows):
    pyarrow.csv.write_csv(table(rows), path)
    return path


def scan(rows, stations, **options):
    return checker.scan(table(rows), table(stations) if stations else None, **{"zone": "inland", "jobs": 1, **options})


def verdicts(result):
    return result.assignments.verdict.tolist()


def finding(result, criterion, row=1):
    (found,) = result.findings.query("criterion == @criterion and row == @row").itertuples()
    return found


def random_scene(seed, count, spread_deg=3.0, centre=(52.0, 5.0), eirp_dbw=-5.0):
    """Transmitters in three bands around stations of each kind of pointing."""
    rng = np.random.default_rng(seed)

    def place(spread):
        return {
            "latitude_deg": centre[0] + rng.uniform(-spread, spread),
            "longitude_deg": centre[1] + rng.uniform(-spread, spread),
        }

    rows = []
    for index in range(count):
        low, high, width, gain = [(402, 404, 25, 8), (1676, 1682, 1000, 26), (8100, 8200, 28000, 40)][index % 3]
        row = ground(f"A{index}", frequency_mhz=round(rng.uniform(low, high), 3), bandwidth_khz=width, gain_dbi=gain)
        row |= place(spread_deg) | {
            "eirp_dbw": round(rng.normal(eirp_dbw + gain - 20, 10), 2),
            "height_m": rng.uniform(5, 80),
        }
        rows.append(row | ({"azimuth_deg": rng.uniform(0, 360)} if rng.random() < 0.9 else {}))
    kinds = ["radiosonde-omni", "radiosonde-directional", "radiosonde-gps", "leo-8200-b", "dcs-earth-1670"]
    stations = [
        {"station_id": f"S{i}", "station_type": kind, "height_m": 12, **place(spread_deg / 4)}
        for i, kind in enumerate(kinds)
    ]
    stations[-1] |= {"gain_dbi": 35, "gso_longitude_deg": centre[1]}
    return rows, stations


def command(*words, **options):
    environment = os.environ | options.pop("env", {})
    return subprocess.run(
        [sys.executable, "-m", "checker", *map(str, words)], capture_output=True, text=True, env=environment, **options
    )
