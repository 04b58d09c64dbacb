"""JSON, JSON Lines and GeoJSON as tables."""

import re
from collections.abc import Iterable, Iterator
from itertools import islice
from pathlib import Path
from typing import Any

import pyarrow as pa

from checker.errors import CheckerError
from checker.records.columns import LINE
from checker.sources.formats.layout import FAULT, Layout, batch_of, check_width, with_warnings
from checker.sources.formats.pages import check_whole
from checker.sources.io import limits
from checker.sources.io.files import only_member
from checker.sources.io.json_stream import Records, fault_of
from checker.sources.io.text import Text


def read(path: Path, layout: Layout = Layout()) -> Iterator[pa.RecordBatch]:  # noqa: B008
    text = Text(only_member(path), layout.encoding)
    records = Records(text)
    count = 0
    for batch in in_batches(_rows(records, text.member.name), text.member.name):
        count += batch.num_rows
        yield with_warnings(batch, text.warnings)
    system = str(records.envelope.get("crs") or "4326")
    if not re.search(r"CRS:?84|\b(4326|4258|4269|4283|4167|7844)\b", system):  # all within 2 m of WGS84
        raise CheckerError(f"{text.member.name} is not in WGS84 longitude and latitude: its crs is {system[:200]}.")
    if records.listed_under:
        for key, value in records.envelope.items():
            is_list = key != records.listed_under and isinstance(value, list) and value and isinstance(value[0], dict)
            if is_list and layout.holds_table(list(value[0])):
                raise CheckerError(
                    f"{text.member.name} holds two tables, '{records.listed_under}' and '{key}'. Save one alone."
                )
        check_whole(records.envelope, count, text.member.name, records.documents)


def in_batches(rows: Iterable[dict[str, Any]], name: str, columns: Iterable[str] = ()) -> Iterator[pa.RecordBatch]:
    """Rows as batches. A key stays a column once a row has had it."""
    rows, names = iter(rows), dict.fromkeys(columns)
    while part := list(islice(rows, limits.BATCH_ROWS)):
        names |= dict.fromkeys(key for row in part for key in row)
        check_width(len(names.keys() - {LINE, FAULT}), name)
        yield batch_of(part, names)


def _rows(records: Records, name: str) -> Iterator[dict[str, Any]]:
    header = None
    for place, (line, record) in enumerate(records):
        if isinstance(record, list):  # rows as lists, under `columns` or under a first row of names
            header = header or records.envelope.get("columns")
            if not place and not header:
                header = record
                continue
            if isinstance(header, list) and len(header) == len(record):
                record = dict(zip(map(str, header), record, strict=True))
        if not isinstance(record, dict):
            yield {FAULT: fault_of(record), LINE: line}
        elif record is records.envelope and record and all(isinstance(v, dict | list) for v in record.values()):
            raise CheckerError(f"{name} is not a list of records. Save it with one object for each row.")
        else:
            yield {**(_feature(record) if record.get("type") == "Feature" else _flat(record)), LINE: line}


def _feature(feature: dict[str, Any]) -> dict[str, Any]:
    properties, geometry = feature.get("properties"), feature.get("geometry")
    row = _flat(properties) if isinstance(properties, dict) else {}
    if "id" in feature:
        row.setdefault("id", feature["id"])
    if isinstance(geometry, dict) and geometry.get("type") == "Point":
        position = geometry.get("coordinates")
        if isinstance(position, list) and len(position) >= 2:
            row["longitude_deg"], row["latitude_deg"] = position[:2]
    elif isinstance(geometry, dict):
        row["geometry"] = geometry.get("type")  # so that it is listed as unused
    return row


def _flat(record: dict[str, Any], prefix: str = "") -> dict[str, Any]:
    """Nested keys become `site.latitude`."""
    row: dict[str, Any] = {}
    for key, value in record.items():
        key = prefix + key.encode(errors="replace").decode()
        row |= _flat(value, f"{key}.") if isinstance(value, dict) else {key: value}
    return row
