"""A folder of terrain files, read a tile at a time into a cache of bounded size."""

import os
import threading
import uuid
from collections import OrderedDict, defaultdict
from functools import lru_cache
from itertools import chain
from pathlib import Path
from typing import Any

import numpy as np

from checker.arrays import Floats, Indices
from checker.errors import CheckerError
from checker.radio.earth.terrain import geotiff, hgt, mosaic
from checker.radio.earth.terrain.tiles import SQUARES, Tile, interpolate, squares_of

_EDGE_DEG = 1e-5  # about 1 m: a point so near a tile is on it
_NUDGES = [(north, east) for north in (-_EDGE_DEG, _EDGE_DEG) for east in (-_EDGE_DEG, _EDGE_DEG)]


class Terrain:
    """Heights above sea level. It may be shared by threads, and pickled for a process that sees the same folder."""

    def __init__(self, folder: str | os.PathLike[str], cache_mb: float = 512) -> None:
        self.folder = Path(folder).absolute()
        self.files = _terrain_files(self.folder)
        self._cache_mb = cache_mb
        self._identity = uuid.uuid4().hex
        self._hgt: dict[int, list[Path]] = defaultdict(list)
        self._inside: dict[int, list[geotiff.Raster]] = defaultdict(list)
        self._beside: dict[int, list[geotiff.Raster]] = defaultdict(list)
        for file in self.files:
            rasters = _rasters(file)
            for raster in rasters:
                for index, margin in ((self._inside, -0.75), (self._beside, 1.0)):
                    for square in raster.squares(margin):
                        index[square].append(raster)
            for square in () if rasters else hgt.squares_in(file):
                self._hgt[square].append(file)
        self.present = np.zeros(SQUARES, bool)
        self.present[[*self._hgt, *self._inside]] = True
        self._ranges_m = np.where(self.present, np.nan, np.zeros((2, 1)))
        self._tiles: OrderedDict[int, Tile] = OrderedDict()
        self._conflicts: dict[int, list[mosaic.Conflict]] = {}
        self._gaps: dict[int, bool] = {}
        self._lock = threading.Lock()

    def __reduce__(self) -> tuple[Any, ...]:
        return _shared, (self.folder, self._cache_mb, self._identity)

    @property
    def cached_mb(self) -> float:
        return sum(tile.height_m.nbytes for tile in self._tiles.values()) / 1e6

    def covers(self, square: int) -> bool:
        """Whether one file has all of a square degree."""
        return square in self._hgt or any(raster.spans(square) for raster in self._inside.get(square, ()))

    def has_gaps(self, square: int) -> bool:
        """Whether a tile that is `present` lacks some heights."""
        if square not in self._gaps:
            self._gaps[square] = bool(np.isnan(self.tile(square).height_m).any())
        return self._gaps[square]

    def tile(self, square: int) -> Tile:
        """A tile that is `present`."""
        with self._lock:
            if square not in self._tiles:
                self._tiles[square] = self._read(square)
                while len(self._tiles) > 1 and self.cached_mb > self._cache_mb:
                    self._tiles.popitem(last=False)
            self._tiles.move_to_end(square)
            return self._tiles[square]

    def _read(self, square: int) -> Tile:
        """SRTM files come before GeoTIFF, and finer files before coarser. Neighbours give a GeoTIFF's edges."""
        rasters = sorted(self._inside.get(square, ()), key=lambda raster: raster.row_deg)
        if square in self._hgt:
            tile, layers = hgt.read(self._hgt[square], square)
        else:
            tile, layers = geotiff.empty_tile(rasters[0], square), []
            rasters += [raster for raster in self._beside[square] if raster not in rasters]
        self._conflicts[square] = mosaic.join(tile, chain(layers, geotiff.layers(rasters, tile, square)))
        return tile

    def ranges_m(self, squares: Indices) -> Floats:
        """The lowest and highest height (rows) of every square degree (columns), known at least for `squares`."""
        for square in squares[np.isnan(self._ranges_m[:, squares]).any(axis=0)]:
            height_m = self.tile(int(square)).height_m
            low_m, high_m = height_m.min(), height_m.max()
            if not low_m >= 0:  # gaps and depths count as 0 at sea
                low_m, high_m = np.nanmin(height_m, initial=0), np.nanmax(height_m, initial=0)
            for conflict in self._conflicts[int(square)]:  # so that a bound holds for either file
                low_m, high_m = min(low_m, conflict.range_m[0]), max(high_m, conflict.range_m[1])
            self._ranges_m[:, square] = low_m, high_m
        return self._ranges_m

    def square_under(self, lat_deg: Floats, lon_deg: Floats) -> Indices:
        """Each point's square degree. On an edge, it is one that has a tile, if either does."""
        squares = squares_of(lat_deg, lon_deg)
        absent = np.flatnonzero(~self.present[squares])
        if absent.size:
            lat, lon = lat_deg[absent], lon_deg[absent]
            edge = absent[np.minimum(np.abs(lat - np.rint(lat)), np.abs(lon - np.rint(lon))) < _EDGE_DEG]
            for north, east in _NUDGES if edge.size else ():
                other = squares_of(lat_deg[edge] + north, (lon_deg[edge] + east + 180) % 360 - 180)
                squares[edge] = np.where(self.present[other], other, squares[edge])
        return squares

    def heights_m(self, lat_deg: Floats, lon_deg: Floats) -> Floats:
        """The height at each point, or NaN. Longitudes are from −180° up to 180°. Each tile is visited once."""
        found_m = np.full(len(lat_deg), np.nan)
        squares = self.square_under(lat_deg, lon_deg)
        firsts = np.flatnonzero(np.append(True, squares[1:] != squares[:-1])[: len(squares)])
        ends, visited = np.append(firsts[1:], len(squares)), squares[firsts]
        # What is cached comes first, before another tile can push it out.
        for square in sorted(
            set(visited[self.present[visited]].tolist()), key=lambda square: square not in self._tiles
        ):
            runs = np.flatnonzero(visited == square)
            interpolate(self.tile(square), firsts[runs], ends[runs], lat_deg, lon_deg, found_m)
            for conflict in self._conflicts[square]:
                conflict.refuse(lat_deg[squares == square], lon_deg[squares == square])
        return found_m


@lru_cache(maxsize=1)
def _shared(folder: Path, cache_mb: float, identity: str) -> Terrain:
    """One cache for all the copies of a Terrain that a worker is sent."""
    return Terrain(folder, cache_mb)


def _rasters(file: Path) -> list[geotiff.Raster]:
    """The GeoTIFFs that a file is or holds."""
    if file.suffix.lower() in geotiff.SUFFIXES:
        return [geotiff.describe(file)]
    may_hold_some = file.suffix.lower() == ".zip" and not file.name.lower().endswith(".hgt.zip")
    return geotiff.rasters_in(file) if may_hold_some else []


def _terrain_files(folder: Path) -> tuple[Path, ...]:
    def refuse(error: OSError) -> None:
        raise CheckerError(f"Cannot read the terrain folder {error.filename}: {error.strerror}.") from error

    found = []
    for parent, folders, names in os.walk(folder, onerror=refuse):
        folders[:] = [name for name in folders if name not in geotiff.NOT_HEIGHTS and name[0] != "."]
        wanted = [name for name in names if name.lower().endswith(hgt.SUFFIXES + geotiff.SUFFIXES) and name[0] != "."]
        found += [Path(parent, name) for name in wanted]
    return tuple(sorted(found))
