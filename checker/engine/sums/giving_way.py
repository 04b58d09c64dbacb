"""Which sources must give way for a sum to comply."""

from bisect import bisect_left
from collections.abc import Callable

import numpy as np

from checker.arrays import Indices, Mask
from checker.engine.sums.total import Sum
from checker.engine.sums.windows import EFFORT, Windows, WindowSearch

_RISE_DB = 0.1  # what a newcomer may add to a sum that is already too high
_GUARD_DB = 0.2  # left under the limit in a crowded band, for the windows that are passed over


def strongest_first(total: Sum, sources: Indices, firm: Mask) -> Mask:
    """Mark the members to name among `sources`: firm ones against each other, then upper bounds against all."""
    named = np.zeros(len(total.members), bool)
    for tier, taking_part in ((firm, firm[sources]), (~firm, np.ones(len(sources), bool))):
        if tier[sources].any():
            search = WindowSearch(total, sources[taking_part & ~named[sources]])
            counted = search.counted.copy()
            _set_aside(search, tier)
            named |= counted & ~search.counted
    return named


def _set_aside(search: WindowSearch, eligible: Mask) -> None:
    """One source at a time from the worst window. In a crowded band, all that a window needs at once."""
    total, needed_db = search.total, 0.0
    while window := search.worst(needed_db):
        if total.effort > 2 * EFFORT and search.thinned:
            needed_db = _GUARD_DB
        # A window may go on losing sources for as long as it is sure to be the worst.
        enough_db = needed_db if total.effort > 2 * EFFORT else min(search.rival_db, needed_db)
        if _clear(search, eligible, window, enough_db):
            search.put_back(window)


def _clear(search: WindowSearch, eligible: Mask, window: Windows, enough_db: float) -> bool:
    """Set the strongest aside until the margin is enough, or another point is the worst. False if none may go."""
    assert window.start_hz is not None
    total = search.total
    sources, share = search.inside(window.sources, window.start_hz, window.start_hz)
    ranks_db = total.exposure.rank_db(total.members[sources], window.point) + 10 * np.log10(share)
    order = np.flatnonzero(eligible[sources])
    order = order[np.argsort(-ranks_db[order].round(6), kind="stable")]

    def enough(count: int) -> bool:
        kept = np.ones(len(sources), bool)
        kept[order[:count]] = False
        margin_db, point = total.margin_db(sources[kept], share[kept])
        return margin_db >= enough_db or point != window.point

    search.counted[sources[order[: _least(enough, len(order))]]] = False
    return len(order) > 0


def _least(test: Callable[[int], bool], most: int) -> int:
    """The least count from 1 that passes a test, by doubling and then halving; `most` if none does."""
    low, high = 1, 1
    while high < most and not test(high):
        low, high = high + 1, min(2 * high, most)
    return low + bisect_left(range(low, high), True, key=test)


def newcomers(total: Sum, existing: Indices, candidates: Indices, firm: Mask) -> Mask:
    """Mark the candidates to name. They join one at a time, firm before upper bounds and weakest first."""
    named, admitted = np.zeros(len(total.members), bool), existing
    exposure = total.exposure
    ranks_db = exposure.rank_db(total.members[candidates], 0) + 10 * np.log10(
        total.pairs.share(exposure.check.window_hz, candidates)
    )
    for candidate in candidates[np.lexsort((-candidates, ranks_db.round(6), ~firm[candidates]))]:
        others = admitted[firm[admitted]] if firm[candidate] else admitted
        named[candidate] = _gives_way(total, others, candidate)
        if not named[candidate]:
            admitted = np.append(admitted, candidate)
    return named


def _gives_way(total: Sum, others: Indices, candidate: int) -> bool:
    """Whether some window exceeds with it, and either complied without it or rises by too much."""
    pairs, width_hz = total.pairs, total.exposure.check.window_hz
    edges_hz = pairs.low_hz[candidate], pairs.high_hz[candidate]
    near = others[(pairs.high_hz[others] > edges_hz[0] - width_hz) & (pairs.low_hz[others] < edges_hz[1] + width_hz)]
    search = WindowSearch(total, np.append(near, candidate), edges_hz)
    worst = search.worst(0.0)
    if worst is None or worst.start_hz is None:
        return False
    spaced = np.linspace(0, len(search.starts_hz) - 1, min(len(search.starts_hz), 16)).round().astype(int)
    for start_hz in dict.fromkeys([worst.start_hz, *search.starts_hz[spaced].tolist()]):
        sources, share = search.inside(np.append(near, candidate), start_hz, start_hz)
        with_db = total.margins_db(sources, share)
        if (with_db < 0).any():
            without_db = total.margins_db(sources[:-1], share[:-1])
            if ((with_db < 0) & ((without_db >= 0) | (without_db - with_db > _RISE_DB))).any():
                return True
    return False
