"""Antenna patterns, and directions as unit vectors (east, north, up)."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from checker.arrays import Floats, Mask
from checker.radio.jit import kernel

OMNI_UP_TO_DBI = 3.0
DIRECTIONAL_FROM_DBI = 15.0  # also the least gain for which the dish pattern is defined
DISH_FROM_DBI = 20.0

# Gains are tabulated at equal steps of the square root of the chord between two directions: finest on the axis.
TABLE_STEPS = 16383
TABLE_DEG = np.degrees(2 * np.arcsin(np.linspace(0, 1, TABLE_STEPS + 1) ** 2))


def omni(off_axis_deg: Floats, peak_dbi: Floats, beamwidth_deg: Floats) -> Floats:
    return peak_dbi


def sector(off_axis_deg: Floats, peak_dbi: Floats, beamwidth_deg: Floats) -> Floats:
    width_deg = np.where(np.isnan(beamwidth_deg), natural_beamwidth_deg(peak_dbi), beamwidth_deg)
    return peak_dbi - np.minimum(12 * (off_axis_deg / width_deg) ** 2, 15)


def dish(off_axis_deg: Floats, peak_dbi: Floats, beamwidth_deg: Floats) -> Floats:
    """Radio Regulations Appendix 8, Annex III."""
    log_r = (peak_dbi - 7.7) / 20
    r = 10**log_r  # D/λ
    plateau_dbi = 2 + 15 * log_r
    main_dbi = peak_dbi - 0.0025 * (r * off_axis_deg) ** 2
    large = r >= 100
    side_dbi = np.where(large, 32, 52 - 10 * log_r) - 25 * np.log10(np.maximum(off_axis_deg, 1e-9))
    return np.asarray(
        np.select(
            [main_dbi > plateau_dbi, off_axis_deg < np.where(large, 15.85 * r**-0.6, 100 / r), off_axis_deg < 48],
            [main_dbi, plateau_dbi, side_dbi],
            np.where(large, -10, 10 - 10 * log_r),
        )
    )


# These patterns never rise by more than so much as the angle grows. A dish of under 15 dBi is never computed.
FALLING, FALLING_WITHIN_DB = (sector, dish), 0.1


def natural_beamwidth_deg(peak_dbi: Floats) -> Floats:
    return np.sqrt(31000 / 10 ** (peak_dbi / 10))


def usable_beamwidth_deg(beamwidth_deg: ArrayLike) -> Floats:
    """Registers write 0 or 360 for a beamwidth that they do not know."""
    given = np.asarray(beamwidth_deg, dtype=np.float64)
    return np.where((given > 0) & (given < 360), given, np.nan)


def is_omni(peak_dbi: Floats, beamwidth_deg: Floats) -> Mask:
    return np.asarray(~(peak_dbi > OMNI_UP_TO_DBI) | ((beamwidth_deg == 360) & (peak_dbi < DIRECTIONAL_FROM_DBI)))


def is_dish(peak_dbi: Floats, beamwidth_deg: Floats) -> Mask:
    return (peak_dbi >= DISH_FROM_DBI) & ~(usable_beamwidth_deg(beamwidth_deg) > 2 * natural_beamwidth_deg(peak_dbi))


def unit_vectors(azimuth_deg: ArrayLike, elevation_deg: ArrayLike) -> Floats:
    azimuth, elevation = np.radians(azimuth_deg), np.radians(elevation_deg)
    east = np.cos(elevation) * np.sin(azimuth)
    vectors = np.empty((*east.shape, 3))
    vectors[..., 0], vectors[..., 1], vectors[..., 2] = east, np.cos(elevation) * np.cos(azimuth), np.sin(elevation)
    return vectors


def angles_deg(directions: Floats) -> tuple[Floats, Floats]:
    """Azimuth (0 to 360°) and elevation of vectors."""
    east, north, up = directions[..., 0], directions[..., 1], directions[..., 2]
    return np.degrees(np.arctan2(east, north)) % 360, np.degrees(np.arctan2(up, np.hypot(east, north)))


def off_axis_deg(first: Floats, second: Floats) -> Floats:
    chord = np.sqrt(((first - second) ** 2).sum(axis=-1))
    return np.asarray(np.degrees(2 * np.arcsin(np.minimum(chord / 2, 1))))


def least_off_axis_deg(aside_deg: Floats, tilt_deg: Floats) -> Floats:
    """From an axis with this elevation to any direction whose azimuth is so far aside."""
    tilt = np.radians(tilt_deg)
    ahead = np.maximum(np.cos(tilt) * np.cos(np.radians(aside_deg)), 0)
    return np.asarray(np.degrees(np.arccos(np.minimum(np.hypot(ahead, np.sin(tilt)), 1))))


@dataclass(frozen=True)
class MeasuredPattern:
    """Gains at listed angles, linear in dB between them."""

    points: tuple[tuple[float, float], ...]  # (off_axis_deg, gain_dbi)

    def __call__(self, off_axis_deg: Floats, peak_dbi: Floats, beamwidth_deg: Floats) -> Floats:
        return np.asarray(np.interp(off_axis_deg, *np.array(self.points).T))


class Lobes(NamedTuple):
    """An antenna's gains as power ratios, for kernels. `table_index` gives the place of an angle in a table."""

    gain: Floats
    envelope: Floats  # the highest gain at an angle or beyond it
    back_lobe: float  # the gain straight behind
    reach_rad: float  # from this angle on, the gain is that of the back lobe
    half_width_rad: float  # from the axis to where the gain is 3 dB down


