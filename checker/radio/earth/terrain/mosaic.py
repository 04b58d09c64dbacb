"""Joins the files of a square degree into one tile, and finds where they disagree."""

import math
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from checker.arrays import Floats
from checker.errors import CheckerError
from checker.radio.earth.terrain.tiles import KM_PER_DEG, Layer, Tile, fill_voids

# Files are compared by their mean heights in blocks, so that a finer grid alone is no disagreement.
_BLOCK_KM, _BLOCK_CELLS = 0.5, 3  # a block's side is at least both
_TOLERANCE_M, _TOLERANCE_PER_CELL = 30.0, 0.1  # for forests and buildings, plus a share of the coarser cell's size


class Conflict(NamedTuple):
    """Where a file disagrees with those that come before it."""

    name: str
    others: str
    blocks: Tile  # the mean difference in metres, or 0. Its north and west are the first block's corner
    range_m: tuple[float, float]  # the file's lowest and highest height

    def refuse(self, lat_deg: Floats, lon_deg: Floats) -> None:
        """Stop the job if any of these points lies where the files disagree."""
        difference_m, north_deg, west_deg, row_deg, column_deg = self.blocks
        east_deg = (lon_deg - west_deg + 180) % 360 - 180
        rows, columns = np.floor([(north_deg - lat_deg) / row_deg, east_deg / column_deg]).astype(np.intp)
        inside = (rows >= 0) & (rows < difference_m.shape[0]) & (columns >= 0) & (columns < difference_m.shape[1])
        found_m = np.abs(difference_m[rows[inside], columns[inside]])
        if found_m.any():
            worst = np.flatnonzero(inside)[found_m.argmax()]
            raise CheckerError(
                f"The terrain file {self.name} overlaps {self.others}, and they disagree by {found_m.max():.0f} m "
                f"at {lat_deg[worst]:.3f}, {lon_deg[worst]:.3f}, which is on a path. "
                "Move the wrong file out of the terrain folder."
            )


def join(tile: Tile, layers: Iterable[Layer]) -> list[Conflict]:
    """Fill an empty tile. Each node gets the height of the first layer that has one, and then voids are filled."""
    conflicts = []
    covered = np.zeros(tile.height_m.shape, bool)
    earlier: list[tuple[str, tuple[slice, slice], float]] = []
    for layer in layers:
        below = [(name, cell_deg) for name, window, cell_deg in earlier if _overlap(window, layer.window, tile)]
        if below and (conflict := _compare(tile, layer, below)):
            conflicts.append(conflict)
        part_m = tile.height_m[layer.window]
        np.copyto(part_m, layer.height_m, where=np.isnan(part_m))
        covered[layer.window] = True
        earlier.append((layer.name, layer.window, layer.cell_deg))
    fill_voids(tile, covered)
    return conflicts


def _overlap(first: tuple[slice, slice], second: tuple[slice, slice], tile: Tile) -> bool:
    spans = [(range(size)[a], range(size)[b]) for a, b, size in zip(first, second, tile.height_m.shape, strict=True)]
    return all(max(a.start, b.start) < min(a.stop, b.stop) for a, b in spans)


def _compare(tile: Tile, layer: Layer, below: list[tuple[str, float]]) -> Conflict | None:
    cell_km = max(layer.cell_deg, *(cell_deg for _, cell_deg in below)) * KM_PER_DEG
    side = math.ceil(max(_BLOCK_KM, _BLOCK_CELLS * cell_km) / (tile.row_deg * KM_PER_DEG))
    # One file may have the depths of the sea where another has 0.
    difference_m = np.maximum(layer.height_m, 0) - np.maximum(tile.height_m[layer.window], 0)
    counts = _block_sums((~np.isnan(difference_m)).astype(np.float32), side)
    # A block that is mostly outside the overlap counts for less, as at the seam of two files.
    mean_m = _block_sums(np.nan_to_num(difference_m, copy=False), side) / np.maximum(counts, side**2 / 2)
    mean_m[np.abs(mean_m) <= _TOLERANCE_M + _TOLERANCE_PER_CELL * cell_km * 1000] = 0
    if not mean_m.any():
        return None
    row, column = (span.start or 0 for span in layer.window)
    corner = tile.north_deg - (row - 0.5) * tile.row_deg, tile.west_deg + (column - 0.5) * tile.column_deg
    others = " and ".join(name for name, _ in below[:3]) + " and others" * (len(below) > 3)
    blocks = Tile(mean_m, *corner, side * tile.row_deg, side * tile.column_deg)
    return Conflict(layer.name, others, blocks, (float(np.nanmin(layer.height_m)), float(np.nanmax(layer.height_m))))


def _block_sums(values: Floats, side: int) -> Floats:
    for axis in (0, 1):
        values = np.add.reduceat(values, np.arange(0, values.shape[axis], side), axis)
    return values
