"""SRTM's .hgt files: a square of big-endian 16-bit heights, named for its south-west corner. Packed or not."""

import gzip
import re
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path, PurePosixPath

import numpy as np

from checker.errors import CheckerError
from checker.radio.earth.terrain.tiles import Layer, Tile, corner_of, name_of, square_at, void_impossible_heights

SUFFIXES = (".hgt", ".hgt.gz", ".zip")
_NAME = re.compile(r"([NS])(\d\d)([EW])(\d\d\d)(?!\d)", re.IGNORECASE)
_SIDES = {2 * side * side: side for side in (1201, 3601)}  # by size in bytes: 3 and 1 arc-seconds
_VOID = -32768


def squares_in(file: Path) -> list[int]:
    """The tiles that a file holds. Only an archive that is not named for a tile is opened."""
    if file.suffix.lower() != ".zip" or _NAME.match(file.name):
        return [_square_named(file.name, file)]
    with _naming_faults(file), zipfile.ZipFile(file) as archive:
        return list(_members(archive, file))


def read(files: list[Path], square: int) -> tuple[Tile, list[Layer]]:
    """An empty tile with the grid of the finest file, and each file's heights on that grid, the finest first."""
    tiles = sorted(((_tile(file, square), file) for file in files), key=lambda pair: pair[0].row_deg)
    finest = tiles[0][0]
    layers = []
    for tile, file in tiles:
        height_m = tile.height_m
        if tile.row_deg > finest.row_deg:
            nearest = np.rint(np.linspace(0, len(height_m) - 1, len(finest.height_m))).astype(np.intp)
            height_m = height_m[np.ix_(nearest, nearest)]
        layers.append(Layer(str(file), np.s_[:, :], height_m, tile.row_deg))
    return finest._replace(height_m=np.full_like(finest.height_m, np.nan)), layers


def _tile(file: Path, square: int) -> Tile:
    data = _bytes_of(file, square)
    side = _SIDES[len(data)]
    stored = np.frombuffer(data, ">i2").reshape(side, side)
    south, west = corner_of(square)
    tile = Tile(stored.astype(np.float32), south + 1.0, float(west), 1 / (side - 1), 1 / (side - 1))
    tile.height_m[stored == _VOID] = np.nan
    void_impossible_heights(tile, str(file))
    return tile


def _bytes_of(file: Path, square: int) -> bytes:
    limit = max(_SIDES) + 1  # whatever an archive says of its size, no more is unpacked
    with _naming_faults(file):
        if file.suffix.lower() == ".zip":
            with zipfile.ZipFile(file) as archive:
                member = _members(archive, file).get(square)
                if member is None:
                    raise CheckerError(f"{file}: the archive does not hold {name_of(square)}.hgt.")
                with archive.open(member) as packed:
                    data = packed.read(limit)
        else:
            with gzip.open(file) if file.suffix.lower() == ".gz" else file.open("rb") as stream:
                data = stream.read(limit)
    if len(data) not in _SIDES:
        size = f"{len(data):,}" if len(data) < limit else f"over {limit - 1:,}"
        raise CheckerError(
            f"{file}: the tile {name_of(square)} is corrupt. It has {size} bytes, where an SRTM tile has "
            f"{min(_SIDES):,} or {max(_SIDES):,}. Get it again."
        )
    return data


def _members(archive: zipfile.ZipFile, file: Path) -> dict[int, str]:
    names = {member: PurePosixPath(member.replace("\\", "/")).name for member in archive.namelist()}
    tiles = {member: name for member, name in names.items() if name.lower().endswith(".hgt") and name[0] != "."}
    return {_square_named(name, file): member for member, name in tiles.items()}


def _square_named(name: str, file: Path) -> int:
    if match := _NAME.match(name):
        south = int(match[2]) * (-1 if match[1] in "Ss" else 1)
        west = int(match[4]) * (-1 if match[3] in "Ww" else 1)
        if -90 <= south < 90 and -180 <= west < 180:
            return square_at(south, west)
    raise CheckerError(
        f"{file}: '{name}' does not say where the tile lies. Name it for its south-west corner: N49E011.hgt."
    )


@contextmanager
def _naming_faults(file: Path) -> Iterator[None]:
    try:
        yield
    except (OSError, EOFError, zipfile.BadZipFile, zlib.error, RuntimeError, ValueError) as error:
        raise CheckerError(f"{file}: the terrain file is corrupt or unreadable ({error}). Get it again.") from error
