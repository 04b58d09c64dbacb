"""Where an antenna points while it tracks a satellite: the chance of each part of the sky."""

import math
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np

from checker.arrays import Floats, Indices
from checker.radio.antennas import angles_deg, unit_vectors
from checker.radio.jit import inlined, kernel
from checker.radio.space.orbits import EARTH_RADIUS_KM, Orbit
from checker.radio.space.views import Observer

# Satellites are summed with the antenna in each region of the sky: 3 bands of elevation by 3 sectors, north to south.
# East and west are alike for any orbit whose node is random.
REGIONS = 9
_BANDS_DEG = (5.0, 18.0)  # above the lowest elevation
# The grid is SECTORS equal slices of azimuth, all cut alike: into rings, with so many cells across each.
SECTORS = 30
_GRID_RINGS_DEG = (0, 0.12, 0.4, 0.9, 1.6, 2.5, 3.6, 5, 6.8, 9, 11.5, 14.5, 18, 21.5, 26, 31, 37, 44, 52, 63)
_GRID_ACROSS = (8, 8, 8, 8, 4, 4, 4, 4, 2, 2, 2, 2, 1, 1, 1, 1, 1, 1, 1, 1)
CELLS_IN_SECTOR = sum(_GRID_ACROSS)
# Coarser cells, which are split round one source.
_COARSE_RINGS_DEG = (0, 0.25, 0.5, 1, 1.7, 2.6, 3.7, 5, 7.5, 10.5, 14, 18, 24, 32, 41, 52, 65)
_COARSE_ROUND = (60,) * 7 + (36,) * 4 + (18,) * 6
_FINE_ROWS, _FINE_COLUMNS = 128, 360
TURNS = 6  # the coarse cells are the same after each such part of a turn
NEVER = 1e-14  # a smaller chance is only rounding
FINENESS = 0.25  # a cell is split until it is this small beside its angle from a source
MAIN_LOBE_FINENESS = 0.08  # the same, where the gain falls steeply


class Cells(NamedTuple):
    boxes: Floats  # first and last azimuth, lowest and highest elevation, in radians
    axes: Floats
    chance: Floats
    region: Indices


