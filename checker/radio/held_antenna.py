"""The worst direction for an antenna that is held still, by branch and bound.

A *box* is a range of directions: its first and last azimuth, and its lowest and highest elevation, in radians.
No axis in a box receives more than the antenna's envelope gives at each source's least angle from the box.
"""

import math

import numpy as np

from checker.arrays import Floats, Indices
from checker.radio.antennas import TABLE_STEPS, Lobes
from checker.radio.jit import kernel, vector_kernel

# Sources are the columns of an array with these rows. A source may be anywhere within its SPREAD (a chord) of its
# direction, and its gain is at most MOST_GAIN.
EAST, NORTH, UP, SPREAD, MOST_GAIN, POWER = range(6)
ERROR_DB = 0.05  # the most by which the true worst direction can beat the one that is found
_CLOSE = 1.002  # a box whose bound is this near the best direction so far is left out
# A box is small enough at this share of the beam's half width, or of its angle from the nearest source if that is more.
_SMALL, _SMALLEST = 1 / 8, 1 / 40
_STEEP = 1.5  # but not while its bound is this far above the best: a measured pattern can have narrow lobes


def as_sources(directions: Floats, spread_rad: Floats, most_gain: Floats) -> Floats:
    """With no power yet. A source with no direction (NaN) is in the beam wherever the antenna points."""
    nowhere = np.isnan(directions[:, 2])
    spread = np.where(nowhere, 2.0, 2 * np.sin(np.minimum(spread_rad, np.pi) / 2))
    return np.array([*np.nan_to_num(directions).T, spread, most_gain, np.zeros(len(spread))], np.float32)


def neighbourhoods(sources: Floats, lowest_rad: float, half_width_rad: float) -> Indices:
    """A number for each source. Those with the same number are so close that the antenna cannot tell them apart."""
    depth_rad = lowest_rad - np.arcsin(sources[UP].clip(-1, 1), dtype=np.float64)
    below = np.maximum(depth_rad / half_width_rad, 1)  # in half widths; far below the beam, the gain changes slowly
    row = np.floor(12 * (np.minimum(depth_rad / half_width_rad, 1) + np.log(below)))
    step_rad = half_width_rad * np.exp(np.maximum(row / 12 - 1, 0)) / 6
    column = np.floor((np.arctan2(sources[EAST], sources[NORTH]) + np.pi) / step_rad)
    keys = np.where(sources[SPREAD] > 0, 0.5 + np.arange(len(row)), row * 2**24 + column)
    return np.unique(keys, return_inverse=True)[1]


@kernel
def merged(sources: Floats, neighbourhood: Indices, chosen: Indices, power: Floats, places: Indices) -> Floats:
    """The chosen sources with their powers, and those of one neighbourhood as one, at their centre of power.

    `places` is scratch space: -1 for each neighbourhood, before and after.
    """
    sums, count = np.zeros((6, len(chosen))), 0
    for i in range(len(chosen)):
        source = chosen[i]
        if places[neighbourhood[source]] < 0:
            places[neighbourhood[source]], count = count, count + 1
        place = places[neighbourhood[source]]
        for row in range(SPREAD + 1):
            sums[row, place] += power[i] * sources[row, source]
        sums[MOST_GAIN, place] = max(sums[MOST_GAIN, place], sources[MOST_GAIN, source])
        sums[POWER, place] += power[i]
    for source in chosen:
        places[neighbourhood[source]] = -1
    found = np.empty((6, count), np.float32)
    for place in range(count):
        length = math.sqrt(sums[EAST, place] ** 2 + sums[NORTH, place] ** 2 + sums[UP, place] ** 2) + 1e-300
        for row in range(SPREAD):
            found[row, place] = sums[row, place] / length
        found[SPREAD, place] = sums[SPREAD, place] / (sums[POWER, place] + 1e-300)
        found[MOST_GAIN, place], found[POWER, place] = sums[MOST_GAIN, place], sums[POWER, place]
    return found


