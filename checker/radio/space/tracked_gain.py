"""The gain of a tracking antenna toward one source, as a distribution."""

import math
from functools import lru_cache

import numpy as np

from checker.arrays import Floats, Indices, Mask
from checker.radio.antennas import TABLE_DEG, TABLE_STEPS, Antenna, Lobes, angles_deg, table_index, unit_vectors
from checker.radio.distributions import PERCENTS, bracket_between, deposit, narrowed, next_guess_db
from checker.radio.jit import inlined, kernel, vector_kernel
from checker.radio.space.sky import MAIN_LOBE_FINENESS, NEVER, Cells, Sky, chance_in, split_round

_STEP_DB = 0.125
_TOLERANCE_DB = 0.004
_LEAST_DEPTH_DEG = 4.0
_STEEPEST_DB_DEG = 6.5  # the slope of a pattern that the sky's grid can follow
_GRID_STEP_DEG = 1.5  # of azimuth, in its lowest rings


@lru_cache(maxsize=128)
def grid_depth_deg(antenna: Antenna) -> float:
    """For a source at least so far below the lowest pointing, the sky's grid needs no finer cells."""
    change_db = np.abs(antenna.gain_dbi(np.minimum(TABLE_DEG + 0.25, 180)) - antenna.table_dbi)
    return max(float(TABLE_DEG[change_db > 0.25 * _STEEPEST_DB_DEG].max(initial=0)), _LEAST_DEPTH_DEG)


@lru_cache(maxsize=128)
def _scale(antenna: Antenna) -> tuple[float, Floats, int]:
    """The origin of a grid of gains, the antenna's table as places on that grid, and how many bins it needs."""
    floor_dbi = float(antenna.table_dbi.min()) - 2 * _STEP_DB
    places = (antenna.table_dbi - floor_dbi) / _STEP_DB
    return floor_dbi, places, int(places.max()) + 3


