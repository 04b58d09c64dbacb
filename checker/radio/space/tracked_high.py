"""What a tracking antenna receives from sources that its main lobe can reach.

A cell of the sky is split while a bound shows that it may matter: that is, while the antenna's envelope lets it
exceed the wanted percentile for more than a small share of that percentage. No source is passed over.
"""

import math
from typing import NamedTuple

import numpy as np

from checker.arrays import Floats, Indices, Mask
from checker.radio.antennas import TABLE_STEPS, Lobes
from checker.radio.jit import kernel, vector_kernel
from checker.radio.space.sky import Sky, chance_in
from checker.radio.space.tracked_curves import percentile_db, to_db

_DOUBT = 1 / 800  # of the percentage: what one cell may leave open
_EVEN_DB = 0.4  # a cell whose bound is this near its middle is not split
_STEEP_DB = 3.0
_ROUGH_DB = 0.5  # to which the percentiles are known while cells are split


class SkyLevels(NamedTuple):
    levels_db: Floats  # for each percentage of the weather (rows), in each cell (columns)
    chance: Floats
    region: Indices


def with_high_sources(
    lobes: Lobes, sky: Sky, low: Floats, directions: Floats, power: Floats, weather: Floats, percents: Floats
) -> SkyLevels:
    """Add sources to the power `low` that the cells of the sky's grid receive. `power` has a row for each source."""
    toward = np.ascontiguousarray(directions.T, np.float32)
    varies = power[:, 0] != power[:, -1]
    lowest_rad, grid = math.radians(sky.lowest_deg), sky.grid
    done = SkyLevels(np.empty((len(weather), 0), np.float32), np.empty(0, np.float32), np.empty(0, np.intp))
    parent: Indices = np.arange(len(grid.chance))
    boxes, chance = grid.boxes, grid.chance.astype(np.float32)
    while True:
        middle_db, bound_db = _received(lobes, low, parent, boxes, toward, power, varies)
        found = SkyLevels(
            np.concatenate([done.levels_db, middle_db], axis=1),
            np.concatenate([done.chance, chance]),
            np.concatenate([done.region, grid.region[parent]]),
        )
        split = _doubtful(found.levels_db, found.chance, middle_db, bound_db, weather, percents)
        if not split.any():
            return found
        kept = np.concatenate([np.ones(len(done.chance), bool), ~split])
        done = SkyLevels(found.levels_db.compress(kept, axis=1), found.chance[kept], found.region[kept])
        boxes, parent, chance = _parts(boxes[split], parent[split], sky.cumulative, lowest_rad)


@vector_kernel
def _received(
    lobes: Lobes, low: Floats, parent: Indices, boxes: Floats, toward: Floats, power: Floats, varies: Mask
) -> tuple[Floats, Floats]:
    """The level in the middle of each box, and a bound on that anywhere in it."""
    count, scale = len(boxes), np.float32(TABLE_STEPS**2 / 2 * 0.99999)
    axes, radius = np.empty((3, count), np.float32), np.empty(count, np.float32)
    for c in range(count):
        azimuth, elevation = (boxes[c, 0] + boxes[c, 1]) / 2, (boxes[c, 2] + boxes[c, 3]) / 2
        level, tall = math.cos(elevation), boxes[c, 3] - elevation
        axes[0, c], axes[1, c], axes[2, c] = level * math.sin(azimuth), level * math.cos(azimuth), math.sin(elevation)
        radius[c] = math.sqrt(((boxes[c, 1] - azimuth) * (level + tall * axes[2, c])) ** 2 + tall * tall)
    found, steady = np.empty((2, len(low), count), np.float32), np.zeros((2, count), np.float32)
    for k in range(len(low)):
        for c in range(count):
            found[0, k, c] = found[1, k, c] = low[k, np.uint32(parent[c])]
    places, gains = np.empty((2, count), np.int32), np.empty((2, count), np.float32)
    east, north, up, gain, envelope = axes[0], axes[1], axes[2], lobes.gain, lobes.envelope
    for i in range(len(power)):
        x, y, z = toward[0, i], toward[1, i], toward[2, i]
        for c in range(count):
            chord = np.sqrt((east[c] - x) * (east[c] - x) + (north[c] - y) * (north[c] - y) + (up[c] - z) * (up[c] - z))
            places[0, c] = np.int32(np.sqrt(chord * scale))
            places[1, c] = np.int32(np.sqrt(max(chord - radius[c], np.float32(0)) * scale))
        for c in range(count):
            gains[0, c], gains[1, c] = gain[np.uint32(places[0, c])], envelope[np.uint32(places[1, c])]
            if places[1, c] == 0 and radius[c] > lobes.half_width_rad / 3:
                gains[1, c] *= 3  # a wide cell that holds the source must be split, even if its middle has the peak
        for side in range(2):
            for k in range(len(low) if varies[i] else 1):
                _add_scaled(found[side, k] if varies[i] else steady[side], gains[side], power[i, k])
    for side in range(2):
        for k in range(len(low)):
            _add_scaled(found[side, k], steady[side], 1.0)
    to_db(found)
    return found[0], found[1]


