"""Which sources must give way for a sum to comply."""

import math
from bisect import bisect_left

import numpy as np

from checker.arrays import Floats, Indices, Mask
from checker.engine.sums.pieces import COUNTED, OUT, SOUGHT, shares
from checker.engine.sums.still import ratio
from checker.engine.sums.total import Total
from checker.engine.sums.windows import Band, Window, WindowSearch


def strongest_first(total: Total, band: Band, left: Mask, firm: Mask) -> Mask:
    """The sources to name among those that are `left`: firm ones against each other, then upper bounds against all."""
    named = _set_aside(total, band, left & firm, np.zeros_like(left))
    gone = np.repeat(named[::2], 2)  # a row that gives way takes its second reading with it
    return named | _set_aside(total, band, left & ~firm & ~gone, left & firm & ~gone)


def _set_aside(total: Total, band: Band, eligible: Mask, staying: Mask) -> Mask:
    if not eligible[band.pieces.source].any():
        return np.zeros_like(eligible)
    search = WindowSearch(total, band, (SOUGHT * eligible + COUNTED * staying).astype(np.int8))
    if (window := search.next_to_clear(0.0)) and window.excess_db <= 0:
        window = search.worst(0.0)  # nobody is named unless some window truly exceeds
    clear_db = -total.error_db  # so that a new scan cannot find an excess that is only rounding
    while window:
        source, share = shares(
            band.pieces, search.standing, window.start_hz, window.start_hz, band.width_hz, False, True
        )
        member = source >> 1
        own_db = total.exposure.rank_db(total.link[member], window.point)
        _learn_strengths(search, member, own_db - total.exposure.check.limits_dbw[window.point])
        sought = search.standing[source] == SOUGHT
        order, count = _ranked(own_db + 10 * np.log10(share), sought, 2 * total.link[member] + (source & 1)), 1
        if window.crowded:
            member, share, most = member[order], share[order], int(np.count_nonzero(sought))
            count = _at_once(search, window, member, share, search.strength[member] * share, most, clear_db)
        search.set_aside(source[order[:count]])
        window = search.next_to_clear(clear_db)
    return np.asarray(eligible & (search.standing == OUT))


def _ranked(level_db: Floats, sought: Mask, place: Indices) -> Indices:
    """The sought ones by falling level, to a millionth of a dB, and then the others. Ties go by `place`.

    One key of 63 bits is much quicker to sort than three keys.
    """
    steps = np.rint(1e6 * (1000 - np.fmin(np.fmax(level_db, -1000), 1000))).astype(np.int64)
    return np.argsort(np.where(sought, steps, 1 << 31) << 31 | place)


def _learn_strengths(search: WindowSearch, member: Indices, own_excess_db: Floats) -> None:
    """Own levels guide the search better than ceilings do. Members not yet ranked keep a like part of theirs."""
    if search.strength is search.total.ceiling:
        search.strength = search.total.ceiling * np.median(ratio(own_excess_db) / search.total.ceiling[member])
    search.strength[member] = ratio(own_excess_db)


def _at_once(
    search: WindowSearch, window: Window, member: Indices, share: Floats, strength: Floats, most: int, clear_db: float
) -> int:
    """How many of a crowded window's strongest sources go in one step: about enough to halve its excess.

    It is never more than the window needs.
    """
    goal_db = clear_db - min(window.bound_db - window.excess_db, search.clearing_db)
    goal_db = window.excess_db / 2 if window.excess_db > 2 * search.clearing_db else goal_db
    part = 1 - math.pow(10, (goal_db - window.excess_db) / 10)
    guess = min(int(np.searchsorted(strength.cumsum(), part * strength.sum())) + 1, most)

    def enough(count: int) -> bool:
        return search.total.worst(member[count:], share[count:])[0] <= min(goal_db / 2, goal_db)

    if guess == 1 or not enough(guess - 1):
        return guess
    return 1 + bisect_left(range(1, guess - 1), True, key=enough)
