"""New Zealand: the licence search of the Register of Radio Frequencies, as one list or as a folder of its pages."""

import hashlib
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import pyarrow as pa

from checker.errors import CheckerError
from checker.records.numbers import plain
from checker.records.text import cell_text
from checker.sources.formats.json_tables import in_batches
from checker.sources.formats.layout import FAULT, batch_of, marked_incomplete, with_warnings
from checker.sources.io.files import Member, members
from checker.sources.io.json_stream import Records
from checker.sources.io.text import Text
from checker.sources.registers.json_files import Row, having_keys, rows

_KEYS = ("licenceID", "gridReference")
_COLUMNS = ("assignment_id", "frequency_mhz")
_GRID = "LAT_LONG_NZGD2000_D2000"
_POSITION = re.compile(r"(-?\d{1,3}(?:\.\d+)?)[ ,]+(-?\d{1,3}(?:\.\d+)?)", re.ASCII)
_SPACECRAFT = re.compile(r"satellite transmit|spacecraft|NON-GEO|NGSO", re.IGNORECASE)


def recognises(path: Path) -> bool:
    return bool(having_keys(path, *_KEYS))


def read(path: Path) -> Iterator[pa.RecordBatch]:
    files = [member for member in members(path) if member == Member(path) or ".json" in member.key]
    files.sort(key=lambda file: (len(file.key), file.key))  # page_2 before page_10
    pages: dict[Any, str] = {}
    count = total = last_page = 0
    for file in files:
        records = Records(Text(file))
        for batch in in_batches(rows(records, file.name, _row), file.name, _COLUMNS):
            count += batch.num_rows
            yield batch
        page = cell_text(records.envelope.get("page"))
        total = max(total, _whole_number(records.envelope.get("totalItems")))
        last_page = max(last_page, _whole_number(page), _whole_number(records.envelope.get("totalPages")))
        if pages and (page is None or None in pages or page in pages):
            other = pages.get(page) or next(iter(pages.values()))
            raise CheckerError(f"{other} and {file.name} are not two pages of one search. Give the one to read.")
        pages[page] = file.name
    if count < total:
        part = f"{path.name} holds {count:,} of the {total:,} rows that the search found"
    elif not total and len(files) < last_page:
        part = f"{path.name} holds {len(files):,} of the search's {last_page:,} pages"
    else:
        yield batch_of([], _COLUMNS)
        return
    if len(files) > 1:
        raise CheckerError(f"{part}: pages are missing.")
    warning = f"{part}. To scan them all, give a folder with every page."
    yield marked_incomplete(with_warnings(batch_of([], _COLUMNS), [warning]))


def _whole_number(value: Any) -> int:
    """0 if it is none."""
    match = re.fullmatch(r"([0-9]{1,12})(\.0)?", cell_text(value) or "")
    return int(match[1]) if match else 0


def _row(record: Row) -> Row:
    licence, frequency, channel, location, grid, kind = (
        plain(cell_text(record.get(key)) or "").removesuffix(".0")
        for key in ("licenceID", "frequency", "channel", "location", "gridReference", "licenceType")
    )
    # A licence may have one channel at many places, and nothing shorter tells its rows apart.
    place = hashlib.sha256(f"{location}|{grid}".encode(errors="replace")).hexdigest()[:6]
    row = {
        "assignment_id": licence and "/".join(filter(None, (licence, frequency, channel, place))),
        "name": location,
        "licence": licence,
        "service": kind,
        "frequency_mhz": frequency,
        **{name: record.get(key) for name, key in (("licensee",) * 2, ("status",) * 2, ("direction", "txrx"))},
    }
    satellite = kind.startswith(("Satellite", "Space"))
    position = _POSITION.fullmatch(grid)
    if grid and record.get("gridRefDefault") != _GRID:
        return {**row, FAULT: f"gridRefDefault {str(record.get('gridRefDefault'))[:60]!r} is not {_GRID}"}
    if grid and not position:
        return {**row, FAULT: f"gridReference {grid[:60]!r} is not a latitude and a longitude"}
    latitude, longitude = map(float, position.groups()) if position else (None, None)
    if satellite and (latitude == 0 or (not position and _SPACECRAFT.search(f"{kind} {location}"))):
        return {**row, "platform": "space", "gso_longitude_deg": longitude or None, "system": location}
    if latitude and latitude > 0:
        return {**row, FAULT: f"gridReference {grid!r} has a northern latitude, which is not in New Zealand"}
    if latitude:
        row |= {"latitude_deg": latitude, "longitude_deg": longitude}
    if "radiosonde" in kind.lower():  # its `system` lets the site that launches it leave it out
        return {**row, "platform": "air", "system": location}
    return {**row, "platform": "air" if kind.startswith("Aero") and "Mobile" in kind else None}
