"""What can be told of a path's terrain without its whole profile: the tiles near it, and limits to its heights."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from checker.arrays import Floats, Indices
from checker.hookspecs import Paths
from checker.radio.earth import geodesy
from checker.radio.earth.terrain.profiles import profiles
from checker.radio.earth.terrain.store import Terrain
from checker.radio.jit import kernel

_LEG_KM = 50.0
_LEAST_KM_PER_DEG = 110.5
_RADIUS_KM = 6335.0  # the ellipsoid's least radius of curvature


class Survey(NamedTuple):
    """One element a path. Heights are above sea level."""

    lowest_m: Floats
    highest_m: Floats
    tx_highest_m: Floats  # the ground at the transmitter is no higher
    rx_ground_m: Floats
    skyline_m_km: Floats  # the steepest slope from the receiving antenna to a profile point near it


def survey(terrain: Terrain, paths: Paths, which: Indices, step_km: float, skyline_km: float) -> Survey:
    """Limits for the paths `which`, from the extremes of each tile and the `skyline_km` next to the receiver."""
    receiver = float(paths.rx_latitude_deg), float(paths.rx_longitude_deg)
    distance_km, _, azimuth_deg = geodesy.inverse(paths.tx_latitude_deg, paths.tx_longitude_deg, *receiver)
    paths = replace(paths, distance_km=np.maximum(distance_km, paths.distance_km), rx_azimuth_deg=azimuth_deg)
    starts, squares = squares_near(receiver, azimuth_deg[which], paths.distance_km[which])
    low_m, high_m = terrain.ranges_m(np.unique(squares))[:, squares]
    sites = terrain.square_under(paths.tx_latitude_deg[which], (paths.tx_longitude_deg[which] + 180) % 360 - 180)

    near = np.empty((2, len(distance_km)))
    for batch in profiles(terrain, paths, which, step_km, skyline_km):
        last, counts = batch.starts[1:] - 1, np.diff(batch.starts)
        rise_m = batch.ground_m - np.repeat(batch.ground_m[last] + paths.rx_height_m, counts)
        with np.errstate(divide="ignore"):  # the receiver's own point gives −∞
            slope = rise_m / (np.repeat(batch.distance_km[last], counts) - batch.distance_km)
        near[:, batch.which] = batch.ground_m[last], np.maximum.reduceat(slope, batch.starts[:-1])
    lowest_m, highest_m = np.minimum.reduceat(low_m, starts[:-1]), np.maximum.reduceat(high_m, starts[:-1])
    return Survey(lowest_m, highest_m, terrain.ranges_m(np.unique(sites))[1, sites], *near[:, which])


@kernel
def squares_near(receiver: tuple[float, float], azimuth_deg: Floats, distance_km: Floats) -> tuple[Indices, Indices]:
    """For path i, `squares[starts[i]:starts[i + 1]]`: those that meet a box around any of its legs. They may repeat."""
    starts = np.zeros(len(distance_km) + 1, np.int64)
    squares: list[int] = []
    for i in range(len(distance_km)):
        along = geodesy.line(receiver[0], receiver[1], azimuth_deg[i])
        legs = int(distance_km[i] / _LEG_KM) + 1
        lat, lon = receiver
        for leg in range(1, legs + 1):
            next_lat, next_lon = geodesy.point(along, distance_km[i] * leg / legs)
            # Longitude runs one way along a geodesic; latitude bows toward the pole by L² tan(latitude) / 8R at most.
            polar_deg = min(max(abs(lat), abs(next_lat)) + _LEG_KM / _LEAST_KM_PER_DEG, 90.0)
            bow_km = min(_LEG_KM**2 * math.tan(math.radians(polar_deg)) / (8 * _RADIUS_KM), _LEG_KM)
            margin_deg = (bow_km + 0.01) / _LEAST_KM_PER_DEG
            east = lon + geodesy.wrap_deg(next_lon - lon)
            south, north = min(lat, next_lat) - margin_deg, max(lat, next_lat) + margin_deg
            for row in range(max(int(south + 90), 0), min(int(north + 90), 179) + 1):
                for column in range(int(min(lon, east) + 540 - margin_deg), int(max(lon, east) + 540 + margin_deg) + 1):
                    square, listed = row * 360 + column % 360, False
                    for k in range(max(starts[i], len(squares) - 4), len(squares)):  # most legs add nothing new
                        listed |= squares[k] == square
                    if not listed:
                        squares.append(square)
            lat, lon = next_lat, geodesy.wrap_deg(next_lon)
        starts[i + 1] = len(squares)
    return starts, np.array(squares, dtype=np.int64)
