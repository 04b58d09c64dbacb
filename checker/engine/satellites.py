"""Statistics of moving satellites at one receiver. Levels here are gain less 20 log10(km): power and frequency aside."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from checker.engine.aiming import highest_gain_dbi, nearest_axes, ring_of_axes
from checker.engine.receivers import Aim, Receiver
from checker.radio import sky
from checker.radio.antennas import angles_deg, gains_toward, unit_vectors
from checker.radio.distributions import add_shifted, deposit_all, exceeded, power_sum, spread
from checker.radio.jit import Array
from checker.radio.orbits import Orbit
from checker.radio.views import View, view

_STEP_DB = 0.1
_SPAN_DB = 120.0
_TAKEN_SINGLY = 8  # the strongest satellites of a sum; the others are pooled in groups of like strength

Axis = tuple[float, float] | None  # azimuth and elevation; None for an antenna that has no axis, or that tracks


class Sight(NamedTuple):
    """One satellite's level. `chances` has a row for each region of the sky if the antenna tracks, else one."""

    origin_db: float
    chances: Array
    peak_db: float
    mean_db: float


class Curves(NamedTuple):
    """The sum of sources that stand still, against PERCENTS: a row for each place that the antenna may point."""

    levels_db: Array
    chance: Array
    region: Array


class Body(NamedTuple):
    orbit: int
    power_db: float  # what the level is raised by
    copies: int


class Satellites:
    """Satellites under one kind of pointing."""

    def __init__(self, receiver: Receiver, aim: Aim, orbits: Sequence[Orbit], tracking: sky.Tracking | None) -> None:
        self._receiver, self._aim, self._orbits, self._tracking = receiver, aim, orbits, tracking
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

    def as_axes(self, directions: Array) -> list[Axis]:
        azimuth_deg, elevation_deg = angles_deg(nearest_axes(self._aim, directions))
        return list(zip(azimuth_deg.round(3).tolist(), elevation_deg.round(3).tolist(), strict=True))

    def sight(self, orbit: int, axis: Axis) -> Sight | None:
        """None if it is never in view."""
        if (orbit, axis) not in self._sights:
            self._sights[orbit, axis] = self._sight(orbit, axis) if self.outline(orbit)[0] else None
        return self._sights[orbit, axis]

    def worst_axis(self, body: Body, percents: Array, limits_db: Array) -> Axis:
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

    def levels_db(self, bodies: Sequence[Body], axis: Axis, percents: Array, others: Curves | None = None) -> Array:
        """Levels of the sum."""
        seen = [(body, sight) for body in bodies if (sight := self.sight(body.orbit, axis))]
        regions = self._tracking.region_chances if self._tracking else np.ones(1)
        if len(seen) == 1 and seen[0][0].copies == 1 and others is None:
            origin_db, total = seen[0][0].power_db + seen[0][1].origin_db, seen[0][1].chances
        else:
            tops_db = [body.power_db + sight.peak_db for body, sight in seen] + (
                [float(others.levels_db.max())] if others else []
            )
            if not tops_db:
                return np.full(len(percents), -np.inf)
            room_db = 10 * math.log10(1 + sum(body.copies for body, _ in seen)) + 3
            origin_db = max(tops_db) - _SPAN_DB
            total = self._sum(seen, origin_db, (len(regions), int((_SPAN_DB + room_db) / self._step_db)))
            if others:
                still = np.zeros(total.shape)
                for region in np.unique(others.region):
                    here = others.region == region
                    spread(
                        still[region],
                        others.levels_db[here],
                        others.chance[here] / regions[region],
                        origin_db,
                        self._step_db,
                    )
                total = power_sum(total, still, self._step_db)
        return origin_db + self._step_db * exceeded((regions[:, None] * total).sum(axis=0), percents)

    def _sum(self, seen: list[tuple[Body, Sight]], origin_db: float, shape: tuple[int, int]) -> Array:
        """A group of 2ⁿ satellites is 2ⁿ draws from their mean distribution: n squarings, shared by all groups."""
        ranked = sorted(seen, key=lambda pair: -pair[0].power_db - pair[1].mean_db)
        left = sum(body.copies for body, _ in ranked)
        groups: list[tuple[int, Array]] = []  # n and the mean distribution
        room = 0
        for body, sight in ranked:
            copies = body.copies
            while copies:
                if not room:
                    doublings = max(min((len(groups) - _TAKEN_SINGLY) // 2 + 1, left.bit_length() - 1), 0)
                    doublings = max(doublings, copies.bit_length() - 1)  # copies of one satellite pool exactly
                    groups.append((doublings, np.zeros(shape)))
                    room = 1 << doublings
                taken = min(copies, room)
                shift = (body.power_db + sight.origin_db - origin_db) / self._step_db
                add_shifted(groups[-1][1], sight.chances, shift, taken / (1 << groups[-1][0]))
                copies, room, left = copies - taken, room - taken, left - taken
        total = None
        for level in range(max((n for n, _ in groups), default=-1), -1, -1):
            if total is not None:
                total = power_sum(total, total, self._step_db)
            for group in (group for n, group in groups if n == level):
                total = group if total is None else power_sum(total, group, self._step_db)
        if total is None:
            total = np.zeros(shape)
            total[:, 0] = 1
        return total

    def _view(self, orbit: int, axis: Axis) -> View:
        if axis is None:
            return view(self._orbits[orbit], self._receiver.site)
        return view(
            self._orbits[orbit], self._receiver.site, unit_vectors(*axis), self._receiver.antenna.half_width_rad
        )

    def _sight(self, orbit: int, axis: Axis) -> Sight:
        antenna, seen = self._receiver.antenna, self._view(orbit, axis)
        if self._tracking:
            origin_db, chances = self._tracking.satellite(seen)
            powers = 10 ** ((origin_db + self._step_db * np.arange(1, chances.shape[1])) / 10)
            mean = (self._tracking.region_chances[:, None] * chances[:, 1:] * powers).sum()
            return Sight(origin_db, chances.astype(np.float32), self.outline(orbit)[2], 10 * math.log10(mean))
        gains_dbi = (
            antenna.peak_dbi if axis is None else gains_toward(antenna.table_dbi, unit_vectors(*axis), seen.directions)
        )
        levels_db = gains_dbi - 20 * np.log10(seen.distance_km)
        origin_db = float(levels_db.min()) - self._step_db
        places = (levels_db - origin_db) / self._step_db
        chances = np.zeros((1, int(places.max()) + 2))
        deposit_all(chances[0], places, seen.chance)
        chances[0, 0] = max(1 - seen.chance.sum(), 0)
        mean = (seen.chance * np.exp(levels_db * (math.log(10) / 10))).sum()
        return Sight(origin_db, chances.astype(np.float32), float(levels_db.max()), 10 * math.log10(mean))
