"""Why a source cannot pass though its level does, or cannot be summed.

A reason holds no value that changes from night to night, so that a known gap stays known.
"""

import numpy as np

from checker.arrays import Floats, Indices, Mask, Texts
from checker.engine.inputs.emitters import Emitters
from checker.engine.levels.exposure import Exposure
from checker.engine.levels.pairs import Pairs
from checker.radio.earth.terrain.tiles import name_of

NO_EIRP = "eirp_dbw is missing"
NO_NOISE = "the station's noise_temperature_k is missing"
NO_MODEL = "the propagation model does not cover this frequency"
STATION_AT_ORIGIN = "the station's latitude_deg and longitude_deg are both 0, which often stands for a missing position"
MAY_HAVE_MOVED = (
    "the element set is over 180 days from the date of the scan, and a geosynchronous satellite may have moved"
)
BESIDE_UNSUMMED = (
    "an existing assignment on its frequencies cannot be summed, so the aggregate interference is not known"
)
NEGLIGIBLE_MARGIN_DB = 16.4  # a source with more margin cannot raise a full sum by 0.1 dB


def cannot_be_summed(emitters: Emitters, pairs: Pairs) -> Mask:
    """From the row's own values."""
    placeless = emitters.at_origin[pairs.emitter] | emitters.orbits.may_have_moved[pairs.emitter]
    return (pairs.missing > 0) | emitters.invalid[pairs.emitter] | placeless | np.isnan(pairs.eirp_dbw)


def lacking_terrain(exposure: Exposure, link: Indices) -> Indices:
    """The links whose path lacks a tile, and that would exceed in free space."""
    link = link[(exposure.links.missing_square[link] >= 0) & exposure.links.has_eirp[link]]
    return link[exposure.free_space_margins_db(link) < 0] if len(link) else link


def reasons(emitters: Emitters, exposure: Exposure, without_terrain: Indices, station_at_origin: bool) -> Texts:
    """For each link, or None."""
    links = exposure.links
    found = np.full(len(links), None, object)
    found[emitters.orbits.may_have_moved[links.pairs.emitter]] = MAY_HAVE_MOVED
    for square in np.unique(links.missing_square[without_terrain]).tolist():
        reason = f"the terrain tile {name_of(square)} is missing, and in free space the criterion would be exceeded"
        found[without_terrain[links.missing_square[without_terrain] == square]] = reason
    if station_at_origin:
        found[:] = STATION_AT_ORIGIN
    found[~links.has_eirp] = NO_EIRP
    return found


def share_a_window(pairs: Pairs, low_hz: Floats, high_hz: Floats, window_hz: float) -> Mask:
    """Which pairs can be in one window with any of some other emissions."""
    order = np.argsort(low_hz)
    highest_hz = np.append(-np.inf, np.maximum.accumulate(high_hz[order]))
    before = np.searchsorted(low_hz[order], pairs.second_high_hz + window_hz)
    return np.asarray(highest_hz[before] > pairs.second_low_hz - window_hz)
