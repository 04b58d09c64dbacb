"""The files that a station's row can name: its antenna pattern and its horizon."""

from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np

from checker.errors import CheckerError
from checker.records.columns import Column
from checker.sources.origin import InputInfo
from checker.sources.tables import read_table

Pattern = tuple[tuple[float, float], ...]  # off_axis_deg and gain_dbi

_PEAK_TOLERANCE_DB = 1.0
# An antenna radiates about what it is fed, so its gain averages about 0 dBi over the sphere. Losses lower that by a
# few dB, and an envelope raises it.
_LEAST_MEAN_DBI, _GREATEST_MEAN_DBI = -6.0, 6.0


def read_pattern(path: Path, gain_dbi: float | None, info: InputInfo) -> Pattern:
    """The pattern in dBi. One that is relative to its peak is raised to the station's `gain_dbi`, which it needs."""
    pattern: Pattern = _read(path, ("off_axis_deg", "gain_dbi"), info)
    if (pattern[0][0], pattern[-1][0]) != (0, 180):
        raise CheckerError(f"the off_axis_deg of {path.name} must run from 0 to 180.")
    gains = [gain for _, gain in pattern]
    peak, mean_dbi = max(gains), _mean_gain_dbi(pattern)
    if gains[0] == min(gains) == 0 and mean_dbi > _GREATEST_MEAN_DBI:
        raise CheckerError(
            f"{path.name} has 0 on the axis and up to {peak:g} beside it, so it seems to give attenuation. "
            "Give gains in dBi, or negative values relative to the peak."
        )
    if gain_dbi is None and peak <= _PEAK_TOLERANCE_DB and mean_dbi - peak < _LEAST_MEAN_DBI:
        raise CheckerError(
            f"{path.name} has a beam but peaks at {peak:g} dB, so it seems to be relative to its peak. "
            "Give the antenna's peak gain in the station's gain_dbi."
        )
    if gain_dbi is None or abs(peak) > _PEAK_TOLERANCE_DB or gain_dbi - peak <= _PEAK_TOLERANCE_DB:
        return pattern
    info.warn([f"{path.name} peaks at {peak:g} dB, so it was taken as relative to the gain of {gain_dbi:g} dBi."])
    return tuple((angle, gain - peak + gain_dbi) for angle, gain in pattern)


def read_horizon(path: Path, info: InputInfo) -> tuple[tuple[float, float, float], ...]:
    return _read(path, ("azimuth_deg", "elevation_deg", "distance_km"), info)


def _mean_gain_dbi(pattern: Pattern) -> float:
    angles_deg = np.linspace(0, 180, 3601)
    gains_dbi = np.interp(angles_deg, *np.array(pattern).T)
    return float(10 * np.log10(np.average(10 ** (gains_dbi / 10), weights=np.sin(np.radians(angles_deg)))))


def _read(path: Path, names: tuple[str, ...], info: InputInfo) -> tuple[Any, ...]:
    """A file's rows, in order of their first column, which is an angle."""
    table, read = read_table(path, [Column(name, "number", True) for name in names])
    for file in read.paths:
        info.add_side_file(file)
    info.warn(read.warnings)
    points = sorted({(angle % 360, *rest) for angle, *rest in zip(*table.to_pydict().values(), strict=True)})
    if not points:
        raise CheckerError(f"{read.name} has no rows.")
    for point, following in pairwise(points):
        if point[0] == following[0]:
            raise CheckerError(f"{read.name} has two values at {names[0]} {point[0]:g}.")
    return tuple(points)
