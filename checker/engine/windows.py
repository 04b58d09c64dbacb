"""The worst place of the reference bandwidth in a protected range, by branch and bound."""

import heapq
import math
from typing import NamedTuple

import numpy as np

from checker.engine.sums import Sum
from checker.radio.jit import Array

_TOLERANCE_DB = 0.02  # a window this close to the worst may stand for it, unless they differ in verdict


class Windows(NamedTuple):
    """A run of the places to try. Each source counts at its worst place in the run, so no window in it is worse."""

    margin_db: float
    first: int
    last: int
    point: int  # of the criterion
    sources: Array


class WindowSearch:
    """Finds the worst window again and again, while sources are set aside: that can only lower a sum."""

    def __init__(self, total: Sum, sources: Array, within: tuple[float, float] = (-math.inf, math.inf)) -> None:
        """`within` keeps the search to windows that overlap those frequencies."""
        self.total, receiver = total, total.exposure.links.receiver
        self.width_hz = width_hz = total.exposure.check.window_hz
        self.counted = np.zeros(len(total.members), bool)
        self.counted[sources] = True
        low, high, width = total.pairs.low_hz[sources], total.pairs.high_hz[sources], total.pairs.width_hz[sources]
        tuned = width < np.minimum(high - low, width_hz)
        # A sum is greatest where some emission has just come wholly in, or is about to leave.
        starts = np.concatenate([low, high - width_hz, (low + width)[tuned] - width_hz, (high - width)[tuned]])
        starts = np.unique(starts.clip(receiver.low_hz, receiver.high_hz - width_hz))
        self.starts_hz = starts[(starts + width_hz > within[0]) & (starts < within[1])]
        self._heap = [self.tried(0, len(self.starts_hz) - 1, sources)] if len(self.starts_hz) else []

    def worst(self, only_exceeded: bool = False) -> Windows | None:
        """Take the worst window out of the search. None if there is none, or if none exceeds when asked so."""
        if not self._heap:
            return None
        found = heapq.heappop(self._heap)
        while True:
            rival_db = self.rival_db
            if found.margin_db > rival_db + _TOLERANCE_DB or rival_db < 0 <= found.margin_db:
                found = heapq.heapreplace(self._heap, found)
            elif only_exceeded and found.margin_db >= 0:
                return None
            elif not self.counted[found.sources].all():
                found = self.tried(found.first, found.last, found.sources)
            elif found.first == found.last or found.margin_db == math.inf:
                return found
            else:
                middle = (found.first + found.last) // 2
                halves = (
                    self.tried(found.first, middle, found.sources),
                    self.tried(middle + 1, found.last, found.sources),
                )
                found = min(halves)
                heapq.heappush(self._heap, max(halves))

    @property
    def rival_db(self) -> float:
        """No window still in the search has less margin than this."""
        return self._heap[0].margin_db if self._heap else math.inf

    def put_back(self, window: Windows) -> None:
        heapq.heappush(self._heap, window)

    def inside(self, sources: Array, low_hz: float, high_hz: float) -> tuple[Array, Array]:
        """Those sources that still count between two frequencies, and the most of each that a window there holds."""
        share = self.total.pairs.share_within(self.width_hz, low_hz, high_hz, sources)
        kept = (share > 0) & self.counted[sources]
        return sources[kept], share[kept]

    def tried(self, first: int, last: int, sources: Array) -> Windows:
        sources, share = self.inside(sources, self.starts_hz[first], self.starts_hz[last] + self.width_hz)
        margin_db, point = self.total.margin_db(sources, share)
        return Windows(margin_db, first, last, point, sources)
