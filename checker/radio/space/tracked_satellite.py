"""The path gain from one moving satellite into a tracking antenna, as a distribution."""

import math
from functools import lru_cache

import numpy as np

from checker.arrays import Floats, Indices
from checker.radio.antennas import Antenna, table_index, unit_vectors
from checker.radio.distributions import deposit
from checker.radio.jit import kernel, vector_kernel
from checker.radio.lanes import LANES, each, load, plus_product, store
from checker.radio.space.constellations import Histogram
from checker.radio.space.sky import FINENESS, NEVER, REGIONS, TURNS, Cells, Sky, fill_turned_chances, split_round
from checker.radio.space.views import View

STEP_DB = 0.5
# The sky's cells for the satellite: rings either side of the lowest pointing, cut into sectors of 5°.
_RINGS_DEG = np.array([0.3, 0.7, 1.2, 2, 3, 4, 5.5, 7, 9, 11, 13, 15.5, 18, 21, *range(24, 100, 4)])
_SECTORS = 72


class SatelliteGains:
    """For a source in each cell of the sky, the chances of the gain, with the antenna in each region."""

    def __init__(self, antenna: Antenna, sky: Sky) -> None:
        edges_deg = np.unique((sky.lowest_deg + np.concatenate([-_RINGS_DEG[::-1], [0], _RINGS_DEG])).clip(-6, 90))
        self._sectors = _SECTORS // 2 if sky.symmetric else _SECTORS
        azimuth_deg = (np.arange(self._sectors // TURNS) + 0.5) * 360 / _SECTORS
        sources = unit_vectors(azimuth_deg, (edges_deg[:-1, None] + edges_deg[1:, None]) / 2)
        self._sines, self._floor_dbi = np.sin(np.radians(edges_deg)), float(antenna.table_dbi.min()) - STEP_DB
        site = sky.coarse, sky.cumulative, math.radians(sky.lowest_deg), antenna.half_width_rad
        self._tables, self._ends = _tables(*site, sources, (antenna.table_dbi - self._floor_dbi) / STEP_DB)

    def of(self, seen: View) -> Histogram:
        """A column for each region."""
        farthest_km = float(seen.distance_km.max())
        chances = _weighed(self._tables, self._ends, self._sines, self._sectors, seen, farthest_km)
        chances[0] = np.maximum(1 - chances[1:].sum(axis=0), 0)
        return Histogram(self._floor_dbi - 20 * math.log10(farthest_km), chances)


@lru_cache(maxsize=8)
def gains_for(antenna: Antenna, sky: Sky) -> SatelliteGains:
    return SatelliteGains(antenna, sky)


@kernel
def _tables(
    coarse: Cells, cumulative: Floats, lowest: float, half_width: float, sources: Floats, places: Floats
) -> tuple[Floats, Indices]:
    """A table for each cell, with a column for each region, and how many of its rows are in use.

    `sources` has the first sectors of each ring. The others are turned from those or, in a symmetric sky, mirrored.
    """
    sectors, bins = TURNS * sources.shape[1], int(places.max()) + 4  # the last stays empty, as padding
    tables, ends = (
        np.zeros((len(sources) * sectors, bins, REGIONS), np.float32),
        np.zeros(len(sources) * sectors, np.intp),
    )
    chances, found = np.empty(TURNS), np.empty((TURNS, REGIONS, bins))
    for ring in range(len(sources)):
        for first in range(sources.shape[1]):
            cells, found[:] = split_round(coarse, sources[ring, first], half_width, FINENESS), 0.0
            for c in range(len(cells)):
                fill_turned_chances(cumulative, lowest, cells[c], chances)
                place = places[table_index(cells[c, 4])]
                band, part = int(cells[c, 5]) // 3 * 3, int((cells[c, 0] + cells[c, 1]) * (TURNS / 4 / math.pi))
                for turn in range(TURNS):
                    turned, chance = (part + turn) % TURNS, chances[turn] * (chances[turn] > NEVER)
                    deposit(found[turn, band + min(turned, TURNS - 1 - turned)], place, chance)
            for turn in range(TURNS):
                sector = first + turn * (_SECTORS // TURNS)
                cell = ring * sectors + (sector if sector < sectors else _SECTORS - 1 - sector)
                ends[cell] = _fill_table(found[turn], tables[cell])
    return tables, ends


@kernel
def _fill_table(chances: Floats, table: Floats) -> int:
    """From a row for each region, scaled so that each adds up to 1. Returns how many bins are in use."""
    end = 0
    for region in range(REGIONS):
        scale = 1 / max(chances[region].sum(), 1e-30)
        for i in range(len(table)):
            if chances[region, i] > 0:
                table[i, region], end = chances[region, i] * scale, max(end, i + 1)
    return end


@vector_kernel
def _weighed(tables: Floats, ends: Indices, sines: Floats, sectors: int, seen: View, farthest_km: float) -> Floats:
    """Add each cell's table at each of its shifts, which stand for distances."""
    shifts = round(math.log10(farthest_km / seen.distance_km.min()) * (20 / STEP_DB)) + 1
    weights, ring = np.zeros((len(tables), shifts), np.float32), 0
    for i in range(len(seen.chance)):
        while ring > 0 and sines[ring] >= seen.directions[i, 2]:  # each point lies near the one before
            ring -= 1
        while ring < len(sines) - 2 and sines[ring + 1] < seen.directions[i, 2]:
            ring += 1
        turn = math.atan2(seen.directions[i, 0], seen.directions[i, 1]) * (_SECTORS / 2 / math.pi)
        sector = min(int(abs(turn) if sectors < _SECTORS else turn % _SECTORS), sectors - 1)
        shift = min(int(math.log(farthest_km / seen.distance_km[i]) * (20 / STEP_DB / math.log(10)) + 0.5), shifts - 1)
        weights[ring * sectors + sector, shift] += seen.chance[i]
    total, size = np.zeros((tables.shape[1] + shifts + 1, REGIONS), np.float32), tables.shape[1] * REGIONS
    for cell in range(len(tables)):
        for shift in range(shifts):
            if weights[cell, shift] > 0:
                weight, first = each(weights[cell, shift]), shift * REGIONS
                for k in range(0, ends[cell] * REGIONS, LANES):
                    store(total, first + k, plus_product(load(total, first + k), weight, load(tables, cell * size + k)))
    return total[:-1]
