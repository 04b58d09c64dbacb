"""P.528-5 beyond the horizon: smooth-Earth diffraction (§10), troposcatter (§11) and their joint (steps 3-6, 3-7)."""

import math

from checker.radio.jit import kernel
from checker.radio.propagation.p528.constants import (
    CONDUCTIVITY_S_M,
    EARTH_RADIUS_KM,
    EFFECTIVE_RADIUS_KM,
    PERMITTIVITY,
    SURFACE_REFRACTIVITY,
)
from checker.radio.propagation.p528.rays import Terminal

LAST_JOINT_KM = 102  # beyond the horizon: the search of step 3-6 ends here at the latest
EPSILON_1 = 5.67e-6 * SURFACE_REFRACTIVITY**2 - 0.00232 * SURFACE_REFRACTIVITY + 0.031  # (108)
EPSILON_2 = 0.0002 * SURFACE_REFRACTIVITY**2 - 0.06 * SURFACE_REFRACTIVITY + 6.6  # (109)
_RAY_CURVATURE = 1 / EARTH_RADIUS_KM - 1 / EFFECTIVE_RADIUS_KM  # (96), at the surface
_SCALE_HEIGHT_KM = SURFACE_REFRACTIVITY * 1e-6 / _RAY_CURVATURE  # (97)
_ROOT_2 = math.sqrt(2)


@kernel
def diffraction_line(low: Terminal, high: Terminal, frequency_mhz: float, vertical: bool) -> tuple[float, float]:
    """Step 3-3: the diffraction loss at the horizon (dB), and its slope (dB/km)."""
    cube_root = frequency_mhz ** (1 / 3)
    s = 18_000 * CONDUCTIVITY_S_M / frequency_mhz  # (79)
    k = 0.01778 / cube_root / ((PERMITTIVITY - 1) ** 2 + s * s) ** 0.25  # (80)
    if vertical:
        k *= math.sqrt(PERMITTIVITY * PERMITTIVITY + s * s)
    scale = (1.607 - k) * cube_root  # (81)
    heights_db = _height_gain_db(scale * low.horizon_km, k) + _height_gain_db(scale * high.horizon_km, k)

    step_km = EFFECTIVE_RADIUS_KM ** (2 / 3) / cube_root
    near_km = low.horizon_km + high.horizon_km + step_km / 2  # (8)
    near_db = _distance_term_db(scale * near_km) - heights_db - 20  # (78)
    far_db = _distance_term_db(scale * (near_km + step_km)) - heights_db - 20  # (9)
    return near_db - (far_db - near_db) / 2, (far_db - near_db) / step_km  # (10) to (12)


@kernel
def _distance_term_db(x: float) -> float:
    return 0.05751 * x - 10 * math.log10(x)  # (82)


@kernel
def _height_gain_db(x: float, k: float) -> float:
    """Step 10-5."""
    if x >= 2000:
        return _distance_term_db(x)  # (84)
    y = 40 * math.log10(x) - 117  # (83)
    if x > 200:
        weight = 0.0134 * x * math.exp(-0.005 * x)  # (85)
        return weight * y + (1 - weight) * _distance_term_db(x)  # (86)
    log_k = math.log10(k)
    if x >= -450 / (log_k * log_k * log_k):  # (87)
        return y if abs(y) < 117 else -117.0  # (88)
    return 20 * log_k - 15 + 0.000025 * x * x / k


@kernel
def transhorizon(
    low: Terminal,
    high: Terminal,
    beyond_km: float,
    frequency_mhz: float,
    horizon_loss_db: float,
    diffraction_db_km: float,
) -> tuple[float, float, float]:
    """The loss beyond free space and gases (dB), the common volume's height (km) and the scattering angle (rad).

    `beyond_km` is the distance between the two horizons.
    """
    joint_km = 3.0  # (15) has 2 km, but the official tables never join the two models so near the horizon
    at_joint_db = _troposcatter(low, high, joint_km, frequency_mhz)[0]
    while True:  # steps 3-6.1 to 3-6.5
        before_db = at_joint_db
        joint_km += 1
        at_joint_db = _troposcatter(low, high, joint_km, frequency_mhz)[0]
        valid = min(before_db, at_joint_db) >= 20
        if (valid and at_joint_db - before_db <= diffraction_db_km) or joint_km >= LAST_JOINT_KM:
            break

    scatter_db, volume_km, angle_rad = _troposcatter(low, high, beyond_km, frequency_mhz)
    if before_db >= horizon_loss_db + diffraction_db_km * (joint_km - 1):  # (17): case 1
        diffraction_db = horizon_loss_db + diffraction_db_km * beyond_km  # (20)
        loss_db = diffraction_db if beyond_km < joint_km else min(diffraction_db, scatter_db)  # (21), (22)
    else:
        slope_db_km = (before_db - horizon_loss_db) / (joint_km - 1)  # (18)
        # The line starts from the loss at the horizon, as step 3-6.6 says and the official tables show. (19) does not.
        loss_db = horizon_loss_db + slope_db_km * beyond_km if beyond_km < joint_km else scatter_db
    return loss_db, volume_km, angle_rad


