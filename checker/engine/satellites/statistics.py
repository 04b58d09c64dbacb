"""Satellites whose positions are random, and independent of each other and of the station's pointing."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from checker.arrays import Floats, Indices, Integers
from checker.engine.inputs.checks import RARE_BELOW_PERCENT, Check
from checker.engine.levels.moving import SatelliteSum
from checker.engine.options import FLAG
from checker.engine.satellites.independent_sums import Satellites, sum_of
from checker.engine.satellites.orbit_levels import OrbitLevels, Outline
from checker.radio.space.orbits import Orbit


class _StandIn(NamedTuple):
    orbit: Orbit
    nearer_db: float
    outline: Outline


class Statistics:
    """See `MovingSources`. The arrays have one element a link; links with one `satellite` share a position."""

    def __init__(
        self, levels: OrbitLevels, orbits: Sequence[Orbit], orbit: Indices, count: Floats, satellite: Indices
    ) -> None:
        self.levels, self._orbits, self._orbit, self._satellite = levels, orbits, orbit, satellite
        self._count_db, self._copies = 10 * np.log10(count), count.astype(np.int64)
        self._stand_ins: dict[int, _StandIn] = {}

    def flags(self, link: Indices) -> Integers:
        return np.full(len(link), FLAG["orbits-independent"])

    def peak_db(self, link: Indices) -> Floats:
        stand_ins, place, nearer_db = self._orbits_of(link)
        peaks_db = np.array([each.outline.peak_db for each in stand_ins])
        return np.asarray(peaks_db[place] + nearer_db + self._count_db[link])

    def nearest_km(self, link: Indices) -> Floats:
        stand_ins, place, nearer_db = self._orbits_of(link)
        return np.asarray(np.array([each.outline.nearest_km for each in stand_ins])[place] * 10 ** (-nearer_db / 15))

    def own_db(self, link: Indices, check: Check, percents: Floats) -> Floats:
        stand_ins, place, nearer_db = self._orbits_of(link)
        keys = list(zip((stand_ins[index].orbit for index in place.tolist()), self._copies[link].tolist(), strict=True))
        found = {key: self._own_db(*key, check, percents) for key in set(keys)}
        return np.asarray(np.reshape([found[key] for key in keys], (len(link), len(percents) + 1)) + nearer_db[:, None])

    def sum_of(self, link: Indices, check: Check) -> SatelliteSum:
        stand_ins, place, nearer_db = self._orbits_of(link)
        _, first, satellite = np.unique(self._satellite[link], return_index=True, return_inverse=True)
        distinct = sorted({each.orbit for each in stand_ins}, key=repr)
        numbers = {orbit: number for number, orbit in enumerate(distinct)}
        orbit = np.array([numbers[each.orbit] for each in stand_ins])[place[first]]
        scale = 10 ** (nearer_db / 10)
        return sum_of(Satellites(distinct, orbit, self._copies[link[first]], satellite, scale), self.levels, check)

    def _orbits_of(self, link: Indices) -> tuple[list[_StandIn], Indices, Floats]:
        """The stand-ins for the links' orbits, each link's place among them, and how much nearer it is, in dB."""
        indices, place = np.unique(self._orbit[link], return_inverse=True)
        stand_ins = [self._stand_ins.get(index) or self._stand_in(index) for index in indices.tolist()]
        return stand_ins, place, np.array([each.nearer_db for each in stand_ins])[place]

    def _stand_in(self, index: int) -> _StandIn:
        """Where the antenna moves, orbits that look alike share the work."""
        levels, own = self.levels, self._orbits[index]
        orbit, nearer_db = levels.family(own) if levels.sky or levels.aim.held else (own, 0.0)
        self._stand_ins[index] = _StandIn(orbit, nearer_db, levels.outline(orbit))
        return self._stand_ins[index]

    def _own_db(self, orbit: Orbit, copies: int, check: Check, percents: Floats) -> Floats:
        outline, levels = self.levels.outline(orbit), self.levels
        if not outline.in_view:
            return np.full(len(percents) + 1, -np.inf)
        axis = outline.peak_axis
        if not check.satellites_at_worst:
            axis = levels.worst_axis(orbit, copies, np.array(check.percents), check.limits_dbw)
        if copies > 1 and levels.sky and check.timed:  # a constellation may need single pointings, as any sum may
            first, one = np.zeros(1, np.intp), np.ones(1)
            found = sum_of(Satellites([orbit], first, first + copies, first, one), levels, check).distribution(
                first, one
            )
            found_db = found.percentiles_db(percents)
        else:
            found_db = levels.levels_db(orbit, copies, axis, percents)
        found_db = np.minimum(found_db, outline.peak_db + 10 * math.log10(copies))
        mean_db = levels.path_gain(orbit, axis).mean_db
        if check.satellites_at_worst:
            worst_db = 10 * math.log10(10 ** (outline.peak_db / 10) + (copies - 1) * 10 ** (mean_db / 10))
            rare = percents < RARE_BELOW_PERCENT
            found_db = (
                np.maximum(found_db, np.where(rare, worst_db, -np.inf)) if check.timed else 0 * percents + worst_db
            )
        return np.append(found_db, mean_db + 10 * math.log10(copies))
