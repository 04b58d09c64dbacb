"""Which paths may cross land for which the terrain has no heights."""

from collections.abc import Callable

import numpy as np

from checker.arrays import Floats, Indices
from checker.radio.earth.terrain.store import Terrain
from checker.radio.earth.terrain.survey import squares_near
from checker.radio.earth.terrain.tiles import has_land

MATTERS_WITHIN_KM = 800.0  # on a longer path, no hill brings a transmitter into sight


def is_missing(terrain: Terrain, square: int) -> bool:
    return not terrain.present[square] and has_land(square)


def may_have_gaps(terrain: Terrain, square: int) -> bool:
    return is_missing(terrain, square) or bool(terrain.present[square] and terrain.has_gaps(square))


def first_square(
    receiver: tuple[float, float], azimuth_deg: Floats, distance_km: Floats, test: Callable[[int], bool]
) -> Indices:
    """For each path from a receiver, the first square degree on it or close beside it that passes a test; or -1."""
    starts, squares = squares_near(receiver, azimuth_deg, distance_km)
    distinct, inverse = np.unique(squares, return_inverse=True)
    hits = np.flatnonzero(np.array([test(square) for square in distinct.tolist()], bool)[inverse])
    first = np.append(hits, len(squares))[np.searchsorted(hits, starts[:-1])]
    return np.where(first < starts[1:], np.append(squares, -1)[first], -1)
