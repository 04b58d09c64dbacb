"""The worst place of the reference bandwidth in a protected range, by branch and bound.

A *run* is a range of neighbouring windows. With each source at the most that any of them holds, the sum is a bound
for them all. A run is left out only by that bound.
"""

import heapq
import math
from typing import NamedTuple, Protocol

from checker.arrays import Floats, Indices, Integers
from checker.engine.sums.pieces import OUT, Pieces, likely_worst, shares, weighed

TOLERANCE_DB = 0.02  # a window this close to the bound stands for the worst
# In a crowded window, no one source matters much, and many windows are nearly as bad.
CROWD = 12  # no fewer equal sources would be as even as those of a crowded window
FEW = 64  # a sum with no more members than this has no crowded window
CROWDED_TOLERANCE_DB = 0.15
# A crowded window may be cleared to so far below the limit.
_CLEARING_DB, _SLOW_CLEARING_DB = 0.1, 0.3
_REMEMBERED_RUNS = 16
_ONE_BY_ONE_DB = 1.5  # unless sums are slow, the last of an excess is cleared from the very worst window each time


class Sum(Protocol):
    """See `total.Total`."""

    ceiling: Floats
    error_db: float
    has_satellites: bool
    slow: bool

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
    bound_db: float = math.inf  # of the run that it stands for


class _Run(NamedTuple):
    order: float  # less its bound, so that the highest comes first
    size: int
    first: int
    ceiling: float = 0.0  # of its sources when the bound was computed; 0 if the bound is only handed down
    point: int = 0
    likely_db: float = math.nan  # in a crowd, the excess that its windows probably have


class _Held(NamedTuple):
    member: Indices
    share: Floats  # the most of each in any of a run's windows
    ceiling: float  # of their sum


