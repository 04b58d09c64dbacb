"""A plain loop over pycraf, on a sample of the national register's pairs. pycraf is GPL, and is used only here."""

import time
import warnings
from pathlib import Path

import numpy as np
import pandas as pd

import checker
from benchmarks import workloads

_SAMPLE, _POINTS = 2000, 200


def measure(folder: Path) -> dict[str, float]:
    """The loop gives one loss for each pair and criterion, and no statistics, sums or output. Ours gives everything."""
    from astropy import units
    from pycraf import conversions, pathprof

    inputs = workloads.nation(folder / "national", 1_000_000, 200)
    rows = pd.read_csv(inputs / "assignments.csv", nrows=20_000)
    ours = checker.scan(rows, inputs / "stations.csv", all_pairs=True, zone="inland").findings
    ours = ours[(ours.model == "P.452-18") & ours.percent.notna() & ours.path_loss_db.notna()]
    sample = ours.sample(_SAMPLE, random_state=1).assign(height_m=lambda found: rows.height_m[found.row - 1].to_numpy())

    start = time.perf_counter()
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        for pair in sample.itertuples():
            path = pathprof.PathProp(
                pair.overlap_low_mhz * units.MHz,
                288.15 * units.K,
                1013 * units.hPa,
                *(angle * units.deg for angle in (pair.longitude_deg, pair.latitude_deg)),
                *(angle * units.deg for angle in (pair.station_longitude_deg, pair.station_latitude_deg)),
                pair.height_m * units.m,
                10 * units.m,
                pair.distance_km / _POINTS * units.km,
                pair.percent * units.percent,
                hprof_dists=np.linspace(0, pair.distance_km, _POINTS) * units.km,
                hprof_heights=np.zeros(_POINTS) * units.m,
                hprof_bearing=0 * units.deg,
                hprof_backbearing=180 * units.deg,
            )
            pathprof.loss_complete(path, 0 * conversions.dBi, 0 * conversions.dBi)
    per_s = _SAMPLE / (time.perf_counter() - start)

    start = time.perf_counter()
    checker.scan(inputs / "assignments.csv", inputs / "stations.csv", jobs=1)
    evaluations = len(ours) * 1_000_000 // len(rows)
    return {
        "pycraf_evaluations_per_s": round(per_s),
        "evaluations_in_the_register": evaluations,
        "pycraf_projected_s": round(evaluations / per_s),
        "ours_on_one_core_s": round(time.perf_counter() - start, 1),
    }