@kernel
def _curvature(height_km: float) -> float:
    """(101): the Earth's curvature less the ray's, per km."""
    return 1 / EARTH_RADIUS_KM - _RAY_CURVATURE * math.exp(-height_km / _SCALE_HEIGHT_KM)


@kernel
def _troposcatter(low: Terminal, high: Terminal, beyond_km: float, frequency_mhz: float) -> tuple[float, float, float]:
    """§11: the loss (dB), the common volume's height (km) and the scattering angle (rad)."""
    if beyond_km <= 0:
        return 0.0, 0.0, 0.0
    half_km = beyond_km / 2  # (94)
    square = half_km * half_km
    q0 = 1 / EFFECTIVE_RADIUS_KM  # (100)
    qa, qb = _curvature(q0 * square / 8), _curvature(q0 * square / 2)  # (98), (99)
    qa, qb = _curvature((7 * q0 + 6 * qa - qb) * square / 96), _curvature((q0 + 2 * qa) * square / 6)  # (102) to (104)
    volume_km = (q0 + 2 * qa) * square / 6  # (105)
    angle_rad = (q0 + 4 * qa + qb) * half_km / 3  # (106), (107)

    gamma = 0.1424 * (1 + EPSILON_1 * math.exp(-((volume_km / 4) ** 6.0)))  # (110)
    efficiency_db = (
        83.1
        - EPSILON_2 / (1 + 0.07716 * volume_km * volume_km)
        + 40 * math.log10(0.1424 / gamma)
        + 20 / math.log(10) * gamma * volume_km
    )  # (111)

    # (112), (113): with (28), the root of XA is the tangent from the terminal to its horizon
    leg1_km = EFFECTIVE_RADIUS_KM * math.tan(low.horizon_km / EFFECTIVE_RADIUS_KM) + half_km
    leg2_km = EFFECTIVE_RADIUS_KM * math.tan(high.horizon_km / EFFECTIVE_RADIUS_KM) + half_km
    length_km = leg1_km + leg2_km  # (114)
    wavenumber = frequency_mhz / 0.0477  # (117)
    volume_db = _scattering_volume_db(
        (leg1_km - leg2_km) / length_km,  # (115)
        gamma * angle_rad * length_km / 2,  # (116)
        2 * wavenumber * angle_rad * low.effective_height_km,  # (118)
        2 * wavenumber * angle_rad * high.effective_height_km,
    )
    angle_db = 10 * math.log10(wavenumber * angle_rad * angle_rad * angle_rad / length_km)
    return efficiency_db + volume_db + angle_db, volume_km, angle_rad  # (89)


@kernel
def _scattering_volume_db(s: float, eta: float, rho1: float, rho2: float) -> float:
    x1, x2 = (1 + s) * (1 + s) * eta, (1 - s) * (1 - s) * eta  # (120), (121)
    w1, w2 = x1 * x1 / (x1 * x1 + rho1 * rho1), x2 * x2 / (x2 * x2 + rho2 * rho2)  # Xv²/q, by (122), (123)
    symmetry = 1 - s * s
    b = 6 + 8 * s * s + 8 * (1 - s) * w1 * (1 - w1) + 8 * (1 + s) * w2 * (1 - w2)
    b += 2 * symmetry * (1 + 2 * w1) * (1 + 2 * w2)  # (125)
    heights = (1 + _ROOT_2 / rho1) * (1 + _ROOT_2 / rho2)
    c = 12 * heights * heights * (rho1 + rho2) / (rho1 + rho2 + 2 * _ROOT_2)  # (126)
    ratio = (1 + x1 * x1 / (rho1 * rho1)) * (1 + x2 * x2 / (rho2 * rho2))
    return 10 * math.log10((symmetry * symmetry * eta + b) * eta * ratio + c)  # (119), (124)
