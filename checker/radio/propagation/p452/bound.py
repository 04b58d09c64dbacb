"""A loss that P.452-18 never goes below. docs/propagation.md gives the proof, under the same step numbers."""

import math
from functools import lru_cache

import numpy as np

from checker.arrays import Floats, Records
from checker.radio.jit import kernel
from checker.radio.propagation.p452.diffraction import horizon_km
from checker.radio.propagation.p452.flat import beyond_horizon_db, obstruction_mrad
from checker.radio.propagation.p452.gases import LAND, SCATTER, gas_db_km, gas_table
from checker.radio.propagation.p452.loss import (
    LOG_50,
    duct_entry_db,
    duct_exponent,
    log_mu2,
    normal_deviate,
    scatter_db,
    scatter_gain_db,
    soft_minimum,
)
from checker.radio.propagation.p452.path import BETA_RADIUS_KM, PERCENT_RANGE, effective_radius_km, in_range
from checker.radio.propagation.p452.zones import LN_10, inland_factor, log_beta0

_SLACK_DB = 0.01  # for Fj beyond 1 mrad, the step in β0 at 70°, and rounding
_LEAST_DUCT_DB_KM = 0.023  # γd θ′ grows at least so fast, at 100 MHz
# The cells of `_variability_table` are equal steps in √d and in √(_HIGHEST_LOG_BETA − log10 β).
_HIGHEST_LOG_BETA = 1.67
_ROOT_KM_STEP, _DISTANCE_CELLS = 0.5, 284  # to the antipode
_ROOT_BETA_STEP, _BETA_CELLS = 0.02, 450


def least_loss_db(
    frequency_ghz: Floats,
    distance_km: Floats,
    tx_m: Floats,
    rx_m: Floats,
    zones: Records,
    latitude_deg: Floats,
    *,
    percent: float,
    delta_n: float,
    n0: float,
    relief_m: Floats | None = None,
    spacing_km: float = math.inf,
) -> Floats:
    """A bound on Lb at `percent` or more, for paths at least so long, at 1013 hPa and 15 °C. NaN outside 0.1 to 50 GHz.

    The antennas are at most `tx_m` and `rx_m` above the profile's lowest point. `latitude_deg` is no farther from the
    equator than mid-path. In `zones`, the lengths may be too short and the sea's share too large. Unless the profile is
    flat, its highest point is at most `relief_m` above its lowest, and its points are `spacing_km` to 1 km apart.
    """
    log_p = math.log10(min(max(percent, PERCENT_RANGE[0]), PERCENT_RANGE[1]))
    focusing_db = 2.6 * min(log_p - LOG_50, -0.81 * normal_deviate(log_p))  # step 1
    relief_m = np.zeros(len(distance_km)) if relief_m is None else relief_m
    inputs = np.array([in_range(frequency_ghz), distance_km, tx_m, rx_m, latitude_deg, relief_m], dtype=np.float64)
    settings = (effective_radius_km(delta_n), float(n0), float(spacing_km), focusing_db, scatter_gain_db(log_p))
    found = np.empty(len(distance_km))
    _bound(inputs, zones, settings, gas_table(1013.0, 15.0), _variability_table(log_p), found)
    return found


