"""Height profiles along the geodesics to one receiver."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from checker.arrays import Floats, Indices, Mask
from checker.hookspecs import Paths
from checker.radio.earth import geodesy
from checker.radio.earth.landmask import is_sea
from checker.radio.earth.terrain.store import Terrain
from checker.radio.earth.terrain.tiles import KM_PER_DEG, name_of, squares_of
from checker.radio.jit import kernel

LONGEST_STEP_KM = 1.0  # P.452-18 Attachment 2, §2
_OPEN_SEA_STEP_KM = KM_PER_DEG / 1200
_EXACT_EVERY_KM = 3.0  # between exact points, a track strays from the geodesic by 0.2 m × tan(latitude)
_BATCH_POINTS = 500_000


class Profiles(NamedTuple):
    """Some paths' points, end to end. Path `which[i]` has `starts[i]:starts[i + 1]`, and ends at the receiver."""

    which: Indices
    starts: Indices
    distance_km: Floats  # from each profile's first point
    ground_m: Floats  # 0 where it is unknown
    whole: Mask  # for each path: whether all of its land has heights
    missing_tiles: frozenset[str]


def step_km(terrain: Terrain, paths: Paths) -> float:
    """The longest step of a profile: the height of a cell of the receiver's tile."""
    square = int(terrain.square_under(*_ends(paths, slice(0)))[0])
    if not terrain.present[square]:
        return _OPEN_SEA_STEP_KM
    return min(terrain.tile(square).row_deg * KM_PER_DEG, LONGEST_STEP_KM)


def lacks_an_end(terrain: Terrain, paths: Paths) -> Mask:
    """Whether either end of each path is on land that has no tile. No tile is read."""
    lat_deg, lon_deg = _ends(paths, slice(None))
    lacking = ~terrain.present[terrain.square_under(lat_deg, lon_deg)]
    if lacking.any():
        lacking &= ~is_sea(lat_deg, lon_deg)
    return np.asarray(lacking[:-1] | lacking[-1])


def profiles(
    terrain: Terrain, paths: Paths, which: Indices, step_km: float, reach_km: float = np.inf
) -> Iterator[Profiles]:
    """The profiles of the paths `which`, in batches. With `reach_km`, only so far from the receiver."""
    which = which[np.argsort(paths.rx_azimuth_deg[which])]  # neighbours share their tiles
    steps = np.maximum(np.ceil(paths.distance_km[which] / step_km), 2)
    spacing_km = paths.distance_km[which] / steps
    counts = np.minimum(steps, np.ceil(reach_km / spacing_km)).astype(np.int64) + 1
    cuts = np.flatnonzero(np.diff(np.cumsum(counts) // _BATCH_POINTS)) + 1
    receiver = float(paths.rx_latitude_deg), float(paths.rx_longitude_deg)
    for part in np.split(np.arange(len(which)), cuts) if len(which) else ():
        starts = np.append(0, np.cumsum(counts[part]))
        distance_km, lat_deg, lon_deg = np.empty((3, starts[-1]))
        _tracks(receiver, paths.rx_azimuth_deg[which[part]], spacing_km[part], starts, distance_km, lat_deg, lon_deg)
        ground_m = terrain.heights_m(lat_deg, lon_deg)

        doubtful = np.flatnonzero(~(ground_m >= 0))
        if doubtful.size:
            ground_m[doubtful[is_sea(lat_deg[doubtful], lon_deg[doubtful])]] = 0.0
        gaps = doubtful[np.isnan(ground_m[doubtful])]
        ground_m[gaps] = 0.0
        whole = np.diff(np.searchsorted(gaps, starts)) == 0
        missing = np.flatnonzero(np.bincount(squares_of(lat_deg[gaps], lon_deg[gaps])))
        yield Profiles(which[part], starts, distance_km, ground_m, whole, frozenset(map(name_of, missing.tolist())))


def _ends(paths: Paths, which: slice) -> tuple[Floats, Floats]:
    """Some transmitters' positions, and then the receiver's."""
    lon_deg = np.append(paths.tx_longitude_deg[which], float(paths.rx_longitude_deg))
    return np.append(paths.tx_latitude_deg[which], float(paths.rx_latitude_deg)), (lon_deg + 180) % 360 - 180


@kernel
def _tracks(
    receiver: tuple[float, float],
    azimuth_deg: Floats,
    spacing_km: Floats,
    starts: Indices,
    distance_km: Floats,
    lat_deg: Floats,
    lon_deg: Floats,
) -> None:
    for i in range(len(azimuth_deg)):
        first, end, step_km = starts[i], starts[i + 1], spacing_km[i]
        along = geodesy.line(receiver[0], receiver[1], azimuth_deg[i])
        stride = max(int(_EXACT_EVERY_KM / step_km), 1)
        geodesy.fill_track(along, (end - first - 1) * step_km, -step_km, stride, lat_deg[first:end], lon_deg[first:end])
        for k in range(end - first):
            distance_km[first + k] = k * step_km
