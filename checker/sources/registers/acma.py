"""Australia: ACMA's Register of Radiocommunications Licences. Each device is one assignment."""

from collections.abc import Iterator, Mapping
from pathlib import Path

import pyarrow as pa
import pyarrow.compute as pc

from checker.errors import CheckerError
from checker.records import arrays
from checker.records.columns import LINE, Column
from checker.sources.formats.delimited import read_member
from checker.sources.formats.layout import FAULT, Layout, warnings_of, with_warnings
from checker.sources.io.files import Member, named_members
from checker.sources.registers.cells import Lookup, decoded, floats, is_any, joined, picked, unless_zero
from checker.sources.registers.classes import apply_class
from checker.sources.registers.pointing import aim_at_far_ends

_DEVICES = "device_details.csv"
# The columns that each table must have. The first is its key.
_NEEDED = {
    _DEVICES: (
        *(
            "LICENCE_NO",
            "FREQUENCY",
            "BANDWIDTH",
            "EMISSION",
            "DEVICE_TYPE",
            "SITE_ID",
            "ANTENNA_ID",
            "AZIMUTH",
            "TILT",
        ),
        *("TRANSMITTER_POWER", "TRANSMITTER_POWER_UNIT", "EIRP", "EIRP_UNIT", "FEEDER_LOSS", "HEIGHT"),
    ),
    "site.csv": ("SITE_ID", "LATITUDE", "LONGITUDE", "ELEVATION"),
    "antenna.csv": ("ANTENNA_ID", "GAIN", "H_BEAMWIDTH"),
    "licence.csv": ("LICENCE_NO", "STATUS", "DATE_OF_EXPIRY"),
}
_OPTIONAL = {
    _DEVICES: (
        *("TCS_ID", "DEVICE_REGISTRATION_IDENTIFIER", "EFL_ID", "RELATED_EFL_ID", "SV_ID", "SITE_RADIUS"),
        *("CLASS_OF_STATION_CODE", "CALL_SIGN", "STATION_NAME"),
    ),
    "site.csv": ("NAME",),
    "licence.csv": ("CLIENT_NO",),
    "client.csv": ("CLIENT_NO", "LICENCEE"),
}
# The other states, such as suspended or transferred, may still be on the air, and so are assessed.
_STATUS = {
    **dict.fromkeys(("1", "2", "3"), "granted"),
    **{
        "0": "not granted",
        "10": "expired",
        "-1": "revoked",
        "-2": "cancelled",
        "-4": "surrendered",
        "-8": "surrendered",
    },
}
_FIXED, _EARTH, _SPACE = ("2",), ("9", "109"), ("75", "175")  # SV_ID
_NO_POWER_W = 1e-6


def recognises(path: Path) -> bool:
    found = named_members(path, set(_NEEDED))
    return _DEVICES in found or len(found) == len(_NEEDED) - 1


def read(path: Path) -> Iterator[pa.RecordBatch]:
    files = named_members(path, {*_NEEDED, *_OPTIONAL})
    if missing := [name for name in _NEEDED if name not in files]:
        raise CheckerError(f"{path.name} lacks {', '.join(missing)}. Give the whole zip or folder of ACMA's register.")
    devices = files.pop(_DEVICES)
    tables = {
        name: Lookup(
            (batch.drop_columns([LINE]) for batch in _batches(file)), (_NEEDED.get(name) or _OPTIONAL[name])[0]
        )
        for name, file in files.items()
    }
    ends = (
        b.select(["EFL_ID", "SITE_ID"]).filter(arrays.from_mask(is_any(b["DEVICE_TYPE"], "R")))
        for b in _batches(devices)
    )
    receivers = Lookup(ends, "EFL_ID")
    for batch in _batches(devices):
        yield with_warnings(_assignments(batch, tables, receivers), warnings_of(batch))