class Sky:
    """The pointing of an antenna during the time that its satellite is at or above an elevation."""

    def __init__(self, fine_chances: Floats, lowest_deg: float, symmetric: bool) -> None:
        self.lowest_deg, self.symmetric = lowest_deg, symmetric  # between east and west
        self.cumulative = np.zeros((_FINE_ROWS + 1, _FINE_COLUMNS + 1))  # for `chance_in`
        self.cumulative[1:, 1:] = (fine_chances / fine_chances.sum()).cumsum(0).cumsum(1)

    @cached_property
    def grid(self) -> Cells:
        """The same cells for every station, fine enough for sources that lie well below the antenna."""
        return self._weighed(grid_boxes(self.lowest_deg))

    @cached_property
    def coarse(self) -> Cells:
        return self._weighed(_boxes(self.lowest_deg, _COARSE_RINGS_DEG, _COARSE_ROUND, 1))

    @cached_property
    def region_chances(self) -> Floats:
        return np.asarray(np.bincount(self.grid.region, self.grid.chance, REGIONS), float)

    def regions_of(self, axes: Floats) -> Indices:
        azimuth_deg, elevation_deg = angles_deg(axes)
        band = np.searchsorted(_BANDS_DEG, (elevation_deg - self.lowest_deg) * 85 / (90 - self.lowest_deg))
        return np.asarray(3 * band + np.minimum(np.minimum(azimuth_deg, 360 - azimuth_deg) // 60, 2).astype(np.intp))

    def equally_likely(self, count: int) -> Floats:
        """Axes spread evenly over the pointing's distribution."""
        chances = np.diff(np.diff(self.cumulative, axis=0), axis=1).clip(0).ravel().cumsum()
        order = np.arange(count) + 0.5
        row, column = np.divmod(np.searchsorted(chances, order / count * chances[-1]), _FINE_COLUMNS)
        up, across = order * 0.7548777 % 1, order * 0.5698403 % 1  # the plastic number's sequence, within each cell
        elevation_deg = self.lowest_deg + (90 - self.lowest_deg) * ((row + up) / _FINE_ROWS) ** 2
        return unit_vectors((column + across) * 360 / _FINE_COLUMNS, elevation_deg)

    def _weighed(self, boxes: Floats) -> Cells:
        axes, chance = centres(boxes), _chances(self.cumulative, math.radians(self.lowest_deg), boxes)
        return Cells(boxes, axes, chance, self.regions_of(axes))


@lru_cache(maxsize=64)
def tracking(orbit: Orbit, observer: Observer, lowest_deg: float) -> Sky:
    """For a satellite in a circular orbit, at a random place in it."""
    elevation = np.radians(lowest_deg + (90 - lowest_deg) * np.linspace(0, 1, _FINE_ROWS + 1) ** 2)
    central = np.arccos(EARTH_RADIUS_KM * np.cos(elevation) / orbit.semi_major_km) - elevation
    azimuth, latitude = np.linspace(0, np.pi, _FINE_COLUMNS // 2 + 1), math.radians(observer.latitude_deg)
    z = math.sin(latitude) * np.cos(central)[:, None] + math.cos(latitude) * np.sin(central)[:, None] * np.cos(azimuth)
    # The density per steradian of the orbit's sphere is 1 / (2π² √(sin²i − z²)), with z the sine of the latitude.
    # Its mean over the cell's span of z stays finite where the orbit turns.
    middle = (z[:-1, :-1] + z[1:, :-1] + z[:-1, 1:] + z[1:, 1:]) / 4
    half = np.maximum(abs(z[1:, 1:] - z[:-1, :-1]), abs(z[1:, :-1] - z[:-1, 1:])) / 2 + 1e-9
    sine = max(math.sin(math.radians(orbit.inclination_deg)), 1e-9)
    swept = np.arcsin(((middle + half) / sine).clip(-1, 1)) - np.arcsin(((middle - half) / sine).clip(-1, 1))
    eastern = swept / half * np.diff(np.cos(central))[:, None]
    return Sky(np.hstack([eastern, eastern[:, ::-1]]), lowest_deg, symmetric=True)


def observed(axes: Floats, lowest_deg: float) -> Sky:
    """For an antenna that was seen at these axes, at equal steps of time."""
    azimuth_deg, elevation_deg = angles_deg(axes)
    up = np.sqrt((elevation_deg - lowest_deg).clip(0) / (90 - lowest_deg))
    counts = np.histogram2d(up, azimuth_deg, (_FINE_ROWS, _FINE_COLUMNS), ((0, 1), (0, 360)))[0]
    return Sky(counts, lowest_deg, symmetric=False)


def highest_elevation_deg(orbit: Orbit, observer: Observer) -> float:
    """How high a satellite in a circular orbit can rise."""
    central = math.radians(max(abs(observer.latitude_deg) - min(orbit.inclination_deg, 180 - orbit.inclination_deg), 0))
    return math.degrees(math.atan2(math.cos(central) - EARTH_RADIUS_KM / orbit.semi_major_km, math.sin(central)))


def grid_boxes(lowest_deg: float) -> Floats:
    """Sector by sector, clockwise from north."""
    return _boxes(lowest_deg, _GRID_RINGS_DEG, _GRID_ACROSS, SECTORS)


def centres(boxes: Floats) -> Floats:
    return unit_vectors(np.degrees(boxes[:, 0] + boxes[:, 1]) / 2, np.degrees(boxes[:, 2] + boxes[:, 3]) / 2)


@lru_cache(maxsize=32)
def _boxes(lowest_deg: float, rings_deg: tuple[float, ...], across: tuple[int, ...], sectors: int) -> Floats:
    edges_deg = lowest_deg + np.append(rings_deg, 85) * (90 - lowest_deg) / 85
    ring, place = np.array([(ring, place) for ring, count in enumerate(across) for place in range(count)]).T
    first = (np.arange(sectors)[:, None] + place / np.take(across, ring)).ravel() * 360 / sectors
    ring = np.tile(ring, sectors)
    last = first + 360 / sectors / np.take(across, ring)
    return np.asarray(np.radians(np.column_stack([first, last, edges_deg[ring], edges_deg[ring + 1]])))


@inlined
def _chance_below(cumulative: Floats, row: float, azimuth: float) -> float:
    column = azimuth * (_FINE_COLUMNS / (2 * math.pi))
    i, j = min(int(row), _FINE_ROWS - 1), min(int(column), _FINE_COLUMNS - 1)
    up = (row * row - i * i) / (2 * i + 1)
    left = cumulative[i, j] + up * (cumulative[i + 1, j] - cumulative[i, j])
    right = cumulative[i, j + 1] + up * (cumulative[i + 1, j + 1] - cumulative[i, j + 1])
    return float(left + (column - j) * (right - left))


@inlined
def chance_in(cumulative: Floats, lowest: float, az0: float, az1: float, el0: float, el1: float) -> float:
    """The chance that the antenna points into a box."""
    scale = _FINE_ROWS**2 / (math.pi / 2 - lowest)
    low, high = math.sqrt(max(el0 - lowest, 0.0) * scale), math.sqrt(max(el1 - lowest, 0.0) * scale)
    upper = _chance_below(cumulative, high, az1) - _chance_below(cumulative, high, az0)
    return max(upper - _chance_below(cumulative, low, az1) + _chance_below(cumulative, low, az0), 0.0)


@kernel
def _chances(cumulative: Floats, lowest: float, boxes: Floats) -> Floats:
    found = np.empty(len(boxes))
    for c in range(len(boxes)):
        found[c] = chance_in(cumulative, lowest, boxes[c, 0], boxes[c, 1], boxes[c, 2], boxes[c, 3])
    return found


@inlined
def fill_turned_chances(cumulative: Floats, lowest: float, box: Floats, found: Floats) -> None:
    """`chance_in` for a box after each of the TURNS, clockwise. The box must lie within one of those parts."""
    scale, shift = _FINE_ROWS**2 / (math.pi / 2 - lowest), _FINE_COLUMNS // TURNS
    left, right = box[0] * (_FINE_COLUMNS / (2 * math.pi)), box[1] * (_FINE_COLUMNS / (2 * math.pi))
    part = int((left + right) / 2 / shift)
    found[:] = 0.0
    for side, elevation in ((-1.0, box[2]), (1.0, box[3])):
        square = max(elevation - lowest, 0.0) * scale
        i = min(int(math.sqrt(square)), _FINE_ROWS - 1)
        up = (square - i * i) / (2 * i + 1)
        for sign, column in ((-side, left - part * shift), (side, right - part * shift)):
            j = min(int(column), shift - 1)
            for turn in range(TURNS):
                row, at = np.uint32(i), np.uint32(j + shift * (part + turn - TURNS * (part + turn >= TURNS)))
                above, beside = row + np.uint32(1), at + np.uint32(1)
                first = cumulative[row, at] + up * (cumulative[above, at] - cumulative[row, at])
                second = cumulative[row, beside] + up * (cumulative[above, beside] - cumulative[row, beside])
                found[turn] += sign * (first + (column - j) * (second - first))


@kernel
def split_round(coarse: Cells, source: Floats, half_width: float, main_lobe: float) -> Floats:
    """Halve cells until they are small beside their angle from a source.

    Each row has a cell's box, its cosine to the source and its region.
    """
    size, count = 0, 1 << 12
    while count > size:
        size, cells = count, np.empty((count, 6))
        count = _split(coarse, source, half_width, main_lobe, cells)
    return cells[:count]


@kernel
def _split(coarse: Cells, source: Floats, half_width: float, main_lobe: float, found: Floats) -> int:
    """Returns how many cells there are, stored or not."""
    stack, count = np.empty((64, 4)), 0
    for c in range(len(coarse.chance)):
        az0, az1, el0, el1 = coarse.boxes[c, 0], coarse.boxes[c, 1], coarse.boxes[c, 2], coarse.boxes[c, 3]
        east, north, up, depth = coarse.axes[c, 0], coarse.axes[c, 1], coarse.axes[c, 2], 0
        while True:
            cosine = east * source[0] + north * source[1] + up * source[2]
            wide, tall = (az1 - az0) * math.sqrt(1 - up * up), el1 - el0
            size = max(wide, tall) / (main_lobe if 2 - 2 * cosine < (3 * half_width) ** 2 else FINENESS)
            if size > half_width and size * size > 2 - 2 * cosine and depth < len(stack):
                stack[depth, 0], stack[depth, 1], stack[depth, 2], stack[depth, 3] = az0, az1, el0, el1
                if wide > tall:
                    stack[depth, 0] = az1 = (az0 + az1) / 2
                else:
                    stack[depth, 2] = el1 = (el0 + el1) / 2
                depth += 1
            else:
                if count < len(found):
                    found[count, 0], found[count, 1], found[count, 2], found[count, 3] = az0, az1, el0, el1
                    found[count, 4], found[count, 5] = cosine, coarse.region[c]
                count += 1
                if not depth:
                    break
                depth -= 1
                az0, az1, el0, el1 = stack[depth, 0], stack[depth, 1], stack[depth, 2], stack[depth, 3]
            level, up = math.cos((el0 + el1) / 2), math.sin((el0 + el1) / 2)
            east, north = level * math.sin((az0 + az1) / 2), level * math.cos((az0 + az1) / 2)
    return count
