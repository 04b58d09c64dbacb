"""Where an antenna points while it tracks a satellite in a circular orbit, and the gains that follow."""

import math
from functools import cached_property
from typing import NamedTuple

import numpy as np

from checker.arrays import Floats, Indices
from checker.radio.antennas import Antenna, angles_deg, table_index, unit_vectors
from checker.radio.distributions import deposit, joint_db
from checker.radio.jit import kernel
from checker.radio.space.constellations import Histogram
from checker.radio.space.orbits import EARTH_RADIUS_KM, Orbit
from checker.radio.space.views import Observer, View

STEP_DB = 0.5  # of a satellite's distribution
_STILL_STEP_DB = 0.25  # of the gains toward a source that stands still
# Satellites are summed with the antenna in each region of the sky: 3 bands of elevation by 3 sectors, north to south.
# East and west are alike for any orbit whose node is random.
REGIONS = 9
_RINGS_DEG = np.array([0, 0.25, 0.5, 1, 1.7, 2.6, 3.8, 5.5, 8, 11, 15, 20, 26, 33, 42, 52, 65])  # above the lowest
_BANDS_DEG = (5.5, 20)
_SOURCE_RINGS_DEG = np.array([0.3, 0.7, 1.2, 2, 3, 4, 5.5, 7, 9, 11, 13, 15.5, 18, 21, *range(24, 100, 4)])
_SOURCE_SECTORS = 36
_FINE_ROWS, _FINE_COLUMNS = 128, 360
_NEVER = 1e-14
_FINENESS = 0.25  # a cell is split until it is this small beside its angle from a source
_MAIN_LOBE_FINENESS = 0.08  # the same, where the gain falls steeply


class Cells(NamedTuple):
    axes: Floats
    chance: Floats
    region: Indices


