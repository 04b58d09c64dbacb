"""Rays through the layered atmosphere of P.676-12 Annex 1, and the terminals' horizons (P.528-5 §4, §5)."""

import math
from typing import NamedTuple

from checker.arrays import Floats
from checker.radio.jit import kernel
from checker.radio.propagation.p528.atmosphere import absorption_db_km, refractive_index
from checker.radio.propagation.p528.constants import EARTH_RADIUS_KM, EFFECTIVE_RADIUS_KM

_GROWTH = math.exp(0.01)  # of each layer's thickness over that of the one below
_LAYERS_PER_ABSORPTION = 4  # absorption is read once for so many layers, at the ray's mean height in them
_GRAZING_TOLERANCE_KM = 0.001


class Terminal(NamedTuple):
    height_km: float
    effective_height_km: float
    horizon_km: float
    ray_km: float  # to the horizon
    absorption_db: float  # along that ray


@kernel
def terminal(height_km: float, profile: Floats) -> Terminal:
    """§4. `profile` is the absorption by height at the path's frequency."""
    ray_km, absorption_db, central_angle = rising_ray(0.0, height_km, 0.0, profile)
    horizon_km = central_angle * EARTH_RADIUS_KM  # (32)
    effective_height_km = EFFECTIVE_RADIUS_KM / math.cos(horizon_km / EFFECTIVE_RADIUS_KM) - EFFECTIVE_RADIUS_KM  # (28)
    return Terminal(height_km, effective_height_km, horizon_km, ray_km, absorption_db)


@kernel
def rising_ray(low_km: float, high_km: float, elevation_rad: float, profile: Floats) -> tuple[float, float, float]:
    """Length (km), absorption (dB) and angle at the Earth's centre (rad) of a ray from one height up to another.

    The layers must be P.676's own: a finer trace moves the horizon, and the diffraction loss with it.
    """
    if high_km <= low_km:
        return 0.0, 0.0, 0.0
    first = math.floor(100 * math.log(1e4 * low_km * (_GROWTH - 1) + 1))  # P.676 (16a)
    count = max(math.ceil(100 * math.log(1e4 * high_km * (_GROWTH - 1) + 1)) - first, 1)  # P.676 (16b)
    thickness_km = (high_km - low_km) * (_GROWTH - 1) / (math.exp(0.01 * count) - 1)  # P.676 (14), (16c)
    invariant_km = refractive_index(low_km + thickness_km / 2) * (EARTH_RADIUS_KM + low_km) * math.cos(elevation_rad)

    length_km = absorption_db = central_angle = pending_km = pending_moment = 0.0
    bottom_km = low_km
    for layer in range(count):
        middle_km = bottom_km + thickness_km / 2
        inner_km = EARTH_RADIUS_KM + bottom_km
        outer_km = inner_km + thickness_km
        # The ray is straight in a layer. Snell's law gives that line's least distance from the Earth's centre.
        nearest_km = min(invariant_km / refractive_index(middle_km), inner_km)
        chord_km = math.sqrt((outer_km - nearest_km) * (outer_km + nearest_km)) - math.sqrt(
            (inner_km - nearest_km) * (inner_km + nearest_km)
        )  # P.676 (17)
        sine = chord_km * nearest_km / (inner_km * outer_km)
        central_angle += sine * (1 + sine * sine * (1 / 6))  # the sum is (31)
        pending_km += chord_km
        pending_moment += chord_km * middle_km
        if pending_km > 0 and (layer % _LAYERS_PER_ABSORPTION == 0 or layer == count - 1):
            absorption_db += pending_km * absorption_db_km(profile, pending_moment / pending_km)  # P.676 (13)
            length_km += pending_km
            pending_km = pending_moment = 0.0
        bottom_km += thickness_km
        thickness_km *= _GROWTH
    return length_km, absorption_db, central_angle


@kernel
def direct_ray(low_km: float, high_km: float, elevation_rad: float, profile: Floats) -> tuple[float, float]:
    """Length (km) and absorption (dB) of the ray that leaves the low terminal at any elevation (step 6-9)."""
    if elevation_rad >= 0:
        length_km, absorption_db, _ = rising_ray(low_km, high_km, elevation_rad, profile)
        return length_km, absorption_db

    # P.676 §2.2.2: trace both ways from the ray's lowest point. The official tables show that point found to 1 m.
    invariant_km = refractive_index(low_km) * (EARTH_RADIUS_KM + low_km) * math.cos(elevation_rad)
    lowest_km = step_km = low_km / 2
    for _ in range(40):
        excess_km = refractive_index(lowest_km) * (EARTH_RADIUS_KM + lowest_km) - invariant_km
        if abs(excess_km) <= _GRAZING_TOLERANCE_KM:
            break
        step_km /= 2
        lowest_km -= math.copysign(step_km, excess_km)
    down_km, down_db, _ = rising_ray(lowest_km, low_km, 0.0, profile)
    up_km, up_db, _ = rising_ray(lowest_km, high_km, 0.0, profile)
    return down_km + up_km, down_db + up_db
