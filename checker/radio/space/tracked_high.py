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
    weathers, count = len(low), len(power)
    found = np.empty((2, weathers, len(boxes)), np.float32)
    middle, bound, behind = np.empty(weathers, np.float32), np.empty(weathers, np.float32), np.zeros(weathers)
    for i in range(count):
        for k in range(weathers):
            behind[k] += lobes.back_lobe * power[i, k]
    chords, scale, back = np.empty(count, np.float32), np.float32(TABLE_STEPS**2 / 2 * 0.99999), lobes.back_lobe
    reach = 2 * math.sin(lobes.reach_rad / 2)
    for c in range(len(boxes)):
        azimuth, elevation = (boxes[c, 0] + boxes[c, 1]) / 2, (boxes[c, 2] + boxes[c, 3]) / 2
        level = math.cos(elevation)
        x, y = np.float32(level * math.sin(azimuth)), np.float32(level * math.cos(azimuth))
        z = np.float32(math.sin(elevation))
        radius = math.hypot((boxes[c, 1] - azimuth) * math.cos(boxes[c, 2]), boxes[c, 3] - elevation)
        for i in range(count):
            dx, dy, dz = toward[0, i] - x, toward[1, i] - y, toward[2, i] - z
            chords[i] = np.sqrt(dx * dx + dy * dy + dz * dz)
        middle[:], bound[:], steady, steady_bound = 0, 0, 0.0, 0.0
        for i in range(count):
            if chords[i] < reach + radius:
                gain = np.float32(lobes.gain[np.uint32(np.sqrt(chords[i] * scale))] - back)
                most = np.float32(lobes.envelope[np.uint32(math.sqrt(max(chords[i] - radius, 0.0) * scale))] - back)
                if varies[i]:
                    for k in range(weathers):
                        middle[k] += gain * power[i, k]
                        bound[k] += most * power[i, k]
                else:
                    steady, steady_bound = steady + gain * power[i, 0], steady_bound + most * power[i, 0]
        for k in range(weathers):
            base = low[k, parent[c]] + behind[k]
            found[0, k, c] = max(base + middle[k] + steady, 1e-35)
            found[1, k, c] = max(base + bound[k] + steady_bound, 1e-35)
    to_db(found)
    return found[0], found[1]


@kernel
def _doubtful(
    levels_db: Floats, chance: Floats, middle_db: Floats, bound_db: Floats, weather: Floats, percents: Floats
) -> Mask:
    """Which of the newest cells, which come last, must be split."""
    split = np.zeros(middle_db.shape[1], np.bool_)
    newest = chance[len(chance) - len(split) :]
    for percent in percents:
        level_db = percentile_db(levels_db, chance, weather, percent, -math.inf, _ROUGH_DB) - 2 * _ROUGH_DB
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
