"""Site shielding: the horizon that a station's engineer has surveyed, as a knife edge."""

import numpy as np

from checker.arrays import Floats
from checker.radio.constants import LIGHT_M_MHZ

MOST_DB = 30.0  # scatter and reflections get round any real obstacle


def shield(
    horizon: tuple[tuple[float, float, float], ...], azimuth_deg: Floats, elevation_deg: Floats, frequency_mhz: Floats
) -> tuple[Floats, Floats]:
    """The extra loss (dB) of rays that would arrive from below the horizon, and the angle at which they do arrive.

    `horizon` lists azimuth (deg), elevation (deg) and distance (km). The loss is J(ν) of P.452-18 equation (13),
    less the 6 dB at grazing incidence, which a path over the model's own horizon already has.
    """
    bearings_deg, heights_deg, distances_km = np.array(horizon).T
    top_deg = np.interp(azimuth_deg, bearings_deg, heights_deg, period=360)
    distance_m = 1000 * np.interp(azimuth_deg, bearings_deg, distances_km, period=360)
    nu = np.radians(np.fmax(top_deg - elevation_deg, 0)) * np.sqrt(2 * distance_m * frequency_mhz / LIGHT_M_MHZ)
    loss_db = 20 / np.log(10) * (np.arcsinh(nu - 0.1) - np.arcsinh(-0.1))
    return np.minimum(loss_db, MOST_DB), np.maximum(top_deg, elevation_deg)
