"""The specific attenuations of (9) and (45), from a table of P.676's line-by-line sum."""

import math
from functools import lru_cache

import numpy as np

from checker.arrays import Floats
from checker.radio.jit import kernel
from checker.radio.propagation.p452.path import FREQUENCY_RANGE_GHZ
from checker.radio.propagation.p676 import specific_attenuation

_LOG_STEP = 0.001  # in log10 of the frequency
_LOG_FIRST = math.log10(FREQUENCY_RANGE_GHZ[0]) - 2 * _LOG_STEP
_ROWS = math.ceil((math.log10(FREQUENCY_RANGE_GHZ[1]) - _LOG_FIRST) / _LOG_STEP) + 3
_DENSITIES_G_M3 = (3.0, 7.5, 8.75, 10.0)  # for troposcatter; then (9a) over land, half sea and sea
SCATTER, LAND, _HALF_SEA, _SEA = range(4)


@lru_cache(maxsize=8)
def gas_table(pressure_hpa: float = 1013.0, temperature_c: float = 15.0) -> Floats:
    """dB/km by frequency (rows) and water-vapour density (columns). The pressure is that of dry air."""
    table = np.empty((_ROWS, len(_DENSITIES_G_M3)))
    _fill(float(pressure_hpa), temperature_c + 273.15, table)
    return table


@kernel
def _fill(pressure_hpa: float, temperature_k: float, table: Floats) -> None:
    for row in range(_ROWS):
        for column in range(len(_DENSITIES_G_M3)):
            vapour_hpa = _DENSITIES_G_M3[column] * temperature_k / 216.7
            dry, wet = specific_attenuation(
                10 ** (_LOG_FIRST + row * _LOG_STEP), pressure_hpa, temperature_k, vapour_hpa
            )
            table[row, column] = dry + wet


@kernel
def gas_db_km(table: Floats, log_frequency: float, column: int) -> float:
    """A cubic through the four nearest rows. `log_frequency` is log10 of GHz."""
    place = (log_frequency - _LOG_FIRST) * (1 / _LOG_STEP)
    if not 1 <= place < _ROWS - 2:
        return math.nan
    row = int(place)
    t = place - row
    outer = t * (t - 1) * ((t + 1) * table[row + 2, column] - (t - 2) * table[row - 1, column])
    inner = (t + 1) * (t - 2) * ((t - 1) * table[row, column] - t * table[row + 1, column])
    return float(outer * (1 / 6) + inner * 0.5)


@kernel
def path_gas_db_km(table: Floats, log_frequency: float, sea_fraction: float) -> float:
    """(9), (9a): a parabola through the values for land, half sea and sea."""
    land = gas_db_km(table, log_frequency, LAND)
    if sea_fraction == 0:
        return land
    half, sea = gas_db_km(table, log_frequency, _HALF_SEA), gas_db_km(table, log_frequency, _SEA)
    return land + sea_fraction * (sea - land + 2 * (sea_fraction - 1) * (land - 2 * half + sea))
