"""Registers that come as JSON."""

from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

from checker.records.columns import LINE
from checker.sources.formats.layout import FAULT
from checker.sources.io.files import Member, members
from checker.sources.io.json_stream import Records, fault_of, looks_like_json
from checker.sources.io.text import Text

Row = dict[str, Any]


def having_keys(path: Path, *keys: str) -> list[Member]:
    """The JSON files at a path that have all these keys near their start."""
    named = (m for m in members(path) if m == Member(path) or m.key.endswith((".json", ".jsonl", ".ndjson")))
    heads = ((member, Text(member).head()) for member in named)
    return [member for member, head in heads if looks_like_json(head) and all(f'"{key}"' in head for key in keys)]


def rows(records: Records, name: str, convert: Callable[[Row], Row]) -> Iterator[Row]:
    for line, record in records:
        row = convert(record) if isinstance(record, dict) else {FAULT: fault_of(record)}
        yield {**row, LINE: f"{line} of {name}"}
