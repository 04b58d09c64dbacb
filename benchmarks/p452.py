"""P.452-18 on one core: sampled profiles, the flat profile, and the screening bound. The paths are invented."""

import json
import time
from collections.abc import Callable

import numpy as np

from checker.arrays import Floats
from checker.hookspecs import Paths
from checker.radio.earth import geodesy
from checker.radio.propagation import ground, p452


def seconds(work: Callable[[], object]) -> float:
    """The least processor time of three runs, after one that compiles and loads."""
    taken = []
    for _ in range(4):
        start = time.process_time()
        work()
        taken.append(time.process_time() - start)
    return min(taken[1:])


def paths_to(receiver: tuple[float, float], lat_deg: Floats, lon_deg: Floats, height_m: Floats, mhz: Floats) -> Paths:
    distance_km, _, azimuth_deg = geodesy.inverse(lat_deg, lon_deg, *receiver)
    zeros = np.zeros(len(lat_deg))
    return Paths(
        mhz, distance_km, lat_deg, lon_deg, height_m, zeros, zeros > 0, *receiver, 10.0, zeros, azimuth_deg, 45, 325
    )


def measure() -> dict[str, float]:
    rng = np.random.default_rng(1)
    return {"evaluations_per_s_200_points": _evaluations_per_s(rng), **_across_a_nation(rng)}


def _evaluations_per_s(rng: np.random.Generator, count: int = 20_000, points: int = 200) -> float:
    """One evaluation is one path and one percentage, from the profile and its zones to the loss."""
    length_km, frequency_ghz = rng.uniform(5, 300, count), 10 ** rng.uniform(-1, 1.5, count)
    x = length_km[:, None] * np.linspace(0, 1, points)
    h = 300 + np.cumsum(rng.normal(0, 8, (count, points)), axis=1)
    zone = np.full(points, p452.INLAND, np.uint8)

    def work() -> None:
        paths = p452.new_paths(frequency_ghz, length_km, h[:, 0] + 30, h[:, -1] + 10, 45.0)
        p452.analyse_profiles(paths, np.arange(count + 1) * points, x.ravel(), h.ravel(), np.empty(0))
        zones = np.empty(count, p452.ZONES)
        for i in range(count):
            p452.summarise_zones(x[i], zone, zones[i])
        p452.prepare(paths, zones, np.full(count, 45.0), 325.0)
        p452.loss_db(paths, [1.0], np.arange(count))

    return count / seconds(work)


def _across_a_nation(rng: np.random.Generator, stations: int = 40, each: int = 5000) -> dict[str, float]:
    """Flat paths between random sites in an area the size of the United States, coasts and Great Lakes included."""
    corners, count = ((28, -122), (50, -75)), stations * each
    calls = []
    for receiver in rng.uniform(*corners, (stations, 2)).tolist():
        sites = rng.uniform(*corners, (each, 2)).T.copy()
        mhz = rng.choice([403.0, 465.0, 1680.0, 8200.0], each)
        calls.append(paths_to(tuple(receiver), *sites, rng.lognormal(3.2, 0.6, each), mhz))
    found = {}
    for zone in ("inland", "auto"):
        around = ground.Surroundings(zone=zone)
        found[f"trace_us_{zone}"] = seconds(lambda s=around: [ground.trace(paths, s) for paths in calls]) / count * 1e6
        found[f"bound_us_{zone}"] = seconds(lambda s=around: [ground.bound(p, 0.1, s) for p in calls]) / count * 1e6
    traced, every = [ground.trace(paths, around) for paths in calls], np.arange(each)
    percents = np.geomspace(0.001, 50, 8)
    found["percentage_us"] = seconds(lambda: [t.loss_db(percents, every) for t in traced]) / count / 8 * 1e6
    near = np.concatenate([paths.distance_km for paths in calls]) < 1000
    for percent in (0.0125, 0.1, 20):
        loss_db = np.concatenate([t.loss_db(np.array([percent]), every)[:, 0] for t in traced])
        least_db = np.concatenate([ground.bound(paths, percent, around)[0] for paths in calls])
        found[f"bound_median_slack_db_within_1000_km_at_{percent}"] = float(np.median((loss_db - least_db)[near]))
    one = paths_to((40.7, -74.0), *np.array([[39.0], [-77.0], [30.0], [403.0]]))
    found["one_path_us"] = 1e4 * seconds(lambda: [ground.trace(one, around).loss_db(percents, [0]) for _ in range(100)])
    return found


if __name__ == "__main__":
    print(json.dumps(measure(), indent=2))
