"""Canada: ISED's Spectrum Management System extract (TAFL). It has no header; columns count from 1."""

from collections import Counter
from collections.abc import Iterator
from itertools import takewhile
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from checker.errors import CheckerError
from checker.records import arrays
from checker.records.columns import LINE
from checker.sources.formats.delimited import Dialect, read_member, split_line
from checker.sources.formats.layout import FAULT, Layout, warnings_of, with_warnings
from checker.sources.io.files import Member, members
from checker.sources.io.text import Text
from checker.sources.registers.cells import Lookup, as_cells, decoded, floats, is_any, joined, picked, unless_zero
from checker.sources.registers.classes import apply_class
from checker.sources.registers.pointing import aim_at_far_ends
from checker.sources.registers.sites import count_units, height_from_structure

_WIDTH = 61
_CANONICAL = {
    **{"direction": 1, "frequency_mhz": 2, "bandwidth_khz": 11, "emission": 12, "erp_dbw": 15, "power_w": 16},
    **{"line_loss_db": 17, "gain_dbi": 24, "beamwidth_deg": 26, "height_m": 29, "azimuth_deg": 30, "elevation_deg": 31},
    **{"latitude_deg": 41, "longitude_deg": 42, "ground_elevation_m": 43, "radius_km": 46, "system": 47, "status": 52},
    **{"licence": 48, "licensee": 55},
}
_OTHERS = {
    **{"place": 32, "call_sign": 34, "class": 36, "stations": 38, "structure_m": 44},
    **{"service_code": 49, "subservice": 50},
}
_STATUS = {"G": "granted", "11": "authorised"}
_FIXED, _SATELLITE, _MULTIPOINT = "2", "9", "201"


def recognises(path: Path) -> bool:
    return any(_dialect(member) for member in members(path) if _may_be_data(member, path))


def read(path: Path) -> Iterator[pa.RecordBatch]:
    files = [member for member in members(path) if _may_be_data(member, path)]
    if not files:
        raise CheckerError(f"{path.name} holds no CSV file of an ISED extract.")
    for member in files:
        if not (dialect := _dialect(member)):
            raise CheckerError(
                f"{member.name} is not an ISED extract: its lines must have {_WIDTH} cells, from TX or RX."
            )
        receivers = Lookup(map(_receivers, _batches(member, dialect)), "link")
        for batch in _batches(member, dialect):
            yield with_warnings(_assignments(batch, receivers), warnings_of(batch))


def _may_be_data(member: Member, path: Path) -> bool:
    return member == Member(path) or member.key.endswith(".csv")


def _dialect(member: Member) -> Dialect | None:
    """A later release may add columns at the end, and a spreadsheet may have changed the separator."""
    lines = Text(member).head().split("\n", 20)[:20]
    for delimiter in ",;\t":
        rows = [split_line(line, delimiter) or line.split(delimiter) for line in lines]
        widths = Counter(len(cells) for cells in rows if cells[0].strip().upper() in ("TX", "RX"))
        width = max(widths, key=lambda width: (widths[width], width == _WIDTH), default=0)
        if width >= _WIDTH:
            titles = takewhile(_is_title, rows)
            return Dialect(delimiter, [str(place + 1) for place in range(width)], len(list(titles)))
    return None


def _is_title(cells: list[str]) -> bool:
    """A title or header that someone has added, and not a damaged first record."""
    return cells[0].strip().upper() not in ("TX", "RX") and sum(cell[:1].isdigit() for cell in cells) < 3


def _batches(member: Member, dialect: Dialect) -> Iterator[pa.RecordBatch]:
    places = {name: str(place) for name, place in (_CANONICAL | _OTHERS).items()}
    for raw in read_member(member, Layout(), dialect):
        batch = picked(raw, places, member.name)
        # 8250.0 and 8250 are one channel.
        link = joined(batch["licence"], as_cells(floats(batch["frequency_mhz"])))
        yield with_warnings(batch.append_column("link", link), warnings_of(raw))


def _receivers(batch: pa.RecordBatch) -> pa.RecordBatch:
    wanted = is_any(batch["direction"], "RX") & _is_link(batch)
    return batch.select(["link", "latitude_deg", "longitude_deg"]).filter(arrays.from_mask(wanted))


def _is_link(batch: pa.RecordBatch) -> np.ndarray:
    fixed = is_any(batch["service_code"], _FIXED) | arrays.to_mask(batch["service_code"].is_null())
    return np.asarray(fixed & ~is_any(batch["subservice"], _MULTIPOINT) & arrays.to_mask(batch["licence"].is_valid()))


def _assignments(batch: pa.RecordBatch, receivers: Lookup) -> pa.RecordBatch:
    row = {name: batch[name] for name in (*_CANONICAL, LINE, FAULT)}
    row["assignment_id"] = joined(batch["link"], pc.utf8_upper(batch["direction"]))
    row["name"] = pc.coalesce(batch["call_sign"], batch["place"])
    row["status"] = decoded(row["status"], _STATUS)
    row["gain_dbi"] = unless_zero(row["gain_dbi"])
    # An ERP of 0 dBW is believed only beside a power, and if there is no gain from which to work it out.
    believed = (floats(row["power_w"]) > 0) & np.isnan(floats(row["gain_dbi"]))
    row["erp_dbw"] = arrays.without(row["erp_dbw"], (floats(row["erp_dbw"]) == 0) & ~believed)
    earth = apply_class(
        row, batch["class"], is_any(batch["service_code"], _SATELLITE) | (floats(batch["subservice"]) // 100 == 9)
    )
    count_units(row, batch["stations"])
    height_from_structure(row, batch["structure_m"])
    sends = is_any(batch["direction"], "TX") & _is_link(batch) & ~earth
    owners, ends = receivers.every(arrays.without(batch["link"], ~sends))
    site, far = ((floats(rows["latitude_deg"]), floats(rows["longitude_deg"])) for rows in (batch, ends))
    aim_at_far_ends(row, site, owners, far)
    return pa.record_batch(row)
