"""What a station's antenna gains toward sources that stand still, under each kind of pointing."""

import math
from itertools import combinations

import numpy as np

from checker.arrays import Floats
from checker.engine.inputs.receivers import Aim
from checker.radio.antennas import Antenna, off_axis_deg, unit_vectors
from checker.radio.jit import kernel

_PAIRED = np.array(list(combinations(range(5), 2)))


def highest_gain_dbi(antenna: Antenna, aim: Aim, directions: Floats) -> Floats:
    """The gain toward each direction when the antenna points as badly as it may."""
    if aim.kind == "omni":
        return np.full(len(directions), antenna.peak_dbi)
    if aim.kind == "fixed":
        return antenna.gain_dbi(off_axis_deg(unit_vectors(aim.azimuth_deg, aim.elevation_deg), directions))
    below_deg = aim.elevation_deg - np.degrees(np.arcsin(directions[:, 2].clip(-1, 1)))
    return antenna.highest_dbi(np.abs(below_deg) if aim.kind == "ring" else np.maximum(below_deg, 0))


def gain_bound_dbi(antenna: Antenna, aim: Aim, highest_elevation_deg: Floats) -> Floats:
    """A gain that is never exceeded toward a source at any azimuth, and no higher than an elevation."""
    if aim.kind == "omni":
        return np.full(len(highest_elevation_deg), antenna.peak_dbi)
    return antenna.highest_dbi(np.maximum(aim.elevation_deg - highest_elevation_deg, 0))


def nearest_axes(aim: Aim, directions: Floats) -> Floats:
    """The axes that the antenna may take that are nearest to these directions."""
    return _nearest(directions, math.radians(aim.elevation_deg), aim.kind == "ring")


@kernel
def _nearest(directions: Floats, lowest: float, held: bool) -> Floats:
    axes = np.empty(directions.shape)
    for i in range(len(directions)):
        east, north, up = directions[i, 0], directions[i, 1], directions[i, 2]
        azimuth, elevation = math.atan2(east, north), math.atan2(up, math.hypot(east, north))
        if math.isnan(azimuth):  # a co-sited source: any axis will do
            azimuth = 0.0
        if held or not elevation > lowest:
            elevation = lowest
        level = math.cos(elevation)
        axes[i, 0], axes[i, 1], axes[i, 2] = level * math.sin(azimuth), level * math.cos(azimuth), math.sin(elevation)
    return axes


def ring_of_axes(aim: Aim, count: int) -> Floats:
    return unit_vectors(np.arange(count) * 360 / count, aim.elevation_deg)


def axes_at(aim: Aim, strongest: Floats) -> Floats:
    """Axes to try for the worst sum: at each source, strongest first, and between the first few."""
    both = _PAIRED[_PAIRED[:, 1] < len(strongest)]
    return nearest_axes(aim, np.concatenate([strongest, strongest[both[:, 0]] + strongest[both[:, 1]]]))
