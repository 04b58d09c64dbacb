"""GeoTIFF heights in any extent and projection, cut into square degrees. Needs rasterio."""

import math
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path, PurePosixPath
from typing import Any, NamedTuple

import numpy as np

from checker.arrays import Floats
from checker.errors import CheckerError, import_extra
from checker.radio.earth.terrain.tiles import (
    KM_PER_DEG,
    Layer,
    Tile,
    corner_of,
    square_at,
    void_impossible_heights,
)

SUFFIXES = (".tif", ".tiff")
NOT_HEIGHTS = {"__MACOSX", "AUXFILES", "PREVIEW"}  # folders; the last two come with the Copernicus DEM
_FINEST_DEG = 1 / 3600
_METRES_IN = {"m": 1.0, "metre": 1.0, "meter": 1.0, "metres": 1.0, "meters": 1.0}
_METRES_IN |= {"ft": 0.3048, "foot": 0.3048, "feet": 0.3048, "international foot": 0.3048}
_METRES_IN |= dict.fromkeys(("us survey foot", "us survey feet", "ftus", "us-ft", "foot_us"), 1200 / 3937)


class Zipped(NamedTuple):
    archive: Path
    member: str

    def __str__(self) -> str:
        return f"{self.archive}/{self.member}"


class Raster(NamedTuple):
    """Where a file lies, and the spacing at which it is read. All in degrees; `east` is above `west`."""

    file: Path | Zipped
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


def rasters_in(archive: Path) -> list[Raster]:
    """The heights in a zip that has no .hgt file. Its pictures, masks and quality layers are passed over."""
    try:
        with zipfile.ZipFile(archive) as opened:
            members = [PurePosixPath(member) for member in opened.namelist()]
    except (OSError, zipfile.BadZipFile, ValueError):
        return []  # it is reported as a corrupt tile
    if any(member.suffix.lower() == ".hgt" for member in members):
        return []
    found = []
    for member in members:
        hidden = any(part in NOT_HEIGHTS or part[0] == "." for part in member.parts)
        if member.suffix.lower() in SUFFIXES and not hidden and not member.stem.lower().endswith("_num"):
            file = Zipped(archive, str(member))
            with _opened(file) as dataset:
                if _is_picture(dataset):
                    continue
            found.append(describe(file))
    return found


def _is_picture(dataset: Any) -> bool:
    return bool(dataset.count != 1 or dataset.dtypes[0] in ("uint8", "int8"))


def describe(file: Path | Zipped) -> Raster:
    """Read a file's header."""
    with _opened(file) as dataset:
        from rasterio.warp import transform_bounds

        if dataset.crs is None or dataset.transform.is_identity:
            raise CheckerError(f"{file}: the TIFF has no coordinate system, so it cannot be placed on the Earth.")
        if _is_picture(dataset):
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


def empty_tile(raster: Raster, square: int) -> Tile:
    """A square degree with a file's grid, and no heights."""
    south, west = corner_of(square)
    north_node = raster.north - raster.row_deg / 2 if raster.native else 0.0
    west_node = raster.west + raster.column_deg / 2 - _turn_deg(raster, west) if raster.native else 0.0
    lat_deg = _nodes(south, north_node, raster.row_deg)[::-1]
    lon_deg = _nodes(west, west_node, raster.column_deg)
    height_m = np.full((len(lat_deg), len(lon_deg)), np.nan, np.float32)
    return Tile(height_m, float(lat_deg[0]), float(lon_deg[0]), raster.row_deg, raster.column_deg)


def layers(rasters: list[Raster], tile: Tile, square: int) -> Iterator[Layer]:
    """The heights of each file that reaches the tile."""
    lat_deg = tile.north_deg - tile.row_deg * np.arange(tile.height_m.shape[0])
    lon_deg = tile.west_deg + tile.column_deg * np.arange(tile.height_m.shape[1])
    for raster in rasters:
        turn_deg, dy, dx = _turn_deg(raster, corner_of(square)[1]), 1.01 * tile.row_deg, 1.01 * tile.column_deg
        rows = np.flatnonzero((lat_deg >= raster.south - dy) & (lat_deg <= raster.north + dy))
        columns = np.flatnonzero((lon_deg + turn_deg >= raster.west - dx) & (lon_deg + turn_deg <= raster.east + dx))
        if rows.size and columns.size:
            height_m = np.empty((rows.size, columns.size), np.float32)
            _resample(raster.file, Tile(height_m, lat_deg[rows[0]], lon_deg[columns[0]] + turn_deg, *tile[3:]))
            window = np.s_[rows[0] : rows[-1] + 1, columns[0] : columns[-1] + 1]
            yield Layer(str(raster.file), window, height_m, raster.row_deg)


def _turn_deg(raster: Raster, west_deg: int) -> int:
    """What to add to a square degree's longitude to have it as the file counts."""
    return 360 * round(((raster.west + raster.east) / 2 - west_deg - 0.5) / 360)


def _nodes(low_deg: int, node_deg: float, step_deg: float) -> Floats:
    """The nodes of a lattice that span one degree."""
    first = math.floor((low_deg - node_deg) / step_deg + 1e-3)
    return node_deg + step_deg * np.arange(first, math.ceil((low_deg + 1 - node_deg) / step_deg - 1e-3) + 1)


def _resample(file: Path | Zipped, like: Tile) -> None:
    """Fill a tile with the file's heights in metres."""
    found = like.height_m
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
    void_impossible_heights(like, str(file))


def _metres_per_unit(dataset: Any, file: Path | Zipped) -> float:
    """The band's unit, else that of the vertical coordinate system, else metres if the grid is not in feet."""
    if unit := dataset.units[0]:
        if unit.lower() not in _METRES_IN:
            raise CheckerError(f"{file}: its heights are in '{unit}', and not in metres or feet.")
        return _METRES_IN[unit.lower()]
    if dataset.crs.to_epsg() == 4326:
        return 1.0
    from pyproj import CRS

    axes = CRS.from_wkt(dataset.crs.to_wkt()).axis_info
    if vertical := [axis for axis in axes if axis.direction == "up"]:
        return float(vertical[0].unit_conversion_factor)
    if any(re.search("foot|feet", axis.unit_name, re.IGNORECASE) for axis in axes):
        raise CheckerError(
            f"{file}: its coordinates are in feet, and it does not say whether its heights are in feet or metres. "
            "Set the unit, for example with: rio edit-info --bidx 1 --units ft FILE"
        )
    return 1.0


@contextmanager
def _opened(file: Path | Zipped) -> Iterator[Any]:
    rasterio = import_extra("rasterio", "geotiff", f"Reading {file}")
    try:
        with warnings.catch_warnings(action="ignore", category=rasterio.errors.NotGeoreferencedWarning):
            path = f"/vsizip/{{{file.archive}}}/{file.member}" if isinstance(file, Zipped) else file
            dataset = rasterio.open(path, driver="GTiff")  # another format under this name could point anywhere
        with dataset:
            yield dataset
    except (CheckerError, MemoryError):
        raise
    except Exception as error:  # GDAL's own errors have no public base class
        cause = error.__cause__ or error
        raise CheckerError(f"{file}: the terrain file is corrupt or unreadable ({cause}). Get it again.") from error
