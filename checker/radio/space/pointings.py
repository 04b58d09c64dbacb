"""Sets of pointings under which satellites are summed, each alone.

An antenna that points along a band of satellites has many of them near its beam at once, and elsewhere it has none.
"""

import math
from typing import NamedTuple

import numpy as np

from checker.arrays import Floats, Indices
from checker.radio.antennas import Antenna, angles_deg, gains_toward, unit_vectors
from checker.radio.jit import kernel, vector_kernel
from checker.radio.space.constellations import Histogram, histogram
from checker.radio.space.orbits import Orbit
from checker.radio.space.sky import Sky
from checker.radio.space.views import Observer, View, view

_CANDIDATES, _KEPT, _POINTS = 8192, 160, 4000
_NARROWEST_RAD = 0.007
_SMOOTHING_RAD, _PROMISING = 0.05, 6
_WIDE_RAD = 0.25  # a beam with this half width needs no finer view round its axis
_DOME_RINGS = np.array([0, 4, 9, 16, 25, 36, 50, 66, 85]) / 85  # from the lowest elevation to the zenith


class Pointings(NamedTuple):
    axes: Floats
    chance: Floats
    region: Indices


def for_tracking(sky: Sky, antenna: Antenna, views: list[View]) -> Pointings:
    """Sort pointings by how near they are to satellites, and take one from each stratum. Near ones are thinner."""
    satellites = View._make(np.concatenate(columns) for columns in zip(*views, strict=True)).likely(_POINTS)
    axes = sky.equally_likely(_CANDIDATES)
    nearness = _nearness(axes, satellites.T.copy(), max(antenna.half_width_rad, _NARROWEST_RAD) ** 2)
    order = np.argsort(nearness, kind="stable")
    attention = nearness[order] ** 1.5
    attention = (0.5 / _CANDIDATES + 0.5 * attention / attention.sum()).cumsum()
    edges = np.unique(np.append(np.searchsorted(attention, np.arange(_KEPT) / _KEPT), _CANDIDATES))
    axes = axes[order[(edges[:-1] + edges[1:]) // 2]]
    return Pointings(axes, np.diff(edges) / _CANDIDATES, sky.regions_of(axes))


def for_holding(lowest_deg: float, ring: bool, half_width_rad: float, sought: Floats) -> tuple[Floats, Floats]:
    """Axes, and boxes round them that cover a ring or all the sky above it. See `radio.held_antenna`.

    More axes are added half a half width apart, round each of the directions that are `sought`.
    """
    half_width_deg, rows = math.degrees(half_width_rad), []
    rings_deg = np.array([lowest_deg]) if ring else lowest_deg + (90 - lowest_deg) * _DOME_RINGS
    edges_deg = [lowest_deg, *(rings_deg[:-1] + rings_deg[1:]) / 2, rings_deg[-1]]
    step_deg = min(max(half_width_deg / 2, 2), 12) if ring else min(max(half_width_deg / 2, 15), 30)
    for low_deg, ring_deg, high_deg in zip(edges_deg, rings_deg, edges_deg[1:], strict=False):
        count = max(round(360 * math.cos(math.radians(ring_deg)) / step_deg), 1)
        rows += [(360 * k / count, ring_deg, 180 / count, low_deg, high_deg) for k in range(count)]
    if (fine_deg := half_width_deg / 2) < step_deg:
        azimuth_deg, elevation_deg = angles_deg(sought)
        up_deg = (
            0.0 * elevation_deg if ring else fine_deg * np.maximum((elevation_deg - lowest_deg) / fine_deg, 0).round()
        )
        ring_deg = np.minimum(lowest_deg + up_deg, 90)
        across_deg = fine_deg / np.maximum(np.cos(np.radians(ring_deg)), fine_deg / 360)
        for side in (0, 1):
            sides = zip((azimuth_deg // across_deg + side) * across_deg, ring_deg, strict=True)
            rows += [(azimuth, elevation, 0, elevation, elevation) for azimuth, elevation in sides]
    azimuth, elevation, half, low, high = np.unique(np.array(rows), axis=0).T
    return unit_vectors(azimuth, elevation), np.radians(np.column_stack([azimuth - half, azimuth + half, low, high]))


def promising(axes: Floats, antenna: Antenna, seen: View, percents: Floats, limits_db: Floats) -> list[int]:
    """A few axes, well apart, at which a satellite's level is likely to come closest to its limits.

    The level for a percentage is taken at the edge of the cone that holds the satellite for so long.
    """
    width_rad = max(antenna.half_width_rad, _SMOOTHING_RAD)
    density, spreading = _density(axes, seen.directions.T.copy(), seen.chance, seen.distance_km**-2, width_rad)
    cone_deg = np.degrees(np.sqrt(percents / 100 / np.pi / (density[:, None] + 1e-30))).clip(0, 180)
    excess_db = (antenna.highest_dbi(cone_deg) - limits_db).max(axis=1) + 10 * np.log10(spreading + 1e-30)
    found = []
    for _ in range(_PROMISING):
        found.append(int(excess_db.argmax()))
        excess_db[(axes * axes[found[-1]]).sum(axis=1) > math.cos(1.5 * _SMOOTHING_RAD)] = -np.inf
    return found


@vector_kernel
def _density(
    axes: Floats, toward: Floats, chance: Floats, spreading: Floats, width_rad: float
) -> tuple[Floats, Floats]:
    """Round each axis: the chance in a steradian, and the mean of `spreading`."""
    density, mean = np.empty(len(axes)), np.empty(len(axes))
    for a in range(len(axes)):
        total = weighted = 0.0
        for i in range(len(chance)):
            cosine = axes[a, 0] * toward[0, i] + axes[a, 1] * toward[1, i] + axes[a, 2] * toward[2, i]
            weight = chance[i] * max(1 - (1 - cosine) / width_rad**2, 0.0)
            total, weighted = total + weight, weighted + weight * spreading[i]
        density[a], mean[a] = total / (math.pi * width_rad**2), weighted / (total + 1e-300)
    return density, mean


def seen_with(axes: Floats, antenna: Antenna, orbit: Orbit, observer: Observer, step_db: float) -> Histogram:
    """The distribution of gain less 20 log10(km), at each axis."""
    if orbit.synchronous or antenna.half_width_rad > _WIDE_RAD:
        views = [view(orbit, observer, coarseness=1.5)] * len(axes)
    else:
        views = [view(orbit, observer, axis, antenna.half_width_rad, coarseness=2.0) for axis in axes]
    levels_db = [
        gains_toward(antenna.table_dbi, axis, seen.directions) - 20 * np.log10(seen.distance_km)
        for axis, seen in zip(axes, views, strict=True)
    ]
    return histogram(levels_db, [seen.chance for seen in views], step_db)


@kernel
def _nearness(axes: Floats, toward: Floats, floor: float) -> Floats:
    found = np.zeros(len(axes))
    for s in range(toward.shape[1]):
        for a in range(len(axes)):
            cosine = axes[a, 0] * toward[0, s] + axes[a, 1] * toward[1, s] + axes[a, 2] * toward[2, s]
            found[a] += 1 / (2 - 2 * cosine + floor)
    return found
