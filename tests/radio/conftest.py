from dataclasses import replace

import numpy as np
import pytest

from checker.hookspecs import Paths
from checker.radio.earth import geodesy


def _paths(receiver, lat_deg, lon_deg, **changes):
    lat, lon = (np.array(values, dtype=float) for values in np.broadcast_arrays(*np.atleast_1d(lat_deg, lon_deg)))
    distance_km, _, azimuth_deg = geodesy.inverse(lat, lon, *receiver)
    arrays = {"frequency_mhz": 1680.0, "tx_height_m": 30.0, "tx_ground_elevation_m": 0.0, "rx_ground_elevation_m": 0.0}
    fields = {"rx_height_m": 10.0, "delta_n": 45.0, "n0": 325.0, "flat": False} | arrays | changes
    fields |= {name: np.full(len(lat), fields[name], dtype=float) for name in arrays}
    fields["flat"] = np.full(len(lat), fields["flat"])
    return Paths(
        distance_km=np.maximum(distance_km, 0.01),
        tx_latitude_deg=lat,
        tx_longitude_deg=lon,
        rx_latitude_deg=receiver[0],
        rx_longitude_deg=receiver[1],
        rx_azimuth_deg=azimuth_deg,
        **fields,
    )


@pytest.fixture(scope="session")
def make_paths():
    """Paths from some sites to a receiver at (latitude, longitude), with usual values for what is not given."""
    return _paths


@pytest.fixture(scope="session")
def random_paths():
    """Paths of every length up to `farthest_km`, and of every frequency, height and climate."""

    def make(rng, receiver, count, farthest_km, highest_m=500.0, top_mhz=50_000.0):
        def spread(low, high, size=count):
            return np.exp(rng.uniform(np.log(low), np.log(high), size))

        distance_km = np.where(rng.random(count) < 0.3, spread(0.005, farthest_km), rng.uniform(0, farthest_km, count))
        return _paths(
            receiver,
            *geodesy.forward(*receiver, rng.uniform(0, 360, count), distance_km),
            frequency_mhz=spread(100, top_mhz),
            tx_height_m=spread(1, highest_m),
            rx_height_m=float(spread(1, highest_m, None)),
            tx_ground_elevation_m=rng.choice([0, 0, 0, 40, 300, 2500], count),
            rx_ground_elevation_m=rng.choice([0, 0, 0, 40, 300, 2500]),
            flat=rng.random(count) < 0.05,
            delta_n=rng.choice([45.0, rng.uniform(5, 130)]),
            n0=rng.uniform(250, 420),
        )

    return make


@pytest.fixture(scope="session")
def check_bound():
    """Asserts that a model's bound holds for the percentage asked and all above it. Returns the slack in dB."""

    def check(model, paths, percent, surroundings):
        traced = model.trace(paths, surroundings)
        loss_db = traced.loss_db(np.geomspace(percent, 50, 6), np.arange(len(paths.flat))).min(axis=1)
        for shrink in (0.99, 1.0):
            distance_km = np.maximum(paths.distance_km * shrink, 0.01)
            rough = replace(paths, distance_km=distance_km, rx_azimuth_deg=np.full(len(distance_km), np.nan))
            least_db, highest_deg = model.bound(rough, percent, surroundings)
            assert (least_db <= loss_db).all()
            assert (highest_deg >= traced.rx_elevation_deg).all()
        return loss_db - least_db

    return check


@pytest.fixture(scope="session")
def write_hgt():
    """Writes an invented SRTM tile whose heights are a function of latitude and longitude."""

    def write(folder, south, west, height_m, side=1201):
        lat, lon = np.linspace(south + 1, south, side)[:, None], np.linspace(west, west + 1, side)[None, :]
        file = folder / f"{'NS'[south < 0]}{abs(south):02}{'EW'[west < 0]}{abs(west):03}.hgt"
        np.broadcast_to(np.rint(height_m(lat, lon)), (side, side)).astype(">i2").tofile(file)
        return file

    return write