class Tracking:
    """The pointing of one antenna, during the time that its satellite is at or above an elevation."""

    def __init__(self, antenna: Antenna, orbit: Orbit, observer: Observer, lowest_deg: float) -> None:
        self._antenna, self._orbit, self._observer, self._lowest_deg = antenna, orbit, observer, lowest_deg
        self._floor_dbi = float(antenna.table_dbi.min()) - STEP_DB
        self._gains: dict[tuple[float, float], tuple[Floats, Floats]] = {}

    def cells(self, sources: Floats, main_lobe: float = _MAIN_LOBE_FINENESS) -> Cells:
        """The sky in cells, which are small near the directions of these sources."""
        arguments = (*self._sky, math.radians(self._lowest_deg), sources, self._antenna.half_width_rad, main_lobe)
        count, size = 1 << 12, 0
        while count > size:
            size = count
            axes, chance, region = np.empty((size, 3)), np.empty(size), np.empty(size, np.intp)
            count = _split(*arguments, axes, chance, region)
        return Cells(axes[:count], chance[:count], region[:count])

    def levels_db(self, directions: Floats, isotropic_db: Floats, percents: Floats) -> Floats:
        """The joint statistic of pointing and weather, for sources whose level is given against PERCENTS."""
        azimuth_deg, elevation_deg = angles_deg(directions)
        # Gain changes slowly toward a source well below every pointing, so such sources can share a table.
        elevation_deg = np.where(
            elevation_deg < self._lowest_deg - 3, (elevation_deg * 20).round() / 20, elevation_deg.round(2)
        )
        levels = np.empty((len(directions), len(percents)))
        for i, key in enumerate(zip(azimuth_deg.round().tolist(), elevation_deg.tolist(), strict=True)):
            gains_dbi, chances = self._gains_toward(key)
            levels[i] = joint_db((gains_dbi + isotropic_db[i]).astype(np.float32), chances, percents)
        return levels

    def satellite(self, seen: View) -> Histogram:
        """The distribution of gain less 20 log10(km), with the antenna in each region."""
        edges, tables, ends = self._toward_sky
        east, north, up = seen.directions.T
        ring = (np.searchsorted(edges, up) - 1).clip(0, len(edges) - 2)
        sector = np.minimum(np.arctan2(np.abs(east), north) * (_SOURCE_SECTORS / np.pi), _SOURCE_SECTORS - 1)
        farthest_km = seen.distance_km.max()
        shift = np.rint(np.log10(farthest_km / seen.distance_km) * (20 / STEP_DB)).astype(np.intp)
        shifts = int(shift.max()) + 1
        weights = np.bincount((ring * _SOURCE_SECTORS + sector.astype(np.intp)) * shifts + shift, seen.chance).astype(
            float
        )
        chances = np.zeros((tables.shape[1] + shifts, REGIONS), np.float32)
        _weigh(tables, ends, weights, shifts, chances)
        chances[0] = max(1 - seen.chance.sum(), 0)
        return Histogram(self._floor_dbi - 20 * math.log10(farthest_km), chances)

    def equally_likely(self, count: int) -> Floats:
        """Axes spread evenly over the pointing's distribution."""
        chances = np.diff(np.diff(self._sky[1], axis=0), axis=1).clip(0).ravel().cumsum()
        order = np.arange(count) + 0.5
        row, column = np.divmod(np.searchsorted(chances, order / count * chances[-1]), _FINE_COLUMNS)
        up, across = order * 0.7548777 % 1, order * 0.5698403 % 1  # the plastic number's sequence, within each cell
        elevation_deg = self._lowest_deg + (90 - self._lowest_deg) * ((row + up) / _FINE_ROWS) ** 2
        return unit_vectors((column + across) * 360 / _FINE_COLUMNS, elevation_deg)

    def regions_of(self, axes: Floats) -> Indices:
        azimuth_deg, elevation_deg = angles_deg(axes)
        band = np.searchsorted(_BANDS_DEG, (elevation_deg - self._lowest_deg) * 85 / (90 - self._lowest_deg))
        return np.asarray(3 * band + np.minimum(np.minimum(azimuth_deg, 360 - azimuth_deg) // 60, 2).astype(np.intp))

    @cached_property
    def region_chances(self) -> Floats:
        cells = self.cells(np.empty((0, 3)))
        return np.asarray(np.bincount(cells.region, cells.chance, REGIONS), float)

    @cached_property
    def _sky(self) -> tuple[Floats, Floats]:
        """Coarse cells (first and last azimuth and elevation, region, axis, chance), and the summed fine chances."""
        fine = _fine_chances(self._orbit, self._observer, self._lowest_deg)
        summed = np.pad(fine.cumsum(0).cumsum(1), ((1, 0), (1, 0))) / fine.sum()
        edges_deg = self._lowest_deg + np.append(_RINGS_DEG, 85) * (90 - self._lowest_deg) / 85
        rows = []
        for ring, band in enumerate(np.searchsorted(_BANDS_DEG, _RINGS_DEG, "right")):
            count = (60, 36, 18)[band]
            rows += [(360 * k / count, 360 * (k + 1) / count, *edges_deg[ring : ring + 2]) for k in range(count)]
        table = np.array(rows)
        axes = unit_vectors(table[:, :2].mean(axis=1), table[:, 2:].mean(axis=1))
        coarse = np.column_stack([np.radians(table), self.regions_of(axes), axes, np.zeros(len(table))])
        _weigh_cells(coarse, summed, math.radians(self._lowest_deg))
        return coarse[coarse[:, 8] > _NEVER], summed

    def _gains_toward(self, key: tuple[float, float]) -> tuple[Floats, Floats]:
        if math.isnan(key[0]):
            return np.array([[self._antenna.peak_dbi]]), np.ones(1)
        if key not in self._gains:
            if len(self._gains) > 4096:
                self._gains.clear()
            chances = self._by_region(unit_vectors(*key), _STILL_STEP_DB, _MAIN_LOBE_FINENESS).sum(axis=0)
            used = np.flatnonzero(chances)
            self._gains[key] = self._floor_dbi + used[:, None] * _STILL_STEP_DB, chances[used]
        return self._gains[key]

    def _by_region(self, direction: Floats, step_db: float, main_lobe: float) -> Floats:
        chances = np.zeros((REGIONS, int((self._antenna.peak_dbi - self._floor_dbi) / step_db) + 3))
        _tally(
            *self.cells(direction[None], main_lobe),
            direction,
            self._antenna.table_dbi,
            self._floor_dbi,
            step_db,
            chances,
        )
        return chances

    @cached_property
    def _toward_sky(self) -> tuple[Floats, Floats, Indices]:
        """The sines of rings of elevation; for a source in each sector of each, its gains, and the bins in use."""
        edges_deg = self._lowest_deg + np.concatenate([-_SOURCE_RINGS_DEG[::-1], [0], _SOURCE_RINGS_DEG])
        edges_deg = np.unique(edges_deg.clip(-6, 90))
        azimuth_deg = (np.arange(_SOURCE_SECTORS) + 0.5) * 180 / _SOURCE_SECTORS
        directions = unit_vectors(azimuth_deg, (edges_deg[:-1, None] + edges_deg[1:, None]) / 2).reshape(-1, 3)
        tables = np.array([self._by_region(direction, STEP_DB, _FINENESS).T for direction in directions])
        tables = np.ascontiguousarray(tables / np.maximum(self.region_chances, 1e-300), np.float32)
        return np.sin(np.radians(edges_deg)), tables, tables.shape[1] - (tables.max(axis=2) > 0)[:, ::-1].argmax(axis=1)


def highest_elevation_deg(orbit: Orbit, observer: Observer) -> float:
    """How high a satellite in a circular orbit can rise."""
    central = math.radians(max(abs(observer.latitude_deg) - min(orbit.inclination_deg, 180 - orbit.inclination_deg), 0))
    return math.degrees(math.atan2(math.cos(central) - EARTH_RADIUS_KM / orbit.semi_major_km, math.sin(central)))


def _fine_chances(orbit: Orbit, observer: Observer, lowest_deg: float) -> Floats:
    """The share of all time that the satellite spends in each cell of a fine grid of elevation and azimuth."""
    elevation = np.radians(lowest_deg + (90 - lowest_deg) * np.linspace(0, 1, _FINE_ROWS + 1) ** 2)
    central = np.arccos(EARTH_RADIUS_KM * np.cos(elevation) / orbit.semi_major_km) - elevation
    azimuth, latitude = np.linspace(0, 2 * np.pi, _FINE_COLUMNS + 1), math.radians(observer.latitude_deg)
    z = math.sin(latitude) * np.cos(central)[:, None] + math.cos(latitude) * np.sin(central)[:, None] * np.cos(azimuth)
    # The density per steradian of the orbit's sphere is 1 / (2π² √(sin²i − z²)), with z the sine of the latitude.
    # Its mean over the cell's span of z stays finite where the orbit turns.
    middle = (z[:-1, :-1] + z[1:, :-1] + z[:-1, 1:] + z[1:, 1:]) / 4
    half = np.maximum(abs(z[1:, 1:] - z[:-1, :-1]), abs(z[1:, :-1] - z[:-1, 1:])) / 2 + 1e-9
    sine = max(math.sin(math.radians(orbit.inclination_deg)), 1e-9)
    swept = np.arcsin(((middle + half) / sine).clip(-1, 1)) - np.arcsin(((middle - half) / sine).clip(-1, 1))
    steradians = np.diff(np.cos(central))[:, None] * 2 * np.pi / _FINE_COLUMNS
    return np.asarray(swept / (2 * half) / (2 * np.pi**2) * steradians)


@kernel
def _chance_below(summed: Floats, lowest: float, azimuth: float, elevation: float) -> float:
    row = math.sqrt(max(elevation - lowest, 0.0) / (math.pi / 2 - lowest)) * _FINE_ROWS
    column = azimuth * (_FINE_COLUMNS / (2 * math.pi))
    i, j = min(int(row), _FINE_ROWS - 1), min(int(column), _FINE_COLUMNS - 1)
    up = (row * row - i * i) / (2 * i + 1)
    left = summed[i, j] + up * (summed[i + 1, j] - summed[i, j])
    right = summed[i, j + 1] + up * (summed[i + 1, j + 1] - summed[i, j + 1])
    return float(left + (column - j) * (right - left))


@kernel
def _chance(summed: Floats, lowest: float, az0: float, az1: float, el0: float, el1: float) -> float:
    upper = _chance_below(summed, lowest, az1, el1) - _chance_below(summed, lowest, az0, el1)
    return upper - _chance_below(summed, lowest, az1, el0) + _chance_below(summed, lowest, az0, el0)


@kernel
def _weigh_cells(coarse: Floats, summed: Floats, lowest: float) -> None:
    for c in range(len(coarse)):
        coarse[c, 8] = _chance(summed, lowest, coarse[c, 0], coarse[c, 1], coarse[c, 2], coarse[c, 3])


@kernel
def _split(
    coarse: Floats,
    summed: Floats,
    lowest: float,
    sources: Floats,
    half_width: float,
    main_lobe: float,
    axes: Floats,
    chances: Floats,
    regions: Indices,
) -> int:
    """Halve cells until they are small enough. Returns how many there are, stored or not."""
    stack, count = np.empty((64, 4)), 0
    for c in range(len(coarse)):
        az0, az1, el0, el1 = coarse[c, 0], coarse[c, 1], coarse[c, 2], coarse[c, 3]
        east, north, up, chance = coarse[c, 5], coarse[c, 6], coarse[c, 7], coarse[c, 8]
        depth = 0
        while True:
            cosine = -1.0
            for s in range(len(sources)):
                toward = east * sources[s, 0] + north * sources[s, 1] + up * sources[s, 2]
                if toward > cosine:
                    cosine = toward
            wide, tall = (az1 - az0) * math.sqrt(1 - up * up), el1 - el0
            size = max(wide, tall) / (main_lobe if 2 - 2 * cosine < (3 * half_width) ** 2 else _FINENESS)
            if size > half_width and size * size > 2 - 2 * cosine and depth < len(stack):
                stack[depth, 0], stack[depth, 1], stack[depth, 2], stack[depth, 3] = az0, az1, el0, el1
                if wide > tall:
                    stack[depth, 0] = az1 = (az0 + az1) / 2
                else:
                    stack[depth, 2] = el1 = (el0 + el1) / 2
                depth, chance = depth + 1, -1.0
            else:
                if chance < 0:
                    chance = _chance(summed, lowest, az0, az1, el0, el1)
                if chance > _NEVER:
                    if count < len(axes):
                        axes[count, 0], axes[count, 1], axes[count, 2] = east, north, up
                        chances[count], regions[count] = chance, coarse[c, 4]
                    count += 1
                if not depth:
                    break
                depth, chance = depth - 1, -1.0
                az0, az1, el0, el1 = stack[depth, 0], stack[depth, 1], stack[depth, 2], stack[depth, 3]
            level, up = math.cos((el0 + el1) / 2), math.sin((el0 + el1) / 2)
            east, north = level * math.sin((az0 + az1) / 2), level * math.cos((az0 + az1) / 2)
    return count


@kernel
def _tally(
    axes: Floats,
    chance: Floats,
    region: Indices,
    source: Floats,
    table_dbi: Floats,
    floor_dbi: float,
    step_db: float,
    chances: Floats,
) -> None:
    for i in range(len(axes)):
        gain_dbi = table_dbi[table_index(axes[i, 0] * source[0] + axes[i, 1] * source[1] + axes[i, 2] * source[2])]
        deposit(chances[region[i]], (gain_dbi - floor_dbi) / step_db, chance[i])


@kernel
def _weigh(tables: Floats, ends: Indices, weights: Floats, shifts: int, total: Floats) -> None:
    """Add each cell's table at each of its shifts, which stand for distances."""
    for index in range(len(weights)):
        if weights[index] > 0:
            cell, weight = index // shifts, np.float32(weights[index])
            source, target = tables[cell].ravel(), total.ravel()[index % shifts * REGIONS :]
            for k in range(ends[cell] * REGIONS):
                target[k] += weight * source[k]
