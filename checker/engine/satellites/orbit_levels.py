"""The path gain from a satellite at a random place in its orbit, under one kind of pointing."""

import math
from functools import cache
from typing import NamedTuple

import numpy as np

from checker.arrays import Floats
from checker.engine.inputs.aims import Aim
from checker.engine.levels.pointing import highest_gain_dbi
from checker.radio.antennas import angles_deg, gains_toward, unit_vectors
from checker.radio.distributions import exceeded
from checker.radio.space import constellations, pointings, tracked_satellite
from checker.radio.space.constellations import Histogram
from checker.radio.space.orbits import EARTH_RADIUS_KM, Orbit
from checker.radio.space.sky import Sky
from checker.radio.space.views import Observer, View, turning_directions, view

_STEP_DB = 0.1
_EQUATORIAL_DEG = 10.0
_CLIMBING_STEPS_DEG = 8 / 2.0 ** np.arange(7)  # down to a tenth of the beam's half width
_SELDOM = 0.005  # of the time

Axis = tuple[float, float] | None  # azimuth and elevation; None for an antenna that has no axis, or that tracks


class Outline(NamedTuple):
    in_view: float  # the share of time
    nearest_km: float
    peak_db: float  # the highest path gain under any allowed pointing
    peak_axis: Axis


class PathGain(NamedTuple):
    """If the antenna tracks, the histogram has a column for each region of the sky, and one for them all."""

    levels: Histogram
    mean_db: float


def in_a_line(orbit: Orbit) -> bool:
    """Whether the satellite keeps to a thin band of the sky."""
    return orbit.synchronous is not None or min(orbit.inclination_deg, 180 - orbit.inclination_deg) < _EQUATORIAL_DEG


