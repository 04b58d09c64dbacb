"""SatNOGS DB: its list of transmitters, alone or in a folder or zip with its list of satellites."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path

import pyarrow as pa

from checker.errors import CheckerError
from checker.records.cells import cell_text
from checker.sources.formats.json_tables import in_batches
from checker.sources.io.json_stream import Records
from checker.sources.io.text import Text
from checker.sources.registers.json_files import Row, having_keys, rows

_TRANSMITTER, _SATELLITE = ("uuid", "downlink_low"), ("sat_id", "norad_cat_id", "launched")
_GONE = ("dead", "re-entered")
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
    found = rows(Records(Text(file)), file.name, partial(_row, satellites=satellites))
    return in_batches(found, file.name, ("assignment_id", "frequency_hz"))


def _row(record: Row, satellites: dict[str | None, Row]) -> Row:
    satellite = satellites.get(cell_text(record.get("sat_id")), {})
    receives = record.get("downlink_low") is None and record.get("uplink_low") is not None
    low, high = (record.get(f"{'uplink' if receives else 'downlink'}_{edge}") for edge in ("low", "high"))
    if isinstance(low, int | float) and isinstance(high, int | float) and 0 < high < low:  # an inverting transponder
        low, high = high, low
    numbers = (
        cell_text(entry.get(key)) for entry in (record, satellite) for key in ("norad_cat_id", "norad_follow_id")
    )
    service, operator = cell_text(record.get("service")) or "", satellite.get("operator")
    return {
        "assignment_id": record.get("uuid"),
        **({"frequency_low_hz": low, "frequency_high_hz": high} if high else {"frequency_hz": low}),
        "platform": "space",
        "direction": "rx" if receives else "tx",
        "norad_id": ";".join(dict.fromkeys(filter(None, numbers))),
        "status": satellite["status"] if satellite.get("status") in _GONE else record.get("status"),
        "service": _SERVICES.get(service, service),
        "system": satellite.get("name"),
        "licensee": None if operator == "None" else operator,
    }
