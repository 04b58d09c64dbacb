"""Distributions of a level, as chances on a grid of decibels.

Bin 0 is no power at all. Bin i stands for `i` steps above the grid's origin.
"""

import math

import numpy as np

from checker.arrays import Floats, Indices
from checker.radio.jit import inlined, kernel

# The percentages at which a path's loss is computed when its whole distribution is needed. It is held beyond the ends.
PERCENTS = np.concatenate(
    [
        (0.001, 0.002, 0.004, 0.007, 0.0125, 0.02, 0.035, 0.06, 0.1, 0.17, 0.3, 0.5, 0.75, 0.999, 1.0, 1.5),
        (2.2, 3.0, 4.0, 5.5, 7.5, 10.0, 12.5, 15.0, 17.5, 20.0, 22.5, 25.0, 29.0, 34.0, 41.0, 50.0),
    ]
)
# A low and a high level, each with the log of how often it is exceeded over how often is wanted; and which moved last.
Bracket = tuple[float, float, float, float, int]


def thinned(percents: Floats) -> Indices:
    """The places in PERCENTS that suffice for levels at these percentages: all that are near, and fewer far off."""
    far = np.maximum(np.log10(percents.min() / PERCENTS) * 2, np.log10(PERCENTS / percents.max()))
    every = np.select([far < 1.3, far < 2.5], [1, 2], 4)
    return np.flatnonzero((np.arange(len(PERCENTS))[::-1] % every == 0) | (PERCENTS[0] == PERCENTS))


@inlined
def deposit(chances: Floats, place: float, chance: float) -> None:
    """Share a chance between the two bins beside a place."""
    place = min(max(place, 1.0), len(chances) - 1.000001)
    below = np.uint32(place)  # an index with no sign needs no check for one
    upper = chance * (place - below)
    chances[below] += chance - upper
    chances[below + np.uint32(1)] += upper


@kernel
def deposit_all(chances: Floats, places: Floats, weights: Floats) -> None:
    for i in range(len(places)):
        deposit(chances, places[i], weights[i])


@kernel
def spread(chances: Floats, levels_db: Floats, weights: Floats, origin_db: float, step_db: float) -> None:
    """Add falling curves of level against PERCENTS, one a row, each with its weight. They are linear between points."""
    slopes = np.zeros(len(chances) + 1)
    top, scale = len(chances) - 2.0, 1 / step_db
    for row in range(len(levels_db)):
        weight, k = weights[row] / 100, 0
        after = min(max((levels_db[row, 0] - origin_db) * scale, 1.0), top)
        deposit(chances, after, weight * PERCENTS[0])
        while k + 1 < len(PERCENTS) and after > 1:
            k += 1
            before, after = after, min((levels_db[row, k] - origin_db) * scale, top)
            low, high, chance = min(before, after), max(before, after), weight * (PERCENTS[k] - PERCENTS[k - 1])
            if high - low < 1:
                deposit(chances, (low + high) / 2, chance)
            else:
                density = chance / (high - low)
                deposit(slopes, low + 0.5, density)
                deposit(slopes, high + 0.5, -density)
                if low < 0.5:
                    chances[1] += density * (0.5 - low)
        deposit(chances, after, weight * (100 - PERCENTS[k]))
    running = 0.0
    for i in range(len(chances) - 1, 0, -1):  # from the top, where the small chances are
        running -= slopes[i + 1]
        chances[i] += max(running, 0.0)


@kernel
def exceeded(chances: Floats, percents: Floats) -> Floats:
    """The place on the grid that is exceeded for each percentage; -inf if there is no power for that long."""
    places = np.empty(len(percents))
    i, above = len(chances) - 1, 0.0
    for k in range(len(percents)):
        if k and percents[k] < percents[k - 1]:
            i, above = len(chances) - 1, 0.0
        while i > 0 and above + chances[i] < percents[k] / 100:
            above += chances[i]
            i -= 1
        places[k] = i + 0.5 - (percents[k] / 100 - above) / chances[i] if i else -math.inf
    return places


@kernel
def bracket_between(low_db: float, high_db: float) -> Bracket:
    """Start the search for a percentile that lies between two levels."""
    return low_db, 2.0, high_db, -2.0, 0


@kernel
def next_guess_db(bracket: Bracket, tolerance_db: float) -> float:
    low_db, low_miss, high_db, high_miss, _ = bracket
    guess_db = low_db + (high_db - low_db) * low_miss / (low_miss - high_miss)
    return min(max(guess_db, low_db + 0.45 * tolerance_db), high_db - 0.45 * tolerance_db)


@kernel
def narrowed(bracket: Bracket, guess_db: float, found_percent: float, wanted_percent: float) -> Bracket:
    """One step of false position, with the Illinois rule. `found_percent` is how often the guess is exceeded."""
    low_db, low_miss, high_db, high_miss, last_moved = bracket
    miss = math.log(max(found_percent / wanted_percent, 0.05))
    if miss > 0:
        return guess_db, miss + 1e-9, high_db, high_miss * (0.5 if last_moved < 0 else 1.0), -1
    return low_db, low_miss * (0.5 if last_moved > 0 else 1.0), guess_db, miss - 1e-9, 1
