"""The azimuth that a link's far end gives its antenna."""

import numpy as np

from checker.arrays import Floats, Indices, Mask

FROM_FAR_END = "azimuth-from-far-end"
DIRECTIONAL_DBI = 15.0  # as in radio.antennas, which is not imported because it loads the compiler
NEVER_OMNI_DBI = 25.0  # no omnidirectional antenna has so much gain, so its beamwidth of 360 is a placeholder
_TOLERANCE_DEG = 2.0  # or half the beamwidth, if that is more
_POSITION_ERROR_M = 50.0  # coordinates in whole seconds, at both ends


def azimuths_to_far_ends(
    azimuth_deg: Floats,
    gain_dbi: Floats,
    beamwidth_deg: Floats,
    site: tuple[Floats, Floats],
    owners: Indices,
    ends: tuple[Floats, Floats],
) -> tuple[Mask, Floats]:
    """The rows whose azimuth must be replaced, and for those rows the new azimuth.

    `site` and `ends` are latitudes and longitudes, and `owners` gives each end's row. An azimuth that agrees with any
    far end stands. Otherwise it becomes the bearing of the far ends, or NaN if they lie in several directions.
    """
    from pyproj import Geod

    has_beam = (beamwidth_deg > 0) & (beamwidth_deg < 180)
    stated = (azimuth_deg >= 0) & (azimuth_deg <= 360)
    # An omnidirectional antenna has a far end too, and giving it a direction would understate it everywhere else.
    high_gain, is_omni = gain_dbi >= DIRECTIONAL_DBI, (beamwidth_deg >= 360) & ~(gain_dbi >= NEVER_OMNI_DBI)
    directional = has_beam | ((high_gain | (stated & (azimuth_deg % 360 != 0))) & ~is_omni)
    directional &= high_gain | ~(beamwidth_deg >= 180)
    lat, lon = site[0][owners], site[1][owners]
    found = Geod(ellps="WGS84").inv(lon.tolist(), lat.tolist(), ends[1].tolist(), ends[0].tolist())
    bearing, metres = np.array(found[0]), np.array(found[2])
    usable = (metres > 2 * _POSITION_ERROR_M) & ((ends[0] != 0) | (ends[1] != 0)) & ((lat != 0) | (lon != 0))
    usable &= directional[owners]
    owners, bearing, metres = owners[usable], bearing[usable] % 360, metres[usable]
    slack = np.fmax(_TOLERANCE_DEG, np.where(has_beam, beamwidth_deg / 2, 0))[owners]
    slack += np.degrees(_POSITION_ERROR_M / metres)

    def any_of(where: Mask) -> Mask:
        return np.bincount(owners[where], minlength=len(azimuth_deg)) > 0

    first = np.full(len(azimuth_deg), np.nan)
    first[owners[::-1]] = bearing[::-1]
    wrong = ~np.isnan(first) & ~(stated & any_of(_apart_deg(bearing, azimuth_deg[owners]) <= slack))
    first[any_of(_apart_deg(bearing, first[owners]) > _TOLERANCE_DEG)] = np.nan
    # Due north is written 360, since an azimuth of exactly 0 can be taken for a placeholder.
    return wrong, np.where(first.round(3) == 0, 360, first.round(3))


def _apart_deg(first: Floats, second: Floats) -> Floats:
    with np.errstate(invalid="ignore"):
        return np.abs((first - second + 180) % 360 - 180)
