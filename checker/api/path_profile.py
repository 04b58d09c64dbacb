"""The profile of one path over the ground, for a drawing."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from checker.arrays import Floats, Indices
from checker.engine.inputs.receivers import Receiver
from checker.engine.options import Options
from checker.hookspecs import Paths
from checker.radio.earth import geodesy
from checker.radio.earth.terrain.profiles import profiles, step_km
from checker.radio.propagation.p452 import effective_radius_km

_MOST_POINTS = 240
_ASSUMED_HEIGHT_M, _LEAST_HEIGHT_M, _LEAST_DISTANCE_KM = 30.0, 1.0, 0.01  # as in the engine


@dataclass(frozen=True, kw_only=True)
class PathProfile:
    """From the transmitter to the station. Draw the ground at `ground_m` + `bulge_m`, so that rays are straight."""

    distance_km: list[float]
    ground_m: list[float]  # above sea level
    bulge_m: list[float]  # the Earth's curvature, at the median effective radius
    tx_m: float  # the antennas, above sea level
    rx_m: float
    has_terrain: bool  # if not, this is the flat profile that the engine uses in its place


def path_profile(assignment: Mapping[str, Any], receiver: Receiver, options: Options) -> PathProfile | None:
    """`assignment` has the canonical columns. None unless both ends are on the ground, at known and separate sites."""
    if (paths := _path(assignment, receiver, options)) is None:
        return None
    length_km = float(paths.distance_km[0])
    distance_km: Floats = np.linspace(0, length_km, _MOST_POINTS // 4)
    ends_m = float(paths.tx_ground_elevation_m[0]), float(paths.rx_ground_elevation_m[0])
    ground_m, has_terrain = np.full(len(distance_km), min(ends_m)), False
    if (terrain := options.surroundings.terrain) is not None:
        (found,) = profiles(terrain, paths, np.arange(1), step_km(terrain, paths))
        if has_terrain := bool(found.whole[0]):
            kept = _highest_points(found.ground_m)
            distance_km, ground_m = found.distance_km[kept], found.ground_m[kept]
            ends_m = float(ground_m[0]), float(ground_m[-1])
    bulge_m = 500 * distance_km * (length_km - distance_km) / effective_radius_km(paths.delta_n)
    return PathProfile(
        distance_km=distance_km.round(4).tolist(),
        ground_m=ground_m.round(1).tolist(),
        bulge_m=(bulge_m.round(1) + 0.0).tolist(),
        tx_m=round(ends_m[0] + float(paths.tx_height_m[0]), 1),
        rx_m=round(ends_m[1] + paths.rx_height_m, 1),
        has_terrain=has_terrain,
    )


def _highest_points(ground_m: Floats) -> Indices:
    """Both ends, and the highest point of each stretch between them, so that no obstacle is lost."""
    if len(ground_m) <= _MOST_POINTS:
        return np.arange(len(ground_m))
    stretches = np.array_split(np.arange(1, len(ground_m) - 1), _MOST_POINTS - 2)
    return np.array([0, *(stretch[ground_m[stretch].argmax()] for stretch in stretches), len(ground_m) - 1])


def _path(assignment: Mapping[str, Any], receiver: Receiver, options: Options) -> Paths | None:
    latitude_deg, longitude_deg = assignment.get("latitude_deg"), assignment.get("longitude_deg")
    on_ground = receiver.platform == "ground" and assignment.get("platform") in (None, "ground")
    if not on_ground or latitude_deg is None or longitude_deg is None or assignment.get("radius_km"):
        return None
    site, station = receiver.site, receiver.station
    distance_km, _, azimuth_deg = geodesy.inverse(
        [latitude_deg], [longitude_deg], site.latitude_deg, site.longitude_deg
    )
    if distance_km[0] < _LEAST_DISTANCE_KM:
        return None
    height_m, tx_ground_m = assignment.get("height_m"), assignment.get("ground_elevation_m")
    rx_ground_m = (tx_ground_m or 0.0) if station.ground_elevation_m is None else station.ground_elevation_m
    return Paths(
        frequency_mhz=np.array([(receiver.low_hz + receiver.high_hz) / 2e6]),
        distance_km=distance_km,
        tx_latitude_deg=np.array([latitude_deg], float),
        tx_longitude_deg=np.array([longitude_deg], float),
        tx_height_m=np.array([_ASSUMED_HEIGHT_M if height_m is None else max(height_m, _LEAST_HEIGHT_M)]),
        tx_ground_elevation_m=np.array([rx_ground_m if tx_ground_m is None else tx_ground_m]),
        flat=np.zeros(1, bool),
        rx_latitude_deg=site.latitude_deg,
        rx_longitude_deg=site.longitude_deg,
        rx_height_m=receiver.height_m,
        rx_ground_elevation_m=np.array([rx_ground_m]),
        rx_azimuth_deg=azimuth_deg,
        delta_n=options.delta_n if station.delta_n is None else station.delta_n,
        n0=options.n0 if station.n0 is None else station.n0,
    )
