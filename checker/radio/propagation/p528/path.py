"""P.528-5 §3: from a path to the distribution of its loss."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from checker.arrays import Floats
from checker.radio.jit import kernel
from checker.radio.propagation.p528 import variability
from checker.radio.propagation.p528.atmosphere import absorption_profiles
from checker.radio.propagation.p528.constants import FREQUENCY_RANGE_MHZ, HEIGHT_RANGE_M, LONGEST_PATH_KM
from checker.radio.propagation.p528.line_of_sight import LIGHT_KM_MHZ, line_of_sight
from checker.radio.propagation.p528.rays import direct_ray, rising_ray, terminal
from checker.radio.propagation.p528.transhorizon import diffraction_line, transhorizon


class _Geometry(NamedTuple):
    """What the kernel finds. Beyond the horizon, `sight_*` are those of the path cut to 1 km short of it."""

    horizons_km: Floats
    ray_km: Floats  # for the free-space loss
    absorption_db: Floats
    excess_db: Floats  # the two rays, diffraction or troposcatter
    scattering_rad: Floats
    sight_distance_km: Floats
    sight_excess_db: Floats
    sight_elevation_rad: Floats
    sight_reflection: Floats
    sight_difference_km: Floats
    sight_ray_km: Floats


def predict(
    distance_km: ArrayLike, height1_m: ArrayLike, height2_m: ArrayLike, frequency_mhz: ArrayLike, *, vertical: bool
) -> variability.Distribution:
    """The loss of each path, as a distribution over time. It is NaN for a path outside the model's range.

    The arguments broadcast to one dimension. Either terminal may be the higher.
    """
    arrays = np.broadcast_arrays(*np.atleast_1d(distance_km, height1_m, height2_m, frequency_mhz))
    distance, first_m, second_m, frequency = (np.asarray(values, dtype=np.float64) for values in arrays)
    low_m, high_m = np.minimum(first_m, second_m), np.maximum(first_m, second_m)
    valid = (low_m >= HEIGHT_RANGE_M[0]) & (high_m <= HEIGHT_RANGE_M[1])
    valid &= (frequency >= FREQUENCY_RANGE_MHZ[0]) & (frequency <= FREQUENCY_RANGE_MHZ[1])
    valid &= (distance >= 0) & (distance <= LONGEST_PATH_KM) & ((distance > 0) | (high_m > low_m))
    frequency = np.where(valid, frequency, np.nan)

    found = np.empty((len(_Geometry._fields), np.count_nonzero(valid)))
    profiles, profile_row = absorption_profiles(frequency[valid])
    inputs = np.stack([distance[valid], low_m[valid] / 1000, high_m[valid] / 1000, frequency[valid], profile_row])
    _trace(inputs, bool(vertical), profiles, np.empty(profiles.shape[1]), found)
    columns = np.full((len(found), len(valid)), np.nan)
    columns[:, valid] = found
    return _distribution(_Geometry(*columns), distance, frequency)


def _distribution(path: _Geometry, distance_km: Floats, frequency_mhz: Floats) -> variability.Distribution:
    """§12 and §13."""
    weight = variability.elevation_weight(path.sight_elevation_rad)
    sight = variability.long_term(path.sight_distance_km, path.horizons_km, frequency_mhz, weight, path.sight_excess_db)
    wavelengths = path.sight_difference_km * frequency_mhz / LIGHT_KM_MHZ
    k_db = variability.sight_k_db(sight.cut_db, path.sight_reflection, wavelengths, path.sight_ray_km, frequency_mhz)
    k_db += (20 - k_db) * np.minimum(path.scattering_rad / np.radians(1.5), 1)  # (127)
    weight = np.where(distance_km < path.horizons_km, weight, 1.0)
    slow = variability.long_term(distance_km, path.horizons_km, frequency_mhz, weight, path.excess_db)
    free_space_db = 20 * np.log10(frequency_mhz * path.ray_km) + 32.45  # (25), (36)
    return variability.Distribution(free_space_db + path.absorption_db, slow, k_db)


@kernel
def _trace(inputs: Floats, vertical: bool, profiles: Floats, profile: Floats, found: Floats) -> None:
    """Fill a column of `found` for each column of `inputs`, in the order of _Geometry."""
    for i in range(inputs.shape[1]):
        distance_km, frequency_mhz = inputs[0, i], inputs[3, i]
        row = min(int(inputs[4, i]), len(profiles) - 2)
        for k in range(len(profile)):
            profile[k] = profiles[row, k] + (inputs[4, i] - row) * (profiles[row + 1, k] - profiles[row, k])

        low, high = terminal(inputs[1, i], profile), terminal(inputs[2, i], profile)
        horizons_km = low.horizon_km + high.horizon_km  # (7)
        horizon_db, slope_db_km = diffraction_line(low, high, frequency_mhz, vertical)
        sight_km = distance_km if distance_km < horizons_km else horizons_km - 1  # step 12-3
        optics, sight_db, reflection = line_of_sight(
            low, high, sight_km, frequency_mhz, vertical, horizon_db, slope_db_km
        )
        sight_ray_km, absorption_db = direct_ray(low.height_km, high.height_km, optics.elevation_rad, profile)
        # (36) names the traced ray, but the official tables use r0. On short level paths the traced one is too long.
        ray_km, excess_db, scattering_rad = optics.direct_km, sight_db, 0.0
        if distance_km >= horizons_km:
            excess_db, volume_km, scattering_rad = transhorizon(
                low, high, distance_km - horizons_km, frequency_mhz, horizon_db, slope_db_km
            )
            rise_km, rise_db, _ = rising_ray(0.0, volume_km, 0.0, profile)  # step 3-8
            absorption_db = low.absorption_db + high.absorption_db + 2 * rise_db  # (23)
            ray_km = low.ray_km + high.ray_km + 2 * rise_km  # (24)

        values = (
            horizons_km,
            ray_km,
            absorption_db,
            excess_db,
            scattering_rad,
            sight_km,
            sight_db,
            optics.elevation_rad,
            reflection,
            optics.difference_km,
            sight_ray_km,
        )
        for k in range(len(values)):
            found[k, i] = values[k]
