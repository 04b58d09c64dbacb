"""GeoTIFF heights in any extent and projection, cut into square degrees. Needs rasterio."""

import math
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from checker.arrays import Floats
from checker.errors import CheckerError, import_extra
from checker.radio.earth.terrain.tiles import (
    KM_PER_DEG,
    Tile,
    corner_of,
    fill_voids,
    square_at,
    void_impossible_heights,
)

SUFFIXES = (".tif", ".tiff")
_FINEST_DEG = 1 / 3600
_METRES_IN = {"": 1.0, "m": 1.0, "metre": 1.0, "meter": 1.0, "metres": 1.0, "meters": 1.0}
_METRES_IN |= {"ft": 0.3048, "foot": 0.3048, "feet": 0.3048, "us survey foot": 1200 / 3937}


class Raster(NamedTuple):
    """Where a file lies, and the spacing at which it is read. All in degrees; `east` is above `west`."""

    file: Path
    west: float
    south: float
    east: float
    north: float
    row_deg: float
    column_deg: float
    native: bool  # whether that is the file's own grid

    def squares(self, margin: float) -> list[int]:
        """The square degrees that it touches when grown by `margin` pixels."""
        dy, dx = margin * self.row_deg, margin * self.column_deg
        souths = range(max(math.floor(self.south - dy), -90), min(math.ceil(self.north + dy), 90))
        wests = range(math.floor(self.west - dx), math.ceil(self.east + dx))
        return sorted({square_at(south, west) for south in souths for west in wests})

    def spans(self, square: int) -> bool:
        """Whether it covers all of a square degree, but for a pixel at the edges."""
        south, west = corner_of(square)
        west += _turn_deg(self, west)
        down = self.south - self.row_deg <= south and south + 1 <= self.north + self.row_deg
        return down and self.west - self.column_deg <= west and west + 1 <= self.east + self.column_deg


def is_whole_tile(file: Path, square: int) -> bool:
    """Whether a file is a GeoTIFF of one square degree that can be read to its end."""
    try:
        raster = describe(file)
        with _opened(file) as dataset:
            if not raster.spans(square) or dataset.width * dataset.height > 3601**2:
                return False
            dataset.read(1)
    except CheckerError:
        return False
    return True


def describe(file: Path) -> Raster:
    """Read a file's header."""
    with _opened(file) as dataset:
        from rasterio.warp import transform_bounds

        if dataset.crs is None or dataset.transform.is_identity:
            raise CheckerError(f"{file}: the TIFF has no coordinate system, so it cannot be placed on the Earth.")
        if dataset.count != 1 or dataset.dtypes[0] in ("uint8", "int8"):
            raise CheckerError(
                f"{file}: it has {dataset.count} band(s) of {dataset.dtypes[0]}: a picture or a mask, and not heights. "
                "Move it out of the terrain folder."
            )
        _metres_per_unit(dataset, file)
        grid = dataset.transform
        west, south, east, north = transform_bounds(dataset.crs, "EPSG:4326", *dataset.bounds)
        south, north = min(south, north), max(south, north)
        east += 360 if east < west else 0
        if not (-91 <= south < north <= 91 and -361 <= west < east <= min(west + 361, 541)):
            raise CheckerError(f"{file}: its corners {tuple(dataset.bounds)} are not on the Earth in {dataset.crs}.")
        upright = grid.b == grid.d == 0 and grid.e < 0
        if dataset.crs.to_epsg() in (4326, 4979, 9518) and upright and min(grid.a, -grid.e) > 0.999 * _FINEST_DEG:
            return Raster(file, west, south, east, north, -grid.e, grid.a, True)
        step_deg = 3 * _FINEST_DEG if (north - south) / dataset.height * KM_PER_DEG > 0.075 else _FINEST_DEG
        return Raster(file, west, south, east, north, step_deg, step_deg, False)