def _batches(file: Member) -> Iterator[pa.RecordBatch]:
    needed = _NEEDED.get(file.key, ())
    wanted = (*needed, *_OPTIONAL.get(file.key, ()))
    for raw in read_member(file, Layout(tuple(Column(name, "text") for name in wanted))):
        headers = {name.upper(): name for name in raw.schema.names}
        if missing := [name for name in needed if name not in headers]:
            raise CheckerError(f"{file.name} has no column {', '.join(missing)}.")
        batch = picked(raw, {name: headers.get(name, name) for name in wanted}, file.name)
        # A table that has been through pandas has 12.0 for the key 12.
        cells = {name: batch[name] for name in batch.schema.names}
        for name in filter(lambda name: name.endswith(("_ID", "_NO", "STATUS")), cells):
            cells[name] = pc.replace_substring_regex(cells[name], r"^(-?\d+)\.0$", r"\1")
        yield with_warnings(pa.record_batch(cells), warnings_of(raw))


def _assignments(device: pa.RecordBatch, tables: Mapping[str, Lookup], receivers: Lookup) -> pa.RecordBatch:
    site = tables["site.csv"].first(device["SITE_ID"])
    antenna = tables["antenna.csv"].first(device["ANTENNA_ID"])
    licence = tables["licence.csv"].first(device["LICENCE_NO"])
    # SDD_ID changes with each extract, so it is no part of the id.
    within = pc.coalesce(
        *(device[name] for name in ("TCS_ID", "DEVICE_REGISTRATION_IDENTIFIER", "EFL_ID", "FREQUENCY"))
    )
    power = device["TRANSMITTER_POWER"]
    row = {
        "assignment_id": joined(device["LICENCE_NO"], within, separator=":"),
        "name": pc.coalesce(device["CALL_SIGN"], device["STATION_NAME"], site["NAME"]),
        "licence": device["LICENCE_NO"],
        "frequency_hz": device["FREQUENCY"],
        "bandwidth_hz": device["BANDWIDTH"],
        "emission": device["EMISSION"],
        "direction": device["DEVICE_TYPE"],
        "eirp": unless_zero(device["EIRP"]),
        "eirp_unit": device["EIRP_UNIT"],
        "power": arrays.without(unless_zero(power), floats(power) == _NO_POWER_W),
        "power_unit": device["TRANSMITTER_POWER_UNIT"],
        "line_loss_db": device["FEEDER_LOSS"],
        "height_m": unless_zero(device["HEIGHT"]),
        "azimuth_deg": device["AZIMUTH"],
        "elevation_deg": device["TILT"],
        "radius_km": unless_zero(device["SITE_RADIUS"]),
        "latitude_deg": site["LATITUDE"],
        "longitude_deg": site["LONGITUDE"],
        "ground_elevation_m": site["ELEVATION"],
        "gain_dbi": antenna["GAIN"],
        "beamwidth_deg": antenna["H_BEAMWIDTH"],
        "status": decoded(licence["STATUS"], _STATUS),
        "valid_to": licence["DATE_OF_EXPIRY"],
        LINE: device[LINE],
        FAULT: pc.coalesce(*(table[FAULT] for table in (device, site, antenna, licence))),
    }
    if "client.csv" in tables:
        row["licensee"] = tables["client.csv"].first(licence["CLIENT_NO"])["LICENCEE"]
    apply_class(
        row, device["CLASS_OF_STATION_CODE"], is_any(device["SV_ID"], *_EARTH), is_any(device["SV_ID"], *_SPACE)
    )
    sends = is_any(device["DEVICE_TYPE"], "T") & is_any(device["SV_ID"], *_FIXED)
    owners, ends = receivers.every(arrays.without(device["RELATED_EFL_ID"], ~sends))
    here, far = (
        (floats(s["LATITUDE"]), floats(s["LONGITUDE"])) for s in (site, tables["site.csv"].first(ends["SITE_ID"]))
    )
    aim_at_far_ends(row, here, owners, far)
    return pa.record_batch(row)
