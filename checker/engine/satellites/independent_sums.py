"""The sum of independent satellites, for an antenna that is steady, that is held, or that tracks."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from checker.arrays import Floats, Indices
from checker.engine.inputs.checks import Check
from checker.engine.levels.moving import Distribution, SatelliteSum
from checker.engine.satellites.orbit_levels import OrbitLevels, in_a_line
from checker.radio.antennas import unit_vectors
from checker.radio.distributions import exceeded
from checker.radio.space import pointings
from checker.radio.space.constellations import TAKEN_SINGLY, Histogram, Library, library, mixed, summed
from checker.radio.space.orbits import Orbit
from checker.radio.space.sky import REGIONS
from checker.radio.space.views import view

_STEP_DB, _ON_TRACKS_STEP_DB = 0.5, 0.25  # satellites on their own tracks hardly vary, so a coarse grid would blur them
# Regions of the sky are too coarse for a sum that moves this much when they are merged. Single pointings cost more for
# each orbit, so many orbits must show more need of them.
_TELLING_PERCENTS = np.array([0.0125, 0.3, 3, 20])
_TELLING_DB, _MANY_ORBITS, _TELLING_FOR_MANY_DB = 0.25, 64, 1.0


class Satellites(NamedTuple):
    orbits: list[Orbit]
    orbit: Indices  # for each satellite
    copies: Indices
    satellite: Indices  # for each member of the sum
    scale: Floats  # of each member's power


def sum_of(satellites: Satellites, levels: OrbitLevels, check: Check) -> SatelliteSum:
    if levels.aim.held:
        return _Held(satellites, levels, check)
    return (_Tracking if levels.sky and check.timed else _Steady)(satellites, levels)


class _Steady:
    """See `SatelliteSum`."""

    def __init__(self, satellites: Satellites, levels: OrbitLevels) -> None:
        self._satellites, self._levels = satellites, levels
        self.boxes: Floats | None = None
        self.error_db = 0.05 if len(satellites.orbit) <= TAKEN_SINGLY else 0.2
        self._synchronous = np.array([orbit.synchronous is not None for orbit in satellites.orbits])

    def distribution(self, member: Indices, power: Floats) -> Distribution:
        levels = self._summed(self._library, *self._strongest_first(member, power), self._levels.step_db, True)
        return Distribution(levels, self._levels.step_db, np.ones(1), np.zeros(1, np.intp))

    def worst_pass(self, member: Indices, power: Floats) -> Floats:
        satellite, power = self._strongest_first(member, power)
        peak, mean = (power[:, None] * gains[self._satellites.orbit[satellite]] for gains in self._peak_and_mean)
        return np.asarray((peak - mean).max(axis=0) + (mean * self._satellites.copies[satellite, None]).sum(axis=0))

    @cached_property
    def _peak_and_mean(self) -> tuple[Floats, Floats]:
        """Path gains as ratios: a row for each orbit, and a column for each way of pointing."""
        levels, orbits = self._levels, self._satellites.orbits
        peaks_db = np.array([[levels.outline(orbit).peak_db] for orbit in orbits])
        means_db = np.array([[levels.path_gain(orbit, levels.axis).mean_db] for orbit in orbits])
        return 10 ** (peaks_db / 10), 10 ** (means_db / 10)

    @cached_property
    def _strength(self) -> Floats:
        return np.asarray(self._peak_and_mean[1].mean(axis=1)[self._satellites.orbit])

    @cached_property
    def _library(self) -> Library:
        return library([self._levels.path_gain(orbit, self._levels.axis).levels for orbit in self._satellites.orbits])

    def _strongest_first(self, member: Indices, power: Floats) -> tuple[Indices, Floats]:
        """The satellites that some members stand for, and the power of each."""
        power = np.asarray(
            np.bincount(self._satellites.satellite[member], power * self._satellites.scale[member]), float
        )
        satellite = np.flatnonzero(power)
        satellite = satellite[np.argsort(-power[satellite] * self._strength[satellite], kind="stable")]
        return satellite, power[satellite]

    def _summed(self, known: Library, satellite: Indices, power: Floats, step_db: float, pooled: bool) -> Histogram:
        orbit, copies = self._satellites.orbit[satellite], self._satellites.copies[satellite]
        return summed(known, orbit, 10 * np.log10(power), copies, step_db, pooled)

    def _seen_with(self, axes: Floats, step_db: float) -> Library:
        antenna, site = self._levels.aim.antenna, self._levels.site
        return library([pointings.seen_with(axes, antenna, orbit, site, step_db) for orbit in self._satellites.orbits])

    @property
    def _copies_in_orbit(self) -> list[tuple[Orbit, int]]:
        copies = np.bincount(self._satellites.orbit, self._satellites.copies).astype(np.int64)
        return list(zip(self._satellites.orbits, copies.tolist(), strict=True))


class _Held(_Steady):
    """A column for each of the axes that stand for all directions."""

    def __init__(self, satellites: Satellites, levels: OrbitLevels, check: Check) -> None:
        super().__init__(satellites, levels)
        self._step_db = _ON_TRACKS_STEP_DB if self._synchronous.any() or len(satellites.orbit) < 4 else _STEP_DB
        aim = levels.aim
        sought: list[Floats] = []
        for orbit, count in self._copies_in_orbit:
            axes = [levels.outline(orbit).peak_axis]
            if levels.outline(orbit).in_view * count > 0.1:  # then the plain quantile may be the higher
                axes += [levels.worst_axis(orbit, count, np.array(check.percents), check.limits_dbw)]
            sought.append(unit_vectors(*np.array(axes).T))
            sought += [levels.view(orbit, None).likely(16 if orbit.synchronous else 128)] if in_a_line(orbit) else []
        lobe = aim.kind == "ring", aim.antenna.half_width_rad
        self._axes, self.boxes = pointings.for_holding(aim.elevation_deg, *lobe, np.concatenate(sought))

    def distribution(self, member: Indices, power: Floats) -> Distribution:
        satellite, power = self._strongest_first(member, power)
        pooled = not self._synchronous[self._satellites.orbit[satellite]].any()
        levels = self._summed(self._library, satellite, power, self._step_db, pooled)
        return Distribution(levels, self._step_db, np.ones(len(self._axes)), np.arange(len(self._axes)))

    @cached_property
    def _library(self) -> Library:
        return self._seen_with(self._axes, self._step_db)

    @cached_property
    def _peak_and_mean(self) -> tuple[Floats, Floats]:
        known, peak, mean = self._library, [], []
        for orbit, origin_db, first, last in zip(self._satellites.orbits, *known[::2], known.starts[1:], strict=False):
            gains, chances = 10 ** ((origin_db + self._step_db * np.arange(1, last - first)) / 10), known.chances
            highest = ((chances[first + 1 : last] > 0) * gains[:, None]).max(axis=0)
            peak.append(np.minimum(highest, 10 ** (self._levels.outline(orbit).peak_db / 10)))
            mean.append((chances[first + 1 : last] * gains[:, None]).sum(axis=0))
        return np.array(peak), np.array(mean)


class _Tracking(_Steady):
    """A column for each region of the sky or, where those are too coarse, for each of many single pointings."""

    def distribution(self, member: Indices, power: Floats) -> Distribution:
        satellite, power = self._strongest_first(member, power)
        step_db, weights = self._levels.step_db, self._levels.weights
        levels = self._summed(self._library, satellite, power, step_db, True)
        if not self._too_coarse(satellite, levels):
            by_region = Histogram(levels.origin_db, np.ascontiguousarray(levels.chances[:, :REGIONS]))
            return Distribution(by_region, step_db, weights[:REGIONS], np.arange(REGIONS))
        on_tracks = self._synchronous[self._satellites.orbit[satellite]].any()  # pooling would scatter their sum
        levels = self._summed(self._pointed, satellite, power, self._pointed_step_db, not on_tracks)
        return Distribution(levels, self._pointed_step_db, self._pointings.chance, self._pointings.region)

    def _too_coarse(self, satellite: Indices, total: Histogram) -> bool:
        orbit, copies = self._satellites.orbit[satellite], self._satellites.copies[satellite]
        if copies.sum() == 1 or (copies * self._in_view[orbit]).sum() < 0.3:  # two are seldom in view together
            return False
        by_region = exceeded(mixed(total.chances, self._levels.weights), _TELLING_PERCENTS)
        merged = exceeded(total.chances[:, -1].astype(float), _TELLING_PERCENTS)
        moved_db = np.fmax.reduce(np.abs(merged - by_region), initial=0) * self._levels.step_db
        if moved_db <= _TELLING_DB and not self._synchronous[orbit].any():
            return False
        return bool(moved_db > _TELLING_FOR_MANY_DB or len(self._satellites.orbits) <= _MANY_ORBITS)

    @cached_property
    def _in_view(self) -> Floats:
        return np.array([self._levels.outline(orbit).in_view for orbit in self._satellites.orbits])

    @cached_property
    def _pointings(self) -> pointings.Pointings:
        levels, views = self._levels, []
        for orbit, count in self._copies_in_orbit:
            seen = view(orbit, levels.site, coarseness=2.0)
            views.append(seen._replace(chance=seen.chance * count))
        assert levels.sky
        return pointings.for_tracking(levels.sky, levels.aim.antenna, views)

    @property
    def _pointed_step_db(self) -> float:
        return _ON_TRACKS_STEP_DB if self._synchronous.any() else _STEP_DB

    @cached_property
    def _pointed(self) -> Library:
        return self._seen_with(self._pointings.axes, self._pointed_step_db)
