"""A square degree of heights: its name, its voids, and bilinear interpolation in it."""

import math
from functools import cache
from typing import NamedTuple

import numpy as np

from checker.arrays import Floats, Indices, Mask
from checker.errors import CheckerError
from checker.radio.earth.landmask import is_sea
from checker.radio.jit import kernel

KM_PER_DEG = 111.2
SQUARES = 180 * 360  # square degrees are numbered row by row, from 90° S and 180° W
_POSSIBLE_M = (-500.0, 9000.0)
_DEEPEST_SEA_M = -11_100.0
_MOST_SPIKES = 0.01  # the share of impossible heights that is still taken for voids
_FILL_KM = 3.0  # voids are filled so far in from their edge


class Tile(NamedTuple):
    """Heights at the nodes of a grid that covers a square degree, edges included. NaN where there are none."""

    height_m: Floats  # float32; rows run south, and columns east
    north_deg: float  # of the first node
    west_deg: float
    row_deg: float
    column_deg: float


class Layer(NamedTuple):
    """One file's heights at the nodes of a window of a tile. NaN where it has none."""

    name: str
    window: tuple[slice, slice]
    height_m: Floats
    cell_deg: float  # the file's own spacing from north to south


def square_at(south_deg: int, west_deg: int) -> int:
    return (south_deg + 90) * 360 + (west_deg + 180) % 360


def corner_of(square: int) -> tuple[int, int]:
    """The latitude and longitude of the south-west corner."""
    return square // 360 - 90, square % 360 - 180


def name_of(square: int) -> str:
    """As SRTM has it: N49E011."""
    south, west = corner_of(square)
    return f"{'S' if south < 0 else 'N'}{abs(south):02}{'W' if west < 0 else 'E'}{abs(west):03}"


@cache
def has_land(square: int) -> bool:
    """Whether anything in it is not sea, by the land mask."""
    offsets_deg = np.mgrid[0.005:1:0.01, 0.005:1:0.01].reshape(2, -1)  # closer than the mask's cells
    south, west = corner_of(square)
    return not is_sea(south + offsets_deg[0], west + offsets_deg[1]).all()


@kernel
def square_of(lat_deg: float, lon_deg: float) -> int:
    """The longitude is from −180° up to 180°."""
    return min(max(int(lat_deg + 90), 0), 179) * 360 + min(max(int(lon_deg + 180), 0), 359)


@kernel
def squares_of(lat_deg: Floats, lon_deg: Floats) -> Indices:
    found = np.empty(len(lat_deg), np.int32)
    for i in range(len(found)):
        found[i] = square_of(lat_deg[i], lon_deg[i])
    return found


def void_impossible_heights(tile: Tile, file: str) -> None:
    """Make voids of stray spikes and of the deep sea's floor. Refuse a file that has many impossible heights."""
    height_m = tile.height_m
    rows, columns = np.nonzero((height_m < _POSSIBLE_M[0]) & (height_m > _DEEPEST_SEA_M))
    if rows.size:
        sea = _is_sea_at(tile, rows, columns)
        height_m[rows[sea], columns[sea]] = np.nan
    impossible = (height_m < _POSSIBLE_M[0]) | (height_m > _POSSIBLE_M[1])
    count = np.count_nonzero(impossible)
    if count > _MOST_SPIKES * height_m.size:
        raise CheckerError(
            f"{file}: {count:,} heights, such as {height_m[impossible][0]:g}, are outside {_POSSIBLE_M[0]:g} to "
            f"{_POSSIBLE_M[1]:g} m, and are not depths at sea. The file is corrupt, or is not in metres."
        )
    height_m[impossible] = np.nan


def _is_sea_at(tile: Tile, rows: Indices, columns: Indices) -> Mask:
    lon_deg = (tile.west_deg + columns * tile.column_deg + 180) % 360 - 180
    return is_sea(tile.north_deg - rows * tile.row_deg, lon_deg)


def fill_voids(tile: Tile, covered: Mask | bool = True) -> None:
    """Fill the voids among the `covered` nodes: with 0 at sea, and on land from their neighbours."""
    void = np.isnan(tile.height_m) & covered
    rows, columns = np.nonzero(void)
    if rows.size:
        sea = _is_sea_at(tile, rows, columns)
        tile.height_m[rows[sea], columns[sea]] = 0.0
        _fill(tile.height_m, rows[~sea], columns[~sea], math.ceil(_FILL_KM / (tile.row_deg * KM_PER_DEG)))


@kernel
def _fill(height_m: Floats, rows: Indices, columns: Indices, rings: int) -> None:
    """Ring by ring from its edge, give each node of a void the mean of its known neighbours."""
    left = len(rows)
    means = np.empty(left, np.float32)
    for _ in range(rings):
        for i in range(left):
            total = count = 0.0
            for row in range(max(rows[i] - 1, 0), min(rows[i] + 2, height_m.shape[0])):
                for column in range(max(columns[i] - 1, 0), min(columns[i] + 2, height_m.shape[1])):
                    if not math.isnan(height_m[row, column]):
                        total, count = total + height_m[row, column], count + 1
            means[i] = total / count
        before, left = left, 0
        for i in range(before):
            height_m[rows[i], columns[i]] = means[i]
            if math.isnan(means[i]):
                rows[left], columns[left] = rows[i], columns[i]
                left += 1
        if left == before:
            break


@kernel
def interpolate(tile: Tile, firsts: Indices, ends: Indices, lat_deg: Floats, lon_deg: Floats, found_m: Floats) -> None:
    """Set `found_m` for each run of points `firsts[k]:ends[k]`. They all lie in the tile."""
    grid, per_row, per_column = tile.height_m, 1 / tile.row_deg, 1 / tile.column_deg
    last_row, last_column = grid.shape[0] - 2, grid.shape[1] - 2
    for k in range(len(firsts)):
        for i in range(firsts[k], ends[k]):
            y, x = (tile.north_deg - lat_deg[i]) * per_row, (lon_deg[i] - tile.west_deg) * per_column
            row, column = min(max(int(y), 0), last_row), min(max(int(x), 0), last_column)
            upper = grid[row, column] + (x - column) * (grid[row, column + 1] - grid[row, column])
            lower = grid[row + 1, column] + (x - column) * (grid[row + 1, column + 1] - grid[row + 1, column])
            found_m[i] = upper + (y - row) * (lower - upper)
