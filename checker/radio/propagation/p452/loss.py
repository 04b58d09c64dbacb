"""P.452-18 §4: from a path's geometry and zones to its loss at any percentage of time."""

import math

import numpy as np
from numpy.typing import ArrayLike

from checker.arrays import Floats, Indices, Records
from checker.radio import elementary
from checker.radio.jit import inlined, kernel
from checker.radio.propagation.p452.diffraction import spherical_db
from checker.radio.propagation.p452.gases import SCATTER, gas_db_km, gas_table, path_gas_db_km
from checker.radio.propagation.p452.path import BETA_RADIUS_KM, PERCENT_RANGE, Record
from checker.radio.propagation.p452.zones import LN_10, inland_factor, log_beta0

LOG_50 = math.log10(50)
COUPLING_DB = 0.051  # (45b) for antennas of 0 dBi


def prepare(
    paths: Records,
    zones: Records,
    latitude_deg: Floats,
    n0: float,
    *,
    vertical: bool = True,
    gains_dbi: float = 0.0,
    pressure_hpa: float = 1013.0,
    temperature_c: float = 15.0,
) -> None:
    """Fill in what does not vary with time. `latitude_deg` is at mid-path; `gains_dbi` is Gt + Gr."""
    coupling_db = COUPLING_DB * math.exp(0.055 * gains_dbi)
    _prepare(paths, zones, latitude_deg, float(n0), vertical, coupling_db, gas_table(pressure_hpa, temperature_c))


def loss_db(paths: Records, percents: ArrayLike, which: ArrayLike) -> Floats:
    """Lb for each percentage (columns) on the prepared paths `which` (rows). Percentages are held at the ends."""
    rows, given = np.ascontiguousarray(which, np.intp), np.array(percents, np.float64).ravel()
    found = np.empty((len(rows), len(given)))
    _losses(paths, rows, given, found)
    return found


@kernel
def _prepare(
    paths: Records, zones: Records, latitude_deg: Floats, n0: float, vertical: bool, coupling_db: float, gases: Floats
) -> None:
    for i in range(len(paths)):
        path, zone = paths[i], zones[i]
        f, d, sea = path.frequency_ghz, path.distance_km, zone.sea_fraction
        log_f = math.log10(f)
        gas = path_gas_db_km(gases, log_f, sea)
        path.sea_fraction = sea
        path.slant_km = math.sqrt(d * d + ((path.tx_m - path.rx_m) / 1000) ** 2)  # (8a)
        path.free_space_db = 92.4 + 20 * (log_f + math.log10(path.slant_km)) + gas * path.slant_km  # (8)
        path.focusing_db = 2.6 * (1 - math.exp(-0.1 * (path.tx_horizon_km + path.rx_horizon_km)))  # (10)

        tau = inland_factor(zone.inland_km)
        path.log_beta0 = log_beta0(latitude_deg[i], zone.land_km, tau)
        path.beta0_deviate = normal_deviate(path.log_beta0)
        sphere_db = spherical_db(d, path.tx_smooth_m, path.rx_smooth_m, path.radius_km, f, sea, vertical)
        path.diffraction_50_db = path.bullington_50_db + max(sphere_db - path.smooth_50_db, 0.0)  # (40)
        sphere_db = spherical_db(d, path.tx_smooth_m, path.rx_smooth_m, BETA_RADIUS_KM, f, sea, vertical)
        path.diffraction_beta_db = path.bullington_beta_db + max(sphere_db - path.smooth_beta_db, 0.0)

        angle_mrad = 1000 * d / path.radius_km + path.tx_angle_mrad + path.rx_angle_mrad  # (145)
        path.scatter_50_db = scatter_db(log_f, math.log10(d), angle_mrad, n0) + coupling_db
        path.scatter_50_db += gas_db_km(gases, log_f, SCATTER) * d
        path.duct_db = _duct_db(path, zone, log_f) + gas * d  # (46)
        path.log_beta = path.log_beta0 + log_mu2(d, path.tx_duct_m, path.rx_duct_m, path.radius_km, tau)  # (54)
        if path.roughness_m > 10:
            between_km = min(d - path.tx_horizon_km - path.rx_horizon_km, 40.0)  # (57)
            path.log_beta -= 4.6e-5 / LN_10 * (path.roughness_m - 10) * (43 + 6 * between_km)  # (56)
        path.duct_exponent = duct_exponent(path.log_beta, d)

        # (1 − tanh x)/2 = 1/(1 + exp 2x)
        path.sight_weight = 1 / (1 + math.exp(2 * 3 * 0.8 * path.obstruction_mrad / 0.3))  # (58)
        path.short_weight = 1 / (1 + math.exp(2 * 3 * 0.5 * (d - 20) / 20))  # (59)


@kernel
def scatter_db(log_f: float, log_d: float, angle_mrad: float, n0: float) -> float:
    """(45) at 50 %, without Lc and Ag."""
    frequency_db = 25 * log_f - 2.5 * (log_f - math.log10(2.0)) ** 2  # (45a)
    return 190 + frequency_db + 20 * log_d + 0.573 * angle_mrad - 0.15 * n0


@kernel
def scatter_gain_db(log_percent: float) -> float:
    """The last term of (45)."""
    return float(10.1 * max(LOG_50 - log_percent, 0.0) ** 0.7)


@kernel
def duct_entry_db(frequency_ghz: float, log_f: float, horizons_km: float) -> float:
    """(47) without the terms of each site."""
    long_wave_db = 45.375 - 137 * frequency_ghz + 92.5 * frequency_ghz**2 if frequency_ghz < 0.5 else 0.0  # (47a)
    return 102.45 + 20 * (log_f + math.log10(horizons_km)) + long_wave_db