@vector_kernel
def _add_scaled(target: Floats, values: Floats, scale: float) -> None:
    factor = np.float32(scale)
    for i in range(len(target)):
        target[i] += factor * values[i]


@kernel
def _doubtful(
    levels_db: Floats, chance: Floats, middle_db: Floats, bound_db: Floats, weather: Floats, percents: Floats
) -> Mask:
    """Which of the newest cells, which come last, must be split."""
    split = np.zeros(middle_db.shape[1], np.bool_)
    newest = chance[len(chance) - len(split) :]
    for percent in percents:
        trusted = chance.copy()  # a steep cell's middle may be far too high, which would hide other cells
        for c in range(len(split)):
            if bound_db[0, c] > middle_db[0, c] + _STEEP_DB:
                trusted[len(chance) - len(split) + c] = min(newest[c], _DOUBT * percent / 100)
        level_db = percentile_db(levels_db, trusted, weather, percent, -math.inf, _ROUGH_DB) - 2 * _ROUGH_DB
        for c in range(len(split)):
            if not split[c] and 100 * newest[c] > _DOUBT * percent:
                k, uneven = 0, False
                while k < len(weather) and bound_db[k, c] > level_db:
                    uneven |= bound_db[k, c] > middle_db[k, c] + _EVEN_DB
                    k += 1
                split[c] = uneven and newest[c] * (weather[k] if k < len(weather) else 100.0) > _DOUBT * percent
    return split


@kernel
def _parts(boxes: Floats, parent: Indices, cumulative: Floats, lowest: float) -> tuple[Floats, Indices, Floats]:
    """Each box in four parts that are as square as they can be, with their parents and their chances."""
    parts, parents = np.empty((4 * len(boxes), 4)), np.empty(4 * len(boxes), np.int64)
    chances = np.empty(4 * len(boxes), np.float32)
    for b in range(len(boxes)):
        wide, tall = boxes[b, 1] - boxes[b, 0], boxes[b, 3] - boxes[b, 2]
        shape = wide * math.cos(boxes[b, 2]) / tall
        across = 4 if shape > 2 else 1 if shape < 0.5 else 2
        for part in range(4):
            az0, el0 = boxes[b, 0] + wide * (part % across) / across, boxes[b, 2] + tall * (part // across) * across / 4
            az1, el1, at = az0 + wide / across, el0 + tall * across / 4, 4 * b + part
            parts[at, 0], parts[at, 1], parts[at, 2], parts[at, 3] = az0, az1, el0, el1
            parents[at], chances[at] = parent[b], chance_in(cumulative, lowest, az0, az1, el0, el1)
    return parts, parents, chances