class WindowSearch:
    """Finds the worst window again and again, while sources are set aside. That only lowers a sum."""

    def __init__(self, total: Sum, band: Band, standing: Integers) -> None:
        self.total, self.band, self.standing = total, band, standing
        self.strength = total.ceiling  # a rough measure of each member, which only guides the search
        self._runs = [_Run(-math.inf, len(band.starts_hz), 0)] if len(band.starts_hz) else []
        self._known: dict[tuple[int, int], _Held] = {}  # the search often comes back to its last few runs
        self.clearing_db = _SLOW_CLEARING_DB if total.slow else _CLEARING_DB
        self._least_crowd = math.inf if len(total.ceiling) <= FEW else 1 if total.has_satellites else CROWD

    def set_aside(self, source: Indices) -> None:
        self.standing[source] = OUT
        self._known.clear()

    def worst(self, above_db: float = -math.inf) -> Window | None:
        """None if no window's excess is above that. The window is on the same side of 0 as the bound for all."""
        found: Window | None = None
        while self._runs and (bound_db := -self._runs[0].order) > above_db:
            tolerance_db = CROWDED_TOLERANCE_DB if found and found.crowded else TOLERANCE_DB
            if found and bound_db - found.excess_db <= tolerance_db and (found.excess_db > 0 or bound_db <= 0):
                return found._replace(bound_db=max(bound_db, found.excess_db))
            run, enough_db = heapq.heappop(self._runs), max(above_db, found.excess_db if found else above_db)
            member, share, ceiling = self._held(run.first, run.size)
            if ceiling != run.ceiling or not ceiling:
                self._keep(self._bounded(run, member, share, ceiling, enough_db))
            elif run.size == 1:
                self._keep(run)
                return self._window(run.first, member, share, (bound_db, run.point))._replace(bound_db=bound_db)
            else:
                if not found or (found.crowded and self._gap_db(run, member, share) < CROWDED_TOLERANCE_DB):
                    guess = self.tried(run.first + (run.size // 2 if found else self._likely_worst(run)))
                    found = max(found or guess, guess)
                self._halve(run)
        return None

    def next_to_clear(self, above_db: float) -> Window | None:
        """As `worst`, but a crowded window will do if it has about half the excess of the worst, or nearly has one."""
        while self._runs and -self._runs[0].order > above_db:
            member, share, ceiling = self._held(self._runs[0].first, self._runs[0].size)
            nearly_clear = not self.total.slow and -self._runs[0].order <= above_db + _ONE_BY_ONE_DB
            if len(member) and (nearly_clear or weighed(self.strength, member, share)[1] < self._least_crowd):
                if found := self._worst_of_few(above_db, member, share, ceiling):
                    return found
                continue
            run = heapq.heappop(self._runs)
            middle, gap_db = run.first + run.size // 2, self._gap_db(run, member, share)
            if gap_db > max(self.clearing_db, abs(run.likely_db)) and not math.isnan(run.likely_db):
                self._halve(run)  # its bound would be too loose to settle anything
                continue
            if ceiling != run.ceiling or not ceiling:
                run = self._bounded(run, member, share, ceiling, above_db)
            bound_db, rival_db = -run.order, -self._runs[0].order if self._runs else -math.inf
            run, allowed_db = run._replace(likely_db=bound_db - gap_db), max(self.clearing_db, bound_db / 2)
            if bound_db <= above_db or bound_db < min(rival_db / 2, rival_db - 2 * self.clearing_db):
                self._keep(run)
                continue
            if run.size == 1:
                found = self._window(middle, member, share, (bound_db, run.point))
            else:
                found = self.tried(middle) if gap_db <= allowed_db else None
            if found and bound_db - found.excess_db <= allowed_db:
                self._keep(run)
                return found._replace(crowded=True, bound_db=bound_db)
            self._halve(run)
        return None

    def _worst_of_few(self, above_db: float, member: Indices, share: Floats, ceiling: float) -> Window | None:
        """One step on the run with the highest bound. It gives a window only when that is sure to be the worst."""
        run = heapq.heappop(self._runs)
        if ceiling != run.ceiling:
            self._keep(self._bounded(run, member, share, ceiling, above_db))
            return None
        if self._gap_db(run, member, share) <= TOLERANCE_DB:
            known = -run.order, run.point
            found = (
                self._window(run.first, member, share, known)
                if run.size == 1
                else self.tried(run.first + run.size // 2)
            )
            if run.size == 1 or (-run.order - found.excess_db <= TOLERANCE_DB and found.excess_db > above_db):
                self._keep(run)
                return found._replace(crowded=False, bound_db=-run.order)
        self._halve(run)
        return None

    def _held(self, first: int, size: int) -> _Held:
        if not (held := self._known.get((first, size))):
            pieces, starts_hz, width_hz = self.band
            found = shares(pieces, self.standing, starts_hz[first], starts_hz[first + size - 1], width_hz, False, False)
            if len(self._known) == _REMEMBERED_RUNS:
                del self._known[next(iter(self._known))]
            held = self._known[first, size] = _Held(*found, weighed(self.total.ceiling, *found)[0])
        return held

    def _gap_db(self, run: _Run, member: Indices, share: Floats) -> float:
        """About how far a run's bound is above its middle window."""
        middle = weighed(self.strength, *self._held(run.first + run.size // 2, 1)[:2])[0]
        return 10 * math.log10((weighed(self.strength, member, share)[0] + 1e-300) / (middle + 1e-300))

    def _bounded(self, run: _Run, member: Indices, share: Floats, ceiling: float, enough_db: float) -> _Run:
        """With a new bound. The ceiling will do if it is low enough."""
        cheap_db = 10 * math.log10(ceiling) if ceiling else -math.inf
        if not ceiling or (cheap_db <= enough_db and cheap_db < -run.order):
            return run._replace(order=-cheap_db, ceiling=0.0)
        bound_db, point = self.total.worst(member, share)
        return run._replace(order=-bound_db, ceiling=ceiling, point=point)

    def _keep(self, run: _Run) -> None:
        if run.order < math.inf:
            heapq.heappush(self._runs, run)

    def _halve(self, run: _Run) -> None:
        for first, size in ((run.first, run.size // 2), (run.first + run.size // 2, run.size - run.size // 2)):
            if ceiling := self._held(first, size).ceiling:
                self._keep(_Run(max(run.order, -10 * math.log10(ceiling)), size, first, likely_db=run.likely_db))

    def _likely_worst(self, run: _Run) -> int:
        pieces, starts_hz, width_hz = self.band
        return likely_worst(pieces, self.standing, starts_hz[run.first : run.first + run.size], width_hz, self.strength)

    def tried(self, index: int) -> Window:
        """The window at a place in `band.starts_hz`."""
        member, share, _ = self._held(index, 1)
        return self._window(index, member, share, self.total.worst(member, share) if len(member) else (-math.inf, 0))

    def _window(self, index: int, member: Indices, share: Floats, worst: tuple[float, int]) -> Window:
        crowded = weighed(self.strength, member, share)[1] >= self._least_crowd
        return Window(*worst, float(self.band.starts_hz[index]), crowded)
