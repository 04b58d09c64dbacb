"""Invented crowds of ground and air transmitters."""

import numpy as np

from tests.evidence.compare import placed
from tests.evidence.model import RULES
from tests.evidence.reference import Reference


def emission(rng, rule, spread, bounds):
    """Near the band's lower edge, which some straddle, over `spread` reference bandwidths."""
    low, high = rule.band_mhz
    scale = max(rule.window_mhz, 0.01)
    width = scale * 10 ** rng.uniform(-1.3, 0.6)
    centre = low + rng.uniform(-0.4 * width, min(spread * scale, high - low))
    if bounds and rng.random() < 0.12:
        edges = {"frequency_low_mhz": centre - width / 2, "frequency_high_mhz": centre + width / 2 + 2 * scale}
        return {**edges, "bandwidth_khz": 1000 * width}
    if bounds and rng.random() < 0.05 and centre > low + 0.001:
        return {"frequency_mhz": centre}
    return {"frequency_mhz": centre, "bandwidth_khz": 1000 * width}


def transmitter(rng, site, elevated, bounds):
    bearing_deg, distance_km, columns = rng.uniform(0, 360), 10 ** rng.uniform(0.5, 2.4), {}
    if rng.random() < elevated / 2:
        columns = {"platform": "air", "height_m": 10 ** rng.uniform(2.5, 4.2)}
    elif rng.random() < elevated / 2:
        distance_km, columns = rng.uniform(1, 10), {"ground_elevation_m": rng.uniform(300, 2000)}
    elif rng.random() < 0.8:
        columns = {"height_m": rng.uniform(3, 120)}
    if rng.random() < 0.5:
        azimuth_deg = (bearing_deg + 180 + rng.normal(0, 40)) % 360
        columns |= {"gain_dbi": rng.uniform(5, 45), "azimuth_deg": azimuth_deg, "elevation_deg": rng.uniform(-3, 8)}
        if rng.random() < 0.3:
            columns["beamwidth_deg"] = rng.uniform(5, 120)
    elif bounds and rng.random() < 0.25:
        columns["gain_dbi"] = 30.0
    if rng.random() < 0.1:
        columns["count"] = int(rng.integers(2, 6))
    return placed(site, bearing_deg, distance_km, **columns)


def crowd(seed, site, size, spread=4, elevated=0.3, bounds=True, margins_db=(-2, 12)):
    """Each EIRP is set so that the row's least margin is within `margins_db`: then sums decide the verdicts."""
    rng, rule = np.random.default_rng(seed), RULES[site["station_type"]]
    rows = [
        {**transmitter(rng, site, elevated, bounds), **emission(rng, rule, spread, bounds), "eirp_dbw": 0.0}
        for _ in range(size)
    ]
    for row in rows:
        rough = Reference(site, [row], trials=20_000)
        criteria = [one for one in rule.criteria if row.get("platform", "ground") in one.platforms]
        row["eirp_dbw"] = float(min(rough.own_margin_db(0, one) for one in criteria) - rng.uniform(*margins_db))
        row["eirp_dbw"] = min(row["eirp_dbw"], 90.0)
    return rows
