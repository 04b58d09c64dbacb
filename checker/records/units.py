"""Units, and their conversion to the one that a column's name ends with."""

import re
from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np

from checker.records.spellings import header_key, unit_spellings

DIPOLE_GAIN_DBI = 2.15
Conversion = Callable[[Any], Any]

_SCALES: tuple[dict[str, float], ...] = (
    {"hz": 1, "khz": 1e3, "mhz": 1e6, "ghz": 1e9},
    {"m": 1, "km": 1000, "ft": 0.3048, "mi": 1609.344, "nmi": 1852},
    {"deg": 1, "rad": 180 / np.pi},
    {"k": 1},
    {"db": 1},
)
_OFFSETS_DB: tuple[dict[str, float], ...] = (
    {"dbw": 0, "dbm": -30, "dbk": 30},
    {"dbi": 0, "dbd": DIPOLE_GAIN_DBI},
    {"dbwhz": 0, "dbwkhz": -30, "dbwmhz": -60, "dbmhz": -30, "dbmkhz": -60, "dbmmhz": -90},
)
_WATTS_DBW = {"w": 0, "mw": -30, "kw": 30, "megawatt": 60}
_SUGGESTED = {
    "mhz": "Hz, kHz, MHz or GHz",
    "khz": "Hz, kHz, MHz or GHz",
    "dbw": "dBW, dBm, W, mW or kW",
    "dbi": "dBi or dBd",
    "m": "m, km or ft",
    "km": "m, km, mi or nmi",
    "dbwhz": "dBW/Hz or dBm/Hz",
    "dbwmhz": "dBW/MHz or dBm/MHz",
    "deg": "deg or rad",
    "db": "dB",
    "k": "K",
}


def unit_key(text: str) -> str:
    """A unit as the tables here spell it. `MW` keeps its meaning, since only its case tells it from `mW`."""
    if text.strip() in ("MW", "МВт"):
        return "megawatt"
    key = header_key(text)
    return unit_spellings().get(key, key)


def cell_unit(text: str, target: str) -> str:
    """The unit that a cell states. For a frequency, the prefix alone is enough: K, M or G."""
    if target in ("mhz", "khz") and text.strip() in ("k", "K", "M", "G"):
        return f"{text.strip().lower()}hz"
    return unit_key(text)


@cache
def split_name(name: str) -> tuple[str, str]:
    """A column's quantity and unit: `height_m` gives `height` and `m`. The unit is empty if it has none."""
    match = re.fullmatch(r"(.+?)_(dbw_m?hz|[mk]hz|db[wi]?|k?m|deg|k)", name)
    return (match[1], unit_key(match[2])) if match else (name, "")


def suggested_units(name: str) -> str:
    return _SUGGESTED.get(split_name(name)[1], "no unit")


@cache
def conversion(unit: str, target: str) -> Conversion | None:
    """The function from one unit (a key) to another, or None if they measure different things."""
    if unit == target:
        return lambda value: value
    for scales in _SCALES:
        if unit in scales and target in scales:
            # Rounding keeps 0.406 GHz on the band's edge, and not a float's width inside it.
            return lambda value: np.round(np.multiply(value, scales[unit]) / scales[target], 9)
    for offsets in _OFFSETS_DB:
        if unit in offsets and target in offsets:
            return lambda value: np.round(value + (offsets[unit] - offsets[target]), 9)
    if unit in _WATTS_DBW and target == "dbw":
        return lambda value: _decibels(value) + _WATTS_DBW[unit]
    return None


def _decibels(power: Any) -> Any:
    """0 W is a placeholder, and gives NaN. A negative power gives -inf, which the range check refuses."""
    return np.where(power < 0, -np.inf, 10 * np.log10(np.where(power > 0, power, np.nan)))


def is_unit(text: str) -> bool:
    key = unit_key(text)
    return key in _WATTS_DBW or any(key in table for table in (*_SCALES, *_OFFSETS_DB))
