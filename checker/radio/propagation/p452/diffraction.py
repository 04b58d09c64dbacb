"""P.452-18 §4.2: diffraction by a knife edge and by a spherical Earth."""

import math

from checker.radio.jit import kernel
from checker.radio.propagation.p452.path import LIGHT_M_GHZ

_LAND, _SEA = (22.0, 0.003), (80.0, 5.0)  # relative permittivity, and conductivity in S/m


@kernel
def bullington_db(nu: float, distance_km: float) -> float:
    """(13), (22): the loss for the diffraction parameter of the Bullington point."""
    if nu <= -0.78:
        return 0.0
    edge_db = 6.9 + 20 * math.log10(math.sqrt((nu - 0.1) * (nu - 0.1) + 1) + nu - 0.1)
    return edge_db + (1 - math.exp(-edge_db / 6)) * (10 + 0.02 * distance_km)


@kernel
def hidden_nu(tx_mrad: float, rx_mrad: float, distance_km: float, frequency_ghz: float) -> float:
    """(19) put into (20). Each angle is that of an antenna's horizon above the direct ray: Stim − Str, Srim + Str."""
    return math.sqrt(0.002 / LIGHT_M_GHZ * frequency_ghz * distance_km * max(tx_mrad * rx_mrad, 0.0))


@kernel
def horizon_km(height_m: float, radius_km: float) -> float:
    """One term of (23)."""
    return math.sqrt(0.002 * radius_km * height_m)


@kernel
def closest_approach(distance_km: float, tx_m: float, rx_m: float, radius_km: float) -> tuple[float, float]:
    """Where a ray in line of sight has least Fresnel clearance over a sphere: dse1 (km), and its height hse (m)."""
    c = (tx_m - rx_m) / (tx_m + rx_m)  # (25d)
    m = 250 * distance_km * distance_km / (radius_km * (tx_m + rx_m))  # (25e)
    root = math.sqrt(3 * m / (m + 1))
    b = 2 / root * math.sin(math.asin(1.5 * c * root / (m + 1)) / 3)  # (25c), as cos(π/3 + acos(x)/3) = sin(asin(x)/3)
    first_km, second_km = distance_km * (1 + b) / 2, distance_km * (1 - b) / 2  # (25a), (25b)
    height_m = (tx_m * second_km + rx_m * first_km) / distance_km - 500 * first_km * second_km / radius_km  # (24)
    return first_km, height_m


@kernel
def spherical_db(
    distance_km: float, tx_m: float, rx_m: float, radius_km: float, frequency_ghz: float, sea: float, vertical: bool
) -> float:
    """Ldsph of §4.2.2. `sea` is the fraction of the path over water."""
    in_sight = distance_km < horizon_km(tx_m, radius_km) + horizon_km(rx_m, radius_km)
    share = 1.0
    if in_sight:
        first_km, height_m = closest_approach(distance_km, tx_m, rx_m, radius_km)
        needed_m = 17.456 * math.sqrt(first_km * (1 - first_km / distance_km) * LIGHT_M_GHZ / frequency_ghz)  # (26)
        if height_m > needed_m:
            return 0.0
        share = 1 - height_m / needed_m  # (28)
        radius_km = 500 * (distance_km / (math.sqrt(tx_m) + math.sqrt(rx_m))) ** 2  # (27)
    loss_db = 0.0
    for weight, ground in ((1 - sea, _LAND), (sea, _SEA)):  # (29)
        if weight > 0:
            loss_db += weight * _first_term_db(distance_km, tx_m, rx_m, radius_km, frequency_ghz, ground, vertical)
    return 0.0 if in_sight and loss_db < 0 else share * loss_db


@kernel
def _first_term_db(
    distance_km: float,
    tx_m: float,
    rx_m: float,
    radius_km: float,
    frequency_ghz: float,
    ground: tuple[float, float],
    vertical: bool,
) -> float:
    """§4.2.2.1."""
    permittivity, conduction = ground[0], (18 * ground[1] / frequency_ghz) ** 2
    root = (radius_km * frequency_ghz) ** (1 / 3)
    k2 = (0.036 / root) ** 2 / math.sqrt((permittivity - 1) ** 2 + conduction)  # K², by (30a)
    if vertical:
        k2 *= permittivity * permittivity + conduction  # (30b)
    beta = (1 + 1.6 * k2 + 0.67 * k2 * k2) / (1 + 4.5 * k2 + 1.53 * k2 * k2)  # (31)
    x = 21.88 * beta * root / radius_km * distance_km  # (32)
    distance_db = 11 + 10 * math.log10(x) - 17.6 * x if x >= 1.6 else -20 * math.log10(x) - 5.6488 * x**1.425  # (34)
    per_metre = 0.9575 * beta * beta * root * root / radius_km  # (33), (36)
    floor_db = 2 + 10 * math.log10(k2)
    gains_db = max(_height_gain_db(per_metre * tx_m), floor_db) + max(_height_gain_db(per_metre * rx_m), floor_db)
    return float(-distance_db - gains_db)  # (37)


@kernel
def _height_gain_db(b: float) -> float:
    """(35)."""
    if b > 2:
        return 17.6 * math.sqrt(b - 1.1) - 5 * math.log10(b - 1.1) - 8
    return 20 * math.log10(b + 0.1 * b * b * b)
