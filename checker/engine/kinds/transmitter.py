"""The kind `transmitter`: a limit on an assignment's own values."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import pyarrow as pa

from checker.arrays import Floats
from checker.engine.kinds.bandwidth import REFERENCE_BANDWIDTH, share_db
from checker.hookspecs import CheckKind, Rows
from checker.records.arrays import from_objects, map_floats
from checker.records.emissions import widths_khz
from checker.records.schema import ASSIGNMENTS
from checker.records.units import DIPOLE_GAIN_DBI

_POWERS = ("eirp_dbw", "erp_dbw", "power_dbw")
_COLUMNS = [*(field.name for field in ASSIGNMENTS if field.type == pa.float64()), "erp_dbw"]
_UNITS = {  # by the end of a column's name
    "_dbw_mhz": "dB(W/MHz)",
    "_dbw": "dBW",
    "_dbi": "dBi",
    "_db": "dB",
    "_mhz": "MHz",
    "_khz": "kHz",
    "_km": "km",
    "_m": "m",
    "_deg": "degrees",
}
_SCHEMA = {
    "properties": {
        "column": {"description": "The numeric column that is limited.", "enum": _COLUMNS},
        "at_most": {"type": "number"},
        "at_least": {"type": "number"},
        "forbidden": {"description": "No such transmitter may use the band.", "type": "boolean"},
        "reference_bandwidth_khz": REFERENCE_BANDWIDTH,
    }
}


def _faults(criterion: Mapping[str, Any]) -> Iterator[str]:
    if criterion.get("forbidden"):
        for key in ("column", "at_most", "at_least", "reference_bandwidth_khz"):
            if key in criterion:
                yield f"`forbidden: true` forbids every transmitter in the band, so it takes no `{key}`"
    elif "column" not in criterion or not ("at_most" in criterion or "at_least" in criterion):
        yield "a criterion needs `column` with `at_most` or `at_least`, or else `forbidden: true`"
    elif criterion.get("at_least", -np.inf) > criterion.get("at_most", np.inf):
        yield "`at_least` is above `at_most`, so nothing could pass"
    elif "reference_bandwidth_khz" in criterion and criterion["column"] not in _POWERS:
        yield f"`reference_bandwidth_khz` is only for the columns {', '.join(_POWERS)}"


def _check(rows: Rows, rule: Mapping[str, Any], criterion: Mapping[str, Any]) -> dict[str, Any]:
    if criterion.get("forbidden"):
        return {"margin": -np.inf, "reason": "this transmitter is not allowed in the band"}
    column, highest, lowest = criterion["column"], criterion.get("at_most", np.inf), criterion.get("at_least", -np.inf)
    level = _values(rows, column)
    result: dict[str, Any] = {"unit": next((unit for end, unit in _UNITS.items() if column.endswith(end)), "")}
    missing, subject = column, column
    if reference_khz := criterion.get("reference_bandwidth_khz"):
        result["bandwidth_db"], doubts = share_db(rows, reference_khz)
        result |= {"assumptions": doubts, "upper_bound": np.any(list(doubts.values()), axis=0)}
        level, subject = level + result["bandwidth_db"], f"{column} in {reference_khz:.10g} kHz"
        if "at_least" in criterion:  # an upper bound cannot show that a minimum is met
            level[doubts["bandwidth-unknown"]], missing = np.nan, f"{column} or bandwidth_khz"
    elif column == "bandwidth_khz":
        level = _worse(level, np.fmax(level, _widest_khz(rows)), lowest, highest)
    elif column == "frequency_mhz":
        half_mhz = np.nan_to_num(rows["width_khz"]) / 2e3  # in a tuning range, the centre can come this near an edge
        low_mhz, high_mhz = rows["frequency_low_mhz"] + half_mhz, rows["frequency_high_mhz"] - half_mhz
        worst = _worse(np.fmin(level, low_mhz), np.fmax(level, high_mhz), lowest, highest)
        bound = (worst.round(7) != level.round(7)) & (lowest <= level) & (level <= highest)
        result |= {"assumptions": {"anywhere-in-range": bound}, "upper_bound": bound}
        level = np.where(bound, worst, level)
    if column == "eirp_dbw":
        result["eirp_dbw"] = rows["eirp_dbw"]
    if column in ("eirp_dbw", "erp_dbw") and "at_most" in criterion:
        result["max_eirp_dbw"] = highest + DIPOLE_GAIN_DBI * (column == "erp_dbw") - result.get("bandwidth_db", 0.0)

    margin = np.minimum(highest - level, level - lowest)
    nearer_lowest = (level - lowest < highest - level) | ("at_most" not in criterion)
    bounds = [f"{key.replace('_', ' ')} {criterion[key]:.10g}" for key in ("at_least", "at_most") if key in criterion]
    result |= {"reason": f"{subject} must be {' and '.join(bounds)}", "missing": f"{missing} is missing"}
    return {**result, "margin": margin, "level": level, "limit": np.where(nearer_lowest, lowest, highest)}


def _worse(low: Floats, high: Floats, lowest: float, highest: float) -> Floats:
    """Of a row's two extreme values, the one with the smaller margin."""
    return np.where(low - lowest < highest - high, low, high)


def _widest_khz(rows: Rows) -> Floats:
    """The widest designator of a row with edges. Its `bandwidth_khz` may be that of a narrower one, or of a peak."""
    emissions = from_objects(np.where(np.isnan(rows["frequency_low_mhz"]), "", rows["emission"]))
    return map_floats(emissions, lambda text: widths_khz(text)[1])[0]


def _values(rows: Rows, column: str) -> Floats:
    """A column, with what the row's other cells imply where it is empty."""
    if column == "erp_dbw":
        return np.asarray(rows["eirp_dbw"] - DIPOLE_GAIN_DBI)
    if column == "bandwidth_khz":
        implied = rows["width_khz"]
    elif column in ("frequency_low_mhz", "frequency_high_mhz"):
        implied = rows["frequency_mhz"] + rows["width_khz"] / (2e3 if column == "frequency_high_mhz" else -2e3)
    elif column == "count":
        implied = np.ones(len(rows))
    else:
        return rows[column]
    given = rows[column]
    return np.where(np.isnan(given), implied, given)


KIND = CheckKind("transmitter", "a limit on an assignment's own values", _SCHEMA, _check, _faults)
