"""P.528-5 §6 to §9: a direct and a reflected ray, blending into diffraction near the horizon."""

import math
from typing import NamedTuple

from checker.radio.jit import kernel
from checker.radio.propagation.p528.constants import (
    CONDUCTIVITY_S_M,
    EARTH_RADIUS_KM,
    EFFECTIVE_RADIUS_KM,
    PERMITTIVITY,
)
from checker.radio.propagation.p528.rays import Terminal

LIGHT_KM_MHZ = 0.2997925  # (33)
_STEEP_RAD = math.atan(0.1)  # the official tables show no divergence from this angle on; the text is silent


class Optics(NamedTuple):
    """The two rays for one angle of reflection."""

    grazing_rad: float  # ψ
    distance_km: float
    direct_km: float  # r0
    reflected_km: float  # r12
    difference_km: float  # Δr
    reduced_km: float  # Rr
    radius_km: float  # aa
    elevation_rad: float  # θh1, at the low terminal


@kernel
def line_of_sight(
    low: Terminal,
    high: Terminal,
    distance_km: float,
    frequency_mhz: float,
    vertical: bool,
    horizon_loss_db: float,
    diffraction_db_km: float,
) -> tuple[Optics, float, float]:
    """§6: the rays, the loss beyond free space and gases (dB), and the strength of the reflection, RTg."""
    wavelength_km = LIGHT_KM_MHZ / frequency_mhz
    horizons_km = low.horizon_km + high.horizon_km
    lossless_km = horizons_km - horizon_loss_db / diffraction_db_km  # (13)
    sixth_km = _solve(low, high, math.nan, wavelength_km / 6).distance_km  # step 6-3
    if low.horizon_km >= lossless_km or lossless_km >= horizons_km:  # (34), whose first d is the low horizon
        blend_km = sixth_km if low.horizon_km <= sixth_km <= horizons_km else low.horizon_km
    else:
        blend_km = sixth_km if lossless_km < sixth_km < horizons_km else lossless_km  # (35)

    optics = _solve(low, high, distance_km, math.nan)  # step 6-7
    loss_db, reflection = _two_rays(optics, frequency_mhz, vertical)
    if distance_km > blend_km:
        start_db, _ = _two_rays(_solve(low, high, blend_km, math.nan), frequency_mhz, vertical)  # step 6-6
        loss_db = start_db + (horizon_loss_db - start_db) * (distance_km - blend_km) / (horizons_km - blend_km)  # (55)
    return optics, loss_db, reflection


@kernel
def _solve(low: Terminal, high: Terminal, distance_km: float, difference_km: float) -> Optics:
    """The rays that span a distance, or that differ by a length; the other one is NaN."""
    grazing_rad = step_rad = math.pi / 4
    while True:
        optics = _ray_optics(low, high, grazing_rad)
        step_rad /= 2
        close = abs(optics.distance_km - distance_km) < 1e-3 * min(distance_km, 1.0)  # 1 m, as the tables show
        if close or abs(optics.difference_km - difference_km) < 1e-6 * difference_km or step_rad < 1e-13:
            return optics
        too_shallow = optics.distance_km > distance_km or optics.difference_km < difference_km
        grazing_rad += step_rad if too_shallow else -step_rad


