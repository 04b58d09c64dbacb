"""The analysis of a level profile in closed form: the limit of `profile.analyse_profiles` for ever closer points."""

import math

from checker.arrays import Floats, Records
from checker.radio.jit import kernel
from checker.radio.propagation.p452.diffraction import bullington_db, closest_approach, hidden_nu, horizon_km
from checker.radio.propagation.p452.path import BETA_RADIUS_KM, LIGHT_M_GHZ
from checker.radio.propagation.p452.profile import elevation_mrad


@kernel
def analyse_flat(paths: Records, level_m: Floats) -> None:
    """Fill each path's geometry for ground that is everywhere `level_m` above the sea, and below both antennas."""
    for i in range(len(paths)):
        path = paths[i]
        d, radius_km = path.distance_km, path.radius_km
        tx_m, rx_m = path.tx_m - level_m[i], path.rx_m - level_m[i]
        tx_km, rx_km = horizon_km(tx_m, radius_km), horizon_km(rx_m, radius_km)
        path.obstruction_mrad = obstruction_mrad(d, tx_km, rx_km, radius_km) if tx_km < d else -rx_m / d
        path.line_of_sight = d <= tx_km + rx_km
        if path.line_of_sight:
            path.tx_angle_mrad = elevation_mrad(rx_m - tx_m, d, radius_km)
            path.rx_angle_mrad = elevation_mrad(tx_m - rx_m, d, radius_km)
            path.tx_horizon_km = closest_approach(d, tx_m, rx_m, radius_km)[0]  # where (141a) is highest
            path.rx_horizon_km = d - path.tx_horizon_km
        else:
            path.tx_angle_mrad = elevation_mrad(-tx_m, tx_km, radius_km)
            path.rx_angle_mrad = elevation_mrad(-rx_m, rx_km, radius_km)
            path.tx_horizon_km, path.rx_horizon_km = tx_km, rx_km
        path.tx_duct_m = path.tx_smooth_m = tx_m
        path.rx_duct_m = path.rx_smooth_m = rx_m
        path.roughness_m = 0.0
        path.bullington_50_db = path.smooth_50_db = _bullington_db(d, tx_m, rx_m, radius_km, path.frequency_ghz)
        path.bullington_beta_db = path.smooth_beta_db = _bullington_db(
            d, tx_m, rx_m, BETA_RADIUS_KM, path.frequency_ghz
        )


@kernel
def obstruction_mrad(distance_km: float, own_km: float, other_km: float, radius_km: float) -> float:
    """Stim − Str: how far an antenna's horizon, `own_km` away, stands above its ray to the other antenna."""
    return 500 / (radius_km * distance_km) * ((distance_km - own_km) ** 2 - other_km * other_km)


@kernel
def beyond_horizon_db(distance_km: float, tx_km: float, rx_km: float, radius_km: float, frequency_ghz: float) -> float:
    """Lbull of a path that is longer than its two horizon distances."""
    tx_mrad = obstruction_mrad(distance_km, tx_km, rx_km, radius_km)
    rx_mrad = obstruction_mrad(distance_km, rx_km, tx_km, radius_km)
    return bullington_db(hidden_nu(tx_mrad, rx_mrad, distance_km, frequency_ghz), distance_km)


@kernel
def _bullington_db(d: float, tx_m: float, rx_m: float, radius_km: float, frequency_ghz: float) -> float:
    tx_km, rx_km = horizon_km(tx_m, radius_km), horizon_km(rx_m, radius_km)
    if d >= tx_km + rx_km:
        return beyond_horizon_db(d, tx_km, rx_km, radius_km, frequency_ghz)
    first_km, height_m = closest_approach(d, tx_m, rx_m, radius_km)
    nu = -height_m * math.sqrt(0.002 * d * frequency_ghz / (LIGHT_M_GHZ * first_km * (d - first_km)))  # (16)
    return bullington_db(nu, d)
