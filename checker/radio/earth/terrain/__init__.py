"""Heights of the ground, from a folder of SRTM and GeoTIFF files."""

from checker.radio.earth.terrain.store import Terrain

__all__ = ["Terrain"]
