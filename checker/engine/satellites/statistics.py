"""Statistics of moving satellites at one receiver. A level here is gain less 20 log10(km), for 0 dBW."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from checker.arrays import Floats, Indices
from checker.engine.inputs.receivers import Aim
from checker.engine.levels.links import Links
from checker.engine.levels.pointing import highest_gain_dbi, nearest_axes, ring_of_axes
from checker.engine.satellites.single_pointings import Banded
from checker.radio.antennas import angles_deg, gains_toward, unit_vectors
from checker.radio.distributions import exceeded, joint_db, spread
from checker.radio.space import sky
from checker.radio.space.constellations import Part, histogram, power_sum, summed
from checker.radio.space.views import View, view

_STEP_DB, _TRACK_STEP_DB = 0.1, 0.25
_SPAN_DB = 120.0
# Regions of the sky are too coarse for a sum that moves this much when they are merged. Single pointings cost more for
# each family of orbits, so many families must show more need of them.
_TELLING_PERCENTS = np.array([0.0125, 0.3, 3, 20])
_TELLING_DB, _MANY_FAMILIES, _TELLING_FOR_MANY_DB = 0.25, 64, 1.0

Axis = tuple[float, float] | None  # azimuth and elevation; None for an antenna that has no axis, or that tracks


class Sight(NamedTuple):
    """One satellite's level. If the antenna tracks, `chances` has a column for each region, and one for them all."""

    origin_db: float
    chances: Floats
    peak_db: float
    mean_db: float


class Curves(NamedTuple):
    """The sum of sources that stand still, against PERCENTS: a row for each place that the antenna may point."""

    levels_db: Floats
    chance: Floats
    region: Indices


class Body(NamedTuple):
    orbit: int
    power_db: float  # what the level is raised by
    copies: int


