"""Downloads tiles of the Copernicus DEM. Only `terrain fetch` uses it: a scan never goes to the network."""

import os
import time
from collections.abc import Callable
from http.client import HTTPException, IncompleteRead
from pathlib import Path
from urllib.error import HTTPError
from urllib.parse import urlsplit
from urllib.request import urlopen

from checker.errors import CheckerError
from checker.radio.earth.terrain import geotiff
from checker.radio.earth.terrain.tiles import name_of

_CODES = {90: "30", 30: "10"}  # the resolution in metres, and in tenths of an arc-second as in the files' names
_LARGEST_BYTES = 200_000_000  # a 30 m tile has 52 MB before compression
_TIMEOUT_S = 60
_PAUSES_S = (1.0, 4.0, 15.0)  # before each further try
_CHUNK_BYTES = 1 << 18


class Server:
    """The DEM's public bucket on AWS, or a mirror of it at `url`."""

    def __init__(self, resolution_m: int = 90, url: str | None = None) -> None:
        if resolution_m not in _CODES:
            raise CheckerError(f"--resolution is {resolution_m}; it must be 90 or 30 (metres).")
        self._code = _CODES[resolution_m]
        self.url = f"https://copernicus-dem-{resolution_m}m.s3.amazonaws.com" if url is None else _checked(url)

    def address(self, square: int) -> str:
        """Each tile has a folder of its own name, which gives its south-west corner."""
        corner = name_of(square)
        name = f"Copernicus_DSM_COG_{self._code}_{corner[:3]}_00_{corner[3:]}_00_DEM"
        return f"{self.url}/{name}/{name}.tif"

    def fetch(self, square: int, folder: Path, on_bytes: Callable[[int], None] = lambda count: None) -> bool:
        """Put one tile in the folder, whole or not at all. False if the server has no such tile, as over the ocean."""
        address, pauses = self.address(square), list(_PAUSES_S)
        while True:
            try:
                _store(_download(address, on_bytes), square, folder / address.rpartition("/")[2])
                return True
            except HTTPError as error:
                error.close()
                if error.code == 404:
                    return False
                fault = f"HTTP {error.code} {error.reason}"
                if error.code < 500 and error.code not in (408, 429):
                    raise CheckerError(f"Cannot get {address}: {fault}.") from error
            except (OSError, HTTPException, ValueError) as error:
                fault = str(getattr(error, "reason", error))
            if not pauses:
                raise CheckerError(
                    f"Cannot get {address} in {len(_PAUSES_S) + 1} tries: {fault}. "
                    "The tiles fetched so far are kept; run the command again for the rest."
                )
            time.sleep(pauses.pop(0))


def _checked(url: str) -> str:
    try:
        parts = urlsplit(url)
        plain = parts.scheme in ("http", "https") and parts.hostname and parts.port != 0
    except ValueError:
        plain = False
    if not plain or any(sign in url for sign in "@?# "):  # not shown: it may hold a password
        raise CheckerError("--url must be a plain http:// or https:// address, with no user, password or query.")
    return url.rstrip("/")


def _download(address: str, on_bytes: Callable[[int], None]) -> bytearray:
    data = bytearray()
    with urlopen(address, timeout=_TIMEOUT_S) as response:
        promised = int(response.headers.get("Content-Length", 0))
        while max(promised, len(data)) <= _LARGEST_BYTES:
            if not (chunk := response.read(_CHUNK_BYTES)):
                if len(data) < promised:
                    raise IncompleteRead(bytes(data), promised - len(data))
                return data
            data += chunk
            on_bytes(len(chunk))
    raise CheckerError(f"{address} is larger than {_LARGEST_BYTES // 10**6} MB, which no tile is.")


def _store(data: bytearray, square: int, file: Path) -> None:
    """Give the file its name only once it has been read back as the right tile."""
    partial = file.with_name(f".{file.name}.{os.getpid()}.part")
    try:
        with partial.open("wb") as stream:
            stream.write(data)
            stream.flush()
            os.fsync(stream.fileno())
        if not geotiff.is_whole_tile(partial, square):
            raise ValueError("what the server sent is not a whole GeoTIFF of that tile")
        partial.replace(file)
    except OSError as error:
        raise CheckerError(f"Cannot write {file}: {error.strerror}.") from error
    finally:
        partial.unlink(missing_ok=True)
