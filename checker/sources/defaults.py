"""The `--defaults` table: values for empty cells, by band, service and platform."""

import math
from dataclasses import dataclass, field
from typing import Any

from checker.errors import CheckerError
from checker.records.codes import ASSIGNMENT_CODES
from checker.records.columns import ASSIGNMENT_COLUMNS, Column
from checker.records.defaults import Assumed, Default
from checker.records.emissions import widths_khz
from checker.records.text import clean_text
from checker.sources.formats.layout import Layout
from checker.sources.io import limits
from checker.sources.origin import InputInfo, name_of
from checker.sources.parsing import Rows
from checker.sources.tables import checked_rows

VERSION = 1
_CONDITIONS = ("band_low_mhz", "band_high_mhz", "service", "platform")
_NOT_FILLED = ("assignment_id", "assumptions", "frequency_mhz", "frequency_low_mhz", "frequency_high_mhz")
_FILLED = [column.name for column in ASSIGNMENT_COLUMNS if column.name not in (*_NOT_FILLED, *_CONDITIONS)]
_COLUMNS = (
    *(Column(name, "number") for name in ("band_low_mhz", "band_high_mhz", "format_version")),
    *(column._replace(extra=False) for column in ASSIGNMENT_COLUMNS if column.name not in _NOT_FILLED),
)
_REMARKS = ("note", "notes", "comment", "comments", "remark", "remarks", "source")


@dataclass
class DefaultsFile(InputInfo):
    lines: list[Default] = field(default_factory=list)


def read_defaults(source: Any) -> DefaultsFile:
    """Any fault stops the job, since a line that lost a condition would fill the wrong rows."""
    info = DefaultsFile(name_of(source))
    codes = ASSIGNMENT_CODES | {"emission": _designator}
    for rows in checked_rows(source, Layout(_COLUMNS, table="defaults"), info, codes):
        if any(version > VERSION for version in rows.parsed.values.get("format_version", ())):
            raise CheckerError(f"{info.name} is newer than format_version {VERSION}. Upgrade spectrum-checker.")
        if unknown := [header for header in info.unused_columns if header.lower() not in _REMARKS]:
            raise CheckerError(
                f"{info.name}: the column {unknown[0]!r} is not known. The conditions are {', '.join(_CONDITIONS)}. "
                f"Put remarks under `note`. These columns can be filled: {', '.join(_FILLED)}."
            )
        if info.rows > limits.DEFAULTS_LINES:
            raise CheckerError(f"{info.name} has over {limits.DEFAULTS_LINES:,} lines, which is the limit.")
        info.lines += [_line(rows, row) for row in range(rows.parsed.length)]
    if not any(line.values for line in info.lines):
        raise CheckerError(f"{info.name} gives no value to fill in. Add a column such as bandwidth_khz or eirp_dbw.")
    info.unused_columns = []
    return info


def _designator(text: str) -> str:
    widths_khz(text)
    return text


def _line(rows: Rows, row: int) -> Default:
    cells = {name: values[row] for name, values in rows.parsed.values.items()}
    given = {name: cell for name, cell in cells.items() if not _is_empty(cell)}
    low, high, service, platform = (given.get(name) for name in _CONDITIONS)
    if low is not None and high is not None and low > high:
        raise CheckerError(f"{rows.origin(row)}: band_low_mhz {low:.12g} is above band_high_mhz {high:.12g}.")
    values = {}
    for name in (name for name in given if name in _FILLED):
        binding = rows.bindings[name]
        headers = filter(None, (*binding.headers, binding.unit_header))
        text = " ".join(clean_text(rows.raw[header][row : row + 1])[0].as_py() or "" for header in headers)
        values[name] = Assumed.of(given[name], binding.headers[0], text.strip())
    return Default(values, low, high, service and service.as_py(), platform and platform.as_py())


def _is_empty(cell: Any) -> bool:
    return math.isnan(cell) if isinstance(cell, float) else not cell.is_valid
