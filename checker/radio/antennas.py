"""Antenna patterns, and directions as unit vectors (east, north, up)."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from checker.arrays import Floats, Mask
from checker.radio.jit import kernel

OMNI_UP_TO_DBI = 3.0
DIRECTIONAL_FROM_DBI = 15.0  # also the least gain for which the dish pattern is defined
DISH_FROM_DBI = 20.0

# Gains are tabulated at equal steps of the square root of the chord between two directions: finest on the axis.
_STEPS = 16383
_TABLE_DEG = np.degrees(2 * np.arcsin(np.linspace(0, 1, _STEPS + 1) ** 2))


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


@dataclass(frozen=True)
class MeasuredPattern:
    """Gains at listed angles, linear in dB between them."""

    points: tuple[tuple[float, float], ...]  # (off_axis_deg, gain_dbi)

    def __call__(self, off_axis_deg: Floats, peak_dbi: Floats, beamwidth_deg: Floats) -> Floats:
        return np.asarray(np.interp(off_axis_deg, *np.array(self.points).T))


@dataclass(frozen=True)
class Antenna:
    """One receiving antenna."""

    pattern: Callable[[Floats, Floats, Floats], Floats]
    peak_dbi: float
    beamwidth_deg: float = np.nan

    def gain_dbi(self, off_axis_deg: Floats) -> Floats:
        """A NaN angle, that of a source on the station's own site, gets the peak."""
        angle_deg = np.nan_to_num(off_axis_deg)
        peak_dbi, width_deg = np.full(angle_deg.shape, self.peak_dbi), np.full(angle_deg.shape, self.beamwidth_deg)
        return np.where(
            np.isnan(off_axis_deg), peak_dbi, np.fmin(self.pattern(angle_deg, peak_dbi, width_deg), peak_dbi)
        )

    def highest_dbi(self, least_off_axis_deg: Floats) -> Floats:
        """The highest gain at an angle or beyond it."""
        place = np.sqrt(np.sin(np.radians(np.fmax(least_off_axis_deg, 0)) / 2)) * _STEPS
        return self._envelope_dbi[place.astype(np.intp)]

    @cached_property
    def table_dbi(self) -> Floats:
        """Gains to be indexed by `table_index`."""
        return self.gain_dbi(_TABLE_DEG)

    def received(self, axes: Floats, directions: Floats, power: Floats) -> Floats:
        """The sum of all sources for each axis (rows). `power` has a row for each source; its columns are kept."""
        return _received(*self._over_back_lobe, axes, np.ascontiguousarray(directions.T), power.astype(np.float32))

    @cached_property
    def _over_back_lobe(self) -> tuple[Floats, float, float]:
        """As ratios, the table less the back lobe, and the back lobe; and the cosine below which there is only that."""
        ratio = 10 ** (self.table_dbi / 10)
        last = np.flatnonzero(ratio != ratio[-1]).max(initial=0)
        cosine = np.cos(np.radians(_TABLE_DEG[min(last + 1, _STEPS)]))
        return (ratio - ratio[-1]).astype(np.float32), float(ratio[-1]), float(cosine)

    @cached_property
    def half_width_rad(self) -> float:
        """From the axis to where the gain is 3 dB down."""
        inside = int(np.argmax(np.append(self.table_dbi[:-1] < self.peak_dbi - 3, True)))
        return max(float(np.radians(_TABLE_DEG[inside])), 1e-4)

    @cached_property
    def _envelope_dbi(self) -> Floats:
        return np.maximum.accumulate(self.table_dbi[::-1])[::-1]


@kernel
def table_index(cosine: float) -> int:
    """The place in an antenna's tables for the cosine of an angle off its axis. NaN gives the axis."""
    half_square = 0.5 - 0.5 * cosine
    if not half_square > 0:
        return 0
    return min(int(np.sqrt(np.sqrt(half_square)) * _STEPS + 0.5), _STEPS)


@kernel
def gains_toward(table: Floats, axis: Floats, directions: Floats) -> Floats:
    """One of an antenna's tables, read toward each direction."""
    gains = np.empty(len(directions))
    for i in range(len(directions)):
        cosine = axis[0] * directions[i, 0] + axis[1] * directions[i, 1] + axis[2] * directions[i, 2]
        gains[i] = table[table_index(cosine)]
    return gains


@kernel
def _received(
    table: Floats, back_lobe: float, least_cosine: float, axes: Floats, toward: Floats, power: Floats
) -> Floats:
    count, columns = power.shape
    total, behind = np.empty((len(axes), columns), np.float32), np.zeros(columns)
    for i in range(count):
        for k in range(columns):
            behind[k] += back_lobe * power[i, k]
    cosines, ahead = np.empty(count), np.empty(count + 1, np.intp)
    for a in range(len(axes)):
        x, y, z, row, found = axes[a, 0], axes[a, 1], axes[a, 2], total[a], 0
        for i in range(count):
            cosines[i] = x * toward[0, i] + y * toward[1, i] + z * toward[2, i]
        for i in range(count):
            ahead[found] = i
            found += not cosines[i] < least_cosine
        for k in range(columns):
            row[k] = behind[k]
        for i in ahead[:found]:
            gain = table[table_index(cosines[i])]
            for k in range(columns):
                row[k] += gain * power[i, k]
    return total