class Satellites:
    """Satellites under one kind of pointing."""

    def __init__(self, links: Links, aim: Aim, tracking: sky.Tracking | None) -> None:
        self._receiver, self._aim, self._orbits = links.receiver, aim, links.scene.emitters.orbits
        self._tracking, self._banded = tracking, tracking and Banded(links, tracking)
        self._step_db = sky.STEP_DB if tracking else _STEP_DB
        self._sights: dict[tuple[int, Axis], Sight | None] = {}
        self._outlines: dict[int, tuple[float, float, float, Axis]] = {}
        self.free = aim.kind in ("ring", "worst")  # the axis is ours to choose
        self.axis: Axis = (aim.azimuth_deg, aim.elevation_deg) if aim.kind == "fixed" else None

    def outline(self, orbit: int) -> tuple[float, float, float, Axis]:
        """The share of time in view, the least distance (km), the highest level, and an axis that gives it."""
        if orbit not in self._outlines:
            seen = self._view(orbit, self.axis)
            if len(seen.chance):
                gains_dbi = highest_gain_dbi(self._receiver.antenna, self._aim, seen.directions)
                levels_db = gains_dbi - 20 * np.log10(seen.distance_km)
                axis = self.as_axes(seen.directions[levels_db.argmax(), None])[0] if self.free else self.axis
                self._outlines[orbit] = seen.chance.sum(), seen.distance_km.min(), levels_db.max(), axis
            else:
                self._outlines[orbit] = 0.0, math.nan, -math.inf, self.axis
        return self._outlines[orbit]

    def as_axes(self, directions: Floats) -> list[Axis]:
        azimuth_deg, elevation_deg = angles_deg(nearest_axes(self._aim, directions))
        return list(zip(azimuth_deg.round(3).tolist(), elevation_deg.round(3).tolist(), strict=True))

    def sight(self, orbit: int, axis: Axis) -> Sight | None:
        """None if it is never in view."""
        if (orbit, axis) not in self._sights:
            self._sights[orbit, axis] = self._sight(orbit, axis) if self.outline(orbit)[0] else None
        return self._sights[orbit, axis]

    def worst_axis(self, body: Body, percents: Floats, limits_db: Floats) -> Axis:
        """The axis at which a satellite, or a constellation, comes closest to its limits."""
        share, _, _, peak_axis = self.outline(body.orbit)
        if not self.free or 100 * share * body.copies < percents.min():
            return peak_axis

        def excess_db(axis: Axis) -> float:
            return float((self.levels_db([body], axis, percents) - limits_db).max())

        seen = self._view(body.orbit, None)
        likely = np.searchsorted(seen.chance.cumsum(), (np.arange(16) + 0.5) / 16 * seen.chance.sum())
        axes = [peak_axis, *self.as_axes(np.concatenate([seen.directions[likely], ring_of_axes(self._aim, 12)]))]
        best = max(dict.fromkeys(axes), key=excess_db)
        for step_deg in (12.0, 6.0, 3.0, 1.5, 0.7, 0.3):
            assert best is not None
            azimuth_deg = best[0] + step_deg * np.array([-1, 1, 0, 0]) / max(math.cos(math.radians(best[1])), 0.2)
            around = unit_vectors(azimuth_deg, best[1] + step_deg * np.array([0, 0, -1, 1]))
            best = max(dict.fromkeys([best, *self.as_axes(around)]), key=excess_db)
        return best

    def extremes(self, bodies: Sequence[Body], axis: Axis) -> tuple[float, float]:
        """As powers: the mean of the sum, and the strongest satellite at its worst with the others at their mean."""
        seen = [(body, sight) for body in bodies if (sight := self.sight(body.orbit, axis))]
        if not seen:
            return 0.0, 0.0
        mean = sum(body.copies * 10 ** ((body.power_db + sight.mean_db) / 10) for body, sight in seen)
        body, sight = max(seen, key=lambda pair: pair[0].power_db + pair[1].peak_db)
        return mean, mean + 10 ** (body.power_db / 10) * (10 ** (sight.peak_db / 10) - 10 ** (sight.mean_db / 10))

    def levels_db(self, bodies: Sequence[Body], axis: Axis, percents: Floats, others: Curves | None = None) -> Floats:
        """Levels of the sum."""
        seen = [(body, sight) for body in bodies if (sight := self.sight(body.orbit, axis))]
        if not seen:
            return joint_db(others.levels_db, others.chance, percents) if others else np.full(len(percents), -np.inf)
        seen.sort(key=lambda pair: -pair[0].power_db - pair[1].mean_db)
        parts = [Part(body.power_db + sight.origin_db, sight.chances, body.copies) for body, sight in seen]
        weights = np.append(self._tracking.region_chances, 0) if self._tracking else np.ones(1)
        copies = sum(part.copies for part in parts)
        if copies == 1 and others is None:
            return parts[0].origin_db + self._step_db * _exceeded(parts[0].chances, weights, percents)

        top_db = max(body.power_db + sight.peak_db for body, sight in seen)
        origin_db = max(top_db, float(others.levels_db.max()) if others else top_db) - _SPAN_DB
        span_db, step_db = _SPAN_DB + 10 * math.log10(1 + copies) + 3, self._step_db
        total = summed(parts, origin_db, span_db, step_db)
        regions: Indices = np.arange(len(weights))
        if self._banded and copies > 1 and self._too_coarse([body for body, _ in seen], total, weights):
            # Satellites on tracks hardly vary: a coarse grid would blur their sum, and pooling would scatter it.
            on_tracks = any(self._orbits[body.orbit].synchronous for body, _ in seen)
            step_db = _TRACK_STEP_DB if on_tracks else step_db
            parts = [self._pointed(body, step_db) for body, _ in seen]
            total = summed(parts, origin_db, span_db, step_db, pooled=not on_tracks)
            weights, regions = self._banded.pointings.chance, self._banded.pointings.region
        if others:
            still = np.zeros((sky.REGIONS + 1, len(total)))
            for region in np.unique(others.region):
                here = others.region == region
                spread(
                    still[region],
                    others.levels_db[here],
                    others.chance[here] / others.chance[here].sum(),
                    origin_db,
                    step_db,
                )
            total = power_sum(total, np.ascontiguousarray(still[regions].T, np.float32), step_db)
        return origin_db + step_db * _exceeded(total, weights, percents)

    def _too_coarse(self, bodies: list[Body], total: Floats, weights: Floats) -> bool:
        assert self._banded
        by_region, merged = (_exceeded(total, each, _TELLING_PERCENTS) for each in (weights, np.eye(len(weights))[-1]))
        moved_db = np.nan_to_num(np.abs(merged - by_region)).max() * self._step_db
        if moved_db <= _TELLING_DB and not any(self._orbits[body.orbit].synchronous for body in bodies):
            return False
        if (
            moved_db <= _TELLING_FOR_MANY_DB
            and len({self._banded.family(body.orbit) for body in bodies}) > _MANY_FAMILIES
        ):
            return False
        return sum(body.copies * self.outline(body.orbit)[0] for body in bodies) >= 0.3  # or two are seldom in view

    def _pointed(self, body: Body, step_db: float) -> Part:
        """Its family's distribution at each of the pointings, moved to its own least distance."""
        assert self._banded
        head = self._banded.family(body.orbit)
        origin_db, chances = self._banded.seen(head, step_db)
        nearer_db = self.outline(body.orbit)[2] - self.outline(head)[2]
        return Part(origin_db + body.power_db + nearer_db, chances, body.copies)

    def _view(self, orbit: int, axis: Axis) -> View:
        if axis is None:
            return view(self._orbits[orbit], self._receiver.site, coarseness=1.25 if self._tracking else 1.0)
        return view(
            self._orbits[orbit], self._receiver.site, unit_vectors(*axis), self._receiver.antenna.half_width_rad
        )

    def _sight(self, orbit: int, axis: Axis) -> Sight:
        antenna, seen = self._receiver.antenna, self._view(orbit, axis)
        if self._tracking:
            origin_db, chances = self._tracking.satellite(seen)
            merged = (chances * self._tracking.region_chances).sum(axis=1, keepdims=True).astype(np.float32)
            mean = (merged[1:, 0] * 10 ** ((origin_db + self._step_db * np.arange(1, len(merged))) / 10)).sum()
            return Sight(origin_db, np.hstack([chances, merged]), self.outline(orbit)[2], 10 * math.log10(mean))
        gains_dbi = (
            antenna.peak_dbi if axis is None else gains_toward(antenna.table_dbi, unit_vectors(*axis), seen.directions)
        )
        levels_db = gains_dbi - 20 * np.log10(seen.distance_km)
        origin_db, chances = histogram([levels_db], [seen.chance], self._step_db)
        mean = (seen.chance * np.exp(levels_db * (math.log(10) / 10))).sum()
        return Sight(origin_db, chances, float(levels_db.max()), 10 * math.log10(mean))


def _exceeded(chances: Floats, weights: Floats, percents: Floats) -> Floats:
    return exceeded((chances * weights).sum(axis=1), percents)
