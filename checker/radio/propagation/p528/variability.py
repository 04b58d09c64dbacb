"""P.528-5 §12 to §14: how the loss varies with time. Arrays have one element a path."""

from dataclasses import dataclass
from statistics import NormalDist
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from checker.arrays import Floats, Indices
from checker.radio.propagation.p528 import multipath
from checker.radio.propagation.p528.constants import PERCENT_RANGE

# Table 1: c1, c2, c3, n1, n2, n3, f∞, fm
MEDIAN_CURVE = (1.59e-5, 1.56e-11, 2.77e-8, 2.32, 4.08, 3.25, 0.0, 3.9)
RISE_CURVE = (5.25e-4, 1.57e-6, 4.70e-7, 1.97, 2.31, 2.90, 5.4, 10.0)
_FALL_CURVE = (2.93e-4, 3.75e-8, 1.02e-7, 2.00, 2.88, 3.15, 3.2, 8.2)
_LOW_PERCENTS = (1, 2, 5, 10)
_LOW_DEVIATES = (1.9507, 1.7166, 1.3265, 1.0)  # Table 2
_LOW_CEILINGS_DB = (5.0, 4.5, 3.7, 0.0)  # Table 3
CEILING_AT_10_DB = 3.0  # (165)


class LongTerm(NamedTuple):
    """Hourly medians of the signal, in dB over free space with gases."""

    median_db: Floats
    rise_db: Floats  # from the median to the level exceeded for 10 % of the time
    fall_db: Floats  # from the median to the level exceeded for 90 %
    cut_db: Floats  # AY, already taken off the median


@dataclass(frozen=True)
class Distribution:
    """The loss of each path over time."""

    clear_db: Floats  # free space and gases
    long_term: LongTerm
    k_db: Floats

    def loss_db(self, percents: ArrayLike, which: Indices | slice = slice(None)) -> Floats:
        """The loss not exceeded for each percentage (columns), on the paths `which` (rows). NaN outside 1 to 99 %."""
        asked = np.atleast_1d(np.asarray(percents, dtype=np.float64))
        valid = (asked >= PERCENT_RANGE[0]) & (asked <= PERCENT_RANGE[1])
        percent = np.append(np.where(valid, asked, 50.0), 10.0)
        median_db, rise_db, fall_db = (values[which, None] for values in self.long_term[:3])

        slow_db = deviates(percent) * np.where(percent < 50, rise_db, fall_db)  # (155), (160)
        slow_db = np.minimum(slow_db, np.maximum(ceiling_db(percent) - median_db, 0))  # (168), (169)
        fast_db = multipath.fade_db(self.k_db[which], percent)
        spread_db = np.sqrt(slow_db * slow_db + fast_db * fast_db)  # (129), (141)
        # Table 3's ceiling falls to 0 dB just below 10 %, where (165) allows 3 dB. A quantile cannot turn back.
        spread_db = np.where(percent < 10, np.maximum(spread_db, spread_db[:, -1:]), spread_db)
        loss_db = self.clear_db[which, None] - median_db + np.sign(percent - 50) * spread_db  # (130), (142)
        return np.where(valid, loss_db[:, :-1], np.nan)


def deviates(percents: Floats) -> Floats:
    """cp of step 14-4: the distance from the median, in units of that of the nearer decile."""
    quantile = NormalDist().inv_cdf
    normal = np.abs([quantile(percent / 100) for percent in percents]) / quantile(0.9)  # (154), (159)
    return np.where(percents < 10, np.interp(percents, _LOW_PERCENTS, _LOW_DEVIATES), normal)


def ceiling_db(percents: Floats) -> Floats:
    """Step 14-10: how far an hourly median may rise over free space."""
    return np.where(percents < 10, np.interp(percents, _LOW_PERCENTS, _LOW_CEILINGS_DB), np.inf)


def long_term(
    distance_km: Floats, horizons_km: Floats, frequency_mhz: Floats, weight: Floats, excess_db: Floats
) -> LongTerm:
    """§14. `weight` is fθh, and `excess_db` the loss by two rays, diffraction or troposcatter."""
    knee_km = horizons_km + 65 * np.cbrt(100 / frequency_mhz)  # (143) to (145)
    effective_km = np.where(distance_km <= knee_km, 130 * distance_km / knee_km, 130 + distance_km - knee_km)  # (146)
    rise_factor, fall_factor = frequency_factors(frequency_mhz)
    median_db = weight * climate_curve_db(effective_km, MEDIAN_CURVE) - excess_db
    rise_db = weight * rise_factor * climate_curve_db(effective_km, RISE_CURVE)
    fall_db = weight * fall_factor * climate_curve_db(effective_km, _FALL_CURVE)
    cut_db = np.maximum(median_db + rise_db - CEILING_AT_10_DB, 0)  # (165), (166)
    return LongTerm(median_db - cut_db, rise_db, fall_db, cut_db)


def frequency_factors(frequency_mhz: Floats) -> tuple[Floats, Floats]:
    """g10 and g90: (147), (148)."""
    wave = np.sin(5.22 * np.log10(frequency_mhz / 200))
    low = frequency_mhz <= 1600
    return np.where(low, 0.21 * wave + 1.28, 1.05), np.where(low, 0.18 * wave + 1.23, 1.05)


def climate_curve_db(effective_km: Floats, curve: tuple[float, ...]) -> Floats:
    c1, c2, c3, n1, n2, n3, far_db, peak_db = curve
    f2 = far_db + (peak_db - far_db) * np.exp(-c2 * effective_km**n2)  # (149)
    return (c1 * effective_km**n1 - f2) * np.exp(-c3 * effective_km**n3) + f2  # (150)


def elevation_weight(elevation_rad: Floats) -> Floats:
    """fθh of (131): steep paths escape the long-term variability."""
    weight = 0.5 - np.arctan(20 * np.log10(32 * np.maximum(elevation_rad, 1e-300))) / np.pi
    return np.where(elevation_rad <= 0, 1.0, np.where(elevation_rad >= 1, 0.0, weight))


def sight_k_db(
    cut_db: Floats, reflection: Floats, wavelengths: Floats, ray_km: Floats, frequency_mhz: Floats
) -> Floats:
    """K in line of sight (step 13-4). `wavelengths` is how much longer the reflected ray is than the direct one."""
    cut_factor = (1.1 + 0.9 * np.cos(np.pi * np.minimum(cut_db, 9) / 9)) / 2  # (132)
    phase_factor = (1.1 - 0.9 * np.cos(3 * np.pi * (np.clip(wavelengths, 1 / 6, 1 / 2) - 1 / 6))) / 2  # (133)
    reflected = (reflection * phase_factor * cut_factor) ** 2 + 0.01**2  # (134), (137)
    fade_99_db = 10 * np.log10(frequency_mhz * np.maximum(ray_km, 1e-3) ** 3) - 84.26  # (135)
    return 10 * np.log10(reflected + 10 ** (multipath.k_for_deepest_fade_db(fade_99_db) / 10))  # (136), (138), (139)
