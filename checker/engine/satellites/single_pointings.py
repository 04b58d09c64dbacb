"""Satellites into a tracking antenna, under single pointings. Orbits that look alike share the work."""

import math
from functools import cached_property

import numpy as np

from checker.engine.levels.links import Links
from checker.radio.space import pointings
from checker.radio.space.constellations import Histogram
from checker.radio.space.orbits import EARTH_RADIUS_KM
from checker.radio.space.sky import Tracking
from checker.radio.space.views import view

_MOST_ORBITS = 500  # the commonest, by which the pointings are chosen


class Banded:
    def __init__(self, links: Links, tracking: Tracking) -> None:
        self._links, self._tracking, self._orbits = links, tracking, links.scene.emitters.orbits
        self._families: dict[int, int] = {}
        self._heads: dict[object, int] = {}
        self._seen: dict[tuple[int, float], Histogram] = {}

    @cached_property
    def pointings(self) -> pointings.Pointings:
        links, emitters = self._links, self._links.scene.emitters
        emitter = links.pairs.emitter[links.moving]
        counts = np.bincount(emitters.orbit[emitter], emitters.count[emitter])
        views = []
        for orbit in np.argsort(-counts, kind="stable")[: np.count_nonzero(counts)]:
            seen = view(self._orbits[orbit], links.receiver.site, coarseness=2.0)
            views += [seen._replace(chance=seen.chance * counts[orbit])] if len(seen.chance) else []
            if len(views) == _MOST_ORBITS:
                break
        return pointings.choose(self._tracking, links.receiver.antenna, views)

    def family(self, orbit: int) -> int:
        """The first orbit met that is within 5 % of its height and half a degree of its inclination."""
        if orbit not in self._families:
            own, key = self._orbits[orbit], object()
            if own.eccentricity < 0.01 and not own.synchronous:
                key = round(20 * math.log(own.semi_major_km - EARTH_RADIUS_KM)), round(2 * own.inclination_deg)
            self._families[orbit] = self._heads.setdefault(key, orbit)
        return self._families[orbit]

    def seen(self, orbit: int, step_db: float) -> Histogram:
        if (orbit, step_db) not in self._seen:
            receiver = self._links.receiver
            self._seen[orbit, step_db] = pointings.seen_with(
                self.pointings, receiver.antenna, self._orbits[orbit], receiver.site, step_db
            )
        return self._seen[orbit, step_db]