def levels_db(antenna: Antenna, sky: Sky, directions: Floats, isotropic_db: Floats, percents: Floats) -> Floats:
    """The levels that pointing and weather together exceed so often, for sources that stand still.

    `isotropic_db` is each source's level at 0 dBi against PERCENTS. One with no direction (NaN) is always in the beam.
    """
    azimuth_deg, elevation_deg = angles_deg(directions)
    low = elevation_deg <= sky.lowest_deg - grid_depth_deg(antenna)
    # Sources that lie close together share one distribution. Low ones stand between a cell's centre and its edge.
    azimuth_deg = np.where(low, (azimuth_deg // _GRID_STEP_DEG + 0.25) * _GRID_STEP_DEG, azimuth_deg.round(1))
    elevation_deg = np.where(low, (elevation_deg * 25).round() / 25, elevation_deg.round(2))
    order = np.lexsort((azimuth_deg, elevation_deg))
    site = sky.grid, sky.coarse, sky.cumulative, math.radians(sky.lowest_deg), antenna.lobes
    found = np.empty((len(order), len(percents)))
    _levels(*site, _scale(antenna), unit_vectors(azimuth_deg, elevation_deg), low, order, isotropic_db, percents, found)
    return found


@kernel
def _levels(
    grid: Cells,
    coarse: Cells,
    cumulative: Floats,
    lowest: float,
    lobes: Lobes,
    scale: tuple[float, Floats, int],
    directions: Floats,
    low: Mask,
    order: Indices,
    isotropic_db: Floats,
    percents: Floats,
    found: Floats,
) -> None:
    floor_dbi, places, bins = scale
    chances, scratch = np.zeros(bins), np.empty(len(grid.chance), np.uint32)
    axes, back_from = np.ascontiguousarray(grid.axes.T).astype(np.float32), table_index(math.cos(lobes.reach_rad))
    above: Floats = chances
    area, last = above, order[0]
    for i in order:
        x, y, z = directions[i, 0], directions[i, 1], directions[i, 2]
        if i == order[0] or x != directions[last, 0] or y != directions[last, 1] or z != directions[last, 2]:
            chances[:], last = 0, i
            if low[i] or math.isnan(z):
                _add_grid(chances, axes, grid.chance, places, back_from, x, y, z, scratch)
            else:
                cells = split_round(coarse, directions[i], lobes.half_width_rad, MAIN_LOBE_FINENESS)
                for c in range(len(cells)):
                    own = chance_in(cumulative, lowest, cells[c, 0], cells[c, 1], cells[c, 2], cells[c, 3])
                    deposit(chances, places[table_index(cells[c, 4])], own * (own > NEVER))
            above, area = _tails(chances)
        for k in range(len(percents)):
            found[i, k] = floor_dbi + _percentile_db(above, area, isotropic_db[i], percents[k])


@vector_kernel
def _add_grid(
    chances: Floats,
    axes: Floats,
    chance: Floats,
    places: Floats,
    back_from: int,
    x: float,
    y: float,
    z: float,
    at: Indices,
) -> None:
    """Add the gain from each cell of the grid toward one direction. `at` is scratch space."""
    east, north, up, behind = np.float32(x), np.float32(y), np.float32(z), 0.0
    for c in range(len(at)):
        dx, dy, dz = axes[0, c] - east, axes[1, c] - north, axes[2, c] - up
        square = dx * dx + dy * dy + dz * dz
        root = np.sqrt(np.sqrt(square * np.float32(0.25))) if square > 0 else np.float32(0)
        at[c] = min(np.int32(root * np.float32(TABLE_STEPS) + np.float32(0.5)), np.int32(back_from))
        behind += chance[c] * (at[c] == back_from)
    for c in range(len(at)):
        if at[c] != back_from:
            deposit(chances, places[at[c]], chance[c])
    deposit(chances, places[back_from], behind)


@kernel
def _tails(chances: Floats) -> tuple[Floats, Floats]:
    """At the lower edge of each bin: the chance of a higher gain, and the integral of that chance from there up."""
    size = len(chances)
    while chances[size - 1] == 0:
        size -= 1
    above, area = np.zeros(size + 1), np.zeros(size + 1)
    higher = integral = 0.0
    for j in range(size - 1, -1, -1):
        integral, higher = integral + (higher + chances[j] / 2), higher + chances[j]
        above[j], area[j] = higher, integral
    return above, area


@inlined
def _percentile_db(above: Floats, area: Floats, curve_db: Floats, percent: float) -> float:
    """The level, less the lowest gain. Between its points, the curve is linear in the percentage."""
    after = int(np.searchsorted(PERCENTS, percent))
    own_db = curve_db[min(after, len(PERCENTS) - 1)]
    highest_db = curve_db[max(after - 1, 0)] + len(above) * _STEP_DB
    bracket = bracket_between(own_db - _STEP_DB, highest_db)
    while bracket[2] - bracket[0] > _TOLERANCE_DB:
        guess_db, exceeded = next_guess_db(bracket, _TOLERANCE_DB), 0.0
        before, before_above, before_area = 0.0, 0.0, 0.0
        for k in range(len(PERCENTS)):
            place = min((guess_db - curve_db[k]) * (1 / _STEP_DB) + 0.5, len(above) - 1.000001)  # of the gain needed
            j = max(int(place), 0)
            here_above = above[j] + max(place - j, 0.0) * (above[j + 1] - above[j])
            here_area = area[j] - (place - j) * (above[j] + here_above) / 2
            width = ((curve_db[k - 1] - curve_db[k]) * (1 / _STEP_DB)) if k else 0.0
            mean = (before_area - here_area) / width if width > 0.01 else (before_above + here_above) / 2
            exceeded += (PERCENTS[k] - before) * mean if k else PERCENTS[0] * here_above
            before, before_above, before_area = PERCENTS[k], here_above, here_area
            if here_above < 1e-12:
                break
        bracket = narrowed(bracket, guess_db, exceeded + (100 - before) * before_above, percent)
    return bracket[2]
