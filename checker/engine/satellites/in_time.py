"""Satellites that are simulated during a station's reception. Those that cannot be keep their statistics."""

from collections.abc import Callable
from functools import cached_property

import numpy as np

from checker.arrays import Floats, Indices, Integers
from checker.engine.inputs.checks import Check
from checker.engine.levels.moving import Distribution, MovingSources, SatelliteSum
from checker.engine.options import FLAG
from checker.engine.satellites.simulation import Simulation
from checker.radio.space import series
from checker.radio.space.constellations import Histogram, added
from checker.radio.space.sky import REGIONS, Sky

_STEP_DB = 0.125


class InTime:
    """See `MovingSources`. `sky` is given if the antenna tracks."""

    def __init__(self, simulation: Simulation, lowest_deg: float, sky: Sky | None, others: MovingSources) -> None:
        self.simulation, self.reception = simulation, simulation.reception(lowest_deg)
        self._sky, self._others, self._series = sky, others, simulation.series
        self._peak = series.peaks(self._series, self.reception.chance)

    def flags(self, link: Indices) -> Integers:
        by_statistics = self._others.flags(link) | FLAG["not-simulated"]
        return np.where(self.simulation.satellite[link] < 0, by_statistics, FLAG["simulated"])

    def peak_db(self, link: Indices) -> Floats:
        return self._either(link, lambda satellite: 10 * np.log10(self._peak[satellite]), self._others.peak_db)

    def nearest_km(self, link: Indices) -> Floats:
        return self._either(link, self._series.nearest_km.take, self._others.nearest_km)

    def own_db(self, link: Indices, check: Check, percents: Floats) -> Floats:
        return self._either(
            link,
            lambda satellite: series.own_db(self._series, self.reception.chance, satellite, self._peak, percents),
            lambda rest: self._others.own_db(rest, check, percents),
        )

    def sum_of(self, link: Indices, check: Check) -> SatelliteSum:
        satellite = self.simulation.satellite[link]
        others = self._others.sum_of(link[satellite < 0], check) if (satellite < 0).any() else None
        return _Sum(self, satellite, others)

    @cached_property
    def regions(self) -> Indices:
        """Where the antenna points in each of the finest slots."""
        axes = self._series.slots.wanted[self.reception.finest]
        return self._sky.regions_of(axes) if self._sky else np.zeros(len(axes), np.intp)

    @property
    def tracks(self) -> bool:
        return self._sky is not None

    def _either(self, link: Indices, stepped: Callable[[Indices], Floats], rest: Callable[[Indices], Floats]) -> Floats:
        satellite = self.simulation.satellite[link]
        simulated = stepped(satellite[satellite >= 0])
        found = np.empty((len(link), *simulated.shape[1:]))
        found[satellite >= 0], found[satellite < 0] = simulated, rest(link[satellite < 0])
        return found


class _Sum:
    """See `SatelliteSum`. The simulated ones are added at each instant, and the others join under each pointing."""

    def __init__(self, source: InTime, satellite: Indices, others: SatelliteSum | None) -> None:
        self._source, self._satellite, self._others = source, satellite, others
        self._place = np.cumsum(satellite < 0) - 1  # of a member among the others
        self.error_db, self.boxes = (others.error_db, others.boxes) if others else (0.02, None)

    def distribution(self, member: Indices, power: Floats) -> Distribution:
        stepped, rest = self._satellite[member] >= 0, None
        if self._others and not stepped.all():
            rest = self._others.distribution(self._place[member[~stepped]], power[~stepped])
            if not stepped.any():
                return rest
        source, step_db = self._source, rest.step_db if rest else _STEP_DB
        heard = source.simulation.series, source.reception, source.regions
        origin_db, found = series.summed(*heard, self._satellite[member[stepped]], power[stepped], step_db)
        chances = np.zeros((len(found), REGIONS if source.tracks else 1), np.float32)
        chances[:, : found.shape[1]] = found
        weights = chances.sum(axis=0, dtype=float)
        chances /= np.maximum(weights, 1e-30)
        if not rest:
            return Distribution(Histogram(origin_db, chances), step_db, weights, np.arange(len(weights)))
        column = rest.regions if source.tracks else np.zeros(len(rest.regions), np.intp)
        levels = added(Histogram(origin_db, chances[:, column]), rest.levels, step_db)
        if not source.tracks:
            return rest._replace(levels=levels)
        weights = rest.weights * weights[column] / np.maximum(np.bincount(column, rest.weights)[column], 1e-30)
        return rest._replace(levels=levels, weights=weights / weights.sum())

    def worst_pass(self, member: Indices, power: Floats) -> Floats:
        raise TypeError("a criterion of reception time never takes a satellite at its worst position")