@kernel
def worst_directions(lobes: Lobes, sources: Floats, boxes: Floats, newcomer: Floats, rise: float) -> Floats:
    """For each box: the most power that is received, and the azimuth and elevation at which it is.

    If `newcomer` holds one of the sources, the lesser of two numbers takes the place of the power: the power itself,
    and the newcomer's share of it over `rise`. Both must be above 1 for the newcomer to raise a sum that exceeds 1.
    """
    found, scratch = np.zeros((len(boxes), 3)), np.empty((2, sources.shape[1] + 1), np.int32)
    for index in range(len(boxes)):
        waiting, best = boxes[index : index + 1].copy(), found[index]
        lowest = waiting[0, 2]
        while len(waiting):
            bounds, scales = np.empty(len(waiting)), np.empty(len(waiting))
            for b in range(len(waiting)):
                azimuth, elevation, radius = _probe(waiting[b], lowest)
                power, bounds[b], nearest = _received(lobes, sources, azimuth, elevation, radius, scratch)
                if newcomer.shape[1]:
                    own, most, _ = _received(lobes, newcomer, azimuth, elevation, radius, scratch)
                    power, bounds[b] = min(power, own / power / rise), min(bounds[b], math.sqrt(most / rise))
                if power > best[0]:
                    best[0], best[1], best[2] = power, azimuth, elevation
                scales[b] = min(max(lobes.half_width_rad, nearest), 0.7)
            if newcomer.shape[1]:  # it only matters whether some axis is above 1, and this bound is never close
                waiting = _halved(waiting, np.minimum(bounds, _STEEP), scales, 1.0 if best[0] <= 1 else np.inf, 0.0)
            else:
                waiting = _halved(waiting, bounds, scales, best[0] * _CLOSE, lobes.half_width_rad)
    return found


@kernel
def _probe(box: Floats, lowest: float) -> tuple[float, float, float]:
    """An axis in a box, and how far the box reaches from it. Ground sources are worst at the lowest elevation."""
    elevation = box[2] if box[2] == lowest else (box[2] + box[3]) / 2
    across = (box[1] - box[0]) / 2 * math.cos(max(box[2], 0.0))
    return (box[0] + box[1]) / 2, elevation, math.hypot(across, box[3] - elevation)


@kernel
def _halved(boxes: Floats, bounds: Floats, scales: Floats, floor: float, half_width: float) -> Floats:
    """The halves of the boxes that are large, and may hold more than `floor`."""
    halves, count = np.empty((2 * len(boxes), 4)), 0
    for b in range(len(boxes)):
        wide, tall = (boxes[b, 1] - boxes[b, 0]) * math.cos(max(boxes[b, 2], 0.0)), boxes[b, 3] - boxes[b, 2]
        small = _SMALLEST * half_width if bounds[b] > _STEEP * floor else _SMALL * scales[b]
        if bounds[b] > floor and max(wide, tall) > small:
            first = 0 if wide > tall else 2
            for k in range(4):
                halves[count, k] = halves[count + 1, k] = boxes[b, k]
            halves[count, first + 1] = halves[count + 1, first] = (boxes[b, first] + boxes[b, first + 1]) / 2
            count += 2
    return halves[:count]


@vector_kernel
def _received(
    lobes: Lobes, sources: Floats, azimuth: float, elevation: float, radius: float, scratch: Indices
) -> tuple[float, float, float]:
    """The power at an axis, a bound on that at any axis within `radius` of it, and the angle of the nearest source."""
    level, zero, reach = math.cos(elevation), np.float32(0), np.float32(radius)
    x, y, z = (
        np.float32(level * math.sin(azimuth)),
        np.float32(level * math.cos(azimuth)),
        np.float32(math.sin(elevation)),
    )
    east, north, up, spread = sources[EAST], sources[NORTH], sources[UP], sources[SPREAD]
    at, nearer, scale = scratch[0], scratch[1], np.float32(TABLE_STEPS**2 / 2 * 0.99999)
    for i in range(len(east)):
        dx, dy, dz = east[i] - x, north[i] - y, up[i] - z
        chord = max(np.sqrt(dx * dx + dy * dy + dz * dz) - spread[i], zero)
        at[i] = np.int32(np.sqrt(chord * scale))
        nearer[i] = np.int32(np.sqrt(max(chord - reach, zero) * scale))
    gain, envelope, most, power = lobes.gain, lobes.envelope, sources[MOST_GAIN], sources[POWER]
    total, bound, nearest = 0.0, 0.0, TABLE_STEPS
    for i in range(len(east)):
        place = np.uint32(at[i])
        total += power[i] * min(envelope[place] if spread[i] > 0 else gain[place], most[i])
        bound += power[i] * min(envelope[np.uint32(nearer[i])], most[i])
        nearest = min(nearest, at[i])
    return total, bound, 2 * (nearest / TABLE_STEPS) ** 2


@kernel
def gains_at(lobes: Lobes, sources: Floats, axes: Floats) -> Floats:
    """The gain toward each source (columns) at each axis (rows)."""
    gains = np.empty((len(axes), sources.shape[1]))
    for a in range(len(axes)):
        for i in range(sources.shape[1]):
            square = 0.0
            for k in range(3):
                square += (sources[k, i] - axes[a, k]) ** 2
            chord = min(max(math.sqrt(square) - sources[SPREAD, i], 0.0), 2.0)
            table = lobes.envelope if sources[SPREAD, i] > 0 else lobes.gain
            gains[a, i] = min(table[int(math.sqrt(chord / 2) * TABLE_STEPS)], sources[MOST_GAIN, i])
    return gains
