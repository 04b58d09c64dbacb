"""The worst place of the reference bandwidth in a protected range, by branch and bound.

A *run* is a range of neighbouring windows. With each source at the most that any of them holds, the sum is a bound
for them all. A run is left out only by that bound.
"""

import heapq
import math
from typing import NamedTuple, Protocol

from checker.arrays import Floats, Indices, Integers
from checker.engine.sums.pieces import Pieces, likely_worst, shares, weighed

TOLERANCE_DB = 0.02  # a window this close to the bound stands for the worst
CROWD = 12  # a window is crowded if no fewer equal sources would be as even as its own
CROWDED_TOLERANCE_DB = 0.1
FEW = 64  # a sum with no more members than this has no crowded window


class Sum(Protocol):
    """See `total.Total`."""

    ceiling: Floats
    error_db: float

    def worst(self, member: Indices, share: Floats) -> tuple[float, int]: ...


class Band(NamedTuple):
    pieces: Pieces
    starts_hz: Floats  # of the windows that are tried
    width_hz: float


class Window(NamedTuple):
    excess_db: float
    point: int  # of the criterion
    start_hz: float
    crowded: bool
    bound_db: float = math.inf  # no window in the search has a greater excess


class _Run(NamedTuple):
    order: float  # less its bound, so that the highest comes first
    size: int
    first: int
    ceiling: float  # of its sources when the bound was computed; 0 if the bound is only handed down
    point: int


class WindowSearch:
    """Finds the worst window again and again, while sources are set aside in `standing`. That only lowers a sum."""

    def __init__(self, total: Sum, band: Band, standing: Integers) -> None:
        self.total, self.band, self.standing = total, band, standing
        self.strength = total.ceiling  # a rough measure of each member, which only guides the search
        self._runs = [_Run(-math.inf, len(band.starts_hz), 0, 0.0, 0)] if len(band.starts_hz) else []

    def worst(self, above_db: float = -math.inf, roughly: bool = False) -> Window | None:
        """None if no window's excess is above that. The window that is given is on the same side of 0 as the bound.

        `roughly` drops that promise, and accepts a crowded window that has half the excess of the bound.
        """
        found: Window | None = None
        while self._runs and (bound_db := -self._runs[0].order) > above_db:
            if found and self._stands_for(found, bound_db, roughly):
                return found._replace(bound_db=max(bound_db, found.excess_db))
            run = heapq.heappop(self._runs)
            member, share = self.held(run.first, run.size)
            ceiling = weighed(self.total.ceiling, member, share)[0]
            if ceiling != run.ceiling or not ceiling:
                self._bound(run, member, share, ceiling, max(above_db, found.excess_db if found else above_db))
            elif run.size == 1:
                heapq.heappush(self._runs, run)
                return self._window(run.first, member, share, (bound_db, run.point))._replace(bound_db=bound_db)
            else:
                if not found or (roughly and found.crowded):
                    guess = self._guess(run)
                    found = max(found or guess, guess)
                if found and self._stands_for(found, bound_db, roughly):
                    heapq.heappush(self._runs, run)
                else:
                    self._halve(run)
        return None

    def held(self, first: int, size: int) -> tuple[Indices, Floats]:
        """The members in a run, and the most of each in any of its windows."""
        pieces, starts_hz, width_hz = self.band
        return shares(pieces, self.standing, starts_hz[first], starts_hz[first + size - 1], width_hz, False, False)

    def _stands_for(self, found: Window, bound_db: float, roughly: bool) -> bool:
        tolerance_db = CROWDED_TOLERANCE_DB if found.crowded else max(TOLERANCE_DB, self.total.error_db / 2)
        if roughly and found.crowded:
            return bound_db - found.excess_db <= max(tolerance_db, bound_db / 2)
        return bound_db - found.excess_db <= tolerance_db and (found.excess_db > 0 or bound_db <= 0 or roughly)

    def _bound(self, run: _Run, member: Indices, share: Floats, ceiling: float, enough_db: float) -> None:
        """Put a run back with a new bound. The cheap one will do if it is low enough."""
        if ceiling:
            bound_db, point = 10 * math.log10(ceiling), 0
            if bound_db > enough_db or bound_db >= -run.order:
                bound_db, point = self.total.worst(member, share)
            else:
                ceiling = 0.0
            heapq.heappush(self._runs, _Run(-bound_db, run.size, run.first, ceiling, point))

    def _halve(self, run: _Run) -> None:
        for first, size in ((run.first, run.size // 2), (run.first + run.size // 2, run.size - run.size // 2)):
            if ceiling := weighed(self.total.ceiling, *self.held(first, size))[0]:
                heapq.heappush(self._runs, _Run(max(run.order, -10 * math.log10(ceiling)), size, first, 0.0, 0))

    def _guess(self, run: _Run) -> Window:
        pieces, starts_hz, width_hz = self.band
        index = likely_worst(
            pieces, self.standing, starts_hz[run.first : run.first + run.size], width_hz, self.strength
        )
        member, share = self.held(run.first + index, 1)
        return self._window(run.first + index, member, share, self.total.worst(member, share))

    def _window(self, index: int, member: Indices, share: Floats, worst: tuple[float, int]) -> Window:
        crowded = len(self.strength) > FEW and weighed(self.strength, member, share)[1] >= CROWD
        return Window(*worst, float(self.band.starts_hz[index]), crowded)
