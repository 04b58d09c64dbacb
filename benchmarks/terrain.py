"""Paths of 100 km over invented hills on 3-arc-second tiles, on one core. Run as `python -m benchmarks.terrain`."""

import json
import tempfile
from pathlib import Path

import numpy as np

from benchmarks.p452 import paths_to, seconds
from checker.radio.earth import geodesy
from checker.radio.earth.terrain import Terrain
from checker.radio.propagation import ground

RECEIVER = (49.5, 11.5)


def write_hills(folder: Path, rng: np.random.Generator) -> None:
    for south in range(48, 51):
        for west in range(10, 13):
            lat, lon = np.linspace(south + 1, south, 1201)[:, None], np.linspace(west, west + 1, 1201)
            height_m = 500 + 200 * np.sin(lat * 17) * np.cos(lon * 11) + 60 * np.sin(lat * 130) * np.sin(lon * 90)
            (height_m + rng.normal(0, 3, height_m.shape)).astype(">i2").tofile(folder / f"N{south}E{west:03}.hgt")


def measure(count: int = 10_000) -> dict[str, float]:
    """From the sites to the loss at two percentages, with the tiles read anew in each run."""
    rng = np.random.default_rng(1)
    sites = geodesy.forward(*RECEIVER, rng.uniform(0, 360, count), 100)
    paths = paths_to(RECEIVER, *sites, rng.lognormal(3.2, 0.6, count), rng.uniform(400, 8400, count))
    with tempfile.TemporaryDirectory() as folder:
        write_hills(Path(folder), rng)

        def work() -> None:
            traced = ground.trace(paths, ground.Surroundings(Terrain(folder)))
            traced.loss_db(np.array([0.1, 20]), np.arange(count))
            assert not traced.no_terrain.any()

        around = ground.Surroundings(Terrain(folder))
        bound_s = seconds(lambda: ground.bound(paths, 0.1, around))
        return {"paths_per_s": count / seconds(work), "bound_us": bound_s / count * 1e6}


if __name__ == "__main__":
    print(json.dumps(measure(), indent=2))
