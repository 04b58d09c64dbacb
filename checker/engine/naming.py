"""Which sources must give way for a sum to comply."""

from bisect import bisect_left
from collections.abc import Callable

import numpy as np

from checker.engine.sums import Sum
from checker.engine.windows import Windows, WindowSearch
from checker.radio.jit import Array

_RISE_DB = 0.1  # what a newcomer may add to a sum that is already too high
_SPARE = 0.1  # of a window or an emission: in a crowded band, neighbours this near are cleared with a window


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
    """One source at a time from the worst window; in a crowded band, all that each window needs at once."""
    total, steps = search.total, 0
    spare_hz = _SPARE * max(search.width_hz, float(np.median(total.pairs.width_hz)))
    while window := search.worst(only_exceeded=True):
        steps += 1
        low_hz = search.starts_hz[window.first]
        if steps <= total.exact_steps:
            sources, share = search.inside(window.sources, low_hz, low_hz + search.width_hz)
        else:
            sources, share = search.inside(
                np.flatnonzero(search.counted), low_hz - spare_hz, low_hz + search.width_hz + spare_hz
            )
        ranks_db = total.exposure.rank_db(total.members[sources], window.point) + 10 * np.log10(share)
        order = np.flatnonzero(eligible[sources])
        order = order[np.argsort(-ranks_db[order].round(6), kind="stable")]
        if len(order):
            enough = _enough(search, window, sources, share, order, exact=steps <= total.exact_steps)
            search.counted[sources[order[: _least(enough, len(order))]]] = False
            search.put_back(window)


def _enough(
    search: WindowSearch, window: Windows, sources: Array, share: Array, order: Array, exact: bool
) -> Callable[[int], bool]:
    """Whether, without its first so many sources, the window complies or may no longer be the worst."""

    def test(count: int) -> bool:
        kept = np.ones(len(sources), bool)
        kept[order[:count]] = False
        margin_db, point = search.total.margin_db(sources[kept], share[kept])
        return margin_db >= 0 or (exact and (margin_db > search.rival_db or point != window.point))

    return test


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
