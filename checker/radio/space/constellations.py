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
from checker.radio.lanes import LANES, each, load, plus_product, store, times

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
    starts = np.cumsum([0, *(len(item.chances) for item in histograms)])
    origin_db = np.array([item.origin_db for item in histograms])
    return Library(origin_db, np.concatenate([item.chances for item in histograms]), starts)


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
    top_db = float((origins_db + step_db * (known.starts[entry + 1] - known.starts[entry])).max())
    origin_db = max(top_db - SPAN_DB, float(origins_db.min()))
    bins = int((top_db - origin_db + 10 * math.log10(copies.sum()) + 3) / step_db)
    shifts = (origins_db - origin_db) / step_db
    return Histogram(origin_db, _summed(known, entry, shifts, copies, bins, step_db, pooled))


def added(first: Histogram, second: Histogram, step_db: float) -> Histogram:
    """The sum of two independent powers, column by column."""
    top_db = max(item.origin_db + step_db * len(item.chances) for item in (first, second))
    origin_db = max(top_db - SPAN_DB, min(first.origin_db, second.origin_db))
    both = np.zeros((2, int((top_db - origin_db + 4) / step_db), first.chances.shape[1]), np.float32)
    for target, item in zip(both, (first, second), strict=True):
        _add_shifted(target, np.ascontiguousarray(item.chances), (item.origin_db - origin_db) / step_db, 1.0)
    return Histogram(origin_db, _power_sum(both[0], both[1], step_db))


@kernel
def mixed(chances: Floats, weights: Floats) -> Floats:
    """One column, from the first columns with these weights."""
    found = np.empty(len(chances))
    for i in range(len(chances)):
        total = 0.0
        for k in range(len(weights)):
            total += chances[i, k] * weights[k]
        found[i] = total
    return found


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
    low, high, highest_rise = start // columns, -(-end // columns), int(3.02 / step_db) + 1

    # The bins from `low` to `high`, after `near` empty ones
    count, powers = (high - low) * columns, np.zeros((2, (near + high - low) * columns + 2 * LANES), np.float32)
    a_from, b_from, a_to, b_to = (
        a[low * columns :],
        b[low * columns :],
        powers[0, near * columns :],
        powers[1, near * columns :],
    )
    for i in range(count):
        a_to[i], b_to[i] = a_from[i], b_from[i]
    # Each sum is shared between a bin (row 0) and the next one up (row 1).
    sums = np.zeros((2, count + highest_rise * columns + LANES), np.float32)
    _add_far(powers, first[0], second[0], count, near, ratio, sums)
    _add_near(powers, columns, count, near, ratio, sums)

    total = np.zeros((bins + highest_rise + 1, columns), np.float32)
    for k in range(columns):
        total[0, k] = first[0, k] * second[0, k]
    for up in range(2):
        target, source = total.ravel()[(low + up) * columns :], sums[up]
        for i in range(count + highest_rise * columns):
            target[i] += source[i]
    for i in range(bins, len(total)):
        for k in range(columns):
            total[bins - 1, k] += total[i, k]
    flat = total.ravel()[: bins * columns]
    for i in range(len(flat)):
        flat[i] = flat[i] if flat[i] > np.float32(1e-17) else np.float32(0)  # products of less would underflow
    return total[:bins]


@kernel
def _add_far(powers: Floats, a_none: Floats, b_none: Floats, count: int, near: int, ratio: float, sums: Floats) -> None:
    """Each power meets all that are far below it at once: `below` is their chance, and `mean` their power in bins."""
    columns, second, upper = len(a_none), powers.shape[1], sums.shape[1]
    none = np.zeros((2, columns + LANES), np.float32)
    for k in range(columns):
        none[0, k], none[1, k] = a_none[k], b_none[k]
    far_share, decay, one = each(ratio**-near / (ratio - 1)), each(1 / ratio), each(1.0)
    # Lanes past the last column spill into later bins. Going backward, the right values are stored after them.
    for k in range((columns - 1) // LANES * LANES, -1, -LANES):
        a_below, b_below, a_mean, b_mean = load(none, k), load(none, none.shape[1] + k), each(0.0), each(0.0)
        for i in range(k, count, columns):
            a_far, b_far = load(powers, i), load(powers, second + i)
            a_below, b_below = plus_product(a_below, a_far, one), plus_product(b_below, b_far, one)
            a_mean = plus_product(times(a_far, far_share), a_mean, decay)
            b_mean = plus_product(times(b_far, far_share), b_mean, decay)
            a, b = load(powers, near * columns + i), load(powers, second + near * columns + i)
            lifted = plus_product(times(a, b_mean), b, a_mean)
            store(sums, i, plus_product(plus_product(times(a, b_below), b, a_below), lifted, each(-1.0)))
            store(sums, upper + i, lifted)


@kernel
def _add_near(powers: Floats, columns: int, count: int, near: int, ratio: float, sums: Floats) -> None:
    """Each power meets those that are a `gap` of bins below it. Gaps that give the same whole `rise` go together."""
    second, upper, shares = powers.shape[1], sums.shape[1], np.empty((near, 2), np.float32)
    gap, fall = 0, 1.0
    while gap < near:
        first_gap, rise = gap, int(math.log1p(fall) / math.log(ratio))
        least = ratio**rise
        while gap < near and (gap == first_gap or 1 + fall >= least):
            up, weight = ((1 + fall) / least - 1) / (ratio - 1), 1.0 if gap else 0.5
            shares[gap, 0], shares[gap, 1], gap, fall = weight * (1 - up), weight * up, gap + 1, fall / ratio
        for i in range(0, count, LANES):
            at, to = near * columns + i, rise * columns + i
            a, b, staying, lifted = load(powers, at), load(powers, second + at), load(sums, to), load(sums, upper + to)
            for each_gap in range(np.uint32(first_gap), np.uint32(gap)):
                below = at - np.intp(each_gap) * columns
                pairs = plus_product(times(a, load(powers, second + below)), b, load(powers, below))
                staying = plus_product(staying, pairs, each(shares[each_gap, 0]))
                lifted = plus_product(lifted, pairs, each(shares[each_gap, 1]))
            store(sums, to, staying)
            store(sums, upper + to, lifted)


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