@kernel
def _ray_optics(low: Terminal, high: Terminal, grazing_rad: float) -> Optics:
    """§7."""
    cosine, sine = math.cos(grazing_rad), math.sin(grazing_rad)
    radius_km = EARTH_RADIUS_KM / (1 + (EARTH_RADIUS_KM / EFFECTIVE_RADIUS_KM - 1) * cosine)  # (38) to (40)
    share = (radius_km - EARTH_RADIUS_KM) / (EFFECTIVE_RADIUS_KM - EARTH_RADIUS_KM)
    h1 = low.height_km - share * (low.height_km - low.effective_height_km)  # (41), (42)
    h2 = high.height_km - share * (high.height_km - high.effective_height_km)
    # (43) to (45) and (57) by the law of cosines, which keeps its precision on short paths
    rise_km = radius_km * sine
    r1 = h1 * (2 * radius_km + h1) / (math.sqrt(rise_km * rise_km + h1 * (2 * radius_km + h1)) + rise_km)
    r2 = h2 * (2 * radius_km + h2) / (math.sqrt(rise_km * rise_km + h2 * (2 * radius_km + h2)) + rise_km)
    theta1, theta2 = math.asin(r1 * cosine / (radius_km + h1)), math.asin(r2 * cosine / (radius_km + h2))
    span_km = (r1 + r2) * cosine
    above1, above2 = (h1, h2) if grazing_rad > 1.56 else (r1 * sine, r2 * sine)  # (46)
    direct_km = max(abs(h2 - h1), math.sqrt(span_km * span_km + (above2 - above1) ** 2))  # (50)
    return Optics(
        grazing_rad,
        radius_km * (theta1 + theta2),  # (48)
        direct_km,
        r1 + r2,  # (51)
        4 * above1 * above2 / (direct_km + r1 + r2),  # (52)
        r1 * r2 / (r1 + r2),  # (58)
        radius_km,
        math.atan((above2 - above1) / span_km) - theta1,  # (49), (53)
    )


@kernel
def _two_rays(optics: Optics, frequency_mhz: float, vertical: bool) -> tuple[float, float]:
    """Steps 8-2 to 8-8: the loss (dB, never a gain) and the strength of the reflection."""
    sine = math.sin(optics.grazing_rad)
    magnitude, phase_rad = ground_reflection(optics.grazing_rad, frequency_mhz, vertical)
    spread = 2 * optics.reduced_km / optics.radius_km
    divergence = 1 / math.sqrt(1 + spread * (1 + sine * sine) / sine + spread * spread)  # (59)
    if optics.grazing_rad >= _STEEP_RAD:
        divergence = 1.0
    vertical_path = optics.distance_km < 1e-6  # there (51) gives r12 = 0
    length_factor = 1.0 if vertical_path else min(optics.direct_km / optics.reflected_km, 1.0)  # (60)
    strength = magnitude * divergence * length_factor  # (61)
    wavelengths = optics.difference_km * frequency_mhz / LIGHT_KM_MHZ
    if wavelengths > 0.5:  # ψ is above the limit of step 6-2
        return 0.0, strength
    power = 1 + 2 * strength * math.cos(2 * math.pi * wavelengths + phase_rad) + strength * strength  # (62), (63)
    return -10 * math.log10(min(power, 1.0)), strength  # (64) to (66)


@kernel
def ground_reflection(grazing_rad: float, frequency_mhz: float, vertical: bool) -> tuple[float, float]:
    """§9: the magnitude and phase (rad) of the reflection coefficient of average ground."""
    sine = math.sin(grazing_rad)
    x = 18_000 * CONDUCTIVITY_S_M / frequency_mhz  # (67)
    y = PERMITTIVITY - (1 - sine * sine)  # (68)
    p = math.sqrt((math.sqrt(y * y + x * x) + y) / 2)  # (69), (70)
    q = x / (2 * p)  # (71)
    if vertical:
        b = (PERMITTIVITY * PERMITTIVITY + x * x) / (p * p + q * q)  # (72)
        a = 2 * (p * PERMITTIVITY + q * x) / (p * p + q * q)  # (73)
        alpha = math.atan2(PERMITTIVITY * sine - q, PERMITTIVITY * sine - p)  # (75), as printed
        beta = math.atan2(x * sine + q, PERMITTIVITY * sine + p)  # (76)
    else:
        b, a = 1 / (p * p + q * q), 2 * p / (p * p + q * q)
        alpha, beta = math.atan2(-q, sine - p), math.atan2(q, sine + p)
    even = 1 + b * sine * sine
    return math.sqrt(max(even - a * sine, 0.0) / (even + a * sine)), alpha - beta  # (74), (77)
