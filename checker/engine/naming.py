"""Which sources must give way for a sum to comply."""

from bisect import bisect_left
from collections.abc import Callable

import numpy as np

from checker.engine.sums import Sum
from checker.engine.windows import Windows, WindowSearch
from checker.radio.jit import Array

_RISE_DB = 0.1  # what a newcomer may add to a sum that is already too high
_EFFORT = 20_000  # of Sum.effort: about a second's work
_SPARE = 0.05  # of a window or an emission: in a crowded band, neighbours this near are cleared with a window


def strongest_first(total: Sum, sources: Array, firm: Array) -> Array:
    """Mark the members to name among `sources`: firm ones against each other, then upper bounds against all."""
    named = np.zeros(len(total.members), bool)
    for tier, taking_part in ((firm, firm[sources]), (~firm, np.ones(len(sources), bool))):
        if tier[sources].any():
            search = WindowSearch(total, sources[taking_part & ~named[sources]])
            counted = search.counted.copy()
            _set_aside(search, tier)
            named |= counted & ~search.counted
    return named


def _set_aside(search: WindowSearch, eligible: Array) -> None:
    """One source at a time from the worst window. A band too crowded for that is cleared from its low end up."""
    total, budget = search.total, search.total.effort + _EFFORT
    while window := search.worst(only_exceeded=True):
        if total.effort > budget:
            spare_hz = _SPARE * max(search.width_hz, float(np.median(total.pairs.width_hz)))
            _sweep(
                search, eligible, search.tried(0, len(search.starts_hz) - 1, np.flatnonzero(search.counted)), spare_hz
            )
            return
        # It may go on losing sources for as long as it is sure to be the worst window.
        if _clear(search, eligible, window, min(search.rival_db, 0.0)):
            search.put_back(window)


def _sweep(search: WindowSearch, eligible: Array, run: Windows, spare_hz: float) -> None:
    if run.margin_db >= 0:
        return
    if search.starts_hz[run.last] - search.starts_hz[run.first] <= spare_hz:
        while run.margin_db < 0 and _clear(search, eligible, run, 0.0):
            run = search.tried(run.first, run.last, run.sources)
        return
    middle = (run.first + run.last) // 2
    for first, last in ((run.first, middle), (middle + 1, run.last)):
        _sweep(search, eligible, search.tried(first, last, run.sources), spare_hz)


def _clear(search: WindowSearch, eligible: Array, run: Windows, enough_db: float) -> bool:
    """Set the strongest aside until the margin is enough, or another point is the worst. False if none may go."""
    total = search.total
    sources, share = search.inside(
        run.sources, search.starts_hz[run.first], search.starts_hz[run.last] + search.width_hz
    )
    ranks_db = total.exposure.rank_db(total.members[sources], run.point) + 10 * np.log10(share)
    order = np.flatnonzero(eligible[sources])
    order = order[np.argsort(-ranks_db[order].round(6), kind="stable")]

    def enough(count: int) -> bool:
        kept = np.ones(len(sources), bool)
        kept[order[:count]] = False
        margin_db, point = total.margin_db(sources[kept], share[kept])
        return margin_db >= enough_db or point != run.point

    search.counted[sources[order[: _least(enough, len(order))]]] = False
    return len(order) > 0


def _least(test: Callable[[int], bool], most: int) -> int:
    """The least count from 1 that passes a test, by doubling and then halving; `most` if none does."""
    low, high = 1, 1
    while high < most and not test(high):
        low, high = high + 1, min(2 * high, most)
    return low + bisect_left(range(low, high), True, key=test)


def newcomers(total: Sum, existing: Array, candidates: Array, firm: Array) -> Array:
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


def _gives_way(total: Sum, others: Array, candidate: int) -> bool:
    """Whether some window exceeds with it, and either complied without it or rises by too much."""
    pairs, width_hz = total.pairs, total.exposure.check.window_hz
    edges_hz = pairs.low_hz[candidate], pairs.high_hz[candidate]
    near = others[(pairs.high_hz[others] > edges_hz[0] - width_hz) & (pairs.low_hz[others] < edges_hz[1] + width_hz)]
    search = WindowSearch(total, np.append(near, candidate), edges_hz)
    worst = search.worst(only_exceeded=True)
    if worst is None:
        return False
    spaced = np.linspace(0, len(search.starts_hz) - 1, min(len(search.starts_hz), 16)).round().astype(int)
    for low_hz in search.starts_hz[list(dict.fromkeys([worst.first, *spaced.tolist()]))]:
        sources, share = search.inside(np.append(near, candidate), low_hz, low_hz + width_hz)
        with_db = total.margins_db(sources, share)
        if (with_db < 0).any():
            without_db = total.margins_db(sources[:-1], share[:-1])
            if ((with_db < 0) & ((without_db >= 0) | (without_db - with_db > _RISE_DB))).any():
                return True
    return False
