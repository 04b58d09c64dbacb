"""The range of P.452-18, and the record that holds all that is known of a path."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from checker.arrays import Floats, Records

FREQUENCY_RANGE_GHZ = (0.1, 50.0)
PERCENT_RANGE = (0.001, 50.0)
EARTH_RADIUS_KM = 6371.0
BETA_RADIUS_KM = 3 * EARTH_RADIUS_KM  # (6b)
LIGHT_M_GHZ = 0.2998  # as in the validation examples

Record = Any  # one element of an array of PATH or ZONES

ZONES = np.dtype(
    [
        ("sea_fraction", float),  # ω
        ("land_km", float),  # dtm
        ("inland_km", float),  # dlm
        ("tx_coast_km", float),  # dct
        ("rx_coast_km", float),  # dcr
    ]
)

PATH = np.dtype(
    [
        # Given
        ("frequency_ghz", float),
        ("distance_km", float),
        ("radius_km", float),  # ae
        ("tx_m", float),  # hts, above sea level
        ("rx_m", float),  # hrs
        # From the profile
        ("line_of_sight", float),  # 1 or 0
        ("tx_angle_mrad", float),  # θt
        ("rx_angle_mrad", float),  # θr
        ("tx_horizon_km", float),  # dlt
        ("rx_horizon_km", float),  # dlr
        ("obstruction_mrad", float),  # Stim − Str of (58)
        ("tx_duct_m", float),  # hte of (156)
        ("rx_duct_m", float),  # hre
        ("roughness_m", float),  # hm
        ("tx_smooth_m", float),  # hte of (39a)
        ("rx_smooth_m", float),  # hre
        ("bullington_50_db", float),  # Lbulla for ae
        ("bullington_beta_db", float),  # Lbulla for aβ
        ("smooth_50_db", float),  # Lbulls for ae
        ("smooth_beta_db", float),  # Lbulls for aβ
        # The parts of the loss that are the same at every percentage
        ("sea_fraction", float),  # ω
        ("slant_km", float),  # dfs
        ("free_space_db", float),  # Lbfsg
        ("focusing_db", float),  # the factor of the logarithm in (10a)
        ("log_beta0", float),  # log10 β0
        ("beta0_deviate", float),  # I(β0/100)
        ("diffraction_50_db", float),  # Ld50
        ("diffraction_beta_db", float),  # Ldβ
        ("scatter_50_db", float),  # Lbs at 50 %
        ("duct_db", float),  # Lba without A(p)
        ("log_beta", float),  # log10 β
        ("duct_exponent", float),  # Γ
        ("sight_weight", float),  # Fj
        ("short_weight", float),  # Fk
    ]
)


def effective_radius_km(delta_n: Any) -> Any:
    """(5), (6a)."""
    return EARTH_RADIUS_KM * 157 / (157 - delta_n)


def in_range(frequency_ghz: Floats) -> Floats:
    """The frequencies, with NaN for those that the Recommendation does not cover."""
    lowest, highest = FREQUENCY_RANGE_GHZ
    return np.where((frequency_ghz >= lowest) & (frequency_ghz <= highest), frequency_ghz, np.nan)


def new_paths(
    frequency_ghz: Floats, distance_km: ArrayLike, tx_m: ArrayLike, rx_m: ArrayLike, delta_n: float
) -> Records:
    """A record for each path. The antennas' heights are above sea level."""
    paths = np.zeros(len(frequency_ghz), PATH)
    paths["frequency_ghz"] = in_range(frequency_ghz)
    paths["distance_km"] = distance_km
    paths["radius_km"] = effective_radius_km(delta_n)
    paths["tx_m"], paths["rx_m"] = tx_m, rx_m
    return paths
