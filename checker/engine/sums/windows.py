"""The worst place of the reference bandwidth in a protected range, by branch and bound."""

import heapq
import math
from typing import NamedTuple

import numpy as np

from checker.arrays import Floats, Indices
from checker.engine.sums.total import Sum

EFFORT = 5000  # of Sum.effort, after which a band counts as crowded
_TOLERANCE_DB = 0.02  # a window this close to the worst may stand for it, unless they differ in verdict
_SHORT = 0.4  # of a window and an emission together: in a crowded band, one window stands for a run this short


class Windows(NamedTuple):
    """A run of the places to try. Each source counts at its worst place in the run, so no window in it is worse."""

    margin_db: float
    first: int
    last: int
    point: int  # of the criterion
    start_hz: float | None  # given if the margin is that of one window
    sources: Indices


class WindowSearch:
    """Finds the worst window again and again, while sources are set aside: that can only lower a sum."""

    def __init__(self, total: Sum, sources: Indices, within: tuple[float, float] = (-math.inf, math.inf)) -> None:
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
        if len(self.starts_hz) * total.cost > 4 * EFFORT and total.satellites:  # no hope of trying them all
            total.effort = max(total.effort, 2 * EFFORT + 1)
        self._short_hz = 0.0
        self._heap: list[Windows] = []
        self._start()

    def worst(self, below_db: float = math.inf) -> Windows | None:
        """Take the worst window out of the search. None if no window has a margin below that."""
        if not self._heap:
            return None
        found = heapq.heappop(self._heap)
        while True:
            rival_db, line_db = self.rival_db, 0.0 if below_db == math.inf else below_db
            if found.margin_db > rival_db + _TOLERANCE_DB or rival_db < line_db <= found.margin_db:
                found = heapq.heapreplace(self._heap, found)
            elif found.margin_db >= below_db:
                return None
            elif self.total.effort > EFFORT and not self._short_hz:
                self._start()
                found = self._heap.pop()
            elif not self.counted[found.sources].all():
                found = self._tried(found.first, found.last, found.sources)
            elif found.start_hz is not None:
                return found
            else:
                middle = (found.first + found.last) // 2
                halves = (
                    self._tried(found.first, middle, found.sources),
                    self._tried(middle + 1, found.last, found.sources),
                )
                found = min(halves)
                heapq.heappush(self._heap, max(halves))

    @property
    def rival_db(self) -> float:
        """No window still in the search has less margin than this."""
        return self._heap[0].margin_db if self._heap else math.inf

    @property
    def thinned(self) -> bool:
        """Whether some windows are passed over."""
        return bool((np.diff(self.starts_hz) <= self._short_hz).any())

    def put_back(self, window: Windows) -> None:
        heapq.heappush(self._heap, window)

    def inside(self, sources: Indices, first_hz: float, last_hz: float) -> tuple[Indices, Floats]:
        """The sources that still count in windows that start between two frequencies, and the most of each in one."""
        share = self.total.pairs.share_within(self.width_hz, first_hz, last_hz + self.width_hz, sources)
        kept = (share > 0) & self.counted[sources]
        return sources[kept], share[kept]

    def _start(self) -> None:
        sources, pairs = np.flatnonzero(self.counted), self.total.pairs
        if self.total.effort > EFFORT and len(pairs.low_hz):
            self._short_hz = _SHORT * (self.width_hz + float(np.median(pairs.high_hz - pairs.low_hz)))
        self._heap = [self._tried(0, len(self.starts_hz) - 1, sources)] if len(self.starts_hz) else []

    def _tried(self, first: int, last: int, sources: Indices) -> Windows:
        starts_hz, start_hz = self.starts_hz[first : last + 1], None
        counted = self.inside(sources, starts_hz[0], starts_hz[-1])
        sources = counted[0]
        if first == last:
            start_hz = float(starts_hz[0])
        elif starts_hz[-1] - starts_hz[0] <= self._short_hz:
            start_hz = self._fullest_hz(starts_hz, sources)
            counted = self.inside(sources, start_hz, start_hz)
        margin_db, point = self.total.margin_db(*counted)
        return Windows(margin_db, first, last, point, start_hz, sources)

    def _fullest_hz(self, starts_hz: Floats, sources: Indices) -> float:
        """The window in which the sources' strengths add up to most. Each one's share is a trapezoid: four ramps."""
        pairs, origin_hz = self.total.pairs, starts_hz[0]
        rise_hz, fall_hz = pairs.low_hz[sources] - self.width_hz - origin_hz, pairs.high_hz[sources] - origin_hz
        most_hz = pairs.share(self.width_hz, sources) * pairs.width_hz[sources]
        slope = self.total.strength[sources] / pairs.width_hz[sources]
        corners_hz = np.concatenate([rise_hz, rise_hz + most_hz, fall_hz - most_hz, fall_hz])
        slopes, offsets_hz = np.concatenate([slope, -slope, -slope, slope]), starts_hz - origin_hz
        after = np.searchsorted(offsets_hz, corners_hz)
        sums = [np.bincount(after, terms, len(starts_hz) + 1)[:-1].cumsum() for terms in (slopes, slopes * corners_hz)]
        return float(starts_hz[(sums[0] * offsets_hz - sums[1]).argmax()])
