"""Whether to believe the direction that a register gives an antenna."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from checker.arrays import Floats, Indices, Mask
from checker.records import arrays
from checker.records.numbers import is_missing
from checker.sources.registers.cells import floats

FROM_FAR_END = "azimuth-from-far-end"
_TOLERANCE_DEG = 2.0  # or half the beamwidth, if that is more
_POSITION_ERROR_M = 50.0  # coordinates in whole seconds, at both ends
_EARTH_OVER_GSO_RADIUS = 6378.137 / 42164


def aim_at_far_ends(
    row: dict[str, pa.Array],
    site: tuple[Floats, Floats],
    owners: Indices,
    ends: tuple[Floats, Floats],
) -> None:
    """Mend `azimuth_deg` in place. `site` and `ends` are latitudes and longitudes; `owners` gives each end's row.

    An azimuth that agrees with any far end stands. Else the far ends' bearing replaces it or, if they lie in
    several directions, it becomes unknown.
    """
    from pyproj import Geod

    azimuth, gain, width = (floats(row[name]) for name in ("azimuth_deg", "gain_dbi", "beamwidth_deg"))
    has_beam = (width > 0) & (width < 180)
    stated = (azimuth >= 0) & (azimuth <= 360)
    # A collinear antenna has a far end too, and giving it a direction would understate it everywhere else.
    directional = (gain >= 15) | has_beam | (stated & (azimuth % 360 != 0) & ~(width >= 180))
    unreadable = np.isnan(azimuth) & (arrays.map_floats(row["azimuth_deg"], is_missing)[0] == 0)
    lat, lon = site[0][owners], site[1][owners]
    bearing, _, metres = Geod(ellps="WGS84").inv(lon.tolist(), lat.tolist(), ends[1].tolist(), ends[0].tolist())
    bearing, metres = np.array(bearing), np.array(metres)
    usable = (metres > 2 * _POSITION_ERROR_M) & ((ends[0] != 0) | (ends[1] != 0)) & ((lat != 0) | (lon != 0))
    usable &= (directional & ~unreadable)[owners]
    owners, bearing, metres = owners[usable], bearing[usable] % 360, metres[usable]
    slack = np.fmax(_TOLERANCE_DEG, np.where(has_beam, width / 2, 0))[owners] + np.degrees(_POSITION_ERROR_M / metres)

    def any_of(where: Mask) -> Mask:
        return np.bincount(owners[where], minlength=len(azimuth)) > 0

    found = np.full(len(azimuth), np.nan)
    found[owners[::-1]] = bearing[::-1]
    wrong = ~np.isnan(found) & ~(stated & any_of(_apart_deg(bearing, azimuth[owners]) <= slack))
    mended = wrong & ~any_of(_apart_deg(bearing, found[owners]) > _TOLERANCE_DEG)
    # Due north is written 360, since an azimuth of exactly 0 can be taken for a placeholder.
    found = np.where(found.round(3) == 0, 360, found.round(3))
    replacement = arrays.from_floats(np.where(mended, found, np.nan)).cast(pa.string())
    row["azimuth_deg"] = pc.if_else(arrays.from_mask(wrong), replacement, row["azimuth_deg"])
    row["assumptions"] = arrays.text_where(mended, FROM_FAR_END)


def drop_tracking(row: dict[str, pa.Array], earth_station: Mask) -> None:
    """An earth station stands still only if it points at the geostationary arc. Any other pointing is dropped."""
    azimuth, elevation = floats(row["azimuth_deg"]), floats(row["elevation_deg"])
    with np.errstate(invalid="ignore"):
        lat, az, el = np.radians(floats(row["latitude_deg"])), np.radians(azimuth), np.radians(elevation)
        # Follow the beam out to the radius of the arc (taken as 1), and see how far from the equator's plane it is.
        k = _EARTH_OVER_GSO_RADIUS
        reach = np.sqrt(1 - (k * np.cos(el)) ** 2) - k * np.sin(el)
        north = k * np.sin(lat) + reach * (np.sin(el) * np.sin(lat) + np.cos(el) * np.cos(az) * np.cos(lat))
        placeholder = (azimuth % 180 == 0) & (elevation % 45 == 0)
    tracks = earth_station & (placeholder | ~(np.abs(north) < np.sin(np.radians(_TOLERANCE_DEG))))
    for name in ("azimuth_deg", "elevation_deg"):
        row[name] = arrays.without(row[name], tracks)


def _apart_deg(first: Floats, second: Floats) -> Floats:
    with np.errstate(invalid="ignore"):
        return np.abs((first - second + 180) % 360 - 180)