@kernel
def _bound(
    inputs: Floats, zones: Records, settings: tuple[float, ...], gases: Floats, table: Floats, found: Floats
) -> None:
    radius_km, n0, spacing_km, focusing_db, scatter_gain = settings
    widest_km = max(radius_km, BETA_RADIUS_KM)
    stretch = math.sqrt(widest_km / radius_km)
    x_per_km = 21.88 * 0.95 / widest_km ** (2 / 3)  # (32) at 1 GHz; (31) never gives less than 0.95
    log_x_per_km = math.log10(x_per_km)
    for i in range(len(found)):
        f, d, tx_m, rx_m, zone = inputs[0, i], inputs[1, i], inputs[2, i], inputs[3, i], zones[i]
        log_f, log_d = math.log10(f), math.log10(d)
        gas_db = gas_db_km(gases, log_f, LAND) * d
        loss_db = sight_db = 92.4 + 20 * (log_f + log_d) + gas_db + focusing_db  # step 1
        tx_km, rx_km = horizon_km(tx_m, radius_km), horizon_km(rx_m, radius_km)
        beyond_km = max(d - tx_km - rx_km, 0.0)  # step 2

        if beyond_km > 0 and obstruction_mrad(d, tx_km, rx_km, radius_km) > 1:  # step 3
            cube_root, hidden_km = math.exp(LN_10 / 3 * log_f), d - stretch * (tx_km + rx_km)
            if inputs[5, i] == 0 and x_per_km * cube_root * hidden_km >= 1.6:  # step 4
                loss_db += 17.6 * x_per_km * cube_root * hidden_km + 19 - 10 * (log_x_per_km + log_f / 3 + log_d)
            elif hidden_km > 0:
                loss_db += beyond_horizon_db(d, stretch * tx_km, stretch * rx_km, widest_km, f)

            duct_db = duct_entry_db(f, log_f, min(tx_km + rx_km, 2 * spacing_km)) + gas_db  # step 5
            duct_db += 0.05 * cube_root * beyond_km
            if zone.sea_fraction >= 0.75:
                duct_db -= 6.0 * (zone.tx_coast_km <= 5) + 6.0 * (zone.rx_coast_km <= 5)
            tau, dip_m = inland_factor(zone.inland_km), inputs[5, i] / 3  # step 6
            log_beta = log_beta0(inputs[4, i], zone.land_km, tau) + log_mu2(
                d, tx_m + dip_m, rx_m + dip_m, radius_km, tau
            )
            row = _cell(d, _ROOT_KM_STEP, _DISTANCE_CELLS)
            column = _cell(_HIGHEST_LOG_BETA - log_beta, _ROOT_BETA_STEP, _BETA_CELLS)
            duct_db += table[row, column] - _LEAST_DUCT_DB_KM * d
            loss_db = min(loss_db, max(duct_db, sight_db))

        scattered_db = scatter_db(log_f, log_d, 1000 * beyond_km / radius_km, n0) - scatter_gain  # step 7
        scattered_db += gas_db_km(gases, log_f, SCATTER) * d
        found[i] = soft_minimum(scattered_db, loss_db, 5 / LN_10) - _SLACK_DB


@kernel
def _cell(value: float, root_step: float, cells: int) -> int:
    return int(min(math.sqrt(value) / root_step, cells - 1)) if value > 0 else 0


@lru_cache(maxsize=32)
def _variability_table(log_p: float) -> Floats:
    """The least of A(p) + 0.023 d in each cell of distance (rows) and β (columns), or at a greater d or smaller β."""
    distance_km, log_beta, exponent = _corners()
    near_km, far_km = distance_km[:-1, None], distance_km[1:, None]
    ratio = log_p - log_beta[:-1]  # the cell's least log10(p/β)
    # Γ falls as d grows and as β shrinks, so its extremes are at two corners.
    gamma = np.where(ratio >= 0, exponent[1:, 1:], exponent[:-1, :-1])
    slope_db = 1.2 + 3.7e-3 * np.where(ratio >= 0, near_km, far_km)
    least_db = -12 + slope_db * ratio + 12 * np.exp(LN_10 * gamma * ratio) + _LEAST_DUCT_DB_KM * near_km  # (53)
    least_db = np.minimum.accumulate(np.minimum.accumulate(least_db[::-1, ::-1], axis=0), axis=1)
    return np.ascontiguousarray(least_db[::-1, ::-1])


@lru_cache(maxsize=1)
def _corners() -> tuple[Floats, Floats, Floats]:
    """The distance, log10 β and Γ at the corners of the table's cells."""
    distance_km = (np.arange(_DISTANCE_CELLS + 1) * _ROOT_KM_STEP) ** 2
    log_beta = _HIGHEST_LOG_BETA - (np.arange(_BETA_CELLS + 1) * _ROOT_BETA_STEP) ** 2
    exponent = np.zeros((len(distance_km), len(log_beta)))  # the last cell runs on to β = 0, where Γ = 0
    _fill_exponents(distance_km, log_beta[:-1], exponent)
    return distance_km, log_beta, exponent


@kernel
def _fill_exponents(distance_km: Floats, log_beta: Floats, exponent: Floats) -> None:
    for row in range(len(distance_km)):
        for column in range(len(log_beta)):
            exponent[row, column] = duct_exponent(log_beta[column], distance_km[row])
