"""The mean annual global reference atmosphere of ITU-R P.835-6, tabulated for ray tracing."""

import math

import numpy as np

from checker.arrays import Floats, Indices
from checker.radio.jit import kernel
from checker.radio.propagation.p676 import specific_attenuation

# Each layer's base in geopotential km, with the temperature (K), its gradient (K/km) and the pressure (hPa) there
_LAYERS = np.array(
    [
        (0.0, 288.15, -6.5, 1013.25),
        (11.0, 216.65, 0.0, 226.3226),
        (20.0, 216.65, 1.0, 54.74980),
        (32.0, 228.65, 2.8, 8.680422),
        (47.0, 270.65, 0.0, 1.109106),
        (51.0, 270.65, -2.8, 0.6694167),
        (71.0, 214.65, -2.0, 0.03956649),
    ]
)
_HYDROSTATIC_K_KM = 34.1632
_TOP_KM = 81.0  # above the common volume of the longest path
_INDEX_STEP_KM = 0.01
_ROOT_HEIGHT_STEP = 0.1  # absorption is tabulated at equal steps of √km
_LOG_FREQUENCY_STEP = 0.0025


def reference_atmosphere(height_km: Floats) -> tuple[Floats, Floats, Floats]:
    """Pressure (hPa), temperature (K) and water-vapour pressure (hPa), from 0 to 86 km."""
    geopotential_km = 6356.766 * height_km / (6356.766 + height_km)
    base_km, base_k, gradient, base_hpa = _LAYERS[np.searchsorted(_LAYERS[:, 0], geopotential_km, "right") - 1].T
    temperature_k = base_k + gradient * (geopotential_km - base_km)
    km_per_k = np.divide(
        np.log(temperature_k / base_k), gradient, out=(geopotential_km - base_km) / base_k, where=gradient != 0
    )
    pressure_hpa = base_hpa * np.exp(-_HYDROSTATIC_K_KM * km_per_k)
    vapour_hpa = 7.5 * np.exp(-height_km / 2) * temperature_k / 216.7
    return pressure_hpa, temperature_k, np.maximum(vapour_hpa, 2e-6 * pressure_hpa)


def _refractive_indices() -> Floats:
    # The official tables take P.835's pressure as that of dry air, here and in the absorption.
    p, t, e = reference_atmosphere(np.arange(round(_TOP_KM / _INDEX_STEP_KM) + 1) * _INDEX_STEP_KM)
    return 1 + 1e-6 * (77.6 * p / t + 72 * e / t + 3.75e5 * e / t**2)


_INDICES = _refractive_indices()
_ROOT_HEIGHTS = np.arange(round(math.sqrt(_TOP_KM) / _ROOT_HEIGHT_STEP) + 1) * _ROOT_HEIGHT_STEP
_ABSORBING_AIR = np.column_stack(reference_atmosphere(_ROOT_HEIGHTS**2))


@kernel
def refractive_index(height_km: float) -> float:
    """By a parabola: a grazing ray's lowest point is sensitive to 1e-10."""
    place = height_km * (1 / _INDEX_STEP_KM)
    near = min(max(int(place + 0.5), 1), len(_INDICES) - 2)
    below, middle, above, offset = _INDICES[near - 1], _INDICES[near], _INDICES[near + 1], place - near
    return float(middle + offset * (above - below + offset * (above - 2 * middle + below)) / 2)


def absorption_profiles(frequency_mhz: Floats) -> tuple[Floats, Indices]:
    """A table of ln(dB/km) by frequency (rows) and height, and each frequency's fractional row in it.

    The rows come from a fixed grid, so a path's loss does not depend on the paths that are computed with it.
    """
    step, fraction = np.divmod(np.log(frequency_mhz / 1000) / _LOG_FREQUENCY_STEP, 1)
    steps = np.union1d(step, step + 1)
    table = np.empty((len(steps), len(_ABSORBING_AIR)))
    _fill_profiles(np.exp(steps * _LOG_FREQUENCY_STEP), table)
    return table, np.searchsorted(steps, step) + fraction


@kernel
def _fill_profiles(frequency_ghz: Floats, table: Floats) -> None:
    for row in range(len(frequency_ghz)):
        for k in range(len(_ABSORBING_AIR)):
            dry, wet = specific_attenuation(
                frequency_ghz[row], _ABSORBING_AIR[k, 0], _ABSORBING_AIR[k, 1], _ABSORBING_AIR[k, 2]
            )
            table[row, k] = math.log(dry + wet)


@kernel
def absorption_db_km(profile: Floats, height_km: float) -> float:
    """The specific attenuation at a height, from one row of `absorption_profiles`."""
    below = min(int(math.sqrt(height_km) * (1 / _ROOT_HEIGHT_STEP)), len(profile) - 2)
    fraction = (height_km * (1 / _ROOT_HEIGHT_STEP**2) - below * below) / (2 * below + 1)
    return math.exp(profile[below] + fraction * (profile[below + 1] - profile[below]))