def read(inside: list[Raster], beside: list[Raster], square: int) -> Tile:
    """Join the files `inside` a square degree, the finest first. Those `beside` it give the nodes on its edges."""
    south, west = corner_of(square)
    rasters = sorted(inside, key=lambda raster: raster.row_deg)
    first = rasters[0]
    north_node = first.north - first.row_deg / 2 if first.native else 0.0
    west_node = first.west + first.column_deg / 2 - _turn_deg(first, west) if first.native else 0.0
    lat_deg = _nodes(south, north_node, first.row_deg)[::-1]
    lon_deg = _nodes(west, west_node, first.column_deg)
    height_m = np.full((len(lat_deg), len(lon_deg)), np.nan, np.float32)
    tile = Tile(height_m, float(lat_deg[0]), float(lon_deg[0]), first.row_deg, first.column_deg)

    covered = np.zeros(height_m.shape, bool)
    for raster in rasters + [raster for raster in beside if raster not in inside]:
        turn_deg, dy, dx = _turn_deg(raster, west), 1.01 * tile.row_deg, 1.01 * tile.column_deg
        rows = np.flatnonzero((lat_deg >= raster.south - dy) & (lat_deg <= raster.north + dy))
        columns = np.flatnonzero((lon_deg + turn_deg >= raster.west - dx) & (lon_deg + turn_deg <= raster.east + dx))
        if rows.size and columns.size:
            window = np.s_[rows[0] : rows[-1] + 1, columns[0] : columns[-1] + 1]
            part = Tile(height_m[window], lat_deg[rows[0]], lon_deg[columns[0]] + turn_deg, *tile[3:])
            np.copyto(part.height_m, _resampled(raster.file, part), where=np.isnan(part.height_m))
            covered[window] = True
    fill_voids(tile, covered)
    return tile


def _turn_deg(raster: Raster, west_deg: int) -> int:
    """What to add to a square degree's longitude to have it as the file counts."""
    return 360 * round(((raster.west + raster.east) / 2 - west_deg - 0.5) / 360)


def _nodes(low_deg: int, node_deg: float, step_deg: float) -> Floats:
    """The nodes of a lattice that span one degree."""
    first = math.floor((low_deg - node_deg) / step_deg + 1e-3)
    return node_deg + step_deg * np.arange(first, math.ceil((low_deg + 1 - node_deg) / step_deg - 1e-3) + 1)


def _resampled(file: Path, like: Tile) -> Floats:
    found = np.empty(like.height_m.shape, np.float32)
    with _opened(file) as dataset:
        from rasterio import Affine, band
        from rasterio.warp import Resampling, reproject

        west_deg, north_deg = like.west_deg - like.column_deg / 2, like.north_deg + like.row_deg / 2
        usual_void = {"int16": -32768, "float32": math.nan, "float64": math.nan}.get(dataset.dtypes[0])
        reproject(
            band(dataset, 1),
            found,
            src_nodata=usual_void if dataset.nodata is None else dataset.nodata,
            dst_transform=Affine(like.column_deg, 0, west_deg, 0, -like.row_deg, north_deg),
            dst_crs="EPSG:4326",
            dst_nodata=math.nan,
            resampling=Resampling.bilinear,
            XSCALE=1,  # plain interpolation, with no smoothing
            YSCALE=1,
            APPLY_VERTICAL_SHIFT="NO",
        )
        metres = _metres_per_unit(dataset, file)
        found *= dataset.scales[0] * metres
        found += dataset.offsets[0] * metres
    void_impossible_heights(found, str(file))
    return found


def _metres_per_unit(dataset: Any, file: Path) -> float:
    unit = dataset.units[0] or ""
    if unit.lower() not in _METRES_IN:
        raise CheckerError(f"{file}: its heights are in '{unit}', and not in metres or feet.")
    return _METRES_IN[unit.lower()]


@contextmanager
def _opened(file: Path) -> Iterator[Any]:
    rasterio = import_extra("rasterio", "geotiff", f"Reading {file}")
    try:
        with warnings.catch_warnings(action="ignore", category=rasterio.errors.NotGeoreferencedWarning):
            dataset = rasterio.open(file, driver="GTiff")  # another format under this name could point anywhere
        with dataset:
            yield dataset
    except (CheckerError, MemoryError):
        raise
    except Exception as error:  # GDAL's own errors have no public base class
        cause = error.__cause__ or error
        raise CheckerError(f"{file}: the terrain file is corrupt or unreadable ({cause}). Get it again.") from error
