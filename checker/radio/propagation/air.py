"""Paths with an end in the air: P.528-5 over the flat profile, and what stands in for it outside its range."""

from dataclasses import replace

import numpy as np

from checker.arrays import Floats, Indices
from checker.hookspecs import Paths
from checker.radio.propagation import ground, p528
from checker.radio.propagation.p452.path import EARTH_RADIUS_KM, PERCENT_RANGE

LEAST_PERCENT = p528.PERCENT_RANGE[0]
_DUCT_CEILING_M = 1000.0
# P.528 lets an hourly median rise 5 dB over free space and multipath add 8.3 dB; P.452's focusing gives 12.3 dB.
# The last decibel is for P.528's traced rays, which can be a little shorter than the distance along the ground.
_MOST_GAIN_DB = 14.3


class AirPaths:
    """See `hookspecs.TracedPaths`."""

    missing_tiles: frozenset[str] = frozenset()

    def __init__(self, paths: Paths, surroundings: ground.Surroundings) -> None:
        self._ducted = np.maximum(paths.tx_height_m, paths.rx_height_m) <= _DUCT_CEILING_M
        self._flat = ground.trace(paths, replace(surroundings, terrain=None))
        self.tx_elevation_deg, self.rx_elevation_deg = self._flat.tx_elevation_deg, self._flat.rx_elevation_deg
        self.line_of_sight, self.slant_km = self._flat.line_of_sight, self._flat.slant_km
        self.no_terrain = self._flat.no_terrain

        heights_m = np.array(ground.flat_heights_m(paths)[1:])
        distance_km = np.minimum(paths.distance_km, p528.LONGEST_PATH_KM)
        held_m = np.clip(heights_m, *p528.HEIGHT_RANGE_M)
        self._p528 = p528.predict(distance_km, held_m[0], held_m[1], paths.frequency_mhz, vertical=True)
        horizons_km = np.sqrt(0.002 * 4 / 3 * EARTH_RADIUS_KM * np.maximum(heights_m, held_m)).sum(axis=0)
        self._above_model = (heights_m > p528.HEIGHT_RANGE_M[1]).any(axis=0) & (paths.distance_km <= horizons_km)
        self._free_space_db = _free_space_db(paths.frequency_mhz, self.slant_km)

    def loss_db(self, percents: Floats, which: Indices) -> Floats:
        percents, which = np.asarray(percents, dtype=np.float64), np.asarray(which, dtype=np.intp)
        found = self._p528.loss_db(np.clip(percents, LEAST_PERCENT, PERCENT_RANGE[1]), which)
        above = self._above_model[which]
        found[above] = self._free_space_db[which[above], None]
        rare, low = percents < LEAST_PERCENT, self._ducted[which]
        cells = np.ix_(low, rare)
        found[cells] = np.minimum(found[cells], self._flat.loss_db(percents[rare], which[low]))
        return found


def trace(paths: Paths, surroundings: ground.Surroundings) -> AirPaths:
    """Do each path's geometry. Terrain is not used."""
    return AirPaths(paths, surroundings)


def bound(paths: Paths, percent: float, surroundings: ground.Surroundings) -> tuple[Floats, Floats]:
    """A loss that `trace` never goes below, and an arrival angle that it never exceeds. The horizon earns no credit."""
    _, tx_m, rx_m = ground.flat_heights_m(paths)
    loss_db = _free_space_db(paths.frequency_mhz, np.minimum(paths.distance_km, p528.LONGEST_PATH_KM)) - _MOST_GAIN_DB
    return loss_db, ground.highest_flat_elevation_deg(paths, tx_m, rx_m)


def _free_space_db(frequency_mhz: Floats, distance_km: Floats) -> Floats:
    """NaN outside P.528's frequencies."""
    covered = (frequency_mhz >= p528.FREQUENCY_RANGE_MHZ[0]) & (frequency_mhz <= p528.FREQUENCY_RANGE_MHZ[1])
    return np.asarray(32.45 + 20 * np.log10(np.where(covered, frequency_mhz, np.nan) * distance_km))
