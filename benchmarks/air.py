"""10,000 invented paths from aircraft, by P.528-5 on one core. Run as `python -m benchmarks.air`."""

import json

import numpy as np

from benchmarks.p452 import paths_to, seconds
from checker.radio.earth import geodesy
from checker.radio.propagation import air, ground

RECEIVER = (45.0, -75.0)


def measure(count: int = 10_000) -> dict[str, float]:
    """Each path has its own length, height and frequency, and is taken at eight percentages."""
    rng = np.random.default_rng(1)
    sites = geodesy.forward(*RECEIVER, rng.uniform(0, 360, count), rng.uniform(1, 1000, count))
    paths = paths_to(RECEIVER, *sites, rng.uniform(100, 20_000, count), 10 ** rng.uniform(2, 4.47, count))
    percents, every = np.geomspace(0.01, 50, 8), np.arange(count)
    return {
        "paths": count,
        "seconds": seconds(lambda: air.trace(paths, ground.Surroundings()).loss_db(percents, every)),
    }


if __name__ == "__main__":
    print(json.dumps(measure(), indent=2))