@kernel
def _duct_db(path: Record, zone: Record, log_f: float) -> float:
    """Af + γd θ′."""
    f = path.frequency_ghz
    cube_root = math.exp(LN_10 / 3 * log_f)
    loss_db = duct_entry_db(f, log_f, path.tx_horizon_km + path.rx_horizon_km)
    angle_mrad = 1000 * path.distance_km / path.radius_km
    for own_mrad, horizon_km, height_m, coast_km in (
        (path.tx_angle_mrad, path.tx_horizon_km, path.tx_m, zone.tx_coast_km),
        (path.rx_angle_mrad, path.rx_horizon_km, path.rx_m, zone.rx_coast_km),
    ):
        angle_mrad += min(own_mrad, 0.1 * horizon_km)  # (52), (52a)
        shield_mrad = own_mrad - 0.1 * horizon_km  # (48a)
        if shield_mrad > 0:  # (48)
            loss_db += 20 * math.log10(1 + 0.361 * shield_mrad * math.sqrt(f * horizon_km))
            loss_db += 0.264 * shield_mrad * cube_root
        if zone.sea_fraction >= 0.75 and coast_km <= min(horizon_km, 5.0):
            loss_db -= 3 * math.exp(-0.25 * coast_km * coast_km) * (1 + math.tanh(0.07 * (50 - height_m)))  # (49)
    return float(loss_db + 5e-5 * path.radius_km * cube_root * angle_mrad)  # (51)


@kernel
def log_mu2(distance_km: float, tx_m: float, rx_m: float, radius_km: float, tau: float) -> float:
    """log10 of (55)."""
    alpha = max(-0.6 - 3.5e-9 * distance_km**3.1 * tau, -3.4)  # (55a)
    return min(alpha * math.log10(500 / radius_km * (distance_km / (math.sqrt(tx_m) + math.sqrt(rx_m))) ** 2), 0.0)


@kernel
def duct_exponent(log_beta: float, distance_km: float) -> float:
    """Γ of (53a)."""
    decay = (9.51 - 4.8 * log_beta + 0.198 * log_beta * log_beta) * 1e-6 * distance_km**1.13
    return 1.076 * math.exp(-1.012 * math.log(2.0058 - log_beta) - decay)


@kernel
def normal_deviate(log_percent: float) -> float:
    """Attachment 3, with the sign that makes it positive below 50 %."""
    t = math.sqrt(-2 * LN_10 * (max(log_percent, -4.0) - 2))  # (158a)
    return t - ((0.010328 * t + 0.802853) * t + 2.515516698) / (((0.001308 * t + 0.189269) * t + 1.432788) * t + 1)


@inlined
def soft_minimum(first: float, second: float, scale: float) -> float:
    """−scale · ln(exp(−first/scale) + exp(−second/scale)), without overflow. NaN if either is."""
    gap = abs(first - second) * (1 / scale)
    return min(first, second) - scale * elementary.log1p(elementary.exp(-(50.0 if gap > 50 else gap)))


@kernel
def _losses(paths: Records, rows: Indices, percents: Floats, found: Floats) -> None:
    """§4.5."""
    terms = np.empty((3, len(percents)))
    for k in range(len(percents)):
        log_p = math.log10(min(max(percents[k], PERCENT_RANGE[0]), PERCENT_RANGE[1]))
        terms[0, k], terms[1, k], terms[2, k] = log_p, normal_deviate(log_p), scatter_gain_db(log_p)
    for i in range(len(rows)):
        if not -len(paths) <= rows[i] < len(paths):
            raise IndexError("there is no such path")
        path = paths[rows[i]]  # it is read here, so that the inner loop can use vector instructions
        free_space_db, focusing_db, log_beta0 = path.free_space_db, path.focusing_db, path.log_beta0
        median_db, beta_db, beta0_deviate = path.diffraction_50_db, path.diffraction_beta_db, path.beta0_deviate
        land, distance_km, scatter_50_db = 1 - path.sea_fraction, path.distance_km, path.scatter_50_db
        duct_db, log_beta, duct_exponent = path.duct_db, path.log_beta, path.duct_exponent
        short_weight, sight_weight = path.short_weight, path.sight_weight
        for k in range(len(percents)):
            log_p, deviate, scatter_gain = terms[0, k], terms[1, k], terms[2, k]
            share = 1.0 if log_p < log_beta0 else deviate / beta0_deviate  # (41)
            edge_db = median_db + share * (beta_db - median_db)  # (42)
            sight_db = free_space_db + focusing_db * (log_p - LOG_50)  # (11)
            diffracted_db = sight_db + edge_db  # (44)

            notional_db = free_space_db + focusing_db * (min(log_p, log_beta0) - LOG_50)  # (11) or (12)
            notional_db += land * edge_db
            notional_db += (1 - share) * (free_space_db + median_db - notional_db)  # (43), (60)

            ratio = log_p - log_beta
            ducted_db = duct_db - 12 + (1.2 + 3.7e-3 * distance_km) * ratio
            ducted_db += 12 * elementary.exp(LN_10 * duct_exponent * ratio)  # (46), (53)
            enhanced_db = -soft_minimum(-ducted_db, -sight_db, 2.5)  # (61)
            blend_db = diffracted_db
            if not enhanced_db > diffracted_db:
                blend_db = enhanced_db + (diffracted_db - enhanced_db) * short_weight  # (62)
            blend_db += (notional_db - blend_db) * sight_weight  # (63)
            found[i, k] = soft_minimum(scatter_50_db - scatter_gain, blend_db, 5 / LN_10)  # (64)
