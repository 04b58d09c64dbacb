"""A few pointings that stand for all, for satellites that keep to one band of the sky.

An antenna that points along the band has many of them near its beam at once, and elsewhere it has none.
"""

from typing import NamedTuple

import numpy as np

from checker.arrays import Floats, Indices
from checker.radio.antennas import Antenna, gains_toward
from checker.radio.jit import kernel
from checker.radio.space.constellations import Histogram, histogram
from checker.radio.space.orbits import Orbit
from checker.radio.space.sky import Tracking
from checker.radio.space.views import Observer, View, view

_CANDIDATES, _KEPT, _POINTS = 8192, 160, 4000
_NARROWEST_RAD = 0.007


class Pointings(NamedTuple):
    axes: Floats
    chance: Floats
    region: Indices


def choose(tracking: Tracking, antenna: Antenna, views: list[View]) -> Pointings:
    """Sort pointings by how near they are to satellites, and take one from each stratum. Near ones are thinner."""
    chance = np.concatenate([seen.chance for seen in views]).cumsum()
    picked = np.searchsorted(chance, (np.arange(_POINTS) + 0.5) / _POINTS * chance[-1])
    satellites = np.concatenate([seen.directions for seen in views])[picked]
    axes = tracking.equally_likely(_CANDIDATES)
    nearness = _nearness(axes, satellites.T.copy(), max(antenna.half_width_rad, _NARROWEST_RAD) ** 2)
    order = np.argsort(nearness, kind="stable")
    attention = nearness[order] ** 1.5
    attention = (0.5 / _CANDIDATES + 0.5 * attention / attention.sum()).cumsum()
    edges = np.unique(np.append(np.searchsorted(attention, np.arange(_KEPT) / _KEPT), _CANDIDATES))
    axes = axes[order[(edges[:-1] + edges[1:]) // 2]]
    return Pointings(axes, np.diff(edges) / _CANDIDATES, tracking.regions_of(axes))


def seen_with(pointings: Pointings, antenna: Antenna, orbit: Orbit, observer: Observer, step_db: float) -> Histogram:
    """The distribution of gain less 20 log10(km), at each pointing."""
    if orbit.synchronous:
        views = [view(orbit, observer)] * len(pointings.axes)
    else:
        views = [view(orbit, observer, axis, antenna.half_width_rad, coarseness=2.0) for axis in pointings.axes]
    levels_db = [
        gains_toward(antenna.table_dbi, axis, seen.directions) - 20 * np.log10(seen.distance_km)
        for axis, seen in zip(pointings.axes, views, strict=True)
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
