"""SatNOGS DB: its list of transmitters, alone or in a folder or zip with its list of satellites."""

import math
from collections.abc import Iterator
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any

import pyarrow as pa

from checker.errors import CheckerError
from checker.records.text import cell_text
from checker.sources.formats.json_tables import in_batches
from checker.sources.formats.layout import FAULT, batch_of, marked_incomplete, with_warnings
from checker.sources.io.json_stream import Records
from checker.sources.io.text import Text
from checker.sources.registers.json_files import Row, having_keys, rows

_TRANSMITTER, _SATELLITE = ("uuid", "downlink_low"), ("sat_id", "norad_cat_id", "launched")
_COLUMNS = ("assignment_id", "frequency_hz")
_GONE = ("dead", "re-entered")
_GREATEST_DRIFT_PPB = 1e6
_SERVICES = {"Unknown": None, "Radionavigational": "radionavigation-satellite"}


def recognises(path: Path) -> bool:
    return bool(having_keys(path, *_TRANSMITTER) or having_keys(path, *_SATELLITE))


def read(path: Path) -> Iterator[pa.RecordBatch]:
    transmitters = having_keys(path, *_TRANSMITTER)
    if len(transmitters) != 1:
        raise CheckerError(f"{path.name} must hold one list of SatNOGS transmitters, and it holds {len(transmitters)}.")
    (file,) = transmitters
    satellites = {
        cell_text(record.get("sat_id")): record
        for other in having_keys(path, *_SATELLITE)
        if other != file
        for _, record in Records(Text(other))
        if isinstance(record, dict) and record.get("sat_id")
    }
    records = Records(Text(file))
    yield from in_batches(rows(records, file.name, partial(_row, satellites=satellites)), file.name, _COLUMNS)
    if records.envelope.get("next") or records.envelope.get("previous"):
        warning = f"{file.name} is one page of a longer list. To scan all transmitters, give the whole list."
        yield marked_incomplete(with_warnings(batch_of([], _COLUMNS), [warning]))


def _row(record: Row, satellites: dict[str | None, Row]) -> Row:
    satellite = satellites.get(cell_text(record.get("sat_id")), {})
    receives = _edges(record, "uplink") and not _edges(record, "downlink")
    numbers = (
        cell_text(entry.get(key)) for entry in (record, satellite) for key in ("norad_cat_id", "norad_follow_id")
    )
    service, operator = cell_text(record.get("service")) or "", satellite.get("operator")
    return {
        "assignment_id": record.get("uuid"),
        "name": satellite.get("name") or record.get("description"),
        **_frequencies(record, "uplink" if receives else "downlink"),
        "platform": "space",
        "direction": "rx" if receives else "tx",
        "norad_id": ";".join(dict.fromkeys(filter(None, numbers))),
        "status": satellite["status"] if satellite.get("status") in _GONE else record.get("status"),
        "service": _SERVICES.get(service, service),
        "system": satellite.get("name"),
        "licensee": None if operator == "None" else operator,
    }


def _edges(record: Row, link: str) -> list[Any]:
    return [edge for key in (f"{link}_low", f"{link}_high") if (edge := record.get(key)) not in (None, "", 0)]


def _frequencies(record: Row, link: str) -> Row:
    """One edge alone is a carrier. The drift is the offset that observers measured, in parts per billion."""
    edges, drift, row = _edges(record, link), record.get(f"{link}_drift") or 0, {}
    try:
        drift_ppb = float(drift)
    except (TypeError, ValueError, OverflowError):
        drift_ppb = math.nan
    if not abs(drift_ppb) <= _GREATEST_DRIFT_PPB:
        return {FAULT: f"{link}_drift {str(drift)[:60]!r} is not a drift in parts per billion"}
    with suppress(TypeError, ValueError, OverflowError):  # an edge that is no number stays, and is reported
        # An inverting transponder may list its upper edge first.
        edges = sorted(round(float(edge) * (1 + drift_ppb * 1e-9)) for edge in edges)
        row = {"assumptions": "frequency-drift"} if drift_ppb else {}
    names = ("frequency_low_hz", "frequency_high_hz") if len(edges) == 2 else ("frequency_hz",)
    return row | dict(zip(names, edges, strict=False))
