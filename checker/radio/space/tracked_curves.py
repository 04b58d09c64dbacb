"""The percentiles of a level that depends on where a tracking antenna points, and on the weather.

The level is given in dB for each percentage of the weather (rows) and each cell of the sky (columns). It is linear
between the percentages, and held beyond the first and the last.
"""

import math

import numpy as np

from checker.arrays import Floats
from checker.radio.distributions import bracket_between, narrowed, next_guess_db
from checker.radio.jit import kernel, vector_kernel

TOLERANCE_DB = 0.008


@vector_kernel
def to_db(power: Floats) -> None:
    """In place, for positive numbers in single precision, to 0.0001 dB. The library's logarithm has no vector form."""
    values = power.reshape(-1)
    bits, one = values.view(np.int32), np.float32(1)
    whole = np.empty(len(values), np.float32)
    for i in range(len(bits)):
        whole[i] = np.float32((bits[i] >> 23) - 127)
        bits[i] = (bits[i] & 0x7FFFFF) | 0x3F800000  # the mantissa, from 1 to 2
    for i in range(len(values)):
        z = (values[i] - one) / (values[i] + one)  # ln x = 2 artanh z
        s = z * z
        series = one + s * (np.float32(1 / 3) + s * (np.float32(1 / 5) + s * np.float32(1 / 6.4)))
        values[i] = np.float32(10 * math.log10(2)) * whole[i] + np.float32(20 / math.log(10)) * z * series


@vector_kernel
def exceeded_percent(levels_db: Floats, chance: Floats, weather: Floats, level_db: float) -> float:
    """For how much of the time a level is exceeded."""
    level, zero, one, flat = np.float32(level_db), np.float32(0), np.float32(1), np.float32(1e-3)
    total = 0.0
    for k in range(len(weather) + 1):
        upper, lower, part = levels_db[max(k - 1, 0)], levels_db[min(k, len(weather) - 1)], zero
        for c in range(len(chance)):
            part += chance[c] * min(max((upper[c] - level) / max(upper[c] - lower[c], flat), zero), one)
        if part == 0:  # rarer weather is worse, so later rows add nothing either
            break
        total += np.float64(part) * ((weather[k] if k < len(weather) else 100.0) - (weather[k - 1] if k else 0.0))
    return total


@kernel
def percentile_db(
    levels_db: Floats, chance: Floats, weather: Floats, percent: float, least_db: float, tolerance_db: float
) -> float:
    """The level that is exceeded for a percentage of the time, or `least_db` if that is higher."""
    after = min(int(np.searchsorted(weather, percent)), len(weather) - 1)
    low_db, high_db = math.inf, -math.inf
    for c in range(len(chance)):
        low_db, high_db = min(low_db, levels_db[after, c]), max(high_db, levels_db[max(after - 1, 0), c])
    if high_db <= least_db:
        return least_db
    bracket = bracket_between(low_db - tolerance_db, high_db)
    if least_db > low_db:
        bracket = narrowed(bracket, least_db, exceeded_percent(levels_db, chance, weather, least_db), percent)
        if bracket[2] == least_db:
            return least_db
    while bracket[2] - bracket[0] > tolerance_db:
        guess_db = next_guess_db(bracket, tolerance_db)
        bracket = narrowed(bracket, guess_db, exceeded_percent(levels_db, chance, weather, guess_db), percent)
    return bracket[2]


@kernel
def worst_point(
    levels_db: Floats, chance: Floats, weather: Floats, percents: Floats, limits_db: Floats, first: int
) -> tuple[float, int]:
    """The least margin among some limits, and its index. It is quickest if that is `first`."""
    margin_db, point = math.inf, first
    for turn in range(len(percents)):
        k = (first + turn) % len(percents)
        least_db = limits_db[k] - margin_db
        found_db = percentile_db(levels_db, chance, weather, percents[k], least_db, TOLERANCE_DB)
        if found_db > least_db:
            margin_db, point = limits_db[k] - found_db, k
    return margin_db, point
