import os
from pathlib import Path

import numpy as np
import pytest


@pytest.fixture(scope="session")
def reference_data():
    """The folder that docs/testing.md describes. Once it is named, a missing file fails its test."""
    folder = os.environ.get("CHECKER_REFERENCE_DATA")
    if not folder:
        pytest.skip("CHECKER_REFERENCE_DATA is not set")
    assert Path(folder).is_dir(), f"CHECKER_REFERENCE_DATA is {folder}, which is not a folder"
    return Path(folder).resolve()


@pytest.fixture(scope="session")
def real_tiles(reference_data):
    """The folder of SRTM tiles. A path with no tile is taken as flat, so a missing one would not fail by itself."""
    folder = reference_data / "reference/terrain"
    for tile in ("N49E011", "N50E011", "N55W003"):
        assert (folder / f"{tile}.hgt.zip").is_file(), f"{folder} lacks {tile}.hgt.zip"
    return folder


@pytest.fixture(scope="session")
def hills(tmp_path_factory):
    """A folder with the tile N50E010: invented ridges, 900 m high."""
    folder = tmp_path_factory.mktemp("hills")
    lat, lon = np.linspace(51, 50, 1201)[:, None], np.linspace(10, 11, 1201)
    heights_m = 500 + 300 * np.sin(40 * lat) * np.cos(31 * lon) + 150 * np.sin(170 * lat + 90 * lon)
    heights_m.astype(">i2").tofile(folder / "N50E010.hgt")
    return folder