class OrbitLevels:
    def __init__(self, site: Observer, aim: Aim, sky: Sky | None) -> None:
        self.site, self.aim, self.sky = site, aim, sky
        self.step_db = tracked_satellite.STEP_DB if sky else _STEP_DB
        self.axis: Axis = (aim.azimuth_deg, aim.elevation_deg) if aim.kind == "fixed" else None
        self.weights = np.append(sky.region_chances, 0) if sky else np.ones(1)  # of a histogram's columns
        self._outlines: dict[Orbit, Outline] = {}
        self._gains: dict[tuple[Orbit, Axis], PathGain] = {}
        self._worst_axes: dict[tuple[Orbit, int, bytes], Axis] = {}

    def family(self, orbit: Orbit) -> tuple[Orbit, float]:
        """A round orbit within 2 % of this one's height and 0.25° of its inclination; and the gain over it in dB.

        An orbit stands for itself if it is not round, keeps to a thin band of the sky, or is seldom in view.
        """
        if orbit.eccentricity < 0.002 and not in_a_line(orbit):
            height_km = orbit.semi_major_km - EARTH_RADIUS_KM
            head_km = math.exp(round(25 * math.log(height_km)) / 25)
            head = Orbit(EARTH_RADIUS_KM + head_km, round(2 * orbit.inclination_deg) / 2)
            if self.outline(head).in_view > _SELDOM:  # distance follows height overhead, and its root at the horizon
                return head, 15 * math.log10(head_km / height_km)
        return orbit, 0.0

    def outline(self, orbit: Orbit) -> Outline:
        if orbit not in self._outlines:
            seen, found = self.view(orbit, self.axis), Outline(0.0, math.nan, -math.inf, self.axis)
            if len(seen.chance):
                levels_db = highest_gain_dbi(self.aim, seen.directions) - 20 * np.log10(seen.distance_km)
                axis = self._nearest_axes(seen.directions[levels_db.argmax(), None])[0] if self.aim.held else self.axis
                found = Outline(float(seen.chance.sum()), float(seen.distance_km.min()), float(levels_db.max()), axis)
            self._outlines[orbit] = found
        return self._outlines[orbit]

    def path_gain(self, orbit: Orbit, axis: Axis) -> PathGain:
        """For an orbit that is sometimes in view."""
        if (orbit, axis) not in self._gains:
            self._gains[orbit, axis] = self._path_gain(self.view(orbit, axis), axis)
        return self._gains[orbit, axis]

    def levels_db(self, orbit: Orbit, copies: int, axis: Axis, percents: Floats) -> Floats:
        """The path gains that the sum of a constellation exceeds for these percentages of the time."""
        levels = self.path_gain(orbit, axis).levels
        if copies > 1:
            one = np.zeros(1, np.intp)
            known = constellations.library([levels])
            levels = constellations.summed(known, one, np.zeros(1), one + copies, self.step_db, False)
        return levels.origin_db + self.step_db * exceeded(constellations.mixed(levels.chances, self.weights), percents)

    def worst_axis(self, orbit: Orbit, copies: int, percents: Floats, limits_db: Floats) -> Axis:
        """The axis at which a satellite, or a constellation, comes closest to its limits."""
        outline, key = self.outline(orbit), (orbit, copies, percents.tobytes())
        if not self.aim.held or 100 * outline.in_view * copies < percents.min():
            return outline.peak_axis
        if key in self._worst_axes:
            return self._worst_axes[key]

        @cache
        def excess_db(axis: Axis) -> float:
            return float((self.levels_db(orbit, copies, axis, percents) - limits_db).max())

        seen, lowest_deg = self.view(orbit, None), self.aim.elevation_deg
        ring = unit_vectors(np.arange(0, 360, 3), lowest_deg)
        axes = self._nearest_axes(ring if self.aim.kind == "ring" else np.concatenate([ring[::2], seen.likely(300)]))
        fleet = seen._replace(chance=seen.chance * copies)
        likely = pointings.promising(unit_vectors(*np.array(axes).T), self.aim.antenna, fleet, percents, limits_db)
        axes = [outline.peak_axis, *(axes[index] for index in likely), *self._nearest_axes(ring[::15])]
        axes += self._nearest_axes(seen.likely(12)) if percents.max() >= 1 or orbit.synchronous else []
        axes += self._nearest_axes(turning_directions(orbit, self.site, lowest_deg, 12))
        best = max(dict.fromkeys(axes), key=excess_db)
        for step_deg in _CLIMBING_STEPS_DEG[math.degrees(self.aim.antenna.half_width_rad) < 10 * _CLIMBING_STEPS_DEG]:
            for _ in range(4):
                assert best is not None
                azimuth_deg = best[0] + step_deg * np.array([-1, 1, 0, 0]) / max(math.cos(math.radians(best[1])), 0.2)
                around = self._nearest_axes(unit_vectors(azimuth_deg, best[1] + step_deg * np.array([0, 0, -1, 1])))
                if excess_db(moved := max(around, key=excess_db)) < excess_db(best) + 0.01:
                    break
                best = moved
        self._worst_axes[key] = best
        return best

    def view(self, orbit: Orbit, axis: Axis) -> View:
        if axis is None:
            return view(orbit, self.site, coarseness=1.25 if self.sky else 1.0)
        return view(orbit, self.site, unit_vectors(*axis), self.aim.antenna.half_width_rad)

    def _nearest_axes(self, directions: Floats) -> list[Axis]:
        """Of those that the antenna may take."""
        azimuth_deg, elevation_deg = angles_deg(directions)
        elevation_deg = elevation_deg.clip(
            self.aim.elevation_deg, self.aim.elevation_deg if self.aim.kind == "ring" else 90
        )
        return list(zip(azimuth_deg.round(3).tolist(), elevation_deg.round(3).tolist(), strict=True))

    def _path_gain(self, seen: View, axis: Axis) -> PathGain:
        if self.sky:
            origin_db, chances = tracked_satellite.gains_for(self.aim.antenna, self.sky).of(seen)
            merged = constellations.mixed(chances, self.sky.region_chances).astype(np.float32)[:, None]
            mean = (merged[1:, 0] * 10 ** ((origin_db + self.step_db * np.arange(1, len(merged))) / 10)).sum()
            return PathGain(Histogram(origin_db, np.hstack([chances, merged])), 10 * math.log10(mean))
        antenna = self.aim.antenna
        gains_dbi = gains_toward(antenna.table_dbi, unit_vectors(*axis), seen.directions) if axis else antenna.peak_dbi
        levels_db = gains_dbi - 20 * np.log10(seen.distance_km)
        mean = (seen.chance * np.exp(levels_db * (math.log(10) / 10))).sum()
        return PathGain(constellations.histogram([levels_db], [seen.chance], self.step_db), 10 * math.log10(mean))
