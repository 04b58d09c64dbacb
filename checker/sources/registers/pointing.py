"""Whether to believe the direction that a register gives an antenna."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from checker.arrays import Floats, Indices, Mask
from checker.radio.constants import EQUATORIAL_RADIUS_KM
from checker.records import arrays
from checker.records.far_ends import DIRECTIONAL_DBI, FROM_FAR_END, NEVER_OMNI_DBI, azimuths_to_far_ends
from checker.records.numbers import is_missing
from checker.sources.registers.cells import add_assumption, as_cells, floats

_OFF_ARC_DEG = 2.0
_EARTH_OVER_GSO_RADIUS = EQUATORIAL_RADIUS_KM / 42164


def aim_at_far_ends(
    row: dict[str, pa.Array],
    site: tuple[Floats, Floats],
    owners: Indices,
    ends: tuple[Floats, Floats],
) -> None:
    """Apply `azimuths_to_far_ends` to a register's cells of text, in place."""
    azimuth, gain, width = (floats(row[name]) for name in ("azimuth_deg", "gain_dbi", "beamwidth_deg"))
    wrong, bearing = azimuths_to_far_ends(azimuth, gain, width, site, owners, ends)
    # An unreadable azimuth stays, so that it is reported.
    wrong &= ~(np.isnan(azimuth) & (arrays.map_floats(row["azimuth_deg"], is_missing)[0] == 0))
    row["azimuth_deg"] = pc.if_else(arrays.from_mask(wrong), as_cells(bearing), row["azimuth_deg"])
    add_assumption(row, wrong & ~np.isnan(bearing), FROM_FAR_END)


def drop_azimuth_of_omni(row: dict[str, pa.Array], where: Mask | bool = True) -> None:
    """A beamwidth of 360° says that an antenna has no direction, but a scan would give one of high gain a beam.

    With a gain that only a dish has, the 360 is a placeholder. Its azimuth then stands, unless that is 0 or 360 too.
    """
    azimuth, gain, width = (floats(row[name]) for name in ("azimuth_deg", "gain_dbi", "beamwidth_deg"))
    is_dish = (gain >= NEVER_OMNI_DBI) & (azimuth != 0) & (azimuth != 360)
    dropped = (width == 360) & (gain >= DIRECTIONAL_DBI) & (np.abs(azimuth) <= 360) & ~is_dish
    row["azimuth_deg"] = arrays.without(row["azimuth_deg"], dropped & where)


def drop_tracking(row: dict[str, pa.Array], earth_station: Mask) -> None:
    """Drop an earth station's pointing unless it is toward the geostationary arc, since the antenna may track."""
    azimuth, elevation = floats(row["azimuth_deg"]), floats(row["elevation_deg"])
    with np.errstate(invalid="ignore"):
        lat, az, el = np.radians(floats(row["latitude_deg"])), np.radians(azimuth), np.radians(elevation)
        # Follow the beam out to the radius of the arc (taken as 1), and see how far from the equator's plane it is.
        k = _EARTH_OVER_GSO_RADIUS
        reach = np.sqrt(1 - (k * np.cos(el)) ** 2) - k * np.sin(el)
        north = k * np.sin(lat) + reach * (np.sin(el) * np.sin(lat) + np.cos(el) * np.cos(az) * np.cos(lat))
        placeholder = (azimuth % 180 == 0) & (elevation % 45 == 0)
    tracks = earth_station & (placeholder | ~(np.abs(north) < np.sin(np.radians(_OFF_ARC_DEG))))
    for name in ("azimuth_deg", "elevation_deg"):
        row[name] = arrays.without(row[name], tracks)
