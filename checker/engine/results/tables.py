"""The tables that a scan gives. A missing value is null. Decibels are rounded to 0.01."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from checker.arrays import Integers
from checker.engine.options import CURVE_PERCENTS
from checker.records.arrays import from_integers, from_texts

VERDICTS = ("invalid", "violation", "contributes", "study", "unassessed", "pass", "not-applicable")  # worst first
VERDICT = {name: code for code, name in enumerate(VERDICTS)}

_TEXT, _NUMBER = pa.string(), pa.float64()
_LABEL = pa.dictionary(pa.int32(), pa.string())

ASSIGNMENTS = pa.schema(
    {
        "row": pa.int64(),
        "assignment_id": _TEXT,
        "licensee": _TEXT,
        "frequency_mhz": _NUMBER,
        "verdict": _TEXT,
        "reason": _TEXT,
        "station_id": _TEXT,
        "rule_id": _TEXT,
        "criterion": _TEXT,
        "margin_db": _NUMBER,
        "max_eirp_dbw": _NUMBER,
        "name": _TEXT,
        "licence": _TEXT,
    }
)

# level_db = eirp_dbw + count_db + bandwidth_db + tx_pattern_db - path_loss_db - shielding_db + rx_gain_dbi - noise_dbw
# A rule that needs no station has no station_id. Its level_db and limit_db are in `unit`, which need not be decibels.
FINDINGS = pa.schema(
    {
        "row": pa.int64(),
        "assignment_id": _TEXT,
        "station_id": _LABEL,
        "rule_id": _LABEL,
        "criterion": _LABEL,
        "verdict": _LABEL,
        "level_db": _NUMBER,
        "limit_db": _NUMBER,
        "unit": _LABEL,
        "margin_db": _NUMBER,
        "percent": _NUMBER,
        "reference_bandwidth_khz": _NUMBER,
        "distance_km": _NUMBER,
        "max_eirp_dbw": _NUMBER,
        "assumptions": _LABEL,
        "source": _LABEL,
        "reason": _LABEL,  # what is missing if it is unassessed; else, without a station, what was checked
        "overlap_low_mhz": _NUMBER,
        "overlap_high_mhz": _NUMBER,
        "latitude_deg": _NUMBER,  # null for a moving satellite
        "longitude_deg": _NUMBER,
        "station_latitude_deg": _NUMBER,
        "station_longitude_deg": _NUMBER,
        "model": _LABEL,  # the propagation model behind path_loss_db
        "eirp_dbw": _NUMBER,
        "count_db": _NUMBER,
        "bandwidth_db": _NUMBER,  # the share of the emission in the reference bandwidth
        "tx_pattern_db": _NUMBER,  # toward the station, against the peak
        "path_loss_db": _NUMBER,
        "shielding_db": _NUMBER,
        "rx_gain_dbi": _NUMBER,  # for a statistic, the equivalent gain
        "noise_dbw": _NUMBER,  # 0 unless the criterion is a ratio to noise
        "curve_db": pa.list_(pa.float32(), len(CURVE_PERCENTS)),  # the level at CURVE_PERCENTS, NaN where none
        "name": _TEXT,
        "licence": _TEXT,
        "mask_db": _NUMBER,  # an emission mask's attenuation, which bandwidth_db already holds
    }
)

# A stretch of reception in which one simulated satellite alone is above a station's short-term level.
EVENTS = pa.schema(
    {
        "station_id": _TEXT,
        "row": pa.int64(),
        "assignment_id": _TEXT,
        "name": _TEXT,
        "start": _TEXT,  # UTC, ISO 8601
        "end": _TEXT,
        "peak_db": _NUMBER,
        "limit_db": _NUMBER,
    }
)

STATIONS = pa.schema(
    {
        "station_id": _TEXT,
        "rule_id": _TEXT,
        "criterion": _TEXT,
        "verdict": _TEXT,
        "level_db": _NUMBER,
        "limit_db": _NUMBER,
        "margin_db": _NUMBER,
        "window_mhz": _NUMBER,
        "sources": pa.int64(),
        "unassessed": pa.int64(),
        "percent": _NUMBER,
    }
)


def labels(codes: Integers, texts: Sequence[str | None]) -> pa.Array:
    """A column of labels, from each cell's index among the texts."""
    return from_texts(texts).dictionary_encode().take(from_integers(codes))


def curves(levels_db: NDArray[Any] | None, size: int) -> pa.Array:
    """The column `curve_db`, from one row of levels for each finding."""
    flat = np.full(size * len(CURVE_PERCENTS), np.nan, np.float32) if levels_db is None else levels_db.ravel()
    cells = pa.Array.from_buffers(pa.float32(), len(flat), [None, pa.py_buffer(flat)])
    return pa.FixedSizeListArray.from_arrays(cells, type=FINDINGS.field("curve_db").type)