@dataclass(frozen=True)
class Antenna:
    """One receiving antenna. Equal antennas share their tables."""

    pattern: Callable[[Floats, Floats, Floats], Floats]
    peak_dbi: float
    beamwidth_deg: float | None = None

    def gain_dbi(self, off_axis_deg: Floats) -> Floats:
        """A NaN angle, that of a source on the station's own site, gets the peak."""
        angle_deg = np.nan_to_num(off_axis_deg)
        peak_dbi = np.full(angle_deg.shape, self.peak_dbi)
        width_deg = np.full(angle_deg.shape, self.beamwidth_deg or np.nan)
        return np.where(
            np.isnan(off_axis_deg), peak_dbi, np.fmin(self.pattern(angle_deg, peak_dbi, width_deg), peak_dbi)
        )

    def highest_dbi(self, least_off_axis_deg: Floats) -> Floats:
        """The highest gain at an angle or beyond it."""
        place = np.sqrt(np.sin(np.radians(np.fmax(least_off_axis_deg, 0)) / 2)) * TABLE_STEPS
        return _tables(self)[1][place.astype(np.intp)]

    @property
    def table_dbi(self) -> Floats:
        """Gains to be indexed by `table_index`."""
        return _tables(self)[0]

    @property
    def lobes(self) -> Lobes:
        return _tables(self)[2]

    @property
    def half_width_rad(self) -> float:
        return self.lobes.half_width_rad


ISOTROPIC = Antenna(omni, 0.0)


@lru_cache(maxsize=128)
def _tables(antenna: Antenna) -> tuple[Floats, Floats, Lobes]:
    """The gains and their envelope in dBi, and the same as ratios."""
    table_dbi = antenna.gain_dbi(TABLE_DEG)
    envelope_dbi = np.maximum.accumulate(table_dbi[::-1])[::-1]
    gain, envelope = ((10 ** (values / 10)).astype(np.float32) for values in (table_dbi, envelope_dbi))
    back_from = min(np.flatnonzero(gain != gain[-1]).max(initial=0) + 1, TABLE_STEPS)
    half_width = int(np.argmax(np.append(table_dbi[:-1] < antenna.peak_dbi - 3, True)))
    reach_rad, half_width_rad = np.radians(TABLE_DEG[[back_from, half_width]]).tolist()
    return table_dbi, envelope_dbi, Lobes(gain, envelope, float(gain[-1]), reach_rad, max(half_width_rad, 1e-4))


@kernel
def table_index(cosine: float) -> int:
    """The place in an antenna's tables for the cosine of an angle off its axis. NaN gives the axis."""
    half_square = 0.5 - 0.5 * cosine
    if not half_square > 0:
        return 0
    return min(int(np.sqrt(np.sqrt(half_square)) * TABLE_STEPS + 0.5), TABLE_STEPS)


@kernel
def gains_toward(table: Floats, axis: Floats, directions: Floats) -> Floats:
    """One of an antenna's tables, read toward each direction."""
    gains = np.empty(len(directions))
    for i in range(len(directions)):
        cosine = axis[0] * directions[i, 0] + axis[1] * directions[i, 1] + axis[2] * directions[i, 2]
        gains[i] = table[table_index(cosine)]
    return gains
