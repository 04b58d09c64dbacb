"""A seeded generator of invented scenes: every kind of pointing, with every layout of sources."""

from itertools import product

import numpy as np

from tests.evidence.compare import placed, satellite, station
from tests.evidence.model import RULES

STATIONS = {
    "omni": ("radiosonde-omni", {}),
    "fixed dish": ("leo-1700-direct", {"pointing": "fixed", "azimuth_deg": 170.0, "elevation_deg": 12.0}),
    "fixed, direction unknown": ("leo-1700-direct", {"pointing": "fixed"}),
    "flight yagi": ("radiosonde-directional", {}),
    "flight dish": ("radiosonde-rdf", {}),
    "tracking yagi": ("leo-137-digital-tracking", {}),
    "tracking dish": ("leo-1700-direct", {}),
    "large tracking dish": ("leo-8200-a", {}),
}
LAYOUTS = ("scatter", "towns", "masts", "arc", "ground and arc", "ground and orbits")
FAMILIES = list(product(LAYOUTS, STATIONS))


def scene(seed, most=2000):
    """The family's name, a station and its rows. Successive seeds go through all the families."""
    rng, (layout, kind) = np.random.default_rng(seed), FAMILIES[seed % len(FAMILIES)]
    station_type, columns = STATIONS[kind]
    site = station(station_type, rng.uniform(15, 66), height_m=10.0, **columns)
    low = layout in ("scatter", "towns")
    most = min(most, 2000 if low else 8 if layout == "ground and orbits" else 100)
    size = int(np.exp(rng.uniform(0, 1) ** 0.7 * np.log(most + 1)))
    if layout == "arc":
        rows = _arc(rng, site, size)
    elif layout.startswith("ground and"):
        in_space = _arc(rng, site, (size + 1) // 2) if layout.endswith("arc") else _orbits(rng, min(size, 3))
        rows = in_space + _ground(rng, site, max(size // 2, 1), rng.choice(["towns", "masts"]))
    else:
        rows = _ground(rng, site, size, layout)
    spread_db = rng.choice([0, 0.5, 3, 8])
    few_windows = "tracking" in kind or layout == "ground and orbits"  # their reference is slow in each window
    for row, emission in zip(rows, _emissions(rng, RULES[station_type], len(rows), few_windows), strict=True):
        row |= emission | {"eirp_dbw": row["eirp_dbw"] + rng.normal(0, spread_db)}
    return f"{layout}, {kind}", site, [rows[i] for i in rng.permutation(len(rows))]


def _in_clusters(rng, size, low, high, width):
    """Some lie alone, and are a little stronger. The others lie close together. Gives places and dB."""
    centres, alone = rng.uniform(low, high, rng.integers(1, 4)), rng.random(size) < 0.4
    close = rng.choice(centres, size) + rng.normal(0, width * rng.uniform(0.1, 1), size)
    return np.where(alone, rng.uniform(low, high, size), close), 2.0 * alone


def _ground(rng, site, size, layout):
    """In free space, all would be about as strong as those in space."""
    bearing_deg, raised_db = _in_clusters(rng, size, 0, 360, 4)
    if layout == "scatter":
        bearing_deg, km, height_m = rng.uniform(0, 360, size), rng.uniform(3, 70, size), rng.uniform(5, 60, size)
    elif layout == "towns":
        km, height_m = rng.uniform(3, 12, size), rng.uniform(10, 40, size)
    else:
        km = rng.uniform(0.3, 1.5, size)
        height_m = 10 + 1000 * km * np.tan(np.radians(np.abs(rng.uniform(2, 25) + rng.normal(0, 2, size))))
    eirp_dbw = raised_db + 20 * np.log10(km / 38_000)
    return [
        placed(site, bearing_deg[i], km[i], height_m=height_m[i], eirp_dbw=eirp_dbw[i], gain_dbi=0.0)
        for i in range(size)
    ]


def _arc(rng, site, size):
    east_deg, raised_db = (
        _in_clusters(rng, size, -55, 55, 3) if rng.random() < 0.5 else (rng.uniform(-55, 55, size), np.zeros(size))
    )
    longitude_deg = site["longitude_deg"] + east_deg
    return [satellite(0, 0, raised_db[i], gso_longitude_deg=longitude_deg[i]) for i in range(size)]


def _orbits(rng, size):
    rows = []
    for _ in range(size):
        altitude_km, count = rng.uniform(500, 1500), int(rng.choice([1, 1, 12, 100]))
        orbit = {"altitude_km": altitude_km, "inclination_deg": rng.uniform(55, 99), "count": count}
        rows.append(satellite(0, 0, 20 * np.log10(altitude_km / 38_000) + rng.uniform(-10, 5), **orbit))
    return rows


def _emissions(rng, rule, size, few_windows):
    """All in one channel, in a few, or anywhere in the band."""
    (low, high), window = rule.band_mhz, rule.window_mhz
    if few_windows or rng.random() < 0.4:
        width = np.full(size, window)
        centre = low + window * (1 + rng.integers(rng.integers(1, 3), size=size))
    else:
        width = np.minimum(window * rng.choice(rng.choice([0.1, 0.3, 1, 2, 4], 3), size), (high - low) / 2)
        high = min(high, low + window * max(size / 10, 9))
        centre = rng.uniform(low + width / 2, high - width / 2)
    return [
        {"frequency_mhz": round(f, 4), "bandwidth_khz": round(1000 * b, 1)} for f, b in zip(centre, width, strict=True)
    ]
