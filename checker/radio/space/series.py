"""Percentiles, sums and events of satellites that were stepped in time."""

import math
from typing import NamedTuple

import numpy as np

from checker.arrays import Floats, Indices
from checker.radio.distributions import deposit, exceeded
from checker.radio.jit import kernel
from checker.radio.space.constellations import SPAN_DB, Histogram
from checker.radio.space.stepping import Series, Slots
from checker.radio.space.tracked_curves import to_db

_STEP_DB = 0.05
_BINS = int(SPAN_DB / _STEP_DB)


class Reception(NamedTuple):
    """For each slot, its part of the time in which the wanted satellite is at or above one elevation."""

    chance: Floats  # that of a coarse step includes its parts
    start_s: Floats
    end_s: Floats
    finest: Indices  # the slots in reception that have no parts


def reception(slots: Slots, lowest_deg: float) -> Reception:
    finest = np.flatnonzero((slots.weight > 0) & (slots.wanted[:, 2] >= math.sin(math.radians(lowest_deg))))
    chance, start_s, end_s = np.zeros(len(slots.back)), slots.start_s.copy(), slots.start_s + slots.length_s
    chance[finest] = slots.weight[finest] * slots.length_s[finest]
    chance /= max(chance.sum(), 1e-9)
    parts = finest[slots.back[finest] > 0]
    step = parts - slots.back[parts]
    np.add.at(chance, step, chance[parts])
    start_s[step[::-1]], end_s[step] = start_s[parts[::-1]], end_s[parts]  # the last value that is given stays
    return Reception(chance, start_s, end_s, finest)


@kernel
def peaks(series: Series, chance: Floats) -> Floats:
    """Each satellite's highest path gain during reception."""
    found = np.zeros(len(series.lost))
    for s in range(len(found)):
        for i in range(series.starts[s], series.starts[s + 1]):
            if chance[series.slot[i]] > 0:
                found[s] = max(found[s], series.path_gain[i])
    return found


@kernel
def own_db(series: Series, chance: Floats, satellites: Indices, peak: Floats, percents: Floats) -> Floats:
    """For each satellite, the path gain that is exceeded for each percentage of reception, and last its mean."""
    found, chances = np.full((len(satellites), len(percents) + 1), -np.inf), np.empty(_BINS + 2)
    for row, s in enumerate(satellites):
        if peak[s] > 0:
            first, mean, peak_db = series.starts[s], 0.0, 10 * math.log10(peak[s])
            gains_db, chances[:] = series.path_gain[first : series.starts[s + 1]].copy(), 0
            to_db(gains_db)
            for i in range(len(gains_db)):
                deposit(chances, _BINS + (gains_db[i] - peak_db) / _STEP_DB, chance[series.slot[first + i]])
                mean += chance[series.slot[first + i]] * series.path_gain[first + i]
            for k, place in enumerate(exceeded(chances, percents)):
                found[row, k] = peak_db + _STEP_DB * min(place - _BINS, 0.0)
            found[row, -1] = 10 * math.log10(mean)
    return found


def summed(
    series: Series, heard: Reception, column: Indices, satellites: Indices, power: Floats, step_db: float
) -> Histogram:
    """The distribution of the sum. `column` sorts the finest slots, and all the columns' chances add up to 1."""
    levels_db = _at_each_instant(series, heard.finest, satellites, power / power.max())
    origin_db = step_db * math.floor((float(levels_db.max()) - SPAN_DB) / step_db)
    chances = np.zeros((int(column.max()) + 1, int(SPAN_DB / step_db) + 3))
    _tally(chances, column, levels_db, heard.chance, heard.finest, origin_db, step_db)
    return Histogram(origin_db + 10 * math.log10(power.max()), np.ascontiguousarray(chances.T, np.float32))


@kernel
def _at_each_instant(series: Series, finest: Indices, satellites: Indices, power: Floats) -> Floats:
    """In dB. No power at all gives a level below -300."""
    total, back = np.zeros(len(series.slots.back), np.float32), series.slots.back
    for k in range(len(satellites)):
        scale, first, last = np.float32(power[k]), series.starts[satellites[k]], series.starts[satellites[k] + 1]
        slot, gain = series.slot[first:last], series.path_gain[first:last]
        for i in range(len(slot)):
            total[np.uint32(slot[i])] += scale * gain[i]
    found = np.empty(len(finest), np.float32)
    for i in range(len(finest)):
        at = finest[i]
        found[i] = total[at] + (total[at - back[at]] if back[at] else np.float32(0)) + np.float32(1e-35)
    to_db(found)
    return found


@kernel
def _tally(
    chances: Floats,
    column: Indices,
    levels_db: Floats,
    chance: Floats,
    finest: Indices,
    origin_db: float,
    step_db: float,
) -> None:
    for i in range(len(finest)):
        if levels_db[i] < -340:
            chances[column[i], 0] += chance[finest[i]]
        else:
            place = max((levels_db[i] - origin_db) * (1 / step_db), 1.0)
            below = int(place)
            chances[column[i], below] += chance[finest[i]] * (below + 1 - place)
            chances[column[i], below + 1] += chance[finest[i]] * (place - below)


class Stretches(NamedTuple):
    start_s: Floats
    end_s: Floats
    peak_s: Floats
    peak_gain: Floats


def stretches_above(series: Series, heard: Reception, satellite: int, path_gain: float) -> Stretches:
    """The unbroken stretches of reception in which one satellite is above a path gain."""
    own = slice(series.starts[satellite], series.starts[satellite + 1])
    above = np.flatnonzero((series.path_gain[own] > path_gain) & (heard.chance[series.slot[own]] > 0))
    slot, gain = series.slot[own][above], series.path_gain[own][above]
    start_s, end_s = heard.start_s[slot], heard.end_s[slot]
    opens = start_s > np.append(-1, end_s[:-1]) + 1e-3
    first = np.flatnonzero(opens)
    peak = np.lexsort((-gain, opens.cumsum()))[first]
    return Stretches(start_s[first], end_s[np.roll(opens, -1)], (start_s + end_s)[peak] / 2, gain[peak])
