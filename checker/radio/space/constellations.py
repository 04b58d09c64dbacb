"""The distribution of the sum of independent satellites.

Arrays of chances have a row for each bin of a grid of decibels, as in `distributions`, and a column for each way that
the antenna may point.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from checker.arrays import Floats, Indices
from checker.radio.distributions import deposit_all
from checker.radio.jit import kernel, vector_kernel

SPAN_DB = 120.0  # a level so far below the highest is raised to that
TAKEN_SINGLY = 8  # the strongest satellites; the others are pooled in groups of like strength


class Histogram(NamedTuple):
    origin_db: float
    chances: Floats


class Library(NamedTuple):
    """Histograms end to end. The i-th has the rows `starts[i]:starts[i + 1]`."""

    origin_db: Floats
    chances: Floats
    starts: Indices


def library(histograms: Sequence[Histogram]) -> Library:
    starts = np.cumsum([0, *(len(each.chances) for each in histograms)])
    origin_db = np.array([each.origin_db for each in histograms])
    return Library(origin_db, np.concatenate([each.chances for each in histograms]), starts)


def histogram(levels_db: Sequence[Floats], chances: Sequence[Floats], step_db: float) -> Histogram:
    """From weighted levels, a set for each column. What their chances lack of 1 is time out of view."""
    origin_db = min(float(levels.min(initial=np.inf)) for levels in levels_db) - step_db
    top_db = max(float(levels.max(initial=-np.inf)) for levels in levels_db)
    columns = np.zeros((len(levels_db), int((top_db - origin_db) / step_db) + 2))
    for column, levels, weights in zip(columns, levels_db, chances, strict=True):
        deposit_all(column, (levels - origin_db) / step_db, weights)
        column[0] = max(1 - weights.sum(), 0)
    return Histogram(origin_db, np.ascontiguousarray(columns.T, np.float32))


def summed(
    known: Library, entry: Indices, power_db: Floats, copies: Indices, step_db: float, pooled: bool
) -> Histogram:
    """The sum of so many `copies` of some entries, each raised by its power. They come strongest first."""
    origins_db = known.origin_db[entry] + power_db
    top_db = float((origins_db + step_db * np.diff(known.starts)[entry]).max())
    origin_db = max(top_db - SPAN_DB, float(origins_db.min()))
    bins = int((top_db - origin_db + 10 * math.log10(copies.sum()) + 3) / step_db)
    shifts = (origins_db - origin_db) / step_db
    return Histogram(origin_db, _summed(known, entry, shifts, copies, bins, step_db, pooled))


def added(first: Histogram, second: Histogram, step_db: float) -> Histogram:
    """The sum of two independent powers, column by column."""
    top_db = max(each.origin_db + step_db * len(each.chances) for each in (first, second))
    origin_db = max(top_db - SPAN_DB, min(first.origin_db, second.origin_db))
    both = np.zeros((2, int((top_db - origin_db + 4) / step_db), first.chances.shape[1]), np.float32)
    for target, each in zip(both, (first, second), strict=True):
        _add_shifted(target, np.ascontiguousarray(each.chances), (each.origin_db - origin_db) / step_db, 1.0)
    return Histogram(origin_db, _power_sum(both[0], both[1], step_db))


@kernel
def _summed(
    known: Library, entry: Indices, shifts: Floats, copies: Indices, bins: int, step_db: float, pooled: bool
) -> Floats:
    """A group of 2ⁿ satellites is 2ⁿ draws from their mean distribution. That takes n squarings, which groups share."""
    left, room = copies.sum(), 0
    groups, doublings = [np.zeros((0, 0), np.float32)][:0], [0][:0]  # empty lists that have types
    for part in range(len(entry)):
        waiting, chances = copies[part], known.chances[known.starts[entry[part]] : known.starts[entry[part] + 1]]
        while waiting:
            if not room:
                n = min((len(groups) - TAKEN_SINGLY) // 2 + 1, int(math.log2(left + 0.5))) if pooled else 0
                doublings.append(max(n, int(math.log2(waiting + 0.5))))  # copies of one satellite pool exactly
                groups.append(np.zeros((bins, chances.shape[1]), np.float32))
                room = 1 << doublings[-1]
            taken = min(waiting, room)
            _add_shifted(groups[-1], chances, shifts[part], taken / (1 << doublings[-1]))
            waiting, room, left = waiting - taken, room - taken, left - taken

    total = groups[0][:0]
    for n in range(max(doublings), -1, -1):
        if len(total):
            total = _power_sum(_normalised(total) if n > 4 else total, total, step_db)
        for index in range(len(groups)):
            if doublings[index] == n:
                total = _power_sum(total, groups[index], step_db) if len(total) else groups[index]
    return total


@vector_kernel
def _add_shifted(total: Floats, part: Floats, shift: float, weight: float) -> None:
    """Add a distribution, raised by a number of bins, to one that has room for it."""
    whole, columns = math.floor(shift), part.shape[1]
    first = min(max(1 - whole, 1), len(part))  # lower bins fall off the grid, and stay at its foot
    for i in range(first):
        for k in range(columns):
            total[min(i, 1), k] += weight * part[i, k]
    source = part.ravel()[first * columns :]
    for up in range(2):
        share = np.float32(weight * (shift - whole if up else whole + 1 - shift))
        target = total.ravel()[max(first + whole + up, 0) * columns :]
        for i in range(min(len(source), len(target))):
            target[i] += share * source[i]


@vector_kernel
def _power_sum(first: Floats, second: Floats, step_db: float) -> Floats:
    """The distribution of the sum of two independent powers, column by column. Sharing between bins keeps the mean."""
    bins, columns = first.shape
    ratio = 10 ** (step_db / 10)
    near = math.ceil(-math.log(ratio - 1) / math.log(ratio))  # a power more bins down adds less than one bin
    a, b = first.ravel(), second.ravel()
    start, end = columns, len(a)
    while start < end and a[start] == 0 and b[start] == 0:
        start += 1
    while end > start and a[end - 1] == 0 and b[end - 1] == 0:
        end -= 1
    low, high = start // columns, -(-end // columns)

    total = np.zeros((bins + int(3.02 / step_db) + 2, columns), np.float32)
    pairs, a_low, b_low, fall = np.empty(len(a), np.float32), a[low * columns :], b[low * columns :], 1.0
    for gap in range(min(near, high - low)):
        rise = int(math.log1p(fall) / math.log(ratio))
        upper = ((1 + fall) / ratio**rise - 1) / (ratio - 1)
        count, a_high, b_high = (high - low - gap) * columns, a_low[gap * columns :], b_low[gap * columns :]
        for i in range(count):
            pairs[i] = a_high[i] * b_low[i] + b_high[i] * a_low[i]
        for up in range(2):
            share = np.float32((upper if up else 1 - upper) * (1.0 if gap else 0.5))
            target = total.ravel()[(low + gap + rise + up) * columns :]
            for i in range(count):
                target[i] += share * pairs[i]
        fall /= ratio

    # Each power meets all that are far below it at once: `below` is their chance, and `power` their mean power in bins.
    far_share, decay = np.float32(ratio**-near / (ratio - 1)), np.float32(1 / ratio)
    a_below, b_below = first[0].copy(), second[0].copy()
    a_power, b_power = np.zeros(columns, np.float32), np.zeros(columns, np.float32)
    for k in range(columns):
        total[0, k] = a_below[k] * b_below[k]
    for i in range(low, high):
        for k in range(columns if i - near >= low else 0):
            a_below[k], b_below[k] = a_below[k] + first[i - near, k], b_below[k] + second[i - near, k]
            a_power[k] = a_power[k] * decay + first[i - near, k] * far_share
            b_power[k] = b_power[k] * decay + second[i - near, k] * far_share
        for k in range(columns):
            lifted = first[i, k] * b_power[k] + second[i, k] * a_power[k]
            total[i, k] += first[i, k] * b_below[k] + second[i, k] * a_below[k] - lifted
            total[i + 1, k] += lifted
    for i in range(bins, len(total)):
        for k in range(columns):
            total[bins - 1, k] += total[i, k]
    flat = total.ravel()[: min(high + int(3.02 / step_db) + 2, bins) * columns]
    for i in range(len(flat)):
        flat[i] = flat[i] if flat[i] > np.float32(1e-17) else np.float32(0)  # products of less would underflow
    return total[:bins]


@kernel
def _normalised(chances: Floats) -> Floats:
    """In place. Without this, rounding would grow over many squarings."""
    whole = np.zeros(chances.shape[1])
    for i in range(len(chances)):
        for k in range(len(whole)):
            whole[k] += chances[i, k]
    for i in range(len(chances)):
        for k in range(len(whole)):
            chances[i, k] /= max(whole[k], 1e-30)
    return chances
